"""Lays a problem out as the evaluator's tables for a whole yard."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from yardplan.planning.bookings import Bookings, Calendar, Slot
from yardplan.planning.bounds import each_alone, most_wagons
from yardplan.planning.evaluator.bowl import make_up, tracks_for
from yardplan.planning.evaluator.rows import ANY, NEVER, UNLIMITED, Amounts, JobTerms, Turn
from yardplan.planning.evaluator.tracks import find_track
from yardplan.planning.evaluator.yard_rows import (
    DECISIONS,
    INBOUND,
    OUTBOUND,
    THROUGH,
    WORKING,
    Choice,
    Drop,
    Heap,
    Losses,
    Progress,
    Share,
    StayRow,
    Supply,
    TrackTerms,
    VisitTerms,
    YardTables,
    YardTerms,
)
from yardplan.planning.problem import STOCK, Problem
from yardplan.planning.problem_from_stage import (
    calendars_of,
    each_of,
    fixed_slot,
    spans_of,
    terms_of,
    trains_of,
)
from yardplan.planning.schedule import bowl_times
from yardplan.planning.wagons.picking import Figures
from yardplan.planning.whole_yard.pin_terms import StageTrain, pin_terms
from yardplan.yard.clock import minute_down, minute_up
from yardplan.yard.track_problems import could_hold, use_of
from yardplan.yard.tracks import Track
from yardplan.yard.trains import Inbound, Outbound, Through, has_started
from yardplan.yard.units import millionths
from yardplan.yard.wagons import Group


class YardLayout:
    """Trains are numbered: departures, arrivals, through trains, and last the make-ups that have started."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.stage = problem, problem.stage
        stage = problem.stage
        self.first_arrival = len(problem.departures)
        self.first_through = self.first_arrival + len(problem.arrivals)
        self.first_started = self.first_through + len(problem.through)
        self.trains: list[StageTrain] = [its.train for side in (problem.departures, problem.arrivals) for its in side]
        self.trains += [*problem.through, *(train for train in stage.outbound if train.started_job)]
        started = filter(has_started, trains_of(stage))
        engines = calendars_of(stage, started)
        self.first_track = len(engines)
        self.track_named = {track.id: number for number, track in enumerate(stage.tracks, self.first_track)}
        tracks = (Calendar(its.id, self.track_named[its.id], spans_of(stage, its.closed)) for its in stage.tracks)
        self.calendars = (*engines, *tracks)
        self.by_figures = any(its.weighed for its in problem.departures) or any(
            track.max_metres for track in stage.tracks_for("depart")
        )
        """Whether wagons of one block differ."""
        self.lot_kinds = [(lot.block, *(lot.each[1:] if self.by_figures else (0, 0))) for lot in problem.lots]
        self.kinds = {kind: number for number, kind in enumerate(dict.fromkeys(sorted(self.lot_kinds)))}
        self._heaps = {block: number for number, block in enumerate(problem.blocks)}
        self.tables = self._blank_tables()
        self._add_trains()
        self._fill_bowl()
        self._place_facts()
        self.heap_names = list(self._heaps)

    def fresh_tables(self) -> YardTables:
        """Tables that may be worked on."""
        return self.tables._replace(
            **{name: copied(getattr(self.tables, name)) for name in ("trial", "supplied", *DECISIONS, *WORKING)}
        )

    def _blank_tables(self) -> YardTables:
        stage, bowl = self.stage, self.stage.bowl
        size = (bowl.tracks, bowl.track_wagons or NEVER) if bowl else (0, NEVER)
        end = minute_down(stage.until) - stage.first_minute
        tables = YardTables(*([] for _ in YardTables._fields))
        tables.yard.append(YardTerms(end, stage.standards.track_gap_min, *size, *self.problem.fault_units, strict=1))
        sizes = sorted({_versatility(track) for track in stage.tracks})
        tables.tracks.extend([TrackTerms(0, 0, 0)] * self.first_track)
        tables.tracks.extend(TrackTerms(*_lengths(track), sizes.index(_versatility(track))) for track in stage.tracks)
        tables.standing.extend([0] * len(self.calendars))
        tables.supplies.extend(Supply() for _ in self.kinds)
        tables.trial.append(JobTerms(0, 0, 0, 0, 0, 0))
        tables.progress.append(Progress())
        tables.losses.append(Losses())
        return tables

    def _add_trains(self) -> None:
        stage, problem, t = self.stage, self.problem, self.tables
        # A frozen break-up may yet be moved, so it bounds nothing.
        arrivals = (
            its._replace(fixed=None) if its.train.job and its.train.job.status == "planned" else its
            for its in problem.arrivals
        )
        alone = each_alone(replace(problem, arrivals=tuple(arrivals), calendars=self.calendars))
        could_take, soonest = most_wagons(problem, alone), bowl_times(alone.breakups)
        brought: dict[int, Counter[Figures]] = {}
        first_in: list[dict[Figures, int]] = [{} for _ in problem.blocks]
        for lot, kind in zip(problem.lots, self.lot_kinds, strict=True):
            brought.setdefault(lot.source, Counter())[kind] += lot.wagons
            first_in[lot.block][kind] = min(soonest[lot.source], first_in[lot.block].get(kind, NEVER))
        for kind, wagons in brought.get(STOCK, Counter()).items():
            t.supplies[self.kinds[kind]].wagons = wagons
        for number, train in enumerate(self.trains):
            visit = self._visit(train)
            visit.first_share, visit.first_drop = len(t.shares), len(t.drops)
            job = JobTerms(0, NEVER, 0, 0, 0, 0) if isinstance(train, Through) else terms_of(stage, train)
            if isinstance(train, Inbound):
                t.drops.extend(Drop(*pair) for pair in self._by_heap(train.to_sort).items())
                for kind, wagons in brought.get(number - self.first_arrival, Counter()).items():
                    self._add_share(kind, wagons)
            elif number < self.first_arrival:
                departure = problem.departures[number]
                job, visit.wagons = departure.job, could_take[number]
                self._limit(visit, departure.enough, departure.most)
                for kind, time in (pair for block in departure.blocks for pair in first_in[block].items()):
                    # A wagon of unknown length counts as fitting on a track.
                    if time <= job.limit or not self.by_figures:
                        self._add_share(kind, 0, least_metres=departure.most[2] == UNLIMITED)
            elif isinstance(train, Outbound) and train.job:
                for heap, wagons in self._by_heap(train.job.consist).items():
                    t.shares.append(Share(0, heap, 0, 0))
                    t.counts.append(wagons)
            visit.last_share, visit.last_drop = len(t.shares), len(t.drops)
            t.jobs.append(job)
            t.visits.append(visit)
            t.pins.append(pin_terms(stage, self.trains, train, bool(visit.started), self._open_to(visit)))
            t.choices.append(Choice(runs=int(number >= self.first_arrival or visit.wagons > 0), wagons=visit.wagons))
            t.turns.append(Turn(number, 0, ANY, NEVER))
            t.stays.append(StayRow())
        t.supplied.extend(Supply() for _ in t.shares)

    def _visit(self, train: StageTrain) -> VisitTerms:
        stage, zero = self.stage, self.stage.first_minute
        if isinstance(train, Outbound):
            due = minute_down(train.departure)
            visit = VisitTerms(OUTBOUND, due - zero, due - stage.deadline(train))
            visit.couple, visit.pullout = stage.couple_min(train), stage.pullout_min(train)
            visit.worth = stage.train_worth_min * train.priority
        elif isinstance(train, Inbound):
            due = minute_up(train.arrival)
            visit = VisitTerms(INBOUND, due - zero, stage.ready(train) - due)
            visit.wagons, visit.metres = self._size(train.consist)
        else:
            due = minute_up(train.arrival)
            visit = VisitTerms(THROUGH, due - zero, max(1, minute_up(train.departure) - due))
            visit.wagons, visit.metres = train.wagons or 0, millionths(train.metres or 0)
        tracks = stage.tracks_for(use_of(train))
        visit.needs_track, visit.first_track = bool(tracks), len(self.tables.suitable)
        self.tables.suitable.extend(
            self.track_named[track.id]
            for track in tracks
            if train.track in (None, track.id) and track.joins(train.line) and could_hold(stage, track, train)
        )
        visit.last_track = len(self.tables.suitable)
        if stage.stands_already(train):
            visit.stands_on = self.track_named.get(train.track or "", ANY) if tracks else ANY
            visit.started = isinstance(train, Through) or has_started(train)
            if visit.stands_on == ANY and not visit.started:  # Its track is no longer one of the yard's.
                visit.first_track = visit.last_track
                self.tables.suitable.extend(self.track_named[track.id] for track in tracks)
                visit.last_track = len(self.tables.suitable)
        return visit

    def _open_to(self, visit: VisitTerms) -> dict[str, int]:
        """The tracks that a train might be found on. One whose job has started may be anywhere."""
        numbers = {visit.stands_on, *self.tables.suitable[visit.first_track : visit.last_track]}
        return {name: number for name, number in self.track_named.items() if visit.started or number in numbers}

    def _size(self, groups: Iterable[Group]) -> tuple[int, int]:
        sizes = [(group.wagons, group.wagons * each_of(self.stage, group)[2]) for group in groups]
        return sum(wagons for wagons, _ in sizes), sum(metres for _, metres in sizes)

    def _limit(self, visit: VisitTerms, enough: Amounts, most: Amounts) -> None:
        """No train is loaded beyond its longest track."""
        tracks = [self.tables.tracks[n] for n in self.tables.suitable[visit.first_track : visit.last_track]]
        visit.enough_wagons, visit.enough_tonnes, visit.enough_metres = enough
        visit.most_wagons = min(most[0], max((track.most_wagons for track in tracks), default=UNLIMITED))
        visit.most_metres = min(most[2], max((track.most_metres for track in tracks), default=UNLIMITED))
        visit.most_tonnes = most[1]
        visit.wagons = min(visit.wagons, visit.most_wagons) if tracks or not visit.needs_track else 0

    def _add_share(self, kind: Figures, wagons: int, least_metres: int = 0) -> None:
        self.tables.shares.append(Share(self.kinds[kind], kind[0], kind[1], max(kind[2], least_metres)))
        self.tables.counts.append(wagons)

    def _by_heap(self, groups: Iterable[Group]) -> Counter[int]:
        wagons = Counter[int]()
        for group in groups:
            wagons[self._heaps.setdefault(group.block, len(self._heaps))] += group.wagons
        return +wagons

    def _fill_bowl(self) -> None:
        """Wagons of a started break-up are counted from the start, since nothing can now keep them out."""
        t, stage, progress = self.tables, self.stage, self.tables.progress[0]
        self.stock = self._by_heap(stage.stock)
        """By heap, with the wagons of started make-ups."""
        rolling, last_roll = Counter[int](), 0
        for number, train in enumerate(self.trains):
            visit = t.visits[number]
            if visit.started and not isinstance(train, Through) and (slot := fixed_slot(stage, train)):
                t.turns[number] = Turn(number, 1, slot.engine, slot.end)
                t.jobs[number].length = slot.end - slot.start
                t.jobs[number].roll = min(t.jobs[number].roll, slot.end - slot.start)
                if isinstance(train, Inbound):
                    rolling += self._by_heap(train.to_sort)
                    last_roll = max(last_roll, slot.end - t.jobs[number].roll)
                elif train.job:
                    self.stock += self._by_heap(train.job.consist)
        t.heaps.extend(Heap(*[self.stock[heap] + rolling[heap]] * 2) for heap in range(len(self._heaps)))
        t.leaving.extend([0] * (self.first_arrival + len(self.trains) - self.first_started))
        progress.tracks = progress.tracks_staying = sum(tracks_for(h.wagons, t.yard[0].track_wagons) for h in t.heaps)
        if stage.bowl and progress.tracks > stage.bowl.tracks:
            progress.room_from = last_roll
        for number in range(self.first_started, len(self.trains)):
            make_up(t, number)

    def _place_facts(self) -> None:
        """Closes each track for the trains whose stay is a fact. One that names no track is given the freest."""
        table = Bookings(self.calendars)
        t = self.tables = self.tables._replace(resources=table.resources, closures=table.closures)
        for visit in t.visits:
            if visit.stands_on != ANY and not visit.started:
                t.standing[visit.stands_on] += 1
        facts = [number for number, visit in enumerate(t.visits) if visit.started]
        for number in sorted(facts, key=lambda number: t.visits[number].stands_on == ANY):
            visit, train, turn = t.visits[number], self.trains[number], t.turns[number]
            since, until, size = visit.due, turn.end, (visit.wagons, visit.metres)
            if isinstance(train, Outbound):
                late = min(max(0, turn.end + visit.couple + visit.check - visit.due), self.stage.max_delay_min(train))
                since, until = turn.end + visit.couple - visit.pullout, visit.due + late
                size = self._size(train.job.consist if train.job else ())
            elif isinstance(train, Through):
                turn.runs, until = 1, since + visit.check
            track = visit.stands_on
            if track == ANY and visit.needs_track:
                track = find_track(t, number, ANY, since, until - since, until, *size)
                track = self.track_named[self.stage.tracks_for(use_of(train))[0].id] if track == ANY else track
            t.stays[number] = StayRow(track, since, until)
            if track != ANY and since <= until + t.yard[0].gap:
                table.close(track, since, until + t.yard[0].gap)
                self.calendars[track].closed.append((since, until + t.yard[0].gap))

    def suitable(self, train: int) -> tuple[str, ...]:
        """The names of the tracks that could take the train."""
        visit = self.tables.visits[train]
        return tuple(self.calendars[n].name for n in self.tables.suitable[visit.first_track : visit.last_track])

    def slot(self, t: YardTables, number: int) -> Slot | None:
        turn = t.turns[number]
        return Slot(turn.end - t.jobs[number].length, turn.end, turn.engine) if turn.runs else None


def copied(rows: Sequence[Any]) -> list[Any]:
    if not rows or isinstance(rows[0], int):
        return list(rows)
    kind, fields = type(rows[0]), attrgetter(*rows[0].__slots__)
    return [kind(*fields(row)) for row in rows]


def _lengths(track: Track) -> tuple[int, int]:
    return track.max_wagons or UNLIMITED, millionths(track.max_metres) if track.max_metres else UNLIMITED


def _versatility(track: Track) -> tuple[int, ...]:
    return len(set(track.use)), NEVER if track.lines is None else len(track.lines), *_lengths(track)
