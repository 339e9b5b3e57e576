"""Rule 6: wagons of a block leave in the order in which they entered, and no preferred wagon is left behind.

Every step here keeps each train's count of wagons, so the plan is worth the same. Each gives the first train that it
changes older or more preferred wagons, so the steps come to an end.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

from yardplan.planning.evaluator.loads import is_in_time, is_within, plus, reaches
from yardplan.planning.evaluator.rows import Amounts
from yardplan.planning.problem import Departure, Problem
from yardplan.planning.schedule import Load, Schedule, amounts
from yardplan.planning.timing import by_start
from yardplan.planning.wagons.allocation import Bowl

Kind = TypeVar("Kind", bound=Hashable)
Figures = tuple[int, int, int]
"""A block, and a wagon's tonnes and metres. Wagons that agree in these can stand in for each other on any train."""


def in_picking_order(problem: Problem, schedule: Schedule) -> Schedule:
    """The same trains at the same times, with the wagons that rule 6 gives them."""
    starts = by_start(schedule.makeups)
    counted = [(start, train) for start, train in starts if not problem.departures[train].weighed]
    while True:
        before = schedule.loads
        if len(counted) < len(starts):
            schedule = _dealt_again(problem, schedule, starts, kinds_of(problem))
        schedule = _dealt_again(problem, schedule, counted, [lot.block for lot in problem.lots])
        dealt = schedule.loads
        schedule = _with_preferred(problem, schedule, starts)
        if schedule.loads == (dealt if len(counted) == len(starts) else before):
            return schedule


def kinds_of(problem: Problem) -> list[Figures]:
    """Each lot's kind. Where no train limits tonnes or metres, only the block counts."""
    if any(departure.weighed for departure in problem.departures):
        return [(lot.block, lot.each[1], lot.each[2]) for lot in problem.lots]
    return [(lot.block, 0, 0) for lot in problem.lots]


def count_by(kinds: Sequence[Kind], load: Load) -> dict[Kind, int]:
    counts: dict[Kind, int] = {}
    for lot, count in load.items():
        counts[kinds[lot]] = counts.get(kinds[lot], 0) + count
    return counts


def deal(
    bowl: Bowl, kinds: Sequence[Kind], starts: Sequence[tuple[int, int]], wanted: Mapping[int, Mapping[Kind, int]]
) -> list[Load]:
    """Gives each train in turn the oldest wagons of each kind that it wants, or as many as are in by its start."""
    queues: dict[Kind, list[int]] = {}
    left: Load = {}
    for standing in bowl.standing:
        left.update(standing)
        for lot in reversed(standing):
            queues.setdefault(kinds[lot], []).append(lot)
    loads: list[Load] = [{} for _ in bowl.problem.departures]
    for start, train in starts:
        load = loads[train]
        for kind, count in wanted[train].items():
            queue = queues.get(kind)
            while count and queue and is_in_time(bowl.entered[lot := queue[-1]], start):
                load[lot] = taken = min(count, left[lot])
                count -= taken
                left[lot] -= taken
                if not left[lot]:
                    queue.pop()
    return loads


def may_swap(departure: Departure, before: Amounts, after: Amounts) -> bool:
    """Whether a train may go from one load to another: within its maxima, and as full as it was."""
    needed = departure.full if reaches(before, departure.full) else departure.enough
    return is_within(after, departure.most) and reaches(after, needed)


def move(load: Load, lot: int, count: int) -> None:
    """Adds wagons to a load, or with a negative count takes them off."""
    load[lot] = load.get(lot, 0) + count
    if not load[lot]:
        del load[lot]


def _dealt_again(
    problem: Problem, schedule: Schedule, starts: Sequence[tuple[int, int]], kinds: Sequence[Kind]
) -> Schedule:
    """Trains that take the oldest wagons in turn can always have as many of each kind as they had."""
    if not starts:
        return schedule
    wanted = {train: count_by(kinds, schedule.loads[train]) for _, train in starts}
    others = [load for train, load in enumerate(schedule.loads) if train not in wanted]
    dealt = deal(Bowl(problem, schedule.breakups, others), kinds, starts, wanted)
    return schedule._replace(
        loads=[dealt[train] if train in wanted else load for train, load in enumerate(schedule.loads)]
    )


def _with_preferred(problem: Problem, schedule: Schedule, starts: Sequence[tuple[int, int]]) -> Schedule:
    """Lets each train swap its least preferred wagons for better ones that no train takes.

    If later trains want those, the stage's last trains take them, since there is still time to plan these again.
    """
    bowl, loads = Bowl(problem, schedule.breakups, schedule.loads), list(schedule.loads)
    for start, train in reversed(starts) if problem.unlimited else starts:
        departure = problem.departures[train]
        for spare, offered in bowl.at_hand(departure, start).items():
            if departure.may_carry(problem.lots[spare]):
                loads[train] = _swap_in(bowl, departure, loads[train], spare, offered)
    return schedule._replace(loads=loads)


def _swap_in(bowl: Bowl, departure: Departure, load: Load, spare: int, offered: int) -> Load:
    lots, ranks, entered = bowl.problem.lots, bowl.problem.ranks, bowl.entered
    block = lots[spare].block
    worse = [
        lot
        for lot in load
        if ranks[lots[lot].block] > ranks[block]
        or (lots[lot].block == block and (entered[lot], lot) > (entered[spare], spare))
    ]
    for lot in sorted(worse, key=lambda lot: (lots[lot].block, entered[lot], lot), reverse=True):
        count, before = min(offered, load[lot]), amounts(bowl.problem, load)
        gained, lost = lots[spare].each, lots[lot].each
        while count and not may_swap(departure, before, plus(plus(before, gained, count), lost, -count)):
            count -= 1
        if count:
            load, offered = dict(load), offered - count
            move(load, lot, -count)
            move(load, spare, count)
            bowl.remove({spare: count})
    return load
