"""What a stage, or a piece of one, must satisfy beyond the ranges of its fields.

Each function yields problems that start with their place, such as `inbound[3] (22203): consist[0]: ...`.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta

from yardplan.yard.clock import zone_named
from yardplan.yard.errors import InputError, likely
from yardplan.yard.pin_problems import problems_of_pin
from yardplan.yard.setup import BreakupEngine, Engine, MakeupEngine, Standards
from yardplan.yard.stage import Stage
from yardplan.yard.track_problems import problems_of_breaks, problems_of_standing, problems_of_tracks
from yardplan.yard.trains import Inbound, Outbound, OutboundEntry, Through, Train
from yardplan.yard.wagons import Block, Group

# Further from the start than this, a date is a typing error.
FURTHEST = timedelta(days=366)
# In a long stage a wagon may leave and come back.
QUICKEST_RETURN = timedelta(hours=12)


def at(place: str, problems: Iterable[str]) -> Iterator[str]:
    return (f"{place}: {problem}" for problem in problems)


def problems_of_setup(
    standards: Standards,
    blocks: Sequence[Block],
    breakup_engines: Sequence[BreakupEngine],
    makeup_engines: Sequence[MakeupEngine],
    timezone: str | None = None,
) -> Iterator[str]:
    yield from at("standards", problems_of_standards(standards))
    for name in _repeated(block.id for block in blocks):
        yield f'blocks: "{name}" is listed more than once; keep one'
    sides: dict[str, Sequence[Engine]] = {"breakup_engines": breakup_engines, "makeup_engines": makeup_engines}
    for name in _repeated(engine.id for engines in sides.values() for engine in engines):
        yield f'engines: "{name}" names more than one engine; give each an id of its own'
    for side, engines in sides.items():
        if not engines:
            yield f"{side}: the list is empty; name an engine, or leave the key out for one engine"
        for index, engine in enumerate(engines):
            yield from at(f"{side}[{index}] ({engine.id})", problems_of_breaks("breaks", engine.breaks))
    if timezone is not None:
        try:
            zone_named(timezone)
        except InputError as error:
            yield from at("timezone", error.problems)


def problems_of_standards(owner: Standards | Train) -> Iterator[str]:
    if owner.roll_min and owner.breakup_min and owner.roll_min > owner.breakup_min:
        yield f"roll_min ({owner.roll_min}) is more than breakup_min ({owner.breakup_min}), of which it is a part"


def problems_of_groups(key: str, groups: Sequence[Group], blocks: Collection[str] | None = None) -> Iterator[str]:
    """`key` is the list's name, such as `consist`. With no `blocks`, any block will do."""
    for index, group in enumerate(groups):
        if blocks is not None and group.block not in blocks:
            yield f"{key}[{index}]: {unknown_block(group.block, blocks)}"
        if group.wagon_ids is not None and len(group.wagon_ids) != group.wagons:
            yield f"{key}[{index}]: {len(group.wagon_ids)} wagon_ids for {group.wagons} wagons; give all or none"
    for number in _repeated(number for group in groups for number in group.wagon_ids or ()):
        yield f'{key}: wagon "{number}" is listed more than once'


def problems_of_outbound(train: OutboundEntry, blocks: Collection[str] | None = None) -> Iterator[str]:
    yield from problems_of_standards(train)
    if not train.blocks:
        yield "blocks: the list is empty; name the blocks that the train may carry"
    if blocks is not None:
        yield from (f"blocks: {unknown_block(block, blocks)}" for block in train.blocks if block not in blocks)
    if not train.limits:
        yield "it has no limit; give max_wagons, max_tonnes or max_metres"
    for measure, full, most in (
        ("wagons", train.full_wagons, train.max_wagons),
        ("tonnes", train.full_tonnes, train.max_tonnes),
        ("metres", train.full_metres, train.max_metres),
    ):
        if full is not None and most is None:
            yield f"full_{measure} ({full:g}) needs a max_{measure}"
        elif full is not None and most is not None and full > most:
            yield f"full_{measure} ({full:g}) is more than max_{measure} ({most:g}); are they swapped?"
    if train.max_wagons is not None and train.min_wagons > train.max_wagons:
        yield f"min_wagons ({train.min_wagons}) is more than max_wagons ({train.max_wagons}); are they swapped?"


def problems_of_stage(stage: Stage) -> Iterator[str]:
    blocks = stage.block_named
    yield from problems_of_setup(
        stage.standards, stage.blocks, stage.breakup_engines, stage.makeup_engines, stage.timezone
    )
    yield from problems_of_tracks(stage.tracks)
    if stage.end is not None and not stage.start <= stage.end <= stage.start + FURTHEST:
        yield f"end: {stage.end.isoformat()} is not in the year after start ({stage.start.isoformat()}); check the day"
    yield from problems_of_groups("stock", stage.stock, blocks)
    for index, group in enumerate(stage.stock):
        if group.since is not None and group.since > stage.start:
            yield f"stock[{index}]: since ({group.since.isoformat()}) is after the stage's start; check the day"
    sides: dict[str, Sequence[Inbound | Outbound | Through]]
    sides = {"inbound": stage.inbound, "outbound": stage.outbound, "through": stage.through}
    inbound = {train.key for train in stage.inbound}
    for side, trains in sides.items():
        first: dict[object, int] = {}
        numbers = dict.fromkeys(train.train for train in trains)
        for index, train in enumerate(trains):
            place = f"{side}[{index}] ({train.train})"
            if first.setdefault(train.key, index) != index:
                yield f"{place}: {side}[{first[train.key]}] has the same number; give each run its run_date"
            if not isinstance(train, Through):
                yield from at(place, _problems_of_train(stage, train))
            elif train.key in inbound:
                yield f"{place}: an inbound train has the same number; a train is either broken up or goes through"
            elif abs(train.arrival - stage.start) > FURTHEST or train.departure - train.arrival > FURTHEST:
                yield f"{place}: its arrival or departure is over a year from the stage's start; check the year"
            yield from at(place, problems_of_standing(stage, train))
            if train.pin:
                yield from at(f"{place}: pin", problems_of_pin(stage, train, train.pin, numbers))
    yield from _wagons_in_two_places(stage)
    yield from _missing_figures(stage)


def unknown_block(block: str, blocks: Collection[str]) -> str:
    return f'block "{block}" is not one of this yard\'s blocks{likely(block, blocks)}'


def _problems_of_train(stage: Stage, train: Inbound | Outbound) -> Iterator[str]:
    engines: Sequence[Engine]
    if isinstance(train, Inbound):
        key, time, engines = "arrival", train.arrival, stage.breakup_engines
        yield from problems_of_standards(train)
        yield from problems_of_groups("consist", train.consist, stage.block_named)
        yield from _taken_beyond_consist(train)
    else:
        key, time, engines = "departure", train.departure, stage.makeup_engines
        yield from problems_of_outbound(train, stage.block_named)
    if abs(time - stage.start) > FURTHEST:
        yield f"{key}: {time.isoformat()} is over a year from the stage's start; check the year"
    if job := train.job:
        names = [engine.id for engine in engines]
        if job.engine not in names:
            yield f'job: engine "{job.engine}" does not work on this side of the yard{likely(job.engine, names)}'
        if job.end is not None and job.end < job.start:
            yield f"job: end ({job.end.isoformat()}) is before start ({job.start.isoformat()})"
        if job.status == "planned":
            yield "job: a stage file gives only work that has started or finished; leave a planned job out"
        if job.consist and isinstance(train, Inbound):
            yield "job: only a make-up has a consist; a break-up's wagons are in the train's own"
        yield from at("job", problems_of_groups("consist", job.consist, stage.block_named))


def _taken_beyond_consist(train: Inbound) -> Iterator[str]:
    for block in dict.fromkeys(group.block for group in train.already_taken):
        taken, has = (sum(g.wagons for g in each if g.block == block) for each in (train.already_taken, train.consist))
        if taken > has:
            yield f'already_taken: {taken} of block "{block}" is more than the {has} in its consist; list them there'


def _located_groups(stage: Stage) -> Iterator[tuple[str, str, datetime, Group]]:
    """Each group, after its owner, its place, and when it is in the yard."""
    for index, stock in enumerate(stage.stock):
        yield "stock", f"stock[{index}]", stage.start, stock
    for number, train in enumerate(stage.inbound):
        owner = f"inbound[{number}] ({train.train})"
        for index, group in enumerate(train.consist if stage.covers(train) else ()):
            yield owner, f"{owner}: consist[{index}]", train.arrival, group


def _wagons_in_two_places(stage: Stage) -> Iterator[str]:
    seen: dict[str, tuple[str, datetime]] = {}
    for owner, place, time, group in _located_groups(stage):
        for number in group.wagon_ids or ():
            other, then = seen.get(number, (owner, time))
            if other != owner and abs(time - then) < QUICKEST_RETURN:
                yield f'{place}: wagon "{number}" is in {other} too; a wagon can be in one place only'
            seen[number] = owner, time


def _missing_figures(stage: Stage) -> Iterator[str]:
    needed = {
        (block, measure): train.train
        for train in reversed(stage.outbound)
        if stage.covers(train)
        for measure in train.limits
        for block in train.blocks
    }
    for _, place, _, group in _located_groups(stage):
        for measure in ("tonnes", "metres"):
            if group.wagons and (group.block, measure) in needed and stage.each(group, measure) is None:
                yield (
                    f"{place}: no {measure}_each, but {needed[group.block, measure]} has max_{measure}; "
                    f'give it here or on block "{group.block}"'
                )


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, times in Counter(names).items() if times > 1]
