"""Quick plans that know about distance: a rule of dispatch that counts the drive, and districts.

A free crew takes the job with the most weight per hour, once the drive is counted among the hours. On a
utility of many feeders that would send crews to and fro, so each is also tried with a district of its own.
"""

from collections.abc import Iterator
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints, linked_lists, sums_by
from gridmend.network.feeder import NONE
from gridmend.runtime.budget import Budget
from gridmend.runtime.compiling import Kernel, compilable
from gridmend.scheduling.relaxation import Relaxation
from gridmend.work.crew_queue import line_up, new_queue, requeue
from gridmend.work.dispatch import Workspace, cleared_at, resume, take
from gridmend.work.jobs import Jobs
from gridmend.work.problem import Problem
from gridmend.work.travel import drive

DRIVE_WEIGHTS = (1.0, 4.0)
"""A drive delays all the crew's later jobs too, so it may count for more than its hours."""
MIN_CHOICES, CHOICES_IN_ALL, CHOICES_WORTH_COMPILING = 24, 12_000, 60_000
THOROUGH_CHOICES, CHOICES_PER_SECOND = 1_000_000, 5e7
LIST_PULL, CLUSTER_ROUNDS = 0.01, 10


class Lists(NamedTuple):
    """The jobs still to give out, in one linked list for each district and kind of crew."""

    first: Ints
    following: Ints
    urgency: Floats
    """Per job: the weight per hour of its block of the one-crew order."""
    of_crew: Ints
    """The list that each crew takes from. The odd ones are for tree crews."""
    order: Ints
    """It is filled as the jobs are given out."""


@Kernel
def dispatch_nearby(
    lists: Lists, jobs: Jobs, space: Workspace, per_hour: float, choices: int
) -> None:
    """`per_hour` is the share of a job's urgency that an hour's drive is worth."""
    crews, given = space.crews, 0
    queue = new_queue(crews.free)
    crew = line_up(queue, crews.free)
    while given < len(lists.order) and crews.free[crew] < inf:
        if lists.first[lists.of_crew[crew]] == NONE:
            # Its own district is done, so it helps in the nearest that is not.
            least = inf
            for other in range(lists.of_crew[crew] % 2, len(lists.first), 2):
                if lists.first[other] != NONE:
                    job = lists.first[other]
                    away = drive(space.travel, crews.site[crew], jobs.site[job])
                    if away < least:
                        least, lists.of_crew[crew] = away, other
        job = _best_job(lists, jobs, space, crew, per_hour, choices)
        if job == NONE:
            crews.free[crew] = inf
        else:
            take(job, crew, jobs, space)
            lists.order[given] = job
            given += 1
        crew = requeue(queue, crews.free, crew)


@compilable
def _best_job(
    lists: Lists, jobs: Jobs, space: Workspace, crew: int, per_hour: float, choices: int
) -> int:
    """Of the first few in the crew's list, from which it is then taken."""
    own = lists.of_crew[crew]
    crews = space.crews
    following = lists.following
    urgency = lists.urgency
    site, job = crews.site[crew], lists.first[own]
    best, before_best, before, most = NONE, NONE, NONE, -1.0
    for place in range(choices):
        if job == NONE:
            break
        lost = drive(space.travel, site, jobs.site[job])
        if jobs.tree_job[job] != NONE or jobs.not_before[job]:
            lost = max(lost, cleared_at(job, jobs, space.times.finish) - crews.free[crew])
        score = urgency[job] / (1 + per_hour * lost + LIST_PULL * place / choices)
        if score > most:
            best, before_best, most = job, before, score
        before, job = job, following[job]
    if best != NONE and before_best == NONE:
        lists.first[own] = following[best]
    elif best != NONE:
        following[before_best] = following[best]
    return best


def nearby_plans(
    problem: Problem, relaxation: Relaxation, order: Ints, finish: Floats, budget: Budget
) -> Iterator[tuple[Ints, Ints]]:
    """Yield orders with their crews. `order` is by conversion, and `finish` is a first guess at the times.

    A budget buys each crew a wider choice of jobs.
    """
    order = order[problem.is_open[order]]
    if len(order) < 2:
        return
    urgency = _urgency(relaxation, len(problem))
    usual_hours = float(problem.jobs.hours[order].mean())
    # At first, all the jobs and crews are in one district.
    divisions = [(np.zeros(len(problem), dtype=np.int64), np.zeros(problem.crews, dtype=np.int64))]
    if districts := _districts(problem, order, urgency):
        divisions.append(districts)
    for in_all in (CHOICES_IN_ALL, THOROUGH_CHOICES)[: 1 + bool(budget.left)]:
        choices = max(MIN_CHOICES, in_all // len(order))
        listed = _ties_by_place(problem.travel.points(problem.jobs.site), order, urgency, choices)
        for (of_job, of_crew), weight in product(divisions, DRIVE_WEIGHTS):
            lists = _lists(problem, listed, urgency, of_job, of_crew)
            crews = _dispatch(problem, lists, finish, weight / usual_hours, choices)
            budget.spend(len(order) * min(choices, len(order)) / CHOICES_PER_SECOND)
            done = lists.order[lists.order != NONE]
            left = listed[~np.isin(listed, done)]
            yield np.concatenate([problem.committed.job, done, left]), crews


def _urgency(relaxation: Relaxation, jobs: int) -> Floats:
    """As `Lists` has it. None is 0, so that the drive counts for every job."""
    tree, optimum = relaxation.tree, relaxation.one_crew
    by_zone = np.empty(len(optimum.zones))
    by_zone[optimum.zones] = np.minimum.accumulate(optimum.rho[optimum.zones])
    urgency = np.zeros(jobs)
    urgency[tree.source] = by_zone[tree.zone]
    return urgency + 1e-9 * (urgency.max() or 1)


def _dispatch(
    problem: Problem, lists: Lists, finish: Floats, per_hour: float, choices: int
) -> Ints:
    """Fills the order of `lists`, and gives each job's crew."""
    space = Workspace.of(problem)
    space.times.finish[:] = finish
    resume(problem.committed, problem.jobs, space)
    is_large = len(lists.order) * choices > CHOICES_WORTH_COMPILING
    run = dispatch_nearby if is_large else dispatch_nearby.soonest
    run(lists, problem.jobs, space, per_hour, choices)
    return space.times.crew


def _ties_by_place(points: np.ndarray, order: Ints, urgency: Floats, choices: int) -> Ints:
    """A run of equally urgent jobs, too long to choose among, is sorted so that neighbours come together."""
    runs = np.split(order, np.flatnonzero(np.diff(urgency[order])) + 1)
    for at, run in enumerate(runs):
        if len(run) > choices:
            x, y = points[run].real, points[run].imag
            strip = np.argsort(np.argsort(x)) // int(np.sqrt(choices * len(run) / 2))
            runs[at] = run[np.lexsort((np.where(strip % 2, -y, y), strip))]
    return np.concatenate(runs)


def _lists(problem: Problem, order: Ints, urgency: Floats, of_job: Ints, of_crew: Ints) -> Lists:
    districts = 1 + max(of_job.max(), of_crew.max())
    first, following = linked_lists(2 * of_job + problem.jobs.for_tree_crew, order, 2 * districts)
    list_of_crew = 2 * of_crew + problem.fleet.is_tree
    return Lists(first, following, urgency, list_of_crew, np.full(len(order), NONE))


def _districts(problem: Problem, order: Ints, urgency: Floats) -> tuple[Ints, Ints] | None:
    """Each job's district and each crew's. A district is a feeder, or several where crews are few."""
    jobs, fleet = problem.jobs, problem.fleet
    _, feeder = np.unique(jobs.feeder[order], return_inverse=True)
    places, starts = problem.travel.points(jobs.site[order]), problem.travel.points(fleet.site)
    most = int(((fleet.free < inf) & ~fleet.is_tree).sum())
    if min(feeder.max() + 1, most) < 2:
        return None
    district = _clustered(_centres(feeder, places), most)[feeder]
    centres, of_job = _centres(district, places), np.zeros(len(problem), dtype=np.int64)
    of_job[order], of_crew = district, np.zeros(problem.crews, dtype=np.int64)
    for is_tree in (False, True):
        crews = np.flatnonzero((fleet.is_tree == is_tree) & (fleet.free < inf))
        hours = jobs.hours[order] * (jobs.for_tree_crew[order] == is_tree)
        harm = [
            (urgency[order] * hours)[district == at] @ np.cumsum(hours[district == at])
            for at in range(len(centres))
        ]
        _share_out(np.array(harm), centres, crews, starts, fleet.free, of_crew)
    return of_job, of_crew


def _centres(group: Ints, places: np.ndarray) -> np.ndarray:
    count = group.max() + 1
    totals = sums_by(group, places.real, count) + 1j * sums_by(group, places.imag, count)
    return totals / np.bincount(group)


def _clustered(places: np.ndarray, most: int) -> Ints:
    """Into no more than this many groups, by k-means from places that lie far apart."""
    if len(places) <= most:
        return np.arange(len(places))
    centres = places[:1]
    while len(centres) < most:
        centres = np.append(centres, places[np.abs(places[:, None] - centres).min(axis=1).argmax()])
    for _ in range(CLUSTER_ROUNDS):
        _, group = np.unique(np.abs(places[:, None] - centres).argmin(axis=1), return_inverse=True)
        centres = _centres(group, places)
    return group


def _share_out(
    harm: Floats, centres: np.ndarray, crews: Ints, starts: np.ndarray, free: Floats, of_crew: Ints
) -> None:
    """A district's harm falls as one over its crews. Each time, the one that gains most takes its nearest."""
    count, left = np.zeros(len(harm)), crews
    while len(left):
        district = int((harm / np.maximum(count * (count + 1), 1e-3)).argmax())
        nearest = int((free[left] + np.abs(starts[left] - centres[district])).argmin())
        of_crew[left[nearest]], left = district, np.delete(left, nearest)
        count[district] += 1
