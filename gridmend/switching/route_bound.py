"""A Lagrangian bound over all the routes by which each island can be fed.

Crew time has a price that falls from step to step. For a job to be done by step t and not t + 1 then
costs a known amount, so each step can be solved alone: light the connected set of islands whose weight
most exceeds the cost of its jobs. A feeder has few loops, so `route_formula` solves that exactly.

Steps count only the time in which some crew is on shift. Each rest adds its hours times the weight that is
still out, which is at least what the work so far could not have restored. That is a knapsack over the same
connected sets, and a price of its own on the work bounds it.
"""

import numpy as np

from gridmend.basics.arrays import Floats, Ints, rows_of
from gridmend.runtime.budget import Budget
from gridmend.scheduling.bounds.working_clock import WorkingClock
from gridmend.scheduling.relaxation import crews_at_work
from gridmend.scheduling.time_grid import exact_step
from gridmend.switching.islands import Islands
from gridmend.switching.kernels import least_of_formula
from gridmend.switching.route_formula import Formula, TooManyLoopsError
from gridmend.work.evaluator import Schedule
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import NEXT
from gridmend.work.problem import SAME_HOUR, Problem
from gridmend.work.shifts import on_shift

MAX_STEPS, MAX_ROUNDS, MAX_RESTS, HALVINGS = 240, 120, 60, 24
SECONDS_PER_LINK = 1e-5
"""The least budget for which it is worth building the formula."""
CELLS_PER_SECOND, CELLS_PER_ROUND = 1.6e8, 3e4
FIRST_STRIDE, LAST_STRIDE, EXCESS_SHARE, MAX_DECAY = 0.7, 0.03, 0.2, 4


class _Routes:
    """The connected sets of islands, as a formula whose leaves are the islands and the links."""

    def __init__(self, islands: Islands) -> None:
        self._terms = np.array(Formula(islands).terms)
        self.jobs = [[], *islands.jobs, *(link.jobs for link in islands.links)]
        self.weight = np.zeros(len(self.jobs))
        self.weight[2 : 1 + len(islands.weight)] = islands.weight[1:]
        self.cells = len(self._terms) + 2 * len(self.jobs)

    def cheapest(self, costs: Floats) -> tuple[Floats, Floats]:
        """Return, for each row of the leaves' costs, the least cost of a set and which leaves it has."""
        values = np.empty(len(self.jobs) + len(self._terms))
        least, uses = np.empty(len(costs)), np.empty(costs.shape)
        least_of_formula(self._terms, costs, values, np.empty(len(values), np.bool_), least, uses)
        return least, uses


def route_bound(islands: Islands, known: Schedule, budget: Budget) -> float:
    """Return a bound on the harm to come, or 0 with many loops or little budget.

    A known plan sets the first prices.
    """
    if budget.left <= SECONDS_PER_LINK * len(islands.links):
        return 0.0
    try:
        routes = _Routes(islands)
    except TooManyLoopsError:
        return 0.0
    hours = np.array([length for jobs in routes.jobs for length in jobs])
    if not len(hours) or not routes.weight.any():
        return 0.0
    clock = WorkingClock(_crews_of(known.problem), known.finish.max(), hours.max())
    at_rest = _harm_at_rest(routes, clock, known.problem.now)
    harm = known.harm - known.harm_suffered - at_rest
    return at_rest + (_harm_at_work(routes, clock, hours, harm, budget) if harm > 0 else 0.0)


def _crews_of(problem: Problem) -> Fleet:
    """Return crews who could do all the work that is left, in hand or not, as soon as the real ones."""
    fleet, committed = problem.fleet, problem.committed
    is_in_hand = (problem.hours_left[committed.job] > 0) & (committed.kind != NEXT)
    in_hand = rows_of(committed, np.flatnonzero(is_in_hand))
    shifts, crews = (in_hand.shift_start, in_hand.shift_hours), rows_of(fleet, in_hand.crew)
    resumed = np.fromiter(map(on_shift, in_hand.start.clip(problem.now), *shifts), np.float64)
    # Reports may have a crew on two jobs, or at work when the roster has it away.
    if (
        len(set(in_hand.crew.tolist())) == len(in_hand.crew)
        and np.array_equal(shifts, (crews.shift_start, crews.shift_hours))
        and (crews.free <= resumed + SAME_HOUR).all()
    ):
        return fleet
    tireless = Fleet.alike(crews_at_work(problem))
    return tireless._replace(free=tireless.free + problem.now)


def _harm_at_rest(routes: _Routes, clock: WorkingClock, now: float) -> float:
    """Return a bound on the harm while nobody is on shift. Each rest's price is found by bisection."""
    ticks, hours = (column[:MAX_RESTS] for column in clock.rests(now))
    if not len(ticks):
        return 0.0
    work, total = np.array([sum(jobs) for jobs in routes.jobs]), routes.weight.sum()
    longest = np.array([max(jobs, default=0.0) for jobs in routes.jobs])
    capacity = clock.work_by(ticks).sum(axis=0)
    gains = np.where(longest > ticks[:, None] + SAME_HOUR, -2 * total, routes.weight)
    low, high = np.full((2, len(ticks)), np.log(total / work.sum()) + np.array([[-12], [12]]))
    still_out = np.zeros(len(ticks))
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        least, uses = routes.cheapest(np.exp(middle)[:, None] * work - gains)
        still_out = np.maximum(still_out, total + least - np.exp(middle) * capacity)
        is_too_cheap = uses @ work > capacity
        low, high = np.where(is_too_cheap, middle, low), np.where(is_too_cheap, high, middle)
    return float(hours @ still_out)


def _harm_at_work(
    routes: _Routes, clock: WorkingClock, hours: Floats, harm: float, budget: Budget
) -> float:
    """Return a bound on the harm while somebody is on shift, which is about `harm` in a known plan."""
    total, horizon = routes.weight.sum(), clock.last_tick
    step = exact_step(hours) or 0
    is_on_grid = 0 < step <= horizon < step * MAX_STEPS
    if not horizon:
        return 0.0
    step = step if is_on_grid else horizon / MAX_STEPS
    steps = np.arange(int(horizon / step + 1e-9))
    capacity = clock.work_by(step * (steps + 1.0)).sum(axis=0) / step
    # If as many crews are always at work, some best plan ends each job at the end of a step.
    crews = capacity[-1] / len(steps)
    is_on_grid = is_on_grid and np.allclose(capacity, np.round(crews) * (steps + 1), 0, 1e-6)
    is_on_grid = is_on_grid and round(crews) == clock.crews.sum()
    lengths, counts = _counts_by_length(routes.jobs, step)
    starts = steps[:, None] - lengths

    def bound_at(falls: Floats) -> tuple[float, Floats]:
        """Return the bound, and the work that its solution has done by each step beyond what crews could."""
        price = np.cumsum(falls[::-1])[::-1]
        cost = np.where(starts < 0, 2 * total * step, price[starts.clip(0)] - price[:, None])
        least, uses = routes.cheapest(cost @ counts - routes.weight * step)
        done = uses @ counts.T
        begun = np.bincount(starts.clip(0).ravel(), done.ravel(), len(steps))
        bound = total * step * len(steps) + least.sum() - falls @ capacity
        if not is_on_grid:
            # Power may then return just after a step begins, so each step counts as its end does.
            bound -= total * step + least[0]
        return float(bound), np.cumsum(begun - done.sum(axis=1)) - capacity

    # At first the weight that is out is taken to die away, with the known plan's harm.
    rate = step * total / harm
    falls = total * step / crews * rate * np.exp(-(rate * steps).clip(max=MAX_DECAY))
    cells = len(steps) * (routes.cells + len(routes.jobs) * len(lengths) / 10) + CELLS_PER_ROUND
    rounds = int(min(MAX_ROUNDS, max(2, CELLS_PER_SECOND * budget.seconds / cells)))
    scale = EXCESS_SHARE * capacity + crews * hours.mean() / step
    best = 0.0
    for turn in range(rounds):
        budget.spend(cells / CELLS_PER_SECOND)
        bound, excess = bound_at(falls)
        if (best := max(best, bound)) >= harm or not budget.left:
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
