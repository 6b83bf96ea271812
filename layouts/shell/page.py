"""The whole page: one workspace around one map."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from layouts import ids
from layouts.parts import attributes, button
from layouts.present.dialog import present_dialog
from layouts.restore.summary import result_charts, results_panel
from layouts.shell.dock import dock
from layouts.shell.file_dialogs import file_dialogs, veil
from layouts.shell.header import header
from layouts.shell.sidebar import sidebar
from layouts.shell.stage import stage
from layouts.site import Site

THEME = {
    "primaryColor": "blue",
    "primaryShade": 8,
    "defaultRadius": "md",
    "fontFamily": "var(--font)",
    "respectReducedMotion": True,
}


def late_parts(site: Site) -> dict[str, list[Component]]:
    """By the id of what holds them. Dash takes longer to mount these than all of the first screen."""
    return {
        ids.SIDEBAR: sidebar(),
        ids.DOCK_PANEL: [dock()],
        ids.CHARTS: result_charts(),
        ids.DIALOGS: [*file_dialogs(site), present_dialog()],
    }


def _job_bar() -> Component:
    meter = html.Div(html.Div(), className="meter")
    cancel = button("Cancel", "cancelOrResume", kind="quiet")
    return html.Div([html.Span(role="status"), meter, cancel], className="job")


def page(site: Site) -> Component:
    """The first screen: the header, the map with Play, and the sentence."""
    results = [
        html.Div(results_panel(), className="panel only-restore"),
        html.Div(id=ids.VIEW_PANEL, className="panel view-content"),
    ]
    workspace = html.Main(
        [
            stage(site),
            _job_bar(),
            html.Aside(
                results, className="results", tabIndex=0, **attributes(aria_label="Results")
            ),
            html.Aside(
                id=ids.SIDEBAR,
                className="sidebar",
                disable_n_clicks=True,
                **attributes(aria_label="Settings"),
            ),
            html.Section(
                id=ids.DOCK_PANEL,
                className="dock",
                disable_n_clicks=True,
                **attributes(aria_label="Timeline and tables", data_origin="table"),
            ),
        ],
        className="workspace",
    )
    notices = html.Div(className="notices", role="alert")
    dialogs = html.Div(id=ids.DIALOGS, disable_n_clicks=True)
    return dmc.MantineProvider(
        [
            html.Div(
                [header(site), notices, workspace, veil(site), dialogs],
                className="app",
                id="app",
            ),
        ],
        theme=THEME,
        defaultColorScheme="auto",
    )
