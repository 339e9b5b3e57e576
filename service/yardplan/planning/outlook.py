"""What the planner means to do in a stage and beyond it: as little of a plan as is needed to follow it later."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from yardplan.planning.bookings import Slot
from yardplan.planning.evaluator.rows import ANY
from yardplan.planning.problem import Departure, Problem
from yardplan.planning.schedule import Load, Schedule, Stay, Stays
from yardplan.yard.clock import minute_down, minute_up, time_at
from yardplan.yard.plan import Breakup, Makeup, Plan, Stop, Unplanned
from yardplan.yard.trains import Inbound, Through
from yardplan.yard.units import MILLIONTHS
from yardplan.yard.wagons import Part
from yardplan.yard.withdrawal import Withdrawal


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """A live yard's plan with the trains after its stage. It is never published, and its rows hold only decisions."""

    end: datetime
    """How far it reaches."""
    breakup: tuple[Breakup, ...]
    """Break-ups."""
    makeup: tuple[Makeup, ...]
    """Make-ups that have not started. Their consists say only how many wagons of each kind."""
    withdrawn: tuple[Withdrawal, ...]
    """Outbound trains that do not run."""
    unplanned: tuple[Unplanned, ...]
    """Trains that cannot be let in or broken up."""
    through: tuple[Stop, ...]
    """Through trains."""
    tight: int = 0
    """How many trains of the stage have no time in hand."""


Followable = Plan | Outlook


def outlook_of(problem: Problem, schedule: Schedule) -> Outlook:
    rows = _Rows(problem)
    stays = schedule.stays or Stays([None] * len(problem.arrivals), [None] * len(problem.departures), ())
    inbound = list(zip((its.train for its in problem.arrivals), schedule.breakups, stays.inbound, strict=True))
    outbound = list(zip(problem.departures, schedule.makeups, schedule.loads, stays.outbound, strict=True))
    through = list(zip(problem.through, stays.through, strict=True))
    return Outlook(
        end=problem.stage.until,
        breakup=tuple(rows.breakup(train, slot, stay) for train, slot, stay in inbound if slot),
        makeup=tuple(rows.makeup(its, slot, load, stay) for its, slot, load, stay in outbound if slot),
        withdrawn=tuple(
            Withdrawal(train=its.train.train, run_date=its.train.run_date, departure=its.train.departure)
            for its, slot, _, _ in outbound
            if slot is None
        ),
        unplanned=(
            *(rows.left(train, stay) for train, slot, stay in inbound if slot is None),
            *(rows.left(train, None) for train, stay in through if stay is None),
        ),
        through=tuple(rows.stop(train, stay) for train, stay in through if stay),
    )


class _Rows:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._stage, self._zero = problem, problem.stage, problem.stage.first_minute

    def breakup(self, train: Inbound, slot: Slot, stay: Stay | None) -> Breakup:
        return Breakup(
            train=train.train,
            run_date=train.run_date,
            engine=train.job.engine if train.job else self._problem.calendars[slot.engine].name,
            start=self._time(slot.start),
            end=self._time(slot.end),
            wait_min=0,
            track=self._track(stay),
            held_min=self._held_min(train, stay),
        )

    def makeup(self, departure: Departure, slot: Slot, load: Load, stay: Stay | None) -> Makeup:
        train, lots, kinds = departure.train, self._problem.lots, Counter[tuple[str, int, int]]()
        for lot, count in load.items():
            kinds[lots[lot].group.block, *lots[lot].each[1:]] += count
        return Makeup(
            train=train.train,
            run_date=train.run_date,
            engine=self._problem.calendars[slot.engine].name,
            start=self._time(slot.start),
            end=self._time(slot.end),
            wait_min=0,
            track=self._track(stay),
            late_min=self._zero + stay.until - minute_down(train.departure) if stay else 0,
            wagons=kinds.total(),
            consist=tuple(_part(*kind, count) for kind, count in kinds.items()),
        )

    def stop(self, train: Through, stay: Stay) -> Stop:
        track, held_min = self._track(stay), self._held_min(train, stay)
        return Stop(train=train.train, run_date=train.run_date, track=track, held_min=held_min)

    def left(self, train: Inbound | Through, stay: Stay | None) -> Unplanned:
        track, held_min = self._track(stay), self._held_min(train, stay)
        return Unplanned(train=train.train, run_date=train.run_date, track=track, held_min=held_min)

    def _time(self, minute: int) -> datetime:
        return time_at(self._zero + minute, self._stage.zone)

    def _track(self, stay: Stay | None) -> str | None:
        return self._stage.tracks[stay.track].id if stay and stay.track != ANY else None

    def _held_min(self, train: Inbound | Through, stay: Stay | None) -> int:
        return max(0, self._zero + stay.since - minute_up(train.arrival)) if stay else 0


def _part(block: str, tonnes: int, metres: int, wagons: int) -> Part:
    tonnes_each, metres_each = tonnes / MILLIONTHS or None, metres / MILLIONTHS or None
    return Part(source=None, block=block, wagons=wagons, tonnes_each=tonnes_each, metres_each=metres_each)
