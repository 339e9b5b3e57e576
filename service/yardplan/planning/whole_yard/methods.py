"""Each method on a whole yard. All start from a schedule of the two sides alone, which the evaluator then works."""

from collections.abc import Callable
from dataclasses import replace

from yardplan.planning.outlook import Followable
from yardplan.planning.problem import Problem
from yardplan.planning.schedule import Schedule
from yardplan.planning.whole_yard.gaps import LEAST_GAIN_MIN
from yardplan.planning.whole_yard.layout import YardLayout
from yardplan.planning.whole_yard.orders import (
    as_last_planned,
    gains,
    in_order_of,
    is_held,
    is_in_trouble,
    mended,
)
from yardplan.planning.whole_yard.outcome import schedule_of
from yardplan.planning.whole_yard.published_form import in_published_form
from yardplan.planning.whole_yard.ranking import rank
from yardplan.planning.whole_yard.relaxation import relaxed

TwoSided = Callable[[Problem], Schedule]
Searching = Callable[[Problem, int], Schedule]
"""It takes the effort too."""


def by_rule_of_thumb(layout: YardLayout, method: TwoSided) -> Schedule:
    """A train that the two sides withdraw is tried again if it may leave late, or is pinned."""
    t, trains = layout.tables, layout.problem.departures
    hopeful = [n for n in _could_run(layout) if t.pins[n].keys or layout.stage.max_delay_min(trains[n].train)]
    return schedule_of(layout, mended(layout, in_order_of(layout, method(relaxed(layout))), hopeful).tables)


def carried_over(layout: YardLayout, last: Followable, tries_withdrawn: bool) -> Schedule:
    """The last plan's order, engines, tracks and consists, with new trains added where they pay.

    A train gives up its track only if that saves more than a few minutes.
    """
    decisions, new = as_last_planned(layout, last)
    hopeful = _could_run(layout) if tries_withdrawn else new
    kept = mended(layout, decisions, hopeful, LEAST_GAIN_MIN)
    if any(is_in_trouble(kept.tables, train) or is_held(kept.tables, train) for train in decisions.order):
        yielding = decisions._replace(choices=[replace(choice, insists=0) for choice in decisions.choices])
        if gains((other := mended(layout, yielding, hopeful, LEAST_GAIN_MIN)).rank, kept.rank, LEAST_GAIN_MIN):
            kept = other
    return schedule_of(layout, kept.tables)


def searched(layout: YardLayout, lnsa: TwoSided, best: Searching, last: Followable | None, effort: int) -> Schedule:
    """Never worse than its starts: `lnsa` and the last plan. Of equals, the last plan is kept."""
    from yardplan.planning import search

    stage, on_time = layout.stage, relaxed(layout)
    is_thorough = last is None or effort >= search.EFFORT_FOR_TWO_STARTS
    schedules = [carried_over(layout, last, tries_withdrawn=is_thorough)] if last else []
    schedules += [by_rule_of_thumb(layout, lnsa)] if is_thorough else []
    schedules = [in_published_form(layout, its) for its in schedules]
    starts = [in_order_of(layout, schedule) for schedule in schedules]
    # Where tracks seldom bind, the two sides' best is the plan. Otherwise it only says which trains to hope for.
    may_be_late = any(stage.max_delay_min(departure.train) for departure in on_time.departures)
    share = max(1, effort // 3) if may_be_late else effort
    ideal = best(on_time, share)
    if may_be_late:
        starts.append(in_order_of(layout, ideal))
        ideal = best(relaxed(layout, may_be_late=True), share)
    found = search.improve_yard(layout, in_order_of(layout, ideal), starts, effort)
    schedules.append(in_published_form(layout, found))
    return max(schedules, key=lambda schedule: rank(layout, schedule)[: 4 if last else 5])


def _could_run(layout: YardLayout) -> list[int]:
    return [number for number in range(layout.first_arrival) if layout.tables.visits[number].wagons]
