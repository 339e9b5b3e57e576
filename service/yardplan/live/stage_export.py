"""A live yard's present stage, in a form that a stage file may have.

A live yard accepts facts that a stage file refuses as slips. Each is put in the nearest terms that a file allows.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from yardplan.live.revising.rolling_stage import stage_of
from yardplan.live.state.yard_state import YardState
from yardplan.yard.copying import replace
from yardplan.yard.errors import InputError
from yardplan.yard.pin_problems import problems_of_pin
from yardplan.yard.setup import Break, BreakupEngine, MakeupEngine
from yardplan.yard.stage import Stage
from yardplan.yard.track_problems import problems_of_standing
from yardplan.yard.trains import Inbound, Outbound, Through
from yardplan.yard.wagons import Block, Group

SomeTrain = TypeVar("SomeTrain", Inbound, Outbound, Through)
Tell = Callable[[str], object]
# The most that a wagon may weigh or measure, which keeps it off any real train with such a limit.
_UNKNOWN_FIGURE = 10_000.0


def present_stage(state: YardState, tell: Tell = lambda _: None) -> Stage:
    """No job in it is frozen. `tell` is given each way in which it differs from what the yard knows."""
    if state.clock is None:
        raise InputError(f'yard "{state.yard}" is not configured, so it has no stage; send yard_configured first')
    stage = _with_every_engine(_with_every_block(stage_of(state), tell), tell)
    stage = replace(
        stage,
        inbound=_placeable(stage, stage.inbound, tell),
        outbound=_placeable(stage, stage.outbound, tell),
        through=_placeable(stage, stage.through, tell),
    )
    return _without_doubled_ids(_with_every_figure(stage, tell), tell)


def _groups(stage: Stage) -> Iterator[Group]:
    yield from stage.stock
    yield from (group for train in stage.inbound for group in train.to_sort)


def _with_every_block(stage: Stage, tell: Tell) -> Stage:
    named = [group.block for group in _groups(stage)] + [block for train in stage.outbound for block in train.blocks]
    named += [part.block for train in stage.outbound if train.job for part in train.job.consist]
    strangers = [block for block in dict.fromkeys(named) if block not in stage.block_named]
    for block in strangers:
        tell(f'block "{block}" is not in the set-up, and is added')
    return replace(stage, blocks=(*stage.blocks, *(Block(id=block) for block in strangers)))


def _with_every_engine(stage: Stage, tell: Tell) -> Stage:
    sides: dict[str, Any] = {}
    for key, kind, trains in (
        ("breakup_engines", BreakupEngine, stage.inbound),
        ("makeup_engines", MakeupEngine, stage.outbound),
    ):
        sides[key] = getattr(stage, key)
        for train in trains:
            if train.job and all(engine.id != train.job.engine for engine in sides[key]):
                tell(f'engine "{train.job.engine}" is no longer in the set-up, and is added for {train.train} alone')
                stops = Break(from_=max(stage.start, train.job.end or stage.start))
                sides[key] += (kind(id=train.job.engine, breaks=(stops,)),)
    return replace(stage, **sides)


def _placeable(stage: Stage, trains: tuple[SomeTrain, ...], tell: Tell) -> tuple[SomeTrain, ...]:
    kept = []
    for train in trains:
        if not (problem := next(problems_of_standing(stage, train), None)):
            kept.append(train)
        elif isinstance(train, Outbound) and train.job and (tracks := stage.tracks_for("depart")):
            kept.append(replace(train, track=tracks[0].id))
            tell(f"{train.train} is being made up, and is put on track {tracks[0].id}: {problem}")
        else:
            tell(f"{train.train} is left out: {problem}")
    numbers = [train.train for train in kept]
    for index, train in enumerate(kept):
        pin = train.pin
        if pin and pin.after is not None and pin.after not in numbers:
            pin = replace(pin, after=None)  # That train is done, or far off, so this key is met.
        if pin and (problem := next(problems_of_pin(stage, train, pin, numbers), None)):
            tell(f"the pin of {train.train} is left out: {problem}")
            pin = None
        kept[index] = replace(train, pin=pin)
    return tuple(kept)


def _with_every_figure(stage: Stage, tell: Tell) -> Stage:
    limited = {(block, unit) for t in stage.outbound if stage.covers(t) for unit in t.limits for block in t.blocks}
    lacking = {
        (group.block, unit)
        for group in _groups(stage)
        for unit in ("tonnes", "metres")
        if stage.each(group, unit) is None
    }
    blocks = dict(stage.block_named)
    for block, unit in sorted(limited & lacking):
        tell(f"wagons of block {block} have no {unit}_each, and are given {_UNKNOWN_FIGURE:g} to keep them off trains")
        figure: dict[str, Any] = {f"{unit}_each": _UNKNOWN_FIGURE}
        blocks[block] = replace(blocks[block], **figure)
    return replace(stage, blocks=tuple(blocks.values()))


def _without_doubled_ids(stage: Stage, tell: Tell) -> Stage:
    parts = (part for train in stage.outbound if train.job for part in train.job.consist)
    times = Counter(number for group in (*_groups(stage), *parts) for number in group.wagon_ids or ())
    if not (doubled := {number for number, count in times.items() if count > 1}):
        return stage
    tell(f'wagon "{min(doubled)}" is in two places, so the ids of every group with such a wagon are left out')

    def plain(groups: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(g if doubled.isdisjoint(g.wagon_ids or ()) else replace(g, wagon_ids=None) for g in groups)

    return replace(
        stage,
        stock=plain(stage.stock),
        inbound=tuple(replace(train, consist=plain(train.consist)) for train in stage.inbound),
        outbound=tuple(
            replace(train, job=replace(train.job, consist=plain(train.job.consist))) if train.job else train
            for train in stage.outbound
        ),
    )
