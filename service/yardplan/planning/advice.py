"""What delay would let a withdrawn train run. No more is claimed than was shown."""

from dataclasses import replace
from typing import NamedTuple

from yardplan.planning.bounds import each_alone
from yardplan.planning.outlook import Followable
from yardplan.planning.problem import Departure, Problem
from yardplan.planning.problem_from_stage import calendars_of, terms_of, trains_of
from yardplan.planning.schedule import Schedule
from yardplan.planning.withdrawal_causes import LONGEST_DELAY_MIN
from yardplan.yard.trains import has_started
from yardplan.yard.withdrawal import Withdrawal

TRAINS_FOR_EACH_ADVISED = 4
"""Planning again is tried for one withdrawal in so many departures, and at least for three: the earliest."""
MOST_ADVISED = 12
"""Each costs a laying out of the whole stage."""


class Advice(NamedTuple):
    """How hard to look."""

    effort: int = 0
    """With none, only spare wagons, engine time and tracks are considered."""
    last: Followable | None = None
    """Its advice is kept for a train whose withdrawal has the same cause."""


SPARE_ONLY = Advice()


def advised(problem: Problem, schedule: Schedule, withdrawn: dict[int, Withdrawal], advice: Advice) -> list[Withdrawal]:
    """The withdrawals come with the delay that needs no other job moved, if there is one."""
    rows = dict(withdrawn)
    open_ = [train for train, row in rows.items() if row.code != "forbidden" and row.delay_min != 0]
    for train in _hopeless(problem, [train for train in open_ if rows[train].delay_min is None]):
        rows[train] = replace(rows[train], delay_basis="proved")
        open_.remove(train)
    if not advice.effort:
        return list(rows.values())
    known = {_cause(row): row for row in advice.last.withdrawn if row.delay_basis == "planned"} if advice.last else {}
    for train in [train for train in open_ if _cause(rows[train]) in known]:
        rows[train] = _with_least(rows[train], known[_cause(rows[train])].delay_min)
        open_.remove(train)
    if open_ := open_[: min(MOST_ADVISED, max(3, len(problem.departures) // TRAINS_FOR_EACH_ADVISED))]:
        from yardplan.planning.search.least_delay import advice_work, least_delay

        for train in open_:
            departures = list(problem.departures)
            departures[train] = _with_leave_to_be_late(problem, train)
            work = advice_work(problem, advice.effort) // len(open_)
            found = least_delay(replace(problem, departures=tuple(departures)), schedule, train, work)
            rows[train] = _with_least(rows[train], found)
    return list(rows.values())


def _cause(row: Withdrawal) -> tuple[object, ...]:
    return row.key, row.departure, row.code, row.lacks, row.late, tuple(share.key for share in row.taken)


def _with_least(row: Withdrawal, found: int | None) -> Withdrawal:
    delays = [delay for delay in (row.delay_min, found) if delay is not None]
    return replace(row, delay_min=min(delays, default=None), delay_basis="planned")


def _with_leave_to_be_late(problem: Problem, train: int) -> Departure:
    departure = problem.departures[train]
    job = terms_of(problem.stage, replace(departure.train, job=None, max_delay_min=LONGEST_DELAY_MIN))
    return departure._replace(job=job, frozen=None)


def _hopeless(problem: Problem, trains: list[int]) -> list[int]:
    """Those that could not run even with the longest delay, and the yard to themselves."""
    if not trains:
        return []
    stage, late = problem.stage, [_with_leave_to_be_late(problem, train) for train in trains]
    late = [its._replace(job=replace(its.job, limit=its.job.limit + stage.max_delay_min(its.train))) for its in late]
    started = list(filter(has_started, trains_of(stage)))
    arrivals = tuple(its._replace(fixed=its.fixed if has_started(its.train) else None) for its in problem.arrivals)
    alone = each_alone(
        replace(problem, departures=tuple(late), arrivals=arrivals, calendars=calendars_of(stage, started))
    )
    beyond = [train for train in stage.inbound if not stage.covers(train)]

    def could_be_helped(departure: Departure) -> bool:
        """By a train that comes after the stage's end."""
        start = stage.first_minute + departure.job.limit - departure.job.length
        in_time = (train for train in beyond if stage.ready(train) + stage.breakup_min(train) <= start)
        return any(group.block in departure.train.blocks for train in in_time for group in train.to_sort)

    rows = zip(trains, late, alone.makeups, strict=True)
    return [train for train, departure, slot in rows if slot is None and not could_be_helped(departure)]
