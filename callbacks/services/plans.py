"""The best plan that is at hand for a study. The web process itself never searches."""

from dataclasses import replace
from functools import lru_cache
from math import inf

from callbacks.services.cache import recall
from callbacks.services.caps import within_caps
from callbacks.services.config import current_site
from callbacks.services.effort import expect_effort, stand_in_has_no_ties
from callbacks.services.state import study_of
from callbacks.services.steps import Refusal, Step, step_on
from gridmend import Plan, Study
from gridmend.analyses.estimates import Estimates, estimates_of
from gridmend.analyses.simulation import sampled_plan
from gridmend.analyses.what_ifs import full_plan, with_what_ifs
from gridmend.formats.stored import with_stored_changes
from gridmend.planning import planner
from gridmend.planning.effort import usual_effort
from gridmend.planning.keeping import keeping
from gridmend.planning.outcome import Outcome, outcome_of, plan_from
from gridmend.planning.stages.conditions import has_limits
from gridmend.runtime.budget import Budget
from gridmend.runtime.progress import Progress, silent
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS, USERS_METHOD
from gridmend.study.options import PLANNED_BY
from layouts.parts import Json

quick_plan = lru_cache(maxsize=4)(planner.quick_plan)
"""One request asks for the same study's several times."""


def plan_step(base: str, study: Study) -> Step:
    method = METHODS[study.options.planning.method]

    def run(handed: Study, progress: Progress) -> Outcome:
        return outcome_of(full_plan(handed, progress, current_site().caps.solver_seconds))

    title = method.activity or f"Running: {method.title}"
    title = "Planning and checking the switching" if has_limits(study) else title
    return step_on(base, study, "plan", title, (*PLANNED_BY, "record"), run)


@lru_cache(maxsize=4)
def with_ties_open(study: Study) -> Study:
    return study if study.options.network.ties == "open" else study.edit(ties="open")


def _is_settled_quickly(study: Study) -> bool:
    can_be = study.options.planning.method in (DEFAULT_METHOD, "exact") and not has_limits(study)
    return can_be and quick_plan(study).is_unbeatable


def _stand_in(study: Study) -> Plan:
    if not stand_in_has_no_ties(study):
        return replace(quick_plan(study), is_stand_in=True)
    # Its own bound holds only while the ties stay open.
    return replace(quick_plan(with_ties_open(study)), study=study, bound=0.0, is_stand_in=True)


def _needs_a_job(study: Study) -> bool:
    """For a search, or for checking the switching. A plan that the study keeps has had both."""
    return not study.record.kept and (bool(usual_effort(study)) or has_limits(study))


def is_slow(study: Study) -> bool:
    return _needs_a_job(study) and not _is_settled_quickly(study)


def rival_of(study: Study) -> Study | None:
    """The user's own order is priced against the default method's."""
    is_users = study.options.planning.method == USERS_METHOD
    return study.edit(method=DEFAULT_METHOD, own_order=()) if is_users else None


def plan_steps(base: str, study: Study, held: Json | None = None) -> dict[str, Step]:
    """What the Restore view waits for."""
    wanted = {"plan": study, "rival": rival_of(study)}
    steps = {name: plan_step(base, one) for name, one in wanted.items() if one and is_slow(one)}
    return {name: step for name, step in steps.items() if step.key != (held or {}).get("key")}


def known_outcome(base: str, study: Study, held: Json | None = None) -> Json | None:
    """The browser holds the last one, so that the plan on its screen outlives the cache."""
    key = plan_step(base, study).key
    if held and held.get("key") == key:
        return held
    found = recall(key)
    return found and {**(vars(found) if isinstance(found, Refusal) else found), "key": key}


def known_plan(base: str, study: Study, held: Json | None = None) -> Plan:
    """The study's own plan if that is quick or done, and the quick plan until then."""
    if not _needs_a_job(study):
        return full_plan(study)
    if (outcome := known_outcome(base, study, held)) and "problems" not in outcome:
        return plan_from(study, outcome)
    if _is_settled_quickly(study):
        plan = with_what_ifs(quick_plan(study), Budget(0))
        return plan.with_findings(method=study.options.planning.method)
    return _stand_in(study)


def searched_plan(base: str, study: Study) -> Plan:
    """The very plan that Restore shows for this study. Only a job may ask, since it may search."""
    if not (plan := known_plan(base, study)).is_stand_in:
        return plan
    step = plan_step(base, study)
    return plan_from(study, step.run_and_keep(silent))


def shown_plan(shown: Json, study: Study | None = None) -> Plan:
    """The plan that is on the screen: the study's, or one that a view is previewing."""
    study = study or study_of(shown)
    if not (preview := shown.get("preview")):
        return known_plan(shown["base"], study, shown.get("outcome"))
    if "outcome" in preview:
        return plan_from(
            within_caps(with_stored_changes(study, preview["changes"])), preview["outcome"]
        )
    if "followed" in preview:
        return sampled_plan(study, preview["followed"], int(preview["run"]))
    return quick_plan(study.with_wind_storm(study.options.seed, int(preview["run"])))


def study_to_keep(shown: Json) -> Study:
    """Return the study to save or share. In mid-storm it holds the plan on the screen, if that is final."""
    study = study_of(shown)
    if not study.record.is_running or (
        is_slow(study) and not known_outcome(shown["base"], study, shown.get("outcome"))
    ):
        return study
    plan = known_plan(shown["base"], study, shown.get("outcome"))
    return study if plan.is_stand_in else keeping(plan)


def estimates_of_plan(plan: Plan) -> Estimates:
    # The sampler runs only compiled, and the web process loads no compiled code.
    expect_effort(inf)
    return estimates_of(plan)
