"""The LP relaxation of chapters 2, 3 and 4, and its midpoint list (Algorithms 1 and 6).

It keeps only the hours at which zones are energized, and an inequality for each set of repairs that
says how soon m crews can do them. There are too many to write out, so it adds those that fail.
"""

from dataclasses import dataclass, replace

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget
from gridmend.scheduling.relaxation import Proposal, Relaxation
from gridmend.scheduling.solver import GrowingProgram, settled
from gridmend.scheduling.thesis.rules import conversion

VIOLATION = 1e-9


@dataclass(frozen=True, eq=False)
class Solved:
    bound: float
    energized: Floats | None
    """Per repair: the hour of its zone. None if not even one round was solved."""
    converged: bool

    def midpoint_order(self, relaxation: Relaxation) -> Ints:
        if self.energized is None:
            return conversion(relaxation).order
        return np.argsort(self.energized - relaxation.tree.hours / 2, kind="stable")


def lp(relaxation: Relaxation, budget: Budget) -> Proposal:
    solved = solve_lp(relaxation, budget)
    order = solved.midpoint_order(relaxation)
    status = "" if solved.converged else "The LP stopped at its limit. Its bound still holds."
    if solved.energized is None:
        status = "The LP was not solved in time, so this is the conversion list."
    return Proposal(order, settled(solved.bound, relaxation.evaluate(order).harm), status)


def solve_lp(relaxation: Relaxation, budget: Budget) -> Solved:
    """With the variances of the repair times, this is the stochastic LP of (4.1) and (4.4).

    The set constraints say that the repairs of any set A have sum(p * (E - lead)) >= sum(p)^2 / 2m.
    The most violated set is a prefix by E - lead, so each round adds the prefixes of that order.
    """
    tree, crews = relaxation.tree, relaxation.crews
    if not tree.weight.any():
        return Solved(0.0, tree.hours, converged=True)
    # The solver's tolerances are absolute, so hours and weights are scaled to be near 1.
    hour, unit = float(tree.hours.mean()), float(tree.weight[tree.weight > 0].mean())
    hours = tree.hours / hour
    lead = hours / 2
    if relaxation.variance is not None:
        variance = relaxation.variance[tree.source]
        lead = lead - (crews - 1) / (2 * crews) * variance / hour**2 / hours

    program, children = GrowingProgram(), np.flatnonzero(tree.parent != NONE)
    program.add_columns(tree.weight / unit, hours[tree.first_repair[:-1]])
    pairs = np.column_stack([children, tree.parent[children]])
    program.add_rows(pairs, np.tile([1.0, -1.0], (len(pairs), 1)), np.zeros(len(pairs)))

    def needs(order: Ints) -> Floats:
        return np.cumsum(hours[order]) ** 2 / (2 * crews) + np.cumsum((hours * lead)[order])

    best, order = Solved(0.0, None, converged=False), conversion(relaxation).order
    sums = _PrefixSums(program, tree.zone, hours)
    wanted = np.ones(len(tree), dtype=np.bool_)
    while budget.left:
        if not sums.add(order, wanted, needs(order)):
            # What is still violated is within the solver's own tolerance.
            return replace(best, converged=True)
        if (solution := program.solve(budget)) is None:
            break
        energized = solution[tree.zone]
        order = order[np.argsort((energized - lead)[order].round(9), kind="stable")]
        need = needs(order)
        wanted = np.cumsum((hours * energized)[order]) < need - VIOLATION * np.maximum(need, 1e3)
        bound = float(tree.weight @ solution[: len(tree.weight)]) * hour
        best = Solved(bound, energized * hour, converged=not wanted.any())
        if best.converged:
            break
    return best


class _PrefixSums:
    """A column for each prefix's sum of p * E, written from the prefix one shorter to stay sparse.

    A set is known by the sum of its members' random keys, so that later rounds reuse its column.
    """

    def __init__(self, program: GrowingProgram, zone: Ints, hours: Floats) -> None:
        self._program, self._zone, self._hours = program, zone, hours
        self._keys = np.random.default_rng(0).integers(2**63, size=len(hours))
        empty = program.add_columns(np.zeros(1), np.zeros(1))
        program.add_rows(empty[None], -np.ones((1, 1)), np.zeros(1))
        self._columns = {0: int(empty[0])}

    def add(self, order: Ints, wanted: Flags, needs: Floats) -> int:
        """Add the wanted prefixes, and those that link them to known ones. Gives how many."""
        program, zone, hours = self._program, self._zone, self._hours
        keys = [0, *np.cumsum(self._keys[order]).tolist()]
        fresh, is_needed = [], False
        for size in range(len(order), 0, -1):
            is_needed = (is_needed or bool(wanted[size - 1])) and keys[size] not in self._columns
            if is_needed:
                fresh.append(size - 1)
        made = program.add_columns(np.zeros(len(fresh)), needs[fresh])
        self._columns |= zip((keys[at + 1] for at in fresh), made.tolist(), strict=True)
        shorter, ones = [self._columns[keys[at]] for at in fresh], np.ones(len(fresh))
        program.add_rows(
            np.column_stack([shorter, zone[order[fresh]], made]).astype(np.int64),
            np.column_stack([ones, hours[order[fresh]], -ones]),
            np.zeros(len(fresh)),
        )
        return len(fresh)
