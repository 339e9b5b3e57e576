"""The fields of a plan that follow from its stage and its decisions are true."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from yardplan.yard.clock import in_zone, minute_down, time_at
from yardplan.yard.errors import InputError
from yardplan.yard.plan import PLAN_VERSION, Plan
from yardplan.yard.ranking import kpis, score
from yardplan.yard.rules.breach import BOOKKEEPING, Breach
from yardplan.yard.rules.claims import Claims, Place, untrue
from yardplan.yard.rules.work import (
    BreakupTask,
    Left,
    MakeupTask,
    Work,
    group_key,
    load_of,
    out_of_bowl,
    ready,
    roll_start,
)
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Inbound, Outbound, RunKey
from yardplan.yard.units import MILLIONTHS, Measure
from yardplan.yard.wagons import Group, Part, StockGroup

# Mean dwell is printed to two decimals.
_DWELL_TOLERANCE_H = 0.011
_COPIED = ("stock", "blocks", "breakup_engines", "makeup_engines", "tracks", "bowl")


def check_derived(stage: Stage, plan: Plan, work: Work, claims: Claims) -> Iterator[Breach]:
    copied = {field: getattr(stage, field) for field in _COPIED}
    yield from claims.check(plan, (), None, version=PLAN_VERSION, start=stage.start, end=stage.until, **copied)
    if claims.is_made(plan, (), "timezone") and not _is_the_yards_zone(stage, plan):
        yield untrue(("timezone",), None, plan.timezone, f'it should be "{stage.zone}"')
    for breakup in work.breakups:
        yield from _breakup(stage, breakup, claims)
    arrivals = {task.train.key: task.train.arrival for task in work.breakups}
    for makeup in work.makeups:
        yield from _makeup(stage, work, makeup, claims)
        yield from _parts(stage, work, makeup, arrivals, claims)
    for position, (stop, train) in enumerate(work.stops):
        truth = {"arrival": train.arrival, "departure": train.departure, "wagons": train.wagons}
        yield from claims.check(stop, ("through", position), train, **truth)
    for left in work.left:
        yield from _unplanned(stage, left, claims)
    yield from _kpis(stage, plan, claims)
    yield from _proof(stage, plan)
    yield from _warnings(plan)


def _is_the_yards_zone(stage: Stage, plan: Plan) -> bool:
    """A stage that names no zone may be shown in any, so long as the plan's times are in it."""
    try:
        offset = in_zone(stage.start, plan.timezone).utcoffset()
    except InputError:
        return False
    return offset == in_zone(stage.start, stage.zone).utcoffset() or (
        stage.timezone is None and offset == plan.start.utcoffset()
    )


def _breakup(stage: Stage, task: BreakupTask, claims: Claims) -> Iterator[Breach]:
    job, train, place = task.job, task.train, ("breakup", task.position)
    yield from claims.check(
        job,
        place,
        train,
        status=train.job.status if train.job else "planned",
        arrival=train.arrival,
        ready=time_at(ready(stage, task), stage.zone),
        roll_start=time_at(roll_start(stage, task), stage.zone),
        consist=train.consist,
        already_taken=train.already_taken,
    )
    if job.arrived and not task.started and minute_down(train.arrival) > stage.first_minute:
        yield untrue((*place, "arrived"), train, True, "it is not due until after the stage's start")


def _makeup(stage: Stage, work: Work, task: MakeupTask, claims: Claims) -> Iterator[Breach]:
    job, train, zone = task.job, task.train, stage.zone
    load, out = load_of(work, task), out_of_bowl(stage, task)
    totals = _totals(stage, load)
    stays_in_bowl = job.out_of_bowl or stage.bowl or stage.couple_min(train)
    pulls_out = job.pullout_start or (job.track and stage.tracks_for("depart"))
    yield from claims.check(
        job,
        ("makeup", task.position),
        train,
        status=train.job.status if train.job else "planned",
        departure=train.departure,
        deadline=time_at(stage.deadline(train) + job.late_min, zone),
        tonnes=_in_units(*totals["tonnes"]),
        metres=_in_units(*totals["metres"]),
        runs_short=all(totals[measure][0] < limit.full for measure, limit in train.limits.items()),
        pullout_start=time_at(out - stage.pullout_min(train), zone) if pulls_out else None,
        out_of_bowl=time_at(out, zone) if stays_in_bowl else None,
    )


def _totals(stage: Stage, load: Sequence[tuple[Group, int]]) -> dict[Measure, tuple[int, bool]]:
    """In millionths, and whether the figure is known for every wagon."""
    wagons = tonnes = metres = 0
    all_weighed = all_measured = True
    for group, count in load:
        weight, length = stage.figures(group)
        wagons, tonnes, metres = wagons + count, tonnes + count * (weight or 0), metres + count * (length or 0)
        all_weighed, all_measured = all_weighed and weight is not None, all_measured and length is not None
    return {"wagons": (wagons * MILLIONTHS, True), "tonnes": (tonnes, all_weighed), "metres": (metres, all_measured)}


def _in_units(amount: int | None, known: bool = True) -> float | None:
    return amount / MILLIONTHS if known and amount is not None else None


def _parts(
    stage: Stage, work: Work, task: MakeupTask, arrivals: dict[RunKey, datetime], claims: Claims
) -> Iterator[Breach]:
    train = task.train
    if task.started and train.job and task.job.consist == train.job.consist:
        return
    for index, part in enumerate(task.job.consist):
        place: Place = ("makeup", task.position, "consist", index)
        if task.started and train.job:
            # The facts' parts may be listed in another order, or joined by block, so any that agrees will do.
            facts = [fact for fact in train.job.consist if fact.block == part.block] or [part]
            yield from min((list(_started_part(stage, part, fact, place, train, claims)) for fact in facts), key=len)
            continue
        source, _ = key = group_key(part)
        group = work.groups[key]
        if (part.tonnes_each, part.metres_each) != (None, None) or stage.figures(group) != (None, None):
            yield from _figures_each(stage, part, group, place, train, claims)
        if part.wagon_ids is None and group.wagon_ids and claims.is_made(part, place, "wagon_ids"):
            yield untrue((*place, "wagon_ids"), train, None, "the stage numbers those wagons")
        if source is None and part.run_date:
            yield from claims.check(part, place, train, run_date=None)
        if part.since is not None:
            since = arrivals[source] if source else group.since if isinstance(group, StockGroup) else None
            yield from claims.check(part, place, train, since=since or stage.start)


def _started_part(
    stage: Stage, part: Part, fact: Part, place: Place, train: Outbound, claims: Claims
) -> Iterator[Breach]:
    fields = ("source", "run_date", "group", "since", "wagon_ids")
    yield from claims.check(part, place, train, **{field: getattr(fact, field) for field in fields})
    if (part.tonnes_each, part.metres_each) != (fact.tonnes_each, fact.metres_each):
        yield from _figures_each(stage, part, fact, place, train, claims)


def _figures_each(
    stage: Stage, part: Part, group: Group, place: Place, train: Outbound, claims: Claims
) -> Iterator[Breach]:
    tonnes, metres = map(_in_units, stage.figures(group))
    return claims.check(part, place, train, tonnes_each=tonnes, metres_each=metres)


def _unplanned(stage: Stage, left: Left, claims: Claims) -> Iterator[Breach]:
    row, train, place = left.row, left.train, ("unplanned", left.position)
    direction = "inbound" if isinstance(train, Inbound) else "outbound" if isinstance(train, Outbound) else None
    time = train.departure if isinstance(train, Outbound) else train.arrival
    yield from claims.check(row, place, train, direction=direction, time=time)
    if not stage.covers(train):
        codes = ["after_end"]
    elif direction is None:
        codes = ["no_track"]
    else:
        outside = bool(stage.tracks_for("receive")) and not row.track
        codes = ["no_track"] if outside else ["bowl_full"] if stage.bowl else []
        if all(any(rest.to is None for rest in engine.breaks) for engine in stage.breakup_engines):
            codes.append("no_engine")
    if codes and row.code not in codes and claims.is_made(row, place, "code"):
        yield untrue((*place, "code"), train, row.code, f"it should be {' or '.join(codes)}")
    if row.held_min and not row.track:
        yield untrue((*place, "held_min"), train, row.held_min, "a train that is never let in has none")


def _kpis(stage: Stage, plan: Plan, claims: Claims) -> Iterator[Breach]:
    said, true = plan.kpis, kpis(stage, plan)
    if (said.trains, said.wagons) != (true.trains, true.wagons):
        yield Breach(
            BOOKKEEPING,
            f"kpis say {said.trains} trains and {said.wagons} wagons; the jobs give {true.trains} and {true.wagons}",
        )
    if abs(said.mean_dwell_h - true.mean_dwell_h) > _DWELL_TOLERANCE_H:
        yield Breach(BOOKKEEPING, f"kpis say a mean dwell of {said.mean_dwell_h} h; the jobs give {true.mean_dwell_h}")
    yield from claims.check(said, ("kpis",), None, delay_min=true.delay_min, bowl_tracks=true.bowl_tracks)


def _proof(stage: Stage, plan: Plan) -> Iterator[Breach]:
    """Only a solver could confirm a proof. The plan itself can refute one."""
    if plan.proof is None:
        return
    levels, bound = plan.proof.levels, plan.proof.bound
    worth, *others = score(stage, plan)
    if (most := plan.proof.most_worth_min) is not None and most < worth:
        yield untrue(("proof", "most_worth_min"), None, most, f"this very plan reaches {worth}")
    if not 0 <= levels <= 3:
        yield untrue(("proof", "levels"), None, levels, "there are 0 to 3")
    elif bound is not None and levels == 3:
        yield untrue(("proof", "bound"), None, bound, "a full proof has none")
    elif bound is not None and bound < (own := (worth // stage.train_worth_min, *others)[levels]):
        yield untrue(("proof", "bound"), None, bound, f"this very plan reaches {own}")


def _warnings(plan: Plan) -> Iterator[Breach]:
    """Those that repeat a figure of the plan must repeat it rightly."""
    if not plan.warnings:
        return
    minutes = {("leaves_late", job.key): job.late_min for job in plan.makeup}
    for rows in (plan.breakup, plan.through, [row for row in plan.unplanned if row.track]):
        minutes |= {("held_outside", row.key): row.held_min for row in rows}
    for position, notice in enumerate(plan.warnings):
        true = minutes.get((notice.code, (notice.train or "", notice.run_date)))
        if true is not None and notice.minutes not in (None, true):
            yield untrue(("warnings", position, "minutes"), None, notice.minutes, f"for {notice.train} it is {true}")
