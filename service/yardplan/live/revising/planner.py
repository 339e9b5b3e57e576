"""The candidates between which the steady rule chooses: the last plan followed, and plans made afresh."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from yardplan.live.applying.job_reports import MINUTE
from yardplan.live.revising.frozen_jobs import in_grace
from yardplan.live.revising.issuing import strays_from
from yardplan.live.settings import Steadiness
from yardplan.live.state.lots import by_block
from yardplan.live.state.yard_state import YardState
from yardplan.planning import look_ahead
from yardplan.planning.advice import Advice
from yardplan.planning.cut_short import agreeing_with, cut_short
from yardplan.planning.look_ahead import Foreseen, LookAhead, end_ahead
from yardplan.planning.methods import follow, propose
from yardplan.planning.outlook import Outlook
from yardplan.planning.proposal import Proposal
from yardplan.yard.copying import replace
from yardplan.yard.plan import Plan
from yardplan.yard.ranking import Score
from yardplan.yard.stage import Stage
from yardplan.yard.trains import RunKey

PROMISE = timedelta(hours=2)
"""So long before a train leaves, its locomotive and crew are ordered."""
_ADVICE_SHARE = 3
"""Looking ahead, advice gets a third of the effort. It is needed by the events that already take longest to plan."""


class Essentials(NamedTuple):
    """What is worth moving even a frozen or an issued job for, in this order."""

    pins: int
    """Minus the weight of those that are not met."""
    in_grace: int
    """One for each overdue make-up that keeps its train, and another if it keeps its wagons."""
    trains: int
    """Of the stage. Each counts `priority` times."""


@dataclass
class Candidate:
    proposal: Proposal
    """For the stage."""
    essentials: Essentials
    ahead: Foreseen | None
    """What it was cut short from, if later trains were looked at."""

    @property
    def plan(self) -> Plan:
        return self.proposal.plan

    @property
    def draft(self) -> Plan:
        return self.proposal.draft

    @property
    def stage(self) -> Stage:
        """With the jobs that were frozen for it."""
        return self.proposal.stage

    @property
    def score(self) -> Score:
        return (self.ahead.proposal if self.ahead else self.proposal).score

    @property
    def tight(self) -> int:
        return self.ahead.tight if self.ahead else 0

    @cached_property
    def outlook(self) -> Outlook | None:
        return self.ahead and agreeing_with(replace(self.ahead.proposal.outlook, tight=self.tight), self.draft)


@dataclass
class Planner:
    method: str
    effort: int
    look_ahead_min: int
    grace: dict[RunKey, int]
    last: Plan | None
    outlook: Outlook | None
    issued: Plan | None
    solves: int = 0

    def promised(self, stage: Stage) -> set[RunKey]:
        jobs = self.last.makeup if self.last else ()
        return {job.key for job in jobs if job.departure and job.departure <= stage.start + PROMISE}

    def afresh(self, stage: Stage, like: Candidate | None = None) -> Candidate:
        """`like` was found for the same trains with other jobs frozen. Then half the effort will do."""
        self.solves += 1
        effort, last = max(1, self.effort // 2) if like else self.effort, self.outlook or self.last
        if (ahead := self._ahead(stage)) is None:
            return self._candidate(propose(stage, self.method, effort=effort, last=self.last))
        if like and like.ahead:
            return self._cut_short(stage, ahead.searched_like(like.ahead, effort, last))
        return self._cut_short(stage, ahead.searched(effort, last))

    def following(self, stage: Stage, last: Plan) -> Candidate:
        """An issued plan is not changed for the sake of later trains, or of time in hand."""
        self.solves += 1
        if self.issued is None:
            return self._followed(stage, last)
        kept = self._with_issued_blocks(stage, last, self.issued)
        if kept.ahead is None or (strays := strays_from(self.issued, kept.draft)) <= strays_from(self.issued, last):
            return kept
        alone = replace(self, look_ahead_min=0)._with_issued_blocks(stage, last, self.issued)
        return alone if alone.essentials >= kept.essentials and strays_from(self.issued, alone.draft) < strays else kept

    def _with_issued_blocks(self, stage: Stage, last: Plan, issued: Plan) -> Candidate:
        """An issued make-up is given wagons of another block only if a train would be lost otherwise."""
        kept = self._followed(stage, last)
        loads = kept.proposal.loads
        blocks = {job.key: by_block(job.consist).keys() for job in issued.makeup if job.key in loads}
        if all(loads[key].keys() <= blocks[key] for key in blocks):
            return kept
        narrowed = tuple(
            replace(train, blocks=own)
            if (own := tuple(b for b in train.blocks if b in blocks.get(train.key, ())))
            else train
            for train in stage.outbound
        )
        strict = self._followed(replace(stage, outbound=narrowed), last)
        return strict if strict.essentials >= kept.essentials and strict.proposal.loads.keys() >= loads.keys() else kept

    def _followed(self, stage: Stage, last: Plan) -> Candidate:
        if ahead := self._ahead(stage):
            return self._cut_short(stage, ahead.followed(self.outlook or last))
        return self._candidate(follow(stage, last, self.method, effort=self.effort))

    def _ahead(self, stage: Stage) -> LookAhead | None:
        end = end_ahead(stage, self.look_ahead_min) if self.method == look_ahead.METHOD else None
        return LookAhead(stage, end, self.promised(stage)) if end else None

    def _cut_short(self, stage: Stage, ahead: Foreseen) -> Candidate:
        stage = replace(stage, inbound=ahead.proposal.stage.inbound)  # A frozen break-up may have had to give way.
        advice = Advice(max(1, self.effort // _ADVICE_SHARE), self.last)
        return self._candidate(cut_short(stage, ahead.proposal.outlook, advice), ahead)

    def _candidate(self, proposal: Proposal, ahead: Foreseen | None = None) -> Candidate:
        kept = 0
        if self.grace and self.last:
            had = {job.key: by_block(job.consist) for job in self.last.makeup if job.key in self.grace}
            kept = sum(1 + (load == had[key]) for key, load in proposal.loads.items() if key in had)
        return Candidate(proposal, Essentials(-proposal.unmet, kept, proposal.trains), ahead)


def planner_for(state: YardState, method: str, effort: int, steady: Steadiness | None) -> Planner:
    issued = state.issued.plan if state.issued and steady else None
    keeps_last = steady is not None and (issued is not None or not _is_being_loaded(state))
    last, outlook = (state.plan, state.outlook) if keeps_last else (None, None)
    return Planner(method, effort, state.config.look_ahead_min, in_grace(state), last, outlook, issued)


def _is_being_loaded(state: YardState) -> bool:
    """In its first minute a yard is still being told its trains and stock, and no crew acts on half a timetable."""
    if state.clock is None or state.planned_from is None or state.now - state.clock.began >= MINUTE:
        return False
    before, end = state.planned_from.stage, state.now + state.config.horizon_min * MINUTE
    sides = ("inbound", "outbound", "through")
    known = {(side, train.key) for side in sides for train in getattr(before, side)}
    runs = (
        run for run in state.open_runs() if run.due <= end and (run.direction != "outbound" or state.now <= run.due)
    )
    return any((run.direction, run.key) not in known for run in runs) or (
        not before.stock and bool(state.ledger.bowl.stock)
    )
