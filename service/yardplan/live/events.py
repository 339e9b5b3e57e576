"""What a yard's control system tells yardplan."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, ClassVar, Literal

from annotated_types import Interval, Len

from yardplan.yard.pins import Pin
from yardplan.yard.setup import ONE_BREAKUP_ENGINE, ONE_MAKEUP_ENGINE, BreakupEngine, MakeupEngine, Standards
from yardplan.yard.stage import TRAIN_WORTH_MIN
from yardplan.yard.tracks import BowlSize, Track
from yardplan.yard.trains import InboundEntry, OutboundEntry, Run, Through
from yardplan.yard.units import Minutes, Name, WagonFigure, WorthMinutes
from yardplan.yard.wagons import Block, Group, StockGroup

EVENT_VERSION = 1
LONGEST_HORIZON_MIN = 20_160

Progress = Literal["assumed", "reported"]
Side = Literal["inbound", "outbound", "through"]


@dataclass(frozen=True, kw_only=True)
class Event:
    """Something that happened in a yard, or became known."""

    type: ClassVar[str]

    version: int = EVENT_VERSION
    """The version of the event's format."""
    id: Annotated[str, Len(1, 200)]
    """Unique within the yard. An event that is sent again keeps its id, and counts once."""
    yard: Name
    """The yard's name, which is also the record's key."""
    time: datetime
    """When it happened, or became known."""


@dataclass(frozen=True, kw_only=True)
class YardConfigured(Event):
    """Replaces the yard's set-up. Trains and stock stay."""

    type = "yard_configured"

    standards: Standards
    """How long each step takes."""
    blocks: tuple[Block, ...]
    """The blocks that the yard sorts."""
    breakup_engines: tuple[BreakupEngine, ...] = ONE_BREAKUP_ENGINE
    """The engines at the hump."""
    makeup_engines: tuple[MakeupEngine, ...] = ONE_MAKEUP_ENGINE
    """The engines at the far end of the bowl."""
    horizon_min: Annotated[int, Interval(ge=1, le=LONGEST_HORIZON_MIN)] = 240
    """How far ahead of its clock the yard plans."""
    progress: Progress = "assumed"
    """Whether work moves on with the clock (assumed) or only with events (reported)."""
    timezone: Name | None = None
    """An IANA name or an offset, for run dates and display. Default: in JSON the offset of time, in Avro UTC."""
    margin_min: Minutes = 10
    """Make-ups start up to this much sooner than they must, where that costs nothing."""
    grace_min: Minutes = 10
    """How long an overdue make-up keeps its train and its wagons."""
    freeze_min: Minutes = 20
    """A job due within this moves only to save a train, or because it can no longer be worked."""
    ticks: bool = False
    """Whether the service itself sends clock_ticked each minute."""
    tracks: tuple[Track, ...] = ()
    """Receiving, departure and through tracks. A use that no track has is not planned."""
    bowl: BowlSize | None = None
    """How much the bowl holds. Default: any number of wagons."""
    train_worth_min: WorthMinutes = TRAIN_WORTH_MIN
    """How many minutes of delay, to any trains, it is worth to save one train."""
    look_ahead_min: Minutes = 480
    """How far beyond the horizon the best method looks, so as to keep wagons for later trains. 0 turns that off."""


@dataclass(frozen=True, kw_only=True)
class InboundExpected(InboundEntry, Event):
    """A new or revised forecast of an inbound train."""

    type = "inbound_expected"


@dataclass(frozen=True, kw_only=True)
class TrainArrived(Run, Event):
    """An inbound or through train was let in at the event's time."""

    type = "train_arrived"

    consist: tuple[Group, ...] | None = None
    """What it really brought. With this it needs no forecast, and overrides one."""
    track: Name | None = None
    """The track on which it stands. Default: the planned one."""


@dataclass(frozen=True, kw_only=True)
class OutboundScheduled(OutboundEntry, Event):
    """A new or revised departure."""

    type = "outbound_scheduled"


@dataclass(frozen=True, kw_only=True)
class TrainDeparted(Run, Event):
    """An outbound or through train left at the event's time."""

    type = "train_departed"

    consist: tuple[Group, ...] | None = None
    """What it really took."""


@dataclass(frozen=True, kw_only=True)
class TrainCancelled(Run, Event):
    """A train will not run. Wagons already made up go back to the bowl."""

    type = "train_cancelled"

    direction: Side | None = None
    """Needed when the number both comes in and goes out."""


@dataclass(frozen=True, kw_only=True)
class JobReport(Run, Event):
    """Progress of a break-up or a make-up."""

    engine: Name | None = None
    """The engine that does it. Default: the planned one."""


@dataclass(frozen=True, kw_only=True)
class BreakupStarted(JobReport):
    """A break-up started at the event's time."""

    type = "breakup_started"


@dataclass(frozen=True, kw_only=True)
class BreakupFinished(JobReport):
    """A break-up finished at the event's time, and its wagons are in the bowl."""

    type = "breakup_finished"


@dataclass(frozen=True, kw_only=True)
class MakeupReport(JobReport):
    """Progress of a make-up."""

    consist: tuple[Group, ...] | None = None
    """The wagons that it takes. Default: the planned ones."""
    track: Name | None = None
    """The train's departure track. Default: the planned one."""


@dataclass(frozen=True, kw_only=True)
class MakeupStarted(MakeupReport):
    """A make-up started at the event's time, and its wagons have left the bowl."""

    type = "makeup_started"


@dataclass(frozen=True, kw_only=True)
class MakeupFinished(MakeupReport):
    """A make-up finished at the event's time."""

    type = "makeup_finished"


@dataclass(frozen=True, kw_only=True)
class InventoryCounted(Event):
    """At the event's time the bowl held exactly this."""

    type = "inventory_counted"

    stock: tuple[StockGroup, ...]
    """The wagons that were counted."""
    blocks: tuple[Name, ...] | None = None
    """The blocks that were counted. Default: all."""
    includes: tuple[Name, ...] = ()
    """Inbound trains whose wagons are in the count, and whose break-ups are therefore finished."""


@dataclass(frozen=True, kw_only=True)
class InventoryAdjusted(Event):
    """Wagons were found defective, repaired or loaded locally."""

    type = "inventory_adjusted"

    block: Name
    """Their block."""
    wagons: Annotated[int, Interval(ge=-100_000, le=100_000)]
    """How many entered the bowl; negative if they left it."""
    tonnes_each: WagonFigure | None = None
    """Gross weight of one wagon. Default: the block's."""
    metres_each: WagonFigure | None = None
    """Length of one wagon. Default: the block's."""
    wagon_ids: tuple[Name, ...] | None = None
    """Their numbers, one for each wagon."""
    reason: Annotated[str, Len(0, 1_000)] | None = None
    """Why, for people."""


@dataclass(frozen=True, kw_only=True)
class EngineUnavailable(Event):
    """A failure or an extra break. It suspends the engine's started job."""

    type = "engine_unavailable"

    engine: Name
    """The engine."""
    from_: datetime | None = None
    """When it stops. Default: the event's time."""
    to: datetime | None = None
    """When it works again. Default: until further notice."""


@dataclass(frozen=True, kw_only=True)
class EngineAvailable(Event):
    """An engine works again from the event's time."""

    type = "engine_available"

    engine: Name
    """The engine."""


@dataclass(frozen=True, kw_only=True)
class ClockTicked(Event):
    """Only time has passed."""

    type = "clock_ticked"


@dataclass(frozen=True, kw_only=True)
class ClockSet(Event):
    """An operator sets the yard's clock to the event's time, backwards too."""

    type = "clock_set"


@dataclass(frozen=True, kw_only=True)
class YardRetired(Event):
    """Removes the yard's state and plans."""

    type = "yard_retired"


@dataclass(frozen=True, kw_only=True)
class ThroughExpected(Through, Event):
    """A new or revised forecast of a train that stops, and goes on unsorted."""

    type = "through_expected"


@dataclass(frozen=True, kw_only=True)
class TrackUnavailable(Event):
    """A track is closed. A train that already stands on it stays."""

    type = "track_unavailable"

    track: Name
    """The track."""
    from_: datetime | None = None
    """When it closes. Default: the event's time."""
    to: datetime | None = None
    """When it opens again. Default: until further notice."""


@dataclass(frozen=True, kw_only=True)
class TrackAvailable(Event):
    """A track is open again from the event's time."""

    type = "track_available"

    track: Name
    """The track."""


@dataclass(frozen=True, kw_only=True)
class TrainPinned(Run, Event):
    """Replaces a train's pin. A new forecast or schedule leaves it in place."""

    type = "train_pinned"

    direction: Side | None = None
    """Needed when the number both comes in and goes out."""
    pin: Pin
    """What the dispatcher lays down."""


@dataclass(frozen=True, kw_only=True)
class TrainUnpinned(Run, Event):
    """Removes a train's pin."""

    type = "train_unpinned"

    direction: Side | None = None
    """Needed when the number is pinned both coming in and going out."""
    by: Name | None = None
    """Who removed it."""


@dataclass(frozen=True, kw_only=True)
class PlanIssued(Event):
    """The dispatcher has handed a revision to the crews."""

    type = "plan_issued"

    revision: Annotated[int, Interval(ge=1, le=2**62)]
    """The revision. Orders, engines, tracks, consists and withdrawals must not have changed since."""
    by: Name
    """Who issued it."""


# Avro's union has this order, so new types go at the end.
EVENT_TYPES: dict[str, type[Event]] = {
    kind.type: kind
    for kind in (
        YardConfigured,
        InboundExpected,
        TrainArrived,
        OutboundScheduled,
        TrainDeparted,
        TrainCancelled,
        BreakupStarted,
        BreakupFinished,
        MakeupStarted,
        MakeupFinished,
        InventoryCounted,
        InventoryAdjusted,
        EngineUnavailable,
        EngineAvailable,
        ClockTicked,
        ClockSet,
        YardRetired,
        ThroughExpected,
        TrackUnavailable,
        TrackAvailable,
        TrainPinned,
        TrainUnpinned,
        PlanIssued,
    )
}
