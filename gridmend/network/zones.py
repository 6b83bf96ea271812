"""The zones into which switches cut a feeder (section 3.1)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints, sums_by
from gridmend.network.feeder import NONE, Feeder


class Zones(NamedTuple):
    """The zones that wait for something, each after its parent.

    An intact zone comes back with the nearest such zone above it, which carries its weight.
    """

    parent: Ints
    """The zone that must be energized first, or NONE."""
    weight: Floats
    earliest: Floats
    """The hour before which it cannot be energized, however soon its jobs are done."""

    @classmethod
    def of(cls, parent: Ints, weight: Floats) -> "Zones":
        """Zones that wait only for their jobs."""
        return cls(parent, weight, np.zeros(len(parent)))


def most_on_path(parent: Ints, values: Floats) -> Floats:
    """For each node of a forest, the largest value from it up to its root, by pointer doubling."""
    jump = np.where(parent == NONE, np.arange(len(parent)), parent)
    most = np.maximum(values, values[jump])
    while ((further := jump[jump]) != jump).any():
        most, jump = np.maximum(most, most[jump]), further
    return most


@dataclass(frozen=True, eq=False)
class Zoning:
    zones: Zones
    of_line: Ints
    """The zone of each of the damaged lines that were asked about."""
    of_bus: Ints
    """The zone that each bus waits for, or NONE."""


@dataclass(frozen=True, eq=False)
class Configuration:
    """A feeder with each of its switches open or closed."""

    feeder: Feeder
    switched: Flags
    """Per line: whether it has a switch."""

    @property
    def is_open(self) -> Flags:
        return self.feeder.lines.normally_open

    def with_open(self, is_open: Flags) -> "Configuration":
        if np.array_equal(is_open, self.is_open):
            return self
        return _reconfigured(self, is_open.tobytes())

    @cached_property
    def heads(self) -> Ints:
        """Per bus: the bus just below its zone's switch. NONE for a source or unconnected bus."""
        feeder = self.feeder
        is_head = np.zeros(len(feeder.buses), dtype=np.bool_)
        is_head[feeder.lines.to_bus[(self.switched & feeder.in_service) | feeder.has_breaker]] = 1
        return feeder.supply.nearest_marked(is_head)

    def zoning(
        self,
        damaged: Ints,
        weights: Floats,
        earliest: Floats | None = None,
        settled: Flags | None = None,
    ) -> Zoning:
        """The zones that wait for these lines, which may repeat.

        `earliest` gives each bus an hour before which it is not lit. A `settled` bus was lit at that
        hour, and waits for nothing more.
        """
        feeder, to_bus, above = self.feeder, self.feeder.lines.to_bus, self.feeder.supply.parent
        supplies = feeder.in_service[damaged]
        is_head = np.zeros(len(feeder.buses), dtype=np.bool_)
        if earliest is not None:
            is_head = (earliest != earliest[above]) & (above != NONE)
        if settled is not None:
            supplies &= ~settled[to_bus[damaged]]
            is_head |= (settled != settled[above]) & (above != NONE)
        head_of_line = self.heads[to_bus[damaged[supplies]]]
        is_head[head_of_line] = True
        heads = feeder.supply_order[is_head[feeder.supply_order]]

        # The spare last entry lets NONE look itself up.
        zone_at_head = np.full(len(feeder.buses) + 1, NONE)
        zone_at_head[heads] = np.arange(len(heads))
        of_bus = zone_at_head[feeder.supply.nearest_marked(is_head)]
        parent = of_bus[above[heads]]
        if settled is not None:
            parent[settled[heads]] = NONE
        of_line = np.empty(len(damaged), dtype=np.int64)
        of_line[supplies] = zone_at_head[head_of_line]
        if not supplies.all():
            # A damaged tie or unconnected line restores nobody: it is a zone with no weight.
            spare, place = np.unique(damaged[~supplies], return_inverse=True)
            of_line[~supplies] = len(heads) + place
            parent = np.append(parent, np.full(len(spare), NONE))

        zones = Zones.of(parent, sums_by(of_bus, weights, len(parent)))
        if earliest is not None:
            zones.earliest[: len(heads)] = earliest[heads]
        return Zoning(zones, of_line, of_bus)


@lru_cache(maxsize=4)
def _reconfigured(network: Configuration, is_open: bytes) -> Configuration:
    """A plan with ties comes back to the same few trees, and tracing one costs more than planning on it."""
    feeder = network.feeder.with_open(np.frombuffer(is_open, dtype=np.bool_))
    return Configuration(feeder, network.switched)
