"""What more crews buy, by their kind and by when they come. Each figure compares two short searches."""

from dataclasses import dataclass
from math import ceil

from gridmend.analyses.crew_counts import line_crews, plans_by_crews, with_more_crews
from gridmend.clock import Deadline
from gridmend.planning.plan import Plan
from gridmend.planning.planner import plan_by, quick_plan
from gridmend.progress import Progress, silent
from gridmend.scheduling.methods import DEFAULT_METHOD
from gridmend.study import Study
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
    settings, base = study.settings, _searched(study)
    count = settings.more_crews or ceil(line_crews(study) / 4)
    left = base.hours_to(1) - settings.now
    step = max((wait for wait in WAITS if wait * ARRIVALS <= 0.8 * left), default=1)
    arrivals = tuple(settings.now + step * at for at in range(ARRIVALS))
    kinds: tuple[CrewKind, ...] = ("line", "tree") if study.damage.is_tree.any() else ("line",)
    offers = []
    for done, kind in enumerate(kinds):
        progress(done / (len(kinds) + 1))
        offers.append(_offer(base, count, kind, arrivals))
    curve = {
        crews: (plan.harm, plan.finish) for crews, plan in plans_by_crews(quick_plan(study)).items()
    }
    return MoreCrews(count, base.harm, base.finish, arrivals, tuple(offers), curve)


def _searched(study: Study) -> Plan:
    """A quick plan's luck would be taken for the crews' gain."""
    return plan_by(study, DEFAULT_METHOD, Deadline(SECONDS_EACH))


def _offer(base: Plan, count: int, kind: CrewKind, arrivals: tuple[float, ...]) -> Offer:
    def planned(hour: float) -> Plan:
        return _searched(with_more_crews(base.study, count, kind, hour))

    # Crews who come sooner could follow the plan made for a later arrival, or stay away.
    plans = [base]
    for hour in reversed(arrivals):
        plans.insert(0, min(plans[0], planned(hour), key=lambda plan: plan.harm))
    harms, finishes = zip(*((plan.harm, plan.finish) for plan in plans[:-1]), strict=True)
    if harms[0] >= base.harm * (1 - ROUNDING):
        return Offer(kind, harms, finishes, None)
    halfway = (harms[0] + base.harm) / 2
    soon = max(hour for hour, harm in zip(arrivals, harms, strict=True) if harm <= halfway)
    late = min((hour for hour in arrivals if hour > soon), default=max(soon, base.finish))
    for _ in range(HALVINGS):
        middle = (soon + late) / 2
        soon, late = (middle, late) if planned(middle).harm <= halfway else (soon, middle)
    return Offer(kind, harms, finishes, soon)
