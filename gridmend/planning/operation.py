"""Switching within limits: from a study to the operator's rule, and from its states to decisions."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.electrical.readings import Reading
from gridmend.electrical.screen import screen_of
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration
from gridmend.planning.decisions import Decisions, Switching
from gridmend.planning.formulation import formulate
from gridmend.planning.history import mending_of, past_of, present_interval
from gridmend.planning.solution import Solution, evaluated
from gridmend.study.steps_taken import earlier_steps
from gridmend.study.study import Study
from gridmend.switching.control_room import ControlRoom, changes_of_feed
from gridmend.switching.moves import Move, event_hours
from gridmend.switching.search import Choice, SwitchingSearch
from gridmend.switching.sections import Sections
from gridmend.switching.timeline import Timeline
from gridmend.work.evaluator import evaluate


class Operation:
    def __init__(
        self,
        study: Study,
        trees: Iterable[Configuration] = (),
        measured: Reading | None = None,
    ) -> None:
        """The rule can follow each of `trees`. `measured` is a power flow of the normal state."""
        self.study, past, lines = study, past_of(study), study.feeder.lines
        # A critical load can be lit without its neighbours.
        also = study.is_critical[lines.to_bus]
        for tree in trees:
            also |= tree.is_open
        if past:
            also |= past.interval.is_open | (past.hours[lines.from_bus] != past.hours[lines.to_bus])
            also[[lines.index[step.line] for step in earlier_steps(study)]] = True
        sections = Sections.of(study.network, study.damage.line, also)
        screen = screen_of(study.feeder, study.limits)
        may_close_ties = study.options.network.ties != "open"
        self.room = ControlRoom(sections, screen, study.weights, past, may_close_ties, measured)
        problem = self.room.problem_of(formulate(study).problem, study.damage.line)
        self.search = SwitchingSearch(self.room, problem, study.options.seed)
        lit = float(study.weights[past.lit] @ past.hours[past.lit]) if past else 0.0
        self.harm_of_the_lit = lit - problem.spared

    def solution(self, choice: Choice) -> Solution:
        study, room = self.study, self.room
        is_open, held = room.first_feeds(choice.sequence)

        @cache
        def moves() -> tuple[Move, ...]:
            mending = mending_of(study, solution.schedule.finish)
            return mending.moves_through(
                room.states(choice.sequence), present_interval(study, mending)
            )

        tactics = room.notes(choice.tactics, study.damage.line)
        switching = Switching(study.network.with_open(is_open), held, moves, tactics)
        solution = evaluated(study, Decisions(choice.order, choice.assigned, switching))
        return solution

    def following(self, order: Ints, assigned: Ints, moves: list[Move]) -> Solution | None:
        """With the states that these moves lead to, unless one darkens a bus or fails the screen."""
        study, room, search = self.study, self.room, self.search
        choice = search.tried(order, assigned, room.usual_tactics)
        mending = mending_of(study, evaluate(search.problem, order, assigned).finish)
        first = present_interval(study, mending)
        timeline = Timeline(mending, first, moves, are_switches_assumed=False)
        changes = []
        before = room.context.layout.start
        for hour in event_hours(choice.sequence.ready, room.now):
            interval = timeline.interval_at(hour)
            state = interval.state_at(hour)
            feed = room.sections.feeds(state.lit, interval.supply.feed_line)
            is_whole = room.sections.state(feed).key == state.key
            if not is_whole or (feed[before != NONE] == NONE).any() or not room.passes(state):
                return None
            changes += changes_of_feed(hour, before, feed)
            before = feed
        if not np.array_equal(before, room.sections.normal):
            return None
        return self.solution(replace(choice, sequence=replace(choice.sequence, changes=changes)))

    def choice_of(self, decisions: Decisions) -> Choice:
        """Return what the rule makes of an order and crews, with their tactics or else the usual ones."""
        tactics = self.room.tactics_from(decisions.switching.tactics or [])
        return self.search.tried(decisions.order, decisions.crews, tactics)

    @property
    def tries_every_switch(self) -> bool:
        sections, network = self.room.sections, self.study.network
        return len(sections) == 1 + np.count_nonzero(network.switched & network.feeder.in_service)


def carried_out(study: Study, decisions: Decisions) -> Solution:
    """Return what comes of decisions made for other crews or hours. Tactics are followed afresh."""
    if decisions.switching.tactics is None:
        return evaluated(study, decisions)
    operation = Operation(study)
    return operation.solution(operation.choice_of(decisions))
