"""The warnings that stand for as long as their cause does."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

from yardplan.live.applying.job_reports import MINUTE
from yardplan.live.applying.track_places import suits
from yardplan.live.limits import MOST_WARNINGS
from yardplan.live.notes import warning
from yardplan.live.revising.rolling_stage import by_time, is_listed
from yardplan.live.revising.stage_trains import StageTrains
from yardplan.live.state.bowl import Shortfall
from yardplan.live.state.claims import Claim
from yardplan.live.state.lots import by_block
from yardplan.live.state.outages import coming_breaks
from yardplan.live.state.runs import AnyRun, OutboundRun, ThroughRun, Work
from yardplan.live.state.yard_state import YardState
from yardplan.yard.clock import minute_down, minute_up, time_at
from yardplan.yard.notices import Notice
from yardplan.yard.stage import Stage
from yardplan.yard.trains import RunKey

_SHORTFALL_SHOWN = timedelta(hours=4)


def warnings_of(state: YardState, stage: Stage) -> tuple[Notice, ...]:
    now, trains = state.now, StageTrains(state)
    runs = [run for run in state.open_runs() if run.work or run.overdue_since or run.due < now]
    found = [kept.notice for kept in state.notes]
    found += _of_outages(state, stage)
    for run in sorted(runs, key=lambda run: (by_time(run), run.direction)):
        if not isinstance(run, OutboundRun) or is_listed(stage, run, now):
            found += _of_run(state, trains, run)
    if stage.tracks or state.through:
        found += _of_tracks(state, trains)
    found += _of_wagons(state, stage, trains.claims)
    return tuple(found[:MOST_WARNINGS])


def end_of_grace(state: YardState, run: OutboundRun) -> datetime | None:
    """Until when an overdue make-up keeps its train and its wagons, if it still does."""
    if run.overdue_since is None or run.work or state.config.progress != "reported":
        return None
    end = run.overdue_since + state.config.grace_min * MINUTE
    return end if state.now <= end else None


def _of_outages(state: YardState, stage: Stage) -> Iterator[Notice]:
    for code, outages in (("engine_unavailable", state.outages), ("track_unavailable", state.closures)):
        for name in sorted(outages.by_engine):
            engine, track = (name, None) if outages is state.outages else (None, name)
            for outage in coming_breaks(outages.of(name), state.now):
                if outage.from_ <= stage.until:
                    yield warning(code, engine=engine, track=track, time=outage.from_, until=outage.to)


def _of_run(state: YardState, trains: StageTrains, run: AnyRun) -> Iterator[Notice]:
    if run.work and run.work.end is None:
        yield from _of_work(state, run, run.work)
    elif run.overdue_since and not run.work and state.config.progress == "reported":
        if isinstance(run, OutboundRun):
            yield warning("makeup_overdue", run.key, time=run.overdue_since, until=end_of_grace(state, run))
        else:
            yield warning("breakup_overdue", run.key, time=run.overdue_since)
    if isinstance(run, OutboundRun):
        if trains.leaves_at(run) < state.now:
            yield warning("departure_overdue", run.key, time=run.due)
    elif not run.arrived:
        if run.due < state.now and not trains.is_held_outside(run):
            yield warning("arrival_overdue", run.key, time=run.due)
    elif isinstance(run, ThroughRun) and run.entry.departure < state.now:
        yield warning("departure_overdue", run.key, time=run.entry.departure)


def _of_tracks(state: YardState, trains: StageTrains) -> Iterator[Notice]:
    """What would be an error in a stage file."""
    found = []
    for run in state.open_runs():
        named = (run.track if run.stands else None) or run.entry.track
        if named and named not in trains.known_tracks:
            found.append((by_time(run), run.direction, warning("unknown_track", run.key, track=named)))
        elif not run.stands and (run.use in trains.planned_uses or run.use == "through"):
            tracks = (track for track in trains.standards.tracks_for(run.use) if named in (None, track.id))
            if not any(suits(trains.standards, track, run) for track in tracks):
                found.append((by_time(run), run.direction, warning("no_suitable_track", run.key)))
    return (notice for *_, notice in sorted(found, key=lambda item: item[:2]))


def _of_work(state: YardState, run: AnyRun, work: Work) -> Iterator[Notice]:
    outage, end = state.outages.covering(work.engine, state.now), state.outages.end_of(work)
    if outage and end != minute_down(work.start) + work.minutes:
        yield warning("job_suspended", run.key, engine=work.engine, time=outage.from_, until=outage.to)
    elif end is not None and end < minute_up(state.now):
        yield warning("finish_overdue", run.key, engine=work.engine, time=time_at(end, state.zone))


def _of_wagons(state: YardState, stage: Stage, claims: list[Claim]) -> Iterator[Notice]:
    known = stage.block_named
    groups = [*stage.stock, *(group for train in stage.own_inbound for group in train.to_sort)]
    for block, wagons in sorted(by_block(group for group in groups if group.block not in known).items()):
        yield warning("unknown_block", block=block, wagons=wagons)
    for source, block, wagons, short in claims:
        yield warning("source_unfinished", _taker(short), block=block, wagons=wagons, detail=source[0])
    shares = state.ledger.bowl.tracks
    for block in sorted(block for block, share in shares.items() if share.shortfalls):
        missing: Counter[tuple[datetime, RunKey | None]] = Counter()
        for short in shares[block].shortfalls:
            if state.now - short.until < _SHORTFALL_SHOWN:
                claimed = sum(claim.wagons for claim in claims if claim.shortfall is short)
                missing[short.time, _taker(short)] += short.wagons - claimed
        for (time, run), wagons in (+missing).items():
            yield warning("stock_short", run, block=block, wagons=wagons, time=time)


def _taker(short: Shortfall) -> RunKey | None:
    return (short.train, short.run_date) if short.train else None
