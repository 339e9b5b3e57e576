"""Giving wagons to trains as a dispatcher does: train by train, empties and near blocks first, oldest wagons first."""

from collections.abc import Iterable

from yardplan.planning.evaluator.loads import is_in_time, is_within, plus, room_for
from yardplan.planning.evaluator.rows import Amounts
from yardplan.planning.problem import Departure, Problem
from yardplan.planning.schedule import Load, Slots, amounts, bowl_times, may_run
from yardplan.planning.timing import by_start
from yardplan.planning.wagons.packing import pack


class Bowl:
    """The wagons that no train has taken."""

    def __init__(self, problem: Problem, breakups: Slots, taken: Iterable[Load] = ()) -> None:
        self.problem = problem
        entered, standing = problem.bowl_after(tuple(bowl_times(breakups)))
        self.entered = entered
        """When each lot is in the bowl."""
        self.standing: list[Load] = [dict(lots) for lots in standing]
        """For each block, its lots in the order in which they enter."""
        for load in taken:
            self.remove(load)

    def at_hand(self, departure: Departure, start: int) -> Load:
        """What the train could pick from if its make-up started then, in the order in which it would."""
        found: Load = {}
        for block in departure.blocks:
            for index, count in self.standing[block].items():
                if not is_in_time(self.entered[index], start):
                    break
                found[index] = count
        return found

    def top_up(self, departure: Departure, start: int, load: Load) -> Load:
        """The load with as many more wagons as fit, which leave the bowl."""
        more = self.further(departure, start, amounts(self.problem, load))
        self.remove(more)
        for index, count in load.items():
            more[index] = more.get(index, 0) + count
        return more

    def pick(self, departure: Departure, start: int) -> Load:
        """A whole train's wagons, which leave the bowl. The usual order yields if another choice lets it run."""
        load = self.further(departure, start, (0, 0, 0))
        is_short = departure.weighed and not may_run(self.problem, departure, load)
        if is_short and (packed := pack(self.problem, departure, self.at_hand(departure, start))):
            self.remove(packed)
            return self.top_up(departure, start, packed)
        self.remove(load)
        return load

    def remove(self, load: Load) -> None:
        for index, count in load.items():
            standing = self.standing[self.problem.lots[index].block]
            if standing[index] == count:
                del standing[index]
            else:
                standing[index] -= count

    def further(self, departure: Departure, start: int, total: Amounts) -> Load:
        """What the train would add to a load of that size."""
        chosen: Load = {}
        for block in departure.blocks:
            for index, count in self.standing[block].items():
                if not is_in_time(self.entered[index], start):
                    break
                each = self.problem.lots[index].each
                if room := room_for(each, total, departure.most):
                    chosen[index] = min(count, room)
                    total = plus(total, each, chosen[index])
                elif not is_within(plus(total, self.problem.lightest[block], 1), departure.most):
                    break
        return chosen


def allocate(problem: Problem, breakups: Slots, makeups: Slots) -> list[Load]:
    """The rule of Table 1 in Zhao et al. An under-loaded train holds what it gets."""
    bowl = Bowl(problem, breakups)
    loads: list[Load] = [{} for _ in makeups]
    for start, index in by_start(makeups):
        loads[index] = bowl.pick(problem.departures[index], start)
    return loads
