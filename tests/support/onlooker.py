"""Judges one yard's plans from outside, knowing only its events. It uses none of the product's rules."""

from collections import Counter
from datetime import timedelta
from itertools import combinations

from yardplan.live.events import InboundExpected, InventoryCounted, OutboundScheduled, TrainArrived, YardConfigured

HALF_A_DAY = timedelta(hours=12)


def minutes(count):
    return timedelta(minutes=count)


def by_block(groups):
    wagons = Counter()
    for group in groups:
        wagons[group.block] += group.wagons
    return wagons


class Onlooker:
    """For trains that are limited by wagons alone and keep to the yard's standards, as the simulator's do."""

    def __init__(self):
        self.plan = None
        self._setup = None
        self._schedules = {}
        self._arrivals = {}
        self._consists = {}
        self._reported_on = set()
        self._told = set()

    def hear(self, event):
        self._told.add(event.id)
        if isinstance(event, YardConfigured):
            self._setup = event
        elif isinstance(event, OutboundScheduled):
            self._schedules[event.train] = event
        elif isinstance(event, InventoryCounted):
            self._reported_on.update(event.includes)
        elif hasattr(event, "train"):
            self._reported_on.add(event.train)
        if isinstance(event, TrainArrived):
            self._arrivals[event.train] = event.time
        if isinstance(event, InboundExpected | TrainArrived) and event.consist is not None:
            self._consists[event.train] = max(self._consists.get(event.train, event), event, key=lambda e: e.time)

    def read(self, plan):
        self._check_header(plan)
        self._check_trains_appear_once(plan)
        self._check_engines(plan, plan.breakup, plan.breakup_engines)
        self._check_engines(plan, plan.makeup, plan.makeup_engines)
        self._check_breakups(plan)
        self._check_makeups(plan)
        self._check_no_wagon_goes_twice(plan)
        if self.plan:
            self._check_started_work(plan, self.plan.breakup, plan.breakup)
            self._check_started_work(plan, self.plan.makeup, plan.makeup)
        self.plan = plan
        self._reported_on.clear()

    def wagons_in_yard(self):
        """By the last plan: in the bowl, on trains that wait for the hump, and on trains that are made up."""
        waiting = [group for job in self.plan.breakup if self._is_in(job) for group in job.consist]
        for run in self.plan.unplanned:
            if run.direction == "inbound" and self._has_arrived(run.train, run.time):
                waiting += self._consists[run.train].consist
        made_up = [part for job in self.plan.makeup if job.status != "planned" for part in job.consist]
        listed_twice = by_block(group for job in self.plan.breakup for group in job.already_taken)
        return by_block([*self.plan.stock, *waiting, *made_up]) - listed_twice

    def _is_in(self, job):
        """A train that arrives just as it was forecast gives no new revision."""
        return job.arrived or self._has_arrived(job.train, job.arrival)

    def _has_arrived(self, train, due):
        return train in self._arrivals and abs(self._arrivals[train] - due) < HALF_A_DAY

    def _check_header(self, plan):
        assert plan.revision == (self.plan.revision + 1 if self.plan else 1)
        assert plan.start >= (self.plan or plan).start, "the clock went back"
        assert plan.end - plan.start == minutes(self._setup.horizon_min)
        assert plan.cause and self._told.issuperset(plan.cause), "a cause is unknown, or was given before"
        self._told.difference_update(plan.cause)
        assert plan.kpis.trains == len(plan.makeup)
        assert plan.kpis.wagons == sum(job.wagons for job in plan.makeup)
        assert all(group.wagons > 0 for group in plan.stock)

    def _check_trains_appear_once(self, plan):
        runs = Counter(
            run.key for run in (*plan.breakup, *plan.makeup, *plan.withdrawn, *plan.unplanned, *plan.through)
        )
        assert all(times == 1 and run_date for (_, run_date), times in runs.items()), runs

    def _check_engines(self, plan, jobs, engines):
        breaks = {engine.id: engine.breaks for engine in engines}
        assert [job.start for job in jobs] == sorted(job.start for job in jobs)
        for job in jobs:
            if job.status == "planned":
                assert job.start >= plan.start, f"{job.train} is planned in the past"
                for rest in breaks[job.engine]:
                    assert job.end <= rest.from_ or (rest.to and job.start >= rest.to), f"{job.train} is in a break"
            else:
                assert job.start <= plan.start, f"{job.train} started in the future"
        for first, second in combinations(jobs, 2):
            if first.engine == second.engine and second.status == "planned":
                assert first.end <= second.start, f"{first.engine} has {first.train} and {second.train} at once"

    def _check_breakups(self, plan):
        standards = self._setup.standards
        hump = {engine.id: engine.hump or engine.id for engine in plan.breakup_engines}
        roll = minutes(standards.roll_min or standards.breakup_min)
        for job in plan.breakup:
            assert job.status != "finished", f"{job.train} is listed after its break-up"
            if job.status == "planned":
                arrival = job.arrival if job.arrived else max(job.arrival + minutes(job.held_min), plan.start)
                assert job.start >= arrival + minutes(standards.arrival_check_min), f"{job.train} is not ready"
                assert job.end - job.start == minutes(standards.breakup_min)
        for first, second in combinations(plan.breakup, 2):
            if hump[first.engine] == hump[second.engine] and second.status == "planned":
                assert abs(first.end - second.end) >= roll, f"{first.train} and {second.train} share the hump"

    def _check_makeups(self, plan):
        standards = self._setup.standards
        overdue = {notice.train for notice in plan.warnings if notice.code == "makeup_overdue"}
        in_bowl = {job.key: job.end for job in plan.breakup}
        for job in plan.makeup:
            assert job.wagons == by_block(job.consist).total()
            if job.status != "planned":
                continue
            train = self._schedules[job.train]
            assert abs(job.departure - train.departure) < HALF_A_DAY
            assert job.end - job.start == minutes(standards.makeup_min)
            check = standards.departure_check_min - (self._setup.grace_min + 1 if job.train in overdue else 0)
            assert 0 <= job.late_min <= standards.max_delay_min
            latest = job.departure + minutes(job.late_min - check - standards.couple_min)
            assert job.end <= latest, f"{job.train} is made up too late"
            assert (train.min_wagons if train.may_run_short else train.max_wagons) <= job.wagons <= train.max_wagons
            for part in job.consist:
                assert part.block in train.blocks
                assert part.source is None or in_bowl[part.source, part.run_date] <= job.start, f"{job.train}: {part}"

    def _check_no_wagon_goes_twice(self, plan):
        sources = {(None, None): plan.stock} | {job.key: job.consist for job in plan.breakup}
        taken = Counter()
        for job in plan.makeup:
            for part in job.consist if job.status == "planned" else ():
                source = (part.source, part.run_date if part.source else None)
                group = sources[source][part.group]
                taken[source, part.group] += part.wagons
                assert group.block == part.block and taken[source, part.group] <= group.wagons, f"{job.train}: {part}"
        for source in (job for job in plan.breakup if job.already_taken):
            parts = [(p, job.status) for job in plan.makeup for p in job.consist if p.source == source.train]
            planned = [part for part, status in parts if status == "planned"]
            assert by_block([*planned, *source.already_taken]) <= by_block(source.consist), source.train

    def _check_started_work(self, plan, before, after):
        """Only a report on a train may move its started job, or one that undoes an assumption, with a warning."""
        undone = {notice.train for notice in plan.warnings if notice.code == "assumption_undone"}
        now = {job.key: job for job in after}
        for old in before:
            if old.status == "planned" or old.train in self._reported_on | undone:
                continue
            if new := now.get(old.key):
                assert new.status != "planned", f"{old.train} is no longer started"
                assert (new.start, new.engine) == (old.start, old.engine), f"{old.train} moved after it started"
                assert by_block(new.consist) == by_block(old.consist), f"{old.train} changed wagons after it started"
            else:
                assert old.key not in {withdrawal.key for withdrawal in plan.withdrawn}, f"{old.train} was withdrawn"
