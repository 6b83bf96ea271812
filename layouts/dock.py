"""The timeline and tables under the map."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from layouts import ids
from layouts.charts import chart
from layouts.grids import grid
from layouts.parts import attributes, button, icon_button, message_slot

TABLES = {"repairs": "Repairs", "lines": "Lines", "buses": "Buses"}


def dock() -> Component:
    tabs = {"timeline": "Crew timeline", **TABLES}
    bar = html.Div(
        [
            dmc.TabsList([dmc.TabsTab(label, value=tab) for tab, label in tabs.items()]),
            html.Div(className="spacer"),
            html.Div(
                [
                    html.Span("Restores power", className="key blue"),
                    html.Span("Waits for other repairs", className="key teal"),
                ],
                className="for-timeline",
            ),
            html.Div(button("CSV", "downloadTable", "download", "quiet"), className="for-table"),
            icon_button("Make this panel taller or shorter", "resizeDock", "expand", "quiet"),
        ],
        className="dock-bar",
    )
    panels = [
        dmc.TabsPanel(chart(ids.TIMELINE, "Crew timeline", clocked=True), value="timeline"),
        *(dmc.TabsPanel(grid(table), value=table) for table in TABLES),
    ]
    return html.Section(
        dmc.Tabs(
            [bar, message_slot("table"), *panels],
            id=ids.DOCK,
            value="timeline",
            keepMounted=False,
            persistence=True,
        ),
        className="dock",
        **attributes(aria_label="Timeline and tables", data_origin="table"),
    )
