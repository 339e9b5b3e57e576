"""`best` lets the trains after the horizon, and the risk of lateness, shape a plan that still ends at the horizon."""

import pytest

from tests.support.live_yard import LNSA, Yard, at, hhmm
from yardplan.formats.tables import plan_as_text
from yardplan.live.settings import Settings

BEST = Settings(method="best")
PICK_UP = {"may_run_short": True, "min_wagons": 5}
WITH_TRACKS = {"tracks": [{"id": "R", "use": ["receive"]}, {"id": "D", "use": ["depart"]}], "bowl": {"tracks": 3}}


def pick_up_before_a_full_train(settings=BEST, **setup):
    """There are 40 wagons. LATER leaves two hours after the horizon, and needs 30 of them."""
    yard = Yard("A/40", settings=settings, **setup)
    yard.schedule("09:00", "PICK", "11:00", **PICK_UP)
    yard.schedule("09:05", "LATER", "15:00")
    return yard


@pytest.mark.parametrize("setup", [{}, WITH_TRACKS], ids=["plain", "tracks"])
def test_a_pick_up_train_leaves_the_wagons_that_a_later_train_needs(setup):
    yard = pick_up_before_a_full_train(**setup)
    assert (yard.consist("PICK"), yard.job("PICK").kept_back) == ({"A": 10}, 20)
    assert (hhmm(yard.plan.end), [(row.train, row.code) for row in yard.plan.unplanned]) == (
        "13:05",
        [("LATER", "after_end")],
    )
    assert "Kept back" in plan_as_text(yard.plan)
    yard.tick("10:30", "11:00")
    yard.depart("11:00", "PICK")
    assert (yard.consist("LATER"), yard.withdrawn) == ({"A": 30}, [])


@pytest.mark.parametrize(
    ("settings", "setup"), [(LNSA, {}), (BEST, {"look_ahead_min": 0}), (BEST, {"look_ahead_min": 60})]
)
def test_nothing_is_kept_for_a_train_that_is_not_looked_at(settings, setup):
    yard = pick_up_before_a_full_train(settings, **setup)
    assert (yard.consist("PICK"), yard.job("PICK").kept_back) == ({"A": 30}, 0)


@pytest.mark.parametrize(
    "news",
    [
        lambda yard: yard.send("train_cancelled", "09:10", "LATER"),
        lambda yard: yard.expect("09:10", "IN", "13:15", "A/25"),
        lambda yard: yard.configure("09:10", look_ahead_min=0),
    ],
    ids=["cancelled", "other wagons come", "turned off"],
)
def test_wagons_are_sent_as_soon_as_no_later_train_needs_them(news):
    yard = pick_up_before_a_full_train()
    news(yard)
    assert (yard.consist("PICK"), yard.job("PICK").kept_back) == ({"A": 30}, 0)


def test_nothing_is_kept_for_a_train_that_could_not_be_filled_anyway():
    yard = Yard("A/32", settings=BEST)
    yard.schedule("09:00", "PICK", "11:00", **PICK_UP)
    yard.schedule("09:05", "LATER", "15:00")
    assert yard.consist("PICK") == {"A": 30}


def test_no_train_is_withdrawn_for_a_later_one_however_important():
    yard = Yard("A/30", settings=BEST)
    yard.schedule("09:00", "NOW", "12:30")
    yard.schedule("09:05", "LATER", "15:00", priority=5)
    assert (yard.consist("NOW"), yard.withdrawn) == ({"A": 30}, [])


def test_a_train_takes_the_block_that_later_trains_cannot():
    yard = Yard("B/30 C/60", settings=BEST)
    yard.schedule("09:00", "FIRST", "10:30", "B C")
    yard.schedule("09:00", "LAST", "12:50", "B C")
    yard.schedule("09:05", "LATER", "15:00", "B")
    # Rule 6 lets no near wagon stay unsent, so the stage's last train has them until LATER is in the stage.
    assert (yard.consist("FIRST"), yard.consist("LAST")) == ({"C": 30}, {"B": 30})
    yard.depart("10:30", "FIRST")
    yard.tick("11:00")
    assert (yard.consist("LAST"), yard.consist("LATER")) == ({"C": 30}, {"B": 30})


def test_nothing_is_kept_for_a_train_whose_wagons_may_not_have_been_announced_yet():
    yard = pick_up_before_a_full_train()
    for number in range(8):  # A train every few minutes, each announced an hour before it comes.
        yard.expect("09:10", f"IN{number}", f"09:{15 + 6 * number}", "B/10")
    assert yard.consist("PICK") == {"A": 30}


def test_a_promised_train_is_not_given_up_for_two_others():
    yard = Yard("A/30", settings=BEST)
    yard.schedule("09:00", "PROMISED", "11:00")
    yard.schedule("09:00", "LATER", "15:00", "B")
    yard.schedule("09:10", "HALF", "12:00", max_wagons=15)
    yard.schedule("09:10", "OTHER HALF", "12:30", max_wagons=15)
    assert yard.withdrawn == ["HALF", "OTHER HALF"]


def test_a_train_does_not_wait_to_the_last_minute_for_wagons_that_it_can_run_without():
    yard = Yard("A/28", settings=BEST)
    yard.expect("09:00", "IN", "10:30", "A/30")  # In the bowl at 11:15, the last minute at which OUT may start.
    yard.schedule("09:00", "OUT", "12:00", full_wagons=28)
    yard.schedule("09:00", "LATER", "13:30")
    assert (yard.consist("OUT"), yard.job("OUT").end <= at("11:27")) == ({"A": 28}, True)


def test_a_train_that_has_no_time_to_spare_runs_all_the_same():
    yard = Yard(settings=BEST)
    yard.expect("09:00", "IN", "10:30", "A/60")
    yard.schedule("09:00", "OUT", "12:00")
    yard.schedule("09:00", "LATER", "13:30")
    for minute in ("09:10", "10:00"):
        yard.expect(minute, "IN", "10:30", "A/60 B/1" if minute == "10:00" else "A/61")
        assert yard.makeups[0] == ("OUT", "11:15", "planned")


@pytest.mark.parametrize("settings", [LNSA, BEST], ids=["lnsa", "best"])
def test_a_makeup_that_its_engine_has_held_up_gives_its_turn_to_save_a_train(settings):
    yard = Yard("A/90", settings=settings, progress="reported", margin_min=0)
    yard.schedule("09:00", "FIRST", "10:30")
    yard.schedule("09:00", "EASY", "12:00", pin={"not_after": at("10:00").isoformat()})
    yard.schedule("09:00", "URGENT", "11:00")
    yard.send("makeup_started", "09:45", "FIRST")
    yard.send("train_unpinned", "09:50", "EASY")
    assert [job[:2] for job in yard.makeups] == [("FIRST", "09:45"), ("EASY", "10:00"), ("URGENT", "10:15")]
    yard.send("makeup_finished", "10:02", "FIRST")
    assert ([job[0] for job in yard.makeups], yard.withdrawn) == (["FIRST", "URGENT", "EASY"], [])


@pytest.mark.parametrize(("is_issued", "order"), [(False, ["URGENT", "EASY"]), (True, ["EASY", "URGENT"])])
def test_an_order_is_changed_for_time_in_hand_unless_it_has_been_issued(is_issued, order):
    yard = Yard("B/30", settings=BEST)
    yard.expect("09:00", "IN", "10:00", "A/30")
    yard.schedule("09:00", "EASY", "12:55", pin={"not_after": at("11:15").isoformat()})
    yard.schedule("09:00", "URGENT", "12:15", "B")
    yard.schedule("09:00", "LATER", "15:00", "C")
    if is_issued:
        yard.send("plan_issued", "09:05", revision=yard.plan.revision, by="day shift")
    yard.send("train_unpinned", "09:06", "EASY")
    assert [job[0] for job in yard.makeups] == ["EASY", "URGENT"]
    yard.expect("09:10", "IN", "10:29", "A/30")  # In the bowl a minute before EASY must start, if URGENT is to follow.
    assert [job[0] for job in yard.makeups] == order
