"""The inner loops of the local searches: plain Python that Numba can compile (see `compiling`).

They work out harm only to steer. The evaluator judges whatever they return.
"""

from collections.abc import Callable
from math import sqrt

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


def anneal_routes(
    order: Ints,
    crew: Ints,
    best_order: Ints,
    best_crew: Ints,
    repairs: Floats,
    zone: Ints,
    parent: Ints,
    zones: Floats,
    crews: Floats,
    draws: Floats,
    allowances: Floats,
) -> None:
    """Anneal an order, and the crew at each of its places, in place. The best seen is kept apart.

    The rows of `repairs` are hours, x and y. Those of `zones` are weight and earliest hour, and
    those of `crews` are free from, released, x and y.
    """
    count, fleet = len(order), len(crews)
    tried, taker = order.copy(), crew.copy()
    state, energized = crews.copy(), np.empty(len(parent))
    present = least = np.inf
    for step in range(len(allowances)):
        low = int(draws[step, 0] * count)
        high = min(count - 1, low + int(draws[step, 1] ** 2 * (3 * fleet + 8)))
        kind, other = draws[step, 2], int(draws[step, 3] * fleet)
        if step == 0:
            pass
        elif kind < 0.4:
            tried[low], tried[high] = order[high], order[low]
        elif kind < 0.55:
            # Two crews trade the rest of their routes, with or without trading these two repairs.
            one, other, last = crew[low], crew[high], high
            high = count - 1
            for place in range(low, count):
                if crew[place] == one or crew[place] == other:
                    taker[place] = one + other - crew[place]
            if kind < 0.47:
                tried[low], tried[last] = order[last], order[low]
        else:
            span = high - low + 1
            shift, moved = (1, high) if draws[step, 4] < 0.5 else (span - 1, low)
            for place in range(span):
                source = low + (place + shift) % span
                tried[low + place], taker[low + place] = order[source], crew[source]
            if kind < 0.85:
                taker[moved] = other

        for member in range(fleet):
            for column in range(4):
                state[member, column] = crews[member, column]
        for member in range(len(parent)):
            energized[member] = zones[member, 1]
        harm = 0.0
        for place in range(count):
            repair, member = tried[place], taker[place]
            if state[member, 0] >= state[member, 1]:
                harm = np.inf
            across, down = (
                repairs[repair, 1] - state[member, 2],
                repairs[repair, 2] - state[member, 3],
            )
            state[member, 0] += sqrt(across * across + down * down) + repairs[repair, 0]
            state[member, 2], state[member, 3] = repairs[repair, 1], repairs[repair, 2]
            energized[zone[repair]] = max(energized[zone[repair]], state[member, 0])
        for member in range(len(parent)):
            if parent[member] >= 0:
                energized[member] = max(energized[member], energized[parent[member]])
            harm += zones[member, 0] * energized[member]

        is_taken = harm <= present + allowances[step]
        for place in range(low, high + 1):
            if is_taken:
                order[place], crew[place] = tried[place], taker[place]
            else:
                tried[place], taker[place] = order[place], crew[place]
        present = harm if is_taken else present
        if harm < least:
            least = harm
            for place in range(count):
                best_order[place], best_crew[place] = order[place], crew[place]


SIGNATURES: dict[Callable[..., None], str] = {
    anneal_routes: "(i8[::1], i8[::1], i8[::1], i8[::1], f8[:, ::1], i8[::1], i8[::1], "
    "f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[::1])",
    anneal_list: "(i8[::1], f8[::1], i8[::1], i8[::1], f8[::1], f8[::1], f8[::1], i8, f8[:, ::1], f8[::1])",
}
