"""Blocks, and wagons counted in groups."""

from dataclasses import dataclass
from datetime import date, datetime

from yardplan.yard.copying import replace
from yardplan.yard.units import Kilometres, Name, WagonFigure, Wagons


@dataclass(frozen=True, kw_only=True)
class Block:
    """Wagons bound for one destination, or one type of empty wagon."""

    id: Name
    """The block's name."""
    distance_km: Kilometres = 0.0
    """How far its wagons have to go. A train prefers the nearest block."""
    empty: bool = False
    """Whether these are empty wagons, which a train takes first."""
    tonnes_each: WagonFigure | None = None
    """Gross weight of a wagon, for groups that state none."""
    metres_each: WagonFigure | None = None
    """Length of a wagon, for groups that state none."""


@dataclass(frozen=True, kw_only=True)
class Group:
    """Like wagons of one block."""

    block: Name
    """The block that they belong to."""
    wagons: Wagons
    """How many there are."""
    tonnes_each: WagonFigure | None = None
    """Gross weight of one wagon. Default: the block's."""
    metres_each: WagonFigure | None = None
    """Length of one wagon. Default: the block's."""
    wagon_ids: tuple[Name, ...] | None = None
    """Their numbers, one for each wagon, first to leave first."""


@dataclass(frozen=True, kw_only=True)
class StockGroup(Group):
    """A group that stands in the bowl."""

    since: datetime | None = None
    """When the wagons came into the yard. Default: the stage's start, or the time of the count."""
    entered: datetime | None = None
    """When they entered the bowl, which sets the order in which they leave it. Default: since."""


@dataclass(frozen=True, kw_only=True)
class Part(Group):
    """Wagons of one group on an outbound train."""

    source: Name | None
    """The inbound train that brings them, or null for stock."""
    run_date: date | None = None
    """The day of that inbound train's run."""
    group: int | None = None
    """The group's index in that train's consist, or in stock. Absent once the wagons have left the bowl."""
    since: datetime | None = None
    """When the wagons came into the yard. Given once they have left the bowl."""


def left_over(consist: tuple[Group, ...], taken: tuple[Group, ...]) -> tuple[Group, ...]:
    """The consist less the first wagons of each block that is taken. Its groups keep their places."""
    if not taken:
        return consist
    groups = list(consist)
    for share in taken:
        lacking = share.wagons
        for index, group in enumerate(groups):
            if group.block == share.block and (gone := min(lacking, group.wagons)):
                ids = group.wagon_ids and group.wagon_ids[gone:]
                groups[index] = replace(group, wagons=group.wagons - gone, wagon_ids=ids)
                lacking -= gone
    return tuple(groups)
