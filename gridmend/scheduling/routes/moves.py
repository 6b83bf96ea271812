"""Annealing of routes by moves that bring near neighbours together. It runs compiled.

A move rebuilds one or two routes from pieces of the present ones. Each piece is a crew, its first place,
the place after its last, and whether it is reversed. The first piece of a route is what stays as it is.
"""

from math import inf, log, sqrt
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

MAX_PIECES = 5
WORK_OF_A_MOVE, WORK_OF_CAUTION, WORK_OF_A_TIMING = 22, 20, 120
"""In the same measure as timing a job, which is 5."""
HOPELESS = 12
"""A move that adds so many times the temperature is taken too seldom to be worth a draw."""
ODD_CREW, OWN_ROUTE, LONGEST_RUN = 0.04, 0.05, 3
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
    caution: float
    """The most harm that the estimate adds for each hour by which a route's waiting weight is shifted."""
    by_time: float
    """The share of moves that meet the neighbour's crew at the same hour, and not at the neighbour."""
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
    journal.counts[WORK], is_best, allowance = 0, False, inf
    move.counts[0] = move.counts[1] = 0
    # The first turn has no move, and times the routes that the journal came with.
    while True:
        change = change_in_harm(world, routes, journal)
        if change > allowance:
            undo(routes, journal)
            _swap_in(routes, move, move.old_stops)
        else:
            if is_best and change > 0:
                # The best routes are copied only as they are left.
                _swap_in(routes, move, move.old_stops)
                _copy_routes(routes, journal, best)
                _swap_in(routes, move, move.new_stops)
                is_best = False
            keep(world, routes, journal)
            for side in range(2):
                routes.is_stale[move.pieces[side, 0, CREW]] |= move.counts[side] > 0
            harms[0] += change
            if harms[0] < harms[1]:
                harms[1], is_best = harms[0], True
        allowance = _find_move(world, routes, journal, move, heat, seed)
        if allowance < 0:
            break
        _rebuild(routes, journal, move)
    if is_best:
        _copy_routes(routes, journal, best)


@compilable
def _find_move(
    world: Map, routes: Routes, journal: Journal, move: Move, heat: Heat, seed: Ints
) -> float:
    """Fill `move` with one that is worth timing, and return the harm that it may add, or -1 at the end."""
    while journal.counts[WORK] < heat.most_work:
        journal.counts[WORK] += WORK_OF_A_MOVE + WORK_OF_CAUTION * (heat.caution > 0)
        if not _propose(world, routes, move, heat.by_time, seed):
            continue
        estimate, caution = 0.0, heat.caution * _uniform(seed)
        for side in range(2):
            if move.counts[side]:
                refresh_sums(world, routes, journal, move.pieces[side, 0, CREW])
        for side in range(2):
            if move.counts[side]:
                estimate += _estimate(world, routes, move, side, caution)
        crew, first = move.pieces[0, 0, CREW], move.pieces[0, 0, STOP]
        behind = routes.sums[crew, routes.length[crew], WEIGHT] - routes.sums[crew, first, WEIGHT]
        temperature = heat.temperature + heat.per_weight * behind
        estimate -= heat.doubt * _uniform(seed) ** 3
        if estimate < HOPELESS * temperature:
            allowance = temperature * _exponential(seed)
            if estimate <= allowance:
                journal.counts[WORK] += WORK_OF_A_TIMING
                return allowance
    return -1.0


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
def _propose(world: Map, routes: Routes, move: Move, by_time: float, seed: Ints) -> bool:
    """Fills `move` with one that brings a random job to a neighbour. False if it cannot be made."""
    job = world.open_jobs[int(_uniform(seed) * len(world.open_jobs))]
    crew, place, kind = routes.crew[job], routes.place[job], _uniform(seed)
    if _uniform(seed) < ODD_CREW:
        # Any crew at about the same place in its day, so that idle ones get work too.
        other = int(_uniform(seed) * len(routes.length))
        there = min(routes.length[other], int(_uniform(seed) * (place + 2))) - 1
    else:
        draw = _uniform(seed)
        neighbour = world.near[job, int(draw * sqrt(draw) * world.near.shape[1])]
        other, there = routes.crew[neighbour], routes.place[neighbour]
    if world.team[crew] != world.team[other]:
        return False
    move.counts[0] = move.counts[1] = 0
    if _uniform(seed) < by_time:
        # Where work takes longer than driving, a job seldom gains by moving to a far earlier or later hour.
        if crew == other or _uniform(seed) < OWN_ROUTE:
            other, there = crew, place + (1 if _uniform(seed) < 0.5 else -1)
            if there == routes.length[crew]:
                return False
        elif routes.length[other]:
            there = _place_at(
                world, routes, other, routes.finish[job] - world.jobs.hours[job], place
            )
            kind = (
                0.6 + 0.4 * kind
            )  # Mostly the two change places, or their crews trade what is left.
            there -= kind > 0.85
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
def _place_at(world: Map, routes: Routes, crew: int, hour: float, guess: int) -> int:
    """Return the place of the job that a crew starts nearest to this hour."""
    place = min(guess, routes.length[crew] - 1)
    while place and routes.finish[routes.stops[crew, place - 1]] > hour:
        place -= 1
    while place < routes.length[crew] - 1:
        job = routes.stops[crew, place]
        if routes.finish[job] - world.jobs.hours[job] / 2 > hour:
            break
        place += 1
    return place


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
def _estimate(world: Map, routes: Routes, move: Move, side: int, caution: float) -> float:
    """Return the change in waiting weight times finish on this side, with nights spread over the work.

    That is too hopeful where zones wait for several jobs: a delay makes others the last, and a gain
    stops at the next to last. With `caution`, it adds what that is likely to cost.
    """
    jobs, fleet, sums, crew = world.jobs, world.fleet, routes.sums, move.pieces[side, 0, CREW]
    hour, cost, weight, site = 0.0, 0.0, 0.0, fleet.site[crew]
    stretch, unseen = DAY / fleet.shift_hours[crew], 0.0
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
        if caution and piece:
            delay = (hour - began) * stretch + min(fleet.free[crew], 1e9) - fleet.free[owner]
            if end - first > LONGEST_RUN or (owner == crew and end == routes.length[crew]):
                unseen += caution * abs(delay) * waiting
            elif delay > 0 and not is_reversed:
                for place in range(first, end):
                    unseen += _overtaking(world, routes, routes.stops[owner, place], delay)
        if is_reversed:
            by_start = sums[owner, end, BY_REVERSE_START] - sums[owner, first, BY_REVERSE_START]
            cost += waiting * (hour + ended) - by_start
        else:
            by_finish = sums[owner, end, BY_FINISH] - sums[owner, first, BY_FINISH]
            cost += waiting * (hour - began) + by_finish
        hour, weight, site = hour + ended - began, weight + waiting, jobs.site[leaving]
    last = routes.length[crew]
    later = (cost - sums[crew, last, BY_FINISH]) * stretch + unseen
    return later + (weight - sums[crew, last, WEIGHT]) * min(fleet.free[crew], 1e9)


@compilable
def _overtaking(world: Map, routes: Routes, job: int, delay: float) -> float:
    """Return the harm to a job's own zone if this delay makes it the last that the zone waits for."""
    zone = world.jobs.zone[job]
    late = routes.finish[job] + delay - routes.energized[zone]
    return world.zones.weight[zone] * late if late > 0 and routes.awaited[zone] != job else 0.0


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
def _swap_in(routes: Routes, move: Move, stops: Ints) -> None:
    """Give the routes that a move changes their old stops or their new."""
    for side in range(2):
        if move.counts[side]:
            _set_route(routes, move.pieces[side, 0, CREW], move.pieces[side, 0, STOP], stops, side)


@compilable
def _set_route(routes: Routes, crew: int, first: int, stops: Ints, side: int) -> None:
    """The last of `stops` is the route's length."""
    routes.length[crew] = stops[side, -1]
    for place in range(first, routes.length[crew]):
        job = routes.stops[crew, place] = stops[side, place]
        routes.crew[job], routes.place[job] = crew, place
