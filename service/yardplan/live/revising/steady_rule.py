"""The steady rule: crews act on a plan, so it is kept unless another is clearly better."""

from yardplan.live.revising.frozen_jobs import held_up, with_frozen_jobs
from yardplan.live.revising.issuing import strays_from
from yardplan.live.revising.planner import Candidate, Planner
from yardplan.live.revising.reasons_to_search import is_worth_a_search, is_worth_a_search_ahead
from yardplan.live.settings import Steadiness
from yardplan.live.state.yard_state import YardState
from yardplan.yard.copying import replace
from yardplan.yard.plan import Plan
from yardplan.yard.ranking import stays
from yardplan.yard.stage import Stage

_AHEAD_FACTOR = 5
"""Looking ahead, a gain counts so many times: most of what it changes lies where crews have not yet been shown it."""


def choose(state: YardState, stage: Stage, planner: Planner, steady: Steadiness | None) -> Candidate:
    last, before = state.plan, state.planned_from
    if last is None or before is None:
        return planner.afresh(stage)
    free = with_frozen_jobs(stage, last, None, planner.grace)
    if steady is None or planner.last is None:
        return planner.afresh(free)
    frozen = with_frozen_jobs(stage, last, state.config.freeze_min, planner.grace)
    kept = planner.following(frozen, last)
    if kept.stage.inbound != frozen.inbound:
        # A frozen break-up had to give way, and those behind it must not wait for it.
        frozen = replace(frozen, inbound=free.inbound)
        kept = planner.following(frozen, last)
    if not is_worth_a_search(before.stage, last, stage, kept.draft) and not (
        kept.outlook and is_worth_a_search_ahead(before.stage, planner.outlook, stage, kept.outlook)
    ):
        return kept
    chosen = _searched(planner, last, kept, frozen, free, steady)
    return _with_train_saved(planner, last, stage, chosen)


def _with_train_saved(planner: Planner, last: Plan, stage: Stage, chosen: Candidate) -> Candidate:
    """An overdue make-up that was only held up may give its turn to a promised train that would be lost otherwise."""
    free_to_move = planner.grace.keys() & held_up(stage, last) if planner.grace else set()
    if not free_to_move or planner.promised(stage).isdisjoint(row.key for row in chosen.draft.withdrawn):
        return chosen
    grace = {key: end for key, end in planner.grace.items() if key not in free_to_move}
    other = planner.afresh(with_frozen_jobs(stage, last, None, grace))
    keeps_all = other.proposal.loads.keys() >= chosen.proposal.loads.keys()
    gains = other.essentials.pins >= chosen.essentials.pins and other.essentials.trains > chosen.essentials.trains
    return other if keeps_all and gains else chosen


def _searched(
    planner: Planner, last: Plan, kept: Candidate, frozen: Stage, free: Stage, steady: Steadiness
) -> Candidate:
    fresh = planner.afresh(free)
    if not _is_worth_a_change(fresh, kept, steady, planner.issued):
        return kept
    if frozen == free:
        return fresh
    # Frozen jobs move only for a pin or to save a train, and then as little as will do.
    around = planner.afresh(frozen, like=fresh)
    best = around if _is_worth_a_change(around, kept, steady, planner.issued) else kept
    if fresh.essentials <= best.essentials:
        return best
    retimed = planner.following(free, last)
    return retimed if retimed.essentials >= fresh.essentials else fresh


def _is_worth_a_change(new: Candidate, kept: Candidate, steady: Steadiness, issued: Plan | None) -> bool:
    if new.essentials[:2] != kept.essentials[:2]:
        return new.essentials > kept.essentials
    worth, wagons, saved = (new.score[level] - kept.score[level] for level in range(3))
    if worth >= 0 and new.essentials.trains > kept.essentials.trains:
        return True
    if worth < 0 or (issued and strays_from(issued, new.draft) > strays_from(issued, kept.draft)):
        return False
    if worth == 0 and new.tight != kept.tight:
        return new.tight < kept.tight
    if new.ahead:
        wagons, saved = wagons * _AHEAD_FACTOR, saved * _AHEAD_FACTOR
    if worth > steady.delay_min or wagons > steady.wagons:
        return True
    return wagons >= 0 and saved > 0 and saved > steady.dwell_min * sum(count for count, _ in stays(new.stage))
