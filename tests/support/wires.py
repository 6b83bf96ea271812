"""Switching with ratings and phases, written out naively and apart from the engine."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations
from math import inf, sqrt

from tests.support.oracle import finishes, opened

KV = 10 * sqrt(3)
"""So that 10 kW on a phase is 1 A."""


@dataclass(frozen=True)
class Wire:
    line: str
    start: str
    end: str
    hours: float = 0
    amps: float = inf
    phases: str = "ABC"
    switch: bool = True
    is_tie: bool = False


@dataclass(frozen=True)
class Grid:
    wires: tuple[Wire, ...]
    loads: tuple[tuple[str, float, float, str], ...]
    """Each bus with its kW, its weight and its phases."""

    def study(self):
        lines = "line,from,to,repair_hours,amps,kv,phases,switch,normally_open\n" + "".join(
            f"{w.line},{w.start},{w.end},{w.hours},{w.amps if w.amps < inf else ''},{KV},{w.phases},"
            f"{w.switch},{w.is_tie}\n"
            for w in self.wires
        )
        buses = "bus,kw,weight,phases\n" + "".join(
            f"{','.join(map(str, row))}\n" for row in self.loads
        )
        return opened({"lines.csv": lines, "buses.csv": buses})

    def feeds(self, closed):
        """The wire that feeds each bus that these reach from a source, or None if they make a loop."""
        feeds, left = dict.fromkeys(("S", "T")), set(closed)
        while wire := next((w for w in left if w.start in feeds or w.end in feeds), None):
            if wire.start in feeds and wire.end in feeds:
                return None
            feeds[wire.end if wire.start in feeds else wire.start] = wire
            left.remove(wire)
        return feeds

    def amps(self, feeds):
        """By wire and phase. A load that lacks a phase makes one infinite."""
        found = {}
        for bus, kw, _, phases in (load for load in self.loads if load[0] in feeds):
            while wire := feeds[bus]:
                for phase in phases:
                    own = kw / len(phases) / 10 if phase in wire.phases else inf
                    found[wire, phase] = found.get((wire, phase), 0) + own
                bus = wire.start if bus == wire.end else wire.end
        return found

    def is_workable(self, feeds):
        has_tie = any(wire and wire.is_tie for wire in feeds.values())
        return not has_tie or all(
            own < inf and own <= wire.amps + 1e-9 for (wire, _), own in self.amps(feeds).items()
        )

    def least_harm(self, crews):
        """Over every order, and every sequence of workable states in which a lit bus stays lit."""
        fixed, switched = ([w for w in self.wires if w.switch is kind] for kind in (False, True))
        states = set()
        for count in range(len(switched) + 1):
            for closed in combinations(switched, count):
                if (feeds := self.feeds([*fixed, *closed])) and self.is_workable(feeds):
                    needs = frozenset(w.line for w in feeds.values() if w and w.hours)
                    states.add((frozenset(feeds), needs))

        def harm(finish):
            hours = sorted({0, *finish.values()})

            @cache
            def from_on(turn, lit):
                if turn == len(hours) - 1:
                    return 0
                return min(
                    sum(weight for bus, _, weight, _ in self.loads if bus not in more)
                    * (hours[turn + 1] - hours[turn])
                    + from_on(turn + 1, more)
                    for more, needs in states
                    if more >= lit and all(finish[line] <= hours[turn] for line in needs)
                )

            return from_on(0, frozenset())

        return min(
            harm(finishes(order, crews)) for order in permutations(w for w in self.wires if w.hours)
        )


def random_grid(seed, buses=7, repairs=4):
    """Two feeders with two ties. Each rating carries the normal load, with more or less to spare."""
    chance, wires, loads = random.Random(seed), [], []
    damaged = chance.sample(range(buses + 2), repairs)
    for n in range(buses):
        start = "ST"[n] if n < 2 else f"B{chance.randrange(max(0, n - 3), n)}"
        hours = chance.randint(1, 9) * (n in damaged)
        wires.append(Wire(f"L{n}", start, f"B{n}", hours, switch=n < 2 or chance.random() < 0.85))
        loads.append(
            (
                f"B{n}",
                30 * chance.randint(1, 9),
                chance.randint(0, 9),
                chance.choice(["ABC", "ABC", "B"]),
            )
        )
    normal = Grid(tuple(wires), tuple(loads))
    amps = normal.amps(normal.feeds(wires))
    rated = [
        Wire(
            w.line,
            w.start,
            w.end,
            w.hours,
            round(amps[w, "B"] + chance.uniform(0.1, 20), 2),
            switch=w.switch,
        )
        for w in wires
    ]
    pairs = [
        pair for pair in combinations(range(buses), 2) if f"B{pair[0]}" != wires[pair[1]].start
    ]
    for n, (one, other) in enumerate(chance.sample(pairs, 2), buses):
        rating, phases = round(chance.uniform(5, 40), 2), chance.choice(["ABC", "ABC", "ABC", "B"])
        rated.append(
            Wire(f"L{n}", f"B{one}", f"B{other}", 2 * (n in damaged), rating, phases, is_tie=True)
        )
    return Grid(tuple(rated), tuple(loads))


def follow(grid, plan, has_limits):
    """Works the plan's steps one by one. Gives when each bus was lit for good, and asserts all is safe.

    A damaged zone that is fed the normal way keeps its own switch open until it is mended.
    """
    by_name, now = {wire.line: wire for wire in grid.wires}, plan.study.settings.now
    mended = {job.line: job.finish for job in plan.repairs}
    is_open, lit_since = {wire.line for wire in grid.wires if wire.is_tie}, {}
    above = {wire.end: wire for wire in grid.wires if not wire.is_tie}

    def zone_switch(wire):
        return wire if wire.switch else zone_switch(above[wire.start])

    def zone_of(bus):
        return zone_switch(above[bus]) if bus in above else None

    def powered(hour):
        broken = [by_name[line] for line, finish in mended.items() if finish > hour + 1e-9]
        faulted = {zone_switch(wire) for wire in broken if not wire.switch}
        closed = [wire for wire in grid.wires if wire.line not in is_open]
        assert grid.feeds(closed) is not None, "A loop is closed"
        tripped = [
            w
            for w in closed
            if w in broken or (w.switch and {zone_of(w.start), zone_of(w.end)} & faulted)
        ]
        feeds = grid.feeds([wire for wire in closed if wire not in tripped])
        return feeds, [
            w for w in tripped if w.is_tie or any(is_tied(end, feeds) for end in (w.start, w.end))
        ]

    def is_tied(bus, feeds):
        wire = feeds.get(bus)
        return bool(wire) and (
            wire.is_tie or is_tied(wire.start if bus == wire.end else wire.end, feeds)
        )

    steps = list(plan.switching)
    assert [step.hour for step in steps] == sorted(step.hour for step in steps)
    for hour in sorted({0, now, *mended.values(), *(step.hour for step in steps)}):
        for step in (step for step in steps if step.hour == hour):
            assert (step.line in is_open) == (step.action == "close"), step
            assert by_name[step.line].switch, step
            is_open ^= {step.line}
            powered(hour)
        feeds, onto_faults = powered(hour)
        if hour >= now:
            assert not onto_faults, f"At hour {hour} a tie is closed onto a fault"
            assert not has_limits or grid.is_workable(feeds), hour
            assert hour == now or set(lit_since) <= set(feeds), "A lit bus went dark"
        lit_since = {bus: lit_since.get(bus, hour) for bus in feeds}
    assert is_open == {wire.line for wire in grid.wires if wire.is_tie}
    return lit_since
