"""Each field of the plan's model is falsified in turn, so that a new one cannot be left unchecked."""

import json
from dataclasses import MISSING, fields, is_dataclass, replace
from datetime import date, datetime, timedelta
from typing import Literal, get_args, get_origin, get_type_hints

import pytest

from tests.support.cli import run
from tests.support.worked_plan import PLAN, STAGE, worked
from yardplan.yard.notices import Notice
from yardplan.yard.plan import Plan
from yardplan.yard.rules import every_field, verify
from yardplan.yard.wagons import Group

FREE = {
    "Plan.method": "any program may name itself",
    "Plan.proof": "a plan need prove nothing",
    "Withdrawal.reason": "prose",
    "Unplanned.reason": "prose",
    "Withdrawal.bowl_full": "only a stage with no bowl refutes it, which test_rules covers",
    **{
        f"Notice.{field.name}": "a live yard warns of what its stage does not hold"
        for field in fields(Notice)
        if field.name not in ("code", "train", "run_date", "minutes")
    },
}
"""Fields that nothing in the stage or the plan could refute."""

BOUNDED = {
    "Proof.levels": 4,
    "Proof.bound": 14,
    "Proof.most_worth_min": 304,
    "Withdrawal.delay_min": -1,
    "Share.wagons": 11,
}
"""Fields that only a planner could confirm, with a value that the plan itself refutes."""

ROWS_THAT_MAY_SAY_ANYTHING = {
    "Breakup.arrived": (0, 1),  # Only in2 is known not to have come.
    "Notice.code": (1, 2),  # A plan need not warn of a delay, but it must of an unmet pin.
    "Notice.train": (1, 2),
    "Notice.run_date": (1, 2),
    "Notice.minutes": (0,),
}


def kinds_in(hint):
    yield hint
    for argument in get_args(hint):
        yield from kinds_in(argument)


def model_fields(cls):
    for name, hint in get_type_hints(cls).items():
        yield f"{cls.__name__}.{name}"
        for kind in filter(is_dataclass, kinds_in(hint)):
            yield from model_fields(kind)


def false_values(value, hint):
    kinds = list(kinds_in(hint))
    if choices := next((get_args(kind) for kind in kinds if get_origin(kind) is Literal), None):
        return [choice for choice in choices if choice != value]
    if value == () and Group in kinds:
        return [(Group(block="B", wagons=1),)]
    if isinstance(value, tuple):
        return [value[:-1], value + value[-1:]] if value else [("false",)] if str in kinds else []
    if is_dataclass(value):
        return [None] if type(None) in kinds else []
    if bool in kinds:
        return [not value]
    if datetime in kinds:
        return [(value or datetime.fromisoformat(STAGE["end"])) + timedelta(minutes=1)]
    if date in kinds:
        return [date(2026, 3, 9)]
    return [(value or 0) + 1] if int in kinds or float in kinds else ["false"]


def falsified(record, row=None):
    """The name of each field in the record, at any depth, and the record with that field alone made false."""
    for name, hint in get_type_hints(type(record)).items():
        value, label = getattr(record, name), f"{type(record).__name__}.{name}"
        if label not in FREE and row not in ROWS_THAT_MAY_SAY_ANYTHING.get(label, ()):
            values = [BOUNDED[label]] if label in BOUNDED else false_values(value, hint)
            # The shares and warnings that a plan lists are its own choice. What each says is not.
            if label not in ("Withdrawal.late", "Withdrawal.taken", "Plan.warnings"):
                yield from ((label, replace(record, **{name: false})) for false in values)
        if is_dataclass(value):
            yield from ((inner, replace(record, **{name: false})) for inner, false in falsified(value))
        for index, item in enumerate(value if isinstance(value, tuple) else ()):
            for inner, false in falsified(item, index) if is_dataclass(item) else ():
                yield inner, replace(record, **{name: (*value[:index], false, *value[index + 1 :])})


def faults(stage, plan, **options):
    return [str(breach) for breach in verify(stage, plan, **options) if not breach.started]


def test_the_plan_is_whole_and_true():
    assert verify(*worked(), live=True, states=every_field) == []


def test_every_false_field_is_found():
    stage, plan = worked()
    lies = list(falsified(plan))
    assert [label for label, false in lies if not faults(stage, false, states=every_field)] == []
    untried = set(model_fields(Plan)) - {label for label, _ in lies} - set(FREE)
    only_through_their_items = {"Plan.kpis", "PinnedTrain.pin", "Withdrawal.late", "Withdrawal.taken", "Plan.warnings"}
    assert untried == only_through_their_items


DECISIONS = {"track", "held_min", "late_min", "group", "run_date", "through", "unplanned", "withdrawn", "warnings"}


def bare(record):
    """Only what is required, and what the planner has decided."""
    changes = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if field.default is not MISSING and field.name not in DECISIONS:
            changes[field.name] = field.default
        elif field.name != "warnings" and isinstance(value, tuple):
            changes[field.name] = tuple(map(bare, value))
        elif is_dataclass(value):
            changes[field.name] = bare(value)
    return replace(record, **changes)


def test_another_programs_plan_may_leave_out_all_that_is_derived():
    stage, plan = worked()
    assert faults(stage, bare(plan)) == []
    assert 'out0: makeup[0].status is "planned"; it should be "started"' in faults(
        stage, bare(plan), states=every_field
    )


@pytest.mark.parametrize(
    ("row", "field", "default", "said"),
    [
        (0, "status", "planned", 'out0: makeup[0].status is "planned"; it should be "started"'),
        (2, "runs_short", False, "out2: makeup[2].runs_short is false; it should be true"),
    ],
)
def test_check_tells_a_field_that_is_left_out_from_one_that_is_false(tmp_path, row, field, default, said):
    (stage := tmp_path / "stage.json").write_text(json.dumps(STAGE))
    plan = json.loads(json.dumps(PLAN))
    del plan["makeup"][row][field]
    assert run("check", stage, "-", stdin=json.dumps(plan)).exit_code == 0
    plan["makeup"][row][field] = default
    result = run("check", stage, "-", stdin=json.dumps(plan))
    assert (result.exit_code, result.output) == (1, f"{said}\n")


def test_another_program_may_round_its_figures_and_name_the_zone_by_its_offset():
    def foreign(_, plan):
        plan["timezone"] = "+08:00"
        plan["makeup"][1]["metres"] = 140.004

    assert verify(*worked(foreign), states=every_field) == []
    assert faults(*worked(lambda _, plan: plan.update(timezone="Europe/Paris"))) != []
