"""A study with more crews or fewer."""

from gridmend.planning.outcome import carried_over
from gridmend.planning.planner import quick_plan
from gridmend.planning.results.plan import Plan
from gridmend.study.study import Study
from gridmend.work.roster import Crew

MOST_CREW_COUNTS = 24


def _present(study: Study) -> list[Crew]:
    """The line crews who are there now, or else the first to come."""
    now = study.now
    crews = [crew for crew in study.roster.crews if crew.kind == "line"]
    staying = [crew for crew in crews if crew.released > now] or crews
    since = max(now, min(crew.from_hour for crew in staying))
    return [crew for crew in staying if crew.from_hour <= since]


def line_crews(study: Study) -> int:
    return len(_present(study))


def crew_counts(crews: int) -> list[int]:
    """A spread of counts round the present one, which has both its neighbours."""
    most = max(2 * crews, crews + 4)
    spread = range(1, most + 1, max(1, most // MOST_CREW_COUNTS))
    return sorted({*spread, max(1, crews - 1), crews, crews + 1})


def with_crews(study: Study, crews: int) -> Study:
    """With this many line crews from now on. Later arrivals and releases stay as they are."""
    present = _present(study)
    if study.roster.is_uniform and not study.record.is_running:
        return study.edit(crews=crews)
    if crews == len(present):
        return study
    if crews > len(present):
        return study.with_more_crews(crews - len(present))
    longest_staying_first = sorted(present, key=lambda crew: -crew.released)
    leaving = {crew.crew for crew in longest_staying_first[crews:]}
    roster = list(study.roster.crews)
    for at, crew in enumerate(roster):
        if crew.crew in leaving:
            roster[at] = crew.changed(until_hour=max(study.now, crew.from_hour))
    return study.edit(roster=roster)


def plans_by_crews(plan: Plan) -> dict[int, Plan]:
    """Unless crews drive, all keep this plan's order and way of switching, so that only the crews differ."""
    present = line_crews(plan.study)
    plans = {present: plan}
    for crews in set(crew_counts(present)) - {present}:
        study = with_crews(plan.study, crews)
        if plan.problem.has_driving:
            plans[crews] = quick_plan(study)
        else:
            plans[crews] = carried_over(plan, study, plan.schedule.order)
    return dict(sorted(plans.items()))
