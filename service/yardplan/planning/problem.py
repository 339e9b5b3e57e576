"""A stage as integers, which is all that a method sees. Trains, lots, blocks and resources are indices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from yardplan.planning.bookings import Bookings, Calendar, Slot
from yardplan.planning.evaluator.loads import FAULT_PER_WAGON, may_carry
from yardplan.planning.evaluator.rows import NEVER, UNLIMITED, Amounts, JobTerms
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Inbound, Outbound, Through
from yardplan.yard.wagons import Group

STOCK = -1
"""The source of wagons that already stand in the bowl."""


class Arrival(NamedTuple):
    """An inbound train to break up."""

    job: JobTerms
    fixed: Slot | None
    """A started or frozen break-up. Its time is already closed on its engine (-1 if that is gone) and its hump."""
    train: Inbound


class Departure(NamedTuple):
    """An outbound train to make up or withdraw. One whose make-up has started is only closed time on its engine."""

    job: JobTerms
    saves: int
    """Minutes of dwell saved for each wagon that it takes."""
    priority: int
    blocks: tuple[int, ...]
    """The blocks that it may carry, ascending, which is the order of preference."""
    full: Amounts
    """It is full when it reaches any of these."""
    most: Amounts
    enough: Amounts
    """It may run when it reaches any of these: `full`, but for a pick-up train's lower count of wagons."""
    frozen: Slot | None
    """It runs in this slot or not at all."""
    train: Outbound

    @property
    def weighed(self) -> bool:
        """Whether tonnes or metres are limited, so that wagons of a block are not interchangeable."""
        return self.most[1] < UNLIMITED or self.most[2] < UNLIMITED

    def may_carry(self, lot: "Lot") -> bool:
        return may_carry(lot.each, self.most)


class Lot(NamedTuple):
    """A group of at least one wagon."""

    source: int
    """The arrival that brings it, or STOCK."""
    position: int
    """Its index in that consist, or in stock."""
    block: int
    wagons: int
    each: Amounts
    group: Group


class FullBowl(NamedTuple):
    """The bowl if no train took any wagons."""

    entered: Sequence[int]
    standing: Sequence[Mapping[int, int]]


def _full_bowl(lots: Sequence[Lot], blocks: int, times: tuple[int, ...]) -> FullBowl:
    entered, standing = [times[lot.source] for lot in lots], [dict[int, int]() for _ in range(blocks)]
    for index in sorted(range(len(lots)), key=entered.__getitem__):
        standing[lots[index].block][index] = lots[index].wagons
    return FullBowl(entered, standing)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """The trains that a stage covers, each side in the order first come, first served."""

    stage: Stage
    arrivals: tuple[Arrival, ...]
    departures: tuple[Departure, ...]
    lots: tuple[Lot, ...]
    """Stock, oldest first, then each arrival's groups. Blocks that no departure may carry are left out."""
    blocks: tuple[str, ...]
    """The names of the blocks that some departure may carry, most preferred first."""
    ranks: tuple[int, ...]
    """For each block, its place in the order of preference. Blocks that are equally near share one."""
    calendars: tuple[Calendar, ...]
    """The table of resources: make-up engines, break-up engines, then humps."""
    started_worth: tuple[int, int, int]
    """What started make-ups add to the trains, wagons and minutes saved of every schedule."""
    through: tuple[Through, ...]
    whole_yard: bool
    """Whether tracks, a bowl, late departures or pins keep the two sides from being timed apart."""
    idle_min: int = NEVER
    """A break-up moves into a gap if it then starts this much sooner."""
    unlimited: tuple[Departure, ...] = ()
    """Only if wagons are kept back for trains after the stage: the departures as they would be otherwise."""

    @cached_property
    def forwards(self) -> Bookings:
        """Shared, for timing orders. Whoever books a job takes a table of their own."""
        return Bookings(self.calendars)

    @cached_property
    def backwards(self) -> Bookings:
        return Bookings(self.calendars, backwards=True)

    @cached_property
    def bowl_after(self) -> Callable[[tuple[int, ...]], FullBowl]:
        """Given when each source's wagons enter it. Most changes to a schedule leave those times as they are."""
        return lru_cache(maxsize=4)(partial(_full_bowl, self.lots, len(self.blocks)))

    @cached_property
    def fault_units(self) -> tuple[int, int]:
        """The tonnes and the metres that count as one unit of a load's fault."""
        total = [sum(lot.wagons * lot.each[measure] for lot in self.lots) for measure in range(3)]
        parts = FAULT_PER_WAGON * max(1, total[0])
        return max(1, total[1] // parts), max(1, total[2] // parts)

    @cached_property
    def lightest(self) -> list[Amounts]:
        """For each block, a wagon with the least tonnes and the least metres that any of its wagons has."""
        least = [(1, UNLIMITED, UNLIMITED)] * len(self.blocks)
        for _, _, block, _, each, _ in self.lots:
            least[block] = 1, min(least[block][1], each[1]), min(least[block][2], each[2])
        return least
