"""The feeder as sections that are lit whole, joined by links that open and close.

Every switch is a link where they are few. Otherwise the links are those that isolate damage, and enough
others to pick up a back-feed's load in small steps.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints, sums_by
from gridmend.electrical.readings import State
from gridmend.electrical.wiring import wiring_of
from gridmend.network.feeder import NONE, Feeder
from gridmend.network.zones import Configuration

MAX_SWITCHES_ALL_USED = 300
LOAD_STEPS, BUSES_IN_A_FEEDER = 60, 3000
SOURCE = 0


@dataclass(frozen=True, eq=False)
class Sections:
    """Each follows the one that normally feeds it. Arc 2k runs along link k as it is drawn, and 2k + 1 back.

    Sections and then links are the places that wait for jobs, and a last place holds all other jobs.
    """

    network: Configuration
    of_bus: Ints
    links: Ints
    """Their lines."""
    normal: Ints
    """Per section: the arc that normally feeds it."""

    @classmethod
    def of(cls, network: Configuration, damaged: Ints, also: Flags) -> "Sections":
        """The switches on the lines `also` are links in any case."""
        feeder, lines = network.feeder, network.feeder.lines
        is_link = network.switched & (_wanted(network, damaged) | also)
        is_head = np.zeros(len(feeder.buses), dtype=np.bool_)
        is_head[lines.to_bus[is_link & feeder.in_service]] = True
        heads = feeder.supply_order[is_head[feeder.supply_order]]
        at_head = np.full(len(is_head) + 1, SOURCE)
        at_head[heads] = 1 + np.arange(len(heads))
        of_bus = np.where(
            feeder.supply.connected, at_head[feeder.supply.nearest_marked(is_head)], NONE
        )
        one, other = of_bus[lines.from_bus], of_bus[lines.to_bus]
        links = np.flatnonzero(is_link & (one != other) & (one != NONE) & (other != NONE))
        normal = np.append(NONE, 2 * np.searchsorted(links, feeder.supply.feed_line[heads]))
        return cls(network, of_bus, links, normal)

    def __len__(self) -> int:
        return len(self.normal)

    @property
    def feeder(self) -> Feeder:
        return self.network.feeder

    @property
    def places(self) -> int:
        return len(self) + len(self.links) + 1

    @cached_property
    def tail(self) -> Ints:
        """Per arc: the section that it leaves. It leads to the tail of the opposite arc."""
        lines = self.feeder.lines
        return self.of_bus[np.column_stack([lines.from_bus, lines.to_bus])[self.links].ravel()]

    @cached_property
    def place_of_line(self) -> Ints:
        feeder = self.feeder
        place = np.where(feeder.in_service, self.of_bus[feeder.lines.to_bus], self.places - 1)
        place[self.links] = len(self) + np.arange(len(self.links))
        return place

    def totals(self, per_bus: Floats) -> Floats:
        return sums_by(self.of_bus, per_bus, len(self))

    def state(self, feed: Ints) -> State:
        """From the arc that feeds each section, or NONE for a dark one."""
        is_lit = np.append(feed != NONE, False)
        is_lit[SOURCE] = True
        lit = is_lit[self.of_bus]
        live = self.feeder.in_service & lit[self.feeder.lines.to_bus]
        live[self.links] = False
        live[self.links[feed[feed != NONE] // 2]] = True
        return State(lit, live)

    def feeds(self, lit: Flags, feed_line: Ints) -> Ints:
        """The reverse, from the line that feeds each bus."""
        buses = np.flatnonzero(lit & np.isin(feed_line, self.links))
        is_backwards = self.feeder.lines.to_bus[feed_line[buses]] != buses
        feed = np.full(len(self), NONE)
        feed[self.of_bus[buses]] = 2 * np.searchsorted(self.links, feed_line[buses]) + is_backwards
        return feed


def _wanted(network: Configuration, damaged: Ints) -> Flags:
    if network.switched.sum() <= MAX_SWITCHES_ALL_USED:
        return network.switched
    lines, heads = network.feeder.lines, network.heads
    has_damage = np.zeros(len(heads) + 1, dtype=np.bool_)
    has_damage[heads[lines.to_bus[damaged[~network.switched[damaged]]]]] = True
    wanted = (
        _useful_switches(network)
        | has_damage[heads[lines.from_bus]]
        | has_damage[heads[lines.to_bus]]
    )
    wanted[damaged] = True
    return wanted


def _useful_switches(network: Configuration) -> Flags:
    return _useful_in(network.feeder, np.packbits(network.switched).tobytes())


@lru_cache(maxsize=4)
def _useful_in(feeder: Feeder, packed_switches: bytes) -> Flags:
    """Ties, breakers, a switch for each step of load, and those where loops fork or lose a phase."""
    lines, supply, wiring = feeder.lines, feeder.supply, wiring_of(feeder)
    switched = np.unpackbits(np.frombuffer(packed_switches, np.uint8), count=len(lines)) > 0
    on_loop = _on_a_loop(feeder)
    forks = np.bincount(lines.from_bus[on_loop], minlength=len(feeder.buses)) > 1
    thins = wiring.phases != wiring.phases[supply.feed_line[lines.from_bus]]
    useful = feeder.has_breaker | lines.normally_open | (on_loop & (forks[lines.from_bus] | thins))
    if lines.switch.sum() <= MAX_SWITCHES_ALL_USED:
        useful |= lines.switch

    load = wiring.load.real.sum(axis=1) if feeder.buses.kw is not None else (wiring.needs > 0) * 1.0
    step = load.sum() / (LOAD_STEPS * max(1, len(load) / BUSES_IN_A_FEEDER))
    gathered, parent, feed_line = load.tolist(), supply.parent.tolist(), supply.feed_line.tolist()
    for bus in reversed(supply.order):
        if parent[bus] != NONE:
            line = feed_line[bus]
            useful[line] = switched[line] and (useful[line] or gathered[bus] >= step)
            gathered[parent[bus]] += 0 if useful[line] else gathered[bus]
    return useful


def _on_a_loop(feeder: Feeder) -> Flags:
    """A line is on a tie's loop if just one of the tie's ends lies behind it."""
    lines, marks = feeder.lines, np.zeros(len(feeder.buses))
    ties = np.flatnonzero(lines.normally_open)
    own = np.random.default_rng(0).integers(1, 2**32, len(ties))
    np.add.at(marks, lines.from_bus[ties], own)
    np.subtract.at(marks, lines.to_bus[ties], own)
    return (feeder.behind_lines(marks) != 0) | lines.normally_open
