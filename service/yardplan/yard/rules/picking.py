"""Rule 6: which wagons a train picks."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from yardplan.yard.rules.breach import Breach, breach
from yardplan.yard.rules.work import GroupKey, Work, group_key
from yardplan.yard.stage import Stage


def check_picking(stage: Stage, work: Work) -> Iterator[Breach]:
    weighed = any(train.max_tonnes or train.max_metres for train in stage.own_outbound)
    if weighed or stage.bowl or any(track.max_metres for track in stage.tracks_for("depart")):
        return
    entered = _entry_order(stage, work)
    left = {key: work.groups[key].wagons for key in entered}
    queues: dict[str, list[GroupKey]] = defaultdict(list)
    for key in sorted(entered, key=entered.__getitem__, reverse=True):
        queues[work.groups[key].block].append(key)

    def next_to_leave(block: str) -> GroupKey | None:
        queue = queues[block]
        while queue and left[queue[-1]] == 0:
            queue.pop()
        return queue[-1] if queue else None

    planned = [task for task in work.makeups if not task.started]
    # Trains that start in the same minute may share out the front of a queue in any way.
    for _, same_minute in groupby(planned, key=lambda task: task.start):
        parts = [(task.train, part, group_key(part)) for task in same_minute for part in task.job.consist]
        for _, part, key in parts:
            left[key] -= part.wagons
        for train, part, key in parts:
            if (first := next_to_leave(part.block)) and entered[first] < entered[key]:
                yield breach(6, train, f"passes over wagons of block {part.block} that entered the bowl earlier")

    for task in planned:
        least_liked = max((part.block for part in task.job.consist), key=stage.preference)
        for block in task.train.blocks:
            first = next_to_leave(block)
            at_hand = first is not None and (first[0] is None or work.broken_up[first[0]] <= task.start)
            if at_hand and stage.preference(block) < stage.preference(least_liked):
                yield breach(6, task.train, f"takes block {least_liked} and leaves preferred block {block} unsent")


def _entry_order(stage: Stage, work: Work) -> dict[GroupKey, tuple[bool, float]]:
    order: dict[GroupKey, tuple[bool, float]] = {
        (None, index): (False, stage.entered(group).timestamp()) for index, group in enumerate(stage.stock)
    }
    for task in work.breakups:
        source = task.train.key
        for index in range(len(task.train.consist)):
            order[source, index] = (True, task.end)
    return order
