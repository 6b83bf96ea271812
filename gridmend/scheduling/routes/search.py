"""Simulated annealing of routes, for where it matters which crew takes a job (section 6.2).

Where the budget allows, lanes make whole runs side by side, each from the best plan so far. Where it is
short, they share one run: at each step the crews are split afresh into teams that work near each other,
and each team trades jobs within itself. `state.py` says how a move is priced, and `moves.py` which are tried.
"""

from dataclasses import dataclass
from functools import partial
from math import inf, log2

import numpy as np

from gridmend.basics.arrays import Floats, Ints, copy_of, sums_by
from gridmend.runtime.budget import Budget
from gridmend.runtime.lanes import CORES_IN_A_SECOND, in_lanes, lane_count, side_by_side
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.loading import load_planning_kernels
from gridmend.scheduling.routes.moves import Heat, anneal_routes
from gridmend.scheduling.routes.setting_up import (
    all_marked,
    empty_move,
    map_of,
    order_of,
    routes_of,
)
from gridmend.scheduling.routes.state import Map, Routes
from gridmend.work.evaluator import Schedule, evaluate

WORK_PER_SECOND, WORK_AT_ONCE = 1.9e8, 6e6
"""Of one core, as `moves.py` counts it, and of one call of the kernel."""
WORK_PER_JOB = 6e5
"""What a run needs to cool slowly enough. It gets up to four times that."""
MAX_ROUNDS, ROUND_HEATS = 8, (1.2, 0.5, 2.0)
"""Rounds of runs take turns at these factors on the first temperature."""
MIN_JOBS_FOR_TEAMS, JOBS_PER_TEAM, MIN_CREWS_PER_TEAM = 400, 1000, 4
MAX_JOBS_TO_TRY_ALL = 12
"""In a storm no larger, no move is ruled out by its estimate."""
MIN_DRIVE_SHARE = 0.03
"""Of a usual job. It stands for the usual drive where that is shorter."""


@dataclass(frozen=True)
class Tuning:
    even_heat: float
    """The first temperature, in the harm of one job's weight waiting for one more job."""
    heat_by_weight: float
    """What it adds for the weight that a move delays, in usual drives."""
    cooling: float
    """The last temperature, as a share of the first."""
    min_steps: int
    neighbours: int
    by_time: float
    """The share of moves between jobs at the same hour, where work takes far longer than driving."""
    caution: float = 1.0
    doubt: float = 0.9
    """As `Heat` has them, in the share of jobs that nothing waits for, and in the unit of `even_heat`."""


ALONE = Tuning(0.45, 0.9, 0.03, min_steps=12, neighbours=24, by_time=0.6, caution=2.0)
IN_TEAMS = Tuning(0.045, 1.8, 0.1, min_steps=24, neighbours=48, by_time=0.95)
"""With little work for each job, it pays to end warmer and to try little but the likeliest moves."""


def improve_routes(
    incumbent: Incumbent[Schedule], seed: int, budget: Budget, latest: Floats | None = None
) -> None:
    """Offer the incumbent better routes. `latest` has an hour for each zone, which no move may pass."""
    problem = incumbent.best.problem
    jobs = int(problem.is_open.sum())
    if not jobs or incumbent.is_proved or not budget.left:
        return
    load_planning_kernels()
    generator = np.random.default_rng(seed)
    wanted = WORK_PER_JOB * jobs * min(1, jobs / 30) / WORK_PER_SECOND
    teams = min(max(2, jobs // JOBS_PER_TEAM), problem.crews // MIN_CREWS_PER_TEAM)
    if teams > 1 and jobs >= MIN_JOBS_FOR_TEAMS and budget.seconds < 2 * wanted:
        # With little work for each job, a hot start would never cool into as good a plan.
        heat = ROUND_HEATS[0] * min(1, CORES_IN_A_SECOND * budget.seconds / wanted) ** 0.5
        _anneal_in_teams(incumbent, int(log2(teams)), heat, latest, generator, budget)
        return
    rounds = int(min(MAX_ROUNDS, max(1, budget.seconds // wanted)))
    lanes = (
        lane_count(budget, 4 * wanted * rounds) if jobs > MAX_JOBS_TO_TRY_ALL else CORES_IN_A_SECOND
    )
    seconds = min(budget.seconds / rounds, 4 * wanted * lanes / CORES_IN_A_SECOND)
    for turn in range(rounds):
        if incumbent.is_proved or not budget.left:
            return
        start, part = incumbent.best, budget.share(min(1, seconds / budget.unspent))
        heat = ROUND_HEATS[turn % len(ROUND_HEATS)] * min(1, seconds / wanted) ** 0.5
        run = partial(_anneal, start, map_of(start, ALONE.neighbours, latest), heat)
        for found in in_lanes(run, generator.integers(2**47, size=(lanes, 1)).tolist(), part):
            incumbent.offer(found)


def _anneal(start: Schedule, world: Map, heat: float, seed: list[int], budget: Budget) -> Schedule:
    """Return the best schedule of one run."""
    problem, routes, state = start.problem, routes_of(start), np.array(seed)
    journal, move = all_marked(problem, world), empty_move(routes)
    harms, best = np.array([-problem.spared, start.harm]), np.stack([routes.crew, routes.place])
    work = WORK_PER_SECOND * budget.seconds
    steps = max(ALONE.min_steps, round(work / WORK_AT_ONCE))
    first = _first_heat(start, ALONE)._replace(most_work=int(work / steps))
    for done in budget.steps(steps):
        step = _cooled(first, heat * ALONE.cooling**done)
        anneal_routes(world, routes, journal, move, step, state, best, harms)
        budget.spend(step.most_work / WORK_PER_SECOND)
    return evaluate(problem, order_of(problem, *best), best[0]) if harms[1] < start.harm else start


def _anneal_in_teams(
    incumbent: Incumbent[Schedule],
    halvings: int,
    heat: float,
    latest: Floats | None,
    generator: np.random.Generator,
    budget: Budget,
) -> None:
    """Make one run, in which each team takes the times of the others' jobs as they were before the step."""
    schedule, problem = incumbent.best, incumbent.best.problem
    world, first = map_of(schedule, IN_TEAMS.neighbours, latest), _first_heat(schedule, IN_TEAMS)
    steps = max(IN_TEAMS.min_steps, round(4 * budget.seconds))
    seconds = budget.unspent / steps
    work_per_job = CORES_IN_A_SECOND * WORK_PER_SECOND * seconds / len(world.open_jobs)

    def anneal(team: tuple[Map, Routes, Heat, Ints]) -> Routes:
        part, routes, step, seed = team[0], copy_of(team[1]), team[2], team[3]
        step = step._replace(most_work=int(work_per_job * len(part.open_jobs)))
        # No harm is below -inf, so the routes are left as they end, and not as they were at their best.
        no_best = np.empty((2, 0), dtype=np.int64), np.array([0.0, -inf])
        anneal_routes(
            part, routes, all_marked(problem, part), empty_move(routes), step, seed, *no_best
        )
        return routes

    for done in budget.steps(steps):
        routes, step = routes_of(schedule), _cooled(first, heat * IN_TEAMS.cooling**done)
        team = _teams(schedule, world.open_jobs, halvings, generator)
        of_job = team[schedule.crew[world.open_jobs]]
        parts = [
            world._replace(open_jobs=world.open_jobs[of_job == number], team=2 * team + world.team)
            for number in np.unique(of_job)
        ]
        tasks = [(part, routes, step, generator.integers(2**47, size=1)) for part in parts]
        for part, found in zip(parts, side_by_side(anneal, tasks), strict=True):
            jobs = part.open_jobs
            routes.crew[jobs], routes.place[jobs] = found.crew[jobs], found.place[jobs]
        budget.spend(seconds * (1 - 1e-9))
        joined = evaluate(problem, order_of(problem, routes.crew, routes.place), routes.crew)
        # Teams that wait for each other's tree work may together make a zone late.
        if (joined.energized <= world.latest).all():
            incumbent.offer(schedule := joined)


def _teams(schedule: Schedule, jobs: Ints, halvings: int, generator: np.random.Generator) -> Ints:
    """Return each crew's team. Teams are halved along random directions, by where their crews work."""
    problem, crew = schedule.problem, schedule.crew[jobs]
    points, team = problem.travel.points(problem.jobs.site[jobs]), np.zeros(problem.crews, np.int64)
    totals = sums_by(crew, points.real, problem.crews) + 1j * sums_by(
        crew, points.imag, problem.crews
    )
    centres = totals / np.bincount(crew, minlength=problem.crews).clip(1)
    for _ in range(halvings):
        team *= 2
        for number in np.unique(team):
            # With no driving all crews are in one place, and the shuffle decides.
            crews = generator.permutation(np.flatnonzero(team == number))
            along = (centres[crews] * np.exp(2j * np.pi * generator.random())).real
            team[crews[np.argsort(along, kind="stable")[len(crews) // 2 :]]] += 1
    return team


def _first_heat(start: Schedule, tuning: Tuning) -> Heat:
    """Return the heat of a run's first step, scaled to the usual jobs and drives of a schedule."""
    problem, jobs = start.problem, np.flatnonzero(start.problem.is_open)
    hours = float(problem.jobs.hours[jobs].mean())
    one_wait = float(hours * problem.zones.weight[start.energized > problem.now].sum() / len(jobs))
    driving = float(np.median((start.start - start.departure)[jobs])) * problem.has_driving
    not_awaited = float((start.finish < start.energized[problem.jobs.zone])[jobs].mean())
    is_uneven = problem.has_shifts or problem.has_trees or problem.has_waits
    return Heat(
        temperature=tuning.even_heat * one_wait,
        per_weight=tuning.heat_by_weight * max(driving, MIN_DRIVE_SHARE * hours),
        doubt=1e30 if len(jobs) <= MAX_JOBS_TO_TRY_ALL else tuning.doubt * one_wait * is_uneven,
        caution=tuning.caution * not_awaited,
        by_time=tuning.by_time * hours / (hours + driving),
        most_work=0,
    )


def _cooled(heat: Heat, share: float) -> Heat:
    return heat._replace(temperature=share * heat.temperature, per_weight=share * heat.per_weight)
