"""Carrying a plan over to a stage that has changed, with as little change as the stage allows."""

from collections.abc import Callable, Iterable, Sequence

from yardplan.planning.bookings import Slot
from yardplan.planning.evaluator.loads import is_within
from yardplan.planning.fill_gaps import fitted_in
from yardplan.planning.outlook import Followable
from yardplan.planning.problem import Arrival, Departure, Problem
from yardplan.planning.problem_from_stage import each_of, engine_named
from yardplan.planning.schedule import Load, Schedule, Slots, amounts, may_run
from yardplan.planning.timing import (
    Engines,
    by_start,
    engines_of,
    order_of,
    time_breakups,
    time_makeups,
    with_gaps_used,
)
from yardplan.planning.wagons.allocation import Bowl
from yardplan.planning.wagons.exchange import Exchange
from yardplan.planning.wagons.picking import Figures, count_by, deal, kinds_of
from yardplan.yard.plan import Job

Wanted = dict[int, dict[Figures, int]]
"""For each train, how many wagons of each kind it had."""


def carried_over(problem: Problem, last: Followable) -> Schedule:
    """The last plan's orders, engines and consists, less the trains that can no longer run, with new trains added."""
    order, engines = _known(problem, problem.arrivals, last.breakup)
    breakups = _timed(lambda engines: time_breakups(problem, order, engines), order, engines)
    breakups = with_gaps_used(problem, breakups)

    order, engines = _known(problem, problem.departures, last.makeup)
    wanted = _consists(problem, last)
    while isinstance(schedule := _loaded(problem, breakups, order, engines, wanted), int):
        order.remove(schedule)

    ran, given_up = {job.key for job in last.makeup}, {(run.key, run.departure) for run in last.withdrawn}
    trains = [departure.train for departure in problem.departures]
    # A withdrawn train with a new departure is as good as new: someone may have taken the plan's advice.
    hopeful = [index for index, train in enumerate(trains) if (train.key, train.departure) not in given_up]
    for index in hopeful:
        if trains[index].key not in ran:
            schedule = _in_its_turn(problem, schedule, index)
    return fitted_in(problem, schedule, [index for index in hopeful if schedule.makeups[index] is None])


def _known(
    problem: Problem, trains: Sequence[Arrival] | Sequence[Departure], jobs: Iterable[Job]
) -> tuple[list[int], dict[int, int]]:
    """The order and the engines of the jobs whose trains are still to be planned."""
    numbers = {trains[index].train.key: index for index in range(len(trains))}
    known = sorted((job.end, numbers[job.key], job.engine) for job in jobs if job.key in numbers)
    return [n for _, n, _ in known], {n: engine_named(problem.stage, trains[n].train, name) for _, n, name in known}


def _timed(time: Callable[[Engines], list[Slot | None]], order: list[int], engines: Engines) -> list[Slot | None]:
    """A job that its own engine can no longer do may have any."""
    slots = time(engines)
    if all(slots[index] for index in order):
        return slots
    return time({index: engine for index, engine in engines.items() if slots[index]})


def _consists(problem: Problem, last: Followable) -> Wanted:
    """Wagons are matched by kind, since rule 6 settles the rest, and a train's wagons turn into stock."""
    jobs = {job.key: job for job in last.makeup}
    blocks = {name: number for number, name in enumerate(problem.blocks)}
    weighed = any(departure.weighed for departure in problem.departures)
    wanted: Wanted = {}
    for train, departure in enumerate(problem.departures):
        counts = wanted.setdefault(train, {})
        job = jobs.get(departure.train.key)
        for part in job.consist if job else ():
            if blocks.get(part.block) in departure.blocks:
                kind = (blocks[part.block], *(each_of(problem.stage, part)[1:] if weighed else (0, 0)))
                counts[kind] = counts.get(kind, 0) + part.wagons
    return wanted


def _loaded(problem: Problem, breakups: Slots, order: list[int], engines: Engines, wanted: Wanted) -> Schedule | int:
    """The schedule in which all these trains run, or else the first train that has to go."""
    makeups = _timed(lambda engines: time_makeups(problem, order, engines), order, engines)
    starts = by_start(makeups)
    dealt = deal(Bowl(problem, breakups), kinds_of(problem), starts, wanted)
    loads = [_if_allowed(problem, departure, dealt[n]) for n, departure in enumerate(problem.departures)]
    short = [train for _, train in starts if not may_run(problem, problem.departures[train], loads[train])]
    short.sort(key=lambda train: -problem.departures[train].priority)
    schedule: Schedule | int = Schedule(breakups, makeups, loads)
    if short:
        schedule = _mended(problem, Schedule(breakups, makeups, loads), short)
    # A train with no time left comes last, since any withdrawal may make room for it.
    return schedule if isinstance(schedule, int) else next((n for n in order if makeups[n] is None), schedule)


def _if_allowed(problem: Problem, departure: Departure, load: Load) -> Load:
    """The train's limits, or its wagons' figures, may have changed."""
    load = {lot: count for lot, count in load.items() if departure.may_carry(problem.lots[lot])}
    return load if is_within(amounts(problem, load), departure.most) else {}


def _mended(problem: Problem, schedule: Schedule, short: list[int]) -> Schedule | int:
    """Finds wagons for short trains: spare ones first, then other trains'."""
    loads = list(schedule.loads)
    slots = {train: slot for train in short if (slot := schedule.makeups[train])}
    bowl = Bowl(problem, schedule.breakups, loads)
    for train, slot in slots.items():
        departure = problem.departures[train]
        loads[train] = bowl.top_up(departure, slot.start, loads[train])
        if departure.weighed and not may_run(problem, departure, loads[train]):
            loads[train] = {}
            bowl = Bowl(problem, schedule.breakups, loads)
            loads[train] = bowl.pick(departure, slot.start)
    doomed = {train for train in short if not may_run(problem, problem.departures[train], loads[train])}
    if not doomed:
        return schedule._replace(loads=loads)
    exchange = Exchange(problem, schedule._replace(loads=loads))
    for train, slot in slots.items():
        if train in doomed and not exchange.rescue(train, slot, doomed):
            return train
        doomed.discard(train)
    return exchange.schedule


def _in_its_turn(problem: Problem, schedule: Schedule, train: int) -> Schedule:
    """Adds a new train after all that came before it, if every train can then run."""
    order, kinds = order_of(schedule.makeups), kinds_of(problem)
    order.insert(max((place + 1 for place, other in enumerate(order) if other < train), default=0), train)
    wanted = {other: count_by(kinds, schedule.loads[other]) for other in order}
    added = _loaded(problem, schedule.breakups, order, engines_of(schedule.makeups), wanted)
    return schedule if isinstance(added, int) else added
