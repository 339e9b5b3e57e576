"""The live core against the simulator's own truth, event by event, for weeks."""

from collections import Counter, defaultdict
from datetime import datetime
from statistics import mean

import pytest

from tests.support.onlooker import Onlooker, by_block
from tests.support.totals import totals
from tests.support.track_onlooker import check_bowl, check_told_tracks, check_tracks
from yardplan.formats.avro.codec import Codec
from yardplan.live.settings import Settings
from yardplan.live.snapshot import Piece, pieces
from yardplan.sandbox.simulator.offline import OfflineYards
from yardplan.sandbox.simulator.scenario import DAY, Scenario
from yardplan.yard.rules import verify

MODES = ["assumed", "reported"]
PIECE = Codec(Piece, "piece", exact_times=True)


class Audit:
    """Works a yard, and fails at the first event after which the core is wrong."""

    def __init__(self, scenario, method="lnsa"):
        self.onlooker = Onlooker()
        self.state_bytes = defaultdict(list)
        self.compared = Counter()
        self._scenario = scenario
        self._delivered = set()
        self._hour = 0
        simulation = OfflineYards(scenario)
        self.ground = simulation.yards[0].ground
        for turn in simulation.turns(Settings(method=method)):
            try:
                self._check(turn)
            except AssertionError as error:
                error.add_note(f"after {turn.event}")
                raise

    def _check(self, turn):
        self._check_outcome(turn.event, turn.step.outcomes[0])
        if plan := turn.step.plan:
            self.onlooker.read(plan)
            assert [breach for breach in verify(turn.step.stage, plan) if not breach.started] == []
            assert "planner_failed" not in {notice.code for notice in plan.warnings}
            if self._scenario.tracks:
                check_tracks(plan, self._scenario.standards)
                check_bowl(plan, self._scenario.standards)
        if self.onlooker.plan is None:
            return
        books = totals(turn.step.state)
        self._check_balance(books)
        if turn.caught_up:
            self._check_against_the_ground(books)
        self._weigh(turn.step.state)

    def _check_outcome(self, event, outcome):
        if event.id in self._delivered:
            assert outcome.kind == "duplicate"
            return
        self._delivered.add(event.id)
        self.onlooker.hear(event)
        waits = event.id.startswith("typo") or self.onlooker.plan is None
        assert outcome.kind == "applied" or (waits and outcome.kind == "waiting"), outcome.reason

    def _check_balance(self, books):
        """The wagons in the yard are counted from the published plan, and not taken from the core's books."""
        in_yard = self.onlooker.wagons_in_yard()
        for block in {*books, *in_yard}:
            book = books[block]
            assert book.arrived + book.corrected == book.departed + in_yard[block], f"{block}: {book}, {in_yard}"

    def _check_against_the_ground(self, books):
        tally, plan = self.ground.tally, self.onlooker.plan
        assert Counter({block: book.arrived for block, book in books.items()}) == tally.came
        assert Counter({block: book.departed for block, book in books.items()}) == tally.went
        self.compared["tracks"] += check_told_tracks(plan, self.ground, self._scenario)
        if self._scenario.progress == "reported":
            stock, unreported = by_block(plan.stock), self.ground.unreported_blocks()
            for block in sorted({*stock, *self.ground.bowl} - unreported):
                assert stock[block] == self.ground.bowl[block], f"the stock of {block}"
            self.compared["some blocks" if unreported else "whole bowl"] += 1

    def _weigh(self, state):
        if self.ground.now // 60 > self._hour:
            self._hour = self.ground.now // 60
            size = sum(len(PIECE.encode(piece)) for piece in pieces(state).values())
            self.state_bytes[(self.ground.now - 1) // DAY + 1].append(size)


def audit(scenario, method="lnsa"):
    result = Audit(scenario, method)
    tally = result.ground.tally
    if scenario.trouble <= 100:
        assert tally.trains_run > 4 * tally.trains_lost, "the yard has stopped working"
    if scenario.progress == "reported":
        assert result.compared["whole bowl"] > 20 * scenario.days
    if scenario.tracks:
        assert result.compared["tracks"] > 50 * scenario.days
    return result


def audit_with_size(scenario):
    sizes = audit(scenario).state_bytes
    assert mean(sizes[scenario.days]) <= 1.2 * mean(sizes[3])


@pytest.mark.parametrize("progress", MODES)
def test_a_small_yard_is_right_for_10_days(progress):
    audit_with_size(Scenario(days=10, size="small", progress=progress))


@pytest.mark.parametrize("progress", MODES)
def test_a_bad_day_across_the_change_to_summer_time(progress):
    start = datetime.fromisoformat("2026-03-28T15:00+01:00")
    audit(Scenario(seed=2, trouble=400, progress=progress, start=start, timezone="Europe/Berlin"))


@pytest.mark.parametrize("progress", MODES)
def test_several_engines_on_one_hump(progress):
    audit(Scenario(seed=3, days=0.5, size="medium", progress=progress))


@pytest.mark.parametrize("progress", MODES)
def test_a_yard_with_tracks_and_a_bowl(progress):
    scenario = Scenario(seed=2, days=0.75, size="small", trouble=200, progress=progress, tracks=True)
    assert audit(scenario).ground.tally.held_min


def test_the_default_method():
    audit(Scenario(seed=4, days=0.25), "best")


@pytest.mark.soak
@pytest.mark.timeout(3_600)
@pytest.mark.parametrize("progress", MODES)
@pytest.mark.parametrize("seed", range(1, 6))
def test_the_papers_yard_is_right_for_30_days(seed, progress):
    audit_with_size(Scenario(seed=seed, days=30, progress=progress))


@pytest.mark.soak
@pytest.mark.timeout(3_600)
@pytest.mark.parametrize("progress", MODES)
@pytest.mark.parametrize("size", ["small", "paper"])
def test_a_yard_with_tracks_is_right_for_30_days(size, progress):
    audit_with_size(Scenario(days=30, size=size, progress=progress, tracks=True))


@pytest.mark.soak
@pytest.mark.parametrize("progress", MODES)
@pytest.mark.parametrize("tracks", [False, True], ids=["no tracks", "tracks"])
def test_a_yard_that_looks_far_ahead(tracks, progress):
    audit(Scenario(seed=7, days=3, size="small", progress=progress, tracks=tracks, notice_min=600), "best")


@pytest.mark.soak
@pytest.mark.parametrize("progress", MODES)
@pytest.mark.parametrize(
    ("size", "trouble", "days", "method"),
    [("paper", 500, 10, "lnsa"), ("paper", 100, 3, "best"), ("medium", 200, 4, "fifo"), ("large", 100, 1, "lnsa")],
)
def test_other_yards_and_methods(size, trouble, days, method, progress):
    audit(Scenario(seed=6, days=days, size=size, trouble=trouble, progress=progress), method)
