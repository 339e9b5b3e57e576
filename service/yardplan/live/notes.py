"""The words of a live yard's warnings, and those warnings that are shown for a while after something happened."""

from datetime import datetime, timedelta

from yardplan.live.events import Event
from yardplan.live.limits import MOST_WARNINGS
from yardplan.live.state.runs import AnyRun
from yardplan.live.state.yard_state import Note, YardState
from yardplan.yard.copying import replace
from yardplan.yard.notices import Notice
from yardplan.yard.pins import Pin
from yardplan.yard.trains import RunKey

TEXTS = {
    "arrival_overdue": "{train} was due at {time} and has not arrived; it is expected from now on",
    "departure_overdue": "{train} was due to leave at {time}, and no departure is reported",
    "breakup_overdue": "the break-up of {train} was to start at {time}, and no start is reported",
    "makeup_overdue": "the make-up of {train} was to start at {time}, and no start is reported",
    "finish_overdue": "{engine} was to finish {train} at {time}, and no finish is reported",
    "job_suspended": "work on {train} is suspended: {engine} is unavailable from {time} until {until}",
    "engine_unavailable": "{engine} is unavailable from {time} until {until}",
    "track_unavailable": "track {track} is closed from {time} until {until}",
    "unknown_track": 'track "{track}", named for {train}, is not in the set-up',
    "no_suitable_track": "no track of the set-up can take {train}; check its length, its line and the tracks' uses",
    "source_unfinished": "{train} is taken to have {wagons} of block {block} from {detail}, "
    "whose break-up is not reported finished",
    "another_run": "{train}, at {time}, is taken for a new run of its number; "
    "to correct the earlier one, send the event again for {detail}",
    "run_revised": "{train} is taken to be moved from {time} to {until}; "
    "if that is another run, send the earlier one again, and this one as {detail}",
    "consist_corrected": "the consist of {train}, which arrived at {time}, is corrected, and {wagons} taken off it; "
    "if another run was meant, send the earlier consist again, and this one as {detail}",
    "consist_guessed": "no consist is reported for {train}, and no planned one fits the reports; "
    "it is taken to have {wagons}, so send its consist",
    "event_ignored": "the {detail} of {time} for {train} changes nothing: the yard has later or surer word",
    "unknown_block": 'block "{block}" is not in the set-up, and its {wagons} stay in the yard',
    "stock_short": "at {time}, {train} took {wagons} more of block {block} than the bowl was known to hold; count it",
    "arrival_expired": "{train} was due at {time} and never reported; it is no longer expected",
    "departure_expired": "{train} was to leave at {time} and never reported gone; it is dropped, with {wagons}",
    "breakup_inferred": "the break-up of {train} is not reported finished; its wagons count as humped at {time}",
    "assumption_undone": "the {detail} of {train}, assumed from {time}, did not happen so and is taken back",
    "unknown_train": "the count of {time} includes {train}, which the yard does not know",
    "clock_jumped": "the clock jumped from {time} to {until}; if that is wrong, send clock_set",
    "clock_set": "the clock was set from {time} to {until}",
    "planner_failed": "the method {detail} failed, and this plan was made by a simpler one",
    "input_lost": "events were lost before they were read; send the forecasts and schedules again, and a count",
    "input_in_doubt": "the topic of events was replaced or cut short, so events may be lost; "
    "send the forecasts and schedules again, and a count",
    "state_lost": "the yard's stored state is lost, and this plan is not revised until that is rebuilt; "
    "if this warning stays, send the set-up, the forecasts and schedules, and a count",
    "state_rebuilt": "the yard's stored state was lost, and is rebuilt from what Kafka still had; "
    "send the forecasts and schedules again, and a count",
}
_DETAILS = {"breakup": "break-up", "makeup": "make-up"}
_RUNS = {"must": "must run", "short": "runs short", "never": "does not run"}
_SHOWN = timedelta(hours=1)
_OUTSIDE_SHOWN = timedelta(hours=24)


def warning(
    code: str,
    run: RunKey | None = None,
    *,
    block: str | None = None,
    engine: str | None = None,
    track: str | None = None,
    wagons: int | None = None,
    time: datetime | None = None,
    until: datetime | None = None,
    detail: str | None = None,
) -> Notice:
    train, run_date = run or (None, None)
    dated = code.startswith("clock") or code.endswith("expired") or bool(time and until and time.date() != until.date())
    text = TEXTS[code].format(
        train=train or ("the yard" if code == "event_ignored" else "an adjustment"),
        track=track,
        block=block,
        engine=engine,
        wagons=in_words(wagons or 0),
        time=time and clock_time(time, dated),
        until=clock_time(until, dated) if until else "further notice",
        detail=_DETAILS.get(detail or "", detail),
    )
    return Notice(
        code=code,
        text=text,
        train=train,
        run_date=run_date,
        block=block,
        engine=engine,
        track=track,
        wagons=wagons,
        time=time,
        until=until,
        detail=detail,
    )


def in_words(wagons: int) -> str:
    return "1 wagon" if wagons == 1 else f"{wagons} wagons"


def pin_in_words(pin: Pin) -> str:
    """What follows "is pinned"."""
    words = [_RUNS[pin.run]] if pin.run else []
    words += [
        f"{key} {name}" for key, name in (("engine", pin.engine), ("track", pin.track), ("after", pin.after)) if name
    ]
    if pin.not_before and pin.not_before == pin.not_after:
        words.append(f"at {clock_time(pin.not_before)}")
    else:
        bounds = (("not before", pin.not_before), ("not after", pin.not_after))
        words += [f"{key} {clock_time(time)}" for key, time in bounds if time]
    return ": " + ", ".join(words) if words else ""


def clock_time(time: datetime, dated: bool = False) -> str:
    return f"{time.date()} " * dated + f"{time.hour:02}:{time.minute:02}"


def note(state: YardState, notice: Notice) -> None:
    _keep(state, notice, state.now + _SHOWN)


def note_ignored(state: YardState, event: Event, run: AnyRun | None = None) -> None:
    note(state, warning("event_ignored", run.key if run else None, time=event.time, detail=event.type))


def note_from_outside(state: YardState, notice: Notice) -> None:
    """It is shown for a day, or until the whole bowl has been counted."""
    _keep(state, notice, state.now + _OUTSIDE_SHOWN if state.clock else None)


def drop_notes(state: YardState, *codes: str, run: RunKey | None = None) -> None:
    state.notes = tuple(
        kept
        for kept in state.notes
        if kept.notice.code not in codes or run not in (None, (kept.notice.train, kept.notice.run_date))
    )


def age_notes(state: YardState) -> None:
    latest = state.now + _OUTSIDE_SHOWN
    state.notes = tuple(
        kept if kept.until and kept.until <= latest else replace(kept, until=latest)
        for kept in state.notes
        if kept.until is None or state.now < kept.until or state.revision < kept.revision
    )


def _keep(state: YardState, notice: Notice, until: datetime | None) -> None:
    notes = [kept for kept in state.notes if kept.notice != notice]
    if len(notes) >= MOST_WARNINGS // 2:
        notes.remove(min(notes, key=lambda kept: kept.until.timestamp() if kept.until else float("inf")))
    state.notes = (*notes, Note(notice=notice, until=until, revision=state.revision + 1))
