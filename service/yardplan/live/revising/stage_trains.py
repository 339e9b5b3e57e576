"""Each run as the planner is told it: where it stands, what has started, and what the clock has overtaken."""

from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from typing import TypeVar

from yardplan.live.applying.job_reports import MINUTE
from yardplan.live.applying.through import running_late
from yardplan.live.applying.track_places import standing_on, suits
from yardplan.live.state.claims import claims_in
from yardplan.live.state.outages import coming_breaks
from yardplan.live.state.runs import AnyRun, InboundRun, OutboundRun, ThroughRun, Work
from yardplan.live.state.yard_state import YardState
from yardplan.yard.clock import minute_down, minute_up, time_at
from yardplan.yard.copying import replace
from yardplan.yard.setup import Break
from yardplan.yard.tracks import Track
from yardplan.yard.trains import FixedJob, Inbound, Outbound, Through
from yardplan.yard.wagons import Group, Part

SomeTrain = TypeVar("SomeTrain", Inbound, Outbound, Through)
_DAY_MIN = 1_440


class StageTrains:
    def __init__(self, state: YardState) -> None:
        self._state, self._now = state, state.now
        self.standards = state.empty_stage(state.now)
        self.known_tracks = {track.id for track in state.config.tracks}
        self.planned_uses = {use for track in state.config.tracks for use in track.use}
        self.claims = claims_in(state)

    def inbound(self, run: InboundRun) -> Inbound:
        train = self._placed(run.entry, run)
        if taken := [Group(block=c.block, wagons=c.wagons) for c in self.claims if c.source == run.key]:
            train = replace(train, already_taken=tuple(taken))
        if run.work:
            return replace(train, job=self._fixed(run.work))
        return train if (arrival := self._arrival(run, train)) is train.arrival else replace(train, arrival=arrival)

    def outbound(self, run: OutboundRun) -> Outbound:
        train = self._placed(run.entry, run)
        if run.work is None:
            return train
        train = replace(without_pin(train) if run.work.end else train, job=self._fixed(run.work, run.parts))
        if not (train.track and self.leaves_at(run) < self._now) or self._is_evidently_gone(run):
            return train
        # It keeps its track until it is reported gone. Its check is stretched, which makes it leave that late.
        ready = self._out_of_bowl(run, run.work)
        leaves = max(minute_down(self._now) + 1, ready + self._check_min(train))
        return replace(train, departure_check_min=leaves - ready, max_delay_min=leaves - minute_down(train.departure))

    def through(self, run: ThroughRun) -> Through:
        train = self._placed(run.entry, run)
        if run.arrived:
            overdue = train.departure < self._now and train.track and not self._is_evidently_gone(run)
            return replace(train, departure=self._next_minute()) if overdue else train
        return train if (arrival := self._arrival(run, train)) is train.arrival else running_late(train, arrival)

    def track_of(self, run: AnyRun) -> str | None:
        if run.use not in self.planned_uses:
            return None
        if run.track and run.stands:
            return run.track
        return run.entry.track if run.entry.track in self.known_tracks else None

    def leaves_at(self, run: OutboundRun) -> datetime:
        """When the train is to leave. One that is not yet made up has until its limit on leaving late."""
        late = self.standards.max_delay_min(run.entry)
        if late and run.work:
            late = min(late, max(0, self._out_of_bowl(run, run.work) - self.standards.deadline(run.entry)))
        return run.entry.departure + late * MINUTE

    def is_held_outside(self, run: InboundRun | ThroughRun) -> bool:
        """For a train that was due and has not been let in: whether no track can take it yet.

        Only then may it keep its arrival in the stage. A planner would take it to have come in on a free track.
        """
        if run.use not in self.planned_uses or self.track_of(run):
            return False
        tracks = [track for track in self.standards.tracks_for(run.use) if suits(self.standards, track, run)]
        by = self._now if isinstance(run, InboundRun) else run.due  # A short stop would fit in before a later train.
        return bool(tracks) and all(any(since <= by for since in self._taken_since(track)) for track in tracks)

    def closures_of(self, track: Track) -> tuple[Break, ...]:
        """Those that are not over, and the stay of a train that is gone from the stage, while its gap still runs."""
        state = self._state
        gaps = self._gaps[track.id] if track.id in self._gaps and not standing_on(state, track.id) else []
        return coming_breaks((*track.closed, *state.closures.of(track.id), *gaps), self._now)

    @cached_property
    def _gaps(self) -> dict[str, list[Break]]:
        state, gaps = self._state, dict[str, list[Break]]()
        if gap := state.config.standards.track_gap_min * MINUTE:
            for run in (*state.past.since(self._now - gap), *(run for runs in state.through.values() for run in runs)):
                if run.track and (gone := run.rolled if isinstance(run, InboundRun) else run.departed):
                    came = run.work.start if isinstance(run, OutboundRun) and run.work else min(run.due, gone)
                    gaps.setdefault(run.track, []).append(
                        Break(from_=came, to=time_at(minute_down(gone), state.zone) + gap)
                    )
        return gaps

    def _taken_since(self, track: Track) -> Iterator[datetime]:
        yield from (rest.from_ for rest in self.closures_of(track))
        for run in standing_on(self._state, track.id):
            if not isinstance(run, OutboundRun):
                yield run.due
            elif run.work:
                pulled_out = self._out_of_bowl(run, run.work) - self.standards.pullout_min(run.entry)
                yield time_at(pulled_out + 1, self._state.zone)

    def _placed(self, train: SomeTrain, run: AnyRun) -> SomeTrain:
        return train if (track := self.track_of(run)) == train.track else replace(train, track=track)

    def _arrival(self, run: InboundRun | ThroughRun, train: Inbound | Through) -> datetime:
        if run.arrived or train.arrival > self._now:
            return train.arrival
        if train.track:  # With a track, and due by the stage's start, it would count as standing there.
            return self._next_minute()
        if train.arrival == self._now or self.is_held_outside(run):
            return train.arrival
        return time_at(minute_up(self._now), self._state.zone)

    def _is_evidently_gone(self, run: OutboundRun | ThroughRun) -> bool:
        """Whether another train has come in on its track since it was to leave, or was reported made up on it."""
        for other in standing_on(self._state, run.track):
            if not isinstance(other, OutboundRun):
                since: datetime | None = other.due
            else:
                since = other.work.end if other.work and other.work.end_basis == "reported" else None
            if other is not run and since and since >= run.entry.departure:
                return True
        return False

    def _out_of_bowl(self, run: OutboundRun, work: Work) -> int:
        return self._end(work) + self.standards.couple_min(run.entry)

    def _check_min(self, train: Outbound) -> int:
        return minute_down(train.departure) - self.standards.deadline(train)

    def _next_minute(self) -> datetime:
        return time_at(minute_down(self._now) + 1, self._state.zone)

    def _end(self, work: Work) -> int:
        if work.end:
            return minute_down(work.end)
        if (due := self._state.outages.end_of(work)) is not None:
            return max(due, minute_up(self._now))
        # Suspended until further notice: it ends beyond the horizon, at a time that does not creep with the clock.
        days = (minute_up(self._now) + self._state.config.horizon_min - minute_down(work.start)) // _DAY_MIN + 2
        return minute_down(work.start) + days * _DAY_MIN

    def _fixed(self, work: Work, parts: tuple[Part, ...] = ()) -> FixedJob:
        zone = self._state.zone
        return FixedJob(
            engine=work.engine,
            start=time_at(minute_down(work.start), zone),
            end=time_at(self._end(work), zone),
            status="finished" if work.end else "started",
            consist=parts,
        )


def without_pin(train: Outbound) -> Outbound:
    """A pin ends with its train's job, but a train that was made up short by order breaks no rule afterwards."""
    if train.pin is None:
        return train
    return (
        replace(train, pin=None, may_run_short=True, min_wagons=1)
        if train.pin.run == "short"
        else replace(train, pin=None)
    )
