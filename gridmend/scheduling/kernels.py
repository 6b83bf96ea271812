"""The inner loops of the local searches: plain Python that Numba can compile (see `compiling`).

They work out harm only to steer. The evaluator judges whatever they return.
"""

import numpy as np

from gridmend.arrays import Floats, Ints


def anneal_list(
    best: Ints,
    hours: Floats,
    zone: Ints,
    parent: Ints,
    weight: Floats,
    earliest: Floats,
    free_at_first: Floats,
    movable: int,
    draws: Floats,
    allowances: Floats,
) -> None:
    """Improve the list `best` in place by swaps and by moves of short runs, among its first repairs.

    A step uses a row of `draws`, and is taken if it adds less harm than its allowance. A zone is
    energized no sooner than its `earliest` hour, and the crews are free at first at sorted hours.
    """
    count, crews = len(best), len(free_at_first)
    order, tried = best.copy(), best.copy()
    free, energized = np.empty(crews + 1), earliest.copy()
    present = least = np.inf
    for step in range(len(allowances)):
        low = int(draws[step, 0] * (movable - 1))
        high = low + 1 + int(draws[step, 1] ** 2 * (movable - 1 - low))
        span, kind = high - low + 1, draws[step, 2]
        if step == 0:
            pass
        elif kind < 0.4:
            tried[low], tried[high] = order[high], order[low]
        else:
            run = min(span - 1, 1 + int(4 * draws[step, 3] ** 3))
            shift = run if kind < 0.7 else span - run
            for place in range(span):
                source = place + shift
                tried[low + place] = order[low + (source if source < span else source - span)]

        for crew in range(crews):
            free[crew] = free_at_first[crew]
        free[crews] = np.inf
        for member in range(len(parent)):
            energized[member] = earliest[member]
        for place in range(count):
            repair = tried[place]
            finish = free[0] + hours[repair]
            for crew in range(crews):
                free[crew] = min(free[crew + 1], max(finish, free[crew]))
            energized[zone[repair]] = max(energized[zone[repair]], finish)
        harm = 0.0
        for member in range(len(parent)):
            if parent[member] >= 0:
                energized[member] = max(energized[member], energized[parent[member]])
            harm += weight[member] * energized[member]

        if harm <= present + allowances[step]:
            present = harm
            for place in range(low, high + 1):
                order[place] = tried[place]
            if harm < least:
                least = harm
                for place in range(movable):
                    best[place] = order[place]
        else:
            for place in range(low, high + 1):
                tried[place] = order[place]


SIGNATURES = {
    anneal_list: "(i8[::1], f8[::1], i8[::1], i8[::1], f8[::1], f8[::1], f8[::1], i8, f8[:, ::1], f8[::1])",
}
