"""Plans a yard again when its planner's input has changed, and makes a revision when the plan has.

A revision depends only on the state and on the last revision. Looks at the yard that gave no revision leave no trace
in it, which is why the published plans are all that `replay` needs to repeat an incident.
"""

from dataclasses import dataclass, fields
from traceback import format_exc

from yardplan.live.limits import FINISHED_SHOWN, MOST_WARNINGS, SHIFT
from yardplan.live.notes import warning
from yardplan.live.revising.changes import changes_from
from yardplan.live.revising.going_to_plan import brought_up_to_date, is_same_ahead
from yardplan.live.revising.issuing import issuable_after, without_done_trains
from yardplan.live.revising.planner import planner_for
from yardplan.live.revising.rolling_stage import is_same_input, stage_of
from yardplan.live.revising.standing_warnings import warnings_of
from yardplan.live.revising.steady_rule import choose
from yardplan.live.settings import Settings
from yardplan.live.state.outages import coming_breaks
from yardplan.live.state.yard_state import Review, YardState
from yardplan.planning import look_ahead
from yardplan.planning.methods import warm_up
from yardplan.planning.outlook import Outlook
from yardplan.yard.copying import replace
from yardplan.yard.errors import CompilerError
from yardplan.yard.notices import Notice
from yardplan.yard.plan import LivePlan, Plan
from yardplan.yard.stage import Stage
from yardplan.yard.trains import Run, RunKey

_PLAN_FIELDS = [field.name for field in fields(Plan)]
_WITH_BREAKS = {"breakup_engines": "breaks", "makeup_engines": "breaks", "tracks": "closed"}
# The others follow from these, or move with the clock.
_SHOWN = [name for name in _PLAN_FIELDS if name not in ("start", "end", "kpis", "proof", *_WITH_BREAKS)]
_TRACK_RULE = "11"


@dataclass(frozen=True)
class Revision:
    state: YardState
    plan: LivePlan | None = None
    stage: Stage | None = None
    solves: int = 0
    failures: tuple[str, ...] = ()


def news_of(state: YardState) -> Review | None:
    """The planner's input, unless the last plan still answers it."""
    if state.clock is None:
        return None
    stage, config = stage_of(state), state.config
    warnings = warnings_of(state, stage)
    review = Review(
        stage=stage, warnings=warnings, horizon_min=config.horizon_min, look_ahead_min=config.look_ahead_min
    )
    plan = state.plan
    if plan is None or _is_out_of_date(state, plan):
        return review
    if any(job.start < state.now and job.status == "planned" for jobs in (plan.breakup, plan.makeup) for job in jobs):
        return review
    for known in (state.checked, state.planned_from):
        if (
            known
            and (known.warnings, known.look_ahead_min) == (warnings, config.look_ahead_min)
            and is_same_input(known.stage, stage)
        ):
            return None
    return review


def revise(state: YardState, review: Review, settings: Settings) -> Revision:
    """If a planner fails, ever simpler ones are tried. If all do, the last revision stands and the events are kept."""
    last, before = state.plan, state.planned_from
    is_steady = settings.steady and settings == state.settings and last and last.start <= state.now
    if (
        is_steady
        and last
        and before
        and (settings.method != look_ahead.METHOD or is_same_ahead(before, review))
        and (updated := brought_up_to_date(before, last, review.stage, state.config.freeze_min))
    ):
        return _revision(state, review, *updated, state.outlook, ())
    attempts = [(settings.method, settings.steady), ("lnsa", settings.steady), ("lnsa", None), ("fifo", None)]
    solves, failures = 0, list[str]()
    for method, steady in dict.fromkeys(attempts):
        planner = planner_for(state, method, settings.effort, steady)
        try:
            warm_up(method)
            chosen = choose(state, review.stage, planner, steady)
            failed = (
                (warning("planner_failed", detail=settings.method),) if failures or method != settings.method else ()
            )
            revision = _revision(state, review, chosen.plan, chosen.stage, chosen.outlook, failed)  # Verifies it.
        except CompilerError:  # Whoever runs the core has said so once, when it began.
            continue
        except Exception:
            failures.append(format_exc())
            continue
        finally:
            solves += planner.solves
        revision.state.settings = settings
        return replace(revision, solves=solves, failures=tuple(failures))
    return Revision(state, solves=solves, failures=tuple(failures))


def _revision(
    before: YardState, review: Review, planned: Plan, stage: Stage, outlook: Outlook | None, failed: tuple[Notice, ...]
) -> Revision:
    state, last, arrived = before.copy(), before.plan, _arrived(before)
    content = {name: getattr(planned, name) for name in _PLAN_FIELDS}
    content["breakup"] = tuple(
        job if job.arrived == (job.key in arrived) else replace(job, arrived=job.key in arrived)
        for job in planned.breakup
    )
    if last and last.timezone == planned.timezone:
        content |= {
            name: _with_old_rows(content[name], getattr(last, name)) for name in ("breakup", "makeup", "withdrawn")
        }
    content["warnings"] = (*failed, *review.warnings, *_not_said_already(planned, review))[:MOST_WARNINGS]
    if last and not _is_out_of_date(state, last) and _shows_the_same(state, last, planned, content):
        state.checked = review
        return Revision(state)
    if state.decisions and state.now - state.decisions[0].time >= SHIFT:
        state.decisions = tuple(each for each in state.decisions if state.now - each.time < SHIFT)
    if any(state.now - job.end >= FINISHED_SHOWN for job in state.finished):
        state.finished = tuple(job for job in state.finished if state.now - job.end < FINISHED_SHOWN)
    issued = state.issued = state.issued and without_done_trains(state, state.issued, planned)
    state.plan = LivePlan(
        **content,
        revision=state.revision + 1,
        cause=state.cause,
        cause_omitted=state.cause_omitted,
        events=state.summaries,
        changes=changes_from(state, last, Plan(**content)),
        issued=issued.issue if issued else None,
        changes_since_issued=changes_from(state, issued.plan, planned) if issued else (),
        decisions=state.decisions,
        finished=state.finished,
    )
    state.issuable = issuable_after(state.issuable, last, state.plan)
    state.planned_from, state.checked, state.outlook = review, None, outlook
    state.cause, state.cause_omitted, state.summaries = (), 0, ()
    return Revision(state, state.plan, stage)


def _with_old_rows(rows: tuple[Run, ...], old: tuple[Run, ...]) -> tuple[Run, ...]:
    """A row that has not changed stays the same object, which spares those who compare it and write it out."""
    known = {row.train: row for row in old}
    return tuple(
        was if (was := known.get(row.train)) is not None and (was is row or was == row) else row for row in rows
    )


def _arrived(state: YardState) -> set[RunKey]:
    return {run.key for run in state.open_inbound() if run.arrived}


def _is_out_of_date(state: YardState, plan: LivePlan) -> bool:
    """Whether the plan shows something else than the yard now knows, whatever the planner would make of it."""
    arrived, horizon_min = _arrived(state), state.planned_from and state.planned_from.horizon_min
    return (
        plan.start > state.now
        or (plan.decisions, plan.finished) != (state.decisions, state.finished)
        or plan.issued != (state.issued.issue if state.issued else None)
        or horizon_min not in (None, state.config.horizon_min)
        or any(job.arrived != (job.key in arrived) for job in plan.breakup)
    )


def _shows_the_same(state: YardState, last: Plan, planned: Plan, content: dict[str, object]) -> bool:
    """A break or a closure that is over is no news."""
    return all(content[name] == getattr(last, name) for name in _SHOWN) and all(
        getattr(planned, name)
        == tuple(replace(each, **{key: coming_breaks(getattr(each, key), state.now)}) for each in getattr(last, name))
        for name, key in _WITH_BREAKS.items()
    )


def _not_said_already(planned: Plan, review: Review) -> list[Notice]:
    """A track that the set-up lacks is given to the planner as closed. The train on it needs no second warning."""
    astray = {(each.train, each.run_date) for each in review.warnings if each.code == "unknown_track"}
    return [
        each
        for each in planned.warnings
        if (each.code, each.detail) != ("started_breach", _TRACK_RULE) or (each.train, each.run_date) not in astray
    ]
