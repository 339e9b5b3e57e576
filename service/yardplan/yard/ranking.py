"""How good a plan is."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from yardplan.yard.clock import minute_down, minute_up
from yardplan.yard.plan import Kpis, Makeup, Plan
from yardplan.yard.stage import Stage
from yardplan.yard.tracks import BowlSize
from yardplan.yard.wagons import Group


class Score(NamedTuple):
    """Larger is better, in this order."""

    worth_min: int
    """`train_worth_min` for each train run, times its priority, less the minutes of delay."""
    wagons: int
    saved_wagon_min: int
    """Wagon-minutes between each train's leaving and the stage's end. The more are saved, the lower the dwell."""
    hump_wait: int
    """Minus the minutes that trains wait for their break-ups."""


def score(stage: Stage, plan: Plan) -> Score:
    priorities = {train.key: train.priority for train in stage.outbound}
    return Score(
        stage.train_worth_min * sum(priorities[job.key] for job in plan.makeup) - delay_min(stage, plan),
        sum(job.wagons for job in plan.makeup),
        _saved_wagon_min(stage, plan.makeup),
        -sum(job.wait_min for job in plan.breakup),
    )


def stays(stage: Stage) -> list[tuple[int, datetime]]:
    """The wagons over which dwell is averaged, and when they came."""
    found = [(group.wagons, group.since or stage.start) for group in stage.stock]
    found += [(g.wagons, train.arrival) for train in stage.own_inbound for g in train.to_sort]
    found += [(p.wagons, p.since or stage.start) for train in stage.outbound if train.job for p in train.job.consist]
    return found


def kpis(stage: Stage, plan: Plan) -> Kpis:
    """What the plan's jobs come to, whatever its own `kpis` say."""
    end, total, until_end = minute_down(stage.until), 0, 0
    for wagons, since in stays(stage):
        total += wagons
        if (minutes := end - minute_down(since)) > 0:
            until_end += wagons * minutes
    mean_min = max(0, until_end - _saved_wagon_min(stage, plan.makeup)) / max(1, total)
    return Kpis(
        trains=len(plan.makeup),
        wagons=sum(job.wagons for job in plan.makeup),
        mean_dwell_h=round(mean_min / 60, 2),
        delay_min=delay_min(stage, plan),
        bowl_tracks=max(_bowl_tracks(stage, plan, stage.bowl)) if stage.bowl else None,
    )


def delay_min(stage: Stage, plan: Plan) -> int:
    """Departures count in full, and trains held outside up to the stage's end."""
    late = sum(job.late_min for job in plan.makeup)
    if not stage.tracks:
        return late
    end, outside = minute_down(stage.until), 0
    standing = {row.key: row.held_min for row in plan.unplanned if row.track}
    for trains, rows, tracks in (
        (stage.inbound, plan.breakup, stage.tracks_for("receive")),
        (stage.through, plan.through, stage.tracks_for("through")),
    ):
        held = standing | {row.key: row.held_min for row in rows}
        for train in trains if tracks else ():
            until_end = max(0, end - minute_up(train.arrival))
            outside += min(until_end, held.get(train.key, until_end))
    return late + outside


def _saved_wagon_min(stage: Stage, makeups: Sequence[Makeup]) -> int:
    end, due = minute_down(stage.until), {train.key: minute_down(train.departure) for train in stage.outbound}
    return sum(job.wagons * max(0, end - due[job.key] - job.late_min) for job in makeups)


def _bowl_tracks(stage: Stage, plan: Plan, size: BowlSize) -> Iterator[int]:
    """The tracks in use at the start, and as each later break-up starts to roll."""
    inbound, outbound = {train.key: train for train in stage.inbound}, {train.key: train for train in stage.outbound}
    moves: list[tuple[int, int, Iterable[Group]]] = []
    wagons: Counter[str] = Counter()
    standing: list[Group] = list(stage.stock)
    for breakup in plan.breakup:
        train = inbound[breakup.key]
        roll_start = max(minute_down(breakup.start), minute_up(breakup.end) - stage.roll_min(train))
        moves.append((max(stage.first_minute, roll_start), 1, train.to_sort))
    for makeup in plan.makeup:
        leaving = outbound[makeup.key]
        if stage.stands_already(leaving):  # Its wagons are in neither the stock nor a train, but may be in the bowl.
            standing += makeup.consist
        moves.append((minute_up(makeup.end) + stage.couple_min(leaving), -1, makeup.consist))
    for group in standing:
        wagons[group.block] += group.wagons
    moves.append((stage.first_minute, 1, ()))
    for _, way, groups in sorted(moves, key=lambda move: move[:2]):
        for group in groups:
            wagons[group.block] += way * group.wagons
        if way > 0:
            yield sum(-(-count // (size.track_wagons or count)) for count in wagons.values() if count > 0)
