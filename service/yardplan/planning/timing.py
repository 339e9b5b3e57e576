"""From orders to times, by the evaluator: equations (1) and (3) of Zhao et al., for any engines, humps and breaks."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType

from yardplan.planning.bookings import Bookings, Slot
from yardplan.planning.evaluator.rows import ANY, NEVER
from yardplan.planning.problem import Problem
from yardplan.planning.schedule import Slots

Engines = Mapping[int, int]
"""The engine that a job must have. A job that is not listed takes whichever suits it best."""
ANY_ENGINE: Engines = MappingProxyType({})


def time_breakups(problem: Problem, order: Iterable[int], engines: Engines = ANY_ENGINE) -> list[Slot | None]:
    """Each as early as it can be. A fixed job keeps its slot; if it is in the order, no later one overtakes it."""
    table, slots = problem.forwards, [arrival.fixed for arrival in problem.arrivals]
    for index in order:
        slot = slots[index] = slots[index] or table.slot_for(problem.arrivals[index].job, engines.get(index, ANY))
        if slot and slot.engine >= 0 and slot.start < slot.end:
            table.take_turn(slot)
    table.forget_turns()
    return slots


def time_makeups(problem: Problem, order: Sequence[int], engines: Engines = ANY_ENGINE) -> list[Slot | None]:
    """Each as late as it can be. Frozen jobs have first call on their slots, and a job with no slot takes no time."""
    table, departures = problem.backwards, problem.departures
    slots: list[Slot | None] = [None] * len(departures)
    if frozen := [index for index in order if departures[index].frozen]:
        table = Bookings(problem.calendars, backwards=True)
        for index in frozen:
            if slot := table.slot_for(departures[index].job):
                slots[index] = slot
                table.book(departures[index].job, slot)
    for index in reversed(order):
        if not departures[index].frozen:
            slots[index] = table.slot_for(departures[index].job, engines.get(index, ANY))
        if slot := slots[index]:
            table.take_turn(slot)
    table.forget_turns()
    return slots


def with_gaps_used(problem: Problem, breakups: Slots) -> list[Slot | None]:
    """Moves each train that has no slot, or has waited `idle_min`, into the first gap that makes a difference."""
    slots, arrivals, gain = list(breakups), problem.arrivals, problem.idle_min
    waiting = [n for n, slot in enumerate(slots) if slot is None or slot.start - arrivals[n].job.release >= gain]
    waiting = [index for index in waiting if not arrivals[index].fixed]
    if waiting and _may_find_a_gap(problem, slots, waiting):
        table = problem.forwards.booking((a.job, slot) for a, slot in zip(arrivals, slots, strict=True) if not a.fixed)
        for index in waiting:
            job, slot = arrivals[index].job, slots[index]
            if slot:
                table.book(job, slot, booked=False)
            if (gap := table.slot_for(job)) and (slot is None or gap.start <= slot.start - gain):
                slots[index] = slot = gap
            if slot:
                table.book(job, slot)
    return slots


def _may_find_a_gap(problem: Problem, slots: Slots, waiting: list[int]) -> bool:
    """Whether an engine is idle for long while one of these trains waits. Mostly none is, which is quickly seen."""
    first = len(problem.stage.makeup_engines)
    free, idle = dict.fromkeys(range(first, first + len(problem.stage.breakup_engines)), 0), []
    for start, end, engine in sorted(slot for slot in slots if slot and slot.engine in free):
        if start > free[engine]:
            idle.append((free[engine], start))
        free[engine] = max(free[engine], end)
    idle += [(since, NEVER) for since in free.values()]
    for index in waiting:
        job, slot = problem.arrivals[index].job, slots[index]
        least = min(problem.idle_min, job.length)
        if slot is None or any(min(until, slot.start) - max(since, job.release) >= least for since, until in idle):
            return True
    return False


def makeups_booked(problem: Problem, makeups: Slots, backwards: bool) -> Bookings:
    """The engine time that these make-ups leave spare."""
    table = problem.backwards if backwards else problem.forwards
    return table.booking(zip((departure.job for departure in problem.departures), makeups, strict=True))


def order_of(slots: Slots) -> list[int]:
    """The jobs by their end, which is their order on every engine and on every hump."""
    return [index for _, index in sorted((slot.end, index) for index, slot in enumerate(slots) if slot)]


def by_start(slots: Slots) -> list[tuple[int, int]]:
    """Each job's start and index, in the order in which make-ups pick their wagons."""
    return sorted([(slot.start, index) for index, slot in enumerate(slots) if slot])


def engines_of(slots: Slots) -> dict[int, int]:
    return {index: slot.engine for index, slot in enumerate(slots) if slot}
