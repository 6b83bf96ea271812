"""A Lagrangian bound over all the routes by which each island can be fed.

Crew time has a price that falls from step to step. For a job to be done by step t and not t + 1 then
costs a known amount, so each step can be solved alone: light the connected set of islands whose weight
most exceeds the cost of its jobs. A feeder has few loops, so `route_formula` solves that exactly.
"""

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.clock import Deadline
from gridmend.scheduling.time_grid import exact_step
from gridmend.switching.islands import Islands
from gridmend.switching.kernels import least_of_formula
from gridmend.switching.route_formula import Formula, TooManyLoopsError

MOST_STEPS, MOST_ROUNDS = 240, 80
CELLS_PER_SECOND, CELLS_PER_ROUND = 1.2e8, 6e4
FIRST_STRIDE, LAST_STRIDE, EXCESS_SHARE, MOST_DECAY = 0.7, 0.03, 0.2, 4


def route_bound(islands: Islands, harm: float, deadline: Deadline) -> float:
    """`harm` is that of a known plan, and only sets the first prices. With many loops it gives 0."""
    jobs = [[], *islands.jobs, *(link.jobs for link in islands.links)]
    hours = np.array([length for own in jobs for length in own])
    if not deadline.left or not len(hours) or not (total := sum(islands.weight[1:])):
        return 0.0
    try:
        terms = np.array(Formula(islands).terms)
    except TooManyLoopsError:
        return 0.0
    horizon = hours.sum() / islands.crews + hours.max()
    step = exact_step(hours) or 0
    is_on_grid = horizon < step * MOST_STEPS
    step = step if is_on_grid else horizon / MOST_STEPS
    steps = np.arange(int(horizon / step) + 1)
    lengths, counts = _counts_by_length(jobs, step)
    gains = np.zeros(len(jobs))
    gains[2 : 1 + len(islands.weight)] = np.array(islands.weight[1:]) * step
    starts = steps[:, None] - lengths
    values = np.empty(len(jobs) + len(terms))
    is_used = np.empty(len(jobs) + len(terms), dtype=np.bool_)
    least, uses = np.empty(len(steps)), np.empty((len(steps), len(jobs)))

    def bound_at(falls: Floats) -> tuple[float, Floats]:
        """With the work that its solution has done by each step, beyond what the crews could."""
        price = np.cumsum(falls[::-1])[::-1]
        cost = np.where(starts < 0, 2 * total * step, price[starts.clip(0)] - price[:, None])
        least_of_formula(terms, cost @ counts - gains, values, is_used, least, uses)
        done = uses @ counts.T
        begun = np.bincount(starts.clip(0).ravel(), done.ravel(), len(steps))
        bound = total * step * len(steps) + least.sum() - islands.crews * price.sum()
        if not is_on_grid:
            # Power may then return just after a step begins, so each step counts as its end does.
            bound -= total * step + least[0]
        return float(bound), np.cumsum(begun - done.sum(axis=1) - islands.crews)

    # At first the dark weight is taken to die away, with the known plan's harm.
    rate = step * total / (harm or 1)
    falls = total * step / islands.crews * rate * np.exp(-(rate * steps).clip(max=MOST_DECAY))
    cells = len(steps) * (len(terms) + len(jobs) * (2 + len(lengths) / 10)) + CELLS_PER_ROUND
    rounds = min(MOST_ROUNDS, max(2, int(CELLS_PER_SECOND * deadline.seconds / cells)))
    scale = islands.crews * (EXCESS_SHARE * steps + hours.mean() / step)
    best = 0.0
    for turn in range(rounds):
        bound, excess = bound_at(falls)
        if (best := max(best, bound)) >= harm or not deadline.left:
            break
        # The falls span many orders of size, so each changes by a factor, and by less and less.
        stride = FIRST_STRIDE * (LAST_STRIDE / FIRST_STRIDE) ** (turn / rounds)
        falls *= np.exp(stride * (excess / scale).clip(-1, 1))
    return best


def _counts_by_length(jobs: list[list[float]], step: float) -> tuple[Ints, Floats]:
    """The lengths in steps, and how many jobs of each every leaf has.

    A job between two lengths is part of one and part of the other, which costs just what it does.
    """
    leaf = np.repeat(np.arange(len(jobs)), [len(own) for own in jobs])
    exact = (np.array([length for own in jobs for length in own]) / step).round(9)
    shorter, part = exact.astype(np.int64), exact % 1
    lengths, kind = np.unique(np.append(shorter, shorter + (part > 0)), return_inverse=True)
    counts = np.zeros((len(lengths), len(jobs)))
    np.add.at(counts, (kind, np.tile(leaf, 2)), np.append(1 - part, part))
    return lengths, counts
