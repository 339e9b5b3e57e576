"""A plan: the jobs of a stage, and enough of the stage to draw them."""

from dataclasses import dataclass
from datetime import datetime

from yardplan.yard.notices import Change, EventSummary, Notice
from yardplan.yard.pins import Pin
from yardplan.yard.setup import BreakupEngine, MakeupEngine
from yardplan.yard.shift_record import Decision, FinishedJob, Issue
from yardplan.yard.tracks import BowlSize, Track
from yardplan.yard.trains import Run
from yardplan.yard.units import Direction, Status
from yardplan.yard.wagons import Block, Group, Part, StockGroup, left_over
from yardplan.yard.withdrawal import Withdrawal

PLAN_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Job(Run):
    """An engine's work on one train."""

    engine: str
    """The engine that does it."""
    start: datetime
    """When it starts."""
    end: datetime
    """When it ends."""
    wait_min: int
    """Minutes that the train waits: from ready to its break-up, or from leaving the bowl to its departure check."""
    status: Status = "planned"
    """How far it has got."""
    track: str | None = None
    """The train's receiving or departure track, where those are planned."""


@dataclass(frozen=True, kw_only=True)
class Breakup(Job):
    """Pushing an inbound train over the hump."""

    arrival: datetime | None = None
    """When the train arrives, or arrived."""
    arrived: bool | None = None
    """In a live plan, whether it had arrived when this revision was made."""
    ready: datetime | None = None
    """When its arrival check is over, which runs from when it is let in."""
    roll_start: datetime | None = None
    """From when it holds the hump."""
    consist: tuple[Group, ...] = ()
    """The wagons that it brings."""
    held_min: int = 0
    """Minutes from its arrival for which it is held outside."""
    already_taken: tuple[Group, ...] = ()
    """Wagons of its consist that started make-ups have, and list too. Count them once."""

    @property
    def to_sort(self) -> tuple[Group, ...]:
        return left_over(self.consist, self.already_taken)


@dataclass(frozen=True, kw_only=True)
class Makeup(Job):
    """Pulling wagons out of the bowl to form an outbound train."""

    departure: datetime | None = None
    """When the timetable has the train leave."""
    deadline: datetime | None = None
    """When its departure check must begin, for it to leave late_min after that."""
    wagons: int
    """How many wagons it takes."""
    tonnes: float | None = None
    """What they weigh, if that is known for all of them."""
    metres: float | None = None
    """How long they are, if that is known for all of them."""
    runs_short: bool = False
    """Whether it leaves without being full, as a pick-up train may."""
    consist: tuple[Part, ...]
    """Its wagons, in the reverse of the order in which they are picked."""
    late_min: int = 0
    """Minutes after its departure at which it leaves."""
    pullout_start: datetime | None = None
    """From when it holds its departure track, if it has one."""
    out_of_bowl: datetime | None = None
    """When its wagons are out of the bowl, if the stage has a bowl or the train is coupled there."""
    kept_back: int = 0
    """In a live plan, further wagons that it could take, and leaves in the bowl for later trains."""


@dataclass(frozen=True, kw_only=True)
class Stop(Run):
    """A through train's stay on its track."""

    track: str | None = None
    """Its track, where those are planned."""
    held_min: int = 0
    """Minutes from its arrival for which it is held outside. It leaves that much later."""
    arrival: datetime | None = None
    """When it arrives."""
    departure: datetime | None = None
    """When the timetable has it leave."""
    wagons: int | None = None
    """How many wagons it has, if that is known."""


@dataclass(frozen=True, kw_only=True)
class PinnedTrain(Run):
    """A pin, and whether the plan meets it."""

    direction: str
    """inbound, outbound or through."""
    pin: Pin
    """What the dispatcher has laid down."""
    met: bool
    """Whether the plan does all that it says. If not, a warning gives the cause."""


@dataclass(frozen=True, kw_only=True)
class Unplanned(Run):
    """A train that the plan leaves for later."""

    direction: Direction | None = None
    """Whether it comes in or goes out. Absent for a through train."""
    code: str = ""
    """after_end, no_engine, bowl_full, or no_track if it is never let in. New codes may appear."""
    reason: str = ""
    """Why, in English."""
    time: datetime | None = None
    """Its arrival or departure."""
    track: str | None = None
    """The track that it keeps, if it is let in."""
    held_min: int = 0
    """Minutes from its arrival for which it is held outside before that."""


@dataclass(frozen=True, kw_only=True)
class Kpis:
    """A plan in a few figures."""

    trains: int
    """Outbound trains that run."""
    wagons: int
    """Wagons that they take."""
    mean_dwell_h: float
    """Mean hours that a wagon stays, until it leaves or the stage ends."""
    delay_min: int = 0
    """Minutes that departures are late, and that trains are held outside up to the stage's end."""
    bowl_tracks: int | None = None
    """The most bowl tracks in use at one time, if the stage has a bowl."""


@dataclass(frozen=True, kw_only=True)
class Proof:
    """What the exact method knows of the optimum."""

    levels: int
    """How many of trains, wagons and dwell, in that order, are proved optimal. 3 is a full proof."""
    bound: int | None = None
    """No plan does better than this at the first unproved level: trains by priority, wagons, or wagon-minutes saved."""
    most_worth_min: int | None = None
    """With tracks, a bowl, lateness or pins, worth is the first level. No plan that meets the pins as well has more."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What to break up and make up in a stage."""

    version: int = PLAN_VERSION
    """The version of the plan's format."""
    yard: str
    """The yard's name."""
    start: datetime
    """The stage's start; in a live yard, the yard's clock."""
    end: datetime
    """The stage's end."""
    timezone: str = "UTC"
    """The yard's zone: an IANA name, or an offset such as +08:00."""
    method: str = ""
    """The method that made the plan."""
    breakup: tuple[Breakup, ...]
    """Break-ups, by start."""
    makeup: tuple[Makeup, ...]
    """Make-ups, by start."""
    withdrawn: tuple[Withdrawal, ...] = ()
    """Outbound trains that do not run."""
    unplanned: tuple[Unplanned, ...] = ()
    """Trains after the stage's end, and trains that cannot be let in or broken up."""
    kpis: Kpis
    """The plan in a few figures."""
    proof: Proof | None = None
    """From the exact method only."""
    warnings: tuple[Notice, ...] = ()
    """What a dispatcher should look into."""
    stock: tuple[StockGroup, ...] = ()
    """The bowl at the start."""
    blocks: tuple[Block, ...] = ()
    """The blocks that the yard sorts."""
    breakup_engines: tuple[BreakupEngine, ...] = ()
    """The engines at the hump, with their breaks."""
    makeup_engines: tuple[MakeupEngine, ...] = ()
    """The make-up engines, with their breaks."""
    through: tuple[Stop, ...] = ()
    """Through trains, by when they are let in."""
    tracks: tuple[Track, ...] = ()
    """Receiving, departure and through tracks, with their closures."""
    bowl: BowlSize | None = None
    """How much the bowl holds."""
    pins: tuple[PinnedTrain, ...] = ()
    """Each pin on a train of this stage."""


@dataclass(frozen=True, kw_only=True)
class LivePlan(Plan):
    """One revision of a live yard's plan."""

    revision: int
    """1, 2, 3... for each yard."""
    cause: tuple[str, ...] = ()
    """Ids of the events applied since the last revision, in that order: the last 1,000, if there were more."""
    cause_omitted: int = 0
    """How many earlier ids were left out of cause."""
    events: tuple[EventSummary, ...] = ()
    """What the last 20 of those events said, ticks aside."""
    changes: tuple[Change, ...] = ()
    """How it differs from the last revision."""
    issued: Issue | None = None
    """The last revision that was handed to the crews."""
    changes_since_issued: tuple[Change, ...] = ()
    """How it differs from that revision."""
    decisions: tuple[Decision, ...] = ()
    """The pins and issues of the last 12 hours, oldest first: the last 200, if there were more."""
    finished: tuple[FinishedJob, ...] = ()
    """Jobs that finished in the last 2 hours, by start."""
