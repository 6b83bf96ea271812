"""Why dark load that a tie could reach is not back-fed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Ints
from gridmend.electrical.check import MAX_HELD_BACK, HeldBack
from gridmend.electrical.checker import fault_words
from gridmend.network.districts import District
from gridmend.network.feeder import NONE
from gridmend.planning.checking import PlanChecker
from gridmend.planning.results.plan import Plan
from gridmend.switching.moves import event_hours
from gridmend.switching.sections import SOURCE, Sections
from gridmend.switching.timeline import Timeline
from gridmend.work.problem import SAME_HOUR

FOR_OTHERS = "it would fit by itself, but the plan keeps that room for other load"
NOT_TAKEN = "it would fit, but the search found no better plan that does so"


class _Wait(NamedTuple):
    record: HeldBack
    district: District
    sections: Sections
    feeds: Ints
    """Those that would light the nearest load."""
    weight: float
    """All that is in reach."""

    @property
    def harm(self) -> float:
        return self.weight * (self.record.until - self.record.hour)

    def ended(self, hour: float) -> "_Wait":
        return self._replace(record=replace(self.record, until=hour))


def held_back(plan: Plan, checker: PlanChecker) -> tuple[HeldBack, ...]:
    """Return the costliest times for which a switch stays open between energized and repaired sections.

    The reason is what the checker finds, at the first such hour, if the nearest load behind it is fed.
    """
    districts = plan.timeline.by_district.items()
    found = [wait for district, local in districts for wait in _waits(plan, district, local)]
    explained = []
    for wait in sorted(found, key=lambda wait: -wait.harm)[:MAX_HELD_BACK]:
        faults = checker.of(wait.district).result(wait.sections.state(wait.feeds)).faults
        fits = FOR_OTHERS if plan.ties_closed else NOT_TAKEN
        why = " and ".join(fault_words(wait.district.feeder, fault, would=True) for fault in faults)
        explained.append(replace(wait.record, reason=why or fits))
    return tuple(sorted(explained, key=lambda record: record.hour))


def _waits(plan: Plan, district: District, timeline: Timeline) -> Iterator[_Wait]:
    """Yield each of a district's waits as it ends, with no reason yet."""
    also = timeline.first.is_open | plan.network.is_open[district.lines]
    also[[move.line for move in timeline.moves]] = True
    sections = Sections.of(timeline.mending.network, np.flatnonzero(timeline.mending.mended), also)
    ready, tail = np.zeros(sections.places), sections.tail
    np.maximum.at(ready, sections.place_of_line, timeline.mending.mended)
    head, kw = tail[np.arange(len(tail)) ^ 1], district.feeder.buses.kw
    arc_ready = np.maximum(np.repeat(ready[len(sections) : -1], 2), ready[head])
    weight = sections.totals(plan.weights[district.buses])
    load = None if kw is None else sections.totals(kw)
    leaving: list[list[int]] = [[] for _ in range(len(sections))]
    for arc, section in enumerate(tail.tolist()):
        leaving[section].append(arc)
    running: dict[int, _Wait] = {}
    for hour in event_hours(ready, timeline.first.start):
        interval = timeline.interval_at(hour)
        feed = sections.feeds(interval.ready <= hour + SAME_HOUR, interval.supply.feed_line)
        is_dark = (feed == NONE) & (np.arange(len(feed)) != SOURCE)
        leads_on = is_dark[head] & (arc_ready <= hour + SAME_HOUR)
        waiting = set(np.flatnonzero(leads_on & ~is_dark[tail]).tolist())
        for arc in running.keys() - waiting:
            yield running.pop(arc).ended(hour)
        for arc in sorted(waiting - running.keys()):
            reach = _in_reach(arc, head, leaving, leads_on)
            if (nearest := next((section for section in reach if weight[section]), None)) is None:
                continue
            tried = feed.copy()
            while nearest in reach:
                tried[nearest] = reach[nearest]
                nearest = int(tail[reach[nearest]])
            dark_kw = None if load is None else round(float(load[[*reach]].sum()), 6)
            name = district.feeder.lines.names[sections.links[arc // 2]]
            record = HeldBack(name, hour, hour, dark_kw, "")
            running[arc] = _Wait(record, district, sections, tried, float(weight[[*reach]].sum()))


def _in_reach(arc: int, head: Ints, leaving: list[list[int]], leads_on: Flags) -> dict[int, int]:
    """The dark and mended sections behind an arc, the nearest first, each with the arc into it."""
    reach, waiting = {int(head[arc]): arc}, [int(head[arc])]
    for section in waiting:
        for onward in leaving[section]:
            if leads_on[onward] and (beyond := int(head[onward])) not in reach:
                reach[beyond] = onward
                waiting.append(beyond)
    return reach
