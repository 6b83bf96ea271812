"""What crews are told before any repair time is known (chapter 4), and a search for the best of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from gridmend.basics.arrays import Floats, Ints, copy_of
from gridmend.runtime.budget import Budget
from gridmend.uncertainty.kernels import carry_out_runs
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import decisions
from gridmend.work.problem import Problem

SCREENING_RUNS, MOVES_AT_ONCE, MOST_CONFIRMED = 200, 24, 4
JOBS_PER_SECOND = 7e6
"""The dispatches that a second of a budget buys."""
SIGNIFICANCE = 2.0
PATIENCE_PER_JOB = 20


@dataclass(frozen=True, eq=False)
class Policy:
    problem: Problem
    order: Ints
    assigned: Ints | None = None
    """Each job's crew. With None, whichever crew is free takes the next job of the order."""

    def energized(self, varied: Ints, hours: Floats) -> Floats:
        """Runs by zones, where the `varied` jobs take the hours in each column in turn."""
        problem = self.problem
        energized = np.empty((hours.shape[1], len(problem.zones.parent)))
        carry_out_runs(
            *decisions(problem, self.order, self.assigned),
            problem.committed,
            problem.zones,
            copy_of(problem.jobs),
            problem.fleet,
            Workspace.of(problem),
            varied,
            np.ascontiguousarray(hours),
            energized,
        )
        return energized

    def harms(self, energized: Floats) -> Floats:
        return np.einsum("rz,z->r", energized, self.problem.zones.weight) - self.problem.spared


def trained(
    starts: Sequence[Policy], varied: Ints, hours: Floats, seed: int, budget: Budget
) -> Policy:
    """The best start on these runs, improved by moves whose gain there is beyond noise."""

    def harms(policy: Policy, runs: Floats) -> Floats:
        return policy.harms(policy.energized(varied, runs))

    scored = [(start, harms(start, hours)) for start in starts]
    policy, present = min(scored, key=lambda pair: pair[1].mean())
    problem, runs = policy.problem, hours.shape[1]
    open_jobs = policy.order[problem.is_open[policy.order]]
    if (count := len(open_jobs)) < 2:
        return policy

    policy, generator, failures = replace(policy, order=open_jobs), np.random.default_rng(seed), 0
    at_once = max(2, min(MOVES_AT_ONCE, 50_000 // count))
    work = len(problem) * (at_once * SCREENING_RUNS + runs)
    for _ in range(int(JOBS_PER_SECOND * budget.seconds / work)):
        if failures > PATIENCE_PER_JOB * count or not budget.left:
            break
        moves = [_move(count, problem.crews, generator) for _ in range(at_once)]
        some = generator.choice(runs, min(SCREENING_RUNS, runs), replace=False)
        screen = np.ascontiguousarray(hours[:, some])
        after = [harms(replace(policy, order=policy.order[move]), screen).mean() for move in moves]
        gains = present[some].mean() - np.array(after)
        failures += at_once
        for index in np.argsort(-gains)[: min(MOST_CONFIRMED, (gains > 0).sum())]:
            moved = replace(policy, order=policy.order[moves[index]])
            gain = present - (tried := harms(moved, hours))
            if gain.mean() <= SIGNIFICANCE * gain.std() / sqrt(runs):
                break
            policy, present, failures = moved, tried, 0
    return replace(policy, order=np.append(problem.committed.job, policy.order))


def _move(count: int, crews: int, generator: np.random.Generator) -> Ints:
    """The places of a list after one job has moved a little. Early places matter most."""
    low = int((count - 1) * generator.random() ** 1.5)
    high = min(count, low + 2 + int((2 * crews + 4) * generator.random() ** 2))
    places = np.arange(count)
    places[low:high] = np.roll(places[low:high], generator.choice((-1, 1)))
    return places
