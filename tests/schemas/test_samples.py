"""What any release wrote still opens, and means the same, with no schemas topic or registry to ask."""

import json
from dataclasses import dataclass
from datetime import timedelta
from typing import get_args

import pytest

from tests.schemas.freeze import SAMPLES, sample_yard
from yardplan.formats.avro.codec import Codec
from yardplan.formats.event_bytes import event_from_bytes
from yardplan.formats.feed_file import event_to_json
from yardplan.formats.json_records import to_json
from yardplan.formats.plan_records import BREAKUP, MAKEUP, join
from yardplan.formats.stage_file import load_stage
from yardplan.live.core import step
from yardplan.live.events import EVENT_TYPES
from yardplan.live.settings import Settings
from yardplan.live.snapshot import Body, pieces, restore
from yardplan.streaming.state.records import STATE, Content, content_of

EACH_RELEASE = pytest.mark.parametrize("release", sorted(SAMPLES.iterdir()), ids=lambda folder: folder.name)


def rows(path):
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def as_then(now, then):
    """Today's JSON, less the keys that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_then(now[key], then[key]) for key in now.keys() & then.keys()}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_then, now, then))
    return now


def test_the_next_releases_samples_will_have_every_type_of_event_and_every_kind_of_state():
    events, state = sample_yard()
    assert {event.type for event in events} == EVENT_TYPES.keys()
    assert {type(piece.body) for piece in pieces(state).values()} == set(get_args(Body))


@EACH_RELEASE
def test_events(release):
    for row in rows(release / "events.jsonl"):
        event, then = event_from_bytes(row["json"].encode()), json.loads(row["json"])
        assert as_then(json.loads(event_to_json(event)), then) == then
        assert event_from_bytes(bytes.fromhex(row["avro"])) == event


@EACH_RELEASE
def test_plans(release):
    [row] = rows(release / "plans.jsonl")
    for breakup, makeup in map(bytes.fromhex, row["avro"]), map(str.encode, row["json"]):
        assert as_then(to_json(join(BREAKUP.decode(breakup), MAKEUP.decode(makeup))), row["means"]) == row["means"]


@EACH_RELEASE
@pytest.mark.parametrize("method", ["lnsa", "best"])
def test_a_yard_carries_on_from_its_state(release, method):
    [plans] = rows(release / "plans.jsonl")
    stored = {row["piece"]: bytes.fromhex(row["avro"]) for row in rows(release / "state.jsonl")}
    state = restore({name: content_of(STATE.decode(value)) for name, value in stored.items()})
    assert as_then(to_json(state.plan), plans["means"]) == plans["means"]

    seen = event_from_bytes(rows(release / "events.jsonl")[-3]["json"].encode())
    arrival = EVENT_TYPES["train_arrived"](id="new", yard=seen.yard, time=seen.time + timedelta(minutes=6), train="103")
    result = step(state, [seen, arrival], Settings(method=method))
    # A stored event that waits for its time to be confirmed is shown to be wrong by the arrival.
    refuted = [(each.event.id, "rejected") for each in state.waiting]
    outcomes = [(outcome.event.id, outcome.kind) for outcome in result.outcomes]
    assert outcomes == [(seen.id, "duplicate"), ("new", "applied"), *refuted]
    assert not result.failures
    assert result.plan.revision == plans["means"]["revision"] + 1


@dataclass(frozen=True, kw_only=True)
class LaterStateRecord:
    content: Content
    added_later: str = "default"


@EACH_RELEASE
def test_a_later_schema_finds_the_releases_in_the_package(release):
    later = Codec(LaterStateRecord, "state", exact_times=True)
    value = bytes.fromhex(rows(release / "state.jsonl")[0]["avro"])
    assert later.schema.fingerprint != value[2:10].hex()
    assert later.decode(value) == LaterStateRecord(content=STATE.decode(value).content)


@EACH_RELEASE
def test_a_stage_file(release):
    [then] = rows(release / "stage_means.jsonl")
    assert as_then(to_json(load_stage(release / "stage.json")), then) == then
