"""Steps that went unreported, but that a report of a later step shows to have happened."""

from collections import Counter
from datetime import datetime

from yardplan.live.applying.assumed_work import at_work
from yardplan.live.applying.job_reports import MINUTE, after_finish, check_time, engines_for, job_minutes
from yardplan.live.applying.wrong_assumptions import assumed_makeups, give_up
from yardplan.live.notes import drop_notes, note, warning
from yardplan.live.state.claims import claims_in
from yardplan.live.state.lots import by_block
from yardplan.live.state.run_register import file
from yardplan.live.state.runs import InboundRun, OutboundRun, Pull, SortedRun
from yardplan.live.state.yard_state import YardState
from yardplan.yard.copying import replace
from yardplan.yard.wagons import Part

# Fewer wagons than this are a miscount, and no sign that a whole break-up went unreported.
_MISCOUNT = 5


def free_engine(state: YardState, run: SortedRun, named: str | None) -> None:
    """An engine does one job at a time, so one that it had mostly done before this train's is finished."""
    work = run.work
    if work is None or (named is None and len(engines_for(state, run)) > 1):
        return
    for other in sorted(at_work(state), key=lambda other: other.key):
        earlier = other.work
        if earlier is None or earlier.engine != work.engine or earlier.start_basis != "reported":
            continue
        if work.start - earlier.start >= earlier.minutes * MINUTE / 2:
            end = min(work.start, earlier.start + earlier.minutes * MINUTE)
            file(state, replace(other, work=replace(earlier, end=end, end_basis="inferred")))
            if isinstance(other, InboundRun):
                note(state, warning("breakup_inferred", other.key, time=end))


def explain_shortfall(state: YardState, run: OutboundRun) -> OutboundRun:
    """Wagons that the bowl lacked came from a train at the hump, or else were not on an assumed make-up.

    That train's break-up is taken as finished only if the wagons have surely left, and it has had the time. Until
    then the make-up merely has a claim on them.
    """
    if (pull := run.pull) is None or not (short := state.ledger.bowl.short_for(run.key)):
        return run
    surely_left = bool(run.consist_told or run.departed or (run.work and run.work.end_basis == "reported"))
    for source in _unreported_sources(state, pull, short, last_to_join(state, run, pull.until)):
        work = source.work
        if surely_left and (work is None or work.start + work.minutes * MINUTE <= state.now):
            time = min(state.now, max(pull.time, soonest_finish(state, source, pull.until) or pull.until))
            file(state, replace(source, work=after_finish(state, source, time, basis="inferred"), overdue_since=None))
            note(state, warning("breakup_inferred", source.key, time=time))
        else:
            pull = replace(pull, parts=tuple(_claimed_from(source, part) for part in pull.parts))
            run = file(state, replace(run, pull=pull))
    for other in assumed_makeups(state):
        lacking = Counter(state.ledger.bowl.short_for(run.key))
        for claim in claims_in(state):
            lacking[claim.block] -= claim.wagons * ((claim.shortfall.train, claim.shortfall.run_date) == run.key)
        if other.pull and other.pull.time <= pull.until and lacking & by_block(other.parts):
            give_up(state, other, +lacking)
    return run


def last_to_join(state: YardState, run: OutboundRun, until: datetime) -> datetime:
    """When wagons can last have joined the train. Crews may hurry a departure check, but they do not skip it."""
    work = run.work
    if run.departed is None:
        return until
    hurried = run.departed - check_time(state, run) / 2
    if work and work.end and "reported" in (work.start_basis, work.end_basis):
        hurried = max(hurried, work.end)
    return min(until, hurried)


def soonest_finish(state: YardState, run: InboundRun, by: datetime) -> datetime | None:
    """When the train's break-up can have finished, if that is by the given time."""
    if run.rolled:
        return run.rolled if run.rolled <= by else None
    if run.work:
        return min(by, run.work.start + run.work.minutes * MINUTE) if run.work.start < by else None
    end = run.due + check_time(state, run) + job_minutes(state, run) * MINUTE
    return end if run.arrived and end <= by else None


def retract_needless(state: YardState, since: datetime) -> None:
    """A late report may explain the wagons for whose sake a break-up was inferred."""
    for run in list(state.past.since(since)):
        if isinstance(run, InboundRun) and _is_guess(run) and (run.rolled or since) >= since:
            trial = state.copy()
            file(trial, replace(run, work=None))
            if _corrections(trial) == _corrections(state):
                file(state, replace(run, work=None))
                drop_notes(state, "breakup_inferred", run=run.key)


def _unreported_sources(state: YardState, pull: Pull, short: dict[str, int], by: datetime) -> list[InboundRun]:
    """For each block, the trains that account for all of its missing wagons, if there are such."""
    planned = {(part.source, part.run_date) for part in pull.parts}
    plain = sum(short.values()) >= _MISCOUNT
    runs = [
        run
        for run in state.open_inbound()
        if (plain or run.work or run.key in planned) and soonest_finish(state, run, by)
    ]
    runs.sort(key=lambda run: (run.key not in planned, run.work is None, run.due, run.key))
    chosen: list[InboundRun] = []
    for block, lacking in sorted(short.items()):
        needed = []
        for run in sorted(runs, key=lambda run: run not in chosen):
            if lacking > 0 and (brings := by_block(run.entry.consist)[block]):
                needed.append(run)
                lacking -= brings
        if lacking <= 0:
            chosen += [run for run in needed if run not in chosen]
    return chosen


def _claimed_from(source: InboundRun, part: Part) -> Part:
    """Reported wagons that were not in the bowl have no age yet."""
    if part.since is None and part.block in by_block(source.entry.consist):
        return replace(part, source=source.entry.train, run_date=source.entry.run_date, since=source.due)
    return part


def _is_guess(run: InboundRun) -> bool:
    work = run.work
    return bool(work and work.start_basis == work.end_basis == "inferred" and not run.counted_by and not run.expired)


def _corrections(state: YardState) -> dict[str, int]:
    return {block: track.corrected for block, track in state.ledger.bowl.tracks.items() if track.corrected}
