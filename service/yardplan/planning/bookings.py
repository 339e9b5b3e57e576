"""The table of resources for plain Python: jobs are timed in turn, or booked so that others find the gaps."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap
from operator import attrgetter
from typing import NamedTuple

from yardplan.planning.evaluator.rows import ANY, NEVER, UNLIMITED, Closure, JobTerms, Resource, Turn
from yardplan.planning.evaluator.times import occupy, time_turn


class Slot(NamedTuple):
    """When, and on which engine, a job is done."""

    start: int
    end: int
    engine: int


class Calendar(NamedTuple):
    """A resource, and the times in which it takes no job: its breaks, and work that is a fact."""

    name: str
    hump: int
    closed: list[tuple[int, int]]


_start = attrgetter("start")


def needs(calendars: Sequence[Calendar], job: JobTerms, slot: Slot) -> Iterator[tuple[int, int, int]]:
    """Each resource that the job holds in that slot, from when, and until when."""
    if slot.engine >= 0 and slot.start < slot.end:
        yield slot.engine, slot.start, slot.end
        if job.roll:
            yield calendars[slot.engine].hump, max(slot.start, slot.end - job.roll), slot.end


def mirrored(job: JobTerms) -> JobTerms:
    return JobTerms(-job.limit, -job.release, job.length, job.roll, job.first_engine, job.last_engine)


class Bookings:
    """Jobs and slots are in real time. A table that runs `backwards` gives the latest slot in place of the earliest."""

    def __init__(self, calendars: Sequence[Calendar], backwards: bool = False) -> None:
        self.calendars, self.backwards = calendars, backwards
        self.resources, self.closures, self._turn = list[Resource](), list[Closure](), Turn(0, 1, ANY, 0)
        self._longest = [0] * len(calendars)
        for number, (_, hump, closed) in enumerate(calendars):
            self.resources.append(Resource(len(self.closures), hump))
            if closed:
                self._longest[number] = max([end - start for start, end in closed])
                self.closures += starmap(Closure, sorted([(-b, -a) for a, b in closed] if backwards else closed))
            self.closures.append(Closure(UNLIMITED, UNLIMITED))

    def slot_for(self, job: JobTerms, engine: int = ANY) -> Slot | None:
        """The job's best slot after the turns taken, and between the jobs booked. None if its window has none."""
        turn = self._turn
        turn.engine = engine
        if not time_turn(self, mirrored(job) if self.backwards else job, turn, False):
            return None
        end = job.length - turn.end if self.backwards else turn.end
        return Slot(end - job.length, end, turn.engine)

    def take_turn(self, slot: Slot) -> None:
        occupy(self, slot.engine, -slot.start if self.backwards else slot.end)

    def forget_turns(self) -> None:
        for resource in self.resources:
            resource.free = -NEVER

    def booking(self, jobs: Iterable[tuple[JobTerms, Slot | None]]) -> "Bookings":
        """A new table in which these jobs are booked too."""
        calendars = [Calendar(name, hump, list(closed)) for name, hump, closed in self.calendars]
        for job, slot in jobs:
            for number, start, end in needs(calendars, job, slot) if slot else ():
                calendars[number].closed.append((start, end))
        return Bookings(calendars, self.backwards)

    def from_minute(self, minute: int) -> list[Resource]:
        """Rows that pass over the closures which are long past by then. They serve until the next booking."""
        rows, lasts = [], [*(resource.first_closure for resource in self.resources[1:]), len(self.closures)]
        for resource, last, longest in zip(self.resources, lasts, self._longest, strict=True):
            first = bisect_left(self.closures, minute - longest, resource.first_closure, last - 1, key=_start)
            rows.append(Resource(first, resource.hump))
        return rows

    def book(self, job: JobTerms, slot: Slot, booked: bool = True) -> None:
        """Books one more job, or with `booked` false takes its booking back."""
        for number, start, end in needs(self.calendars, job, slot):
            self.close(number, start, end, booked)

    def close(self, number: int, start: int, end: int, closed: bool = True) -> None:
        closure = Closure(-end, -start) if self.backwards else Closure(start, end)
        first, later = self.resources[number].first_closure, self.resources[number + 1 :]
        if closed:
            last = later[0].first_closure if later else len(self.closures)
            insort(self.closures, closure, first, last, key=_start)
            self._longest[number] = max(self._longest[number], end - start)
        else:
            del self.closures[self.closures.index(closure, first)]
        for resource in later:
            resource.first_closure += 1 if closed else -1
