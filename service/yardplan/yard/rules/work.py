"""A plan's rows beside their trains, in whole minutes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Generic, NamedTuple, TypeVar

from yardplan.yard.clock import minute_down, minute_up
from yardplan.yard.plan import Breakup, Makeup, Plan, Stop, Unplanned
from yardplan.yard.setup import Break
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Inbound, Outbound, RunKey, Through
from yardplan.yard.wagons import Group, Part

J = TypeVar("J", Breakup, Makeup)
T = TypeVar("T", Inbound, Outbound)
GroupKey = tuple[RunKey | None, int | None]
StageTrain = Inbound | Outbound | Through


@dataclass(slots=True)
class Task(Generic[J, T]):
    job: J
    train: T
    start: int
    end: int
    started: bool
    position: int
    """In the plan's list."""


BreakupTask = Task[Breakup, Inbound]
MakeupTask = Task[Makeup, Outbound]


class Left(NamedTuple):
    """A train that is listed as unplanned."""

    row: Unplanned
    train: StageTrain
    position: int


@dataclass(slots=True)
class Work:
    breakups: list[BreakupTask]
    makeups: list[MakeupTask]
    stops: list[tuple[Stop, Through]]
    left: list[Left]
    breaks: dict[str, list[tuple[int, float]]]
    """Each engine's breaks, by start."""
    humps: dict[str, str]
    """Each break-up engine's hump."""
    groups: dict[GroupKey, Group]
    broken_up: dict[RunKey, int]


def work_of(stage: Stage, plan: Plan) -> Work:
    """Needs a plan that names only the stage's trains and engines."""
    breakups = _tasks(plan.breakup, stage.inbound)
    groups: dict[GroupKey, Group] = {(None, index): group for index, group in enumerate(stage.stock)}
    groups |= {(train.key, index): group for train in stage.inbound for index, group in enumerate(train.to_sort)}
    through = {train.key: train for train in stage.through}
    return Work(
        breakups=breakups,
        makeups=_tasks(plan.makeup, stage.outbound),
        stops=[(stop, through[stop.key]) for stop in plan.through],
        left=list(left_of(stage, plan)),
        breaks={
            engine.id: spans_of(engine.breaks)
            for side in (stage.breakup_engines, stage.makeup_engines)
            for engine in side
        },
        humps={engine.id: engine.hump_name for engine in stage.breakup_engines},
        groups=groups,
        broken_up={task.train.key: task.end for task in breakups},
    )


def left_of(stage: Stage, plan: Plan) -> Iterator[Left]:
    """A row with no direction stands for each train of that number which is listed nowhere else."""
    if not plan.unplanned:
        return
    open_trains: dict[str, dict[RunKey, StageTrain]] = {}
    for side, trains, rows in (
        ("inbound", stage.inbound, plan.breakup),
        ("outbound", stage.outbound, (*plan.makeup, *plan.withdrawn)),
        ("through", stage.through, plan.through),
    ):
        listed = {row.key for row in rows}
        open_trains[side] = {train.key: train for train in trains if train.key not in listed}
    for position, row in sorted(enumerate(plan.unplanned), key=lambda listed: listed[1].direction is None):
        for side in (row.direction,) if row.direction else open_trains:
            if train := open_trains.get(side, {}).pop(row.key, None):
                yield Left(row, train, position)


def side_of(train: StageTrain) -> str:
    return "inbound" if isinstance(train, Inbound) else "outbound" if isinstance(train, Outbound) else "through"


def spans_of(breaks: Iterable[Break]) -> list[tuple[int, float]]:
    return sorted((minute_down(rest.from_), minute_up(rest.to) if rest.to else inf) for rest in breaks)


def ready(stage: Stage, task: BreakupTask) -> int:
    return stage.ready(task.train) + task.job.held_min


def roll_start(stage: Stage, task: BreakupTask) -> int:
    return max(task.start, task.end - stage.roll_min(task.train))


def last_end(stage: Stage, task: MakeupTask) -> int:
    """When the make-up must be over, for the train to leave when the plan says."""
    return stage.deadline(task.train) + task.job.late_min - stage.couple_min(task.train)


def out_of_bowl(stage: Stage, task: MakeupTask) -> int:
    return task.end + stage.couple_min(task.train)


def load_of(work: Work, task: MakeupTask) -> list[tuple[Group, int]]:
    """The train's wagons as the stage describes them, whatever the plan says of their weights."""
    if task.started and task.train.job:
        return [(part, part.wagons) for part in task.train.job.consist]
    return [(group, part.wagons) for part in task.job.consist if (group := work.groups.get(group_key(part)))]


def group_key(part: Part) -> GroupKey:
    return None if part.source is None else (part.source, part.run_date), part.group


def sharing(tasks: Iterable[Task[J, T]], resource: Callable[[str], str] = str) -> dict[str, list[Task[J, T]]]:
    """Tasks by their engine, or by something that their engine uses."""
    shared: dict[str, list[Task[J, T]]] = defaultdict(list)
    for task in tasks:
        shared[resource(task.job.engine)].append(task)
    return shared


def _tasks(jobs: Iterable[J], trains: Iterable[T]) -> list[Task[J, T]]:
    named = {train.key: train for train in trains}
    tasks = []
    for position, job in enumerate(jobs):
        train = named[job.key]
        started = train.job is not None and train.job.status != "planned"
        tasks.append(Task(job, train, minute_down(job.start), minute_up(job.end), started, position))
    return sorted(tasks, key=lambda task: task.start)
