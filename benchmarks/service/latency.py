"""From an event's send to the receipt of both halves of its plan, at the paper's size, beside a bare echo."""

import argparse
import random
import time
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import timedelta
from statistics import median, quantiles

from benchmarks.service import rig
from tests.support import outside
from yardplan.live import core
from yardplan.live.events import InboundExpected, OutboundScheduled

WARM_UP = 30
STREAK = 20


def with_later_trains(opening):
    """The same trains twice more, a horizon apart, which gives `best` something to look ahead to."""
    horizon, later = timedelta(minutes=opening[0].horizon_min), []
    for again in (1, 2):
        for event in opening:
            if isinstance(event, InboundExpected | OutboundScheduled):
                key = "arrival" if isinstance(event, InboundExpected) else "departure"
                moved = {key: getattr(event, key) + again * horizon}
                later.append(replace(event, id=f"{event.id}+{again}", train=f"{event.train}+{again}", **moved))
    return [*opening, *later]


def delays(opening, method, wanted):
    """Revised forecasts, each of which is solved for and changes the plan."""
    chance, settings = random.Random(2010), core.Settings(method=method)
    state = core.step(None, opening, settings).state
    due = [e for e in opening if isinstance(e, InboundExpected) and e.time < e.arrival <= state.plan.end]
    found = []
    while len(found) < wanted:
        train = chance.choice(due)
        delay = replace(
            train, id=f"delay-{len(found)}", arrival=train.arrival + timedelta(minutes=chance.randrange(45))
        )
        step = core.step(state, [delay], settings)
        if step.plan and step.solves:
            state = step.state
            found.append(delay)
    return found


class Trip:
    """One event at a time, each sent as soon as the last is answered."""

    def __init__(self, kafka, process, events, answers, stack):
        self.milliseconds = []
        self._kafka, self._process, self._answers = kafka, process, len(answers)
        self._records = map(rig.as_record, events)
        self._producer = outside.producer(kafka)
        self._consumer = stack.enter_context(closing(outside.consumer(kafka, *answers, **{"fetch.wait.max.ms": 500})))
        self._receive()
        self.go(WARM_UP)
        self.milliseconds.clear()
        self._cpu_before = rig.cpu_seconds(process)

    def go(self, times):
        for _ in range(times):
            record = next(self._records)
            began = time.perf_counter()
            self._producer.produce(self._kafka.topics.events, **record)
            self._receive()
            self.milliseconds.append(1000 * (time.perf_counter() - began))

    def figures(self):
        times = self.milliseconds
        cpu = 1000 * (rig.cpu_seconds(self._process) - self._cpu_before) / len(times)
        return [f"{figure:.1f}" for figure in (median(times), quantiles(times, n=100)[98], max(times), cpu)]

    def _receive(self):
        for _ in range(self._answers):
            message = self._consumer.poll(rig.PATIENCE_S)
            assert message is not None and not message.error()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=400, help="for each row")
    streaks = max(1, parser.parse_args().events // STREAK)
    paper = rig.papers_yard("zhao-2010")
    rows = {
        "`lnsa`": ("lnsa", paper),
        "`best`": ("best", paper),
        "`best`, looking ahead": ("best", with_later_trains(paper)),
    }
    feeds = {name: delays(opening, method, WARM_UP + STREAK * streaks) for name, (method, opening) in rows.items()}
    with rig.broker() as servers, ExitStack() as stack:
        kafka = rig.new_topics(servers)
        process = stack.enter_context(rig.echo(kafka))
        trips = {"bare aiokafka echo": Trip(kafka, process, feeds["`lnsa`"], [kafka.topics.makeup], stack)}
        for name, (method, opening) in rows.items():
            kafka = rig.new_topics(servers)
            process = stack.enter_context(rig.service(kafka, method=method)).process
            rig.serve_backlog(kafka, map(rig.as_record, opening))
            trips[name] = Trip(kafka, process, feeds[name], [kafka.topics.breakup, kafka.topics.makeup], stack)
        # In turns, so that all meet the same broker and the same load.
        for _ in range(streaks):
            for trip in trips.values():
                trip.go(STREAK)
        rig.print_table(
            ["served by", "events", "median ms", "p99 ms", "worst ms", "CPU ms an event"],
            ([name, len(trip.milliseconds), *trip.figures()] for name, trip in trips.items()),
        )


if __name__ == "__main__":
    main()
