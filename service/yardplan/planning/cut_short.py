"""From an outlook to the plan for the stage alone, which is what is published."""

from yardplan.planning.advice import Advice
from yardplan.planning.carry_over import carried_over
from yardplan.planning.fill_gaps import with_gaps_filled
from yardplan.planning.look_ahead import METHOD
from yardplan.planning.outlook import Outlook
from yardplan.planning.problem import Departure, Problem
from yardplan.planning.problem_from_stage import problem_of
from yardplan.planning.proposal import Proposal
from yardplan.planning.whole_yard import methods as whole_yard
from yardplan.planning.whole_yard.layout import YardLayout
from yardplan.yard.copying import replace
from yardplan.yard.plan import Plan
from yardplan.yard.stage import IDLE_MIN, Stage


def cut_short(stage: Stage, outlook: Outlook, advice: Advice) -> Proposal:
    """A train that the outlook withdraws for the sake of later ones is run all the same, if it fits in."""
    problem = _keeping_back(problem_of(stage, IDLE_MIN), outlook)
    if problem.whole_yard:
        layout = YardLayout(problem)
        return Proposal(problem, whole_yard.carried_over(layout, outlook, True), METHOD, layout=layout, advice=advice)
    schedule = carried_over(problem, outlook)
    schedule = with_gaps_filled(problem, schedule) if None in schedule.makeups else schedule
    return Proposal(problem, schedule, METHOD, advice=advice)


def agreeing_with(outlook: Outlook, plan: Plan) -> Outlook:
    """The outlook, with the plan's own make-ups if the two differ on which trains run."""
    planned = tuple(job for job in plan.makeup if job.status == "planned")
    runs, withdrawn = {job.key for job in planned}, {row.key for row in plan.withdrawn}
    if not any(job.key in withdrawn for job in outlook.makeup) and not any(
        its.key in runs for its in outlook.withdrawn
    ):
        return outlook
    own = runs | withdrawn
    return replace(
        outlook,
        makeup=(*planned, *(job for job in outlook.makeup if job.key not in own)),
        withdrawn=(*plan.withdrawn, *(row for row in outlook.withdrawn if row.key not in own)),
    )


def _keeping_back(problem: Problem, outlook: Outlook) -> Problem:
    """No train takes more wagons than the outlook gives it, if a later one takes any of its blocks."""
    jobs = {job.key: job for job in sorted(outlook.makeup, key=lambda job: job.start)}
    last_wanted = {part.block: job.start for job in jobs.values() for part in job.consist}

    def limited(departure: Departure) -> Departure:
        job, most = jobs.get(departure.train.key), departure.most
        if job is None or job.wagons >= most[0]:
            return departure
        is_wanted = any(last_wanted.get(block, job.start) > job.start for block in departure.train.blocks)
        return departure._replace(most=(job.wagons, *most[1:])) if is_wanted else departure

    return replace(problem, departures=tuple(map(limited, problem.departures)), unlimited=problem.departures)
