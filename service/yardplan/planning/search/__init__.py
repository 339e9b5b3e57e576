"""The method `best`: simulated annealing over both orders, the engines and the withdrawn trains."""

from yardplan.planning.search.machine_code import is_compiled, warm_up
from yardplan.planning.search.rounds import improve
from yardplan.planning.search.yard_rounds import improve_yard

__all__ = ["EFFORT_FOR_TWO_STARTS", "improve", "improve_yard", "is_compiled", "warm_up"]

EFFORT_FOR_TWO_STARTS = 20
"""With less, LNSA would take longer than the search, which then starts from the last plan alone if there is one."""
