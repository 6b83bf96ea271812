"""Every call on HiGHS and PuLP's solver interface. Both load slowly, so import this late."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, isfinite
from typing import Any

import highspy
import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.budget import Budget

TOLERANCE = 1e-6
"""The share of the objective to which a solver's word is good."""
MIN_SECONDS = 0.01
ROW_ITERATIONS_PER_SECOND, ROWS_OF_OVERHEAD, ITERATIONS_TO_START = 1e8, 1000, 100
"""The work of the simplex method, which is counted by its iterations times its rows."""


def _run(highs: Any, seconds: float) -> bool:
    """Solve for at most these seconds by the clock, and return whether the optimum was proved."""
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, MIN_SECONDS))
    highs.run()
    # A process forked while HiGHS has worker threads would hang.
    highspy.Highs.resetGlobalScheduler(True)
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


class GrowingProgram:
    """A linear program that takes more columns and rows between solves, and keeps its basis."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)

    def add_columns(self, cost: Floats, lowest: Floats) -> Ints:
        first, count = self._highs.getNumCol(), len(cost)
        self._highs.addCols(count, cost, lowest, np.full(count, inf), 0, [], [], [])
        return first + np.arange(count)

    def add_rows(self, columns: Ints, factors: Floats, lowest: Floats) -> None:
        """Rows of equal length, one to each row of `columns` and `factors`."""
        count, width = columns.shape
        starts = np.arange(count) * width
        self._highs.addRows(
            count,
            lowest,
            np.full(count, inf),
            count * width,
            starts,
            columns.ravel(),
            factors.ravel(),
        )

    def solve(self, budget: Budget) -> Floats | None:
        """Return an optimal solution, or None if the work or the time ran out."""
        highs = self._highs
        seconds_each = (highs.getNumRow() + ROWS_OF_OVERHEAD) / ROW_ITERATIONS_PER_SECOND
        highs.setOptionValue("simplex_iteration_limit", int(min(budget.left / seconds_each, 2e9)))
        is_solved = _run(highs, budget.limit.left)
        budget.spend(seconds_each * (highs.getInfo().simplex_iteration_count + ITERATIONS_TO_START))
        budget.limit.was_hit |= highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
        return np.array(highs.getSolution().col_value) if is_solved else None


@dataclass(frozen=True)
class IntegerResult:
    has_solution: bool
    """If so, each variable's `varValue` holds it."""
    is_optimal: bool
    dual_bound: float


def solve_integer_program(
    program: Any, start: Mapping[Any, float], budget: Budget
) -> IntegerResult:
    """Minimize a PuLP problem from a start, in which variables left out are 0.

    PuLP 3 reports a time-out as optimal and drops warm starts, so both go through HiGHS itself.
    Branch and bound has no measure of work that can be set, so here alone the budget runs by the clock.
    """
    import pulp

    solver = pulp.HiGHS(msg=False, gapRel=0, gapAbs=0)
    solver.createAndConfigureSolver(program)
    solver.buildSolverModel(program)
    highs, variables = program.solverModel, program.variables()
    solution = highspy.HighsSolution()
    solution.col_value = [float(start.get(variable.name, 0)) for variable in variables]
    highs.setSolution(solution)
    is_optimal, info = _run(highs, min(budget.unspent, budget.limit.left)), highs.getInfo()
    budget.spend(0.0 if is_optimal else budget.unspent)
    budget.limit.was_hit |= not is_optimal
    has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
    if has_solution:
        for variable, value in zip(variables, highs.getSolution().col_value, strict=True):
            variable.varValue = value
    bound = info.objective_function_value if is_optimal else info.mip_dual_bound
    bound = bound + program.objective.constant if isfinite(bound) else 0.0
    return IntegerResult(has_solution, is_optimal, bound)


def settled(bound: float, value: float) -> float:
    """A solver's bound, taken as equal to a value that it meets within the solver's tolerance."""
    return value if abs(value - bound) <= TOLERANCE * abs(value) else bound
