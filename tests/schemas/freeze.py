"""Freezes this version's schemas, and samples of what it stores: `python -m tests.schemas.freeze`.

Run it once for each release. The schemas then ship with every later one, and the samples must always open.
"""

import json
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from tests.schemas.rewrite import rewrite, write_schemas
from yardplan.formats.avro.released import RELEASES
from yardplan.formats.event_bytes import event_to_avro
from yardplan.formats.feed_file import event_to_json, read_feed
from yardplan.formats.json_records import to_json
from yardplan.formats.plan_records import PlanEncoder
from yardplan.formats.stage_file import load_stage, stage_as_text
from yardplan.live.core import step
from yardplan.live.events import PlanIssued
from yardplan.live.settings import Settings
from yardplan.live.snapshot import pieces
from yardplan.live.stage_export import present_stage
from yardplan.streaming.state.records import encoded
from yardplan.yard.errors import InputError

SAMPLES = Path(__file__).with_name("samples")
EVERY_EVENT = Path(__file__).with_name("every_event.jsonl")


def sample_yard():
    """Every type of event, and the yard's state before the last one retires it."""
    events, state = [event for _, event in read_feed(EVERY_EVENT)], None
    assert not any(isinstance(event, InputError) for event in events), events
    for index, event in enumerate(events[:-1]):
        if isinstance(event, PlanIssued):
            events[index] = event = replace(event, revision=state.revision)
        result = step(state, [event], Settings(method="best"))
        assert result.outcomes[0].kind != "rejected" and not result.failures, (result.outcomes, result.failures)
        state = result.state
    return events, state


def freeze(release):
    rewrite()
    write_schemas(RELEASES / release)
    samples = SAMPLES / release
    samples.mkdir(parents=True, exist_ok=True)
    events, state = sample_yard()
    _write(samples / "events.jsonl", [{"avro": event_to_avro(e).hex(), "json": event_to_json(e)} for e in events])

    _write(samples / "state.jsonl", [{"piece": name, "avro": encoded(p).hex()} for name, p in pieces(state).items()])
    encoders = PlanEncoder(), PlanEncoder(as_json=True)
    (breakup, makeup), as_json = (encoder.encode(state.plan) for encoder in encoders)
    plans = {"avro": [breakup.hex(), makeup.hex()], "json": [half.decode() for half in as_json]}
    _write(samples / "plans.jsonl", [plans | {"means": to_json(state.plan)}])

    stage_file = samples / "stage.json"
    stage_file.write_text(stage_as_text(present_stage(state)), encoding="utf-8")
    _write(samples / "stage_means.jsonl", [to_json(load_stage(stage_file))])


def _write(path, rows):
    path.write_text("".join(json.dumps(row) + "\n" for row in rows), encoding="utf-8")


if __name__ == "__main__":
    freeze(version("yardplan"))
