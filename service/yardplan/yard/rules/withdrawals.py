"""What a plan says of withdrawn trains and unsent wagons is true, as far as it can show. Advice needs a planner."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta
from math import inf

from yardplan.yard.clock import time_at
from yardplan.yard.plan import Plan
from yardplan.yard.rules.breach import Breach
from yardplan.yard.rules.claims import Claims, Place, untrue
from yardplan.yard.rules.loads import least_wagons
from yardplan.yard.rules.work import Work, group_key
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Outbound
from yardplan.yard.units import MILLIONTHS, Measure
from yardplan.yard.wagons import Group
from yardplan.yard.withdrawal import WITHDRAWAL_CODES, Withdrawal

_LACKING = ("no_wagons", "wagons_late", "wagons_taken")


def check_withdrawals(stage: Stage, plan: Plan, work: Work, claims: Claims) -> Iterator[Breach]:
    if not plan.withdrawn:
        return
    trains, wagons = {train.key: train for train in stage.outbound}, _Whereabouts(stage, work, claims)
    for position, row in enumerate(plan.withdrawn):
        train, place = trains[row.key], ("withdrawn", position)
        yield from claims.check(row, place, train, departure=train.departure, blocks=train.blocks)
        for field, why in _contradictions(stage, row, train):
            if claims.is_made(row, place, field):
                yield untrue((*place, field), train, getattr(row, field), why)
        yield from wagons.shares(row, train, place)
        if not (train.pin and train.pin.run == "never"):
            yield from wagons.lack(row, train, place)


def check_kept_back(stage: Stage, work: Work, claims: Claims) -> Iterator[Breach]:
    tasks = [task for task in work.makeups if task.job.kept_back]
    wagons = _Whereabouts(stage, work, claims) if tasks else None
    for task in tasks:
        job, train = task.job, task.train
        spare = wagons.spare(train, "wagons", task.start) // MILLIONTHS if wagons and not task.started else 0
        if not 0 < job.kept_back <= (most := min(spare, max(0, (train.max_wagons or inf) - job.wagons))):
            yield untrue(("makeup", task.position, "kept_back"), train, job.kept_back, f"it could take {most} more")


def _contradictions(stage: Stage, row: Withdrawal, train: Outbound) -> Iterator[tuple[str, str]]:
    departure_tracks = {track.id for track in stage.tracks_for("depart")}
    if (row.code == "forbidden") != bool(train.pin and train.pin.run == "never"):
        yield "code", "forbidden is the code of every train whose pin says never, and of no other"
    elif row.code not in WITHDRAWAL_CODES:
        yield "code", f"the codes are {', '.join(WITHDRAWAL_CODES)}"
    elif row.code == "no_track" and not departure_tracks:
        yield "code", "departure tracks are not planned"
    elif row.code == "held" and train.job is None:
        yield "code", "its make-up is not frozen"
    elif row.code == "too_soon" and not train.pin and min(_starts(stage, train)) >= stage.first_minute:
        yield "code", "there is time to make it up"
    if row.measure != "wagons" and row.measure not in train.limits:
        yield "measure", "it has no limit in that"
    if row.delay_min is not None and row.delay_min < 0:
        yield "delay_min", "a delay is 0 or more"
    if row.delay_basis not in ("spare", "planned", "proved"):
        yield "delay_basis", "it should be spare, planned or proved"
    if not departure_tracks.issuperset(row.tracks):
        yield "tracks", "not all of them are departure tracks"
    if row.bowl_full and stage.bowl is None:
        yield "bowl_full", "the stage's bowl has no limit"


def _starts(stage: Stage, train: Outbound) -> list[int]:
    """The last start at which it leaves on time, the last at which it may leave at all, and any that is frozen."""
    on_time = stage.deadline(train) - stage.couple_min(train) - stage.makeup_min(train)
    return [on_time, on_time + stage.max_delay_min(train), *(stage.fixed_span(train) or ())[:1]]


class _Whereabouts:
    """Who brings and takes the stage's wagons, and which of them nobody takes."""

    def __init__(self, stage: Stage, work: Work, claims: Claims) -> None:
        self._stage, self._work, self._claims = stage, work, claims
        self._inbound = {train.key: train for train in stage.inbound}
        self._makeups = {task.train.key: task for task in work.makeups}
        taken: Counter[object] = Counter()
        for task in work.makeups:
            for part in () if task.started else task.job.consist:
                taken[group_key(part)] += part.wagons
        self._unsent: dict[str, list[tuple[float, int, Group]]] = defaultdict(list)
        for key, group in work.groups.items():
            if group.wagons > taken[key]:
                entered = work.broken_up.get(key[0], inf) if key[0] else -inf
                self._unsent[group.block].append((entered, group.wagons - taken[key], group))
        self._sums: dict[tuple[str, tuple[Measure, ...], Measure], tuple[list[float], list[int]]] = {}

    def shares(self, row: Withdrawal, train: Outbound, place: Place) -> Iterator[Breach]:
        for index, share in enumerate(row.late):
            source, end = self._inbound.get(share.key), self._work.broken_up.get(share.key)
            if not 0 < share.wagons <= (most := _carried(train, source.to_sort if source else ())):
                why = f"{share.train} brings {most} that it may carry"
                yield untrue((*place, "late", index, "wagons"), train, share.wagons, why)
            in_bowl = None if end is None else time_at(end, self._stage.zone)
            yield from self._claims.check(share, (*place, "late", index), train, time=in_bowl)
        for index, share in enumerate(row.taken):
            task = self._makeups.get(share.key)
            if not 0 < share.wagons <= (most := _carried(train, task.job.consist if task else ())):
                why = f"{share.train} takes {most} that it may carry"
                yield untrue((*place, "taken", index, "wagons"), train, share.wagons, why)
            if task and share.time != task.train.departure:
                leaves = task.train.departure + timedelta(minutes=task.job.late_min)
                yield from self._claims.check(share, (*place, "taken", index), train, time=leaves)

    def lack(self, row: Withdrawal, train: Outbound, place: Place) -> Iterator[Breach]:
        """A train that may leave late, or whose make-up is pinned or frozen, has no one time at which to count."""
        starts = [max(self._stage.first_minute, start) for start in _starts(self._stage, train)]
        timed = train.pin and (train.pin.not_before or train.pin.not_after or train.pin.after)
        soonest, _ = times = (-inf, inf) if timed else (min(starts), max(starts))
        least, most = (self.spare(train, "wagons", time) // MILLIONTHS for time in times)
        if not least <= row.spare_wagons <= most and self._claims.is_made(row, place, "spare_wagons"):
            yield untrue((*place, "spare_wagons"), train, row.spare_wagons, f"the plan leaves it {_span(least, most)}")
        limits = {measure: limit.full for measure, limit in train.limits.items()}
        if (short := least_wagons(train)) is not None:
            limits["wagons"] = min(short * MILLIONTHS, limits.get("wagons", short * MILLIONTHS))
        if row.measure in limits and self._claims.is_made(row, place, "lacks"):
            high, low = (max(0, limits[row.measure] - self.spare(train, row.measure, time)) for time in times)
            if not low <= round(row.lacks * MILLIONTHS) <= high:
                why = f"it lacks {_span(low / MILLIONTHS, high / MILLIONTHS)} {row.measure}"
                yield untrue((*place, "lacks"), train, row.lacks, why)
        if row.code in _LACKING and any(self.spare(train, m, soonest) >= enough for m, enough in limits.items()):
            yield untrue((*place, "code"), train, row.code, "enough spare wagons are in the bowl in time")

    def spare(self, train: Outbound, measure: Measure, minute: float) -> int:
        """What the train could take of the unsent wagons that are in the bowl by then, in millionths."""
        stage, limited, amount = self._stage, tuple(train.limits), 0
        for block in set(train.blocks):
            if (key := (block, limited, measure)) not in self._sums:
                times, sums = self._sums[key] = list[float](), [0]
                for entered, count, group in sorted(self._unsent[block], key=lambda lot: lot[0]):
                    if all(stage.each(group, each) for each in limited):
                        times.append(entered)
                        sums.append(sums[-1] + count * (stage.each(group, measure) or 0))
            times, sums = self._sums[key]
            amount += sums[bisect_right(times, minute)]
        return amount


def _carried(train: Outbound, groups: Iterable[Group]) -> int:
    return sum(group.wagons for group in groups if group.block in train.blocks)


def _span(least: float, most: float) -> str:
    return f"{least:.12g}" if least == most else f"from {least:.12g} to {most:.12g}"
