"""Simulated annealing of the list, one window at a time.

A change early in a list shifts every later repair, which drowns its own effect. So each window is
annealed by itself, from the crews' state at its start, and the windows sweep along the list.
"""

import numpy as np

from gridmend.arrays import Ints
from gridmend.network.feeder import NONE
from gridmend.scheduling.compiling import Kernel, fastest
from gridmend.scheduling.kernels import anneal_list
from gridmend.scheduling.problem import Deadline, Incumbent, Problem

WORK_PER_SECOND = 5e8
"""Repairs times crews that a second of the time limit buys. The work done depends on the limit
alone, so a seed repeats on any machine that is fast enough to finish it."""
OVERHEAD_IN_CREWS = 4
PYTHON_SLOWDOWN = 300
STEPS_PER_REPAIR = 400
MOST_WORK_AT_ONCE = 5e7
HEAT, COOLING = 0.1, 0.05
WINDOW, WINDOW_PER_CREW, MOVABLE, STRIDE = 30, 4, 0.8, 0.4


def anneal(incumbent: Incumbent, deadline: Deadline) -> None:
    problem, count = incumbent.problem, len(incumbent.problem.tree)
    generator, size = (
        np.random.default_rng(problem.seed),
        WINDOW + WINDOW_PER_CREW * problem.busy_crews,
    )
    stride = int(STRIDE * size)
    step_work = min(size, count) * (problem.busy_crews + OVERHEAD_IN_CREWS)
    steps_left = WORK_PER_SECOND * deadline.seconds / step_work
    while steps_left >= 1 and deadline.left and not incumbent.is_proved:
        # Asked afresh for each sweep, since the compiled kernel may have become ready.
        kernel = fastest(anneal_list, deadline)
        slowdown = PYTHON_SLOWDOWN if kernel is anneal_list else 1
        firsts = range(-int(generator.integers(stride)), max(1, count - size + stride), stride)
        firsts = range(1) if count <= size else firsts
        most = min(steps_left / len(firsts), MOST_WORK_AT_ONCE / step_work) / slowdown
        steps = max(2, int(min(STEPS_PER_REPAIR * size, most)))
        order = incumbent.schedule.order.copy()
        for first in firsts:
            if not deadline.left:
                break
            window = slice(max(0, first), min(count, max(0, first) + size))
            order[window] = _annealed(problem, order, window, kernel, steps, generator)
            incumbent.offer(order.copy())
        steps_left -= steps * slowdown * len(firsts)


def _annealed(
    problem: Problem,
    order: Ints,
    window: slice,
    kernel: Kernel,
    steps: int,
    generator: np.random.Generator,
) -> Ints:
    tree, schedule, repairs = problem.tree, problem.evaluate(order), order[window]
    if len(repairs) < 2:
        return repairs
    before = order[: window.start]
    free = np.zeros(problem.busy_crews)
    np.maximum.at(free, schedule.crew[before], schedule.finish[before])

    # The zones that matter are those still dark when the window opens and begun before it closes.
    is_begun = np.isin(np.arange(len(tree.parent)), tree.zone[order[: window.stop]])
    zones = np.flatnonzero(is_begun & (schedule.energized > free.min()))
    local = np.full(len(tree.parent) + 1, NONE)
    local[zones] = np.arange(len(zones))
    outside = schedule.finish.copy()
    outside[repairs] = 0
    earliest = np.maximum.reduceat(outside, tree.first_repair[:-1])[zones]
    parent = local[tree.parent[zones]]
    above = np.append(schedule.energized, 0.0)[tree.parent[zones]]
    earliest = np.where(parent == NONE, np.maximum(earliest, above), earliest)

    weight, hours = tree.weight[zones], tree.hours[repairs]
    heat = HEAT * weight.sum() / len(repairs) * hours.mean() * COOLING ** np.linspace(0, 1, steps)
    movable = len(repairs) if window.stop == len(order) else max(2, int(MOVABLE * len(repairs)))
    places = np.arange(len(repairs))
    kernel(
        places,
        hours,
        local[tree.zone[repairs]],
        parent,
        weight,
        earliest,
        np.sort(free),
        movable,
        generator.random((steps, 4)),
        heat * generator.standard_exponential(steps),
    )
    return repairs[places]
