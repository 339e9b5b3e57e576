"""The verifier. It shares no code with the planners, so that it stays a second opinion on them."""

from yardplan.yard.plan import LivePlan, Plan
from yardplan.yard.rules.bowl import Filling
from yardplan.yard.rules.breach import Breach
from yardplan.yard.rules.claims import Claims, States, every_field, no_default
from yardplan.yard.rules.derived import check_derived
from yardplan.yard.rules.idle_hump import check_left_standing, check_waiting
from yardplan.yard.rules.listing import check_listing
from yardplan.yard.rules.loads import check_loads
from yardplan.yard.rules.picking import check_picking
from yardplan.yard.rules.pins import check_pins
from yardplan.yard.rules.slack import check_slack
from yardplan.yard.rules.times import check_times
from yardplan.yard.rules.tracks import Occupation
from yardplan.yard.rules.withdrawals import check_kept_back, check_withdrawals
from yardplan.yard.rules.work import work_of
from yardplan.yard.stage import Stage

__all__ = ["Breach", "every_field", "verify"]


def verify(stage: Stage, plan: Plan, *, live: bool = False, states: States = no_default) -> list[Breach]:
    """Every rule that the plan breaks. Those marked `started` are facts, and only warnings.

    In a live plan, or with `live`, no ready train may wait beside an idle engine. `states` tells a field that the
    plan gives at its default from one that it leaves out, as another program's plan may.
    """
    if breaches := list(check_listing(stage, plan)):
        return breaches
    work = work_of(stage, plan)
    tracks, bowl = Occupation(stage, work), Filling(stage, work)
    breaches = [*check_times(stage, work), *check_loads(stage, work), *tracks.breaches(), *bowl.breaches()]
    # The rest chooses among workable plans, or describes one. On an unworkable plan it would only add noise.
    if all(breach.started for breach in breaches):
        claims = Claims(states)
        breaches += [
            *check_picking(stage, work),
            *check_slack(stage, work),
            *check_left_standing(stage, work, tracks, bowl),
            *(check_waiting(stage, work, bowl) if live or isinstance(plan, LivePlan) else ()),
            *check_pins(stage, plan, work, claims),
            *check_derived(stage, plan, work, claims),
            *check_withdrawals(stage, plan, work, claims),
            *check_kept_back(stage, work, claims),
        ]
    return breaches
