"""While work goes to plan, the last plan is brought up to date, and no planner is asked.

Whatever is not exactly as the plan had it, and whatever the verifier then objects to, is left to the planner.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import TypeVar

from yardplan.live.revising.frozen_jobs import with_frozen_jobs
from yardplan.live.revising.rolling_stage import is_same_yard
from yardplan.live.state.lots import by_block
from yardplan.live.state.yard_state import Review
from yardplan.planning.assembly import after_the_end
from yardplan.planning.plan_warnings import started_breach
from yardplan.planning.problem_from_stage import terms_of, trains_of
from yardplan.yard.copying import replace
from yardplan.yard.notices import Notice
from yardplan.yard.plan import Breakup, Makeup, Plan
from yardplan.yard.ranking import kpis
from yardplan.yard.rules import every_field, verify
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Inbound, Outbound, RunKey
from yardplan.yard.wagons import Group, Part
from yardplan.yard.withdrawal import Withdrawal

SomeTrain = TypeVar("SomeTrain", Inbound, Outbound)
SomeJob = TypeVar("SomeJob", Breakup, Makeup)
_KEPT = (
    "yard",
    "timezone",
    "method",
    "blocks",
    "breakup_engines",
    "makeup_engines",
    "through",
    "tracks",
    "bowl",
    "pins",
)
Place = tuple[RunKey | None, int | None]
"""Where wagons are in a stage: a train, or None for the stock, and the group's index."""


class _Astray(Exception):
    """Something has not gone to plan."""


def brought_up_to_date(before: Review, last: Plan, stage: Stage, freeze_min: int) -> tuple[Plan, Stage] | None:
    """The plan, with only the planner's warnings, and the stage that it answers."""
    old, warnings = before.stage, tuple(each for each in last.warnings if each not in before.warnings)
    if any(each.code in ("planner_failed", "makeup_overdue") for each in last.warnings):
        return None
    if (
        not is_same_yard(old, stage)
        or old.through != stage.through
        or any(old.covers(t) != stage.covers(t) for t in stage.through)
    ):
        return None
    try:
        plan = _updated(old, last, stage, warnings)
    except _Astray:
        return None
    if warnings and _input(old) != _input(stage):
        return None
    # The clock alone can make a plan untrue: it changes what is frozen, and when spare wagons are counted.
    stage = with_frozen_jobs(stage, plan, freeze_min, {})
    breaches = verify(stage, plan, live=True, states=every_field)
    said = [each for each in warnings if each.code == "started_breach"]
    is_sound = all(breach.started for breach in breaches) and list(map(started_breach, breaches)) == said
    return (plan, stage) if is_sound else None


def is_same_ahead(before: Review, review: Review) -> bool:
    """Whether the trains after the stage's end are as they were, for a planner that looks at them."""
    return before.look_ahead_min == review.look_ahead_min and (
        not review.look_ahead_min or _later(before.stage) == _later(review.stage)
    )


def _later(stage: Stage) -> list[Inbound | Outbound]:
    return [train for train in trains_of(stage) if not stage.covers(train)]


def _updated(old: Stage, last: Plan, stage: Stage, warnings: tuple[Notice, ...]) -> Plan:
    inbound, outbound = _pairs(old.own_inbound, stage.own_inbound), _pairs(old.own_outbound, stage.own_outbound)
    rolled = sorted((job for job in last.breakup if job.key not in inbound), key=lambda job: job.end)
    _require(all(job.end <= stage.start for job in rolled))
    breakups = tuple(_with_status(stage, job, *inbound.pop(job.key)) for job in last.breakup if job.key in inbound)
    left = tuple(row for row in last.unplanned if row.direction and row.code != "after_end")
    _require(inbound.keys() == {row.key for row in left} and all(was == now for was, now in inbound.values()))

    makeups, started = list[Makeup](), list[Part]()
    for job in last.makeup:
        if job.key not in outbound:
            leaves = (job.departure or job.end) + timedelta(minutes=job.late_min)
            _require(job.status == "finished" and (not stage.tracks or leaves <= stage.start))
            continue
        was, train = outbound[job.key]
        makeups.append(now := _with_status(stage, job, was, train))
        if train.job and (job.status == "planned" or train.job.consist != job.consist):
            _require(job.status == "planned" and by_block(train.job.consist) == by_block(job.consist))
            makeups[-1] = replace(now, consist=train.job.consist, kept_back=0)
            started += job.consist
    if rolled or started or stage.stock != last.stock:
        places = _new_places(last, rolled, started, stage)
        makeups = [_repointed(job, places) if job.status == "planned" else job for job in makeups]

    withdrawn = tuple(row for row in last.withdrawn if row.key in outbound)
    for row in withdrawn:
        was, train = outbound[row.key]
        _require(was == train and _is_still_true(old, stage, row, train))
    plan = Plan(
        **{name: getattr(last, name) for name in _KEPT},
        start=stage.start,
        end=stage.until,
        breakup=breakups,
        makeup=tuple(makeups),
        withdrawn=withdrawn,
        unplanned=(*left, *after_the_end(stage), *(row for row in last.unplanned if not row.direction)),
        kpis=last.kpis,
        warnings=warnings,
        stock=stage.stock,
    )
    return replace(plan, kpis=kpis(stage, plan))


def _input(stage: Stage) -> tuple[object, ...]:
    return stage.stock, stage.own_inbound, stage.own_outbound


def _require(as_planned: bool) -> None:
    if not as_planned:
        raise _Astray


def _pairs(were: Sequence[SomeTrain], are: Sequence[SomeTrain]) -> dict[RunKey, tuple[SomeTrain, SomeTrain]]:
    """Each train of the stage, as it was and as it is."""
    known = {train.key: train for train in were}
    trains = {train.key: train for train in are}
    _require(trains.keys() <= known.keys())
    return {key: (known[key], train) for key, train in trains.items()}


def _with_status(stage: Stage, job: SomeJob, was: Inbound | Outbound, train: Inbound | Outbound) -> SomeJob:
    if train is not was and train != was:
        _require(train.track in (was.track, job.track) and replace(was, job=train.job, track=train.track) == train)
    if (fixed := train.job) is None:
        _require(job.status == "planned" and job.start >= stage.start)
        return job
    _require((fixed.engine, fixed.start, fixed.end) == (job.engine, job.start, job.end))
    return job if fixed.status == job.status else replace(job, status=fixed.status)


def _new_places(last: Plan, rolled: list[Breakup], taken: list[Part], stage: Stage) -> dict[Place, int]:
    """Where in the stock each group now is, given that it holds just what the plan has left there."""
    gone: dict[Place, int] = defaultdict(int)
    for part in taken:
        gone[_place(part)] += part.wagons
    expected: dict[str, list[tuple[Place, int, Group]]] = defaultdict(list)
    for source, groups in ((None, last.stock), *((job.key, job.to_sort) for job in rolled)):
        for index, group in enumerate(groups):
            if wagons := group.wagons - gone.pop((source, index), 0):
                expected[group.block].append(((source, index), wagons, group))
    places = {}
    for index, lot in enumerate(stage.stock):
        _require(bool(expected[lot.block]))
        place, wagons, group = expected[lot.block].pop(0)
        _require((wagons, group.tonnes_each, group.metres_each) == (lot.wagons, lot.tonnes_each, lot.metres_each))
        _require(lot.wagon_ids == (group.wagon_ids and group.wagon_ids[-wagons:]))
        places[place] = index
    _require(not gone and not any(expected.values()))
    return places


def _repointed(job: Makeup, places: dict[Place, int]) -> Makeup:
    def moved(part: Part) -> Part:
        index = places.get(_place(part))
        if index is None or (part.source, part.group) == (None, index):
            return part
        return replace(part, source=None, run_date=None, group=index)

    consist = tuple(map(moved, job.consist))
    return job if consist == job.consist else replace(job, consist=consist)


def _place(part: Part) -> Place:
    return (part.source, part.run_date) if part.source else None, part.group


def _is_still_true(old: Stage, stage: Stage, row: Withdrawal, train: Outbound) -> bool:
    """Whether the clock has left the withdrawal's cause and its advice as they were."""
    terms = terms_of(stage, train)
    in_hand = terms.limit - terms.length
    if row.delay_min is not None:
        advised = train.departure + timedelta(minutes=row.delay_min)
        if in_hand - stage.max_delay_min(train) + row.delay_min < 0 or (advised > old.until) != (advised > stage.until):
            return False
    return row.code in ("too_soon", "forbidden") or (in_hand >= 0 and row.code != "held")
