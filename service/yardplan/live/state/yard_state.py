"""All that a live yard knows."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import TypeAlias

from yardplan.live import events
from yardplan.live.settings import Settings
from yardplan.live.state.issued_plan import Issuable, IssuedPlan
from yardplan.live.state.ledger import Ledger
from yardplan.live.state.outages import Outages
from yardplan.live.state.past_runs import Past
from yardplan.live.state.runs import AnyRun, InboundRun, OutboundRun, ThroughRun
from yardplan.live.state.seen_ids import SeenIds
from yardplan.planning.outlook import Outlook
from yardplan.yard.notices import EventSummary, Notice
from yardplan.yard.plan import LivePlan
from yardplan.yard.shift_record import Decision, FinishedJob
from yardplan.yard.stage import Stage

AnyEvent: TypeAlias = (
    events.YardConfigured
    | events.InboundExpected
    | events.TrainArrived
    | events.OutboundScheduled
    | events.TrainDeparted
    | events.TrainCancelled
    | events.BreakupStarted
    | events.BreakupFinished
    | events.MakeupStarted
    | events.MakeupFinished
    | events.InventoryCounted
    | events.InventoryAdjusted
    | events.EngineUnavailable
    | events.EngineAvailable
    | events.ClockTicked
    | events.ClockSet
    | events.YardRetired
    | events.ThroughExpected
    | events.TrackUnavailable
    | events.TrackAvailable
    | events.TrainPinned
    | events.TrainUnpinned
    | events.PlanIssued
)


@dataclass(frozen=True, kw_only=True)
class Clock:
    """A yard's own time."""

    now: datetime
    """The latest time that it has accepted."""
    began: datetime
    """When it was first configured."""
    age: int = 0
    """Minutes that have passed since, jumps aside. Memory fades by this, so a wrong jump wipes out nothing."""
    confirmed: bool = False
    """Whether a second event has agreed with the first."""
    forgotten: datetime | None = None
    """The latest time of an event whose id is forgotten."""
    set_by: tuple[str, ...] = ()
    """Ids of the last clock_set events, which are never too old and so must never be forgotten."""


@dataclass(frozen=True, kw_only=True)
class WaitingEvent:
    """An event that waits for yard_configured, or for its time to be confirmed."""

    record_name = "HeldEvent"

    number: int
    """Its place among the waiting events."""
    event: AnyEvent
    """The event."""
    receipt: bytes
    """What its deliverer needs to trace it, should it be refused."""
    size: int
    """Roughly how many bytes it takes."""


@dataclass(frozen=True, kw_only=True)
class Note:
    """A warning of something that happened, shown for a while."""

    notice: Notice
    """The warning."""
    until: datetime | None
    """When it is no longer shown; null until the yard has a clock."""
    revision: int
    """The revision that shows it first, however late that is."""


@dataclass(frozen=True, kw_only=True)
class Tally:
    """Wagons of one block since the yard began."""

    arrived: int = 0
    """On trains that arrived."""
    departed: int = 0
    """On trains that left."""
    written_off: int = 0
    """On trains that were reported made up and never reported gone."""


@dataclass(frozen=True, kw_only=True)
class Review:
    """What a plan was made from. While this stays the same, there is nothing to solve."""

    stage: Stage
    """The trains within the horizon and the first beyond it, the stock, the engines and the tracks."""
    warnings: tuple[Notice, ...]
    """The warnings that do not come from the planner."""
    horizon_min: int | None = None
    """The set-up's, which the stage's end does not always show."""
    look_ahead_min: int = 0
    """The set-up's."""


@dataclass(kw_only=True)
class YardState:
    """No value in here is ever changed in place. An event is applied to a copy, which is dropped if it is refused."""

    yard: str
    clock: Clock | None = None
    setup: events.YardConfigured | None = None
    """Its timezone is always given."""
    inbound: dict[str, tuple[InboundRun, ...]] = field(default_factory=dict)
    """Open runs, by number."""
    outbound: dict[str, tuple[OutboundRun, ...]] = field(default_factory=dict)
    through: dict[str, tuple[ThroughRun, ...]] = field(default_factory=dict)
    """Through trains by number, those that are over too."""
    past: Past = field(default_factory=Past)
    ledger: Ledger = field(default_factory=Ledger)
    outages: Outages = field(default_factory=Outages)
    closures: Outages = field(default_factory=Outages)
    tallies: dict[str, Tally] = field(default_factory=dict)
    seen: SeenIds = field(default_factory=SeenIds)
    waiting: tuple[WaitingEvent, ...] = ()
    notes: tuple[Note, ...] = ()
    cause: tuple[str, ...] = ()
    """Of the next revision, as are cause_omitted and summaries."""
    cause_omitted: int = 0
    summaries: tuple[EventSummary, ...] = ()
    plan: LivePlan | None = None
    planned_from: Review | None = None
    checked: Review | None = None
    """A later input that gave the same plan."""
    settings: Settings | None = None
    """What it was last planned with, so that a preview can be made in the same way."""
    issued: IssuedPlan | None = None
    issuable: Issuable | None = None
    decisions: tuple[Decision, ...] = ()
    finished: tuple[FinishedJob, ...] = ()
    outlook: Outlook | None = None
    """What the planner meant to do beyond the stage, when it made the plan."""

    def copy(self) -> "YardState":
        twin = object.__new__(YardState)
        twin.__dict__ = self.__dict__.copy()
        return twin

    @property
    def revision(self) -> int:
        return self.plan.revision if self.plan else 0

    @property
    def config(self) -> events.YardConfigured:
        """The set-up of a yard that is known to have one. The properties below need one too."""
        assert self.setup is not None
        return self.setup

    @property
    def now(self) -> datetime:
        assert self.clock is not None
        return self.clock.now

    @property
    def age(self) -> int:
        assert self.clock is not None
        return self.clock.age

    @property
    def zone(self) -> str:
        return self.config.timezone or "UTC"

    def open_inbound(self) -> list[InboundRun]:
        """In no particular order."""
        return [run for runs in self.inbound.values() for run in runs]

    def open_outbound(self) -> list[OutboundRun]:
        return [run for runs in self.outbound.values() for run in runs]

    def open_through(self) -> list[ThroughRun]:
        return [run for runs in self.through.values() for run in runs if run.is_open]

    def open_runs(self) -> list[AnyRun]:
        return [*self.open_inbound(), *self.open_outbound(), *self.open_through()]

    def empty_stage(self, start: datetime) -> Stage:
        """The set-up as a stage with no trains, for asking its standards."""
        config = self.config
        return Stage(
            yard=self.yard,
            start=start,
            timezone=self.zone,
            standards=config.standards,
            blocks=config.blocks,
            breakup_engines=config.breakup_engines,
            makeup_engines=config.makeup_engines,
            tracks=config.tracks,
        )
