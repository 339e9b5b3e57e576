"""Inbound and outbound trains."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from yardplan.yard.pins import Pin
from yardplan.yard.units import (
    JobMinutes,
    Measure,
    Minutes,
    Name,
    Priority,
    Status,
    TrainFigure,
    TrainWagons,
    Wagons,
    millionths,
)
from yardplan.yard.wagons import Group, Part, left_over

RunKey = tuple[str, date | None]

# A train counts as full when one more wagon would hardly fit.
FULL_WITHIN_TONNES = 80
FULL_WITHIN_METRES = 14


@dataclass(frozen=True, kw_only=True)
class Run:
    """One day's run of a train number."""

    train: Name
    """The train's number."""
    run_date: date | None = None
    """The day of this run, since numbers come round daily."""

    if TYPE_CHECKING:

        @property
        def key(self) -> RunKey: ...

    else:
        key = property(attrgetter("train", "run_date"))  # It is asked for very often, and this runs in C.


@dataclass(frozen=True, kw_only=True)
class Visit(Run):
    """A run that stands on one of the yard's tracks."""

    line: Name | None = None
    """The line that it comes from or leaves by. Its track must join that line."""
    track: Name | None = None
    """Where it already stands, which is a fact. For a train that is not there yet, the only track that it may have."""
    pin: Pin | None = None
    """What the dispatcher has laid down for it."""


@dataclass(frozen=True, kw_only=True)
class Through(Visit):
    """A train that stops, and goes on unsorted."""

    arrival: datetime
    """When it arrives."""
    departure: datetime
    """When it leaves, unless it is held outside first."""
    wagons: Wagons | None = None
    """How many wagons it has."""
    metres: TrainFigure | None = None
    """How long it is."""


@dataclass(frozen=True, kw_only=True)
class Train(Visit):
    """A run that is broken up or made up, with any time standards of its own."""

    arrival_check_min: Minutes | None = None
    """Its own minutes of inspection on arrival."""
    breakup_min: JobMinutes | None = None
    """Its own minutes of break-up."""
    roll_min: JobMinutes | None = None
    """Its own minutes on the hump."""
    makeup_min: JobMinutes | None = None
    """Its own minutes of make-up."""
    departure_check_min: Minutes | None = None
    """Its own minutes of inspection before departure."""


@dataclass(frozen=True, kw_only=True)
class InboundEntry(Train):
    """An inbound train, as the timetable or a forecast gives it."""

    arrival: datetime
    """When it arrives."""
    consist: tuple[Group, ...]
    """Its wagons, in the order in which they roll."""


class Limit(NamedTuple):
    """A train's bounds in one measure, in millionths."""

    full: int
    most: int


@dataclass(frozen=True, kw_only=True)
class OutboundEntry(Train):
    """An outbound train, as the timetable gives it. It needs at least one maximum."""

    departure: datetime
    """When it leaves."""
    blocks: tuple[Name, ...]
    """The blocks that it may carry."""
    max_wagons: TrainWagons | None = None
    """The most wagons that it may take."""
    max_tonnes: TrainFigure | None = None
    """The most that its wagons may weigh."""
    max_metres: TrainFigure | None = None
    """The longest that its wagons may be."""
    full_wagons: TrainWagons | None = None
    """Wagons at which it is full. Default: the maximum."""
    full_tonnes: TrainFigure | None = None
    """Tonnes at which it is full. Default: 80 below the maximum."""
    full_metres: TrainFigure | None = None
    """Metres at which it is full. Default: 14 below the maximum."""
    may_run_short: bool = False
    """Whether it is a pick-up train, which needs only min_wagons."""
    min_wagons: TrainWagons = 1
    """The fewest wagons with which a pick-up train runs."""
    priority: Priority = 1
    """How many trains it counts as."""
    couple_min: Minutes | None = None
    """Its own minutes in the bowl after its make-up."""
    pullout_min: Minutes | None = None
    """Its own minutes on its departure track before it is out of the bowl."""
    max_delay_min: Minutes | None = None
    """Its own limit on leaving late."""

    @cached_property
    def limits(self) -> dict[Measure, Limit]:
        """Each measure that has a maximum. Being full always takes at least one wagon."""
        stated: tuple[tuple[Measure, float | None, float | None, int], ...] = (
            ("wagons", self.full_wagons, self.max_wagons, 0),
            ("tonnes", self.full_tonnes, self.max_tonnes, FULL_WITHIN_TONNES),
            ("metres", self.full_metres, self.max_metres, FULL_WITHIN_METRES),
        )
        return {
            measure: Limit(max(1, millionths(most - within if full is None else full)), millionths(most))
            for measure, full, most, within in stated
            if most is not None
        }


@dataclass(frozen=True, kw_only=True)
class FixedJob:
    """A job whose engine and times no planner may change.

    Started or finished, it is a fact: it may lie before the stage, and a rule that it breaks is only a warning. Such
    a make-up always runs, and its wagons are in `consist`. They are no longer in the stage's stock, and an inbound
    train lists them only if it has them in `already_taken` too.

    Planned, it is frozen because crews are about to act on it. Every rule but the seventh binds it. The planner still
    picks a frozen make-up's wagons, and may withdraw the train.
    """

    engine: Name
    """The engine that does it."""
    start: datetime
    """When it starts, or started."""
    end: datetime | None = None
    """When it ends, or ended. Default: after the train's standard time."""
    status: Status = "started"
    """How far it has got."""
    consist: tuple[Part, ...] = ()
    """The wagons that a started make-up has taken out of the bowl."""


@dataclass(frozen=True, kw_only=True)
class Inbound(InboundEntry):
    """An inbound train of a stage."""

    job: FixedJob | None = None
    """Its break-up, if that may no longer move."""
    already_taken: tuple[Group, ...] = ()
    """Wagons of its consist that started make-ups have, and that no other train may be given."""

    @property
    def to_sort(self) -> tuple[Group, ...]:
        return left_over(self.consist, self.already_taken)


@dataclass(frozen=True, kw_only=True)
class Outbound(OutboundEntry):
    """An outbound train of a stage."""

    job: FixedJob | None = None
    """Its make-up, if that may no longer move."""

    @property
    def started_job(self) -> FixedJob | None:
        return self.job if has_started(self) else None


def has_started(train: Inbound | Outbound) -> bool:
    """Whether its job is a fact, and not merely frozen."""
    return train.job is not None and train.job.status != "planned"
