"""The best plan that is at hand for a study. The web process itself never searches."""

from dataclasses import replace

from callbacks.services.cache import content_key, recall
from callbacks.services.caps import within_caps, within_solver_cap
from callbacks.services.state import study_of
from callbacks.services.steps import Refusal, Step
from gridmend import Plan, Study
from gridmend.analyses.simulation import sampled_plan
from gridmend.planning.planner import outcome_of, plan_from, plan_study
from gridmend.scheduling.methods import METHODS, QUICK_METHOD
from layouts.parts import Json


def quick_plan(study: Study) -> Plan:
    """It takes no search, neither of orders nor of trees."""
    ties = study.settings.ties
    return plan_study(study.edit(method=QUICK_METHOD, ties="spt" if ties == "best" else ties))


def plan_step(base: str, study: Study) -> Step:
    method = METHODS[study.settings.method]
    title = "Improving the plan" if study.settings.method == "best" else f"Running: {method.title}"
    key = content_key("plan", base, study.settings.for_planning())
    return Step(
        title,
        key,
        lambda progress: outcome_of(
            plan_study(
                within_solver_cap(study, method.seconds or METHODS["best"].seconds), progress
            )
        ),
    )


def _searches(study: Study) -> bool:
    return bool(METHODS[study.settings.method].seconds) or study.settings.ties == "best"


def _settles(quick: Plan, study: Study) -> bool:
    return METHODS[study.settings.method].starts_from_quick and quick.proved_optimal


def is_slow(study: Study) -> bool:
    return _searches(study) and not _settles(quick_plan(study), study)


def plan_steps(base: str, study: Study, held: Json | None = None) -> dict[str, Step]:
    """What the Restore view waits for. The user's own order is priced against the best one."""
    wanted = study.edit(method="best") if study.settings.method == "own" else study
    step = plan_step(base, wanted)
    return {"plan": step} if (held or {}).get("key") != step.key and is_slow(wanted) else {}


def known_outcome(base: str, study: Study, held: Json | None = None) -> Json | None:
    """The browser holds the last one, so that the plan on its screen outlives the cache."""
    key = plan_step(base, study).key
    if held and held.get("key") == key:
        return held
    found = recall(key)
    return found and {**(vars(found) if isinstance(found, Refusal) else found), "key": key}


def known_plan(base: str, study: Study, held: Json | None = None) -> Plan:
    """The study's own plan if that is quick or done, and the quick plan until then."""
    if not _searches(study):
        return plan_study(study)
    if (outcome := known_outcome(base, study, held)) and "problems" not in outcome:
        return plan_from(study, outcome)
    quick = replace(quick_plan(study), study=study)
    return (
        replace(quick, method=study.settings.method)
        if _settles(quick, study)
        else replace(quick, is_stand_in=True)
    )


def shown_plan(shown: Json, study: Study | None = None) -> Plan:
    """The plan that is on the screen: the study's, or one that a view is previewing."""
    study = study or study_of(shown)
    if not (preview := shown.get("preview")):
        return known_plan(shown["base"], study, shown.get("outcome"))
    if "outcome" in preview:
        return plan_from(within_caps(study.edit(**preview["changes"])), preview["outcome"])
    if "lines" in preview:
        return sampled_plan(study, preview["lines"], int(preview["run"]))
    return quick_plan(study.plain().with_wind_storm(study.settings.seed, int(preview["run"])))
