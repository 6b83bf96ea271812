"""Sets the operator's rule up for one storm, runs it, and reads its states."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from gridmend.arrays import Flags, Floats, Ints, copy_of
from gridmend.electrical.readings import Bar, Reading, State
from gridmend.electrical.screen import Screen, swept
from gridmend.electrical.sweep import Flows
from gridmend.network.feeder import NONE
from gridmend.network.zones import Zones
from gridmend.switching.kernels import operate_runs
from gridmend.switching.moves import Past, event_hours
from gridmend.switching.operator import NEVER, Board, Desk, Layout, Tactics
from gridmend.switching.sections import Sections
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
class Course:
    """The feeds of the sections through a storm."""

    changes: list[tuple[float, int, int]]
    """In order of time: an hour, a section, and the arc that feeds it from then on."""
    ready: Floats
    """Per place."""
    harm: float
    """Of the sections that were still dark."""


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
        self.sections, self.now = sections, past.spell.start if past else 0.0
        self._screen, self._reduction = screen, screen.reduced_to(sections.links, measured)
        count, tail = len(sections), sections.tail
        start = (
            sections.feeds(past.lit, past.spell.supply.feed_line) if past else np.full(count, NONE)
        )
        arcs = np.argsort(tail, kind="stable")
        way = (
            2 * np.repeat(self._reduction.segment_of[sections.links], 2) + np.arange(len(tail)) % 2
        )
        is_usable = np.isin(np.arange(len(tail)), sections.normal) | may_close_ties
        layout = Layout(
            tail,
            np.searchsorted(tail[arcs], np.arange(count + 1)),
            arcs,
            sections.normal,
            sections.totals(weights),
            start,
            np.repeat(sections.feeder.lines.normally_open[sections.links], 2),
            is_usable & ~self._reduction.net.segments.is_barred[way],
            way,
            np.random.default_rng(0).integers(1, 2**62, len(tail)),
            np.zeros(len(tail)),
        )
        net = self._reduction.net
        tactics = _usual_tactics(layout, sections.totals(screen.wiring.load.real.sum(axis=1)))
        self.usual_tactics = tactics
        self.desk = Desk(layout, tactics, _board(count, len(sections.links)), net, Flows.of(net))
        self._margin = 0.0
        self._set_what_is_allowed()

    def _set_what_is_allowed(self) -> None:
        """A state that is already past the limits may stay as it is, and get no worse."""
        layout = self.desk.layout
        inherited = self.stress(self.sections.state(layout.start))
        layout.allowed[:] = inherited + 1e-9 if inherited > -self._margin else -self._margin
        self.desk.board.known_state[:] = 0

    def stress(self, state: State) -> float:
        """By the screen: 0 or less within the limits."""
        feeder = self.sections.feeder
        if not state.has_tie_closed(feeder):
            return -inf
        return swept(feeder, self._reduction, self.sections.links, state.live)[1]

    def passes(self, state: State) -> bool:
        return self.stress(state) <= self.desk.layout.allowed[0]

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
        operate_runs(self.desk._replace(tactics=tactics), ready, self.now, hours)
        return hours

    def course(self, ready: Floats, tactics: Tactics) -> Course:
        harm = float(self.hours(ready[None].copy(), tactics)[0] @ self.desk.layout.weight)
        board = self.desk.board
        if (rows := int(board.counts[0])) > len(board.log):
            self.desk = self.desk._replace(board=board._replace(log=np.empty((rows, 3))))
            return self.course(ready, tactics)
        changes = [
            (hour, int(section), int(arc)) for hour, section, arc in board.log[:rows].tolist()
        ]
        return Course(changes, ready, harm)

    def states(self, course: Course) -> Iterator[tuple[float, State]]:
        """For every hour at which something is mended."""
        feed, done = self.desk.layout.start.copy(), 0
        for hour in event_hours(course.ready, self.now):
            while done < len(course.changes) and course.changes[done][0] <= hour:
                _, section, feed[section] = course.changes[done]
                done += 1
            yield hour, self.sections.state(feed)

    def first_feeds(self, course: Course) -> tuple[Flags, dict[int, float]]:
        """The open lines of the tree by which each section is first lit, and that hour by line."""
        feed, hours, links = self.desk.layout.start.copy(), {}, self.sections.links
        for hour, section, arc in course.changes:
            if feed[section] == NONE:
                feed[section], hours[int(links[arc // 2])] = arc, hour
        network = self.sections.network
        return (network.is_open | network.feeder.in_service) & ~self.sections.state(
            feed
        ).live, hours

    def tighten(self, state: State, reading: Reading, bar: Bar) -> None:
        """Makes the screen refuse a state that the power flow refused, and those that are like it."""
        reduction, net = self._reduction, self._reduction.net
        flows, _ = swept(self.sections.feeder, reduction, self.sections.links, state.live)
        low = np.flatnonzero(reading.load_voltage < bar.voltage)
        nodes, floor = reduction.node_of[low], net.nodes.floor
        to_spare = np.where(floor > 0, np.abs(flows.volts) - floor, inf).min(axis=1)[nodes]
        error, raised = to_spare + (bar.voltage - reading.load_voltage)[low], np.zeros(len(floor))
        np.maximum.at(raised, nodes, np.nan_to_num(error + VOLTS_MARGIN, posinf=0))
        floor += raised[:, None] * (floor > 0)

        over = np.flatnonzero((reading.loading > bar.loading) & (reduction.segment_of != NONE))
        segments = reduction.segment_of[over]
        ends = net.segments.start.reshape(-1, 2)[segments]
        fed = np.where(flows.way_in[ends[:, 1]] == 2 * segments, ends[:, 1], ends[:, 0])
        fitting = (
            np.abs(flows.current[fed]).max(axis=1, initial=0)
            * (bar.loading / reading.loading)[over]
        )
        np.minimum.at(
            net.segments.most, segments, np.where(fitting > 0, fitting * (1 - LOADING_MARGIN), inf)
        )
        self._set_what_is_allowed()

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
        tactics, sections = (
            copy_of(self.usual_tactics),
            self.sections,
        )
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


def _board(sections: int, links: int) -> Board:
    known = min(KNOWN_STATES, 2 ** min(sections + 2, 20) - 1)
    return Board(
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
