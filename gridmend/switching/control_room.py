"""Sets the operator's rule up for one storm, runs it, and reads its states."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints, copy_of
from gridmend.electrical.readings import OperatingLimits, Reading, State
from gridmend.electrical.screen import Screen, swept
from gridmend.electrical.sweep import Flows
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.switching.kernels import operate_runs
from gridmend.switching.moves import Past, event_hours
from gridmend.switching.operator import (
    CHANGES,
    NEVER,
    Layout,
    OperatorContext,
    SwitchingState,
    Tactics,
)
from gridmend.switching.sections import SOURCE, Sections
from gridmend.work.problem import Problem

KNOWN_STATES = 262_139
"""A prime, so that keys spread over the whole table."""
RANK_ROUNDS, RANK_DISCOUNT, TIES_GO_LAST = 25, 0.1, 20.0
VOLTS_MARGIN, LOADING_MARGIN, STRESS_MARGIN = 0.001, 0.003, 0.01
"""How far past what the power flow found the screen is tightened."""

Notes = list[list[float]]
"""Tactics as JSON, for any storm on the feeder. A row is an arc's line, whether it runs backwards, its
rank, the line that it waits for (or NONE or NEVER), and whether it insists."""


@dataclass(frozen=True, eq=False)
class StateSequence:
    """The feeds of the sections through a storm."""

    changes: list[tuple[float, int, int]]
    """In order of time: an hour, a section, and the arc that feeds it from then on."""
    ready: Floats
    """Per place."""
    harm: float
    """Of the sections that were still dark."""


def changes_of_feed(hour: float, before: Ints, after: Ints) -> list[tuple[float, int, int]]:
    """As a `StateSequence` has them."""
    changed = np.flatnonzero(after != before).tolist()
    return [(hour, section, int(after[section])) for section in changed]


class ControlRoom:
    def __init__(
        self,
        sections: Sections,
        screen: Screen,
        weights: Floats,
        past: Past | None,
        may_close_ties: bool,
        measured: Reading | None = None,
    ) -> None:
        self.sections, self.now = sections, past.interval.start if past else 0.0
        self._screen, self._reduction = screen, screen.reduced_to(sections.links, measured)
        layout, net = self._layout(weights, past, may_close_ties), self._reduction.net
        load = sections.totals(screen.wiring.load.real.sum(axis=1))
        self.usual_tactics = _usual_tactics(layout, load)
        switches = _switches(len(sections), len(sections.links))
        self.context = OperatorContext(layout, self.usual_tactics, switches, net, Flows.of(net))
        self._margin = 0.0
        self._set_what_is_allowed()

    def _layout(self, weights: Floats, past: Past | None, may_close_ties: bool) -> Layout:
        sections, reduction, tail = self.sections, self._reduction, self.sections.tail
        start = np.full(len(sections), NONE)
        if past:
            start = sections.feeds(past.lit, past.interval.supply.feed_line)
        arcs, by_tail = np.arange(len(tail)), np.argsort(tail, kind="stable")
        way = 2 * np.repeat(reduction.segment_of[sections.links], 2) + arcs % 2
        may_close = np.isin(arcs, sections.normal) | may_close_ties
        return Layout(
            tail=tail,
            first=np.searchsorted(tail[by_tail], np.arange(len(sections) + 1)),
            arcs=by_tail,
            normal=sections.normal,
            weight=sections.totals(weights),
            start=start,
            is_tie=np.repeat(sections.feeder.lines.normally_open[sections.links], 2),
            is_usable=may_close & ~reduction.net.segments.is_barred[way],
            way=way,
            key=np.random.default_rng(0).integers(1, 2**62, len(tail)),
            allowed=np.zeros(len(tail)),
        )

    def _set_what_is_allowed(self) -> None:
        """A state that is already past the limits may stay as it is, and get no worse."""
        layout = self.context.layout
        inherited = self.stress(self.sections.state(layout.start))
        layout.allowed[:] = inherited + 1e-9 if inherited > -self._margin else -self._margin
        self.context.switches.known_state[:] = 0

    def stress(self, state: State) -> float:
        """By the screen: 0 or less within the limits."""
        feeder = self.sections.feeder
        if not state.has_tie_closed(feeder):
            return -inf
        return swept(feeder, self._reduction, self.sections.links, state.live)[1]

    def passes(self, state: State) -> bool:
        return self.stress(state) <= self.context.layout.allowed[0]

    def problem_of(self, problem: Problem, lines: Ints) -> Problem:
        """The same work, whose jobs are on these lines, with a zone for each place."""
        places = self.sections.places
        zones = Zones.of(np.full(places, NONE), np.zeros(places))
        return replace(
            problem,
            zones=zones,
            jobs=problem.jobs._replace(zone=self.sections.place_of_line[lines]),
        )

    def hours(self, ready: Floats, tactics: Tactics) -> Floats:
        """Runs by sections, from runs by places. A section that is lit already has 0."""
        hours = np.empty((len(ready), len(self.sections)))
        operate_runs(self.context._replace(tactics=tactics), ready, self.now, hours)
        return hours

    def sequence(self, ready: Floats, tactics: Tactics) -> StateSequence:
        harm = float(self.hours(ready[None].copy(), tactics)[0] @ self.context.layout.weight)
        switches = self.context.switches
        if (rows := int(switches.counts[CHANGES])) > len(switches.log):
            self.context = self.context._replace(
                switches=switches._replace(log=np.empty((rows, 3)))
            )
            return self.sequence(ready, tactics)
        changes = [
            (hour, int(section), int(arc)) for hour, section, arc in switches.log[:rows].tolist()
        ]
        return StateSequence(changes, ready, harm)

    def states(self, sequence: StateSequence) -> Iterator[tuple[float, State]]:
        """For every hour at which something is mended."""
        feed, done = self.context.layout.start.copy(), 0
        for hour in event_hours(sequence.ready, self.now):
            while done < len(sequence.changes) and sequence.changes[done][0] <= hour:
                _, section, arc = sequence.changes[done]
                feed[section] = arc
                done += 1
            yield hour, self.sections.state(feed)

    def in_sequence(self, sequence: StateSequence, problem: Problem) -> Problem:
        """Return the room's problem as a chain of zones, one for each state that this sequence goes through.

        Each waits for the repairs that its state uses. So any routes can have those same states in turn,
        and need no run of the rule to price them.
        """
        layout, sections = self.context.layout, len(self.sections)
        hours = sorted({hour for hour, _, _ in sequence.changes})
        zone_of_place, weight = np.full(self.sections.places, len(hours)), np.zeros(len(hours) + 1)
        for hour, section, arc in reversed(sequence.changes):
            zone_of_place[[section, sections + arc // 2]] = bisect_left(hours, hour)
        is_dark = layout.start == NONE
        is_dark[SOURCE] = False
        np.add.at(weight, zone_of_place[:sections][is_dark], layout.weight[is_dark])
        zones = Zones(np.arange(len(weight)) - 1, weight, np.full(len(weight), self.now))
        jobs = problem.jobs._replace(zone=zone_of_place[problem.jobs.zone])
        return replace(problem, zones=zones, jobs=jobs, spared=0.0)

    def first_feeds(self, sequence: StateSequence) -> tuple[Flags, dict[int, float]]:
        """The open lines of the tree by which each section is first lit, and that hour by line."""
        feed, hours, links = self.context.layout.start.copy(), {}, self.sections.links
        for hour, section, arc in sequence.changes:
            if feed[section] == NONE:
                feed[section], hours[int(links[arc // 2])] = arc, hour
        network = self.sections.network
        is_live = self.sections.state(feed).live
        return (network.is_open | network.feeder.in_service) & ~is_live, hours

    def tighten(self, state: State, reading: Reading, allowed: OperatingLimits) -> None:
        """Makes the screen refuse a state that the power flow refused, and those that are like it."""
        flows, _ = swept(self.sections.feeder, self._reduction, self.sections.links, state.live)
        self._raise_voltage_floors(flows, reading, allowed)
        self._lower_ratings(flows, reading, allowed)
        self._set_what_is_allowed()

    def _raise_voltage_floors(
        self, flows: Flows, reading: Reading, allowed: OperatingLimits
    ) -> None:
        """By as much as the screen was wrong, wherever a bus's voltage was too low."""
        low = np.flatnonzero(reading.load_voltage < allowed.voltage)
        nodes, floor = self._reduction.node_of[low], self._reduction.net.nodes.floor
        to_spare = np.where(floor > 0, np.abs(flows.volts) - floor, inf).min(axis=1)[nodes]
        error = to_spare + (allowed.voltage - reading.load_voltage)[low]
        raised = np.zeros(len(floor))
        np.maximum.at(raised, nodes, np.nan_to_num(error + VOLTS_MARGIN, posinf=0))
        floor += raised[:, None] * (floor > 0)

    def _lower_ratings(self, flows: Flows, reading: Reading, allowed: OperatingLimits) -> None:
        """To the current, as the screen has it, at which each overloaded line would just fit."""
        reduction, net = self._reduction, self._reduction.net
        over = np.flatnonzero((reading.loading > allowed.loading) & (reduction.segment_of != NONE))
        segments = reduction.segment_of[over]
        ends = net.segments.start.reshape(-1, 2)[segments]
        fed = np.where(flows.way_in[ends[:, 1]] == 2 * segments, ends[:, 1], ends[:, 0])
        current = np.abs(flows.current[fed]).max(axis=1, initial=0)
        fitting = current * (allowed.loading / reading.loading)[over]
        most = np.where(fitting > 0, fitting * (1 - LOADING_MARGIN), inf)
        np.minimum.at(net.segments.most, segments, most)

    def refuse(self, state: State) -> None:
        """If the screen still passes it, every limit is tightened until it does not."""
        if (stress := self.stress(state)) > -inf and self.passes(state):
            self._margin = max(self._margin, STRESS_MARGIN - stress)
            self._set_what_is_allowed()

    def notes(self, tactics: Tactics, damaged: Ints) -> Notes:
        links, usual = self.sections.links, self.usual_tactics
        line_in = dict(
            zip(self.sections.place_of_line[damaged].tolist(), damaged.tolist(), strict=True)
        )
        unusual = (tactics.rank != usual.rank) | (tactics.wait != NONE) | tactics.insists
        rank, wait, insists = (column.tolist() for column in tactics)
        return [
            [
                int(links[arc // 2]),
                arc % 2,
                rank[arc],
                line_in.get(wait[arc], wait[arc]),
                int(insists[arc]),
            ]
            for arc in np.flatnonzero(unusual).tolist()
        ]

    def tactics_from(self, notes: Notes) -> Tactics:
        tactics = copy_of(self.usual_tactics)
        sections = self.sections
        link_of = {line: link for link, line in enumerate(sections.links.tolist())}
        for line, is_backwards, rank, wait, insists in notes:
            if line in link_of:
                arc = 2 * link_of[line] + bool(is_backwards)
                tactics.rank[arc], tactics.insists[arc] = rank, insists
                tactics.wait[arc] = (
                    wait if wait in (NONE, NEVER) else sections.place_of_line[int(wait)]
                )
        return tactics


def _usual_tactics(layout: Layout, load: Floats) -> Tactics:
    """An arc ranks by the most weight for its load that it leads to, and the sooner the better."""
    weight, head = layout.weight, layout.tail[np.arange(len(layout.tail)) ^ 1]
    shares = [(values / (values.sum() or 1) + 1e-4) for values in (weight, load)]
    rank = own = np.log(shares[0] / shares[1])[head]
    pairs = np.array(
        [
            (arc, onward)
            for arc, section in enumerate(head.tolist())
            for onward in layout.arcs[layout.first[section] : layout.first[section + 1]].tolist()
            if section and onward != arc ^ 1 and not layout.is_tie[onward]
        ],
        dtype=np.int64,
    ).reshape(-1, 2)
    for _ in range(RANK_ROUNDS):
        beyond, rank = rank[pairs[:, 1]] - RANK_DISCOUNT, own.copy()
        np.maximum.at(rank, pairs[:, 0], beyond)
    arcs = len(rank)
    return Tactics(
        rank - TIES_GO_LAST * layout.is_tie, np.full(arcs, NONE), np.zeros(arcs, dtype=np.bool_)
    )


def _switches(sections: int, links: int) -> SwitchingState:
    known = min(KNOWN_STATES, 2 ** min(sections + 2, 20) - 1)
    return SwitchingState(
        feed=np.full(sections, NONE),
        before=np.full(sections, NONE),
        saved=np.full(sections, NONE),
        stack=np.full(sections, NONE),
        is_normal=np.zeros(sections, dtype=np.bool_),
        hours=np.zeros(sections),
        is_closed=np.zeros(links, dtype=np.bool_),
        is_blocked=np.zeros(2 * links, dtype=np.bool_),
        fate=np.zeros(2 * links, dtype=np.int64),
        known_state=np.zeros(known, dtype=np.int64),
        known_stress=np.zeros(known),
        log=np.empty((4 * sections, 3)),
        counts=np.zeros(3, dtype=np.int64),
    )
