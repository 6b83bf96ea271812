"""Lays the features out as nodes and stretches, and has them joined."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError, counted, listed, quoted
from gridmend.formats.gis.features import Feature, Features
from gridmend.formats.gis.joining import (
    AT_A_JUNCTION,
    EXACT,
    Drawing,
    Stretch,
    as_lines,
    within_reach,
)
from gridmend.formats.mapping import Mapping
from gridmend.formats.report import Report
from gridmend.network.assembly import BusFacts, LineFacts
from gridmend.network.geography import Plane

USUAL_SNAP, SNAP_SHARE, REACH_IN_SNAPS = 3.0, 0.02, 10
FARTHEST_PICK = 500
NO_POINTS = np.empty((0, 2))


class Layout:
    def __init__(
        self, features: Features, geographic: bool, mapping: Mapping, report: Report
    ) -> None:
        self.features, self.report = features, report
        self.lines = [*features.lines]
        """By the number that stretches know. Switches that are set into lines come last."""
        parts = [part for one in features.lines + features.points for part in one.shape]
        self.plane = Plane.round_about(np.concatenate([NO_POINTS, *parts]), geographic)
        snap = USUAL_SNAP if mapping.snap is None else mapping.snap
        if mapping.snap is None and not geographic and parts:
            # The units are unknown, so the tolerance must be small beside the lines.
            spans = [np.hypot(*(part[-1] - part[0])) for part in parts if len(part) > 1]
            usual = float(np.median([span for span in spans if span] or [1]))
            scale = max(1.0, USUAL_SNAP / (SNAP_SHARE * usual))
            self.plane = Plane(self.plane.middle, np.full(2, scale))
        self.drawing, self.reach = Drawing(snap), REACH_IN_SNAPS * max(snap, USUAL_SNAP)
        self.named: dict[str, int] = {}
        """Each named bus's node."""
        self.node_of: dict[Feature, int] = {}
        """For points."""
        self.drawn_ends: dict[int, list[int]] = defaultdict(list)
        """For each line feature: its nodes, in the order in which it was drawn."""
        self._joins = [self.plane.metres(np.array(pair)) for pair in mapping.joins]
        self._draw_lines()
        self._set_in_switches()
        self._place_points()
        for pair in self._joins:
            has_lines = all(options for options, _ in self.drawing.nearest(pair))
            if has_lines and not self._is_by_point(pair):
                self._link(*map(self.node_near, pair))

    def _link(self, one: int, other: int) -> None:
        """Across a gap that is wider than the tolerance, by a new line."""
        drawing = self.drawing
        points = np.array([drawing.places[one], drawing.places[other]])
        if (gap := np.hypot(*(points[1] - points[0]))) <= drawing.snap:
            drawing.same.union(one, other)
            return
        name = f"join {sum(own.origin == 'Your join' for own in self.lines) + 1}"
        self.lines.append(Feature("Your join", [], LineFacts(name, "", ""), BusFacts(), {}))
        drawing.stretches.append(Stretch(len(self.lines) - 1, points, [one, other]))
        self.report.notes.append(f"Added the line {quoted(name)}, of {gap:,.0f} m, as you asked.")

    def _node_named(self, name: str) -> int:
        if name not in self.named:
            self.named[name] = self.drawing.node(None)
        return self.named[name]

    def _draw_lines(self) -> None:
        """In an order and direction of their own, so that those of the file cannot matter."""
        parts = {at: self._parts(feature) for at, feature in enumerate(self.lines)}
        self._turn_to_names(parts)
        waiting = [(at, part) for at, own in parts.items() for part in own]
        drawing, made = self.drawing, {}
        for at, part in sorted(
            waiting, key=lambda pair: _sorting_key(self.lines[pair[0]], pair[1])
        ):
            line = self.lines[at].line
            names, is_turned = [line.from_bus, line.to_bus], _is_backwards(part)
            points, names = (part[::-1], names[::-1]) if is_turned else (part, names)
            ends = []
            for name, end in zip(names, (0, -1), strict=True):
                ends.append(
                    self._node_named(name) if name else drawing.node(points[end], is_loose=True)
                )
                if len(points) and drawing.places[ends[-1]] is None:
                    drawing.places[ends[-1]] = points[end]
            drawing.stretches.append(Stretch(at, points, ends, line.normally_open))
            made[id(part)] = ends[::-1] if is_turned else [*ends]
        for at, part in waiting:
            self.drawn_ends[at] += made[id(part)]
        self._merge_doubles({at for at, own in parts.items() if len(own) == 1})

    def _parts(self, feature: Feature) -> list[Floats]:
        line, parts = feature.line, [self.plane.metres(part) for part in feature.shape]
        if not parts:
            if feature.has_named_ends:
                return [NO_POINTS.copy()]
            self.report.warnings.append(f"{feature.origin}: left out, as it has no shape or ends.")
            return []
        if len(parts[0]) == 1:
            line.length_km = 0.0
            return [np.repeat(parts[0], 2, 0)]
        if len(parts) > 1:
            merged = shapely.get_parts(
                shapely.line_merge(shapely.multilinestrings([*map(shapely.linestrings, parts)]))
            )
            if 0 < len(merged) < len(parts):
                parts = [*map(shapely.get_coordinates, merged)]
        if line.from_bus or line.to_bus:
            return [np.concatenate(parts)]
        is_device = line.switch or line.normally_open
        if is_device and np.ptp(np.concatenate(parts), axis=0).max() <= EXACT:
            self.features.switches.append(feature)
            return []
        return parts

    def _turn_to_names(self, parts: dict[int, list[Floats]]) -> None:
        """So that each starts at its 'from' bus, which is where the other features with that name are."""
        places = defaultdict[str, list[tuple[int, list[complex]]]](list)
        for feature in self.features.points:
            if feature.bus and feature.shape:
                places[feature.bus].append((-1, [complex(*self.plane.metres(feature.shape[0][0]))]))
        named = {
            at: [complex(*point) for point in own[0][[0, -1]].tolist()]
            for at, own in parts.items()
            if own and len(own[0]) and (self.lines[at].line.from_bus or self.lines[at].line.to_bus)
        }
        for at, ends in named.items():
            for name in filter(None, (self.lines[at].line.from_bus, self.lines[at].line.to_bus)):
                places[name].append((at, ends))

        def away(at: int, name: str, end: complex) -> float:
            others = (own for other, own in places.get(name, ())[:4] if other != at)
            return sum(min(abs(end - place) for place in own) for own in others)

        for at, (first, last) in named.items():
            start, end = self.lines[at].line.from_bus, self.lines[at].line.to_bus
            as_drawn = away(at, start, first) + away(at, end, last)
            turned = away(at, start, last) + away(at, end, first)
            if turned < as_drawn:
                parts[at] = [parts[at][0][::-1]]

    def _merge_doubles(self, single: set[int]) -> None:
        drawing = self.drawing
        loose = [
            one
            for one in drawing.stretches
            if one.feature in single and drawing.loose.issuperset(one.ends)
        ]
        lines = as_lines(loose)
        middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
        ones, others = within_reach(shapely.STRtree(middles), middles, drawing.snap)
        ones, others = ones[ones < others], others[ones < others]
        tolerance = np.where(shapely.length(lines[ones]) > 4 * drawing.snap, drawing.snap, EXACT)
        is_double = shapely.hausdorff_distance(lines[ones], lines[others]) <= tolerance
        gone, names = set[Stretch](), []
        for one, other in sorted(
            zip(ones[is_double].tolist(), others[is_double].tolist(), strict=True)
        ):
            kept, double = sorted(
                (loose[one], loose[other]), key=lambda own: self.lines[own.feature].title
            )
            if kept.is_open == double.is_open and not {kept, double} & gone:
                gone.add(double)
                _absorb(self.lines[kept.feature], self.lines[double.feature])
                del self.drawn_ends[double.feature]
                names.append(
                    " and ".join(quoted(self.lines[own.feature].title) for own in (kept, double))
                )
        drawing.stretches = [one for one in drawing.stretches if one not in gone]
        if names:
            self.report.warnings.append(
                f"These lie on top of each other, and are taken as one line: {listed(names)}. "
                "Their loads are added, unless they are the same."
            )

    def _spots(self, features: Sequence[Feature]) -> Floats:
        return self.plane.metres(np.reshape([one.shape[0][0] for one in features], (-1, 2)))

    def _set_in_switches(self) -> None:
        waiting = sorted((one for one in self.features.switches if one.shape), key=_place_key)
        lost = [one.title for one in self.features.switches if not one.shape]
        # A line that has been cut must be looked up again for its next switch.
        while waiting:
            cut, later = set[Stretch](), []
            for feature, (options, gap) in zip(
                waiting, self.drawing.nearest(self._spots(waiting), AT_A_JUNCTION), strict=True
            ):
                if gap > self.reach:
                    lost.append(feature.title)
                elif any(stretch in cut for stretch, _ in options):
                    later.append(feature)
                else:
                    self.lines.append(feature)
                    feature.line.length_km, feature.line.switch = 0.0, True
                    self.drawing.set_in_switch(
                        len(self.lines) - 1, options, feature.line.normally_open
                    )
                    cut.update(stretch for stretch, _ in options)
            waiting = later
        if lost:
            self.report.warnings.append(
                f"Left out these switches, which are over {self.reach:g} m from any line: "
                f"{listed([*map(quoted, lost)])}."
            )

    def _place_points(self) -> None:
        drawing, by_place, gaps = self.drawing, [], []
        for feature in self.features.points:
            feature.bus = feature.bus or feature.line.from_bus or feature.line.to_bus
            if (name := feature.bus or feature.line.name) in self.named or not feature.shape:
                self.node_of[feature] = node = self._node_named(name or feature.origin)
                if feature.shape and (drawing.places[node] is None or not feature.load.has_load):
                    drawing.places[node] = self._spots([feature])[0]
            else:
                by_place.append(feature)
        by_place.sort(key=_place_key)
        spots = self._spots(by_place)
        for feature, spot, (options, gap) in zip(
            by_place, spots, drawing.nearest(spots), strict=True
        ):
            is_joined = any(np.hypot(*(pair - spot).T).min() < 1 for pair in self._joins)
            has_business = drawing.loose or feature.load.has_load or feature.is_source
            if options and has_business and (gap <= self.reach or is_joined):
                self.node_of[feature] = drawing.node_on(*options[0], drawing.snap)
                if gap > EXACT:
                    gaps.append((gap, feature.title))
            else:
                self.node_of[feature] = drawing.node(spot)
        if gaps:
            gap, title = max(gaps)
            self.report.notes.append(
                f"Put {counted(len(gaps), 'point')} on the nearest line. The farthest, "
                f"{quoted(title)}, was {gap:.3g} m from it."
            )

    def _is_by_point(self, pair: Floats) -> bool:
        """Whether this join only brings a stray point onto a line, which has been done."""
        spots = self._spots([one for one in self.features.points if one.shape])
        return any(
            gap > 1 and len(spots) and np.hypot(*(spots - end).T).min() < 1
            for end, (_, gap) in zip(pair, self.drawing.nearest(pair), strict=True)
        )

    def node_near(self, spot: Floats) -> int:
        [(options, gap)] = self.drawing.nearest(spot[None])
        if options and gap > FARTHEST_PICK:
            place = " ".join(f"{axis:.7g}" for axis in self.plane.own(spot))
            raise InputError(f"The position {place} is {gap:,.0f} m from the nearest line.")
        if not options:
            raise InputError("The lines have no shapes, so a position cannot pick one.")
        return self.drawing.node_on(*options[0], self.drawing.snap)

    def node_called(self, name: str) -> int | None:
        """A bus, a point's name, or a position such as '-80.1 35.2'."""
        if name in self.named:
            return self.named[name]
        for feature, node in self.node_of.items():
            if name in (feature.bus, feature.line.name):
                return node
        try:
            x, y = map(float, name.replace(",", " ").split())
        except ValueError:
            return None
        return self.node_near(self.plane.metres(np.array([x, y]))) if np.isfinite(x + y) else None


def _is_backwards(points: Floats) -> bool:
    return len(points) > 0 and points[-1].tolist() < points[0].tolist()


def _sorting_key(feature: Feature, points: Floats) -> tuple[list[list[float]], str]:
    return sorted(points[[0, -1]].round(6).tolist()) if len(points) else [], feature.line.name


def _place_key(feature: Feature) -> tuple[list[float], str]:
    return feature.shape[0][0].tolist(), feature.line.name


def _absorb(kept: Feature, double: Feature) -> None:
    line, other = kept.line, double.line
    if other.name not in ("", line.name):
        line.aliases += (other.name,)
    line.name = line.name or other.name
    line.phases, line.switch = line.phases | other.phases, line.switch or other.switch
    for name, value in double.numbers.items():
        kept.numbers[name] = max(value, kept.numbers.get(name, 0))
    if kept.load != double.load:
        kept.load.add(double.load)
