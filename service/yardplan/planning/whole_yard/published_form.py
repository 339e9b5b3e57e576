"""Takes any schedule of a whole yard to rules 6, 7, 13 and 15. No step lowers its rank."""

from dataclasses import replace

from yardplan.planning.evaluator.rows import ANY
from yardplan.planning.problem import Problem
from yardplan.planning.published_form import topped_up
from yardplan.planning.schedule import Schedule, bowl_times
from yardplan.planning.timing import by_start
from yardplan.planning.wagons.picking import in_picking_order
from yardplan.planning.whole_yard.bowl_timeline import BowlTimeline
from yardplan.planning.whole_yard.gaps import Gaps
from yardplan.planning.whole_yard.layout import YardLayout
from yardplan.planning.whole_yard.outcome import schedule_of, tables_of
from yardplan.yard.stage import IDLE_MIN


def in_published_form(layout: YardLayout, schedule: Schedule) -> Schedule:
    """No train waits beside an idle hump, and none is made up needlessly early, where that costs nothing."""
    schedule = _in_gaps(layout, schedule)
    while (fuller := _fuller(layout, schedule)) is not None:
        schedule = _in_gaps(layout, fuller)
    if layout.stage.margin_min:
        schedule = _with_margin(layout, schedule)
    if layout.stage.bowl or any(track.max_metres for track in layout.stage.tracks_for("depart")):
        return schedule
    return in_picking_order(layout.problem, schedule)


def _in_gaps(layout: YardLayout, schedule: Schedule) -> Schedule:
    gaps = Gaps(layout, schedule, min(layout.problem.idle_min, IDLE_MIN))
    has_moved = True
    while has_moved:
        has_moved = _all_brought_forward(gaps)
        makeups = [number for number in gaps.open if number < layout.first_arrival and gaps.t.turns[number].runs]
        makeups.sort(key=lambda number: -gaps.t.turns[number].end)
        has_moved |= sum(map(gaps.put_off, makeups)) > 0
    return schedule_of(layout, gaps.t)


def _all_brought_forward(gaps: Gaps) -> bool:
    t, coming = gaps.t, [number for number in gaps.open if number >= gaps.layout.first_arrival]
    coming.sort(key=lambda number: (not t.turns[number].runs, t.stays[number].until))
    return sum(map(gaps.bring_forward, coming)) > 0


def _fuller(layout: YardLayout, schedule: Schedule) -> Schedule | None:
    """With spare wagons added, if any fit. In a bowl that is over its limit, taking more can spoil a later roll."""
    fuller = topped_up(within_tracks(layout, layout.problem, schedule), schedule)
    if fuller.loads == schedule.loads or BowlTimeline(layout, tables_of(layout, fuller)).breaks_rule():
        return None
    return fuller


def within_tracks(layout: YardLayout, problem: Problem, schedule: Schedule) -> Problem:
    """The problem in which each train's maxima are no more than its track's."""
    departures = list(problem.departures)
    for number, stay in enumerate(schedule.stays.outbound if schedule.stays else ()):
        if stay and stay.track != ANY:
            track, most = layout.tables.tracks[layout.first_track + stay.track], departures[number].most
            most = min(most[0], track.most_wagons), most[1], min(most[2], track.most_metres)
            departures[number] = departures[number]._replace(most=most)
    return replace(problem, departures=tuple(departures))


def _with_margin(layout: YardLayout, schedule: Schedule) -> Schedule:
    """Starts each make-up up to the margin sooner, as far as its wagons, its engine and its track allow."""
    problem, gaps = layout.problem, Gaps(layout, schedule, min(layout.problem.idle_min, IDLE_MIN))
    in_bowl, free = bowl_times(schedule.breakups), dict[int, int]()
    for start, train in by_start(schedule.makeups):
        engine, wagons_in = (
            gaps.t.turns[train].engine,
            max(in_bowl[problem.lots[n].source] for n in schedule.loads[train]),
        )
        gaps.add_margin(train, max(start - problem.stage.margin_min, wagons_in, free.get(engine, 0)))
        free[engine] = gaps.t.turns[train].end
    while _all_brought_forward(gaps):
        pass
    return schedule_of(layout, gaps.t)
