"""From a finished schedule to the plan that people read."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import lru_cache

from yardplan.planning.bookings import Slot
from yardplan.planning.evaluator.loads import plus
from yardplan.planning.plan_warnings import missing_figures
from yardplan.planning.problem import STOCK, Arrival, Problem
from yardplan.planning.problem_from_stage import each_of
from yardplan.planning.schedule import Load, Schedule, bowl_times
from yardplan.planning.timing import by_start
from yardplan.yard.clock import in_zone, time_at
from yardplan.yard.plan import Breakup, Kpis, Makeup, Plan, Proof, Unplanned
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Outbound, RunKey
from yardplan.yard.units import MILLIONTHS, Direction
from yardplan.yard.wagons import Part


def assemble(problem: Problem, schedule: Schedule, method: str, proof: Proof | None) -> Plan:
    """All but its figures and its withdrawals."""
    stage = problem.stage
    slots = zip(problem.arrivals, schedule.breakups, strict=True)
    breakups = [_breakup(problem, arrival, slot) for arrival, slot in slots if slot]
    makeups = [*_started_makeups(stage), *_planned_makeups(problem, schedule)]
    return Plan(
        yard=stage.yard,
        start=in_zone(stage.start, stage.zone),
        end=in_zone(stage.until, stage.zone),
        timezone=stage.zone,
        method=method,
        breakup=tuple(sorted(breakups, key=lambda job: job.start)),
        makeup=tuple(sorted(makeups, key=lambda job: job.start)),
        unplanned=tuple(_unplanned(problem, schedule)),
        kpis=Kpis(trains=0, wagons=0, mean_dwell_h=0),
        proof=proof,
        warnings=missing_figures(problem),
        stock=stage.stock,
        blocks=stage.blocks,
        breakup_engines=stage.breakup_engines,
        makeup_engines=stage.makeup_engines,
    )


def _breakup(problem: Problem, arrival: Arrival, slot: Slot) -> Breakup:
    stage, train, zone = problem.stage, arrival.train, problem.stage.zone
    start, end, ready = stage.first_minute + slot.start, stage.first_minute + slot.end, stage.ready(train)
    return Breakup(
        train=train.train,
        run_date=train.run_date,
        engine=train.job.engine if train.job else problem.calendars[slot.engine].name,
        start=time_at(start, zone),
        end=time_at(end, zone),
        wait_min=max(0, start - ready),
        status=train.job.status if train.job else "planned",
        arrival=in_zone(train.arrival, zone),
        ready=time_at(ready, zone),
        roll_start=time_at(max(start, end - arrival.job.roll), zone),
        consist=train.consist,
        already_taken=train.already_taken,
    )


def _started_makeups(stage: Stage) -> Iterator[Makeup]:
    for train in stage.outbound:
        if (job := train.started_job) and (span := stage.fixed_span(train)):
            yield _makeup(stage, train, job.engine, span, job.consist)


def _planned_makeups(problem: Problem, schedule: Schedule) -> Iterator[Makeup]:
    stage, zero = problem.stage, problem.stage.first_minute
    in_bowl, gone = bowl_times(schedule.breakups), [0] * len(problem.lots)
    for _, train in by_start(schedule.makeups):
        if slot := schedule.makeups[train]:
            consist = _consist(problem, schedule.loads[train], in_bowl, gone)
            span = zero + slot.start, zero + slot.end
            yield _makeup(stage, problem.departures[train].train, stage.makeup_engines[slot.engine].id, span, consist)


def _consist(problem: Problem, load: Load, in_bowl: Sequence[int], gone: list[int]) -> tuple[Part, ...]:
    """In the reverse of the picking order. `gone` counts each lot's wagons that earlier trains have taken."""
    lots, parts = problem.lots, []
    for index in sorted(load, key=lambda index: (lots[index].block, in_bowl[lots[index].source], index), reverse=True):
        lot, first = lots[index], gone[index]
        gone[index] += load[index]
        source = None if lot.source == STOCK else problem.arrivals[lot.source].train
        part = Part(
            source=source.train if source else None,
            run_date=source.run_date if source else None,
            group=lot.position,
            block=lot.group.block,
            wagons=load[index],
            tonnes_each=lot.each[1] / MILLIONTHS or None,
            metres_each=lot.each[2] / MILLIONTHS or None,
            wagon_ids=lot.group.wagon_ids[first : gone[index]] if lot.group.wagon_ids else None,
        )
        parts.append(part)
    return tuple(parts)


def _makeup(stage: Stage, train: Outbound, engine: str, span: tuple[int, int], consist: tuple[Part, ...]) -> Makeup:
    deadline, zone = stage.deadline(train), stage.zone
    total, weighed, measured = (0, 0, 0), True, True
    for part in consist:
        each = each_of(stage, part)
        total, weighed, measured = plus(total, each, part.wagons), weighed and each[1] > 0, measured and each[2] > 0
    load = {"wagons": total[0] * MILLIONTHS, "tonnes": total[1], "metres": total[2]}
    return Makeup(
        train=train.train,
        run_date=train.run_date,
        engine=engine,
        start=time_at(span[0], zone),
        end=time_at(span[1], zone),
        wait_min=max(0, deadline - span[1]),
        status=train.job.status if train.job else "planned",
        departure=in_zone(train.departure, zone),
        deadline=time_at(deadline, zone),
        wagons=total[0],
        tonnes=load["tonnes"] / MILLIONTHS if weighed else None,
        metres=load["metres"] / MILLIONTHS if measured else None,
        runs_short=all(load[measure] < limit.full for measure, limit in train.limits.items()),
        consist=consist,
    )


def _unplanned(problem: Problem, schedule: Schedule) -> Iterator[Unplanned]:
    for arrival, slot in zip(problem.arrivals, schedule.breakups, strict=True):
        if slot is None:
            yield _left(arrival.train.key, "inbound", arrival.train.arrival, problem.stage.zone, "no_engine")
    yield from after_the_end(problem.stage)


def after_the_end(stage: Stage) -> Iterator[Unplanned]:
    """The inbound and outbound trains that the stage does not cover."""
    for inbound in stage.inbound:
        if not stage.covers(inbound):
            yield _left(inbound.key, "inbound", inbound.arrival, stage.zone, "after_end")
    for outbound in stage.outbound:
        if not stage.covers(outbound):
            yield _left(outbound.key, "outbound", outbound.departure, stage.zone, "after_end")


@lru_cache(maxsize=1024)  # A live yard lists the same trains in one revision after another.
def _left(key: RunKey, direction: Direction, time: datetime, zone: str, code: str) -> Unplanned:
    if code == "after_end":
        reason = f"It {'arrives' if direction == 'inbound' else 'leaves'} after the stage's end."
    else:
        reason = "No engine can break it up: each stops until further notice."
    return Unplanned(
        train=key[0], run_date=key[1], direction=direction, code=code, reason=reason, time=in_zone(time, zone)
    )
