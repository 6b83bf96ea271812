"""Lists that are fixed before any repair time is known."""

from collections.abc import Mapping
from math import sqrt

import numpy as np

from gridmend.arrays import Floats, Ints
from gridmend.scheduling.best import best
from gridmend.scheduling.problem import Deadline, Problem
from gridmend.uncertainty.sampling import Sample
from gridmend.work.evaluator import energization_in_runs

SCREENING_RUNS, MOVES_AT_ONCE, MOST_CONFIRMED = 200, 24, 4
WORK_PER_SECOND = 1.5e8
"""Repairs times crews times runs that a second of the time limit buys."""
OVERHEAD_IN_CREWS = 5
SIGNIFICANCE = 2.0
PATIENCE_PER_REPAIR = 20


def best_list(
    problem: Problem, starts: Mapping[str, Ints], training: Sample, deadline: Deadline
) -> Ints:
    """The best start on the training runs, improved by moves whose gain there is beyond noise."""
    tree, count = problem.tree, len(problem.tree)
    if problem.crews == 1 or not training.times.variance.any() or count < 2:
        # With one crew, expected harm is the harm of the means.
        return best(problem, deadline).order
    hours = training.batch(0)

    def harms(orders: list[Ints], runs: Floats) -> Floats:
        energized = energization_in_runs(tree, np.array(orders), runs, problem.crews)
        return np.einsum("z,zlr->lr", tree.weight, energized)

    candidates = [*starts.values(), best(problem, deadline.share(0.25)).order]
    scores = [harms([order], hours)[0] for order in candidates]
    order, present = min(zip(candidates, scores, strict=True), key=lambda pair: pair[1].mean())

    generator, failures = np.random.default_rng(problem.seed), 0
    at_once = max(2, min(MOVES_AT_ONCE, 50_000 // count))
    runs_a_round = at_once * SCREENING_RUNS + hours.shape[1]
    work = count * (problem.busy_crews + OVERHEAD_IN_CREWS) * runs_a_round
    for _ in range(int(WORK_PER_SECOND * deadline.seconds / work)):
        if not deadline.left or failures > PATIENCE_PER_REPAIR * count:
            break
        moves = [_move(count, problem.busy_crews, generator) for _ in range(at_once)]
        some = generator.choice(hours.shape[1], min(SCREENING_RUNS, hours.shape[1]), replace=False)
        gains = present[some].mean() - harms([order[move] for move in moves], hours[:, some]).mean(
            axis=1
        )
        failures += at_once
        for index in np.argsort(-gains)[: min(MOST_CONFIRMED, (gains > 0).sum())]:
            gain = present - (tried := harms([order[moves[index]]], hours)[0])
            if gain.mean() <= SIGNIFICANCE * gain.std() / sqrt(len(gain)):
                break
            order, present, failures = order[moves[index]], tried, 0
    return order


def _move(count: int, crews: int, generator: np.random.Generator) -> Ints:
    """The places of a list after one repair has moved a little. Early places matter most."""
    low = int((count - 1) * generator.random() ** 1.5)
    high = min(count, low + 2 + int((2 * crews + 4) * generator.random() ** 2))
    places = np.arange(count)
    places[low:high] = np.roll(places[low:high], generator.choice((-1, 1)))
    return places
