"""A stage as the events that put a live yard in the same position."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import datetime
from hashlib import blake2b
from typing import Any

from yardplan.live import events
from yardplan.live.events import Event
from yardplan.live.limits import MEMORY
from yardplan.live.revising.stage_trains import without_pin
from yardplan.live.state.lots import lot_of
from yardplan.planning.methods import plan_stage
from yardplan.yard.clock import in_zone, minute_down, minute_up
from yardplan.yard.copying import replace
from yardplan.yard.plan import Breakup, Stop, Unplanned
from yardplan.yard.stage import Stage
from yardplan.yard.track_problems import AnyTrain, use_of
from yardplan.yard.trains import Inbound, InboundEntry, Outbound, OutboundEntry, Run, Through, Visit
from yardplan.yard.wagons import Group


def stage_as_events(stage: Stage) -> list[Event]:
    """Trains that are due by the stage's start have arrived, as far as there are tracks for them.

    Ids come from the whole stage's content: sending it twice changes nothing, and an edited one is applied in full.
    """
    digest = blake2b(repr(stage).encode(errors="replace"), digest_size=6).hexdigest()
    numbered = enumerate(_events(_with_first_tracks(stage)), 1)
    return [replace(event, id=f"stage-{digest}-{number}") for number, event in numbered]


def _events(stage: Stage) -> Iterator[Event]:
    at_start: dict[str, Any] = {"id": "", "yard": stage.yard, "time": stage.start}
    yield events.YardConfigured(
        **at_start,
        standards=stage.standards,
        blocks=stage.blocks,
        breakup_engines=stage.breakup_engines,
        makeup_engines=stage.makeup_engines,
        horizon_min=min(max(1, minute_up(stage.until) - minute_down(stage.start)), events.LONGEST_HORIZON_MIN),
        timezone=stage.zone,
        margin_min=stage.margin_min,
        tracks=stage.tracks,
        bowl=stage.bowl,
        train_worth_min=stage.train_worth_min,
    )
    # The stock holds no wagon of a started make-up and none of a train still to roll, so the count lies between them.
    for outbound in stage.outbound:
        yield from _outbound(stage, outbound, at_start) if outbound.job else ()
    rolled = [train for train in stage.inbound if _is_done(stage, train)]
    stock = [lot_of(group, group.since or stage.start, stage.entered(group)) for group in stage.stock]
    stock += [lot_of(group, train.arrival, stage.start) for train in rolled for group in train.to_sort]
    yield events.InventoryCounted(**at_start, stock=tuple(stock))
    for inbound in stage.inbound:
        yield from _inbound(stage, inbound, at_start) if inbound not in rolled else ()
    for outbound in stage.outbound:
        yield from _outbound(stage, outbound, at_start) if not outbound.job else ()
    for through in stage.through:
        yield from _through(stage, through, at_start)
    yield from _pins(stage, "inbound", [train for train in stage.inbound if train not in rolled], at_start)
    yield from _pins(stage, "outbound", [train for train in stage.outbound if not _is_done(stage, train)], at_start)
    yield from _pins(stage, "through", stage.through, at_start)


def _is_done(stage: Stage, train: Inbound | Outbound) -> bool:
    return (span := stage.fixed_span(train)) is not None and span[1] <= stage.first_minute


def _entry(train: Visit, kind: type[Visit]) -> dict[str, Any]:
    """A pin is sent last, once the train that it may name is known."""
    return {field.name: getattr(train, field.name) for field in fields(kind) if field.name != "pin"}


def _is_in(stage: Stage, train: Inbound | Through) -> bool:
    return train.arrival <= stage.start and (stage.stands_already(train) or not stage.tracks_for(use_of(train)))


def _with_first_tracks(stage: Stage) -> Stage:
    """Puts the trains that are due by the start and name no track where `lnsa` has them, unless it holds them."""
    trains: list[Inbound | Through] = [*stage.inbound, *stage.through]
    if all(train.arrival > stage.start or _is_in(stage, train) for train in trains):
        return stage
    plan = plan_stage(stage, "lnsa")
    rows: list[Breakup | Stop | Unplanned] = [*plan.breakup, *plan.through, *plan.unplanned]
    tracks = {row.key: row.track for row in rows if row.track and not row.held_min}

    def placed(train: Any) -> Any:
        return replace(train, track=train.track or tracks.get(train.key)) if train.arrival <= stage.start else train

    return replace(stage, inbound=tuple(map(placed, stage.inbound)), through=tuple(map(placed, stage.through)))


def _through(stage: Stage, train: Through, at_start: dict[str, Any]) -> Iterator[Event]:
    arrival = max(train.arrival, _within_memory(stage, train.arrival))
    if arrival < train.departure:
        yield events.ThroughExpected(**at_start, **_entry(replace(train, arrival=arrival), Through))
        if _is_in(stage, train):
            yield events.TrainArrived(**_report(stage, train, arrival), track=train.track)


def _pins(
    stage: Stage, direction: events.Side, trains: Sequence[AnyTrain], at_start: dict[str, Any]
) -> Iterator[Event]:
    numbers = {train.train for train in trains}
    for train in trains:
        if pin := train.pin:
            pin = pin if pin.after in numbers else replace(pin, after=None)  # That train's job is done.
            due = train.departure if isinstance(train, OutboundEntry) else train.arrival
            run_date = train.run_date or in_zone(due, stage.zone).date()
            yield events.TrainPinned(**at_start, train=train.train, run_date=run_date, direction=direction, pin=pin)


def _inbound(stage: Stage, train: Inbound, at_start: dict[str, Any]) -> Iterator[Event]:
    entry = _entry(train, InboundEntry)
    entry["consist"] = train.to_sort  # The rest is sent with its make-ups.
    entry["arrival"] = max(train.arrival, _within_memory(stage, train.arrival))
    if span := stage.fixed_span(train):
        entry["breakup_min"] = span[1] - span[0]
    yield events.InboundExpected(**at_start, **entry)
    if _is_in(stage, train):
        yield events.TrainArrived(**_report(stage, train, train.arrival), consist=train.to_sort, track=train.track)
    if train.job:
        yield events.BreakupStarted(**_report(stage, train, train.job.start), engine=train.job.engine)


def _outbound(stage: Stage, train: Outbound, at_start: dict[str, Any]) -> Iterator[Event]:
    entry = _entry(without_pin(train) if _is_done(stage, train) else train, OutboundEntry)
    if span := stage.fixed_span(train):
        entry["makeup_min"] = max(1, span[1] - span[0])
    yield events.OutboundScheduled(**at_start, **entry)
    if job := train.job:
        consist = tuple(
            Group(**{field.name: getattr(part, field.name) for field in fields(Group)}) for part in job.consist
        )
        yield events.MakeupStarted(
            **_report(stage, train, job.start), engine=job.engine, consist=consist, track=train.track
        )


def _report(stage: Stage, train: Run, time: datetime) -> dict[str, Any]:
    return {
        "id": "",
        "yard": stage.yard,
        "time": _within_memory(stage, time),
        "train": train.train,
        "run_date": train.run_date,
    }


def _within_memory(stage: Stage, time: datetime) -> datetime:
    return min(max(time, stage.start - MEMORY), stage.start)
