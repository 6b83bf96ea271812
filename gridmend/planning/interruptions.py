"""The intervals for which each bus has no power. A bus may have several."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, Ints, rows_of
from gridmend.network.feeder import NONE
from gridmend.network.zones import Configuration
from gridmend.switching.moves import Interval
from gridmend.work.problem import SAME_HOUR

Spans = list[tuple[float, float]]


class Interruptions(NamedTuple):
    """A row for each interruption of each bus."""

    bus: Ints
    off: Floats
    on: Floats
    """Infinite while it is not known."""

    @classmethod
    def from_the_start(cls, bus_hours: Floats) -> "Interruptions":
        """Return one interruption for each bus that is restored after hour 0."""
        bus = np.flatnonzero(bus_hours > 0)
        return cls(bus, np.zeros(len(bus)), bus_hours[bus])

    def ending_at(self, bus_hours: Floats) -> "Interruptions":
        """Return these interruptions, with each one that is still open ending at its bus's hour."""
        ended = self._replace(on=np.where(self.on == inf, bus_hours[self.bus], self.on))
        return rows_of(ended, np.flatnonzero(ended.on > ended.off + SAME_HOUR))

    def hours_by_bus(self, buses: int, until: float = inf) -> Floats:
        """Return each bus's hours without power in all, up to that hour."""
        hours = np.minimum(self.on, until) - np.minimum(self.off, until)
        return np.bincount(self.bus, hours, buses).astype(np.float64)

    def back_after(self, buses: Ints, hours: Floats, usual: Floats) -> Floats:
        """Return when each of these buses first has power back from its hour on, or else the usual."""
        ends = defaultdict[int, list[float]](list)
        own = np.isin(self.bus, buses)
        for bus, on in zip(self.bus[own].tolist(), self.on[own].tolist(), strict=True):
            ends[bus].append(on)
        rows = zip(buses.tolist(), hours.tolist(), usual.tolist(), strict=True)
        return np.array(
            [
                min((on for on in ends[bus] if on >= hour - SAME_HOUR), default=otherwise)
                for bus, hour, otherwise in rows
            ]
        )

    def last_on(self, buses: int) -> Floats:
        """Return the hour from which each bus has power for good, which is 0 if it never lost it."""
        hours = np.zeros(buses)
        np.maximum.at(hours, self.bus, self.on)
        return hours


class Failures(NamedTuple):
    """A row for each job: its line is down from `failed` until `finish`."""

    line: Ints
    failed: Floats
    finish: Floats


def replayed(
    network: Configuration, failures: Failures, intervals: Sequence[Interval]
) -> Interruptions:
    """Return the interruptions that these failures cause, as the switches go through these intervals."""
    off_since = np.full(len(network.feeder.buses), np.nan)
    parts = []
    for interval, end in zip(
        intervals, [*(later.start for later in intervals[1:]), inf], strict=True
    ):
        if end <= interval.start:
            continue
        bus, off, on = _within(network, failures, interval, end)
        goes_on = (off <= interval.start + SAME_HOUR) & ~np.isnan(off_since[bus])
        off[goes_on] = off_since[bus[goes_on]]
        off_since[bus[goes_on]] = np.nan
        # The others that were off have been switched on.
        switched = np.flatnonzero(~np.isnan(off_since))
        parts.append((switched, off_since[switched], np.full(len(switched), interval.start)))
        is_open = (on >= end - SAME_HOUR) & (end < inf)
        parts.append((bus[~is_open], off[~is_open], on[~is_open]))
        off_since[:] = np.nan
        off_since[bus[is_open]] = off[is_open]
    found = Interruptions(*map(np.concatenate, zip(*parts, strict=True)))
    return rows_of(found, np.flatnonzero(found.on > found.off + SAME_HOUR))


def _within(
    network: Configuration, failures: Failures, interval: Interval, end: float
) -> Interruptions:
    """Return the interruptions of one interval, cut off at its start and its end."""
    feeder, supply, heads = network.feeder, interval.supply, network.heads
    by_line, by_zone = _spans_down(network, failures, interval.start, end)
    # Only where a bus's own line or zone is down does it differ from the bus that feeds it.
    enters_zone = np.isin(heads, [*by_zone]) & (heads != heads[supply.parent])
    differs = supply.connected & (np.isin(supply.feed_line, [*by_line]) | enters_zone)
    like, order = supply.nearest_marked(differs), np.array(supply.order)
    marked = order[differs[order]]
    spans: dict[int, Spans] = {NONE: []}
    columns = (marked, like[supply.parent[marked]], supply.feed_line[marked], heads[marked])
    for bus, above, line, head in zip(*(column.tolist() for column in columns), strict=True):
        spans[bus] = _union([*spans[above], *by_line.get(line, ()), *by_zone.get(head, ())])

    # Row 0 is for buses that keep their power, and the last for those that the switches cut off.
    table = [*spans.values(), [(interval.start, end)]]
    row_at = np.zeros(len(feeder.buses) + 1, dtype=np.int64)
    row_at[marked] = 1 + np.arange(len(marked))
    row = np.where(supply.connected, row_at[like], len(table) - 1) * feeder.supply.connected
    lengths = np.array([*map(len, table)])
    bus = np.repeat(np.arange(len(row)), lengths[row])
    nth = np.arange(len(bus)) - (np.cumsum(lengths[row]) - lengths[row])[bus]
    off, on = np.array([*chain(*table)])[(np.cumsum(lengths) - lengths)[row[bus]] + nth].T
    return Interruptions(bus, off, on)


def _spans_down(
    network: Configuration, failures: Failures, start: float, end: float
) -> tuple[dict[int, Spans], dict[int, Spans]]:
    """Return when each line is down, and when each zone is for a line of it that has no switch."""
    feeder = network.feeder
    line, failed, finish = rows_of(
        failures, np.flatnonzero((failures.failed < end) & (failures.finish > start))
    )
    darkens_zone = (feeder.in_service & ~network.switched)[line]
    head = np.where(darkens_zone, network.heads[feeder.lines.to_bus[line]], NONE)
    by_line, by_zone = defaultdict[int, Spans](list), defaultdict[int, Spans](list)
    spans = zip(failed.clip(start).tolist(), finish.clip(max=end).tolist(), strict=True)
    for own_line, own_head, span in zip(line.tolist(), head.tolist(), spans, strict=True):
        by_line[own_line].append(span)
        if own_head != NONE:
            by_zone[own_head].append(span)
    return by_line, by_zone


def _union(spans: Iterable[tuple[float, float]]) -> Spans:
    joined: Spans = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + SAME_HOUR:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined
