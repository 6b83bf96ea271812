"""Phases that reach one bus by different paths make no loop, though the buses alone show one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from gridmend.basics.errors import listed, quoted
from gridmend.network.phases import ALL, letters


@dataclass
class Joint:
    """A closed line with its two ends, or a load with its one."""

    buses: list[str]
    phases: list[int]
    """At each end."""


@dataclass
class Parting:
    """What `part_phases` did to the joints' buses."""

    copies: dict[str, list[tuple[str, int]]] = field(default_factory=dict)
    """For a bus whose phases stay apart: each new bus beside it, and the phases that it took."""
    in_series: dict[str, list[str]] = field(default_factory=dict)
    """For a bus whose phases join again: the new buses at which one path leads into the next."""
    split: set[str] = field(default_factory=set)
    """All the buses on those paths. Opening one line there would leave another phase connected."""

    def name_of(self, bus: str, phases: int) -> str:
        return next((name for name, own in self.copies.get(bus, ()) if own & phases), bus)

    @property
    def origins(self) -> dict[str, str]:
        """For each new bus, the one whose place it has."""
        found = {name: bus for bus, own in self.copies.items() for name, _ in own}
        return found | {name: bus for bus, own in self.in_series.items() for name in own}

    @property
    def notes(self) -> list[str]:
        buses = listed([quoted(bus) for bus in self.copies])
        words = f"Phases reach {buses} by separate paths, so each path has a bus of its own there."
        return [words] if self.copies else []

    @property
    def warnings(self) -> list[str]:
        buses = listed([quoted(bus) for bus in self.in_series])
        words = (
            f"Phases reach {buses} by separate paths and join there. The paths are taken one after "
            "the other, so that damage on any of them darkens all that lies beyond. No tie feeds them."
        )
        return [words] if self.in_series else []


def part_phases(joints: Sequence[Joint], sources: Iterable[str]) -> Parting:
    """Moves the joints' ends in place, so that no bus is fed by two paths on different phases."""
    at_bus = defaultdict[str, list[Joint]](list)
    for joint in joints:
        for bus in dict.fromkeys(joint.buses):
            at_bus[bus].append(joint)
    feeds, parting = _feeds(at_bus, sources), Parting()
    for bus, own in feeds.items():
        paths = defaultdict[str, list[Joint]](list)
        for joint in own:
            paths[joint.buses[0] if joint.buses[0] != bus else joint.buses[1]].append(joint)
        if len(paths) < 2:
            continue
        groups = [sum({_at(joint, bus) for joint in path}) for path in paths.values()]
        if any(sum(bool(_at(joint, bus) & own) for own in groups) > 1 for joint in at_bus[bus]):
            _put_in_series(bus, [*paths.values()], groups, feeds, parting)
            continue
        # The bus keeps its name where its first load is.
        loads = [joint.phases[0] for joint in at_bus[bus] if len(joint.buses) == 1]
        groups.sort(key=lambda phases: not phases & next(iter(loads), 0))
        parting.copies[bus] = [(f"{bus} {letters(phases)}", phases) for phases in groups[1:]]
        for joint in at_bus[bus]:
            _move(joint, bus, parting.name_of(bus, _at(joint, bus)))
    return parting


def _at(joint: Joint, bus: str) -> int:
    return joint.phases[joint.buses.index(bus)] or ALL


def _move(joint: Joint, bus: str, other: str) -> None:
    joint.buses[:] = [other if end == bus else end for end in joint.buses]


def _feeds(at_bus: dict[str, list[Joint]], sources: Iterable[str]) -> dict[str, list[Joint]]:
    """For each bus, from the sources outwards: the joints that bring it phases which it lacked."""
    reached = dict.fromkeys(sources, ALL)
    feeds, used, waiting = defaultdict[str, list[Joint]](list), set(), [*reached]
    for bus in waiting:
        for joint in at_bus[bus]:
            if id(joint) in used or not _at(joint, bus) & reached[bus]:
                continue
            used.add(id(joint))
            for other in dict.fromkeys(joint.buses):
                if other != bus and not _at(joint, other) & reached.get(other, 0):
                    reached[other] = reached.get(other, 0) | _at(joint, other)
                    feeds[other].append(joint)
                    waiting.append(other)
    return dict(feeds)


def _put_in_series(
    bus: str,
    paths: list[list[Joint]],
    groups: list[int],
    feeds: dict[str, list[Joint]],
    parting: Parting,
) -> None:
    """Each path but the first sets out from the end of the one before, and no longer from the fork."""

    def upwards(joint: Joint) -> list[tuple[Joint, str]]:
        """Each joint on the way to the source, with its upper bus."""
        steps, below = list[tuple[Joint, str]](), bus
        while len(steps) <= len(feeds):
            upper = next(end for end in joint.buses if end != below)
            steps.append((joint, upper))
            if upper not in feeds:
                break
            joint, below = feeds[upper][0], upper
        return steps

    ways = [upwards(path[0]) for path in paths]
    taken, parting.in_series[bus] = {upper for _, upper in ways[0]}, []
    for before, phases, way in zip(paths, groups, ways[1:], strict=False):
        first, fork = next((step for step in way if step[1] in taken), way[-1])
        taken |= {upper for _, upper in way}
        parting.in_series[bus].append(between := f"{bus} {letters(phases)}")
        for joint in before:
            _move(joint, bus, between)
        _move(first, fork, between)
        parting.split |= {bus, between}
        for own in (way, ways[0]):
            parting.split.update(takewhile(fork.__ne__, (upper for _, upper in own)))
    # They now stand for all the phases.
    for joint, _ in (step for way in ways for step in way):
        joint.phases[:] = [ALL] * len(joint.phases) if joint.phases[0] != ALL else joint.phases
