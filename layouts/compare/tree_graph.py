"""The repair tree as a graph (figure 2.2 of the thesis)."""

import dash_cytoscape as cyto
import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.network.feeder import NONE
from gridmend.output.wording import figure
from layouts import ids
from layouts.charts.frame import GREY
from layouts.parts import Json, note

MOST_ZONES = 300
COLUMN, ROW = 130, 46
STYLE = [
    {
        "selector": "node",
        "style": {
            "shape": "round-rectangle",
            "width": 104,
            "height": 36,
            "background-color": "mapData(urgency, 0, 1, #566274, #1569c0)",
            "label": "data(label)",
            "color": "#fff",
            "font-size": 11,
            "text-wrap": "wrap",
            "text-valign": "center",
        },
    },
    {"selector": "node:selected", "style": {"border-width": 3, "border-color": "#ffc247"}},
    {
        "selector": "edge",
        "style": {
            "width": 1.5,
            "line-color": GREY,
            "curve-style": "taxi",
            "taxi-direction": "rightward",
            "target-arrow-shape": "triangle",
            "target-arrow-color": GREY,
        },
    },
]


def tree_graph() -> Component:
    graph = cyto.Cytoscape(
        id=ids.TREE,
        elements=[],
        stylesheet=STYLE,
        layout={"name": "preset", "fit": True, "padding": 12},
        autoungrabify=True,
        responsive=True,
        minZoom=0.45,
        maxZoom=1.3,
        wheelSensitivity=0.3,
        style={"width": "100%", "height": "100%"},
    )
    hint = f"Power must pass each repair to reach those on its right. Drag to pan; up to {MOST_ZONES} show."
    return html.Div([graph, note(hint)], className="tree")


def tree_elements(plan: Plan) -> list[Json]:
    """The most urgent zones. A zone's first child stays level with it, and the others go below."""
    tree, optimum = plan.repair_tree, plan.one_crew
    zones = optimum.zones[:MOST_ZONES].tolist()
    below: dict[int, list[int]] = {zone: [] for zone in (NONE, *zones)}
    for zone in zones:
        below[tree.parent[zone]].append(zone)
    # By rank, from 0 to 1, so that one very urgent zone does not leave the rest alike.
    urgency = np.argsort(np.argsort(optimum.rho[zones])) / max(1, len(zones) - 1)
    urgency_of = dict(zip(zones, urgency.tolist(), strict=True))

    elements: list[Json] = []
    places: dict[int, str] = {}
    stack, row = [(NONE, 0)], 0
    while stack:
        zone, depth = stack.pop()
        data: Json = {"label": "Source"} if zone == NONE else _zone_data(plan, zone)
        # The place is part of the id, since Cytoscape keeps an old node where it was.
        places[zone] = f"{depth} {row}"
        data |= {"id": places[zone], "urgency": urgency_of.get(zone, 0.0)}
        elements.append({"data": data, "position": {"x": COLUMN * depth, "y": ROW * row}})
        if zone != NONE:
            ends = {"source": places[tree.parent[zone]], "target": places[zone]}
            elements.append({"data": {**ends, "id": " to ".join(ends.values())}})
        stack += [(child, depth + 1) for child in reversed(below[zone])]
        if not below[zone]:
            row += 1
    return elements


def _zone_data(plan: Plan, zone: int) -> Json:
    tree = plan.repair_tree
    first, end = tree.first_repair[zone : zone + 2]
    line = int(plan.lines[tree.source[first]])
    name = plan.feeder.lines.names[line][:13]
    others = f" +{end - first - 1}" if end - first > 1 else ""
    return {
        "label": f"{name}{others}\nρ {figure(plan.one_crew.rho[zone], 3)}",
        "line": line,
    }
