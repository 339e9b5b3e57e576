"""Plan only when it matters, and say what changed."""

from itertools import pairwise

import pytest

from tests.support.live_yard import LNSA, Yard, at, hhmm, one_connection
from yardplan.live.core import Settings, groups, needs_planning, step, wants_ticks, with_warning
from yardplan.live.notes import warning
from yardplan.live.revising import revision
from yardplan.live.revising import steady_rule as steady
from yardplan.sandbox.simulator.offline import OfflineYards
from yardplan.sandbox.simulator.scenario import Scenario
from yardplan.yard.errors import PlanningError


def changes(yard):
    return [(change.kind, change.text) for change in yard.plan.changes]


def test_nothing_is_solved_while_the_planners_input_stays_the_same():
    yard = one_connection(stock="C/3")
    yard.expect("09:00", "DUE", "09:20", "B/5")
    for type_, fields in [
        ("clock_ticked", {}),
        ("inventory_counted", {"stock": "C/3"}),
        ("inbound_expected", {"train": "DUE", "arrival": "09:20", "consist": "B/5"}),
    ]:
        assert yard.send(type_, "09:20", **fields).kind == "applied"
        assert (yard.last.solves, yard.last.plan, needs_planning(yard.state)) == (0, None, False)


def test_whatever_a_subscriber_shows_gives_a_revision_when_it_changes():
    yard = Yard()
    yard.expect("09:00", "DUE", "09:20", "B/5")
    yard.expect("09:01", "FAR", "20:00", "B/5")
    assert [run.train for run in yard.last.plan.unplanned] == ["FAR"]
    yard.arrive("09:20", "DUE")
    assert yard.last.plan.breakup[0].arrived
    yard.configure("09:21", horizon_min=300)
    assert hhmm(yard.last.plan.end) == "14:21"
    yard.configure("09:22", horizon_min=300, blocks=[{"id": "B", "distance_km": 5}])
    assert [block.id for block in yard.last.plan.blocks] == ["B"]
    yard.tick("10:30")
    yard.send("breakup_finished", "10:07", "DUE")
    assert [(hhmm(job.end), job.basis) for job in yard.last.plan.finished] == [("10:07", "reported")]


def test_no_planner_is_asked_while_work_goes_to_plan():
    yard = one_connection()
    for time in ("09:31", "09:45", "10:06", "10:20"):
        yard.tick(time)
        assert (yard.last.solves, yard.last.plan.start) == (0, at(time))
    yard.depart("11:00", "OUT")
    assert (yard.last.solves, yard.makeups, yard.stock) == (0, [], {"A": 10, "B": 5})


def test_a_plan_that_is_brought_up_to_date_is_verified_though_no_train_of_the_stage_has_changed():
    yard = Yard("A/30")
    yard.schedule("09:00", "OUT", "11:00")
    yard.arrive("09:25", "IN", "A/8")
    yard.adjust("09:58", "A", -30)
    assert yard.withdrawn == ["OUT"]
    # Its make-up was frozen at 10:05, and is so no longer. By its last start, 10:15, the 8 of IN are in the bowl.
    yard.schedule("09:59", "FAR", "20:00")
    assert [row.lacks for row in yard.last.plan.withdrawn] == [22]


def test_the_last_plan_is_only_followed_while_work_is_merely_late(monkeypatch):
    yard = one_connection("reported")
    monkeypatch.delattr(steady.Planner, "afresh")
    yard.tick("09:33")
    assert (yard.last.solves, yard.breakups) == (1, [("IN", "09:33", "planned")])


@pytest.mark.parametrize("progress", ["assumed", "reported"])
def test_a_plan_that_is_brought_up_to_date_is_the_one_that_the_planner_would_give(monkeypatch, progress):
    turns = list(OfflineYards(Scenario(days=0.25, progress=progress)).turns(LNSA))
    skipped = [(last, turn) for last, turn in pairwise(turns) if turn.step.plan and not turn.step.solves]
    assert len(skipped) > len(turns) / 6
    monkeypatch.setattr(revision, "brought_up_to_date", lambda *_: None)
    for last, turn in skipped:
        assert step(last.step.state, [turn.event], LNSA).plan == turn.step.plan


def test_a_new_input_that_gives_the_same_plan_is_solved_once_and_not_published():
    yard = one_connection()
    yard.schedule("09:05", "OUT", "11:00", "A C")
    assert (yard.last.solves > 0, yard.last.plan) == (True, None)
    yard.tick("09:06")
    assert yard.last.solves == 0


def test_a_train_that_no_engine_can_take_is_published_all_the_same():
    yard = Yard()
    yard.send("engine_unavailable", "09:01", engine="B1")
    yard.arrive("09:02", "IN", "A/30")
    assert [(run.train, run.code) for run in yard.plan.unplanned] == [("IN", "no_engine")]
    yard.expect("09:03", "DUE", "10:00", "A/5")
    yard.send("train_cancelled", "09:04", "DUE")
    assert [len(plan.unplanned) for plan in yard.plans[-2:]] == [2, 1]


def test_revisions_count_up_and_each_names_the_events_since_the_last():
    yard = one_connection()
    yard.tick("09:05")
    yard.arrive("09:05", "NOBODY")
    yard.take(yard.events[0])
    yard.schedule("09:06", "OUT", "11:30")
    assert [(plan.revision, plan.cause) for plan in yard.plans] == [
        (1, ("e1",)),
        (2, ("e2", "e3")),
        (3, ("e4",)),
        (4, ("e5", "e7")),
    ]
    (why,) = yard.plan.events
    assert (why.id, why.train, why.due, why.due_before) == ("e7", "OUT", at("11:30"), at("11:00"))
    assert why.text == "OUT is to leave at 11:30, not 11:00"


def test_cause_is_bounded():
    yard = Yard()
    ticks = [yard.make("clock_ticked", "09:01") for _ in range(1_100)]
    yard.take(*ticks, yard.make("inventory_adjusted", "09:01", id="last", block="A", wagons=1))
    assert (len(yard.plan.cause), yard.plan.cause_omitted, yard.plan.cause[-1]) == (1_000, 102, "last")


def test_events_that_wait_together_are_planned_once():
    yard = Yard()
    yard.take(*[yard.make("train_arrived", "09:00:30", train=name, consist="A/5") for name in "PQR"])
    assert (yard.plan.revision, yard.last.solves, len(yard.breakups)) == (2, 1, 3)


def test_a_group_spans_one_minute_of_yard_time_and_ends_with_a_retirement():
    yard = Yard(time=None)
    times = ["09:00:00", "08:59:50", "09:01:00", "09:01:01", "09:01:02"]
    events = [yard.make("clock_ticked", time) for time in times]
    events += [yard.make("yard_retired", "09:01:03"), yard.make("clock_ticked", "09:01:04")]
    assert [(group.start, group.stop) for group in groups(events)] == [(0, 3), (3, 6), (6, 7)]


def test_changes_say_what_differs():
    yard = Yard("A/30")
    yard.schedule("09:01", "OUT", "11:00", may_run_short=True, min_wagons=20)
    assert changes(yard) == [("new", "OUT is new: made up at 10:05 by M1, 30 wagons")]
    yard.schedule("09:02", "OUT", "11:20", may_run_short=True, min_wagons=20)
    assert changes(yard) == [("moved", "the make-up of OUT is moved from 10:05 to 10:25")]
    moved = yard.plan.changes[0]
    assert (moved.job, hhmm(moved.start_before), hhmm(moved.start)) == ("makeup", "10:05", "10:25")
    yard.adjust("09:03", "A", -4)
    assert changes(yard) == [("consist_changed", "the consist of OUT is changed to 26 wagons: block A from 30 to 26")]
    yard.adjust("09:04", "A", -10)
    assert changes(yard) == [("withdrawn", f"OUT is withdrawn: {yard.plan.withdrawn[0].reason}")]
    yard.adjust("09:05", "A", 10)
    assert changes(yard) == [("reinstated", "OUT is reinstated: made up at 10:25 by M1, 26 wagons")]
    yard.send("train_cancelled", "09:06", "OUT")
    assert changes(yard) == [("removed", "OUT is cancelled")]


def test_work_that_goes_to_plan_is_no_change():
    yard = one_connection()
    yard.tick("09:31", "09:45", "10:06")
    yard.depart("11:00", "OUT")
    assert [plan.changes for plan in yard.plans[-4:]] == [()] * 4


def test_parts_index_the_plans_own_stock_and_consists():
    yard = Yard("B/4 A/10")
    yard.arrive("09:00", "IN", "C/1 A/16")
    yard.schedule("09:00", "OUT", "11:00", "A B")
    for time in ("09:31", "09:45"):
        yard.tick(time)
        for part in yard.job("OUT").consist:
            group = (yard.job(part.source).consist if part.source else yard.plan.stock)[part.group]
            assert (group.block, group.wagons) == (part.block, part.wagons)


def test_a_failing_planner_gives_way_to_a_simpler_one(monkeypatch):
    real = steady.Planner._candidate

    def failing(planner, *arguments):
        if planner.method == "best":
            raise PlanningError("out of order")
        return real(planner, *arguments)

    monkeypatch.setattr(steady.Planner, "_candidate", failing)
    yard = one_connection()
    result = step(yard.state, [yard.make("inventory_adjusted", "09:05", block="A", wagons=-5)], Settings())
    assert (result.plan.method, result.plan.warnings[0].code) == ("lnsa", "planner_failed")
    assert "out of order" in result.failures[0]


def test_no_event_is_lost_when_every_planner_fails(monkeypatch):
    yard = one_connection()
    with monkeypatch.context() as patch:
        patch.setattr(steady.Planner, "_candidate", lambda *_: 1 / 0)
        result = step(yard.state, [yard.make("train_arrived", "09:05", id="kept", train="X", consist="C/5")], LNSA)
    assert (result.plan, result.outcomes[0].kind, bool(result.failures)) == (None, "applied", True)
    yard.state = result.state
    yard.tick("09:06")
    assert (yard.plan.cause[0], yard.consist("X")) == ("kept", {"C": 5})


@pytest.mark.parametrize("ends_with", ["count", "day"])
def test_a_warning_from_the_service_gives_a_revision_and_lasts_until_a_count_or_for_a_day(ends_with):
    yard = Yard()
    result = step(with_warning(yard.state, warning("input_lost")), [], LNSA)
    assert [notice.code for notice in result.plan.warnings] == ["input_lost"]
    yard.state = result.state
    yard.pass_time("08:59+1")
    assert yard.last.plan is None
    yard.count("08:59+1", "") if ends_with == "count" else yard.tick("09:00+1")
    assert yard.last.plan.warnings == ()


def test_a_yard_says_whether_it_wants_ticks():
    assert [wants_ticks(state) for state in (None, Yard().state, Yard(ticks=True).state)] == [False, False, True]


def test_a_retired_yard_is_gone_and_one_of_its_name_starts_anew():
    yard = one_connection()
    assert yard.send("yard_retired", "09:00+30").kind == "applied"
    assert (yard.state, yard.last.retired, yard.last.plan) == (None, True, None)
    yard.take(yard.events[0])
    assert (yard.plan.revision, yard.breakups) == (1, [])


def test_a_retirement_that_is_sent_again_spares_the_new_yard():
    yard = one_connection()
    retirement = yard.make("yard_retired", "09:10")
    yard.take(retirement)
    yard.configure("09:20")
    assert (yard.take(retirement).kind, yard.last.retired) == ("rejected", False)


def test_held_events_are_refused_when_their_yard_is_retired():
    yard = Yard(time=None)
    yard.tick("09:00")
    yard.send("yard_retired", "09:01")
    assert [(outcome.kind, outcome.code) for outcome in yard.last.outcomes[1:]] == [("rejected", "retired")]
