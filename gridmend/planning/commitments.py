"""Settles the jobs that a search may not move: those begun, those on hold, hazards, and each crew's next."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from gridmend.network.feeder import NONE
from gridmend.scheduling.methods import DEFAULT_METHOD, USERS_METHOD
from gridmend.study.study import Study
from gridmend.work.dispatch import Workspace, cleared_at, resume
from gridmend.work.jobs import EN_ROUTE, NEXT, ON_HOLD, STARTED, Commitment, Committed
from gridmend.work.problem import SAME_HOUR, Problem
from gridmend.work.shifts import on_shift

HOLD_HOURS = 24.0
"""Times that wait for a job on hold assume that its work starts this long after now."""
MAX_WAIT_HOURS = 1.0
"""A crew is not tied to a job at which it would stand idle for longer."""


def locks_next_jobs(study: Study) -> bool:
    """Whether each crew keeps its next job. Unless the user says, that goes with keeping orders."""
    orders, planning = study.record.orders, study.options.planning
    if not study.record.has_orders or planning.method == USERS_METHOD:
        return False
    if planning.lock_next is not None:
        return planning.lock_next
    return orders is None or orders.is_given_out or planning.method == DEFAULT_METHOD


def with_commitments(study: Study, problem: Problem) -> Problem:
    """Return the problem with its crews where they now are, and with the jobs that are settled."""
    settled = _Commitments(study, _with_crews_in_place(study, problem))
    settled.add_work_so_far()
    settled.add_hazards()
    if study.record.orders and locks_next_jobs(study):
        settled.add_next_jobs()
    return replace(settled.problem, committed=Committed.of(settled.rows))


def _with_crews_in_place(study: Study, problem: Problem) -> Problem:
    """Each crew is at its latest job, and one that is on the road is free once it gets there."""
    jobs, fleet = problem.jobs, problem.fleet
    site, free, released = fleet.site.copy(), fleet.free.copy(), fleet.released.copy()
    begun = [(one.work, job) for job, one in enumerate(study.jobs) if one.work]
    begun += [(work, job) for job, one in enumerate(study.jobs) for work in one.broken_off]
    for work, job in sorted(begun, key=lambda pair: (pair[0].finish is None, pair[0].start)):
        crew = study.roster.place_of[work.crew]
        site[crew] = jobs.site[job]
        if work.finish is None:
            there = max(work.arrived, problem.now)
            free[crew] = on_shift(there, fleet.shift_start[crew], fleet.shift_hours[crew])
            # It set off before any release, so it still does one job.
            released[crew] = max(released[crew], free[crew] + SAME_HOUR)
    return replace(problem, fleet=fleet._replace(site=site, free=free, released=released))


class _Commitments:
    """Builds up the rows, and follows when each crew is free after those so far."""

    def __init__(self, study: Study, problem: Problem) -> None:
        self.study, self.problem, self.rows = study, problem, list[Commitment]()
        self._space = Workspace.of(problem)

    def _add(self, rows: list[Commitment]) -> None:
        self.rows += rows
        resume(Committed.of(rows), self.problem.jobs, self._space)

    def _is_settled(self, job: int) -> bool:
        return bool(self._space.times.finish[job])

    def _tree_jobs(self, job: int) -> list[int]:
        """Return the tree work that a job waits for."""
        jobs, found = self.problem.jobs, []
        tree = NONE if jobs.is_tree[job] else int(jobs.tree_job[job])
        while tree != NONE:
            found.append(tree)
            tree = int(jobs.tree_job[tree])
        return found

    def _can_start_by(self, job: int, hour: float) -> bool:
        is_foreseen = all(map(self._is_settled, self._tree_jobs(job)))
        ready = cleared_at(job, self.problem.jobs, self._space.times.finish)
        return is_foreseen and ready <= hour

    def _arrivals(self, job: int) -> np.ndarray:
        """Return about when each crew could be at a job. It is never, for one that cannot take it."""
        jobs, crews = self.problem.jobs, self._space.crews
        hours = crews.free + self.problem.travel.hours(crews.site, jobs.site[job])
        can_take = crews.is_tree == jobs.for_tree_crew[job]
        if (pinned := jobs.pinned[job]) != NONE and crews.free[pinned] < inf:
            can_take &= np.arange(len(hours)) == pinned
        return np.where(can_take, hours, inf)

    def add_work_so_far(self) -> None:
        now, started, en_route = self.problem.now, [], []
        for job, state in enumerate(self.study.jobs):
            if state.stage == "on hold":
                start = max(now + HOLD_HOURS, state.job.not_before, state.job.failed)
                started.append(Commitment(job, NONE, ON_HOLD, start, start, start))
            elif work := state.work:
                crew = self.study.roster.place_of[work.crew]
                row = Commitment(
                    job, crew, STARTED, work.set_off, work.arrived, work.start, *work.shift
                )
                if state.has_started:
                    started.append(row)
                else:
                    en_route.append(row._replace(kind=EN_ROUTE, start=max(now, work.arrived)))
        self._add(sorted(started, key=lambda row: row.start))
        in_hand = {row.crew for row in started if self._space.times.finish[row.job] > now}
        # A crew that waits has not started, and may be sent elsewhere.
        for row in sorted(en_route, key=lambda row: not self.problem.jobs.is_tree[row.job]):
            is_last_job = (
                self.problem.fleet.released[row.crew]
                <= self._space.crews.free[row.crew] + 2 * SAME_HOUR
            )
            patience = MAX_WAIT_HOURS if self.study.jobs[row.job].is_reported else SAME_HOUR
            latest = inf if is_last_job else row.start + patience
            if row.crew not in in_hand and self._can_start_by(row.job, latest):
                self._add([row])
                in_hand.add(row.crew)

    def add_hazards(self) -> None:
        """Each goes to the crew that can be there soonest, in the order in which they were reported."""
        states = self.study.jobs
        hazards = [job for job, state in enumerate(states) if state.job.hazard]
        for hazard in sorted(hazards, key=lambda job: states[job].job.id):
            for job in (*self._tree_jobs(hazard), hazard):
                if self._is_settled(job) or self._is_settled(hazard):
                    continue
                arrivals = self._arrivals(job)
                crew = int(arrivals.argmin())
                is_due = self.problem.jobs.not_before[job] <= arrivals[crew] + MAX_WAIT_HOURS
                if arrivals[crew] == inf or not is_due:
                    break
                self._add([Commitment(job, crew, NEXT)])

    def add_next_jobs(self) -> None:
        """Each crew keeps the first job of its orders that it has not set off for."""
        orders, next_job = self.study.record.orders, dict[int, int]()
        assert orders
        taken = {row.job: row.crew for row in self.rows if row.kind == NEXT}
        for job_id, crew_id in zip(orders.jobs, orders.crews, strict=True):
            job, crew = self.study.place_of_job.get(job_id), self.study.roster.place_of.get(crew_id)
            if job is None or crew is None:
                continue
            if not self._is_settled(job) or taken.get(job) == crew:
                next_job.setdefault(crew, job)
        jobs = self.problem.jobs
        for crew, job in [*next_job.items()]:
            if jobs.not_before[job] > self._arrivals(job)[crew] + MAX_WAIT_HOURS:
                del next_job[crew]  # It would stand idle.
        for crew in [*self._crews_to_relieve(next_job)]:
            del next_job[crew]
        for crew, job in sorted(next_job.items(), key=lambda pair: not jobs.is_tree[pair[1]]):
            arrival = self._arrivals(job)[crew]
            if (
                not self._is_settled(job)
                and arrival < inf
                and self._can_start_by(job, arrival + MAX_WAIT_HOURS)
            ):
                self._add([Commitment(job, crew, NEXT)])

    def _crews_to_relieve(self, next_job: dict[int, int]) -> Iterator[int]:
        """Yield the crews whose next jobs are left free for idle crews, who could be there sooner.

        Orders that were given out yield only to a crew that would otherwise have nothing to do.
        """
        jobs, crews, orders = self.problem.jobs, self._space.crews, self.study.record.orders
        is_free = self._space.times.finish == 0
        is_free &= jobs.not_before <= self.problem.now + MAX_WAIT_HOURS
        is_free[[*next_job.values()]] = False
        for is_tree in (False, True):
            is_idle = (crews.is_tree == is_tree) & (crews.free <= self.problem.now + MAX_WAIT_HOURS)
            is_idle[[*next_job]] = False
            count = int(is_idle.sum())
            if orders and orders.is_given_out:
                count -= int((is_free & (jobs.for_tree_crew == is_tree)).sum())
            for crew, job in [*next_job.items()] if count > 0 else ():
                arrivals = self._arrivals(job)
                if count > 0 and arrivals[is_idle].min() < arrivals[crew] - SAME_HOUR:
                    count -= 1
                    yield crew
