"""Judges a live plan's tracks and bowl from outside. It uses none of the product's rules."""

from collections import defaultdict
from itertools import combinations
from math import ceil

from tests.support.onlooker import HALF_A_DAY, by_block, minutes


def check_tracks(plan, standards):
    """No train that is still to be placed shares a track, meets a closure, or has a track that does not suit it."""
    tracks, stays = {track.id: track for track in plan.tracks}, defaultdict(list)
    gap = minutes(standards.track_gap_min)
    for run, use, wagons, since, until, planned in _stays(plan):
        stays[run.track].append((run.train, since, until + gap, planned))
        if planned:
            track = tracks[run.track]
            assert use in track.use and wagons <= (track.max_wagons or wagons), f"{run.train} is on {track}"
            for closure in track.closed:
                assert until <= closure.from_ or (closure.to and closure.to <= since), f"{run.train} meets a closure"
    for track, trains in stays.items():
        for first, second in combinations(trains, 2):
            if first[3] or second[3]:
                assert first[2] <= second[1] or second[2] <= first[1], f"{first} and {second} share {track}"


def check_bowl(plan, standards):
    """No planned break-up needs more bowl tracks than there are."""

    def needed(wagons):
        return sum(ceil(count / plan.bowl.track_wagons) for count in (+wagons).values())

    wagons = by_block([*plan.stock, *(part for job in plan.makeup if job.status != "planned" for part in job.consist)])
    moves = [(job.end + minutes(standards.couple_min), 0, job) for job in plan.makeup]
    moves += [(job.roll_start, 2 if job.status == "planned" else 1, job) for job in plan.breakup]
    for _, kind, job in sorted(moves, key=lambda move: move[:2]):
        before = needed(wagons)
        if kind:
            wagons.update(by_block(job.consist) - by_block(job.already_taken))
        else:
            wagons.subtract(by_block(job.consist))
        assert kind < 2 or needed(wagons) <= max(plan.bowl.tracks, before), f"{job.train} overfills the bowl"


def check_told_tracks(plan, ground, scenario):
    """Every train whose track has been reported is on that track in the plan. Returns how many there are."""
    rows = [(job, job.arrival) for job in (*plan.breakup, *plan.through)]
    rows += [(job, job.departure) for job in plan.makeup] + [(left, left.time) for left in plan.unplanned]
    told = [siding.train for siding in ground.sidings if siding.train and siding.train.track_told]
    compared = 0
    for train in told:
        due = scenario.time(train.due)
        planned = [run.track for run, time in rows if run.train == train.number and abs(time - due) < HALF_A_DAY]
        # Where jobs are not reported, the planner takes a break-up as finished, and its train as gone, when it is due.
        if planned or scenario.progress == "reported":
            assert planned == [train.siding.track.id], f"{train.number} stands on {train.siding.track.id}"
            compared += 1
    return compared


def _stays(plan):
    for job in plan.breakup:
        since = job.arrival + minutes(job.held_min)
        yield job, "receive", by_block(job.consist).total(), since, job.end, not job.arrived
    for job in plan.makeup:
        until = job.departure + minutes(job.late_min)
        yield job, "depart", job.wagons, job.pullout_start, until, job.status == "planned"
    for stop in plan.through:
        since, until = (time + minutes(stop.held_min) for time in (stop.arrival, stop.departure))
        yield stop, "through", stop.wagons, since, until, since > plan.start + minutes(1)
