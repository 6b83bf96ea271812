"""Keeps crews from standing idle at jobs that cannot start yet."""

from heapq import heappop, heappush

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import NONE
from gridmend.work.dispatch import Workspace, resume, take
from gridmend.work.problem import SAME_HOUR, Problem


def ready_first(problem: Problem, order: Ints) -> Ints:
    """Return the order with each job put off for as long as it cannot start and another can."""
    jobs, space, ready = problem.jobs, Workspace.of(problem), _ready_hours(problem)
    resume(problem.committed, jobs, space)
    of_kind = [np.flatnonzero(space.crews.is_tree == is_tree) for is_tree in (False, True)]

    def crew_for(job: int) -> int:
        crews = of_kind[int(jobs.for_tree_crew[job])]
        first = int(crews[space.crews.free[crews].argmin()])
        return first if jobs.pinned[job] == NONE else int(jobs.pinned[job])

    def is_ready(job: int) -> bool:
        return bool(ready[job] <= space.crews.free[crew_for(job)] + SAME_HOUR)

    # Both are heaps: of jobs by their place in the order, and of those put off by when they are ready.
    coming = [*enumerate(order[problem.is_open[order]].tolist())]
    put_off, found = list[tuple[float, int, int]](), problem.committed.job.tolist()
    while coming or put_off:
        while put_off and is_ready(put_off[0][2]):
            heappush(coming, heappop(put_off)[1:])
        if not coming:
            job = heappop(put_off)[2]
        else:
            place, job = heappop(coming)
            if not is_ready(job):
                heappush(put_off, (ready[job], place, job))
                continue
        if space.crews.free[crew := crew_for(job)] < np.inf:
            take(job, crew, jobs, space)
        found.append(job)
    return np.array(found, dtype=np.int64)


def _ready_hours(problem: Problem) -> Floats:
    """Return when each job can start, which for line work is after tree work that must itself wait."""
    jobs = problem.jobs
    ready = jobs.not_before.copy()
    for job in np.flatnonzero(~jobs.is_tree & (jobs.tree_job != NONE)).tolist():
        tree = jobs.tree_job[job]
        while tree != NONE:
            if jobs.not_before[tree] > problem.now:
                ready[job] = max(ready[job], jobs.not_before[tree] + jobs.hours[tree])
            tree = jobs.tree_job[tree]
    return ready
