"""Three ways to the optimum that share no search: brute force, CP-SAT with no start to go by, and `best`."""

from dataclasses import replace

import pytest

import yardplan
from benchmarks.generated_stages import generate
from tests.support.brute_force import best_score
from tests.support.brute_force_tracks import best_worth
from tests.support.cold_solve import cold
from tests.support.stages import seeded_stage
from yardplan.formats.tables import plan_as_text
from yardplan.planning.exact import levels
from yardplan.planning.methods import plan_stage, propose
from yardplan.yard.ranking import score


def seeds(quick, soak):
    return pytest.mark.parametrize(
        "seeds", [range(quick), pytest.param(range(quick, soak), marks=pytest.mark.soak)], ids=["few", "many"]
    )


def agree(seed, stage, optimum):
    """Whether `lnsa` misses the optimum, which shows that there was something to find."""
    proved = cold(stage).plan
    assert (seed, score(stage, proved)[:3], proved.proof.levels) == (seed, optimum, 3)
    assert (seed, score(stage, plan_stage(stage))[:3]) == (seed, optimum)
    return score(stage, plan_stage(stage, "lnsa"))[:3] < optimum


@seeds(70, 400)
def test_they_agree_with_weights_and_fixed_jobs(seeds):
    missed = 0
    for seed in seeds:
        stage = seeded_stage(seed, trains=3, engines=2, wagons=4)
        trains, *rest = best_score(stage)
        missed += agree(seed, stage, (trains * stage.train_worth_min, *rest))
    assert missed > 2


# A make-up that has its wagons overlaps the break-up of the train before it on its track, which brings more of them.
OVERLAPPING = 234


@seeds(60, 300)
def test_they_agree_with_tracks_and_a_bowl(seeds):
    missed = 0
    for seed in sorted({*seeds, OVERLAPPING}):
        stage = seeded_stage(seed, trains=3, engines=2, wagons=3, live=False, tracks=True)
        if seed < 60 or len(stage.inbound + stage.outbound + stage.through) > 5:  # Brute force could take minutes.
            stage = seeded_stage(seed, trains=2, engines=2, wagons=3, live=False, tracks=True)
        stage = replace(stage, outbound=tuple(replace(train, couple_min=None) for train in stage.outbound))
        standing = [train.track for train in (*stage.inbound, *stage.through) if stage.stands_already(train)]
        if len(set(standing)) == len(standing):
            missed += agree(seed, stage, best_worth(stage))
    assert missed > 2


@seeds(40, 300)
def test_with_facts_and_pins_too_a_proof_is_never_beaten_and_best_mostly_reaches_it(seeds):
    proved = reached = 0
    for seed in seeds:
        stage = seeded_stage(seed, trains=4, engines=2, tracks=seed % 4 > 0, pins=seed % 2 == 0)
        solved, searched = cold(stage), propose(stage)
        if solved.plan.proof.levels == 3:
            optimum, found = ((-its.unmet, *its.score[:3]) for its in (solved, searched))
            assert (seed, found) <= (seed, optimum)
            proved, reached = proved + 1, reached + (found[:3] == optimum[:3])
    assert proved >= 0.95 * len(seeds)
    assert reached >= 0.9 * proved


def test_with_no_proof_of_its_worth_a_plan_says_how_much_there_could_be():
    stage = yardplan.load_stage(generate("tight", 1))
    plan = plan_stage(stage, "exact", effort=1)
    assert (plan.proof.levels, plan.proof.bound) == (0, None)
    assert score(stage, plan).worth_min < plan.proof.most_worth_min <= 12 * stage.train_worth_min
    assert f"no plan is worth more than {plan.proof.most_worth_min} min" in " ".join(plan_as_text(plan).split())


def test_a_stage_too_large_to_model_gets_the_plan_of_best_and_a_simple_bound(monkeypatch):
    monkeypatch.setattr(levels, "MOST_PAIRS", 0)
    stage = yardplan.load_stage(generate("tight", 0))
    plan = plan_stage(stage, "exact", effort=2)
    assert plan.makeup == plan_stage(stage, effort=2).makeup
    assert plan.proof.most_worth_min > score(stage, plan).worth_min
