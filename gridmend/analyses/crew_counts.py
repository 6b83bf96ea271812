"""The same list of jobs with more crews or fewer."""

from gridmend.planning.outcome import carried_over
from gridmend.planning.plan import Plan
from gridmend.study import Study

MOST_CREW_COUNTS = 24


def present_crews(study: Study) -> int:
    settings = study.settings
    past = [change for change in dict(settings.crew_changes).items() if change[0] <= settings.now]
    return max(past, default=(0, settings.crews))[1]


def crew_counts(crews: int) -> list[int]:
    """A spread of counts round the present one, which has both its neighbours."""
    most = max(2 * crews, crews + 4)
    spread = range(1, most + 1, max(1, most // MOST_CREW_COUNTS))
    return sorted({*spread, max(1, crews - 1), crews, crews + 1})


def with_crews(study: Study, crews: int) -> Study:
    """With this many from now on. Later changes bring or release as many as they did."""
    settings, extra = study.settings, crews - present_crews(study)
    changes = dict(settings.crew_changes)
    changes |= {hour: max(1, n + extra) for hour, n in changes.items() if hour > settings.now}
    if settings.situation or 0 in changes:
        return study.edit(crew_changes=[*(changes | {settings.now: crews}).items()])
    return study.edit(crews=crews, crew_changes=[*changes.items()])


def plans_by_crews(plan: Plan) -> dict[int, Plan]:
    """All keep this plan's order and way of switching, so that only the crews differ. None has a bound."""
    present = present_crews(plan.study)
    plans = {present: plan}
    for crews in set(crew_counts(present)) - {present}:
        plans[crews] = carried_over(plan, with_crews(plan.study, crews), plan.schedule.order)
    return dict(sorted(plans.items()))
