"""The ways to plan a stage. Every plan leaves here finished and verified."""

from typing import Literal, get_args

from yardplan.planning import exact
from yardplan.planning.advice import Advice
from yardplan.planning.carry_over import carried_over
from yardplan.planning.evaluator.rows import NEVER
from yardplan.planning.fill_gaps import with_gaps_filled
from yardplan.planning.lnsa.shifts import by_shifts
from yardplan.planning.lnsa.steps import fifo, lnsa
from yardplan.planning.outlook import Followable
from yardplan.planning.problem import Problem
from yardplan.planning.problem_from_stage import problem_of
from yardplan.planning.proposal import Proposal
from yardplan.planning.published_form import settled
from yardplan.planning.schedule import Schedule, worth
from yardplan.planning.tie_break import Usual, as_in, first_come_first_served, untidiness, with_ties_broken
from yardplan.planning.whole_yard import methods as whole_yard
from yardplan.planning.whole_yard.layout import YardLayout
from yardplan.yard.errors import InputError
from yardplan.yard.plan import Plan
from yardplan.yard.stage import IDLE_MIN, Stage

Method = Literal["fifo", "lnsa", "best", "exact"]
METHODS: tuple[Method, ...] = get_args(Method)
_SEARCHING = ("best", "exact")
_RULES_OF_THUMB = {"fifo": fifo, "lnsa": lnsa}


def plan_stage(stage: Stage, method: str = "best", *, effort: int = 100) -> Plan:
    """Plans the stage. `effort` scales the counted work of `best` and `exact`.

    Raises InputError for an unknown method or a stage past the size limit, and PlanningError, which is a fault of
    ours, rather than give a plan that breaks a rule.
    """
    _check(method)
    return _solved(problem_of(stage, 1 if method in _SEARCHING else NEVER), method, effort, None).plan


def follow(stage: Stage, last: Followable, method: str = "best", *, effort: int = 100) -> Proposal:
    """The last plan's orders, engines and consists, retimed for this stage, with new trains slotted in.

    Nothing is searched. Under `best` and `exact`, withdrawn trains that now fit in are run, and loads are the
    fullest that the times allow.
    """
    _check(method)
    problem, advice = problem_of(stage, IDLE_MIN), Advice(effort if method in _SEARCHING else 0, last)
    if problem.whole_yard:
        layout = YardLayout(problem)
        schedule = whole_yard.carried_over(layout, last, method in _SEARCHING)
        return Proposal(problem, schedule, method, layout=layout, advice=advice)
    schedule = carried_over(problem, last)
    schedule = with_gaps_filled(problem, schedule) if method in _SEARCHING else schedule
    return Proposal(problem, schedule, method, advice=advice)


def propose(
    stage: Stage, method: str = "best", *, effort: int = 100, last: Followable | None = None, shown_min: int = NEVER
) -> Proposal:
    """As `plan_stage`, for a live yard: the search also starts from `last`, and no method leaves the hump idle.

    Where it costs nothing, the last plan's orders are kept for the first `shown_min` minutes.
    """
    _check(method)
    return _solved(problem_of(stage, IDLE_MIN), method, effort, last, shown_min)


def _solved(problem: Problem, method: str, effort: int, last: Followable | None, shown_min: int = NEVER) -> Proposal:
    if problem.whole_yard:
        return _solved_whole(YardLayout(problem), method, effort, last)
    if method not in _SEARCHING:
        return Proposal(problem, by_shifts(_RULES_OF_THUMB[method], problem), method)
    followed = settled(problem, carried_over(problem, last)) if last else None
    usual = as_in(problem, followed, shown_min) if followed else first_come_first_served(problem)
    schedule = _best(problem, followed, usual, effort)
    if method == "best":
        return Proposal(problem, schedule, method, advice=Advice(effort, last))
    solved, proof = exact.solve(problem, schedule, effort)
    return Proposal(
        problem, _first_ranked(problem, [schedule, solved], usual), method, proof, advice=Advice(effort, last)
    )


def _solved_whole(layout: YardLayout, method: str, effort: int, last: Followable | None) -> Proposal:
    def by_thumb(problem: Problem) -> Schedule:
        return settled(problem, by_shifts(_RULES_OF_THUMB.get(method, lnsa), problem))

    def by_search(problem: Problem, effort: int) -> Schedule:
        from yardplan.planning import search

        if layout.stage.bowl:  # The order will change again, so ties are not worth breaking.
            return settled(problem, search.improve(problem, [by_thumb(problem)], effort))
        return _best(problem, None, first_come_first_served(problem), effort)

    if method not in _SEARCHING:
        return Proposal(layout.problem, whole_yard.by_rule_of_thumb(layout, by_thumb), method, layout=layout)
    schedule = whole_yard.searched(layout, by_thumb, by_search, last, effort)
    schedule, proof = exact.solve_whole(layout, schedule, effort) if method == "exact" else (schedule, None)
    return Proposal(layout.problem, schedule, method, proof, layout, Advice(effort, last))


def needs_compiling(method: str) -> bool:
    """Whether the method's first use on this machine will wait for the compiler."""
    if method not in _SEARCHING:
        return False
    from yardplan.planning import search

    return not search.is_compiled()


def warm_up(method: str) -> None:
    """Loads, and if need be compiles, all that the method uses, so that its first plan is as quick as any."""
    _check(method)
    if method in _SEARCHING:
        from yardplan.planning import search

        search.warm_up()


def _check(method: str) -> None:
    if method not in METHODS:
        raise InputError(f'"{method}" is not a planning method; choose one of {", ".join(METHODS)}')
    if method == "exact":
        exact.require_solver()


def _best(problem: Problem, followed: Schedule | None, usual: Usual, effort: int) -> Schedule:
    from yardplan.planning import search

    starts = [followed] if followed else []
    if not followed or effort >= search.EFFORT_FOR_TWO_STARTS:
        starts.insert(0, settled(problem, by_shifts(lnsa, problem)))
    return _first_ranked(problem, [*starts[::-1], search.improve(problem, starts, effort)], usual)


def _first_ranked(problem: Problem, schedules: list[Schedule], usual: Usual) -> Schedule:
    """The schedule with the most trains, wagons and dwell saved, and then the tidiest; of equals, the first."""
    most = max(worth(problem, schedule)[:3] for schedule in schedules)
    tied = [settled(problem, schedule) for schedule in schedules if worth(problem, schedule)[:3] == most]
    ranked = [with_gaps_filled(problem, with_ties_broken(problem, schedule, usual)) for schedule in tied]
    ranked.sort(key=lambda schedule: untidiness(problem, schedule, usual))
    return max(ranked, key=lambda schedule: worth(problem, schedule)[:3])
