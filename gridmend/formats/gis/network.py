"""From joined features to a study: its sources, the names of its lines and buses, and where loads go."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from networkx.utils import UnionFind

from gridmend.basics.errors import InputError, counted, listed, quoted, suggestion, within
from gridmend.basics.limits import check_line_count
from gridmend.formats.gis.drawing import Layout
from gridmend.formats.gis.features import features_in
from gridmend.formats.gis.joining import EXACT, Stretch
from gridmend.formats.gis.layer import Layer
from gridmend.formats.mapping import Mapping
from gridmend.formats.report import Report
from gridmend.hazards.settings import Storm
from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder
from gridmend.network.feeder import trace_supply
from gridmend.network.gaps import gaps_of
from gridmend.network.geography import great_circle_km
from gridmend.study.study import Study, feeder_bases


def read_layers(name: str, layers: list[Layer], mapping: Mapping, report: Report) -> Study:
    drawn = [layer for layer in layers if any(layer.shapes.values())]
    if len({layer.geographic for layer in drawn}) > 1:
        unknown = listed([layer.sheet.name for layer in drawn if not layer.geographic])
        raise InputError(f"{unknown}: its coordinate system is not known, as the other layers' is.")
    geographic, features = all(layer.geographic for layer in drawn), features_in(layers)
    if not features.lines:
        raise InputError(f"{name}: there is no LineString feature, nor any with two named ends.")
    with within(name):
        check_line_count(len(features.lines))
        layout = Layout(features, geographic, mapping, report)
        network = _Network(layout, mapping.sources, layers)
        lines, buses, sources = network.facts(geographic)
        is_drawn = bool(layout.drawing.loose)
        feeder, warnings = assemble_feeder(lines, buses, sources, geographic, names_lines=is_drawn)
    report.warnings += warnings
    if gaps := [gap for gap in gaps_of(feeder) if gap.matters]:
        report.needs_a_look = report.has_gaps = True
        hint = " A larger --snap closes more." if is_drawn else ""
        report.warnings.append(f"Not connected: {listed([gap.words for gap in gaps])}.{hint}")
    numbers = network.numbers
    settings = {
        "damage": numbers["repair_hours"],
        "priority": numbers["priority"],
        "uncertainty": {"line_cv": numbers["cv"]},
        "storm": Storm(chances=numbers["chance"], trees=numbers["trees"]),
        "basis": feeder_bases(feeder)[0],
        "switches": "listed" if features.lists_switches else "all",
    }
    return Study(feeder).edit(**settings)


class _Network:
    def __init__(self, layout: Layout, wanted: Sequence[str], layers: list[Layer]) -> None:
        self.layout, self.report, drawing = layout, layout.report, layout.drawing
        self.numbers = defaultdict[str, dict[str, float]](dict)
        given = {name: layout.node_called(name) for name in wanted}
        marked = [node for feature, node in layout.node_of.items() if feature.is_source]
        sources = [node for node in given.values() if node is not None] if wanted else marked
        drawing.join(sources)
        self._report_joins()
        self.pieces = [piece for stretch in drawing.stretches for piece in stretch.pieces()]
        for piece in self.pieces:
            piece.ends = [drawing.same[node] for node in piece.ends]
        self._drop_rings()
        self.names = self._bus_names()
        sources += [self._made_up_source(name) for name, node in given.items() if node is None]
        self.sources = [*dict.fromkeys(drawing.same[node] for node in sources)]
        if not self.sources:
            self.sources = self._guessed(layers)
        self._point_downstream()

    def _report_joins(self) -> None:
        drawing, features = self.layout.drawing, self.layout.lines
        if middles := [features[at].title for at, _, is_middle in drawing.joins if is_middle]:
            named = listed([*map(quoted, middles)])
            self.report.notes.append(
                f"Joined {counted(len(middles), 'line')} to the middle of another: {named}."
            )
        if gaps := sorted(
            ((gap, features[at].title) for at, gap, _ in drawing.joins if gap > EXACT), reverse=True
        ):
            named = listed([f"{quoted(title)} ({gap:.2g} m)" for gap, title in gaps], 5)
            self.report.warnings.append(
                f"Closed {counted(len(gaps), 'gap')} within the tolerance, at {named}."
            )
        if drawing.cut_by_switches:
            named = listed(
                [quoted(features[at].title) for at in dict.fromkeys(drawing.cut_by_switches)]
            )
            self.report.warnings.append(
                f"These have a switch part-way along, and damage by their name counts above it: {named}."
            )
        if drawing.refused:
            named = listed([quoted(features[at].title) for at in drawing.refused])
            self.report.warnings.append(
                f"These end beside another line, and were left apart so as not to make a loop: {named}."
            )

    def _drop_rings(self) -> None:
        """A piece whose ends are one bus joins nothing, but its feature's load still counts."""
        self.rings = [piece for piece in self.pieces if piece.ends[0] == piece.ends[1]]
        self.pieces = [piece for piece in self.pieces if piece.ends[0] != piece.ends[1]]
        kept = {piece.feature for piece in self.pieces}
        self.rings = [piece for piece in self.rings if piece.feature not in kept]
        if names := [quoted(self.layout.lines[piece.feature].title) for piece in self.rings]:
            self.report.warnings.append(
                f"Left out these lines, which end where they start: {listed(names)}."
            )

    def _bus_names(self) -> dict[int, str]:
        layout, same = self.layout, self.layout.drawing.same
        names: dict[int, str] = {}
        self.aliases = defaultdict[int, list[str]](list)
        given = [
            *layout.named.items(),
            *((one.bus or one.line.name, node) for one, node in layout.node_of.items()),
        ]
        taken = set[str]()
        for name, node in given:
            if name and name not in taken and names.setdefault(same[node], name) != name:
                self.aliases[same[node]].append(name)
            taken.add(name)
        for feature, node in layout.node_of.items():
            if feature.bus and feature.line.name:
                self.aliases[same[node]].append(feature.line.name)
        self._fresh = (name for number in count(1) if (name := f"n{number}") not in taken)
        in_file_order = [layout.node_of[one] for one in layout.features.points]
        in_file_order += [
            node for at in sorted(layout.drawn_ends) for node in layout.drawn_ends[at]
        ]
        used = {node for piece in self.pieces for node in piece.ends}
        for node in (*map(same.__getitem__, in_file_order), *sorted(used)):
            if node not in names:
                names[node] = next(self._fresh)
        return names

    def _made_up_source(self, name: str) -> int:
        """A bus by the name that it was given here, or a line's loose end."""
        for node, own in self.names.items():
            if own == name:
                return node
        degree = Counter(node for piece in self.pieces for node in piece.ends)
        own_pieces = (
            piece for piece in self.pieces if self.layout.lines[piece.feature].line.name == name
        )
        tips = [node for piece in own_pieces for node in piece.ends if degree[node] == 1]
        if len(tips) == 1:
            return tips[0]
        hint = suggestion(name, [*self.layout.named, *(one.line.name for one in self.layout.lines)])
        raise InputError(
            f"The source {quoted(name)} is not a bus, a position, or a line with one loose end.{hint}"
        )

    def _guessed(self, layers: list[Layer]) -> list[int]:
        layout, parts = self.layout, UnionFind()
        closed = [piece for piece in self.pieces if not piece.is_open] or self.pieces
        if not closed:
            raise InputError("The feeder has no lines.")
        for piece in closed:
            parts.union(*piece.ends)
        starts, is_named = self._never_led_to(), not layout.drawing.loose
        if is_named and starts and len({parts[node] for node in starts}) == len(starts):
            if len(starts) == 1:
                return starts
            found, why = starts, "no line leads to them"
        elif found := self._named_as_feeders(layers):
            why = "features give their names as a feeder's"
        else:
            found, why = self._head_of_largest_part(closed, parts, starts)
        on_line = {
            node: layout.lines[piece.feature].title for piece in closed for node in piece.ends
        }
        names = [
            quoted(self.names[node]) if is_named else f"the end of {quoted(on_line[node])}"
            for node in found
        ]
        self.report.needs_a_look = True
        self.report.warnings.append(
            f"The source is a guess: {listed(names)}, since {why}. Name it (--source), pick it on the "
            "preview's map, or add a point whose 'source' is true."
        )
        return found

    def _never_led_to(self) -> list[int]:
        """The buses at which closed lines start, as they were drawn, and none ends."""
        layout, same = self.layout, self.layout.drawing.same
        drawn = [
            ends
            for at, ends in layout.drawn_ends.items()
            if not layout.lines[at].line.normally_open
        ]
        led_to = {same[node] for ends in drawn for node in ends[1::2]}
        starts = dict.fromkeys(same[node] for ends in drawn for node in ends[::2])
        return [node for node in starts if node not in led_to]

    def _head_of_largest_part(
        self, closed: list[Stretch], parts: UnionFind, starts: list[int]
    ) -> tuple[list[int], str]:
        """Its only start, or else its loose end with the highest rating, and the reason in words."""
        layout, is_named = self.layout, not self.layout.drawing.loose
        degree = Counter(node for piece in closed for node in piece.ends)
        largest = Counter(parts[node] for node in degree).most_common(1)[0][0]
        tips = [node for node in degree if parts[node] == largest and degree[node] == 1]
        tips = tips or [largest]
        own = [node for node in starts if parts[node] == largest and (is_named or node in tips)]
        if len(own) == 1:
            return own, "the lines are drawn away from it"
        amps = {
            node: layout.lines[piece.feature].line.amps or 0
            for piece in closed
            for node in piece.ends
        }
        return [max(tips, key=lambda node: (amps[node], -node))], "it is a loose end"

    def _named_as_feeders(self, layers: list[Layer]) -> list[int]:
        """A column with few values, all of which are buses, says which source feeds each feature."""
        named = self.layout.named
        for sheet in (layer.sheet for layer in layers):
            for values in sheet.values_by_column():
                if values and 20 * len(values) <= len(sheet.rows) and values <= named.keys():
                    return [self.layout.drawing.same[named[name]] for name in sorted(values)]
        return []

    def _point_downstream(self) -> None:
        count = len(self.layout.drawing.places)
        starts, ends = (
            np.array([piece.ends for piece in self.pieces], dtype=np.int64).reshape(-1, 2).T
        )
        is_closed = np.array([not piece.is_open for piece in self.pieces], dtype=bool)
        supply = trace_supply(count, self.sources, starts, ends, is_closed)
        self.depth = np.where(supply.connected, supply.along(np.ones(count)), count).tolist()
        for piece in self.pieces:
            if self.depth[piece.ends[0]] > self.depth[piece.ends[1]] and not piece.is_open:
                piece.ends, piece.points = piece.ends[::-1], piece.points[::-1]

    def facts(self, geographic: bool) -> tuple[list[LineFacts], dict[str, BusFacts], list[str]]:
        layout, same = self.layout, self.layout.drawing.same
        by_feature = defaultdict[int, list[Stretch]](list)
        for piece in self.pieces:
            by_feature[piece.feature].append(piece)
        lines: list[LineFacts] = []
        loads = [(feature, same[node]) for feature, node in layout.node_of.items()]
        loads += [(layout.lines[piece.feature], piece.ends[0]) for piece in self.rings]
        for at, name in sorted(self._line_names(by_feature).items()):
            feature = layout.lines[at]
            pieces = self._with_one_head(
                sorted(by_feature[at], key=lambda one: self.depth[one.ends[0]])
            )
            lines += self._lines_of(feature.line, name, pieces, geographic)
            for number in feature.numbers.keys() - {"priority"}:
                self.numbers[number][name] = feature.numbers[number]
            if not feature.line.normally_open:
                loads.append(
                    (feature, max(pieces, key=lambda one: self.depth[one.ends[1]]).ends[1])
                )
        used = {
            *self.sources,
            *(node for _, node in loads),
            *(n for one in self.pieces for n in one.ends),
        }
        buses = {name: self._bus(node) for node, name in self.names.items() if node in used}
        for feature, node in loads:
            buses[self.names[node]].add(feature.load)
            if "priority" in feature.numbers:
                self.numbers["priority"][self.names[node]] = feature.numbers["priority"]
        return lines, buses, [self.names[node] for node in self.sources]

    def _bus(self, node: int) -> BusFacts:
        place = self.layout.drawing.places[node]
        x, y = (None, None) if place is None else self.layout.plane.own(place).tolist()
        return BusFacts(x=x, y=y, aliases=tuple(self.aliases.get(node, ())))

    def _line_names(self, by_feature: dict[int, list[Stretch]]) -> dict[int, str]:
        """Features that share a name are numbered, outwards from the source."""
        layout, names = self.layout, {}
        for at in sorted(
            by_feature, key=lambda at: min(self.depth[one.ends[0]] for one in by_feature[at])
        ):
            line, ends = layout.lines[at].line, layout.drawn_ends.get(at) or by_feature[at][0].ends
            made_up = "-".join(
                self.names[layout.drawing.same[node]] for node in (ends[0], ends[-1])
            )
            names[at] = line.name or made_up
            if not line.name and not layout.lines[at].has_named_ends:
                line.aliases = (layout.lines[at].origin.rpartition(", ")[2], *line.aliases)
        uses, seen = Counter(names.values()), Counter[str]()
        for at, name in names.items():
            if uses[name] > 1:
                seen[name] += 1
                names[at] = f"{name} #{seen[name]}"
        if seen:
            self.report.notes.append(
                f"Numbered the lines that share a name: {listed([*map(quoted, seen)])}."
            )
        return names

    def _with_one_head(self, pieces: list[Stretch]) -> list[Stretch]:
        """A feature that is fed in its middle gets a piece of no length there, which its others follow."""
        first, drawing = pieces[0], self.layout.drawing
        heads = [piece for piece in pieces if piece.ends[0] == first.ends[0]]
        if len(heads) < 2 or first.is_open:
            return pieces
        fork, node = first.ends[0], drawing.node(drawing.places[first.ends[0]])
        self.names[node] = next(self._fresh)
        self.depth.append(self.depth[fork])
        for piece in heads:
            piece.ends = [node, piece.ends[1]]
        self.pieces.append(Stretch(first.feature, first.points[[0, 0]], [fork, node]))
        return [self.pieces[-1], *pieces]

    def _lines_of(
        self, line: LineFacts, name: str, pieces: list[Stretch], geographic: bool
    ) -> Iterator[LineFacts]:
        """The piece nearest the source has the feature's name, and so its damage darkens all the rest."""
        layout = self.layout
        shares = [1.0] if len(pieces) == 1 else [piece.distances[-1] for piece in pieces]
        for number, (piece, share) in enumerate(zip(pieces, shares, strict=True), 1):
            path, km = layout.plane.own(piece.points), line.length_km
            if km is not None:
                km *= share / (sum(shares) or 1)
            elif geographic and len(path):
                km = float(great_circle_km(*path[:-1].T, *path[1:].T).sum())
            yield replace(
                line,
                name=name if number == 1 else f"{name} ({number})",
                from_bus=self.names[piece.ends[0]],
                to_bus=self.names[piece.ends[1]],
                switch=(line.switch and number == 1) or not layout.features.lists_switches,
                normally_open=line.normally_open and number == 1,
                length_km=km,
                aliases=line.aliases if number == 1 else (),
                path=tuple(path.ravel().tolist()) if len(path) > 2 else (),
            )
