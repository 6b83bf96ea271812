"""The one evaluation: from decisions to each job's times, each bus's interruptions, and the harm."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.network.feeder import Feeder
from gridmend.network.zones import Configuration
from gridmend.planning.decisions import Decisions
from gridmend.planning.formulation import Formulation, formulate
from gridmend.planning.history import mending_of, moves_of, past_interruptions, present_interval
from gridmend.planning.interruptions import Failures, Interruptions, replayed
from gridmend.planning.later_failures import after_the_failures
from gridmend.study.steps_taken import taken_steps
from gridmend.study.study import Study
from gridmend.switching.moves import Move, states_of_tree
from gridmend.switching.timeline import Timeline
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.problem import Problem


def evaluated(study: Study, decisions: Decisions) -> "Solution":
    """Return what comes of carrying out these decisions."""
    formulation = formulate(study, decisions.switching.tree, decisions.switching.held)
    schedule = evaluate(formulation.problem, decisions.order, decisions.crews)
    return Solution(study, decisions, formulation, schedule)


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """Decisions with their consequences. Searches compare these, and a `Plan` adds what they found out."""

    study: Study
    decisions: Decisions
    formulation: Formulation
    schedule: Schedule

    @property
    def chosen_moves(self) -> Callable[[], tuple[Move, ...]] | None:
        return self.decisions.switching.moves

    @property
    def problem(self) -> Problem:
        return self.formulation.problem

    @property
    def network(self) -> Configuration:
        """The tree by which each bus is first lit."""
        return self.formulation.network

    @property
    def feeder(self) -> Feeder:
        return self.network.feeder

    @property
    def lines(self) -> Ints:
        """Per job."""
        return self.study.damage.line

    @property
    def weights(self) -> Floats:
        return self.study.weights

    @cached_property
    def harm(self) -> float:
        if not self.study.has_failures_to_come:
            return self.schedule.harm
        return self.feeder.connected_total(self.weights * self.outage_hours)

    @property
    def harm_suffered(self) -> float:
        """Up to the hour of re-planning. The rest of the harm is still to come."""
        return self.schedule.harm_suffered

    @cached_property
    def bus_hours(self) -> Floats:
        """Per bus: when it has power again for good. NaN for a bus with no path to a source."""
        hours = self.formulation.hours_by_bus(self.schedule.energized)
        if self.study.has_failures_to_come:
            return np.where(np.isnan(hours), np.nan, self.interruptions.last_on(len(hours)))
        return hours

    @cached_property
    def interruptions(self) -> Interruptions:
        """Every interval for which a bus has no power, in the past and in the plan."""
        study = self.study
        if study.has_failures_to_come:
            failures = Failures(self.lines, study.failed, self.schedule.finish)
            return replayed(study.network, failures, self.whole_timeline.intervals)
        if (past := past_interruptions(study)) is None:
            return Interruptions.from_the_start(self.bus_hours)
        return past.ending_at(self.bus_hours)

    @cached_property
    def outage_hours(self) -> Floats:
        """Per bus: its hours without power in all. NaN for a bus with no path to a source."""
        hours = self.interruptions.hours_by_bus(len(self.bus_hours))
        return np.where(np.isnan(self.bus_hours), np.nan, hours)

    @cached_property
    def timeline(self) -> Timeline:
        mending = mending_of(self.study, self.schedule.finish)
        first, moves = present_interval(self.study, mending), tuple[Move, ...]()
        if self.chosen_moves:
            moves = self.chosen_moves()
        elif self.is_switched:
            hours = self.formulation.hours_by_bus(self.schedule.energized)
            states = states_of_tree(mending, self.network, hours, first.start)
            moves = mending.moves_through(states, first)
        if self.study.has_failures_to_come:
            moves = after_the_failures(self.study, moves)
        return Timeline(mending, first, moves, self.study.options.network.switches == "all")

    @cached_property
    def whole_timeline(self) -> Timeline:
        """From hour 0, with the steps already taken."""
        timeline, study = self.timeline, self.study
        if not study.record.is_running:
            return timeline
        moves = [*moves_of(study, taken_steps(study)), *timeline.moves]
        return replace(
            timeline, first=timeline.mending.interval(0.0, study.network.is_open), moves=moves
        )

    @property
    def is_switched(self) -> bool:
        """Whether the feeder ever departs from its normal state."""
        is_normal = np.array_equal(self.network.is_open, self.study.network.is_open)
        return not is_normal or bool(
            taken_steps(self.study) or (self.chosen_moves and self.chosen_moves())
        )
