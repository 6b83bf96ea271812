"""A schedule in the feeder's own terms: named repairs, bus times and outage figures."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.electrical.check import ElectricalCheck
from gridmend.network.feeder import Feeder
from gridmend.network.repair_tree import RepairTree
from gridmend.planning.history import moves_of
from gridmend.planning.interruptions import Interruptions
from gridmend.planning.later_failures import unavoidable_harm
from gridmend.planning.results.crew_days import CrewDays
from gridmend.planning.results.curve import RestorationCurve
from gridmend.planning.results.order_changes import OrderChange, order_changes
from gridmend.planning.solution import Solution
from gridmend.scheduling.incumbent import is_false_bound
from gridmend.scheduling.thesis.one_crew import OneCrewOptimum, one_crew_optimum
from gridmend.study.orders import hours_of_buses
from gridmend.study.steps_taken import taken_steps
from gridmend.switching.timeline import SwitchingStep
from gridmend.work.problem import ROUNDING, SAME_HOUR


@dataclass(frozen=True)
class Repair:
    """One job. Times are hours since the crews set out, and crews count from 1."""

    line: str
    crew: int
    start: float
    finish: float
    energized: float
    rho: float
    departure: float
    """When the crew sets off for it."""
    needed: bool
    """False where supply does without the line, as when a tie goes round it."""
    hours: float
    """Of work."""
    job: int
    """Which of its line's jobs it is, from 1."""
    crew_name: str
    crew_kind: str
    """Of the work: 'line' or 'tree'."""
    ticket: str | None
    id: int
    """Of the job, which never changes."""
    estimate: float
    """The hours that it was expected to take."""
    failed: float


@dataclass(frozen=True)
class CustomerFigures:
    """This event's indices, as IEEE 1366 defines them. Durations are in minutes."""

    customer_minutes: float
    saidi: float
    saifi: float
    caidi: float


def customer_figures(
    feeder: Feeder, interruptions: Interruptions, hours: Floats
) -> CustomerFigures | None:
    """Return the indices of these interruptions, given each bus's hours without power in all."""
    customers = feeder.buses.customers
    if customers is None or not (served := feeder.connected_total(customers)):
        return None
    minutes = 60 * feeder.connected_total(customers * hours)
    interrupted = float(customers[interruptions.bus].sum())
    return CustomerFigures(
        customer_minutes=minutes,
        saidi=minutes / served,
        saifi=interrupted / served,
        caidi=minutes / interrupted if interrupted else 0.0,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Solution):
    method: str
    bound: float = 0.0
    status: str = ""
    """How the method ended, if that needs saying."""
    seconds: float = 0.0
    is_cut_short: bool = False
    """Whether a time limit stopped the search, so that another run may give another plan."""
    harm_with_ties_open: float | None = None
    harm_ignoring_travel: float | None = None
    harm_ignoring_limits: float | None = None
    harm_ignoring_deadlines: float | None = None
    harm_ignoring_locks: float | None = None
    """These five are the work of `analyses/what_ifs.py`, unless the search has come by the first."""
    electrical_check: ElectricalCheck = field(default_factory=ElectricalCheck)
    readings: list[list[float | None]] | None = None
    """The highest loading and the lowest voltage after each move, once they are checked."""
    is_stand_in: bool = False
    """Whether it is a quick plan that waits for the study's own."""

    @classmethod
    def of(cls, solution: Solution, method: str, **findings: Any) -> "Plan":
        parts = (solution.study, solution.decisions, solution.formulation, solution.schedule)
        plan = cls(*parts, method, **findings)
        if "timeline" in vars(solution):  # A check has traced it, which is slow.
            vars(plan)["timeline"] = solution.timeline
        return plan

    def with_findings(self, **findings: Any) -> "Plan":
        """Return a copy with other findings, such as its bound."""
        known = {name: getattr(self, name) for name in FINDINGS}
        return Plan.of(self, **known | findings)

    def __repr__(self) -> str:
        return f"<Plan of {len(self.problem)} repairs by {self.method}, harm {self.harm:g}>"

    def __getstate__(self) -> dict[str, object]:
        """Another process gets the fields alone, and works out the rest again."""
        return {one.name: getattr(self, one.name) for one in fields(self)}

    @property
    def is_given_out(self) -> bool:
        """Whether this is the plan that its study's crews were given."""
        kept = self.study.record.kept
        if kept is None or not kept.orders.is_given_out:
            return False
        return kept.orders.jobs == tuple(self.study.jobs[job].job.id for job in self.order.tolist())

    @property
    def crews(self) -> int:
        return int(self.study.settings.crews)

    @cached_property
    def lower_bound(self) -> float:
        """No plan for this study has less harm."""
        bound = self.bound
        if self.study.has_failures_to_come:
            may_switch = self.study.options.network.ties != "open" or self.is_switched
            bound = self.harm_suffered if may_switch else unavoidable_harm(self.study)
        if is_false_bound(bound, self.harm):
            return 0.0
        return self.harm if bound >= self.harm * (1 - ROUNDING) else bound

    @property
    def is_unbeatable(self) -> bool:
        """Whether no plan can do less harm from now on."""
        return self.lower_bound == self.harm

    @property
    def proved_optimal(self) -> bool:
        """Nothing is proved of a storm that is over, which leaves nothing to choose."""
        return self.is_unbeatable and not self.study.is_over

    @property
    def gap(self) -> float:
        """The most by which the harm can exceed the best possible, as a share of the bound."""
        if self.is_unbeatable:
            return 0.0
        return self.harm / self.lower_bound - 1 if self.lower_bound else inf

    @cached_property
    def order(self) -> Ints:
        """The jobs that have crews, in the order in which they start. Those on hold have none."""
        order = self.schedule.order
        return order[~self.problem.is_on_hold[order]]

    @property
    def finish(self) -> float:
        """The hour at which the last repair ends."""
        return float(self.schedule.finish.max(initial=0.0))

    @cached_property
    def repairs(self) -> tuple[Repair, ...]:
        """In the order in which they start."""
        schedule, order, damage = self.schedule, self.order, self.study.damage
        columns = (
            schedule.crew + 1,
            schedule.start,
            schedule.finish,
            self.repair_energized,
            self.rho,
            schedule.departure,
            self.is_needed,
            damage.hours,
            damage.number + 1,
            np.array(self.crew_names, dtype=object)[schedule.crew],
            np.where(damage.is_tree, "tree", "line"),
            np.array([state.job.ticket or None for state in self.study.jobs], dtype=object),
            np.array([state.job.id for state in self.study.jobs], dtype=np.int64),
            np.array([state.job.hours for state in self.study.jobs]),
            self.study.failed,
        )
        names = [self.feeder.lines.names[line] for line in damage.line[order].tolist()]
        return tuple(map(Repair, names, *(column[order].tolist() for column in columns)))

    @cached_property
    def crew_names(self) -> list[str]:
        """By number from 0, up to the last that has a job."""
        named = (
            [crew.crew for crew in self.study.roster.crews] if self.study.roster.has_names else []
        )
        count = int(self.schedule.crew.max(initial=0)) + 1
        return named + [f"Crew {number + 1}" for number in range(len(named), count)]

    @cached_property
    def days(self) -> CrewDays:
        return CrewDays(self.problem, self.schedule)

    @cached_property
    def is_needed(self) -> Flags:
        """Per job: whether any power waits for it, if only for the room that it makes on a tie."""
        study, is_needed = self.study, self.feeder.in_service[self.lines]
        if self.chosen_moves:
            lit_at = set(self.bus_hours.tolist())
            used = [
                move.line for move in self.chosen_moves() if move.closes and move.hour in lit_at
            ]
            is_needed |= np.isin(self.lines, used)
        if study.now:
            # A repaired line that has been in service was needed, even if it is open now.
            serves_until = np.where(study.feeder.in_service, study.now, 0.0)
            for hour, line, closes in moves_of(study, taken_steps(study)):
                serves_until[line] = study.now if closes else hour - SAME_HOUR
            is_needed |= self.schedule.finish <= serves_until[self.lines]
        return is_needed

    @cached_property
    def repair_tree(self) -> RepairTree:
        """Of all the jobs, the finished ones too."""
        jobs, zones, zone = self.problem.jobs, self.problem.zones, self.problem.jobs.zone
        if self.study.record.is_running:
            # The problem has set apart what was lit in the past.
            zoning = self.network.zoning(self.lines, self.weights)
            zones, zone = zoning.zones, zoning.of_line
        return RepairTree.of(zones, zone, jobs.hours, np.arange(len(jobs.hours)))

    @cached_property
    def one_crew(self) -> OneCrewOptimum:
        """Of `repair_tree`."""
        if not self.study.record.is_plain:
            return one_crew_optimum(self.repair_tree)
        return self.formulation.relaxation.one_crew

    @property
    def rho(self) -> Floats:
        """Per job: its zone's rho-factor."""
        tree, rho = self.repair_tree, np.empty(len(self.problem))
        rho[tree.source] = self.one_crew.rho[tree.zone]
        return rho

    @cached_property
    def repair_energized(self) -> Floats:
        """Per job: when its line has power again. For a line left open, when it is mended."""
        lines, feeder = self.lines, self.feeder
        ends = feeder.lines.to_bus[lines]
        hours = self.bus_hours[ends]
        if self.study.failed.any():
            hours = self.interruptions.back_after(ends, self.schedule.finish, hours)
        mended = self.schedule.energized[self.problem.jobs.zone]
        return np.where(feeder.in_service[lines], hours, mended).clip(min=self.schedule.finish)

    @cached_property
    def switching(self) -> tuple[SwitchingStep, ...]:
        """Every step from the normal state back to it, those already taken too."""
        if not self.is_switched:
            return ()
        coming = self.timeline.steps()
        for at, (loading, voltage) in enumerate(self.readings or ()):
            coming[at] = replace(coming[at], highest_loading=loading, lowest_voltage=voltage)
        steps = [*(SwitchingStep(**dict(step)) for step in taken_steps(self.study)), *coming]
        times = (self.study.time_at(step.hour) for step in steps)
        return tuple(
            replace(step, time=time.isoformat() if time else None)
            for step, time in zip(steps, times, strict=True)
        )

    @property
    def ties_closed(self) -> list[int]:
        """At any time."""
        if not self.is_switched:
            return []
        moves = self.whole_timeline.moves
        return sorted(
            {move.line for move in moves if move.closes and self.study.network.is_open[move.line]}
        )

    @cached_property
    def moved_hours(self) -> dict[str, float]:
        """By bus: how much later it is back than the plan before said. Sooner is below 0."""
        if not (orders := self.study.record.orders):
            return {}
        moves = self.bus_hours - hours_of_buses(self.study.feeder, orders.promised)
        moved = np.flatnonzero(np.abs(moves) > SAME_HOUR)
        names = map(self.feeder.buses.names.__getitem__, moved.tolist())
        return dict(zip(names, moves[moved].tolist(), strict=True))

    @cached_property
    def changed_orders(self) -> list[OrderChange]:
        return order_changes(self.study, self.problem, self.schedule)

    @property
    def restoration_hours(self) -> dict[str, float]:
        """By name, for each connected bus: when it has power again, or 0 if it never lost it."""
        times = zip(self.feeder.buses.names, self.bus_hours.tolist(), strict=True)
        return {name: hour for name, hour in times if not np.isnan(hour)}

    @property
    def critical_hours(self) -> dict[str, float]:
        """`restoration_hours` for the critical loads alone: those with a time, and then by factor."""
        options, index = self.study.options, self.feeder.buses.index
        priority = options.loads.priority
        critical = sorted(
            (bus for bus in priority if priority[bus] > 1), key=lambda bus: -priority[bus]
        )
        critical = [*options.loads.restore_first, *options.loads.restore_by, *critical]
        hours = {bus: float(self.bus_hours[index[bus]]) for bus in critical}
        return {bus: hour for bus, hour in hours.items() if not np.isnan(hour)}

    @cached_property
    def curve(self) -> RestorationCurve:
        return self.curve_of(self.weights)

    def curve_of(self, per_bus: Floats, buses: Ints | None = None) -> RestorationCurve:
        """Return the curve of these values, for some buses or for all that a source can reach."""
        counts = self.feeder.supply.connected
        if buses is not None:
            counts = np.zeros(len(per_bus), dtype=np.bool_)
            counts[buses] = True
        return RestorationCurve.of(self.interruptions, np.where(counts, per_bus, 0.0))

    def hours_to(self, share: float) -> float:
        """The hour from which this share (0 to 1) of the weight has power for good.

        >>> plan("ieee13", damage={"650-632": 2}).hours_to(0.9)
        2.0
        """
        return self.curve.hours_to(share)

    def resilience(self, horizon: float | None = None) -> float:
        """R in hours: the area under the curve up to the horizon, by default the last repair.

        >>> plan("ieee13", damage={"650-632": 2}).resilience(horizon=10)
        8.0
        """
        return self.curve.resilience(self.finish if horizon is None else horizon)

    @property
    def kwh_not_served(self) -> float | None:
        kw = self.feeder.buses.kw
        return None if kw is None else self.feeder.connected_total(kw * self.outage_hours)

    @property
    def customers(self) -> CustomerFigures | None:
        return customer_figures(self.feeder, self.interruptions, self.outage_hours)


FINDINGS = tuple(one.name for one in fields(Plan)[len(fields(Solution)) :])
WHAT_IFS = tuple(name for name in FINDINGS if name.startswith("harm_"))
