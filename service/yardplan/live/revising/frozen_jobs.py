"""Jobs that crews are about to start are frozen where the last plan had them, for as long as they can be worked."""

from yardplan.live.revising.standing_warnings import end_of_grace
from yardplan.live.spare_time import SpareTime
from yardplan.live.state.yard_state import YardState
from yardplan.planning.problem_from_stage import trains_of
from yardplan.yard.clock import minute_down, minute_up
from yardplan.yard.copying import replace
from yardplan.yard.plan import Plan
from yardplan.yard.stage import IDLE_MIN, Stage
from yardplan.yard.trains import Inbound, Outbound, RunKey, has_started


def in_grace(state: YardState) -> dict[RunKey, int]:
    """Overdue make-ups that still keep their trains, each with the last minute at which it may start."""
    ends = ((run.key, end_of_grace(state, run)) for run in state.open_outbound() if run.overdue_since)
    return {key: minute_up(end) for key, end in ends if end}


def held_up(stage: Stage, last: Plan) -> set[RunKey]:
    """Make-ups that cannot have started unreported, since their engine or their wagons were not free until now."""
    busy = [train for train in trains_of(stage) if has_started(train) and train.job and train.job.end]
    busy = [train for train in busy if train.job and train.job.end and minute_up(train.job.end) >= stage.first_minute]
    engines = {train.job.engine for train in busy if train.job and isinstance(train, Outbound)}
    rolled = {job.key for job in last.breakup} - {train.key for train in stage.inbound}
    sources = rolled | {train.key for train in busy if isinstance(train, Inbound)}
    return {
        job.key
        for job in last.makeup
        if job.engine in engines or any((part.source, part.run_date) in sources for part in job.consist)
    }


def with_frozen_jobs(stage: Stage, last: Plan, freeze_min: int | None, grace: dict[RunKey, int]) -> Stage:
    """Freezes the make-ups in grace and, unless `freeze_min` is None, the jobs that are due within it.

    A job that is overdue, or whose engine is still busy, is pushed back, and pushes those behind it. A break-up
    is not frozen if that would keep it waiting beside an idle engine, and no job is frozen against its pin.
    """
    until = None if freeze_min is None else minute_down(stage.start) + freeze_min
    breakups = [job for job in last.breakup if job.status == "planned" and until and minute_down(job.start) <= until]
    makeups = [
        job
        for job in last.makeup
        if job.status == "planned" and ((until and minute_down(job.start) <= until) or job.key in grace)
    ]
    if not breakups and not makeups:
        return stage
    spare, latest = SpareTime(stage), max(until or 0, stage.first_minute)
    inbound, outbound = {train.key: train for train in stage.inbound}, {train.key: train for train in stage.outbound}
    for breakup in breakups:
        start = minute_down(breakup.start)
        if (arriving := inbound.get(breakup.key)) and _may_freeze(stage, last, arriving):
            soonest = spare.first_start(arriving)
            if soonest and stage.ready(arriving) <= max(start, stage.first_minute):
                by = min(latest, soonest + IDLE_MIN - 1)
                inbound[breakup.key] = spare.freeze(arriving, breakup.engine, start, by) or arriving
    for job in makeups:
        start = minute_down(job.start)
        if (leaving := outbound.get(job.key)) and _may_freeze(stage, last, leaving):
            if job.key in grace:
                sources = (inbound.get((part.source, part.run_date)) for part in job.consist if part.source)
                start = max([start, *(span[1] for train in sources if train and (span := stage.fixed_span(train)))])
                frozen = spare.freeze(leaving, job.engine, start, max(latest, grace[job.key]))
                frozen = frozen or _into_its_check(stage, spare, leaving, job.engine, start, grace[job.key])
            else:
                frozen = spare.freeze(leaving, job.engine, start, latest)
            outbound[job.key] = frozen or leaving
    return replace(stage, inbound=tuple(inbound.values()), outbound=tuple(outbound.values()))


def _may_freeze(stage: Stage, last: Plan, train: Inbound | Outbound) -> bool:
    met = (row.met and row.key == train.key and row.pin == train.pin for row in last.pins)
    return train.job is None and stage.covers(train) and (train.pin is None or any(met))


def _into_its_check(
    stage: Stage, spare: SpareTime, train: Outbound, engine: str, start: int, latest: int
) -> Outbound | None:
    """A make-up in grace may eat into its departure check, but only once its train is as late as it may be."""
    frozen = spare.freeze(replace(train, departure_check_min=0), engine, start, latest)
    if frozen is None or (span := stage.fixed_span(frozen)) is None:
        return None
    left = minute_down(train.departure) + stage.max_delay_min(train) - span[1] - stage.couple_min(train)
    return replace(frozen, departure_check_min=max(0, left))
