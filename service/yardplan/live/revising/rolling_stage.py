"""The stage that a yard's state gives the planner: the trains within the horizon, the stock, engines and tracks."""

from datetime import datetime, timedelta
from typing import TypeVar

from yardplan.live.applying.job_reports import MINUTE
from yardplan.live.revising.stage_trains import StageTrains
from yardplan.live.state.outages import coming_breaks
from yardplan.live.state.runs import AnyRun, OutboundRun, SomeRun
from yardplan.live.state.yard_state import YardState
from yardplan.yard.clock import in_zone, minute_down
from yardplan.yard.copying import replace
from yardplan.yard.setup import Break, BreakupEngine, MakeupEngine
from yardplan.yard.stage import Stage
from yardplan.yard.tracks import Track
from yardplan.yard.units import Use

SomeEngine = TypeVar("SomeEngine", BreakupEngine, MakeupEngine)

STILL_LISTED = timedelta(hours=1)
"""A train that was never made up is shown as withdrawn for this long after it could last have left."""
_NEXT_TRAINS = 20
_YARD_KEYS = (
    "timezone",
    "standards",
    "margin_min",
    "train_worth_min",
    "blocks",
    "breakup_engines",
    "makeup_engines",
    "tracks",
    "bowl",
)


def stage_of(state: YardState) -> Stage:
    """It has the first trains beyond its end too, which a plan lists as unplanned."""
    config, now = state.config, state.now
    trains = StageTrains(state)
    going = [run for run in state.open_outbound() if run.due >= now or is_listed(trains.standards, run, now)]
    end = in_zone(_end_of_stage(state, trains.standards, going), state.zone)
    return Stage(
        yard=state.yard,
        start=in_zone(now, state.zone),
        end=end,
        timezone=state.zone,
        standards=config.standards,
        margin_min=config.margin_min,
        train_worth_min=config.train_worth_min,
        blocks=config.blocks,
        breakup_engines=tuple(_with_outages(state, engine) for engine in config.breakup_engines),
        makeup_engines=tuple(_with_outages(state, engine) for engine in config.makeup_engines),
        tracks=(*(_with_closures(trains, track) for track in config.tracks), *_unknown_tracks(state, trains)),
        bowl=config.bowl,
        stock=state.ledger.bowl.stock,
        inbound=tuple(map(trains.inbound, _listed(state.open_inbound(), end))),
        outbound=tuple(map(trains.outbound, _listed(going, end))),
        through=tuple(map(trains.through, _listed(state.open_through(), end))),
    )


def is_same_input(stage: Stage, other: Stage) -> bool:
    """Whether only the clock tells them apart."""
    return (
        (stage.stock, stage.inbound, stage.outbound, stage.through)
        == (other.stock, other.inbound, other.outbound, other.through)
        and is_same_yard(stage, other)
        and _covered(stage) == _covered(other)
    )


def is_same_yard(stage: Stage, other: Stage) -> bool:
    return all(getattr(stage, key) == getattr(other, key) for key in _YARD_KEYS)


def is_listed(standards: Stage, run: OutboundRun, now: datetime) -> bool:
    return run.work is not None or now - STILL_LISTED <= run.due + standards.max_delay_min(run.entry) * MINUTE


def by_time(run: AnyRun) -> tuple[datetime, str, int]:
    return run.due, run.entry.train, run.entry.run_date.toordinal() if run.entry.run_date else 0


def _end_of_stage(state: YardState, standards: Stage, going: list[OutboundRun]) -> datetime:
    """The horizon, or the departure of a later train whose make-up must start soon.

    That is one with a long check or an early pin. It gets the notice that others do, and at least half the horizon.
    """
    config, usual = state.config, state.config.standards
    horizon = state.now + config.horizon_min * MINUTE
    lead = usual.makeup_min + usual.couple_min + usual.departure_check_min
    soon = state.now.timestamp() / 60 + max(config.horizon_min - lead, config.horizon_min // 2)
    later = [run.entry for run in going if run.entry.departure > horizon]
    ends = [horizon]
    for train in later:
        start = standards.deadline(train) - standards.couple_min(train) - standards.makeup_min(train)
        if start + 1 <= soon or (train.pin and train.pin.not_after and minute_down(train.pin.not_after) <= soon):
            ends.append(train.departure)
    return max(ends)


def _listed(runs: list[SomeRun], end: datetime) -> list[SomeRun]:
    runs.sort(key=by_time)
    within = [run for run in runs if run.due <= end or run.stands]
    return within + [run for run in runs if run.due > end and not run.stands][:_NEXT_TRAINS]


def _covered(stage: Stage) -> tuple[int, ...]:
    return len(stage.own_inbound), len(stage.own_outbound), sum(map(stage.covers, stage.through))


def _with_outages(state: YardState, engine: SomeEngine) -> SomeEngine:
    coming = coming_breaks((*engine.breaks, *state.outages.of(engine.id)), state.now)
    return engine if coming == engine.breaks else replace(engine, breaks=tuple(sorted(coming, key=lambda b: b.from_)))


def _with_closures(trains: StageTrains, track: Track) -> Track:
    coming = trains.closures_of(track)
    return track if coming == track.closed else replace(track, closed=tuple(sorted(coming, key=lambda b: b.from_)))


def _unknown_tracks(state: YardState, trains: StageTrains) -> list[Track]:
    """A train may be reported on a track that the set-up lacks. That track is closed to every other."""
    uses: dict[str, set[Use]] = {}
    for run in state.open_runs() if state.config.tracks else ():
        if (name := trains.track_of(run)) and name not in trains.known_tracks:
            uses.setdefault(name, set()).add(run.use)
    closed = (Break(from_=state.config.time),)
    return [Track(id=name, use=tuple(sorted(uses[name])), closed=closed) for name in sorted(uses)]
