"""What more crews buy, by their kind and by when they come. Each figure compares two short searches."""

from dataclasses import dataclass
from math import ceil

from gridmend.analyses.crew_counts import line_crews, plans_by_crews
from gridmend.planning.planner import plan_by, quick_plan
from gridmend.planning.results.plan import Plan
from gridmend.runtime.budget import Budget
from gridmend.runtime.progress import Progress, silent
from gridmend.scheduling.methods import DEFAULT_METHOD
from gridmend.study.study import Study
from gridmend.work.problem import ROUNDING
from gridmend.work.roster import CrewKind

WAITS = (1, 2, 3, 4, 6, 8, 12, 18, 24, 36, 48, 72, 96, 144, 240, 480)
ARRIVALS, HALVINGS, SECONDS_EACH = 4, 4, 0.25


@dataclass(frozen=True)
class Offer:
    kind: CrewKind
    harms: tuple[float, ...]
    """For each of the arrivals."""
    finishes: tuple[float, ...]
    half_by: float | None
    """An hour by which they bring at least half of what they would now. None if they bring nothing."""


@dataclass(frozen=True)
class MoreCrews:
    count: int
    harm: float
    """Without them."""
    finish: float
    arrivals: tuple[float, ...]
    """The first is now."""
    offers: tuple[Offer, ...]
    by_line_crews: dict[int, tuple[float, float]]
    """The harm and the last repair, with so many line crews from now on, by quick plans."""


def weigh_more_crews(study: Study, progress: Progress = silent) -> MoreCrews:
    options, base = study.options, _searched(study)
    count = options.more_crews or ceil(line_crews(study) / 4)
    arrivals = _arrivals(study.now, base.hours_to(1))
    kinds: tuple[CrewKind, ...] = ("line", "tree") if study.damage.is_tree.any() else ("line",)
    offers = []
    for done, kind in enumerate(kinds):
        progress(done / (len(kinds) + 1))
        offers.append(_offer(base, count, kind, arrivals))
    curve = {
        crews: (plan.harm, plan.finish) for crews, plan in plans_by_crews(quick_plan(study)).items()
    }
    return MoreCrews(count, base.harm, base.finish, arrivals, tuple(offers), curve)


def _arrivals(now: float, all_back: float) -> tuple[float, ...]:
    """A round number of hours apart, and early enough that there is still work to do."""
    step = max((wait for wait in WAITS if wait * ARRIVALS <= 0.8 * (all_back - now)), default=1)
    return tuple(now + step * at for at in range(ARRIVALS))


def _searched(study: Study) -> Plan:
    """A quick plan's luck would be taken for the crews' gain."""
    return plan_by(study, DEFAULT_METHOD, Budget(SECONDS_EACH))


def _offer(base: Plan, count: int, kind: CrewKind, arrivals: tuple[float, ...]) -> Offer:
    def planned(hour: float) -> Plan:
        return _searched(base.study.with_more_crews(count, hour, kind))

    # Crews who come sooner could follow the plan made for a later arrival, or stay away.
    best = base
    plans: list[Plan] = []
    for hour in reversed(arrivals):
        best = min(best, planned(hour), key=lambda plan: plan.harm)
        plans.insert(0, best)
    harms = tuple(plan.harm for plan in plans)
    finishes = tuple(plan.finish for plan in plans)
    if harms[0] >= base.harm * (1 - ROUNDING):
        return Offer(kind, harms, finishes, None)

    # Bisect for the last hour at which they still bring half of their gain.
    halfway = (harms[0] + base.harm) / 2
    soon = max(hour for hour, harm in zip(arrivals, harms, strict=True) if harm <= halfway)
    late = min((hour for hour in arrivals if hour > soon), default=max(soon, base.finish))
    for _ in range(HALVINGS):
        middle = (soon + late) / 2
        if planned(middle).harm <= halfway:
            soon = middle
        else:
            late = middle
    return Offer(kind, harms, finishes, soon)
