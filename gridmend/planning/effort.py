"""How much work a study's search gets."""

from math import inf

from gridmend.runtime.budget import Budget
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS
from gridmend.study.study import Study

MIN_EFFORT, JOBS_PER_SECOND = 1.0, 120
"""The default method's usual effort grows with the storm, from this up to that of its row."""
MIN_EFFORT_WITH_TIES = 1.9


def usual_effort(study: Study) -> float:
    """Return the seconds of work that the search gets unless the user says. It is 0 if there is no search."""
    method, searches_ties = study.options.planning.method, study.options.network.ties == "best"
    if method != DEFAULT_METHOD and (METHODS[method].effort or not searches_ties):
        return METHODS[method].effort
    least = MIN_EFFORT_WITH_TIES if searches_ties else MIN_EFFORT
    return min(max(least, len(study.damage.line) / JOBS_PER_SECOND), METHODS[DEFAULT_METHOD].effort)


def budget_of(study: Study, cap: float = inf) -> Budget:
    """Return the budget for the study's own plan. `cap` is a site's limit in seconds."""
    return study.options.budget(usual_effort(study), cap)
