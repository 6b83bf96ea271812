"""A study's switching within limits: from the study to the operator's rule, and from its course to a plan."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from gridmend.basics.arrays import Ints
from gridmend.electrical.readings import Reading
from gridmend.electrical.screen import screen_of
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration
from gridmend.planning.formulation import formulate
from gridmend.planning.history import earlier_steps, mending_of, past_of, present_spell
from gridmend.planning.results.plan import Plan
from gridmend.planning.results.switching_order import Timeline
from gridmend.study.study import Study
from gridmend.switching.control_room import ControlRoom, changes_of_feed
from gridmend.switching.moves import Move, event_hours
from gridmend.switching.operator import Tactics
from gridmend.switching.search import Choice, Search
from gridmend.switching.sections import Sections
from gridmend.work.evaluator import evaluate


class Operation:
    def __init__(
        self,
        study: Study,
        trees: Iterable[Configuration] = (),
        reorders: bool = False,
        measured: Reading | None = None,
    ) -> None:
        """The rule can follow each of `trees`. `measured` is a power flow of the normal state."""
        self.study, past, lines = study, past_of(study), study.feeder.lines
        # A critical load can be lit without its neighbours.
        also = study.is_critical[lines.to_bus]
        for tree in trees:
            also |= tree.is_open
        if past:
            also |= past.spell.is_open | (past.hours[lines.from_bus] != past.hours[lines.to_bus])
            also[[lines.index[step.line] for step in earlier_steps(study)]] = True
        sections = Sections.of(study.network, study.damage.line, also)
        screen = screen_of(study.feeder, study.limits)
        may_close_ties = study.options.network.ties != "open"
        self.room = ControlRoom(sections, screen, study.weights, past, may_close_ties, measured)
        problem = self.room.problem_of(formulate(study).problem, study.damage.line)
        self.search = Search(self.room, problem, study.options.seed, reorders)
        lit = float(study.weights[past.lit] @ past.hours[past.lit]) if past else 0.0
        self.harm_of_the_lit = lit - problem.spared

    def plan(self, choice: Choice, method: str) -> Plan:
        """With no bound."""
        study, room = self.study, self.room
        is_open, held = room.first_feeds(choice.course)
        formulation = formulate(study, study.network.with_open(is_open), held)
        schedule = evaluate(formulation.problem, choice.order, choice.assigned)
        tactics = room.notes(choice.tactics, study.damage.line)

        @cache
        def moves() -> tuple[Move, ...]:
            mending = mending_of(study, schedule.finish)
            return mending.moves_through(room.states(choice.course), present_spell(study, mending))

        return Plan(study, formulation, schedule, method, 0.0, chosen_moves=moves, tactics=tactics)

    def following(self, order: Ints, assigned: Ints, moves: list[Move], method: str) -> Plan | None:
        """With the states that these moves lead to, unless one darkens a bus or fails the screen."""
        study, room, search = self.study, self.room, self.search
        choice = search.tried(order, assigned, room.usual_tactics)
        mending = mending_of(study, evaluate(search.problem, order, assigned).finish)
        first = present_spell(study, mending)
        timeline = Timeline(study, mending, first, moves)
        changes = []
        before = room.desk.layout.start
        for hour in event_hours(choice.course.ready, room.now):
            spell = timeline.spell_at(hour)
            state = spell.state_at(hour)
            feed = room.sections.feeds(state.lit, spell.supply.feed_line)
            is_whole = room.sections.state(feed).key == state.key
            if not is_whole or (feed[before != NONE] == NONE).any() or not room.passes(state):
                return None
            changes += changes_of_feed(hour, before, feed)
            before = feed
        if not np.array_equal(before, room.sections.normal):
            return None
        return self.plan(replace(choice, course=replace(choice.course, changes=changes)), method)

    def choice_like(self, plan: Plan, tactics: Tactics | None = None) -> Choice:
        """The plan's order and crews, with these tactics or else the usual ones."""
        assigned = None if plan.problem.crews_are_alike else plan.schedule.crew
        return self.search.tried(plan.schedule.order, assigned, tactics or self.room.usual_tactics)

    @property
    def tries_every_switch(self) -> bool:
        sections, network = self.room.sections, self.study.network
        return len(sections) == 1 + np.count_nonzero(network.switched & network.feeder.in_service)
