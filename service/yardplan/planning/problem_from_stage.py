"""Turns a stage into a problem."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from yardplan.planning.bookings import Calendar, Slot, needs
from yardplan.planning.evaluator.rows import NEVER, UNLIMITED, Amounts, JobTerms
from yardplan.planning.problem import STOCK, Arrival, Departure, Lot, Problem
from yardplan.yard.clock import minute_down, minute_up
from yardplan.yard.errors import InputError
from yardplan.yard.setup import Break
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Inbound, Outbound
from yardplan.yard.units import MILLIONTHS
from yardplan.yard.wagons import Group

MOST_TRAINS = 1_200
"""On each side of a stage."""


def problem_of(stage: Stage, idle_min: int = NEVER) -> Problem:
    """The stage as integers. Raises InputError if it is past the size limit."""
    pinned = [train for train in trains_of(stage) if train.pin]
    stage = thawed(stage, pinned)
    through = tuple(sorted(filter(stage.covers, stage.through), key=lambda train: train.arrival))
    inbound = sorted(stage.own_inbound, key=lambda train: (stage.ready(train), train.arrival))
    outbound = sorted(stage.own_outbound, key=lambda t: (stage.deadline(t), t.departure))
    if max(len(inbound), len(outbound)) > MOST_TRAINS or len(through) > MOST_TRAINS:
        raise InputError(
            f"the stage has {len(inbound):,} inbound, {len(through):,} through and {len(outbound):,} outbound trains, "
            f'and yardplan plans at most {MOST_TRAINS:,} of each; set an earlier "end", or split it into '
            "shorter stages"
        )
    started = [(train, sum(part.wagons for part in job.consist)) for train in outbound if (job := train.started_job)]
    outbound = [train for train in outbound if not train.started_job]

    wanted = dict.fromkeys(block for train in outbound for block in train.blocks)
    listed = {block.id: n for n, block in enumerate(stage.blocks)}
    blocks = sorted(wanted, key=lambda block: (stage.preference(block), listed.get(block, len(listed))))
    numbers = {block: n for n, block in enumerate(blocks)}
    places = {place: n for n, place in enumerate(dict.fromkeys(map(stage.preference, blocks)))}
    return Problem(
        stage=stage,
        arrivals=tuple(Arrival(terms_of(stage, train), fixed_slot(stage, train), train) for train in inbound),
        departures=tuple(_departure(stage, train, numbers) for train in outbound),
        lots=_lots(stage, inbound, numbers),
        blocks=tuple(blocks),
        ranks=tuple(places[stage.preference(block)] for block in blocks),
        calendars=calendars_of(stage, [*inbound, *(train for train, _ in started)]),
        started_worth=(
            sum(train.priority for train, _ in started),
            sum(wagons for _, wagons in started),
            sum(wagons * _saves(stage, train) for train, wagons in started),
        ),
        through=through,
        whole_yard=bool(stage.tracks or stage.bowl or through or pinned)
        or any(stage.max_delay_min(train) or stage.couple_min(train) for train in stage.outbound),
        idle_min=idle_min,
    )


def trains_of(stage: Stage) -> list[Inbound | Outbound]:
    return [*stage.inbound, *stage.outbound]


def thawed(stage: Stage, trains: Collection[Inbound | Outbound]) -> Stage:
    """The stage in which none of these trains has a frozen job."""
    freed = {id(train) for train in trains if train.job and train.job.status == "planned"}
    if not freed:
        return stage
    inbound = tuple(replace(train, job=None) if id(train) in freed else train for train in stage.inbound)
    outbound = tuple(replace(train, job=None) if id(train) in freed else train for train in stage.outbound)
    return replace(stage, inbound=inbound, outbound=outbound)


def terms_of(stage: Stage, train: Inbound | Outbound) -> JobTerms:
    """Rules 1 and 3: the window in which the train's job may be done, and on which engines."""
    zero, pullers = stage.first_minute, len(stage.makeup_engines)
    if isinstance(train, Inbound):
        times = max(0, stage.ready(train) - zero), NEVER - 1, stage.breakup_min(train), stage.roll_min(train)
        return JobTerms(*times, pullers, pullers + len(stage.breakup_engines))
    limit = stage.deadline(train) - stage.couple_min(train) + stage.max_delay_min(train) - zero
    job = JobTerms(0, limit, stage.makeup_min(train), 0, 0, 0 if train.pin and train.pin.run == "never" else pullers)
    if slot := fixed_slot(stage, train):
        job.release, job.limit = max(0, slot.start), min(job.limit, slot.end)
        if slot.engine >= 0 and slot.end - slot.start == job.length:
            job.first_engine, job.last_engine = slot.engine, slot.engine + 1
        else:
            job.last_engine = 0
    return job


def engine_named(stage: Stage, train: Inbound | Outbound, name: str) -> int:
    """Its row in the table of resources, or -1 if the train's side of the yard has no such engine."""
    inbound = isinstance(train, Inbound)
    names = [engine.id for engine in (stage.breakup_engines if inbound else stage.makeup_engines)]
    return names.index(name) + (len(stage.makeup_engines) if inbound else 0) if name in names else -1


def fixed_slot(stage: Stage, train: Inbound | Outbound) -> Slot | None:
    if train.job is None or (span := stage.fixed_span(train)) is None:
        return None
    return Slot(
        span[0] - stage.first_minute, span[1] - stage.first_minute, engine_named(stage, train, train.job.engine)
    )


def calendars_of(stage: Stage, booked: Iterable[Inbound | Outbound]) -> tuple[Calendar, ...]:
    """The yard's resources, closed for their breaks and for the fixed jobs of these trains."""
    humps = list(dict.fromkeys(engine.hump_name for engine in stage.breakup_engines))
    first_hump = len(stage.makeup_engines) + len(stage.breakup_engines)
    calendars = (
        *(Calendar(e.id, n, spans_of(stage, e.breaks)) for n, e in enumerate(stage.makeup_engines)),
        *(
            Calendar(e.id, first_hump + humps.index(e.hump_name), spans_of(stage, e.breaks))
            for e in stage.breakup_engines
        ),
        *(Calendar(name, n, []) for n, name in enumerate(humps, first_hump)),
    )
    for train in booked:
        if train.job and (slot := fixed_slot(stage, train)):
            for number, start, end in needs(calendars, terms_of(stage, train), slot):
                calendars[number].closed.append((start, end))
    return calendars


def each_of(stage: Stage, group: Group) -> Amounts:
    """One wagon of the group."""
    tonnes, metres = stage.figures(group)
    return 1, tonnes or 0, metres or 0


def spans_of(stage: Stage, breaks: Iterable[Break]) -> list[tuple[int, int]]:
    zero = stage.first_minute
    return [(minute_down(rest.from_) - zero, minute_up(rest.to) - zero if rest.to else NEVER) for rest in breaks]


def _departure(stage: Stage, train: Outbound, numbers: dict[str, int]) -> Departure:
    free, limits = (UNLIMITED, UNLIMITED), train.limits
    wagons = [figure // MILLIONTHS for figure in limits["wagons"]] if "wagons" in limits else free
    tonnes, metres = limits.get("tonnes", free), limits.get("metres", free)
    full, most = (max(1, wagons[0]), tonnes[0], metres[0]), (wagons[1], tonnes[1], metres[1])
    least = 1 if train.pin and train.pin.run == "short" else train.min_wagons if train.may_run_short else full[0]
    enough = min(least, full[0]), full[1], full[2]
    blocks = tuple(sorted({numbers[block] for block in train.blocks}))
    job, frozen = terms_of(stage, train), fixed_slot(stage, train)
    return Departure(job, _saves(stage, train), train.priority, blocks, full, most, enough, frozen, train)


def _saves(stage: Stage, train: Outbound) -> int:
    return max(0, minute_down(stage.until) - minute_down(train.departure))


def _lots(stage: Stage, inbound: Sequence[Inbound], numbers: dict[str, int]) -> tuple[Lot, ...]:
    stock = sorted(enumerate(stage.stock), key=lambda listed: stage.entered(listed[1]))
    sources: list[Iterable[tuple[int, Group]]] = [stock, *(enumerate(train.to_sort) for train in inbound)]
    return tuple(
        Lot(source, position, numbers[group.block], group.wagons, each_of(stage, group), group)
        for source, groups in enumerate(sources, start=STOCK)
        for position, group in groups
        if group.wagons > 0 and group.block in numbers
    )
