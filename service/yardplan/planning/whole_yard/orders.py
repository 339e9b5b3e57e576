"""From a schedule that ignores tracks, or from the last plan, to an order that the whole yard can work."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from yardplan.planning.evaluator.rows import ANY, NEVER
from yardplan.planning.evaluator.turns import take_turn
from yardplan.planning.evaluator.yard_rows import INBOUND, NOT_AFTER, NOT_BEFORE, OUTBOUND, THROUGH, YardTables
from yardplan.planning.outlook import Followable
from yardplan.planning.problem_from_stage import each_of, engine_named
from yardplan.planning.schedule import Schedule
from yardplan.planning.whole_yard.layout import YardLayout, copied
from yardplan.planning.whole_yard.outcome import set_counts, tables_of
from yardplan.planning.whole_yard.ranking import Rank, rank_of_tables, unmet_of
from yardplan.yard.clock import minute_down
from yardplan.yard.plan import Makeup, Stop
from yardplan.yard.trains import Outbound, Through

MOST_WORK = 20_000
"""Turns tried in mending one order, which bounds the time that the largest stages take."""


class Worked(NamedTuple):
    rank: Rank
    tables: YardTables
    work: int


def in_order_of(layout: YardLayout, schedule: Schedule) -> YardTables:
    """Decisions that follow the schedule: its order, its withdrawals, its loads and any tracks."""
    t = tables_of(layout, schedule)
    for number in range(layout.first_started):
        choice, turn = t.choices[number], t.turns[number]
        choice.track = t.stays[number].track
        if schedule.stays and turn.runs:
            choice.engine, choice.insists = turn.engine, choice.track != ANY
        if number < layout.first_arrival:
            choice.runs, choice.wagons = turn.runs, sum(schedule.loads[number].values())
    return _sorted(layout, t, [turn.end if turn.runs else None for turn in t.turns])


def as_last_planned(layout: YardLayout, last: Followable) -> tuple[YardTables, list[int]]:
    """Decisions that follow the last plan, and the outbound trains that it knew nothing of."""
    t, stage, new = layout.fresh_tables(), layout.stage, list[int]()
    rows = [{row.key: row for row in side} for side in (last.makeup, last.breakup, last.through)]
    given_up, blocks = {(run.key, run.departure) for run in last.withdrawn}, layout.problem.blocks
    left = {row.key: row for row in last.unplanned if row.code != "after_end"}
    ends: list[int | None] = [turn.end if turn.runs else None for turn in t.turns]
    for number, train in enumerate(layout.trains[: layout.first_started]):
        visit, choice, row = t.visits[number], t.choices[number], rows[t.visits[number].side].get(train.key)
        if row is None and isinstance(train, Outbound):
            # A withdrawn train with a new departure is as good as new: someone may have taken the plan's advice.
            new += [number] if choice.runs and (train.key, train.departure) not in given_up else []
            choice.runs = 0
        if visit.started or (had := row or left.get(train.key)) is None:
            continue
        track = layout.track_named.get(had.track or "", ANY)
        if track in t.suitable[visit.first_track : visit.last_track]:
            choice.track, choice.insists = track, 1
        if row is None:  # It was left standing, and has its turn after all that were not.
            ends[number] = NEVER + (visit.due + left[train.key].held_min if had.track else NEVER)
            continue
        if isinstance(row, Stop) or isinstance(train, Through):
            t.stays[number].since = visit.due + row.held_min if isinstance(row, Stop) else NEVER
            continue
        job = t.jobs[number]
        choice.engine = engine_named(stage, train, row.engine)
        ends[number] = min(job.limit, max(minute_down(row.end) - stage.first_minute, job.release + job.length))
        if isinstance(row, Makeup):
            wagons: dict[tuple[int, int, int], int] = {}
            for part in (part for part in row.consist if part.block in blocks):
                kind = (blocks.index(part.block), *(each_of(stage, part)[1:] if layout.by_figures else (0, 0)))
                wagons[kind] = wagons.get(kind, 0) + part.wagons
            set_counts(layout, t, number, wagons)
            choice.wagons = row.wagons
    return _sorted(layout, t, ends), new


def worked(layout: YardLayout, decisions: YardTables) -> Worked:
    """Has the evaluator take every turn, on tables of its own."""
    t = layout.fresh_tables()._replace(
        order=list(decisions.order), choices=copied(decisions.choices), counts=list(decisions.counts)
    )
    work = sum(1 + take_turn(t, place) - place for place in range(len(t.order)))
    return Worked(rank_of_tables(t), t, work)


def mended(layout: YardLayout, decisions: YardTables, hopeful: Sequence[int], least_gain: int = 1) -> Worked:
    """Works the order, moves up each train that comes to grief in it, and runs those of the `hopeful` that pay."""
    best = worked(layout, decisions)
    work = best.work
    in_turn = sorted(best.tables.order, key=lambda train: -best.tables.pins[train].weight)
    for train in [*in_turn, *sorted(hopeful, key=lambda train: -best.tables.visits[train].worth)]:
        is_hopeful = train in hopeful and not best.tables.choices[train].runs
        for trial in _remedies(best.tables, train, is_hopeful):
            if work > MOST_WORK:
                return best
            other = worked(layout, trial)
            work += other.work
            if gains(other.rank, best.rank, least_gain):
                best = other
                if not is_in_trouble(best.tables, train):
                    break
    return best


def gains(new: Rank, old: Rank, minutes: int) -> bool:
    return (new.pins, new.worth_min - minutes) >= (old.pins, old.worth_min)


def _sorted(layout: YardLayout, t: YardTables, ends: Sequence[int | None]) -> YardTables:
    """Break-ups by their ends and make-ups by their starts, so that a make-up follows the trains that it takes from."""

    def time(number: int) -> tuple[int, int]:
        job, visit, pin, end = t.jobs[number], t.visits[number], t.pins[number], ends[number]
        if end is not None and end >= NEVER // 2 and not pin.keys:
            return end, 0
        if visit.side == THROUGH:
            return t.stays[number].since if t.stays[number].since < NEVER else visit.due, 1
        if end is None:
            end = (
                job.release + job.length
                if visit.side == INBOUND
                else min(job.limit, visit.due - visit.check - visit.couple)
            )
        if not visit.started:
            end = min(end, max(job.release, pin.not_after) + job.length) if pin.keys & NOT_AFTER else end
            end = max(end, pin.not_before + job.length) if pin.keys & NOT_BEFORE else end
        return (end, 0) if visit.side == INBOUND else (end - job.length, 2)

    times = {n: time(n) for n in range(layout.first_started) if t.visits[n].side != THROUGH or not t.visits[n].started}
    came_in: dict[int, list[int]] = {}
    for number, (minute, _) in times.items():
        if number >= layout.first_arrival and t.choices[number].track != ANY:
            came_in.setdefault(t.choices[number].track, []).append(minute)
    # A make-up may start while the train before it on its track still stands there. Its turn is after that train's.
    for number in range(layout.first_arrival):
        if ends[number] is not None and (others := came_in.get(t.choices[number].track)):
            start, visit = times[number][0], t.visits[number]
            pulled_out = start + t.jobs[number].length + visit.couple - visit.pullout
            times[number] = max([start, *(minute for minute in others if minute <= pulled_out)]), 2
    return t._replace(order=sorted(times, key=times.__getitem__))


def is_held(t: YardTables, train: int) -> bool:
    return t.visits[train].side != OUTBOUND and t.stays[train].since > t.visits[train].due


def is_in_trouble(t: YardTables, train: int) -> bool:
    visit, stay = t.visits[train], t.stays[train]
    if visit.started or not t.choices[train].runs:
        return False
    if visit.side == OUTBOUND:
        return not t.turns[train].runs or stay.until > visit.due or unmet_of(t, train) > 0
    return unmet_of(t, train) > 0 or (visit.side == THROUGH and is_held(t, train))


def _remedies(t: YardTables, train: int, is_hopeful: bool) -> Iterator[YardTables]:
    """The train further and further up the order. Unless it is pinned, it keeps its place among those of its side."""
    if not is_hopeful and not is_in_trouble(t, train):
        return
    choices, place, side = list(t.choices), t.order.index(train), t.visits[train].side
    choices[train] = replace(choices[train], runs=1, engine=ANY, insists=0)
    is_pinned = t.pins[train].keys > 0
    for places in (0, 1, 2, 3, 5, 8, 13, 21):
        first = max(0, place - places)
        passed = t.order[first:place]
        ahead = [] if is_pinned else [other for other in passed if t.visits[other].side == side]
        order = [*t.order[:first], *ahead, train, *(n for n in passed if n not in ahead), *t.order[place + 1 :]]
        if not places or (order != t.order and (is_pinned or t.visits[passed[0]].side != side or places > 3)):
            yield t._replace(order=order, choices=choices)
        if not first:
            break
