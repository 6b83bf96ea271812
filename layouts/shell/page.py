"""The whole page: one workspace around one map."""

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids
from layouts.parts import attributes
from layouts.present.dialog import present_dialog
from layouts.restore.summary import results_panel
from layouts.shell.dock import dock
from layouts.shell.file_dialogs import file_dialogs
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


def page(site: Site) -> Component:
    results = [
        html.Div(results_panel(), className="panel only-restore"),
        html.Div(id=ids.VIEW_PANEL, className="panel view-content"),
    ]
    workspace = html.Main(
        [
            stage(site),
            html.Aside(
                results, className="results", tabIndex=0, **attributes(aria_label="Results")
            ),
            sidebar(),
            dock(),
        ],
        className="workspace",
    )
    return dmc.MantineProvider(
        [
            html.Div(
                [header(), workspace, *file_dialogs(site), present_dialog()],
                className="app",
                id="app",
            ),
            dcc.Download(id=ids.DOWNLOAD),
        ],
        theme=THEME,
        defaultColorScheme="auto",
    )
