"""The timeline and tables under the map."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from layouts import ids
from layouts.charts.frame import chart
from layouts.charts.timeline import ALL_CREWS
from layouts.compare.tree_graph import tree_graph
from layouts.content import VIEW_TABS
from layouts.grids import grid
from layouts.parts import attributes, button, icon_button, message_slot, select

TABLES = (
    "repairs",
    "lines",
    "buses",
    "tickets",
    "crews",
    "estimates",
    "areas",
    "switching",
    "held",
)


def tabs_of(view: str) -> list[Component]:
    return [
        dmc.TabsTab(label, value=tab, className=f"tab-{tab}")
        for tab, label in VIEW_TABS[view].items()
    ]


def dock() -> Component:
    bar = html.Div(
        [
            dmc.TabsList(tabs_of("restore"), id=ids.DOCK_TABS),
            html.Div(className="spacer"),
            select(
                ids.TIMELINE_CREWS,
                None,
                {ALL_CREWS: "All crews"},
                value=ALL_CREWS,
                className="for-many-crews",
                **attributes(aria_label="Crews to show"),
            ),
            html.Div(button("CSV", "downloadTable", "download", "quiet"), className="for-table"),
            icon_button("Make this panel taller or shorter", "resizeDock", "expand", "quiet"),
        ],
        className="dock-bar",
    )
    panels = [
        dmc.TabsPanel(
            [
                html.Div(id=ids.TIMELINE_KEYS, className="keys"),
                chart(ids.TIMELINE, "Crew timeline", clocked=True),
            ],
            className="timeline-panel",
            value="timeline",
            keepMounted=True,
        ),
        *(dmc.TabsPanel(grid(table), value=table) for table in TABLES),
        dmc.TabsPanel(tree_graph(), value="tree"),
        dmc.TabsPanel(html.Div(id=ids.REVIEW, className="review", tabIndex=0), value="review"),
        *(dmc.TabsPanel([], value=tab, className="placeholder") for tab in ids.VIEW_TABS),
        # Dash forgets what was put in a panel while it was not mounted, so these share one that stays.
        html.Div(id=ids.VIEW_TAB, className="view-tab view-content"),
    ]
    return dmc.Tabs(
        [bar, message_slot("table"), *panels], id=ids.DOCK, value="timeline", keepMounted=False
    )
