"""Who works, in words."""

from collections import Counter

import numpy as np

from gridmend.analyses.more_crews import MoreCrews, Offer
from gridmend.basics.errors import counted, listed
from gridmend.network.road_layer import RoadLayer
from gridmend.network.travel_table import TravelTable
from gridmend.output.wording import figure, hours, percent, when
from gridmend.planning.results.plan import Plan
from gridmend.study.driving import depot_of
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR
from gridmend.work.shifts import DAY

MOST_CHANGES = 3


def _counted(line: int, tree: int) -> str:
    return f"{line:,} line and {counted(tree, 'tree crew')}" if tree else counted(line, "crew")


def crews_at_work(plan: Plan) -> str:
    """Those who get a job: '3 crews', or '6 line and 2 tree crews'."""
    working = np.unique(plan.schedule.crew[plan.order])
    tree = int(plan.problem.fleet.is_tree[working].sum())
    return _counted(len(working) - tree, tree)


def roster_words(study: Study) -> str:
    """'14 crews, 16 h a day. 4 come at hour 38.'"""
    options = study.options
    if study.roster.is_uniform:
        rest = f", {hours(options.crews.shift)} a day" if options.crews.shift else ""
        return counted(len(study.roster), "crew") + rest
    roster = study.roster.crews
    tree = sum(crew.kind == "tree" for crew in roster)
    parts, lengths = (
        [_counted(len(roster) - tree, tree)],
        sorted({own for _, own in study.shifts}),
    )
    if lengths != [DAY]:
        parts.append(
            (f"{figure(lengths[0])} to " if len(lengths) > 1 else "")
            + f"{hours(lengths[-1])} a day"
        )
    named = {crew.depot for crew in roster} if options.crews.driving.enabled else ()
    if (
        len(
            depots := {
                name if name in study.depot_names else depot_of(study, name) for name in named
            }
        )
        > 1
    ):
        parts.append(f"from {len(depots):,} depots")
    changes = Counter((crew.from_hour, "come") for crew in roster if crew.from_hour)
    changes += Counter((crew.released, "leave") for crew in roster if crew.until_hour is not None)
    told = [
        f"{count:,} {verb}{'s' * (count == 1)} {when(study, hour, 'at')}"
        for (hour, verb), count in sorted(changes.items(), key=lambda change: change[0][::-1])
    ]
    return "; ".join(filter(None, [", ".join(parts), listed(told, MOST_CHANGES)]))


def driving_words(study: Study) -> str:
    """Return how crews drive, to follow the word 'driving': 'at 30 km/h', or 'by the times in FILE'."""
    source = study.built.travel_source
    if isinstance(source, TravelTable):
        return f"by the times in {source.name}"
    if isinstance(source, RoadLayer):
        closed = len(study.options.crews.closed_roads)
        return f"along the roads in {source.name}" + (f", {closed:,} closed" if closed else "")
    return f"at {study.options.crews.driving.speed_kmh:g} km/h"


def crew_warnings(plan: Plan) -> list[str]:
    """Where the plan does otherwise than the roster would suggest."""
    options, damage, schedule, found = plan.study.options, plan.study.damage, plan.schedule, []
    if damage.is_tree.any() and not plan.problem.fleet.is_tree.any():
        jobs = counted(int(damage.is_tree.sum()), "tree job")
        found.append(f"There is no tree crew, so line crews do the {jobs}.")
    if not plan.study.roster.is_uniform:
        roster = plan.study.roster.crews
        idle = [
            crew.crew
            for at, crew in enumerate(roster)
            if crew.from_hour and at not in schedule.crew
        ]
        if idle and len(damage.line):
            found.append(
                f"These come too late to be of use, and have no orders: {listed(idle, 4)}."
            )
        released = np.array([crew.released for crew in roster])
        is_late = schedule.departure > released[schedule.crew] - SAME_HOUR
        if len(kept := np.unique(schedule.crew[is_late & plan.problem.is_to_come])):
            names = listed([plan.crew_names[crew] for crew in kept], 4)
            found.append(
                f"Kept on past their release, since nobody else could finish the work: {names}."
            )
        starts_late = schedule.start > released[schedule.crew] + 1
        if len(waiting := np.setdiff1d(schedule.crew[starts_late & plan.problem.is_to_come], kept)):
            names = listed([plan.crew_names[crew] for crew in waiting], 4)
            found.append(
                f"These set off before their release, but start the job well after it: {names}."
            )
        if not options.crews.driving.enabled and any(crew.depot for crew in roster):
            found.append("Depots count only once driving does.")
    return found


def offer_sentence(study: Study, found: MoreCrews, offer: Offer) -> str:
    who, s = counted(found.count, f"more {offer.kind} crew"), ("s" if found.count == 1 else "")
    if not found.harm:
        return f"There is no harm for {who} to save."
    if offer.half_by is None:
        return f"{who} would not cut the harm."
    saved, sooner = percent(1 - offer.harms[0] / found.harm), found.finish - offer.finishes[0]
    ends = f" and end{s} the work {hours(sooner)} sooner" if sooner > SAME_HOUR else ""
    return (
        f"{who}, there at once, cut{s} the harm by {saved}{ends}. For half of that gain, they must "
        f"come {when(study, np.floor(4 * offer.half_by) / 4, 'by')}."
    )


def offer_rows(study: Study, found: MoreCrews) -> list[list[str]]:
    """With a header. Each cell is the share of harm that is saved."""
    times = ["Now", *(when(study, hour).replace("hour", "Hour") for hour in found.arrivals[1:])]
    rows = [
        [
            f"{found.count:,} {offer.kind}",
            *(percent((found.harm - harm) / (found.harm or 1)) for harm in offer.harms),
        ]
        for offer in found.offers
    ]
    return [["Arriving", *times], *rows]
