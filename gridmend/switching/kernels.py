"""The inner loops of switching within limits, compiled."""

from typing import NamedTuple

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.runtime.compiling import Kernel, compilable
from gridmend.switching.operator import (
    NEVER,
    REFUSED,
    TAKEN,
    UNUSUAL_CHANGES,
    WORK,
    OperatorContext,
    Tactics,
    operate,
)
from gridmend.switching.sections import SOURCE
from gridmend.work.crew_queue import new_queue
from gridmend.work.dispatch import Workspace, carry_out, reset
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Committed, Jobs

COST_OF_A_FEED = 1e-8
"""As a share of the harm. Of two plans with the same harm, the one with less switching wins."""
LONGEST_WALK = 40
SUM, LEAST = 0, 1


class Work(NamedTuple):
    """A problem whose zones are the places, so that their hours say when each is mended."""

    committed: Committed
    zones: Zones
    jobs: Jobs
    fleet: Fleet
    space: Workspace
    assigned: Ints
    now: float


class Trial(NamedTuple):
    order: Ints
    tactics: Tactics
    cost: Floats
    """Its one entry."""


@Kernel
def operate_runs(context: OperatorContext, ready: Floats, now: float, hours: Floats) -> None:
    """For each row of places' hours, fills a row of sections' hours. The state keeps the last run."""
    for run in range(len(ready)):
        operate(context, ready[run], now)
        for section, hour in enumerate(context.switches.hours):
            hours[run, section] = hour


@Kernel
def anneal_switching(
    context: OperatorContext,
    work: Work,
    order: Ints,
    present: Trial,
    best: Trial,
    reorders: float,
    draws: Floats,
    allowances: Floats,
    most_work: int,
) -> None:
    """Varies the order, with the chance `reorders`, or else the tactics, until the work is done."""
    switches, queue = context.switches, new_queue(work.fleet.free)
    tried, fate = Trial(order, context.tactics, present.cost.copy()), switches.fate.copy()
    is_marked = work.zones.weight > 0
    switches.counts[WORK] = 0
    for step in range(len(allowances)):
        _copy(present, tried)
        if step == 0:
            pass  # It measures the trial as it came.
        elif draws[step, 0] < reorders:
            _reorder(context, work, present.order, order, is_marked, draws[step])
        else:
            _change_tactics(context, work, fate, draws[step])
        reset(work.space.crews, work.fleet)
        carry_out(order, work.assigned, work.committed, work.zones, work.jobs, work.space, queue)
        harm = operate(context, work.space.energized, work.now)
        tried.cost[0] = harm * (1 + COST_OF_A_FEED * switches.counts[UNUSUAL_CHANGES])
        if step == 0 or tried.cost[0] <= present.cost[0] + allowances[step]:
            _copy(tried, present)
            for arc in range(len(fate)):
                fate[arc] = switches.fate[arc]
        if tried.cost[0] < best.cost[0]:
            _copy(tried, best)
        switches.counts[WORK] += 20 * len(order) + 1000
        if switches.counts[WORK] > most_work:
            break


@compilable
def _copy(source: Trial, target: Trial) -> None:
    target.cost[0] = source.cost[0]
    for place in range(len(source.order)):
        target.order[place] = source.order[place]
    for arc in range(len(source.tactics.rank)):
        target.tactics.rank[arc] = source.tactics.rank[arc]
        target.tactics.wait[arc] = source.tactics.wait[arc]
        target.tactics.insists[arc] = source.tactics.insists[arc]


@compilable
def _reorder(
    context: OperatorContext, work: Work, old: Ints, order: Ints, is_marked: Flags, draw: Floats
) -> None:
    """Swaps two jobs, or moves one job, those of its place, or those on a way from it to a source."""
    count, place_of, kind = len(order), work.jobs.zone, draw[1]
    one = int(draw[2] * count)
    reach = 1 + int(abs(2 * draw[3] - 1) ** 2.5 * count)
    other = min(count - 1, one + reach) if draw[3] > 0.5 else max(0, one - reach)
    if kind < 0.2:
        order[one], order[other] = old[other], old[one]
        return
    is_marked[:] = False
    if kind >= 0.45:
        is_marked[place_of[old[one]]] = True
    if kind >= 0.75:
        _mark_a_way(context, place_of[old[one]], is_marked, draw[4])
    # A way's jobs only move forward, since those that are early enough already serve it.
    first, filled = other if kind >= 0.75 else 0, 0
    gap = other + 1 if other > one else other
    # The new order has the jobs that stay before the gap, then those that move, and then the rest.
    for part in range(3):
        for at in range(count):
            if at >= first and (at == one or is_marked[place_of[old[at]]]):
                own_part = 1
            else:
                own_part = 0 if at < gap else 2
            if own_part == part:
                order[filled] = old[at]
                filled += 1


@compilable
def _mark_a_way(context: OperatorContext, place: int, is_marked: Flags, draw: float) -> None:
    """Walks at random, and mostly against the normal flow, until it comes to a source."""
    layout, sections = context.layout, len(context.layout.normal)
    if place == len(is_marked) - 1:
        return
    section = place if place < sections else layout.tail[2 * (place - sections) + (draw < 0.5)]
    bits = int(draw * 2**31)
    for _ in range(LONGEST_WALK):
        if section == SOURCE:
            return
        is_marked[section], onward, best = True, NONE, 0.0
        for arc in layout.arcs[layout.first[section] : layout.first[section + 1]]:
            beyond = layout.tail[arc ^ 1]
            goes_on = beyond == SOURCE or layout.first[beyond + 1] - layout.first[beyond] > 1
            bits = (bits * 48271 + 11) % 2147483647
            liking = bits * (2.0 if arc ^ 1 == layout.normal[section] else 1.0)
            if goes_on and not is_marked[beyond] and layout.is_usable[arc ^ 1] and liking > best:
                onward, best = arc, liking
        if onward == NONE:
            return
        is_marked[sections + (onward >> 1)], section = True, layout.tail[onward ^ 1]


@compilable
def _change_tactics(context: OperatorContext, work: Work, fate: Ints, draw: Floats) -> None:
    """Of an arc that the limits refused, or that carried a back-feed, or that waits."""
    tactics, kind = context.tactics, draw[1]
    wanted, count = REFUSED if kind < 0.35 else TAKEN, 0
    for arc in range(len(fate)):
        count += fate[arc] >= wanted or tactics.wait[arc] != NONE
    chosen, left = NONE, int(draw[2] * count)
    for arc in range(len(fate)):
        if fate[arc] >= wanted or tactics.wait[arc] != NONE:
            if left == 0:
                chosen = arc
            left -= 1
    if chosen == NONE:
        return
    if tactics.wait[chosen] != NONE and draw[4] < 0.5:
        tactics.wait[chosen] = NONE
    elif kind < 0.2:
        tactics.insists[chosen] = not tactics.insists[chosen]
    elif kind < 0.5:
        tactics.rank[chosen] = tactics.rank[int(draw[3] * len(fate))] + draw[4] - 0.5
    elif kind < 0.8:
        tactics.wait[chosen] = NEVER
    else:
        tactics.wait[chosen] = work.jobs.zone[int(draw[3] * len(work.jobs.zone))]


@Kernel
def least_of_formula(
    terms: Ints, leaves: Floats, values: Floats, is_used: Flags, least: Floats, uses: Floats
) -> None:
    """Works out a formula of sums and minima for each row of `leaves`, and which leaves it then uses.

    Each term is an operation and two earlier values. The values start with the leaves.
    """
    count = leaves.shape[1]
    for row in range(len(leaves)):
        for leaf in range(count):
            values[leaf] = leaves[row, leaf]
        for term in range(len(terms)):
            one, other = values[terms[term, 1]], values[terms[term, 2]]
            values[count + term] = one + other if terms[term, 0] == SUM else min(one, other)
        least[row], is_used[:] = values[-1], False
        is_used[-1] = True
        for term in range(len(terms) - 1, -1, -1):
            if is_used[count + term]:
                left, right = terms[term, 1], terms[term, 2]
                is_sum, is_left = terms[term, 0] == SUM, values[left] <= values[right]
                is_used[left] |= is_sum or is_left
                is_used[right] |= is_sum or not is_left
        for leaf in range(count):
            uses[row, leaf] = is_used[leaf]
