"""The integer program of section 2.4, with no repair interrupted.

It is indexed by time where the repair hours share a step that is coarse enough, and otherwise has
continuous times and a choice of order for each pair of repairs.
"""

from collections.abc import Callable
from itertools import combinations
from math import ceil
from typing import Any

import numpy as np
import pulp

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.relaxation import Proposal, Relaxation
from gridmend.scheduling.solver import settled, solve_integer_program
from gridmend.scheduling.thesis.rules import conversion
from gridmend.scheduling.time_grid import exact_step
from gridmend.work.evaluator import Schedule

MAX_REPAIR_STEPS = 25_000
MAX_REPAIRS_IN_CONTINUOUS_TIME = 15
FINE_GRID_STEPS_PER_REPAIR = 10
SECONDS_PER_CELL = 1e-4
"""To build the model and pass it on, for each repair and step."""
STOPPED = "The integer program stopped at its time limit, with no proof."
Start = dict[str, float]
ReadStarts = Callable[[], list[float]]


def exact(relaxation: Relaxation, budget: Budget) -> Proposal:
    quick = relaxation.evaluate(conversion(relaxation).order)
    incumbent, count = Incumbent(quick, relaxation.quick_bound), len(relaxation.tree)
    if incumbent.is_proved:
        return Proposal(quick.order, incumbent.bound)
    step = exact_step(relaxation.tree.hours)
    steps = relaxation.horizon / step if step else np.inf
    is_small = count <= MAX_REPAIRS_IN_CONTINUOUS_TIME
    if count * steps > MAX_REPAIR_STEPS and not is_small:
        raise InputError(
            f"This storm of {count:,} repairs is too large for the method 'exact', which takes "
            f"{MAX_REPAIR_STEPS:,} repairs times steps of time, or {MAX_REPAIRS_IN_CONTINUOUS_TIME} "
            "repairs of any length. Use the method 'best'."
        )
    program, scale = pulp.LpProblem("restoration"), incumbent.harm / 1000
    if step and not (is_small and steps > FINE_GRID_STEPS_PER_REPAIR * count):
        try:
            energized, start, read = _time_indexed(program, relaxation, quick, step, budget)
        except TimeoutError:
            return Proposal(quick.order, incumbent.bound, STOPPED)
    else:
        energized, start, read = _continuous(program, relaxation, quick)
    weights = (relaxation.tree.weight / scale).tolist()
    program += pulp.lpSum(weight * hour for weight, hour in zip(weights, energized, strict=True))

    result = solve_integer_program(program, start, budget)
    if result.has_solution:
        incumbent.offer(relaxation.evaluate(np.argsort(read(), kind="stable")))
    incumbent.raise_bound(settled(result.dual_bound * scale, incumbent.harm))
    return Proposal(incumbent.best.order, incumbent.bound, "" if incumbent.is_proved else STOPPED)


def _soonest(relaxation: Relaxation) -> Floats:
    """Per zone: the work on its path over the crews (2.13), or the longest repair there."""
    tree = relaxation.tree
    work, longest = tree.zone_hours.copy(), tree.hours[tree.first_repair[:-1]]
    for zone, parent in enumerate(tree.parent.tolist()):
        if parent != NONE:
            work[zone] += work[parent]
            longest[zone] = max(longest[zone], longest[parent])
    return np.maximum(work / relaxation.crews, longest)


def _time_indexed(
    program: Any, relaxation: Relaxation, schedule: Schedule, step: float, budget: Budget
) -> tuple[list[Any], Start, ReadStarts]:
    """`done[j][t]`: repair j is finished by step t. `lit[z][t]`: zone z is energized by then."""
    tree, last, start = relaxation.tree, int(relaxation.horizon / step + 1e-9), {}
    lengths = np.rint(tree.hours / step).astype(int).tolist()

    def check_time() -> None:
        budget.spend(SECONDS_PER_CELL * last * len(tree) / (last + len(tree) + len(tree.parent)))
        if not budget.left:
            raise TimeoutError

    def timeline(name: str, soonest: int, hour: float, kind: str) -> list[Any]:
        check_time()
        made = [program.add_variable(f"{name}_{t}", 0, 1, kind) for t in range(soonest, last)]
        start.update({made[t - soonest].name: 1.0 for t in range(round(hour / step), last)})
        return [0] * soonest + made + [1] * (max(lengths) + 1)

    def at_most(smaller: Any, larger: Any) -> None:
        if isinstance(smaller, pulp.LpVariable):
            program.addConstraint(smaller <= larger)

    done = [
        timeline(f"done{j}", n, schedule.finish[j], pulp.LpInteger) for j, n in enumerate(lengths)
    ]
    lit = [
        timeline(
            f"lit{zone}", ceil(hour / step - 1e-9), schedule.energized[zone], pulp.LpContinuous
        )
        for zone, hour in enumerate(_soonest(relaxation).tolist())
    ]
    zones, parents = tree.zone.tolist(), tree.parent.tolist()
    for t in range(last):
        check_time()
        working = pulp.lpSum(
            by[t + length] - by[t] for by, length in zip(done, lengths, strict=True)
        )
        program.addConstraint(working <= relaxation.crews)
        for by, zone in zip(done, zones, strict=True):
            at_most(by[t], by[t + 1])
            at_most(lit[zone][t], by[t])
        for zone, parent in enumerate(parents):
            if parent != NONE:
                at_most(lit[zone][t], lit[parent][t])

    def read() -> list[float]:
        ends = (last - round(sum(map(pulp.value, by[:last]))) for by in done)
        return [end - length for end, length in zip(ends, lengths, strict=True)]

    return [step * (last - pulp.lpSum(by[:last])) for by in lit], start, read


def _continuous(
    program: Any, relaxation: Relaxation, schedule: Schedule
) -> tuple[list[Any], Start, ReadStarts]:
    """A crew for each repair, and for each pair of repairs which is first if they share one."""
    tree, horizon, start = relaxation.tree, relaxation.horizon, {}
    hours, repairs = tree.hours.tolist(), range(len(tree))

    def variable(
        name: str, value: float, low: float = 0, high: float = 1, whole: bool = True
    ) -> Any:
        start[name] = value
        return program.add_variable(name, low, high, pulp.LpInteger if whole else pulp.LpContinuous)

    # Crews are alike, so they are numbered in the order of their first repairs.
    number = {crew: n for n, crew in enumerate(dict.fromkeys(schedule.crew.tolist()))}
    finish = [variable(f"finish{j}", schedule.finish[j], hours[j], horizon, False) for j in repairs]
    energized = [
        variable(f"lit{zone}", schedule.energized[zone], min(hour, horizon), horizon, False)
        for zone, hour in enumerate(_soonest(relaxation).tolist())
    ]
    takes = [
        [
            variable(f"crew{j}_{k}", number[schedule.crew[j]] == k)
            for k in range(min(j + 1, relaxation.crews))
        ]
        for j in repairs
    ]
    for j in repairs:
        program.addConstraint(pulp.lpSum(takes[j]) == 1)
        program.addConstraint(energized[tree.zone[j]] >= finish[j])
    for zone in np.flatnonzero(tree.parent != NONE):
        program.addConstraint(energized[zone] >= energized[tree.parent[zone]])

    ahead: list[list[Any]] = [[] for _ in repairs]
    for pair in combinations(repairs, 2):
        either = []
        for i, j in (pair, pair[::-1]):
            holds = schedule.crew[i] == schedule.crew[j] and schedule.start[i] < schedule.start[j]
            either.append(first := variable(f"first{i}_{j}", holds))
            ahead[j].append(hours[i] * first)
            program.addConstraint(finish[j] >= finish[i] + hours[j] - horizon * (1 - first))
        for one, other in zip(takes[pair[0]], takes[pair[1]], strict=False):
            program.addConstraint(pulp.lpSum(either) >= one + other - 1)
    for j in repairs:
        program.addConstraint(finish[j] >= hours[j] + pulp.lpSum(ahead[j]))
    # The set inequalities (2.15) along the starting order tighten the weak big-M rows.
    for size in range(2, len(tree) + 1):
        some = schedule.order[:size]
        need = (
            tree.hours[some].sum() ** 2 / (2 * relaxation.crews) + (tree.hours[some] ** 2).sum() / 2
        )
        program.addConstraint(pulp.lpSum(hours[j] * finish[j] for j in some) >= need)
    return energized, start, lambda: [finish[j].varValue - hours[j] for j in repairs]
