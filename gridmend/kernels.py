"""Gets all the compiled code ready ahead of need, as an install or a server does."""

import numpy as np

from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.planning.operation import Operation
from gridmend.planning.planner import quick_plan
from gridmend.planning.stages.ties import islands_of
from gridmend.roads.routing import load_road_kernel
from gridmend.runtime.budget import Budget
from gridmend.scheduling.bounds.field_bound import field_bound
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.kernels import anneal_list
from gridmend.scheduling.loading import load_planning_kernels
from gridmend.scheduling.relaxation import Relaxation
from gridmend.scheduling.routes.nearby import Lists, dispatch_nearby
from gridmend.scheduling.routes.search import improve_routes
from gridmend.study.study import Study
from gridmend.switching.route_bound import route_bound
from gridmend.uncertainty.policies import Policy
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import evaluate
from gridmend.work.jobs import Jobs
from gridmend.work.problem import NO_WORK, Problem
from gridmend.work.travel import Travel


def load_kernels() -> None:
    """Runs each on an empty or tiny problem, which compiles it unless the cache folder has it."""
    none, no_hours, no_draws = np.empty(0, dtype=np.int64), np.empty(0), np.empty((0, 0))
    load_planning_kernels()
    crews = (NO_WORK.fleet, Workspace.of(NO_WORK), Workspace.of(NO_WORK))
    anneal_list(none, 0, NO_WORK.zones, NO_WORK.jobs, *crews, no_draws, no_hours)
    load_road_kernel()
    Policy(NO_WORK, none).energized(none, no_draws)

    order = np.arange(2)
    jobs = Jobs.in_one_place(np.ones(2), order)._replace(site=1 + order)
    travel = Travel.in_straight_lines(np.array([0, 1, -1]))
    problem = Problem(Zones.of(np.full(2, NONE), np.ones(2)), jobs, NO_WORK.fleet, travel=travel)
    schedule = evaluate(problem, order)
    dispatch_nearby(Lists(none, none, no_hours, none, none), jobs, Workspace.of(problem), 0.0, 0)
    field_bound(Relaxation.of(problem), schedule, Budget(1e-3))
    improve_routes(Incumbent(schedule), 0, Budget(1e-3))


def load_switching_kernels() -> None:
    """These take longest to compile, and only ties need them. They are run on a small storm."""
    lines = [
        LineFacts("a", "S", "A", amps=1, kv=1),
        LineFacts("b", "S", "B"),
        LineFacts("tie", "A", "B", normally_open=True),
    ]
    feeder, _ = assemble_feeder(lines, {"B": BusFacts(kw=10)}, ["S"])
    study = Study(feeder).edit(damage={"b": 1}, ties="best")
    operation, plan = Operation(study), quick_plan(study)
    operation.search.annealed([operation.choice_of(plan.decisions)], 0, True, Budget(1e-3))
    plan = quick_plan(study.edit(damage={"a": 1, "b": 1}))
    route_bound(islands_of(plan.study, plan.problem), plan.schedule, Budget(1e-3))
