"""Gets all the compiled code ready ahead of need, as an install or a server does."""

import numpy as np

from gridmend.scheduling.kernels import anneal_list, anneal_routes
from gridmend.scheduling.loading import load_planning_kernels
from gridmend.uncertainty.policies import Policy
from gridmend.work.dispatch import Workspace
from gridmend.work.problem import NO_WORK


def load_kernels() -> None:
    """Runs each on an empty problem, which compiles it unless the cache folder has it."""
    none, no_hours, no_draws = np.empty(0, dtype=np.int64), np.empty(0), np.empty((0, 0))
    search = (
        NO_WORK.zones,
        NO_WORK.jobs,
        NO_WORK.fleet,
        NO_WORK.fleet,
        Workspace.of(NO_WORK),
        no_draws,
        no_hours,
    )
    load_planning_kernels()
    anneal_list(none, 0, *search)
    anneal_routes(none, none, none, none, *search)
    Policy(NO_WORK, none).energized(none, no_draws)
