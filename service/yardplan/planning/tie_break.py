"""The last of the ranking's criteria: of plans that are worth the same, the least wait, and the usual orders."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from yardplan.planning.evaluator.rows import NEVER
from yardplan.planning.problem import Problem
from yardplan.planning.schedule import Schedule, Slots, hump_wait
from yardplan.planning.timing import ANY_ENGINE, Engines, by_start, engines_of, order_of, time_breakups, time_makeups
from yardplan.planning.wagons.allocation import Bowl
from yardplan.planning.wagons.exchange import Exchange
from yardplan.planning.wagons.picking import count_by, deal, kinds_of

Side = Literal[0, 1]
"""Break-ups or make-ups, as they stand in a schedule."""
SIDES: tuple[Side, Side] = (0, 1)
FURTHEST_MOVE = 2
"""Places in an order."""
MOST_WORK = 150_000
"""Trains retimed in all, which bounds the time that the largest stages spend on a tie."""


class Usual(NamedTuple):
    """On each side, a figure for each train by which the trains sort into their usual order, and its usual engine."""

    turns: tuple[Sequence[int], Sequence[int]]
    engines: tuple[Engines, Engines] = (ANY_ENGINE, ANY_ENGINE)
    yields_to_wait: bool = True
    """Crews who already work to an order keep it, though another would save some minutes of waiting."""
    until: int = NEVER
    """Nobody sees the order of jobs that start later."""


def first_come_first_served(problem: Problem) -> Usual:
    return Usual((range(len(problem.arrivals)), range(len(problem.departures))))


def as_in(problem: Problem, schedule: Schedule, until: int = NEVER) -> Usual:
    """A schedule's orders. A train that it withdraws belongs at its deadline."""
    breakups = [slot.end if slot else 0 for slot in schedule.breakups]
    makeups = [slot.end if slot else d.job.limit for slot, d in zip(schedule.makeups, problem.departures, strict=True)]
    return Usual((breakups, makeups), (engines_of(schedule.breakups), engines_of(schedule.makeups)), False, until)


def untidiness(problem: Problem, schedule: Schedule, usual: Usual) -> tuple[int, int]:
    """Minutes of waiting for the hump, if they count, and then pairs of trains that are out of their usual order."""
    wait = hump_wait(problem, schedule.breakups) if usual.yields_to_wait else 0
    return wait, sum(_pairs_out_of_turn(schedule[side], usual.turns[side]) for side in SIDES)


def with_ties_broken(problem: Problem, schedule: Schedule, usual: Usual) -> Schedule:
    """Makes each small change of order that lessens `untidiness`, wherever every train can then still have its load."""
    tie_break = _TieBreak(problem, schedule, usual)
    for reach in range(1, FURTHEST_MOVE + 1):
        # Progress on one side changes what is possible on the other.
        while sum([tie_break.sweep(side, apart) for apart in range(1, reach + 1) for side in SIDES]):
            pass
    return tie_break.schedule


class _TieBreak:
    def __init__(self, problem: Problem, schedule: Schedule, usual: Usual) -> None:
        self.problem, self.schedule, self.usual = problem, schedule, usual
        self.kinds = kinds_of(problem)
        self.wanted = {train: count_by(self.kinds, load) for train, load in enumerate(schedule.loads)}
        self.wagons = [sum(load.values()) for load in schedule.loads]
        self.work_left, self.untidy = MOST_WORK, untidiness(problem, schedule, usual)
        self.refused: set[tuple[int, ...]] = set()

    def sweep(self, side: Side, apart: int) -> int:
        """Tries the usual order whole, then each pair of trains that many places apart. Counts the changes made."""
        turns, order = self.usual.turns[side], order_of(self.schedule[side])
        usual = sorted(order, key=turns.__getitem__)
        if apart == 1 and usual != order and self._take(side, usual, self.usual.engines[side]):
            return 1
        made = 0
        for place in range(len(order) - apart):
            first, *between, second = stretch = order[place : place + apart + 1]
            if (slot := self.schedule[side][first]) and slot.start > self.usual.until:
                break
            if (side, *stretch) in self.refused or not self._may_gain(side, first, second):
                continue
            ways = dict.fromkeys([(second, first, *between), (*between, second, first), (second, *between, first)])
            orders = ([*order[:place], *way, *order[place + apart + 1 :]] for way in ways)
            if any(self._take(side, new, engines) for new in orders for engines in self._engines(side, first, second)):
                order, made = order_of(self.schedule[side]), made + 1
            else:
                self.refused.add((side, *stretch))
        return made

    def _may_gain(self, side: Side, first: int, second: int) -> bool:
        """Whether the two are out of turn, or the second is so much shorter that it should perhaps go first."""
        if side == 0 and self.usual.yields_to_wait and (slot := self.schedule.breakups[first]):
            ahead, behind = self.problem.arrivals[first].job, self.problem.arrivals[second].job
            if behind.length < ahead.length and behind.release < slot.start + ahead.length - behind.length:
                return True
        return self.usual.turns[side][first] > self.usual.turns[side][second]

    def _engines(self, side: Side, first: int, second: int) -> Iterator[Engines]:
        engines = engines_of(self.schedule[side])
        if side == 0 or engines[first] == engines[second]:
            yield engines
        if engines[first] != engines[second] and min(engines[first], engines[second]) >= 0:
            yield engines | {first: engines[second], second: engines[first]}

    def _take(self, side: Side, order: list[int], engines: Engines) -> bool:
        if self.work_left < 0:
            return False
        self.work_left -= len(self.problem.arrivals) + len(self.problem.departures)
        slots = (time_breakups, time_makeups)[side](self.problem, order, engines)
        timed = self.schedule._replace(breakups=slots) if side == 0 else self.schedule._replace(makeups=slots)
        untidy = untidiness(self.problem, timed, self.usual)
        if slots.count(None) != self.schedule[side].count(None) or untidy >= self.untidy:
            return False
        if loaded := self._loaded(timed.breakups, timed.makeups):
            self.schedule, self.untidy = loaded, untidy
        return loaded is not None

    def _loaded(self, breakups: Slots, makeups: Slots) -> Schedule | None:
        """Every train with as many wagons as it has now, of the same kinds where that can be."""
        dealt = deal(Bowl(self.problem, breakups), self.kinds, by_start(makeups), self.wanted)
        schedule = Schedule(breakups, makeups, dealt)
        short = [train for train, load in enumerate(dealt) if sum(load.values()) < self.wagons[train]]
        if not short:
            return schedule
        exchange = Exchange(self.problem, schedule)
        if not all(exchange.restore(train, self.wagons[train]) for train in short):
            return None
        self.wanted = {train: count_by(self.kinds, load) for train, load in enumerate(exchange.loads)}
        return exchange.schedule


def _pairs_out_of_turn(slots: Slots, turns: Sequence[int]) -> int:
    before: list[int] = []
    pairs = 0
    for _, turn in sorted([(slot.end, turn) for slot, turn in zip(slots, turns, strict=True) if slot]):
        place = bisect_right(before, turn)
        pairs += len(before) - place
        before.insert(place, turn)
    return pairs
