"""Any feed at all, however untidy: what must hold after every event."""

from dataclasses import fields, replace
from datetime import timedelta
from types import MappingProxyType

import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from tests.support.live_feeds import actions, setups, setups_with_tracks
from tests.support.live_yard import LNSA, Yard, by_block, check_step
from tests.support.totals import totals
from yardplan.formats.avro.codec import Codec
from yardplan.formats.feed_file import event_to_json
from yardplan.formats.json_records import dumps
from yardplan.formats.plan_lines import plan_line
from yardplan.live.core import groups, needs_planning, step
from yardplan.live.replay import Refusal, StillWaiting, replay
from yardplan.live.settings import Settings
from yardplan.live.snapshot import Piece, changed_pieces, pieces, restore
from yardplan.live.stage_export import present_stage
from yardplan.live.what_if import what_if
from yardplan.yard.clock import minute_up
from yardplan.yard.consistency import problems_of_stage
from yardplan.yard.plan import LivePlan
from yardplan.yard.rules import verify
from yardplan.yard.rules.breach import IDLE_HUMP

PIECE = Codec(Piece, "state", exact_times=True)
HEADER = ("start", "end", "kpis", "revision", "cause", "cause_omitted", "events", "changes")
SHOWN = [field.name for field in fields(LivePlan) if field.name not in HEADER]
# With so short a horizon, about half of the drawn trains lie beyond it.
LOOKING_AHEAD = Settings(method="best", effort=5), MappingProxyType({"horizon_min": 50})
MOVE_NO_TRAIN = ("clock_ticked", "inbound_expected", "outbound_scheduled", "train_cancelled", "engine_unavailable")


class UntidyYard(RuleBasedStateMachine):
    """Yard.take itself checks each step: no fault, a verified plan, no negative stock, and wagons conserved."""

    tracks, planner, further_setup = False, LNSA, MappingProxyType({})

    @initialize(data=st.data())
    def configure(self, data):
        setup = data.draw(setups_with_tracks if self.tracks else setups)
        self.yard = Yard("A/12 B/6", settings=self.planner, **setup, **self.further_setup)
        self.reported = setup["progress"] == "reported"
        self.started = {}

    @rule(data=st.data())
    def send(self, data):
        yard, before = self.yard, self.yard.state
        event = data.draw(actions(self.tracks))(yard)
        note(event_to_json(event))
        outcome = yard.take(event)
        if outcome.kind in ("rejected", "duplicate"):
            assert (yard.state is before, yard.last.plan) == (True, None)
        elif yard.last.plan:
            self.check_revision(before.plan, yard.last.plan)
        if outcome.kind == "applied":
            assert step(yard.state, [event], self.planner).state is yard.state
            self.check_wagons(before, event)
            self.check_started_work(event)

    def check_revision(self, last, plan):
        assert plan.revision == last.revision + 1
        assert any(getattr(plan, key) != getattr(last, key) for key in SHOWN)
        assert plan.start == self.yard.state.now
        # The verifier lets a frozen job wait beside an idle engine, and the live yard must not.
        stage = self.yard.last.stage
        thawed = replace(
            stage,
            inbound=tuple(replace(t, job=None) if t.job and t.job.status == "planned" else t for t in stage.inbound),
        )
        assert [str(breach) for breach in verify(thawed, plan) if breach.rule == IDLE_HUMP] == []

    def check_wagons(self, before, event):
        """No train arrives or departs but by a report, and no assumed make-up has wagons that were not there."""
        state = self.yard.state
        if len(self.yard.last.outcomes) == 1 and event.type in MOVE_NO_TRAIN:
            assert comings_and_goings(state) == comings_and_goings(before)
        assumed = [run for run in state.open_outbound() if run.work and run.work.is_assumed]
        assert not any(state.ledger.bowl.short_for(run.key) for run in assumed)

    def check_started_work(self, event):
        """Only a report on the train itself changes a started job, unless that job was no more than assumed."""
        plan = self.yard.plan
        now = {
            (type(job), job.key): (job.start, job.engine, by_block(job.consist))
            for job in (*plan.breakup, *plan.makeup)
            if job.status != "planned"
        }
        planned = {(type(job), job.key) for job in (*plan.breakup, *plan.makeup) if job.status == "planned"}
        named = {getattr(outcome.event, "train", None) for outcome in self.yard.last.outcomes}
        undone = {notice.train for notice in plan.warnings if notice.code == "assumption_undone"}
        assert not (self.reported and undone)
        for key, job in self.started.items():
            if {key[1][0], key[1][0].partition("#")[0]}.isdisjoint(named | undone) and event.type != "clock_set":
                assert key not in planned
                assert now.get(key, job) == job
        self.started = now

    @invariant()
    def nothing_is_planned_in_the_past(self):
        plan, now = self.yard.plan, self.yard.state.now
        assert all(job.start >= now for job in (*plan.breakup, *plan.makeup) if job.status == "planned")

    @invariant()
    def the_last_plan_shows_the_bowl(self):
        assert by_block(self.yard.plan.stock) == {
            block: total.in_bowl for block, total in totals(self.yard.state).items() if total.in_bowl
        }

    @invariant()
    def nothing_is_left_to_plan(self):
        assert not needs_planning(self.yard.state)


class UntidyYardWithTracks(UntidyYard):
    """With a bowl, through trains, closures, late departures, pins and issues too."""

    tracks = True

    @invariant()
    def the_stage_would_do_as_a_file(self):
        assert list(problems_of_stage(present_stage(self.yard.state))) == []

    @invariant()
    def a_train_that_is_in_is_shown_on_its_track_and_never_outside(self):
        state, plan = self.yard.state, self.yard.plan
        for run in state.open_runs():
            if run.stands and run.direction != "outbound" and any(run.use in t.use for t in state.setup.tracks):
                rows = (*plan.breakup, *plan.through, *plan.unplanned)
                assert [(row.track, row.held_min) for row in rows if row.key == run.key] == [(run.track, 0)]
                assert run.track

    @invariant()
    def no_train_is_let_in_in_the_past(self):
        state, plan = self.yard.state, self.yard.plan
        outside = {run.key for run in state.open_runs() if run.direction != "outbound" and not run.stands}
        for row in (*plan.breakup, *plan.through):
            if row.key in outside:
                assert minute_up(row.arrival) + row.held_min >= minute_up(state.now)


class UntidyYardLookingAhead(UntidyYard):
    planner, further_setup = LOOKING_AHEAD


class UntidyYardWithTracksLookingAhead(UntidyYardWithTracks):
    planner, further_setup = LOOKING_AHEAD


def comings_and_goings(state):
    return {block: total[:2] for block, total in totals(state).items() if total.arrived or total.departed}


TestUntidyYard = UntidyYard.TestCase
TestUntidyYard.settings = settings(max_examples=60, stateful_step_count=40)
TestUntidyYardWithTracks = UntidyYardWithTracks.TestCase
TestUntidyYardWithTracks.settings = settings(max_examples=25, stateful_step_count=40)
TestLookingAhead = UntidyYardLookingAhead.TestCase
TestLookingAhead.settings = settings(max_examples=25, stateful_step_count=40)
TestLookingAheadWithTracks = UntidyYardWithTracksLookingAhead.TestCase
TestLookingAheadWithTracks.settings = settings(max_examples=20, stateful_step_count=40)

feeds = st.tuples(setups, st.lists(actions(), min_size=15, max_size=35))
feeds |= st.tuples(setups_with_tracks, st.lists(actions(tracks=True), min_size=15, max_size=35))


either_planner = pytest.mark.parametrize(
    ("planner", "further_setup"), [(LNSA, {}), LOOKING_AHEAD], ids=["lnsa", "best"]
)


def played(feed, planner=LNSA, **further_setup):
    setup, steps = feed
    yard = Yard("A/12 B/6", settings=planner, **setup, **further_setup)
    for action in steps:
        yard.take(action(yard))
    return yard


@either_planner
@settings(max_examples=20)
@given(feed=feeds)
def test_a_state_that_is_saved_and_restored_after_every_event_gives_the_same_plans(feed, planner, further_setup):
    yard, stored, plans = played(feed, planner, **further_setup), {}, []
    state = None
    for event in yard.events:
        result = step(state, [event], planner)
        for name, piece in changed_pieces(state, result.state).items():
            stored[name] = piece and PIECE.encode(piece)
        state = restore({name: PIECE.decode(stored[name]) for name in sorted(stored, reverse=True) if stored[name]})
        assert pieces(state) == pieces(result.state)
        plans += [result.plan] if result.plan else []
    assert list(map(dumps, plans)) == list(map(dumps, yard.plans)) == list(map(plan_line, yard.plans))


@either_planner
@settings(max_examples=25)
@given(feed=feeds, sizes=st.lists(st.integers(1, 6), min_size=1))
def test_replay_repeats_any_grouping_from_the_published_plans(feed, sizes, planner, further_setup):
    waiting, state, published = played(feed, planner, **further_setup).events, None, []
    events = list(enumerate(waiting, 1))
    for turn in range(len(waiting)):
        batch, waiting = waiting[: sizes[turn % len(sizes)]], waiting[sizes[turn % len(sizes)] :]
        for group in groups(batch):
            result = step(state, batch[group], planner)
            check_step(result)
            state = result.state
            published += [result.plan] if result.plan else []
    items = [item for item in replay(events, planner, published) if not isinstance(item, Refusal | StillWaiting)]
    assert items[: len(published)] == published
    assert all(isinstance(item, LivePlan) for item in items)


@settings(max_examples=10)
@given(feeds, st.integers(1, 4))
def test_a_preview_is_what_sending_its_events_gives_and_changes_nothing(feed, size):
    yard = played((feed[0], feed[1][:-size]))
    before, stored, trial = yard.state, pieces(yard.state), [action(yard) for action in feed[1][-size:]]
    preview = what_if(before, trial, LNSA)
    assert pieces(before) == stored
    for group in groups(trial):
        yard.take(*trial[group])
    assert (preview.before, preview.after) == (before.plan, yard.plan)


@settings(max_examples=30)
@given(st.data())
def test_the_stock_is_the_same_in_whatever_order_the_reports_come(data):
    yard = Yard("A/12 B/6", progress="reported")
    wagons = st.builds("A/{} B/{}".format, st.integers(0, 20), st.integers(0, 20))
    reports = []
    for number in range(data.draw(st.integers(2, 7))):
        train, time = f"T{number}", yard.plan.start + timedelta(hours=1 + number)
        kind = data.draw(
            st.sampled_from(["breakup_finished", "makeup_started", "inventory_counted", "inventory_adjusted"])
        )
        if kind == "breakup_finished":
            yard.expect("09:00", train, time - timedelta(minutes=50), data.draw(wagons))
        fields = {
            "breakup_finished": {"train": train},
            "makeup_started": {"train": train, "consist": data.draw(wagons)},
            "inventory_counted": {"stock": data.draw(wagons)},
            "inventory_adjusted": {"block": "A", "wagons": data.draw(st.integers(-9, 9))},
        }
        reports.append(yard.make(kind, time, **fields[kind]))
    in_order = step(yard.state, reports, LNSA).state
    shuffled = step(yard.state, data.draw(st.permutations(reports)), LNSA).state
    assert totals(shuffled) == totals(in_order)
