"""A whole yard as a CP-SAT model: the two sides' model, with tracks, the bowl, late departures and pins."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ortools.sat.python.cp_model import CpSolver, IntVar, LinearExpr

from yardplan.planning.evaluator.rows import ANY, NEVER
from yardplan.planning.evaluator.yard_rows import AFTER, NOT_BEFORE, THROUGH
from yardplan.planning.exact.bowl import Pull, Roll, by_block, limit_bowl
from yardplan.planning.exact.jobs import Amount, JobVariables, last_closure
from yardplan.planning.exact.model import StageModel
from yardplan.planning.exact.pins import pin_loss
from yardplan.planning.exact.tracks import StayVariables, TrackModel, stop_min
from yardplan.planning.problem import Problem
from yardplan.planning.schedule import Load, Schedule, Stay, Stays
from yardplan.planning.whole_yard.layout import YardLayout
from yardplan.yard.clock import minute_down, minute_up
from yardplan.yard.track_problems import use_of
from yardplan.yard.trains import Inbound, Outbound, Through, has_started


def with_no_frozen_breakups(layout: YardLayout) -> Problem:
    """In a whole yard a frozen break-up may have to move, so the layout has it as a light pin."""
    arrivals = (its if has_started(its.train) else its._replace(fixed=None) for its in layout.problem.arrivals)
    return replace(layout.problem, arrivals=tuple(arrivals), calendars=layout.calendars)


class YardModel(StageModel):
    """Trains have the layout's numbers. It also gives the facts' times and tracks, and the pins' weights."""

    def __init__(self, layout: YardLayout, problem: Problem, offers: list[Load]) -> None:
        self.layout, self.horizon = layout, _horizon(layout, problem)
        super().__init__(problem, offers, self.horizon)
        self.jobs = dict(enumerate(self.makeups)) | {layout.first_arrival + n: job for n, job in self.breakups.items()}
        self.stays: dict[int, StayVariables] = {}
        tracks = TrackModel(self.model, problem.stage, self.horizon)
        for number, train in enumerate(layout.trains):
            if layout.tables.visits[number].started:
                self._add_fact(number)
            elif isinstance(train, Outbound):
                takes = self.takes[number]
                metres = LinearExpr.weighted_sum(list(takes.values()), [problem.lots[lot].each[2] for lot in takes])
                self.stays[number] = tracks.outbound(train, self.jobs[number], self._wagons(number), metres)
            elif isinstance(train, Inbound):
                self.stays[number] = tracks.inbound(train, self.jobs[number])
            else:
                self.stays[number] = tracks.through(train)
        tracks.keep_apart([calendar.closed for calendar in layout.calendars[layout.first_track :]])
        self._limit_bowl()

    def goals(self) -> Sequence[LinearExpr]:
        """Pins, worth in minutes, wagons, and wagon-minutes saved."""
        trains, wagons, saved = super().goals()
        delay = LinearExpr.sum([stay.delay for stay in self.stays.values()])
        losses = [self._pin_loss(number) for number, pin in enumerate(self.layout.tables.pins) if pin.keys]
        late = [self._lost_by_lateness(n, its) for n, its in enumerate(self.layout.trains) if isinstance(its, Outbound)]
        return -LinearExpr.sum(losses), self.problem.stage.train_worth_min * trains - delay, wagons, saved - sum(late)

    def decisions(self, schedule: Schedule) -> Iterator[tuple[IntVar, int]]:
        yield from super().decisions(schedule)
        stays = schedule.stays or Stays((), (), ())
        for number, stay in enumerate([*stays.outbound, *stays.inbound, *stays.through]):
            if not self.layout.tables.visits[number].started:
                yield from self.stays[number].values(stay)
                if stay and number >= self.layout.first_arrival:
                    yield self.stays[number].minutes, stay.since

    def schedule(self, solver: CpSolver) -> Schedule:
        layout = self.layout
        stays = [self._stay(solver, number) for number in range(layout.first_started)]
        outbound, coming = stays[: layout.first_arrival], stays[layout.first_arrival :]
        arrivals = len(self.problem.arrivals)
        return super().schedule(solver)._replace(stays=Stays(coming[:arrivals], outbound, coming[arrivals:]))

    def _stay(self, solver: CpSolver, number: int) -> Stay | None:
        stay, job, train = self.stays[number], self.jobs.get(number), self.layout.trains[number]
        track, since = stay.track(solver), solver.value(stay.since)
        if job and not solver.value(job.done):
            return None if track == ANY else Stay(track, since, NEVER)
        is_outside = not job and track == ANY and self.problem.stage.tracks_for(use_of(train))
        return None if is_outside else Stay(track, since, solver.value(stay.until))

    def _add_fact(self, number: int) -> None:
        layout, constant = self.layout, self.model.new_constant
        turn, row, train = layout.tables.turns[number], layout.tables.stays[number], layout.trains[number]
        length = layout.tables.jobs[number].length
        engines = {} if turn.engine == ANY else {turn.engine: constant(1)}
        self.jobs[number] = JobVariables(constant(turn.end - length), constant(1), engines, length)
        late = row.until - layout.tables.visits[number].due if isinstance(train, Outbound) else 0
        tracks = {} if row.track == ANY else {row.track - layout.first_track: constant(1)}
        self.stays[number] = StayVariables(tracks, row.since, row.until, constant(late), late)

    def _wagons(self, number: int) -> LinearExpr:
        return LinearExpr.sum(list(self._by_block(number).values()))

    def _by_block(self, number: int) -> dict[str, Amount]:
        train = self.layout.trains[number]
        if isinstance(train, Outbound) and (job := train.started_job):
            return dict(by_block(job.consist))
        wagons: dict[str, Amount] = {}
        for lot, count in self.takes[number].items():
            block = self.problem.lots[lot].group.block
            wagons[block] = wagons.get(block, 0) + count
        return wagons

    def _limit_bowl(self) -> None:
        stage, rolls, pulls = self.problem.stage, [], []
        if stage.bowl is None:
            return
        stock = by_block(stage.stock)
        for number, job in self.jobs.items():
            train = self.layout.trains[number]
            if isinstance(train, Inbound):
                minute = job.start + max(0, job.length - stage.roll_min(train))
                rolls.append(Roll(minute, job.done, by_block(train.to_sort), has_started(train)))
            elif isinstance(train, Outbound):
                pulls.append(Pull(job.start + job.length + stage.couple_min(train), self._by_block(number)))
                stock += by_block(train.started_job.consist if train.started_job else ())
        limit_bowl(self.model, stage.bowl, stock, rolls, pulls)

    def _pin_loss(self, number: int) -> LinearExpr:
        pin, tracks, job = self.layout.tables.pins[number], self.stays[number].tracks, self.jobs.get(number)
        if job is None:  # A through train has no job, and its track says whether it is let in.
            job = JobVariables(self.model.new_constant(0), self.model.new_constant(1), {}, 0)
        rows = {self.layout.first_track + track: there for track, there in tracks.items()}
        return pin_loss(self.model, pin, job, rows, self.jobs[pin.after] if pin.keys & AFTER else None)

    def _lost_by_lateness(self, number: int, train: Outbound) -> Amount:
        """The wagon-minutes that are not saved because the train leaves late."""
        stage, model = self.problem.stage, self.model
        most = min(stage.max_delay_min(train), minute_down(stage.until) - minute_down(train.departure))
        if most <= 0:
            return 0
        in_yard = sum(lot.wagons for lot in self.problem.lots) + self.problem.started_worth[1]
        minutes, wagons, lost = (model.new_int_var(0, high, "") for high in (most, in_yard, most * in_yard))
        model.add_min_equality(minutes, [self.stays[number].minutes, most])
        model.add(wagons == self._wagons(number))
        model.add_multiplication_equality(lost, [minutes, wagons])
        return lost


def _horizon(layout: YardLayout, problem: Problem) -> int:
    """By then every train could have been let in and broken up, one after another, once all else is over."""
    stage, gap = problem.stage, problem.stage.standards.track_gap_min
    over = [last_closure(problem), minute_up(stage.until) - stage.first_minute]
    over += [pin.not_before for pin in layout.tables.pins if pin.keys & NOT_BEFORE]
    over += [
        layout.tables.turns[n].end
        for n, visit in enumerate(layout.tables.visits)
        if visit.started and visit.side != THROUGH
    ]
    one_by_one = gap
    for train in layout.trains:
        if isinstance(train, Outbound):
            over.append(minute_down(train.departure) + stage.max_delay_min(train) - stage.first_minute)
        elif isinstance(train, Through):
            one_by_one += stop_min(train) + gap
        else:
            over.append(minute_up(train.arrival) - stage.first_minute)
            one_by_one += stage.ready(train) - minute_up(train.arrival) + stage.breakup_min(train) + gap
    return max(over) + one_by_one + 1
