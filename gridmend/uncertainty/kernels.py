"""The sampler's inner loop, compiled."""

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.zones import Zones
from gridmend.runtime.compiling import Kernel
from gridmend.work.crew_queue import new_queue
from gridmend.work.dispatch import Workspace, carry_out, reset
from gridmend.work.fleet import Fleet
from gridmend.work.jobs import Committed, Jobs


@Kernel
def carry_out_runs(
    order: Ints,
    assigned: Ints,
    committed: Committed,
    zones: Zones,
    jobs: Jobs,
    fleet: Fleet,
    space: Workspace,
    varied: Ints,
    hours: Floats,
    energized: Floats,
) -> None:
    """For each column of `hours`, gives the `varied` jobs those and fills a row of `energized`."""
    queue = new_queue(fleet.free)
    for run in range(hours.shape[1]):
        for row, job in enumerate(varied):
            jobs.hours[job] = hours[row, run]
        reset(space.crews, fleet)
        carry_out(order, assigned, committed, zones, jobs, space, queue)
        for zone, hour in enumerate(space.energized):
            energized[run, zone] = hour
