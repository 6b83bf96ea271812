"""The walks over a feeder's buses. They run compiled once a search has loaded them, and else as Python."""

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.compiling import Kernel


@Kernel
def walk_out(
    first: Ints, far: Ints, via: Ints, stack: Ints, order: Ints, parent: Ints, feed_line: Ints
) -> None:
    """Fill `order` depth first from the sources, and each bus's parent and the line to it.

    Bus b has the neighbours `far` from first[b] up to first[b + 1], each by the line in `via`. `stack`
    starts with the sources, last first, and ends with their number. A bus not yet seen has the parent -2.
    """
    waiting, count = stack[-1], 0
    while waiting:
        waiting -= 1
        bus = order[count] = stack[waiting]
        count += 1
        for slot in range(first[bus + 1] - 1, first[bus] - 1, -1):
            neighbour = far[slot]
            if parent[neighbour] == -2:
                parent[neighbour], feed_line[neighbour] = bus, via[slot]
                stack[waiting] = neighbour
                waiting += 1


@Kernel
def add_upwards(order: Ints, parent: Ints, totals: Floats) -> None:
    """Add each bus's total to its parent's, from the leaves up."""
    for place in range(len(order) - 1, -1, -1):
        bus = order[place]
        if parent[bus] >= 0:
            totals[parent[bus]] += totals[bus]


def load_walks() -> None:
    none = np.empty(0, dtype=np.int64)
    walk_out(none, none, none, np.zeros(1, dtype=np.int64), none, none, none)
    add_upwards(none, none, np.empty(0))
