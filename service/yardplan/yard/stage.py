"""A stage: the next few hours of a yard's work, and all that a planner is told."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from yardplan.yard.clock import minute_down, minute_up, offset_name
from yardplan.yard.setup import ONE_BREAKUP_ENGINE, ONE_MAKEUP_ENGINE, BreakupEngine, MakeupEngine, Standards
from yardplan.yard.tracks import BowlSize, Track
from yardplan.yard.trains import Inbound, InboundEntry, Outbound, OutboundEntry, Through, Train, has_started
from yardplan.yard.units import MILLIONTHS, Measure, Minutes, Name, Use, WorthMinutes, millionths
from yardplan.yard.wagons import Block, Group, StockGroup

STAGE_VERSION = 1
TRAIN_WORTH_MIN = 120
IDLE_MIN = 10
"""In a live plan, no ready train waits this long beside an engine that could take it at no cost."""


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A yard, its stock and its trains. Methods that give a time give whole minutes since 1970."""

    version: int = STAGE_VERSION
    """The version of the stage file's format."""
    yard: Name
    """The yard's name."""
    start: datetime
    """No job is planned before this."""
    end: datetime | None = None
    """Trains after this are not planned. Default: the last arrival or departure."""
    timezone: Name | None = None
    """The zone in which times are shown. Default: the offset of start."""
    standards: Standards
    """How long each step takes."""
    margin_min: Minutes = 0
    """Make-ups start up to this much sooner than they must, where that costs nothing."""
    train_worth_min: WorthMinutes = TRAIN_WORTH_MIN
    """How many minutes of delay, to any trains, it is worth to save one train."""
    blocks: tuple[Block, ...]
    """The blocks that the yard sorts."""
    breakup_engines: tuple[BreakupEngine, ...] = ONE_BREAKUP_ENGINE
    """The engines at the hump."""
    makeup_engines: tuple[MakeupEngine, ...] = ONE_MAKEUP_ENGINE
    """The engines at the far end of the bowl."""
    tracks: tuple[Track, ...] = ()
    """Receiving, departure and through tracks. A use that no track has is not planned."""
    bowl: BowlSize | None = None
    """How much the bowl holds. Default: any number of wagons."""
    stock: tuple[StockGroup, ...] = ()
    """The wagons in the bowl at the start."""
    inbound: tuple[Inbound, ...] = ()
    """Trains to break up."""
    outbound: tuple[Outbound, ...] = ()
    """Trains to make up."""
    through: tuple[Through, ...] = ()
    """Trains that stop, and go on unsorted."""

    @cached_property
    def zone(self) -> str:
        return self.timezone or offset_name(self.start)

    @cached_property
    def until(self) -> datetime:
        """The stage's end, stated or not."""
        arrivals = [*(t.arrival for t in self.inbound), *(t.arrival for t in self.through)]
        return self.end or max([self.start, *arrivals, *(t.departure for t in self.outbound)])

    @cached_property
    def first_minute(self) -> int:
        return minute_up(self.start)

    @cached_property
    def block_named(self) -> dict[str, Block]:
        """A live yard's stock may hold blocks that are not here."""
        return {block.id: block for block in self.blocks}

    def tracks_for(self, use: Use) -> list[Track]:
        return [track for track in self.tracks if use in track.use]

    def covers(self, train: Inbound | Outbound | Through) -> bool:
        """Whether the train is this stage's to plan. One with a fixed job always is."""
        if isinstance(train, Outbound):
            return train.departure <= self.until or train.job is not None
        return train.arrival <= self.until or (isinstance(train, Inbound) and train.job is not None)

    @cached_property
    def own_inbound(self) -> tuple[Inbound, ...]:
        """Those that it covers."""
        return tuple(filter(self.covers, self.inbound))

    @cached_property
    def own_outbound(self) -> tuple[Outbound, ...]:
        return tuple(filter(self.covers, self.outbound))

    def breakup_min(self, train: Train) -> int:
        return train.breakup_min or self.standards.breakup_min

    def roll_min(self, train: Train) -> int:
        whole = self.breakup_min(train)
        return min(whole, train.roll_min or self.standards.roll_min or whole)

    def makeup_min(self, train: Train) -> int:
        return train.makeup_min or self.standards.makeup_min

    def couple_min(self, train: OutboundEntry) -> int:
        return self.standards.couple_min if train.couple_min is None else train.couple_min

    def pullout_min(self, train: OutboundEntry) -> int:
        stated = self.standards.pullout_min if train.pullout_min is None else train.pullout_min
        return self.makeup_min(train) if stated is None else stated

    def max_delay_min(self, train: OutboundEntry) -> int:
        return self.standards.max_delay_min if train.max_delay_min is None else train.max_delay_min

    def ready(self, train: InboundEntry) -> int:
        """When the arrival check is over, if the train is not held outside. This may be before the stage."""
        own = train.arrival_check_min
        return minute_up(train.arrival) + (self.standards.arrival_check_min if own is None else own)

    def deadline(self, train: OutboundEntry) -> int:
        """When the departure check must begin, for the train to leave on time."""
        own = train.departure_check_min
        return minute_down(train.departure) - (self.standards.departure_check_min if own is None else own)

    def fixed_span(self, train: Inbound | Outbound) -> tuple[int, int] | None:
        """The start and end of the train's fixed job, if it has one."""
        if train.job is None:
            return None
        start = minute_down(train.job.start)
        length = self.breakup_min(train) if isinstance(train, Inbound) else self.makeup_min(train)
        return start, start + length if train.job.end is None else minute_up(train.job.end)

    def stands_already(self, train: Inbound | Outbound | Through) -> bool:
        """Whether the train's place is a fact: its job has started, or it has come in on the track that it names."""
        if not isinstance(train, Through) and has_started(train):
            return True
        return not isinstance(train, Outbound) and train.track is not None and train.arrival <= self.start

    def entered(self, group: StockGroup) -> datetime:
        """Stock leaves the bowl in this order, then as listed, and before any train's wagons."""
        return group.entered or group.since or self.start

    def each(self, group: Group, measure: Measure) -> int | None:
        """One wagon of the group, in millionths. None if nobody says, which keeps it off trains with such a limit."""
        if measure == "wagons":
            return MILLIONTHS
        block = self.block_named.get(group.block)
        if measure == "tonnes":
            figure = group.tonnes_each or (block.tonnes_each if block else None)
        else:
            figure = group.metres_each or (block.metres_each if block else None)
        return None if figure is None else max(1, millionths(figure))

    def figures(self, group: Group) -> tuple[int | None, int | None]:
        """`each` in tonnes and in metres."""
        if group.tonnes_each or group.metres_each:
            return self.each(group, "tonnes"), self.each(group, "metres")
        return self._usual_figures.get(group.block, (None, None))

    @cached_property
    def _usual_figures(self) -> dict[str, tuple[int | None, int | None]]:
        usual = (Group(block=block.id, wagons=1) for block in self.blocks if block.tonnes_each or block.metres_each)
        return {group.block: (self.each(group, "tonnes"), self.each(group, "metres")) for group in usual}

    def preference(self, block: str) -> tuple[bool, float]:
        """Sorts blocks as a train prefers them: empties, then the nearest."""
        known = self.block_named.get(block)
        return (not known.empty, known.distance_km) if known else (True, 0.0)
