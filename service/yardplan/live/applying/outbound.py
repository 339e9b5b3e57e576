"""Events about an outbound train."""

from dataclasses import fields
from datetime import datetime
from functools import partial

from yardplan.live.applying.assumed_work import finished_if_due
from yardplan.live.applying.consists import parts_at_hand, planned_parts, reported_parts, source_of
from yardplan.live.applying.event_checks import refuse_any
from yardplan.live.applying.inferred_work import explain_shortfall, free_engine, last_to_join, soonest_finish
from yardplan.live.applying.job_reports import (
    MINUTE,
    after_finish,
    after_start,
    check_time,
    job_minutes,
    note_if_reported_before,
)
from yardplan.live.applying.repeated_numbers import left_long_before, note_far_move, note_new_run
from yardplan.live.applying.track_places import on_reported_track
from yardplan.live.applying.wrong_assumptions import undo_for_time
from yardplan.live.events import MakeupFinished, MakeupStarted, OutboundScheduled, TrainCancelled, TrainDeparted
from yardplan.live.notes import drop_notes, note, note_ignored, warning
from yardplan.live.rejection import Rejection
from yardplan.live.state.bowl import Bowl
from yardplan.live.state.lots import wagons_in
from yardplan.live.state.run_register import file, new_key, no_such_run, run_meant
from yardplan.live.state.runs import OutboundRun, Pull
from yardplan.live.state.yard_state import YardState
from yardplan.yard.consistency import unknown_block
from yardplan.yard.copying import replace
from yardplan.yard.trains import Outbound, OutboundEntry
from yardplan.yard.wagons import Part

Report = MakeupStarted | MakeupFinished | TrainDeparted
_ENTRY = [field.name for field in fields(OutboundEntry) if field.name not in ("train", "run_date", "pin")]


def scheduled(state: YardState, event: OutboundScheduled) -> OutboundRun:
    def is_another(run: OutboundRun) -> bool:
        return event.time >= run.due and left_long_before(run, event.departure)

    run = run_meant(state, OutboundRun, event, event.departure, unless=is_another)
    if run and (run.departed or (run.told and event.time < run.told)):
        if any(getattr(event, name) != getattr(run.entry, name) for name in _ENTRY):
            note_ignored(state, event, run)
        return run
    blocks = {block.id: None for block in state.config.blocks}
    refuse_any(
        (f"blocks: {unknown_block(name, blocks)}" for name in event.blocks if name not in blocks), "unknown_block"
    )
    key = run.key if run else new_key(state, OutboundRun, event, event.departure)
    given = {name: getattr(event, name) for name in _ENTRY}
    entry = Outbound(train=key[0], run_date=key[1], pin=run.entry.pin if run else None, **given)
    drop_notes(state, "departure_expired", run=key)
    if run is None or run.cancelled:
        return file(
            state, OutboundRun(entry=entry, told=event.time, pin_told=run.pin_told if run else None), afresh=True
        )
    overdue_since = run.overdue_since if entry.departure <= run.entry.departure else None
    new = replace(run, entry=entry, told=event.time, overdue_since=overdue_since, expired=False)
    note_far_move(state, run, new, event)
    return file(state, new)


def reported_on(state: YardState, event: Report) -> OutboundRun | None:
    """The run that a report means. A make-up that follows a departure is the next run's, if one is known."""
    runs = partial(run_meant, state, OutboundRun, event, event.time, True)
    still_here = (
        None if isinstance(event, TrainDeparted) else runs(lambda run: bool(run.departed and run.due < event.time))
    )
    return still_here or runs(lambda run: left_long_before(run, event.time))


def makeup_reported(state: YardState, event: MakeupStarted | MakeupFinished) -> OutboundRun:
    run = on_reported_track(_revived(state, reported_on(state, event), event), event.track, event.time)
    note_if_reported_before(state, run, event)
    if run.departed and event.time > run.departed:
        raise Rejection(
            "contradiction",
            f'train: "{run.entry.train}" departed at {run.departed.isoformat()}, before this make-up; check the time, '
            "or give the run_date if another run is meant",
        )
    if isinstance(event, MakeupStarted):
        work = finished_if_due(state, after_start(state, run, event.time, event.engine))
    else:
        work = after_finish(state, run, event.time, event.engine)
    if run.departed and work.end is None:
        work = replace(work, end=min(run.departed, work.start + work.minutes * MINUTE), end_basis="inferred")
    run = _file_with_wagons(state, replace(run, work=work), event)
    free_engine(state, run, event.engine)
    undo_for_time(state, work.start)
    return run


def departed(state: YardState, meant: OutboundRun | None, event: TrainDeparted) -> OutboundRun:
    run = _revived(state, meant, event)
    time, work = min(run.departed or event.time, event.time), run.work
    if work and work.is_assumed and work.start > time:
        work = None
    elif work and work.end_basis != "reported":
        end = min(time, work.end or work.start + work.minutes * MINUTE)
        work = replace(work, end=max(end, work.start), end_basis="inferred")
    return _file_with_wagons(state, replace(run, work=work, departed=time, cancelled=None), event)


def cancelled(state: YardState, run: OutboundRun, event: TrainCancelled) -> OutboundRun:
    if run.departed and event.time >= run.departed:
        raise Rejection(
            "contradiction",
            f'train: "{run.entry.train}" departed at {run.departed.isoformat()}; give the run_date if another run is '
            "meant, or send train_arrived with its consist if it has come back",
        )
    if run.departed or (run.told and event.time < run.told):
        if not run.cancelled:
            note_ignored(state, event, run)
        return run
    if run.work and run.work.is_assumed and event.time <= run.work.start:
        run = replace(run, work=None, pull=None)
    drop_notes(state, "departure_expired", run=run.key)
    return file(state, replace(run, cancelled=run.cancelled or event.time, told=event.time))


def _revived(state: YardState, run: OutboundRun | None, event: Report) -> OutboundRun:
    """A train that is reported on runs, even if it was never scheduled, or was cancelled or given up."""
    if run is None:
        return _unscheduled(state, event)
    drop_notes(state, "departure_expired", run=run.key)
    finishes_before = isinstance(event, MakeupFinished) and run.pull is not None
    if run.cancelled and event.time > run.cancelled and not finishes_before:
        # It runs after all. Any wagons that it had are back in the bowl, so it starts anew.
        return file(state, OutboundRun(entry=run.entry, told=event.time), afresh=True)
    return replace(run, expired=False, overdue_since=None)


def _unscheduled(state: YardState, event: Report) -> OutboundRun:
    if event.consist is None:
        remedy = "send its consist with this event, or outbound_scheduled first"
        if (gone := run_meant(state, OutboundRun, event, event.time)) and gone.departed:
            raise Rejection(
                "contradiction",
                f'train: "{gone.entry.train}" departed at {gone.departed.isoformat()}; check the time, or if this is '
                f"another run, {remedy}",
            )
        raise no_such_run(state, event, "outbound", remedy)
    blocks = tuple(dict.fromkeys(group.block for group in event.consist))
    wagons = max(1, wagons_in(event.consist))
    run = OutboundRun(entry=Outbound(train=event.train, departure=event.time, blocks=blocks, max_wagons=wagons))
    departure = event.time
    if not isinstance(event, TrainDeparted):
        departure += check_time(state, run) + state.config.standards.couple_min * MINUTE
        departure += job_minutes(state, run) * MINUTE * isinstance(event, MakeupStarted)
    train, run_date = new_key(state, OutboundRun, event, departure)
    run = OutboundRun(entry=replace(run.entry, train=train, departure=departure, run_date=run_date))
    note_new_run(state, run, event)
    return run


def _file_with_wagons(state: YardState, run: OutboundRun, event: Report) -> OutboundRun:
    """The wagons leave the bowl at the start, if that is known, and otherwise by the first report of the train."""
    work, pull = run.work, run.pull
    if work and work.start_basis != "inferred":
        time, perhaps_sooner = work.start, False
    else:
        time, perhaps_sooner = min(event.time, pull.time if pull else event.time), True
    # A track is pulled bit by bit, so wagons that roll in during the make-up may still join it.
    until = max(event.time, work.end or work.start + work.minutes * MINUTE) if work else event.time
    if work and work.start_basis == "reported" and work.end:
        until = work.end

    by = last_to_join(state, run, until)
    known = run.parts if pull and _still_stands(state, run, by) else _default_parts(state, run, time, by)
    if event.consist is not None and (run.consist_told is None or run.consist_told <= event.time):
        known = reported_parts(event.consist, known, _bowl_before(state, run, time))
        run = replace(run, consist_told=event.time)
        drop_notes(state, "consist_guessed", run=run.key)
    run = file(state, replace(run, pull=Pull(time=time, until=until, perhaps_sooner=perhaps_sooner, parts=known)))
    return explain_shortfall(state, run)


def _still_stands(state: YardState, run: OutboundRun, until: datetime) -> bool:
    """Whether the wagons that it was given can have been there, now that a report says when it took them."""
    return run.consist_told is not None or _can_have_rolled(state, run.parts, until)


def _default_parts(state: YardState, run: OutboundRun, time: datetime, until: datetime) -> tuple[Part, ...]:
    drop_notes(state, "consist_guessed", run=run.key)
    planned = planned_parts(state, run)
    if planned and _can_have_rolled(state, planned, min(until, state.now)):
        return planned
    parts = parts_at_hand(state, run, _bowl_before(state, run, time), time)
    note(state, warning("consist_guessed", run.key, wagons=wagons_in(parts)))
    return parts


def _can_have_rolled(state: YardState, parts: tuple[Part, ...], by: datetime) -> bool:
    sources = [source_of(state, part) for part in parts if part.source]
    return all(source and soonest_finish(state, source, by) for source in sources)


def _bowl_before(state: YardState, run: OutboundRun, time: datetime) -> Bowl:
    """The bowl at that time, had this train taken nothing."""
    if run.pull is None:
        return state.ledger.bowl_at(time)
    trial = state.copy()
    file(trial, replace(run, pull=None))
    return trial.ledger.bowl_at(time)
