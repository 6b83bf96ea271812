"""Loads the kernels that every plan uses, for work that makes many plans."""

from functools import cache

import numpy as np

from gridmend.network.kernels import load_walks
from gridmend.scheduling.thesis.one_crew import Groups, merge_groups
from gridmend.work.dispatch import Workspace
from gridmend.work.evaluator import evaluation
from gridmend.work.problem import NO_WORK

JOBS_WORTH_LOADING = 100_000
"""Planning this many as plain Python takes about as long as loading Numba."""


@cache
def load_planning_kernels() -> None:
    """The results stay the same, and come some ten times as fast."""
    load_walks()
    none, no_hours = np.empty(0, dtype=np.int64), np.empty(0)
    evaluation(none, none, NO_WORK.committed, NO_WORK.zones, NO_WORK.jobs, Workspace.of(NO_WORK))
    merge_groups(
        none,
        no_hours,
        no_hours,
        none.reshape(4, 0),
        Groups(no_hours, none, np.empty(0, dtype=np.bool_)),
    )


def expect_to_plan(jobs: float) -> None:
    if jobs > JOBS_WORTH_LOADING:
        load_planning_kernels()
