"""Plans a stage together with the trains after it, and with time in hand, since every day runs late somewhere."""

from collections.abc import Container
from datetime import datetime, timedelta
from typing import NamedTuple

from yardplan.planning.methods import follow, propose
from yardplan.planning.outlook import Followable
from yardplan.planning.proposal import Proposal
from yardplan.yard.clock import minute_down
from yardplan.yard.copying import replace
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Outbound, RunKey

METHOD = "best"
"""The only one that looks ahead. The rules of thumb stay as they are known, and a proof is about the stage alone."""
PROMISED_WEIGHT = 3
"""A promised train counts as this many others."""
IN_HAND_MIN = 3
"""A make-up is to end so long before it must. That absorbs the usual overruns of the jobs before it."""
_GAPS_OF_SILENCE = 2
_NEIGHBOURS_MIN = range(-15, 46)
"""Trains that leave so long after one that has no time in hand probably share its engine or its wagons."""


class Foreseen(NamedTuple):
    proposal: Proposal
    """For the stage and the trains after it."""
    tight: int = 0
    """How many trains run only because they, or their neighbours, have no time in hand."""


def end_ahead(stage: Stage, look_ahead_min: int) -> datetime | None:
    """The last departure after the stage's end that is worth looking at, if there is one."""
    furthest = stage.until + timedelta(minutes=look_ahead_min)
    furthest = min(furthest, _end_of_knowledge(stage)) if stage.inbound else furthest
    later = (train for train in stage.outbound if not stage.covers(train))
    return max((train.departure for train in later if train.departure <= furthest), default=None)


def _end_of_knowledge(stage: Stage) -> datetime:
    """A train that leaves after this may get its wagons from one that has not been announced yet.

    It would look short, and wagons would be kept for it in vain. The busier the yard, the sooner such a train is due.
    """
    last, usual = max(stage.start, *(train.arrival for train in stage.inbound)), stage.standards
    usual_gap = (max(last, stage.until) - stage.start) / len(stage.inbound)
    through_the_yard = usual.arrival_check_min + usual.breakup_min + usual.makeup_min + usual.departure_check_min
    return last + _GAPS_OF_SILENCE * usual_gap + timedelta(minutes=through_the_yard + usual.couple_min)


class LookAhead:
    """No train is given up for time in hand."""

    def __init__(self, stage: Stage, end: datetime, promised: Container[RunKey]) -> None:
        outbound = (
            replace(train, priority=train.priority * PROMISED_WEIGHT) if train.key in promised else train
            for train in stage.outbound
        )
        self._stage, self._ahead = stage, replace(stage, end=end, outbound=tuple(outbound), margin_min=0)
        # A train that is made up early holds its track for longer, which costs more than the time in hand saves.
        self._wants_time = not stage.tracks and not stage.bowl

    def searched(self, effort: int, last: Followable | None) -> Foreseen:
        """With time in hand; and then without, if that might save a train of the stage."""
        safe = self._search(self._with_time_in_hand(), effort, last)
        hopeful = {train.key for train in self._stage.own_outbound if self._spare_min(train) >= 0}
        if self._wants_time and any(row.key in hopeful for row in safe.outlook.withdrawn):
            start = last if last and len(last.withdrawn) < len(safe.outlook.withdrawn) else safe.outlook
            if _merit(tight := self._search(self._ahead, effort, start)) > _merit(safe):
                return self.followed(tight.outlook)
        return Foreseen(safe)

    def searched_like(self, other: Foreseen, effort: int, last: Followable | None) -> Foreseen:
        """For a stage much like the other's, which has shown whether there is time to keep in hand."""
        if other.tight:
            return self.followed(self._search(self._ahead, effort, last).outlook)
        return Foreseen(self._search(self._with_time_in_hand(), effort, last))

    def followed(self, last: Followable) -> Foreseen:
        if not self._wants_time:  # With tracks, trying each withdrawn train again would take longer than a search.
            return Foreseen(follow(self._ahead, last, "lnsa"))
        ran, best = {job.key for job in last.makeup}, Foreseen(follow(self._with_time_in_hand(), last, METHOD))
        lost = [
            minute_down(row.departure) for row in best.proposal.outlook.withdrawn if row.key in ran and row.departure
        ]
        if not lost:
            return best
        tight = follow(self._with_time_in_hand(but=ran), last, METHOD)
        if _merit(tight) <= _merit(best.proposal):
            return best
        neighbours = {
            train.key
            for train in self._stage.own_outbound
            if any(minute_down(train.departure) - minute in _NEIGHBOURS_MIN for minute in lost)
        }
        safer = follow(self._with_time_in_hand(but=neighbours), last, METHOD) if neighbours else tight
        return Foreseen(max(safer, tight, key=_merit), len(lost))

    def _search(self, ahead: Stage, effort: int, last: Followable | None) -> Proposal:
        """It takes less work than a search of the stage alone, the more so with an earlier plan to start from."""
        stage = self._stage
        own, all_ = (max(10, len(its.own_outbound)) for its in (stage, ahead))
        share = 3 if last and self._wants_time else 2  # For time in hand there may be two searches.
        effort, shown_min = max(1, effort * own**2 // (share * all_**2)), minute_down(stage.until) - stage.first_minute
        return propose(ahead, METHOD, effort=effort, last=last, shown_min=shown_min)

    def _with_time_in_hand(self, but: Container[RunKey] = ()) -> Stage:
        """The departure checks of the stage's own trains are made longer."""
        stage = self._stage

        def sooner(train: Outbound) -> Outbound:
            if train.job or train.pin or not stage.covers(train) or train.key in but:
                return train
            check, spare = minute_down(train.departure) - stage.deadline(train), self._spare_min(train)
            return replace(train, departure_check_min=check + max(0, min(IN_HAND_MIN, spare)))

        if not self._wants_time:
            return self._ahead
        return replace(self._ahead, outbound=tuple(map(sooner, self._ahead.outbound)))

    def _spare_min(self, train: Outbound) -> int:
        """From now until its make-up must start."""
        stage = self._stage
        return stage.deadline(train) - stage.couple_min(train) - stage.makeup_min(train) - stage.first_minute


def _merit(proposal: Proposal) -> tuple[int, int]:
    return -proposal.unmet, proposal.trains
