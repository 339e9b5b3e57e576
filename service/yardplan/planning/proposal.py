"""A method's answer, which can be ranked before the work of writing it out and verifying it is spent."""

from collections import Counter
from functools import cached_property

from yardplan.planning.advice import SPARE_ONLY, Advice, advised
from yardplan.planning.assembly import assemble
from yardplan.planning.outlook import Outlook, outlook_of
from yardplan.planning.plan_warnings import started_breach
from yardplan.planning.problem import Problem
from yardplan.planning.problem_from_stage import thawed
from yardplan.planning.published_form import in_published_form
from yardplan.planning.schedule import Schedule, amounts, worth
from yardplan.planning.wagons.allocation import Bowl
from yardplan.planning.whole_yard import published_form
from yardplan.planning.whole_yard.assembly import with_whole_yard
from yardplan.planning.whole_yard.gaps import Gaps
from yardplan.planning.whole_yard.layout import YardLayout
from yardplan.planning.whole_yard.ranking import rank
from yardplan.planning.withdrawal_causes import withdrawals
from yardplan.yard.copying import replace
from yardplan.yard.errors import PlanningError
from yardplan.yard.plan import Plan, Proof
from yardplan.yard.ranking import Score, kpis
from yardplan.yard.rules import every_field, verify
from yardplan.yard.stage import IDLE_MIN
from yardplan.yard.trains import RunKey
from yardplan.yard.withdrawal import Withdrawal
from yardplan.yard.withdrawal_reason import worded


class Proposal:
    """Made from any schedule that keeps rules 1 to 5 and 8 to 12."""

    def __init__(
        self,
        problem: Problem,
        schedule: Schedule,
        method: str,
        proof: Proof | None = None,
        layout: YardLayout | None = None,
        advice: Advice = SPARE_ONLY,
    ) -> None:
        self._method, self._proof, self._advice = method, proof, advice
        self._layout = (layout or YardLayout(problem)) if problem.whole_yard else None
        if self._layout:
            self._schedule = published_form.in_published_form(self._layout, schedule)
            self._problem = with_moved_jobs_thawed(problem, self._schedule)
        else:
            self._problem, self._schedule = problem, in_published_form(problem, schedule)
        self.stage = self._problem.stage
        """The stage that the plan answers. A frozen job that had to move is no longer frozen in it."""
        planned, started = worth(problem, self._schedule), problem.started_worth
        self.trains = planned[0] + started[0]
        """Trains run, each counted `priority` times."""
        wagons, saved = planned[1] + started[1], planned[2] + started[2]
        self.score = Score(self.trains * self.stage.train_worth_min, wagons, saved, planned[3])
        self.unmet = 0
        """The weight of the pins that it does not meet, which outranks the score."""
        if self._layout:
            ranked = rank(self._layout, self._schedule, frozen=False)
            self.unmet, self.score = -ranked.pins, Score(*ranked[1:])

    @cached_property
    def loads(self) -> dict[RunKey, Counter[str]]:
        """Wagons by block, for each train that runs and whose make-up has not started."""
        problem = self._problem
        loads: dict[RunKey, Counter[str]] = {}
        for departure, load in zip(problem.departures, self._schedule.loads, strict=True):
            for lot, count in load.items():
                loads.setdefault(departure.train.key, Counter())[problem.lots[lot].group.block] += count
        return loads

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_of(self._problem, self._schedule)

    @property
    def draft(self) -> Plan:
        """The plan's jobs and figures, for comparing it with another. It has no advice, and is not verified."""
        return self._drafted[0]

    @cached_property
    def _drafted(self) -> tuple[Plan, dict[int, Withdrawal]]:
        problem, schedule = self._problem, self._schedule
        plan = assemble(problem, schedule, self._method, self._proof)
        gaps = Gaps(self._layout, schedule, IDLE_MIN) if self._layout else None
        plan = with_whole_yard(gaps, plan) if gaps else plan
        plan = self._with_kept_back(plan) if problem.unlimited else plan
        withdrawn = withdrawals(problem, schedule, gaps)
        return replace(plan, kpis=kpis(self.stage, plan), withdrawn=tuple(withdrawn.values())), withdrawn

    @cached_property
    def plan(self) -> Plan:
        """Raises PlanningError rather than give a plan that breaks a rule."""
        problem, stage, (plan, withdrawn) = self._problem, self.stage, self._drafted
        rows = advised(problem, self._schedule, withdrawn, self._advice)
        plan = replace(plan, withdrawn=tuple(worded(row, stage) for row in rows))
        breaches = verify(stage, plan, states=every_field, live=problem.idle_min <= IDLE_MIN)
        if faults := [str(breach) for breach in breaches if not breach.started]:
            raise PlanningError(f"the {self._method} plan for {stage.yard} breaks its rules: {'; '.join(faults[:5])}")
        return replace(plan, warnings=plan.warnings + tuple(map(started_breach, breaches))) if breaches else plan

    def _with_kept_back(self, plan: Plan) -> Plan:
        schedule, problem = self._schedule, replace(self._problem, departures=self._problem.unlimited)
        problem = published_form.within_tracks(self._layout, problem, schedule) if self._layout else problem
        bowl, kept = Bowl(self._problem, schedule.breakups, schedule.loads), dict[RunKey, int]()
        for departure, slot, load in zip(problem.departures, schedule.makeups, schedule.loads, strict=True):
            if slot and (more := bowl.further(departure, slot.start, amounts(problem, load))):
                kept[departure.train.key] = sum(more.values())
        jobs = (replace(job, kept_back=kept[job.key]) if job.key in kept else job for job in plan.makeup)
        return replace(plan, makeup=tuple(jobs))


def with_moved_jobs_thawed(problem: Problem, schedule: Schedule) -> Problem:
    """In a whole yard, a frozen break-up gives way to a full bowl, a taken track or a pin."""
    slots = zip(problem.arrivals, schedule.breakups, strict=True)
    moved = {id(its.train): its.train for its, slot in slots if its.fixed and slot != its.fixed}
    if not moved:
        return problem
    arrivals = (
        its._replace(fixed=None, train=replace(its.train, job=None)) if id(its.train) in moved else its
        for its in problem.arrivals
    )
    return replace(problem, stage=thawed(problem.stage, moved.values()), arrivals=tuple(arrivals))
