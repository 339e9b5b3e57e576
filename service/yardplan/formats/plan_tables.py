"""A plan as rows and columns, for a terminal or a spreadsheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from yardplan.formats.wording import Language, pin_in_words, why_unplanned, why_withdrawn, word
from yardplan.yard.clock import in_zone
from yardplan.yard.plan import Job, LivePlan, Makeup, Plan

Cell = str | int | float | datetime | None


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class PlanTables:
    """Times are in the yard's zone. A column that no row uses is left out."""

    plan: Plan
    language: Language = "en"
    brief: bool = False
    """For a terminal: fewer columns, and each consist beside its make-up."""

    def summary(self) -> Table:
        plan = self.plan
        columns: dict[str, Cell] = {
            "Yard": plan.yard,
            "Revision": plan.revision if isinstance(plan, LivePlan) else None,
            "From": plan.start,
            "To": plan.end,
            "Time zone": plan.timezone,
            "Method": plan.method,
            "Trains run": plan.kpis.trains,
            "Wagons sent": plan.kpis.wagons,
            "Trains withdrawn": len(plan.withdrawn),
            "Mean dwell (h)": plan.kpis.mean_dwell_h,
            "Delay (min)": plan.kpis.delay_min if plan.tracks or plan.kpis.delay_min else None,
            "Bowl tracks in use": plan.kpis.bowl_tracks,
            "Bowl tracks": plan.bowl.tracks if plan.bowl else None,
        }
        return self._by_name("Summary", [columns])

    def allocation(self) -> Table:
        rows = (
            (job.train, job.departure, p.source or self._word("stock"), p.block, p.wagons, " ".join(p.wagon_ids or ()))
            for job in self.plan.makeup
            for p in job.consist
        )
        return self._table("Allocation", ("Train", "Departure", "Source", "Block", "Wagons", "Wagon ids"), rows)

    def breakup(self) -> Table:
        jobs = self.plan.breakup
        arrivals = self._ranks([job.arrival or job.start for job in jobs])
        rows: list[dict[str, Cell]] = [
            {
                "Train": job.train,
                "Arrival order": arrivals[index],
                "Break-up order": None if self.brief else index + 1,
                "Engine": job.engine,
                "Track": job.track,
                "Arrival": job.arrival,
                **self._held(job.held_min),
                "Start": job.start,
                "End": job.end,
                "Wait" if self.brief else "Wait to break up (min)": job.wait_min,
                "Wagons": sum(group.wagons for group in job.consist),
                "Status": self._status(job, jobs),
            }
            for index, job in enumerate(jobs)
        ]
        return self._by_name("Break-up", rows)

    def makeup(self) -> Table:
        jobs = self.plan.makeup
        departures = self._ranks([job.departure or job.start for job in jobs])
        rows: list[dict[str, Cell]] = [
            {
                "Train": job.train,
                "Departure order": departures[index],
                "Make-up order": None if self.brief else index + 1,
                "Engine": job.engine,
                "Start": job.start,
                "End": job.end,
                "Wait" if self.brief else "Wait to depart (min)": job.wait_min,
                "Track": job.track,
                "Departure": job.departure,
                "Late" if self.brief else "Late (min)": job.late_min or None,
                "Leaves": _later(job.departure, job.late_min) if job.late_min and not self.brief else None,
                "Wagons": job.wagons,
                "Kept back": job.kept_back or None,
                "Tonnes": job.tonnes,
                "Metres": job.metres,
                "Full": None if self.brief else self._word("no" if job.runs_short else "yes"),
                "Status": self._status(job, jobs),
                "Consist (source/block/wagons)": self._consist(job) if self.brief else None,
            }
            for index, job in enumerate(jobs)
        ]
        return self._by_name("Make-up", rows)

    def through(self) -> Table:
        rows: list[dict[str, Cell]] = [
            {
                "Train": stop.train,
                "Track": stop.track,
                "Arrival": stop.arrival,
                **self._held(stop.held_min),
                "Departure": stop.departure,
                "Leaves": _later(stop.departure, stop.held_min) if stop.held_min else None,
                "Wagons": stop.wagons,
            }
            for stop in self.plan.through
        ]
        return self._by_name("Through trains", rows, ("Train", "Track", "Arrival", "Departure"))

    def tracks(self) -> Table:
        """Who is on each track, and when: from being let in or pulled out, until being broken up or leaving."""
        plan = self.plan
        stays: list[tuple[str | None, datetime | None, datetime | None, str | None, str]] = [
            *((j.track, _later(j.arrival, j.held_min), j.end, j.train, "inbound") for j in plan.breakup),
            *((t.track, _later(t.time, t.held_min), None, t.train, "inbound") for t in plan.unplanned),
            *((j.track, j.pullout_start, _later(j.departure, j.late_min), j.train, "outbound") for j in plan.makeup),
            *(
                (s.track, _later(s.arrival, s.held_min), _later(s.departure, s.held_min), s.train, "through")
                for s in plan.through
            ),
            *((track.id, rest.from_, rest.to, None, "closed") for track in plan.tracks for rest in track.closed),
        ]
        stays.sort(key=lambda stay: stay[1] or plan.start)
        rows = (
            (name, since, until, train, self._word(kind))
            for track in plan.tracks
            for name, since, until, train, kind in stays
            if name == track.id
        )
        return self._table("Tracks", ("Track", "Taken from", "Until", "Train", "Kind"), rows)

    def pins(self) -> Table:
        rows = (
            (
                row.train,
                self._word(row.direction),
                self._word("yes" if row.met else "no"),
                row.pin.by,
                pin_in_words(row.pin, self.plan.timezone, self.plan.start, self.language),
            )
            for row in self.plan.pins
        )
        return self._table("Pins", ("Train", "Kind", "Met", "By", "Pin"), rows)

    def withdrawn(self) -> Table:
        rows = ((train.train, train.departure, why_withdrawn(train, self.language)) for train in self.plan.withdrawn)
        return self._table("Withdrawn", ("Train", "Departure", "Reason"), rows)

    def remarks(self) -> list[Table]:
        """Pins, trains left out, warnings and changes: those that have anything to say."""
        left_out = (
            (train.train, train.time, train.track, why_unplanned(train, self.language)) for train in self.plan.unplanned
        )
        changes = self.plan.changes if isinstance(self.plan, LivePlan) else ()
        since_issued = self.plan.changes_since_issued if isinstance(self.plan, LivePlan) else ()
        tables = (
            self.pins(),
            self._table("Not planned", ("Train", "Time", "Track", "Reason"), left_out),
            self._table("Warnings", ("Note",), ((warning.text,) for warning in self.plan.warnings)),
            self._table("Changes", ("Note",), ((change.text,) for change in changes)),
            self._table("Changes since issued", ("Note",), ((change.text,) for change in since_issued)),
        )
        return [table for table in tables if table.rows]

    def _held(self, minutes: int) -> dict[str, Cell]:
        return {"Held" if self.brief else "Held outside (min)": minutes or None}

    def _consist(self, job: Makeup) -> str:
        return ", ".join(f"{part.source or self._word('stock')}/{part.block}/{part.wagons}" for part in job.consist)

    def _status(self, job: Job, jobs: Sequence[Job]) -> str | None:
        return self._word(job.status) if any(other.status != "planned" for other in jobs) else None

    def _ranks(self, times: list[datetime]) -> dict[int, int | None]:
        in_order = sorted(range(len(times)), key=times.__getitem__)
        return {index: None if self.brief else rank for rank, index in enumerate(in_order, 1)}

    def _by_name(
        self, title: str, rows: list[dict[str, Cell]], empty: Sequence[str] = ("Train", "Engine", "Start", "End")
    ) -> Table:
        headers = list(rows[0] if rows else empty)
        return self._table(title, headers, (list(row.values()) for row in rows))

    def _word(self, english: str) -> str:
        return word(english, self.language)

    def _table(self, title: str, headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Table:
        zone = self.plan.timezone
        local = [[in_zone(cell, zone) if isinstance(cell, datetime) else cell for cell in row] for row in rows]
        used = [i for i in range(len(headers)) if not local or any(row[i] not in (None, "") for row in local)]
        return Table(
            self._word(title), [self._word(headers[i]) for i in used], [[row[i] for i in used] for row in local]
        )


def _later(time: datetime | None, minutes: int) -> datetime | None:
    return time and time + timedelta(minutes=minutes)
