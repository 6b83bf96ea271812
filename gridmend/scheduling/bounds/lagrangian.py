"""The Lagrangian bound, which is not in the thesis.

The limit on crews in each step of time is replaced by a multiplier, a price on that step's crew
time. What is left falls to dynamic programming over the tree. Any multipliers give a bound, the
best reach that of the time-indexed LP, and the volume algorithm moves towards them.
Times that do not fit the grid are rounded down, which can only lower the bound.
"""

from dataclasses import dataclass

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.relaxation import Relaxation
from gridmend.scheduling.time_grid import exact_step
from gridmend.work.evaluator import Schedule

MAX_CELLS = 5_000_000
MIN_STEPS, MAX_STEPS, STEPS_PER_REPAIR = 250, 2000, 15
NUDGE = 1e-9
CELLS_PER_SECOND, CELLS_PER_ROW = 3e7, 600


@dataclass(frozen=True, eq=False)
class Dual:
    """The Lagrangian problem's solution for one set of multipliers."""

    bound: float
    price_before: Floats
    """Per step: the price of all crew time before it, for one crew."""
    subtree: Floats
    """Per repair and step: the least cost of it and all below it, if it is energized no sooner."""
    finish: Ints
    """Per repair: the step at which it would choose to end."""


class Lagrangian:
    """A problem on a grid of time, with each zone as a chain of repairs whose last has its weight."""

    def __init__(self, relaxation: Relaxation, step: float) -> None:
        tree = relaxation.tree
        self.relaxation, self.step, self.crews = relaxation, step, relaxation.busy_crews
        self.last_step = int(self.steps(np.array(relaxation.horizon)))
        self.lengths = self.steps(tree.hours)
        self.parent, self.weight = tree.as_chains()
        self._kinds, self._kind = np.unique(self.lengths, return_inverse=True)
        self._ends = np.arange(self.last_step + 1)

    @classmethod
    def of(cls, relaxation: Relaxation) -> "Lagrangian | None":
        """None if the grid would be too coarse to tell repairs apart."""
        count, step = len(relaxation.tree), exact_step(relaxation.tree.hours)
        steps = min(max(MIN_STEPS, STEPS_PER_REPAIR * count), MAX_STEPS, MAX_CELLS // count)
        if step is None or relaxation.horizon / step > max(steps, min(MAX_CELLS // count, count)):
            step = relaxation.horizon / max(steps, 1)
            if step > relaxation.tree.hours.mean() / 4:
                return None
        return cls(relaxation, step)

    def steps(self, hours: Floats) -> Ints:
        return (hours / self.step + NUDGE).astype(np.int64)

    def first_multipliers(self) -> Floats:
        """What a step of delay would cost if all the crews worked as one."""
        tree, optimum = self.relaxation.tree, self.relaxation.one_crew
        hours = tree.zone_hours[optimum.zones]
        gained = np.minimum.accumulate(optimum.rho[optimum.zones]) * hours
        dark = np.append(np.cumsum(gained[::-1])[::-1], 0)
        times = np.append(0, np.cumsum(hours)) / self.crews
        return np.interp((self._ends[:-1] + 0.5) * self.step, times, dark) * self.step / self.crews

    def at(self, multipliers: Floats) -> Dual:
        price_before = np.append(0, np.cumsum(multipliers))
        starts = self._ends - self._kinds[:, None]
        exactly = np.where(starts < 0, np.inf, price_before - price_before[starts.clip(0)])
        at_latest = np.minimum.accumulate(exactly, axis=1)

        # The spare last row gathers the roots, which NONE points to.
        cost = np.zeros((len(self.parent) + 1, len(self._ends)))
        np.outer(self.weight * self.step, self._ends, out=cost[:-1])
        cost[:-1] += at_latest[self._kind]
        subtree, parents = np.empty_like(cost[:-1]), self.parent.tolist()
        for repair in range(len(parents) - 1, -1, -1):
            np.minimum.accumulate(cost[repair, ::-1], out=subtree[repair, ::-1])
            cost[parents[repair]] += subtree[repair]
        energized = [0] * len(cost)
        for repair, parent in enumerate(parents):
            energized[repair] = energized[parent] + int(cost[repair, energized[parent] :].argmin())

        cheapest_end = np.maximum.accumulate(np.where(exactly == at_latest, self._ends, 0), axis=1)
        bound = float(cost[NONE, 0] - self.crews * price_before[-1])
        return Dual(bound, price_before, subtree, cheapest_end[self._kind, energized[:-1]])

    def subgradient(self, dual: Dual) -> Floats:
        """Per step: how many more crews the solution uses than there are."""
        begun, ended = (
            np.bincount(steps, minlength=len(self._ends))
            for steps in (dual.finish - self.lengths, dual.finish)
        )
        return np.cumsum(begun - ended)[:-1].astype(np.float64) - self.crews


def volume_algorithm(
    lagrangian: Lagrangian, incumbent: Incumbent[Schedule], max_rounds: int, budget: Budget
) -> Dual:
    """Raise the bound, and offer the list that its average start times give."""
    seconds = len(lagrangian.parent) * (lagrangian.last_step + CELLS_PER_ROW) / CELLS_PER_SECOND
    rounds = int(min(max_rounds, budget.seconds / seconds))
    multipliers = lagrangian.first_multipliers()
    best = lagrangian.at(multipliers)
    incumbent.raise_bound(best.bound)
    direction = lagrangian.subgradient(best)
    starts = (best.finish - lagrangian.lengths).astype(np.float64)
    stride, failures = 0.1, 0
    for turn in range(rounds):
        if incumbent.is_proved or not budget.left:
            break
        budget.spend(seconds)
        free = np.where((multipliers <= 0) & (direction < 0), 0, direction)
        move = stride * (incumbent.harm - best.bound) / max(float(free @ free), NUDGE)
        tried = (multipliers + move * free).clip(0)
        dual = lagrangian.at(tried)
        excess = lagrangian.subgradient(dual)
        if dual.bound > best.bound:
            best, multipliers, failures = dual, tried, 0
            incumbent.raise_bound(best.bound)
            stride = min(2, 1.1 * stride) if excess @ direction > 0 else stride
        elif (failures := failures + 1) > 8:
            stride, failures = 0.66 * stride, 0
        memory = 0.9 if turn < rounds / 2 else 0.96
        direction = memory * direction + (1 - memory) * excess
        starts = memory * starts + (1 - memory) * (dual.finish - lagrangian.lengths)
        if turn % 10 == 9:
            incumbent.offer(lagrangian.relaxation.evaluate(np.argsort(starts, kind="stable")))
    return best
