"""Rule 12: a break-up rolls only when the bowl has room."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import NamedTuple

from yardplan.yard.rules.breach import Breach, breach
from yardplan.yard.rules.calendar import Calendar, Span
from yardplan.yard.rules.work import Work, out_of_bowl, roll_start
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Inbound
from yardplan.yard.wagons import Group

# The order of things within one minute.
_LEAVES, _STARTED_ROLL, _PLANNED_ROLL = range(3)


class _Level(NamedTuple):
    """The bowl after a train has left it or rolled into it."""

    minute: int
    wagons: Mapping[str, int]
    tracks: int
    rolled: Inbound | None = None
    started: bool = False


class Filling:
    """The bowl through the stage."""

    def __init__(self, stage: Stage, work: Work) -> None:
        self._limit = stage.bowl.tracks if stage.bowl else inf
        self._track_wagons = stage.bowl.track_wagons if stage.bowl else None
        self._levels = list(self._follow(stage, work)) if stage.bowl else []
        self._minutes = [level.minute for level in self._levels]

    def breaches(self) -> Iterator[Breach]:
        for before, level in zip(self._levels, self._levels[1:], strict=False):
            if level.rolled and self._overfills(before.tracks, level.tracks):
                what = f"rolls into a bowl of {self._limit} tracks when its blocks then need {level.tracks}"
                yield breach(12, level.rolled, what, started=level.started)

    def no_room(self, train: Inbound, since: float, until: float = inf) -> Calendar:
        """When, between those minutes, the train could not roll, or would leave no room for a roll before `until`."""
        levels, brought = self._levels, _by_block(train.to_sort)
        spans: list[Span] = []
        for index in reversed(range(bisect_left(self._minutes, until))):
            level = levels[index]
            ends = levels[index + 1].minute if index + 1 < len(levels) else inf
            tracks = self._with(level, brought)
            if self._overfills(level.tracks, tracks):
                spans.append((level.minute, ends))
            if level.minute < since:
                break
            before = levels[index - 1]
            has_room = level.rolled and not self._overfills(before.tracks, level.tracks)
            if has_room and self._overfills(self._with(before, brought), tracks):
                spans.append((-inf, level.minute))
                break
        return Calendar(span for span in spans if span[0] < span[1])

    def _overfills(self, before: int, after: int) -> bool:
        return after > max(self._limit, before)

    def _needs(self, wagons: int) -> int:
        return 0 if wagons <= 0 else -(-wagons // (self._track_wagons or wagons))

    def _with(self, level: _Level, more: Mapping[str, int]) -> int:
        tracks = level.tracks
        for block, count in more.items():
            there = level.wagons.get(block, 0)
            tracks += self._needs(there + count) - self._needs(there)
        return tracks

    def _follow(self, stage: Stage, work: Work) -> Iterator[_Level]:
        first, standing = stage.first_minute, list[Group](stage.stock)
        moves: list[tuple[int, int, dict[str, int], Inbound | None]] = []
        for breakup in work.breakups:
            kind = _STARTED_ROLL if breakup.started else _PLANNED_ROLL
            moves.append(
                (max(first, roll_start(stage, breakup)), kind, _by_block(breakup.train.to_sort), breakup.train)
            )
        for makeup in work.makeups:
            if makeup.started:  # Its wagons are in neither the stock nor an inbound train.
                standing += makeup.job.consist
            gone = {block: -count for block, count in _by_block(makeup.job.consist).items()}
            moves.append((max(first, out_of_bowl(stage, makeup)), _LEAVES, gone, None))
        wagons = _by_block(standing)
        yield (level := _Level(first, wagons, sum(map(self._needs, wagons.values()))))
        for minute, kind, change, train in sorted(moves, key=lambda move: move[:2]):
            wagons = wagons | {block: wagons.get(block, 0) + count for block, count in change.items()}
            yield (level := _Level(minute, wagons, self._with(level, change), train, kind == _STARTED_ROLL))


def _by_block(groups: Iterable[Group]) -> dict[str, int]:
    wagons: dict[str, int] = defaultdict(int)
    for group in groups:
        wagons[group.block] += group.wagons
    return dict(wagons)
