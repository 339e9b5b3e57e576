"""Small feeds that release 1.0.0 got wrong, each with others of its kind."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.live_yard import LNSA, STANDARDS, Yard, at, hhmm, one_connection
from tests.support.onlooker import by_block
from tests.support.totals import totals
from yardplan.formats.feed_file import read_feed
from yardplan.formats.stage_file import stage_as_text, stage_from_json
from yardplan.live.core import step
from yardplan.live.settings import Settings
from yardplan.live.stage_export import present_stage
from yardplan.live.stage_feed import stage_as_events
from yardplan.planning.methods import plan_stage
from yardplan.yard.consistency import problems_of_stage
from yardplan.yard.rules import every_field, verify
from yardplan.yard.wagons import Group

BOTH_METHODS = pytest.mark.parametrize("settings", [LNSA, Settings(method="best", effort=5)], ids=["lnsa", "best"])
ONE_HUMP = [{"id": "B1", "hump": "H"}, {"id": "B2", "hump": "H"}]


def played(name, settings=LNSA):
    yard = Yard(time=None, settings=settings)
    for _, event in read_feed(Path(__file__).with_name("feeds") / f"{name}.jsonl"):
        yard.events.append(event)
        assert yard.take(event).kind == "applied"
    return yard


@BOTH_METHODS
def test_a_ready_train_does_not_wait_behind_a_late_one(settings):
    assert played("late-forecast", settings).breakups == [("HERE", "10:10", "planned"), ("LATE", "13:00", "planned")]


@BOTH_METHODS
def test_a_ready_train_does_not_wait_behind_one_that_never_comes(settings):
    yard = Yard(settings=settings)
    yard.expect("09:00", "NEVER", "09:30", "A/10")
    yard.expect("09:00", "HERE", "09:40", "B/30")
    yard.arrive("09:40", "HERE")
    yard.tick(*(f"{minute // 60}:{minute % 60}" for minute in range(9 * 60 + 45, 10 * 60 + 40, 5)))
    assert yard.stock == {"B": 30}


@BOTH_METHODS
def test_a_train_that_comes_early_does_not_wait_for_its_old_turn(settings):
    yard = Yard(settings=settings)
    yard.expect("09:00", "FIRST", "10:30", "A/10")
    yard.expect("09:00", "EARLY", "11:00", "B/30")
    yard.arrive("09:10", "EARLY")
    assert yard.breakups == [("EARLY", "09:40", "planned"), ("FIRST", "11:00", "planned")]


@BOTH_METHODS
@pytest.mark.parametrize("back", ["09:35", "09:45"], ids=["before the freeze", "within it"])
def test_an_engine_that_returns_gets_work(settings, back):
    yard = Yard(settings=settings)
    yard.send("engine_unavailable", "09:00", engine="B1", to="10:00")
    yard.arrive("09:00", "IN", "A/10")
    yard.send("engine_available", back, engine="B1")
    assert yard.breakups == [("IN", back, "planned")]


def test_a_frozen_job_is_not_pushed_back_while_another_engine_is_idle():
    yard = Yard(breakup_engines=[{"id": "B1"}, {"id": "B2"}], progress="reported")
    yard.arrive("09:00", "IN", "A/10")
    yard.expect("09:00", "OTHER", "11:00", "B/10")
    yard.send("breakup_started", "09:29", "OTHER", engine=yard.job("IN").engine)
    assert yard.breakups == [("OTHER", "09:29", "started"), ("IN", "09:30", "planned")]


def test_nor_does_it_keep_its_time_behind_one_for_which_the_bowl_has_no_room():
    yard = Yard("B/1", bowl={"tracks": 2})
    yard.arrive("09:00", "FIRST", "A/10")
    yard.arrive("09:01", "SECOND", "B/10")
    yard.count("09:28", "B/1 C/1")
    assert yard.breakups == [("SECOND", "09:31", "planned")]


def test_a_makeup_with_no_consist_does_not_finish_a_breakup():
    yard = played("inferred-finish")
    assert (yard.breakups, yard.stock) == ([("IN", "09:30", "started"), ("NEXT", "09:45", "planned")], {})
    assert (yard.consist("OUT"), yard.warnings) == ({"A": 30}, ["source_unfinished"])
    yard.schedule("09:33", "RIVAL", "12:00")
    assert yard.withdrawn == ["RIVAL"]
    yard.send("breakup_finished", "09:55", "IN")
    assert (yard.stock, yard.corrections) == ({"A": 10, "B": 5}, {})


def test_nor_does_one_with_a_consist_while_the_breakup_has_not_had_its_time():
    yard = one_connection("reported")
    yard.send("breakup_started", "09:30", "IN")
    yard.send("makeup_started", "09:32", "OUT", consist="A/28")
    assert (yard.breakups, yard.stock, yard.consist("IN")) == ([("IN", "09:30", "started")], {}, {"A": 40, "B": 5})
    assert by_block(yard.job("IN").already_taken) == {"A": 28}
    yard.send("breakup_finished", "09:58", "IN")
    assert (yard.stock, yard.corrections) == ({"A": 12, "B": 5}, {})


@pytest.mark.parametrize("method", ["fifo", "lnsa", "best", "exact"])
@pytest.mark.parametrize("setup", [{}, {"bowl": {"tracks": 3, "track_wagons": 40}}], ids=["no bowl", "a bowl"])
def test_a_train_on_the_hump_keeps_its_consist_and_gives_others_only_what_is_left(setup, method):
    yard = one_connection("reported", **setup)
    yard.send("breakup_started", "09:30", "IN")
    yard.send("makeup_started", "09:32", "OUT")
    yard.schedule("09:33", "PICKUP", "12:00", may_run_short=True)
    assert [yard.consist(train) for train in ("IN", "OUT", "PICKUP")] == [{"A": 40, "B": 5}, {"A": 30}, {"A": 10}]

    stage = stage_from_json(json.loads(stage_as_text(present_stage(yard.state))))
    plan = plan_stage(stage, method)
    assert [breach for breach in verify(stage, plan) if not breach.started] == []
    assert [(job.train, job.wagons) for job in plan.makeup] == [("OUT", 30), ("PICKUP", 10)]
    twin = step(None, list(stage_as_events(stage)), LNSA)
    assert sum(total.in_yard for total in totals(twin.state).values()) == 45
    silent = replace(plan, breakup=(replace(plan.breakup[0], already_taken=()),))
    assert any("already_taken" in str(breach) for breach in verify(stage, silent, states=every_field))
    greedy = replace(stage.inbound[0], already_taken=(Group(block="A", wagons=41),))
    (problem,) = problems_of_stage(replace(stage, inbound=(greedy,)))
    assert 'already_taken: 41 of block "A" is more than the 40 in its consist' in problem


def test_a_consist_that_comes_later_gives_the_wagons_back_to_a_breakup_that_overruns():
    yard = one_connection("reported")
    yard.send("breakup_started", "09:45", "IN")
    yard.send("makeup_started", "10:05", "OUT")
    assert yard.breakups == [("IN", "09:45", "started")]
    yard.send("makeup_finished", "10:20", "OUT", consist=[])
    assert (yard.consist("IN"), yard.stock) == ({"A": 40, "B": 5}, {})


@pytest.mark.parametrize("progress", ["assumed", "reported"])
@pytest.mark.parametrize("consist", ["A/12", None])
def test_a_train_that_has_left_has_no_wagons_from_one_that_was_still_on_the_hump(progress, consist):
    yard = one_connection(progress)
    yard.send(*(("breakup_started", "09:30", "IN") if progress == "reported" else ("clock_ticked", "09:31")))
    yard.send("train_departed", "09:44", "OUT", **({"consist": consist} if consist else {}))
    assert (yard.breakups, yard.consist("IN")) == ([("IN", "09:30", "started")], {"A": 40, "B": 5})
    assert yard.warnings == ["stock_short" if consist else "consist_guessed"]
    yard.send("train_departed", "09:44", "OUT", consist="A/12")
    assert yard.warnings == ["stock_short"]


@pytest.mark.parametrize(("leaves", "inferred"), [("09:50", False), ("10:05", True)])
def test_a_departure_shows_a_breakup_only_if_there_was_time_for_a_hurried_check(leaves, inferred):
    yard = one_connection("reported")
    yard.send("train_departed", leaves, "OUT", consist="A/30")
    assert ("breakup_inferred" in yard.warnings, "stock_short" in yard.warnings) == (inferred, not inferred)
    assert yard.stock == ({"A": 10, "B": 5} if inferred else {})


def test_its_wagons_come_off_an_assumed_makeup_instead():
    yard = Yard()
    yard.send("inventory_counted", "09:00", stock="A/30")
    yard.arrive("09:00", "IN", "A/20")
    yard.schedule("09:00", "NEXT", "10:30")
    yard.send("clock_ticked", "09:40")
    assert (yard.breakups, yard.makeups) == ([("IN", "09:30", "started")], [("NEXT", "09:35", "started")])
    counted = yard.corrections
    yard.send("train_departed", "09:44", "EXTRA", consist="A/12")
    assert (yard.consist("IN"), yard.consist("NEXT"), yard.corrections) == ({"A": 20}, {"A": 18}, counted)


def test_a_shuttles_second_arrival_is_a_second_run():
    yard = played("shuttle")
    assert (yard.stock, yard.breakups) == ({"A": 30}, [("S1#2", "17:30", "planned")])
    assert (yard.consist("S1#2"), yard.job("S1#2").run_date) == ({"B": 20}, at("17:00").date())
    assert yard.warning("another_run").detail == "S1#1"


def test_a_train_with_a_long_check_enters_the_stage_in_time():
    yard = played("long-check")
    assert yard.makeups == [("OUT", "11:35", "finished")]
    assert not any(plan.withdrawn for plan in yard.plans)


def test_so_does_every_train_of_a_yard_whose_check_is_longer_than_its_horizon():
    yard = Yard("A/30", standards=STANDARDS | {"departure_check_min": 120}, horizon_min=60)
    yard.schedule("09:00", "OUT", "13:00")
    yard.tick("10:00", "10:20")
    assert (yard.makeups, hhmm(yard.plan.end)) == ([("OUT", "10:35", "planned")], "13:00")


def test_a_report_undoes_assumed_work_on_its_hump():
    yard = played("shared-hump")
    assert yard.breakups == [("Z", "09:30", "started"), ("X", "09:45", "planned")]
    assert yard.warnings == ["assumption_undone"]


def test_but_not_work_that_had_left_the_hump_before_the_reported_train_rolled():
    yard = Yard(breakup_engines=ONE_HUMP, standards=STANDARDS | {"roll_min": 5})
    yard.arrive("09:00", "X", "A/10")
    yard.arrive("09:05", "Z", "B/10")
    yard.tick("09:33")
    other = ({"B1", "B2"} - {yard.job("X").engine}).pop()
    yard.send("breakup_started", "09:35", "Z", engine=other)
    assert (yard.breakups, yard.warnings) == ([("X", "09:30", "started"), ("Z", "09:35", "started")], [])


def test_no_work_is_assumed_on_a_hump_that_a_report_has_taken_since_the_plan():
    yard = Yard(breakup_engines=ONE_HUMP)
    yard.arrive("09:00", "X", "A/10")
    yard.arrive("09:00", "Z", "B/10")
    other = ({"B1", "B2"} - {yard.job("X").engine}).pop()
    yard.take(yard.make("breakup_started", "09:30", train="Z", engine=other), yard.make("clock_ticked", "09:31"))
    assert yard.breakups == [("Z", "09:30", "started"), ("X", "09:45", "planned")]


def test_a_count_that_gives_the_missing_weights_lets_the_train_run():
    yard = played("weights")
    assert (yard.consist("OUT"), yard.withdrawn) == ({"A": 10}, [])


def test_a_new_engine_in_an_idle_yard_is_published():
    assert [engine.id for engine in played("new-engine").plan.makeup_engines] == ["M1", "M2"]
