"""Whether a search might find a better plan than the last one followed. If not, none is made.

Neither the clock nor work that goes to plan can make a better plan possible, so neither causes a search.
"""

from collections import Counter
from collections.abc import Container
from datetime import datetime

from yardplan.live.applying.job_reports import MINUTE
from yardplan.live.revising.changes import Row, rows_of
from yardplan.live.revising.rolling_stage import is_same_yard
from yardplan.planning.outlook import Outlook
from yardplan.yard.copying import replace
from yardplan.yard.plan import Makeup, Plan, Stop
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Inbound, RunKey
from yardplan.yard.wagons import Group


def is_worth_a_search(before: Stage, last: Plan, stage: Stage, kept: Plan) -> bool:
    """`last` answered the stage `before`, and `kept` is that plan followed into this stage."""
    return not _is_unbeatable(stage, kept) and (
        not is_same_yard(before, stage)
        or _has_new_trains(before, stage)
        or _has_lost(last, kept)
        or _has_gained_time(last, kept)
        or _has_more_spare(last, kept)
        or (bool(stage.tracks) and _has_other_stays(last, kept))
    )


def is_worth_a_search_ahead(before: Stage, last: Outlook | None, stage: Stage, kept: Outlook) -> bool:
    """The same for the trains after the stage's end."""
    if last is None or kept.tight > last.tight:
        return True
    wagons, withdrawn = {job.key: job.wagons for job in kept.makeup}, {row.key for row in kept.withdrawn}
    return _has_new_trains(replace(before, end=last.end), replace(stage, end=kept.end)) or any(
        job.key in withdrawn or wagons.get(job.key, job.wagons) < job.wagons for job in last.makeup
    )


def _is_unbeatable(stage: Stage, kept: Plan) -> bool:
    """Whether every train that can still run does, with all the wagons that it may take, and nothing is amiss."""
    loads = {job.key: job.wagons for job in kept.makeup}
    return (
        kept.kpis.delay_min == 0
        and all(pin.met for pin in kept.pins)
        and all(
            loads.get(train.key, 0) == train.max_wagons
            for train in stage.own_outbound
            if not stage.stands_already(train)
            and stage.deadline(train) + stage.max_delay_min(train) - stage.makeup_min(train) >= stage.first_minute
        )
    )


def _has_new_trains(before: Stage, stage: Stage) -> bool:
    inbound = {train.key: train for train in before.own_inbound}
    outbound = {train.key: train for train in before.own_outbound}
    through = {train.key: (train.pin, train.line) for train in before.through if before.covers(train)}
    for train in stage.own_inbound:
        old = inbound.get(train.key)
        if old is train or _comes_too_late(stage, train):
            continue
        if old is None or (old.to_sort, old.pin, old.line) != (train.to_sort, train.pin, train.line):
            return True
        if stage.ready(train) < stage.ready(old) or stage.breakup_min(train) < stage.breakup_min(old):
            return True
    return any(train.job is None and outbound.get(train.key) != train for train in stage.own_outbound) or any(
        stage.covers(train) and through.get(train.key) != (train.pin, train.line) for train in stage.through
    )


def _comes_too_late(stage: Stage, train: Inbound) -> bool:
    """Whether it is of no use to any train of the stage, and in the way of none. So are most as the stage rolls on."""
    if stage.tracks or stage.bowl or train.pin:
        return False
    ready = stage.ready(train)
    return all(
        stage.deadline(other) + stage.max_delay_min(other) - stage.makeup_min(other) <= ready
        for other in reversed(stage.own_outbound)
    )


def _has_lost(last: Plan, kept: Plan) -> bool:
    """Whether following the last plan costs a train, wagons, time or a pin, which another plan might save."""
    now = {job.key: job for job in kept.makeup}
    for old in last.makeup:
        new = now.get(old.key)
        if old.status == "planned" and (new is None or new.wagons < old.wagons or new.late_min > old.late_min):
            return True
    met = {(pin.direction, pin.key) for pin in last.pins if pin.met}
    return any((pin.direction, pin.key) in met for pin in kept.pins if not pin.met)


def _has_gained_time(last: Plan, kept: Plan) -> bool:
    """Whether wagons reach the bowl, or an engine is free, sooner than the last plan counted on."""
    ends = {job.key: job.end for job in kept.breakup}
    if any(job.end > ends.get(job.key, kept.start) for job in last.breakup):
        return True
    ends = {job.key: job.end for job in kept.makeup if job.status != "planned"}
    return any(job.end > max(ends.get(job.key, job.end), kept.start) for job in last.makeup)


def _has_other_stays(last: Plan, kept: Plan) -> bool:
    """Whether a train has another track, is held for another time, or has cleared its track early."""
    now = {(type(row), row.key): row for row in rows_of(kept)}
    for old in rows_of(last):
        new = now.get((type(old), old.key))
        if new is None:
            if _leaves(old) > kept.start:
                return True
        elif (new.track, getattr(new, "held_min", 0)) != (old.track, getattr(old, "held_min", 0)) or (
            isinstance(new, Makeup | Stop) and _leaves(new) < _leaves(old)
        ):
            return True
    return False


def _leaves(row: Row) -> datetime:
    if isinstance(row, Makeup):
        return (row.departure or row.end) + row.late_min * MINUTE
    if isinstance(row, Stop):
        assert row.departure is not None
        return row.departure + row.held_min * MINUTE
    return row.end


def _has_more_spare(last: Plan, kept: Plan) -> bool:
    """Wagons of a train that is new to the plan are left out, since that is judged as a new train."""
    known = {job.key for job in last.breakup}
    return bool(_spare(kept, known) - _spare(last, known))


def _spare(plan: Plan, sources: Container[RunKey]) -> Counter[tuple[str, float | None, float | None]]:
    """The wagons that no train takes. Their figures count, since those decide which trains may take them."""
    consists = {job.key: job.to_sort for job in plan.breakup}
    spare: Counter[tuple[str, float | None, float | None]] = Counter()
    groups: list[Group] = [*plan.stock, *(group for key in consists if key in sources for group in consists[key])]
    for group in groups:
        spare[group.block, group.tonnes_each, group.metres_each] += group.wagons
    for job in plan.makeup:
        for part in job.consist if job.status == "planned" else ():
            group = (consists[part.source, part.run_date] if part.source else plan.stock)[part.group or 0]
            spare[group.block, group.tonnes_each, group.metres_each] -= part.wagons
    return +spare
