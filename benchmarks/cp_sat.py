"""The peer's model. It runs in a process of its own, as OR-Tools and highspy both bundle HiGHS."""

import json
import sys

from ortools.sat.python import cp_model

WEIGHT_SCALE = 10**6
"""The recipe's weights have six decimals, so this is exact."""
WORKERS = 8
"""The fewest with which CP-SAT runs its whole portfolio, neighbourhood search included."""


def solve(hours, zone, parent, weight, crews, seconds, hint):
    """A cumulative constraint, an hour for each zone, and the conversion plan as a hint."""
    model, horizon = cp_model.CpModel(), sum(hours) // crews + max(hours)
    starts = [model.new_int_var(0, horizon - length, "") for length in hours]
    energized = [model.new_int_var(0, horizon, "") for _ in parent]
    spans = [model.new_fixed_size_interval_var(*job, "") for job in zip(starts, hours, strict=True)]
    model.add_cumulative(spans, [1] * len(spans), crews)
    for own, above in enumerate(parent):
        ends = [starts[job] + hours[job] for job in range(len(hours)) if zone[job] == own]
        model.add_max_equality(energized[own], ends + [energized[above]] * (above >= 0))
    for variable, value in zip(starts + energized, hint, strict=True):
        model.add_hint(variable, value)
    model.minimize(
        sum(round(w * WEIGHT_SCALE) * hour for w, hour in zip(weight, energized, strict=True))
    )
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    proved = solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value / WEIGHT_SCALE, proved, solver.wall_time


if __name__ == "__main__":
    print(json.dumps([solve(**problem) for problem in json.load(sys.stdin)]))
