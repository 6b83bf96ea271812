"""Annealing of routes by moves that bring near neighbours together. It runs compiled.

A move rebuilds one or two routes from pieces of the present ones. Each piece is a crew, its first place,
the place after its last, and whether it is reversed. The first piece of a route is what stays as it is.
"""

from math import log
from typing import NamedTuple

from gridmend.basics.arrays import Floats, Ints
from gridmend.runtime.compiling import Kernel, compilable
from gridmend.scheduling.routes.state import (
    BY_FINISH,
    BY_REVERSE_START,
    END,
    REVERSE_END,
    WEIGHT,
    WORK,
    Journal,
    Map,
    Routes,
    change_in_harm,
    keep,
    mark_route,
    refresh_sums,
    undo,
)
from gridmend.work.shifts import DAY
from gridmend.work.travel import drive

MOST_PIECES = 5
WORK_OF_A_MOVE = 22
"""In the same measure as timing a job, which is 3."""
ODD_CREW, LONGEST_RUN = 0.04, 3
CREW, FIRST, STOP, IS_REVERSED = range(4)
"""The columns of a piece."""


class Move(NamedTuple):
    pieces: Ints
    """By side and piece. A side is one of the two routes."""
    counts: Ints
    """Per side. The second has none if one route is rearranged."""
    new_stops: Ints
    old_stops: Ints
    """By side and place."""


class Heat(NamedTuple):
    temperature: float
    per_weight: float
    """It is hotter by this for the weight that a change delays, since early places cost far more."""
    doubt: float
    """How far the estimate of a move may overstate its harm, as nights and waits can make it."""
    most_work: int


@Kernel
def anneal_routes(
    world: Map,
    routes: Routes,
    journal: Journal,
    move: Move,
    heat: Heat,
    seed: Ints,
    best: Ints,
    harms: Floats,
) -> None:
    """`harms` has the present harm and the least. `best` gets each job's crew and place at the least."""
    journal.counts[WORK], is_best = 0, False
    harms[0] += change_in_harm(world, routes, journal)
    keep(world, routes, journal)
    while journal.counts[WORK] < heat.most_work:
        journal.counts[WORK] += WORK_OF_A_MOVE
        if not _propose(world, routes, move, seed):
            continue
        for side in range(2):
            if move.counts[side]:
                refresh_sums(world, routes, journal, move.pieces[side, 0, CREW])
        crew, first = move.pieces[0, 0, CREW], move.pieces[0, 0, STOP]
        behind = routes.sums[crew, routes.length[crew], WEIGHT] - routes.sums[crew, first, WEIGHT]
        allowance = (heat.temperature + heat.per_weight * behind) * _exponential(seed)
        estimate = _estimate(world, routes, move, 0) + _estimate(world, routes, move, 1)
        if estimate > allowance + heat.doubt * _uniform(seed) ** 3:
            continue
        _rebuild(routes, journal, move)
        change = change_in_harm(world, routes, journal)
        if change > allowance:
            undo(routes, journal)
            _put_back(routes, move)
            continue
        if is_best and change > 0:
            # The best routes are copied only as they are left.
            _put_back(routes, move)
            _copy_routes(routes, journal, best)
            _rebuild(routes, journal, move)
            change_in_harm(world, routes, journal)
            is_best = False
        keep(world, routes, journal)
        for side in range(2):
            routes.is_stale[move.pieces[side, 0, CREW]] |= move.counts[side] > 0
        harms[0] += change
        if harms[0] < harms[1]:
            harms[1], is_best = harms[0], True
    if is_best:
        _copy_routes(routes, journal, best)


@compilable
def _copy_routes(routes: Routes, journal: Journal, best: Ints) -> None:
    journal.counts[WORK] += len(routes.crew) // 8
    for job in range(len(routes.crew)):
        best[0, job], best[1, job] = routes.crew[job], routes.place[job]


@compilable
def _uniform(seed: Ints) -> float:
    """By a linear congruence, which is the same on every machine."""
    seed[0] = (seed[0] * 25214903917 + 11) & 0xFFFFFFFFFFFF
    return (seed[0] >> 16) / 4294967296.0


@compilable
def _exponential(seed: Ints) -> float:
    return -log(1 - _uniform(seed))


@compilable
def _add(move: Move, side: int, crew: int, first: int, end: int, is_reversed: bool) -> None:
    at = move.counts[side]
    move.pieces[side, at, CREW], move.pieces[side, at, FIRST] = crew, first
    move.pieces[side, at, STOP], move.pieces[side, at, IS_REVERSED] = end, is_reversed
    move.counts[side] += 1


@compilable
def _propose(world: Map, routes: Routes, move: Move, seed: Ints) -> bool:
    """Fills `move` with one that brings a random job to a neighbour. False if it cannot be made."""
    job = world.open_jobs[int(_uniform(seed) * len(world.open_jobs))]
    crew, place, kind = routes.crew[job], routes.place[job], _uniform(seed)
    if _uniform(seed) < ODD_CREW:
        # Any crew at about the same place in its day, so that idle ones get work too.
        other = int(_uniform(seed) * len(routes.length))
        there = min(routes.length[other], int(_uniform(seed) * (place + 2))) - 1
    else:
        neighbour = world.near[job, int(_uniform(seed) ** 1.5 * world.near.shape[1])]
        other, there = routes.crew[neighbour], routes.place[neighbour]
    if world.fleet.is_tree[crew] != world.fleet.is_tree[other]:
        return False
    move.counts[0] = move.counts[1] = 0
    is_long = _uniform(seed) < 0.15
    run = 1 + int(_uniform(seed) ** 2 * (routes.length[crew] / 2 if is_long else LONGEST_RUN))
    # The run starts or ends with the job, and goes after or before the neighbour so that they meet.
    goes_after, is_reversed = there < 0 or _uniform(seed) < 0.5, run > 1 and _uniform(seed) < 0.5
    if goes_after != is_reversed:
        first, end = place, min(routes.length[crew], place + run)
    else:
        first, end = max(0, place + 1 - run), place + 1
    gap = there + 1 if goes_after else there
    if crew == other:
        return _within(
            move, crew, routes.length[crew], place, there, first, end, gap, is_reversed, kind
        )
    # The run is traded for the other crew's places from `low` up to `high`, which may be none.
    taken = 0 if kind < 0.35 else 1 + int(_uniform(seed) ** 2 * LONGEST_RUN)
    if kind > 0.85:
        # The two crews trade the rest of their routes.
        first, end, is_reversed = place, routes.length[crew], False
        low, high = there + 1, routes.length[other]
    elif kind > 0.7 and there >= 0:
        # The job and its neighbour change places.
        first, end, low, high = place, place + 1, there, there + 1
    elif goes_after:
        low, high = gap, min(routes.length[other], gap + taken)
    else:
        low, high = max(0, gap - taken), gap
    room = routes.stops.shape[1]
    longest = max(routes.length[crew] + high - low, routes.length[other] + end - first)
    if longest > room and room < len(routes.crew):
        return False
    _add(move, 0, crew, 0, first, False)
    _add(move, 0, other, low, high, False)
    _add(move, 0, crew, end, routes.length[crew], False)
    _add(move, 1, other, 0, low, False)
    _add(move, 1, crew, first, end, is_reversed)
    _add(move, 1, other, high, routes.length[other], False)
    return True


@compilable
def _within(
    move: Move,
    crew: int,
    length: int,
    place: int,
    there: int,
    first: int,
    end: int,
    gap: int,
    is_reversed: bool,
    kind: float,
) -> bool:
    """For a job at `place` whose neighbour is `there` on its own route. False if nothing changes."""
    low, high = min(place, there), max(place, there)
    if kind < 0.3:
        # A reversal makes the two neighbours.
        first, end = (low + 1, high + 1) if kind < 0.15 or low < 0 else (low, high)
        _add(move, 0, crew, 0, first, False)
        _add(move, 0, crew, first, end, True)
        _add(move, 0, crew, end, length, False)
        return end - first > 1
    if kind < 0.4:
        # The two change places.
        _add(move, 0, crew, 0, max(0, low), False)
        _add(move, 0, crew, high, high + 1, False)
        _add(move, 0, crew, low + 1, high, False)
        _add(move, 0, crew, low, low + 1, False)
        _add(move, 0, crew, high + 1, length, False)
        return 0 <= low < high
    # The run from `first` up to `end` moves into the gap.
    _add(move, 0, crew, 0, min(gap, first), False)
    if gap > end:
        _add(move, 0, crew, end, gap, False)
    _add(move, 0, crew, first, end, is_reversed)
    if gap < first:
        _add(move, 0, crew, gap, first, False)
    _add(move, 0, crew, max(gap, end), length, False)
    return gap < first or gap > end


@compilable
def _estimate(world: Map, routes: Routes, move: Move, side: int) -> float:
    """The change in waiting weight times finish on this side, with nights spread evenly over the work."""
    if not move.counts[side]:
        return 0.0
    jobs, fleet, sums, crew = world.jobs, world.fleet, routes.sums, move.pieces[side, 0, CREW]
    hour, cost, weight, site = 0.0, 0.0, 0.0, fleet.site[crew]
    for piece in range(move.counts[side]):
        owner, first = move.pieces[side, piece, CREW], move.pieces[side, piece, FIRST]
        end, is_reversed = move.pieces[side, piece, STOP], move.pieces[side, piece, IS_REVERSED]
        if end <= first:
            continue
        entry, leaving = routes.stops[owner, first], routes.stops[owner, end - 1]
        column = REVERSE_END if is_reversed else END
        began, ended = sums[owner, first + 1, column] - jobs.hours[entry], sums[owner, end, column]
        if is_reversed:
            entry, leaving = leaving, entry
        hour += drive(world.travel, site, jobs.site[entry])
        waiting = sums[owner, end, WEIGHT] - sums[owner, first, WEIGHT]
        if is_reversed:
            by_start = sums[owner, end, BY_REVERSE_START] - sums[owner, first, BY_REVERSE_START]
            cost += waiting * (hour + ended) - by_start
        else:
            by_finish = sums[owner, end, BY_FINISH] - sums[owner, first, BY_FINISH]
            cost += waiting * (hour - began) + by_finish
        hour, weight, site = hour + ended - began, weight + waiting, jobs.site[leaving]
    last = routes.length[crew]
    later = (cost - sums[crew, last, BY_FINISH]) * DAY / fleet.shift_hours[crew]
    return later + (weight - sums[crew, last, WEIGHT]) * min(fleet.free[crew], 1e9)


@compilable
def _rebuild(routes: Routes, journal: Journal, move: Move) -> None:
    for side in range(2):
        filled = move.pieces[side, 0, STOP]
        for piece in range(1, move.counts[side]):
            owner = move.pieces[side, piece, CREW]
            first = move.pieces[side, piece, FIRST]
            end = move.pieces[side, piece, STOP]
            for place in range(first, end):
                turned = first + end - 1 - place if move.pieces[side, piece, IS_REVERSED] else place
                move.new_stops[side, filled] = routes.stops[owner, turned]
                filled += 1
        move.new_stops[side, -1] = filled
    for side in range(2):
        if move.counts[side]:
            crew, first = move.pieces[side, 0, CREW], move.pieces[side, 0, STOP]
            for place in range(first, routes.length[crew]):
                move.old_stops[side, place] = routes.stops[crew, place]
            move.old_stops[side, -1] = routes.length[crew]
            _set_route(routes, crew, first, move.new_stops, side)
            mark_route(journal, crew, first)
            journal.counts[WORK] += routes.length[crew] - first


@compilable
def _put_back(routes: Routes, move: Move) -> None:
    for side in range(2):
        if move.counts[side]:
            _set_route(
                routes, move.pieces[side, 0, CREW], move.pieces[side, 0, STOP], move.old_stops, side
            )


@compilable
def _set_route(routes: Routes, crew: int, first: int, stops: Ints, side: int) -> None:
    """The last of `stops` is the route's length."""
    routes.length[crew] = stops[side, -1]
    for place in range(first, routes.length[crew]):
        job = routes.stops[crew, place] = stops[side, place]
        routes.crew[job], routes.place[job] = crew, place
