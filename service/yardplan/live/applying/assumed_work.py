"""What the passing of time does to the last plan's jobs: it works them, or leaves them overdue."""

from datetime import datetime

from yardplan.live.applying.consists import planned_parts, source_of
from yardplan.live.applying.job_reports import MINUTE, job_minutes
from yardplan.live.applying.track_places import standing_on
from yardplan.live.applying.work_in_hand import WorkInHand
from yardplan.live.state.run_register import file, open_run
from yardplan.live.state.runs import InboundRun, OutboundRun, Pull, SomeRun, SortedRun, Work
from yardplan.live.state.yard_state import YardState
from yardplan.yard.clock import minute_down, time_at
from yardplan.yard.copying import replace
from yardplan.yard.plan import Breakup, Job, Makeup


def move_work_on(state: YardState, before: datetime) -> None:
    """The clock has gone from `before` to now."""
    now, plan = state.now, state.plan
    listed: tuple[Breakup | Makeup, ...] = (*plan.breakup, *plan.makeup) if plan else ()
    jobs = [job for job in listed if job.status == "planned"]
    if state.config.progress == "reported":
        _mark_overdue(state, jobs)
        return
    for job in sorted((job for job in jobs if before <= job.start < now), key=lambda job: job.start):
        finish_due(state, job.start)
        if isinstance(job, Breakup):
            _start_breakup(state, job)
        else:
            _start_makeup(state, job)
    finish_due(state, now)


def finish_due(state: YardState, time: datetime) -> None:
    ends = [(finished_if_due(state, run.work, time), run) for run in at_work(state) if run.work]
    for work, run in sorted(ends, key=lambda pair: (pair[0].end or time, pair[1].key)):
        if work.end:
            file(state, replace(run, work=work))


def finished_if_due(state: YardState, work: Work, time: datetime | None = None) -> Work:
    """In an assumed yard, started work has finished once the clock reaches its end."""
    if work.end is None and state.config.progress == "assumed":
        end = state.outages.end_of(work)
        if end is not None and end <= minute_down(time or state.now):
            return replace(work, end=time_at(end, state.zone), end_basis="assumed")
    return work


def at_work(state: YardState) -> list[SortedRun]:
    sides = (state.inbound, state.outbound)
    return [run for side in sides for runs in side.values() for run in runs if run.work and run.work.end is None]


def _start_breakup(state: YardState, job: Breakup) -> None:
    run = open_run(state, InboundRun, job.key)
    if run and run.arrived and (work := _work(state, run, job)):
        file(state, replace(run, work=work, overdue_since=None))


def _start_makeup(state: YardState, job: Makeup) -> None:
    run = open_run(state, OutboundRun, job.key)
    if run is None or _is_track_taken(state, job) or (work := _work(state, run, job)) is None:
        return
    parts = planned_parts(state, run)
    for part in parts:
        source = source_of(state, part)
        if part.source and not (source and source.rolled and minute_down(source.rolled) <= minute_down(job.start)):
            return
    trial = state.copy()
    pull = Pull(time=job.start, until=job.start, parts=parts)
    file(trial, replace(run, work=work, pull=pull, overdue_since=None, track=job.track))
    if not trial.ledger.bowl.short_for(run.key):
        state.outbound, state.ledger = trial.outbound, trial.ledger


def _work(state: YardState, run: SortedRun, job: Job) -> Work | None:
    """The planned job as started, if the train still waits for it and can be worked then."""
    work = Work(engine=job.engine, minutes=job_minutes(state, run), start=job.start, start_basis="assumed")
    return work if not run.work and WorkInHand(state, at_work(state), minute_down(job.start)).takes(run, work) else None


def _is_track_taken(state: YardState, job: Makeup) -> bool:
    """No train is assumed to have left, so none is assumed to be pulled onto the track of one that should have."""
    if job.pullout_start is None or job.pullout_start > state.now:
        return False
    others = (run for run in standing_on(state, job.track) if not isinstance(run, InboundRun))
    return any(run.entry.departure <= job.pullout_start for run in others)


def _mark_overdue(state: YardState, jobs: list[Breakup | Makeup]) -> None:
    overdue = {run.key for run in state.open_runs() if run.overdue_since}
    for job in (job for job in jobs if job.start < state.now or job.key in overdue):
        if isinstance(job, Breakup):
            if (inbound := open_run(state, InboundRun, job.key)) and inbound.arrived:
                _mark(state, inbound, job, grace=0)
        elif outbound := open_run(state, OutboundRun, job.key):
            _mark(state, outbound, job, state.config.grace_min)


def _mark(state: YardState, run: SomeRun, job: Job, grace: int) -> None:
    now, since = state.now, run.overdue_since
    if since is None:
        if job.start < now and run.work is None:
            file(state, replace(run, overdue_since=job.start))
    elif job.start > now + MINUTE and now > since + grace * MINUTE:
        # It has been planned again for later, so nobody is late with it any more.
        file(state, replace(run, overdue_since=None))
