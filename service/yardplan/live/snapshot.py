"""A yard's state as named pieces, so that an event rewrites little of it and no piece outgrows a record."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar, cast
from zlib import crc32

from yardplan.live.events import YardConfigured
from yardplan.live.settings import Settings
from yardplan.live.state.bowl import Bowl
from yardplan.live.state.issued_plan import Issuable, IssuedPlan
from yardplan.live.state.ledger import Ledger, Page
from yardplan.live.state.outages import Outages
from yardplan.live.state.past_runs import Past, Shelf
from yardplan.live.state.runs import InboundRun, OutboundRun, SomeRun, ThroughRun, number_of
from yardplan.live.state.seen_ids import IdBatch, SeenIds
from yardplan.live.state.unopened import unopened
from yardplan.live.state.yard_state import Clock, Note, Review, Tally, WaitingEvent, YardState
from yardplan.planning.outlook import Outlook
from yardplan.yard.errors import InputError
from yardplan.yard.notices import EventSummary
from yardplan.yard.plan import LivePlan
from yardplan.yard.shift_record import Decision, FinishedJob

STATE_VERSION = 1
SETUP_PIECE, PLAN_PIECE = "setup", "plan"
_SHARDS = 8

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Head:
    """The part of a yard's state that nearly every event changes."""

    yard: str
    """The yard's name."""
    clock: Clock | None
    """Null until the yard is configured."""
    notes: tuple[Note, ...]
    """Warnings that are shown for a while."""
    cause: tuple[str, ...]
    """Ids of the events since the last revision."""
    cause_omitted: int
    """How many earlier ones were left out."""
    summaries: tuple[EventSummary, ...]
    """What the last of those events said."""
    pages: tuple[int, ...]
    """The numbers of the ledger's pages, in order."""
    settings: Settings | None = None
    """What the yard was last planned with."""


@dataclass(frozen=True, kw_only=True)
class Trains:
    """Some of a yard's open runs."""

    runs: tuple[InboundRun | OutboundRun, ...]
    """By number and run date."""


@dataclass(frozen=True, kw_only=True)
class Tallies:
    """The wagons that have come and gone."""

    blocks: dict[str, Tally]
    """By block."""


@dataclass(frozen=True, kw_only=True)
class ThroughTrains:
    """A yard's through trains."""

    runs: tuple[ThroughRun, ...]
    """By number and run date."""


@dataclass(frozen=True, kw_only=True)
class Closures:
    """When tracks are closed."""

    tracks: Outages
    """The reports on them."""


@dataclass(frozen=True, kw_only=True)
class Decisions:
    """The shift's pins and issues."""

    decisions: tuple[Decision, ...]
    """Oldest first."""


@dataclass(frozen=True, kw_only=True)
class FinishedJobs:
    """Jobs that finished lately."""

    jobs: tuple[FinishedJob, ...]
    """By start."""


# Avro's union has this order, so new kinds go at the end.
Body = (
    Head
    | YardConfigured
    | Trains
    | Bowl
    | Tallies
    | Outages
    | Page
    | Shelf
    | IdBatch
    | WaitingEvent
    | LivePlan
    | Review
    | ThroughTrains
    | Closures
    | IssuedPlan
    | Issuable
    | Decisions
    | FinishedJobs
    | Outlook
)


@dataclass(frozen=True, kw_only=True)
class Piece:
    """One piece of a yard's state."""

    version: int = STATE_VERSION
    """The version of the state's format."""
    body: Body
    """What it holds."""


@dataclass(frozen=True, kw_only=True)
class Outline:
    """As much of a page or a shelf as says whether an event needs the rest."""

    number: int
    """Its number."""
    age: int
    """Its age."""
    time: datetime
    """When a page begins, or a shelf's latest time."""
    trains: tuple[str, ...] | None = None
    """The train numbers on a shelf; null for a page."""


def outline_of(piece: Piece) -> Outline | None:
    """None for a piece that every event needs."""
    body = piece.body
    if isinstance(body, Page):
        return Outline(number=body.number, age=body.age, time=body.begins)
    if isinstance(body, Shelf):
        return Outline(number=body.number, age=body.age, time=body.latest, trains=tuple(sorted(body.numbers)))
    return None


def outlined(outline: Outline, read: Callable[[], Piece]) -> Piece:
    """A piece that is read only if more than its outline is needed."""
    known: dict[str, object] = {"number": outline.number, "age": outline.age}
    if outline.trains is None:
        known |= {"begins": outline.time}
    else:
        known |= {"latest": outline.time, "numbers": frozenset(outline.trains)}
    kind: type[Any] = Page if outline.trains is None else Shelf
    return Piece(body=unopened(kind, known, lambda: read().body))


def pieces(state: YardState) -> dict[str, Piece]:
    return {name: piece for name, piece in changed_pieces(None, state).items() if piece}


def changed_pieces(old: YardState | None, new: YardState | None) -> dict[str, Piece | None]:
    """What to write, so that the pieces of `old` become those of `new`. None removes a piece."""
    changed: dict[str, Piece | None] = {}
    for source, bodies_of in _SECTIONS:
        if old is new or (old and new and source and getattr(old, source) is getattr(new, source)):
            continue
        had, has = bodies_of(old) if old else {}, bodies_of(new) if new else {}
        changed |= {name: None for name, body in had.items() if body is not None and has.get(name) is None}
        for name, body in has.items():
            if body is not None and body is not (was := had.get(name)) and body != was:
                changed[name] = Piece(body=body)
    return changed


def restore(stored: Mapping[str, Piece]) -> YardState:
    if newer := [piece.version for piece in stored.values() if piece.version > STATE_VERSION]:
        raise InputError(f"the state is of version {max(newer)}, and this yardplan reads {STATE_VERSION}; upgrade it")
    bodies = {name: piece.body for name, piece in stored.items()}
    head = _needed(bodies, "head", Head)
    runs = [run for trains in _all(bodies, Trains) for run in trains.runs]
    state = YardState(
        yard=head.yard,
        clock=head.clock,
        setup=_needed(bodies, SETUP_PIECE, YardConfigured) if head.clock else None,
        inbound=_by_number(run for run in runs if isinstance(run, InboundRun)),
        outbound=_by_number(run for run in runs if isinstance(run, OutboundRun)),
        past=Past(tuple(sorted(_all(bodies, Shelf), key=lambda shelf: shelf.number))),
        ledger=Ledger(
            pages=tuple(_needed(bodies, f"page.{number}", Page) for number in head.pages),
            bowl=_needed(bodies, "bowl", Bowl),
        ),
        outages=_needed(bodies, "outages", Outages),
        tallies=_needed(bodies, "tallies", Tallies).blocks,
        seen=SeenIds.of(sorted(_all(bodies, IdBatch), key=lambda batch: batch.number)),
        waiting=tuple(sorted(_all(bodies, WaitingEvent), key=lambda early: early.number)),
        notes=head.notes,
        cause=head.cause,
        cause_omitted=head.cause_omitted,
        summaries=head.summaries,
        settings=head.settings,
        through=_by_number(run for trains in _all(bodies, ThroughTrains) for run in trains.runs),
        closures=next((closures.tracks for closures in _all(bodies, Closures)), Outages()),
        issued=next(iter(_all(bodies, IssuedPlan)), None),
        issuable=next(iter(_all(bodies, Issuable)), None),
        decisions=tuple(decision for shift in _all(bodies, Decisions) for decision in shift.decisions),
        finished=tuple(job for done in _all(bodies, FinishedJobs) for job in done.jobs),
        outlook=next(iter(_all(bodies, Outlook)), None),
    )
    if PLAN_PIECE in bodies or "planned_from" in bodies:
        state.plan = _needed(bodies, PLAN_PIECE, LivePlan)
        state.planned_from = _needed(bodies, "planned_from", Review)
    if "checked" in bodies:
        state.checked = _needed(bodies, "checked", Review)
    return state


def _needed(bodies: Mapping[str, Body], name: str, kind: type[T]) -> T:
    body = bodies.get(name)
    if not isinstance(body, kind):
        raise InputError(f'the state\'s piece "{name}" is {"not what it should be" if body else "missing"}')
    return body


def _all(bodies: Mapping[str, Body], kind: type[T]) -> list[T]:
    # isinstance would ask an outlined piece for its class, and so open it.
    return [cast(T, body) for body in bodies.values() if issubclass(type(body), kind)]


def _by_number(runs: Iterable[SomeRun]) -> dict[str, tuple[SomeRun, ...]]:
    filed: dict[str, tuple[SomeRun, ...]] = {}
    for run in runs:
        number = number_of(run.entry.train)
        filed[number] = (*filed.get(number, ()), run)
    return filed


def _head(state: YardState) -> Head:
    return Head(
        yard=state.yard,
        clock=state.clock,
        notes=state.notes,
        cause=state.cause,
        cause_omitted=state.cause_omitted,
        summaries=state.summaries,
        pages=tuple(page.number for page in state.ledger.pages),
        settings=state.settings,
    )


def _trains(
    side: str, filed: Mapping[str, tuple[Any, ...]], kind: Callable[..., Body] = Trains
) -> dict[str, Body | None]:
    shards: dict[int, list[Any]] = {}
    for number in sorted(filed):
        shards.setdefault(crc32(number.encode(errors="replace")) % _SHARDS, []).extend(filed[number])
    return {f"{side}.{shard}": kind(runs=tuple(runs)) for shard, runs in shards.items()}


def _numbered(name: str, bodies: Iterable[Page | Shelf | IdBatch | WaitingEvent]) -> dict[str, Body | None]:
    return {f"{name}.{body.number}": body for body in bodies}


# Each group of pieces, after the field that it is made from. A field that is the same object has not changed.
_SECTIONS: tuple[tuple[str | None, Callable[[YardState], dict[str, Body | None]]], ...] = (
    (None, lambda state: {"head": _head(state)}),
    ("setup", lambda state: {SETUP_PIECE: state.setup}),
    ("inbound", lambda state: _trains("inbound", state.inbound)),
    ("outbound", lambda state: _trains("outbound", state.outbound)),
    ("past", lambda state: _numbered("past", state.past.shelves)),
    ("ledger", lambda state: {"bowl": state.ledger.bowl} | _numbered("page", state.ledger.pages)),
    ("outages", lambda state: {"outages": state.outages}),
    ("tallies", lambda state: {"tallies": Tallies(blocks=state.tallies)}),
    ("seen", lambda state: _numbered("ids", state.seen.batches)),
    ("waiting", lambda state: _numbered("held", state.waiting)),
    ("plan", lambda state: {PLAN_PIECE: state.plan}),
    ("planned_from", lambda state: {"planned_from": state.planned_from}),
    ("checked", lambda state: {"checked": state.checked}),
    ("through", lambda state: _trains("through", state.through, ThroughTrains)),
    ("closures", lambda state: {"closures": Closures(tracks=state.closures) if state.closures.reports else None}),
    ("issued", lambda state: {"issued": state.issued}),
    ("issuable", lambda state: {"issuable": state.issuable}),
    ("decisions", lambda state: {"decisions": Decisions(decisions=state.decisions) if state.decisions else None}),
    ("finished", lambda state: {"finished": FinishedJobs(jobs=state.finished) if state.finished else None}),
    ("outlook", lambda state: {"outlook": state.outlook}),
)
