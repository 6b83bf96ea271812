"""The map with its tools, legend and playback controls. The browser fills in what moves."""

import dash_cytoscape as cyto
from dash import html
from dash.development.base_component import Component

from layouts import ids
from layouts.parts import attributes, button, icon_button, message_slot, number_input, segments
from layouts.site import STREET_CREDIT, STREET_LICENCE, Site

TOOLS = {"inspect": "Inspect", "damage": "Damage", "priority": "Priority", "switch": "Switch"}
COLOURS = {"power": "Power", "loading": "Loading", "voltage": "Voltage"}
HINTS = {
    "damage": "Pick a line to break or mend it.",
    "priority": "Pick a bus to make it critical, or ordinary again.",
    "switch": "Pick a line to place or remove its switch.",
}
LEGEND = {
    "energized": "Power on",
    "backfed": "On through a tie",
    "dark": "Dark but intact",
    "damaged": "Damaged",
    "repairing": "Crew at work",
    "waiting": "Repaired, waiting",
    "source": "Source",
    "depot": "Depot",
    "critical": "Critical load",
    "switch": "Switch",
    "open": "Open tie",
    "road": "Road",
    "closed": "Closed road",
}


def stage(site: Site) -> Component:
    return html.Section(
        [_tools(), _map(site), transport()],
        className="stage",
        **attributes(aria_label="Feeder map", data_origin="map"),
    )


def _tools() -> Component:
    return html.Div(
        [
            segments(ids.TOOL, "What a click on the map does", TOOLS, value="inspect"),
            number_input(ids.TOOL_HOURS, "Hours", 4, className="inline for-damage"),
            number_input(ids.TOOL_FACTOR, "Factor", 10, className="inline for-priority"),
            html.Div(className="spacer"),
            segments(
                ids.COLOUR, "Colour the lines by", COLOURS, value="power", className="for-flows"
            ),
            html.Div(className="search"),
        ],
        className="tools",
    )


def _map(site: Site) -> Component:
    return html.Div(
        [
            html.Div(className="tiles", **attributes(data_address=site.tile_address)),
            cyto.Cytoscape(
                id=ids.MAP,
                elements=[],
                layout={"name": "preset", "fit": False},
                autoRefreshLayout=False,
                autoungrabify=True,
                autounselectify=True,
                boxSelectionEnabled=True,
                wheelSensitivity=0.3,
                minZoom=1e-3,
                maxZoom=1e4,
                style={"position": "absolute", "width": "100%", "height": "100%"},
            ),
            html.Div(className="map-paint"),
            html.Div(className="running"),
            legend(),
            html.Div(className="overlay-key"),
            html.Div(className="flow-key", role="status"),
            html.P(className="hint placing", role="status"),
            html.Div(
                [html.Span(), button("Back to the plan", "endPreview")], className="previewing"
            ),
            *(html.P(hint, className=f"hint for-{tool}") for tool, hint in HINTS.items()),
            html.Div(
                [
                    icon_button("Show or hide streets", "toggleStreets", "map", "for-earth"),
                    icon_button("Zoom in", "zoomIn", "plus"),
                    icon_button("Zoom out", "zoomOut", "minus"),
                    icon_button("Show the whole feeder", "fit", "fit"),
                ],
                className="zoom",
            ),
            html.Small(_credit(site.tile_attribution), className="attribution"),
            html.Div(id=ids.SELECTION_CARD, className="selection"),
            html.Div(className="tooltip", hidden=True),
            html.Div([message_slot("connection"), message_slot("map")], className="messages"),
        ],
        className="map",
    )


def _credit(words: str) -> Component | str:
    if words != STREET_CREDIT:
        return words
    return html.A(
        words, href=STREET_LICENCE, target="_blank", rel="noopener", style={"color": "inherit"}
    )


def legend() -> Component:
    """The browser paints each key with the brush that paints the map."""
    return html.Ul(
        [
            html.Li([html.Canvas(**attributes(data_key=key, aria_hidden="true")), label])
            for key, label in LEGEND.items()
        ],
        className="legend",
        **attributes(aria_label="Legend"),
    )


def transport() -> Component:
    return html.Div(className="transport", role="group", **attributes(aria_label="Playback"))
