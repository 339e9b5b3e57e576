"""The further rows of a yard with tracks, a bowl, late departures or pins, in which neither side can be timed alone.

Outbound, inbound and through trains are numbered in that order, and a train's rows in each table have its number.
"""

from collections.abc import MutableSequence
from dataclasses import dataclass
from typing import NamedTuple

from yardplan.planning.evaluator.rows import ANY, NEVER, Closure, JobTerms, Resource, Turn

OUTBOUND, INBOUND, THROUGH = 0, 1, 2
NOBODY = -1

# The keys of a pin, as bits.
ENGINE, TRACK, NOT_BEFORE, AFTER, NOT_AFTER, RUN = 1, 2, 4, 8, 16, 32


@dataclass(slots=True)
class VisitTerms:
    """What a train needs of the yard, apart from an engine."""

    side: int
    due: int  # its arrival, or an outbound train's departure
    check: int  # its inspection, or a through train's whole stay
    wagons: int = 0  # what comes in; for an outbound train, the most that it could take
    metres: int = 0
    first_track: int = 0  # into `suitable`
    last_track: int = 0
    needs_track: int = 0
    stands_on: int = ANY  # a fact
    started: int = 0  # its turn is a fact
    first_share: int = 0
    last_share: int = 0
    first_drop: int = 0
    last_drop: int = 0
    couple: int = 0
    pullout: int = 0
    worth: int = 0  # in minutes of delay
    enough_wagons: int = 0
    enough_tonnes: int = 0
    enough_metres: int = 0
    most_wagons: int = 0
    most_tonnes: int = 0
    most_metres: int = 0


@dataclass(slots=True)
class PinTerms:
    """A pin, or a frozen break-up, as a window, allowed resources and a precedence. `keys` says which of them bind."""

    keys: int = 0
    weight: int = 0
    engine: int = ANY
    track: int = ANY
    not_before: int = 0
    not_after: int = 0
    after: int = NOBODY


@dataclass(slots=True)
class TrackTerms:
    most_wagons: int
    most_metres: int
    versatility: int  # of tracks that are equally free, the least versatile is taken


@dataclass(slots=True)
class Choice:
    """What is decided for a train, besides its place in the order."""

    runs: int = 1
    engine: int = ANY
    track: int = ANY  # kept unless it causes delay, and then replaced
    insists: int = 0  # on that track, whatever the delay
    wagons: int = 0  # it takes no more than these, unless it needs them to run
    stays_put: int = 0  # an inbound train that cannot be broken up at its turn is left standing, not overtaken


@dataclass(slots=True)
class StayRow:
    """What comes of it: where the train stands and when, which keys of its pin are unmet, and its load's fault."""

    track: int = ANY
    since: int = NEVER
    until: int = NEVER
    unmet: int = 0
    fault: int = 0


@dataclass(slots=True)
class Share:
    """A kind of wagon that an inbound train brings, or that an outbound train may take."""

    kind: int
    block: int
    tonnes: int
    metres: int


@dataclass(slots=True)
class Drop:
    """The wagons of one block in an inbound train."""

    block: int
    wagons: int


@dataclass(slots=True)
class Supply:
    """The wagons of one kind that the turns so far have left, and when the last of them are in the bowl."""

    wagons: int = 0
    since: int = -NEVER
    newest: int = NOBODY  # the share that brought the last of them


@dataclass(slots=True)
class Heap:
    """A block's wagons in the bowl."""

    wagons: int = 0
    staying: int = 0  # once every train that is made up has left


@dataclass(slots=True)
class Progress:
    """The bowl and the hump after the turns so far."""

    tracks: int = 0
    tracks_staying: int = 0
    room_from: int = 0  # no further train rolls sooner
    out_from: int = 0  # and none leaves the bowl sooner
    first_leaving: int = 0
    last_leaving: int = 0
    broken_up: int = 0  # the latest end of a break-up


@dataclass(slots=True)
class Losses:
    """How far the turns fall short of a yard in which every train runs full and on time. A plan has no `fault`."""

    fault: int = 0
    pins: int = 0
    worth: int = 0
    wagons: int = 0
    saved: int = 0
    wait: int = 0


@dataclass(slots=True)
class YardTerms:
    end: int
    gap: int
    bowl_tracks: int  # 0 if the bowl has no limit
    track_wagons: int
    tonnes_unit: int
    metres_unit: int
    strict: int  # a train that is short or too late is withdrawn there and then, and is no fault
    overfill_fault: int = 0  # if set, a break-up with no room rolls all the same, at this fault for each track over


class YardTables(NamedTuple):
    """Lists in plain Python, and arrays in the compiled search."""

    yard: MutableSequence[YardTerms]
    jobs: MutableSequence[JobTerms]
    visits: MutableSequence[VisitTerms]
    pins: MutableSequence[PinTerms]
    tracks: MutableSequence[TrackTerms]  # by resource
    suitable: MutableSequence[int]  # tracks, by train
    shares: MutableSequence[Share]
    drops: MutableSequence[Drop]
    closures: MutableSequence[Closure]
    trial: MutableSequence[JobTerms]  # scratch: the job in hand, narrowed by its pin
    supplied: MutableSequence[Supply]  # scratch, by an inbound train's share: the supply of that kind before it came

    # Decisions, and what came of them.
    order: MutableSequence[int]
    choices: MutableSequence[Choice]
    counts: MutableSequence[int]  # wagons, by share; an outbound train first asks for those that it had
    turns: MutableSequence[Turn]
    stays: MutableSequence[StayRow]

    # The yard after the turns so far.
    resources: MutableSequence[Resource]
    standing: MutableSequence[int]  # by resource: trains that stood there at the start and have yet to have their turn
    supplies: MutableSequence[Supply]
    heaps: MutableSequence[Heap]
    leaving: MutableSequence[int]  # made-up trains, by when they are out of the bowl
    progress: MutableSequence[Progress]
    losses: MutableSequence[Losses]


DECISIONS = ("order", "choices", "counts", "turns", "stays")
WORKING = ("resources", "standing", "supplies", "heaps", "leaving", "progress", "losses")
