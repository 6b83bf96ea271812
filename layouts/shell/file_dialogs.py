"""The dialogs that open and export files."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from layouts.parts import attributes, button, dialog, folded, icon, note, shown_for
from layouts.site import Site

TEMPLATE_TITLES = {
    "lines": "Lines",
    "buses": "Buses",
    "damage": "Damage list",
    "tickets": "Tickets",
    "roster": "Roster of crews",
    "status": "Status list",
    "options": "Hardening options",
}


def file_dialogs(site: Site) -> list[Component]:
    return [
        _open(site),
        _export(),
        _share(site),
        dialog("report", "Import report", html.Div(className="dialog-body")),
        dialog("preview", "What do these files hold?", html.Div(className="dialog-body")),
    ]


def veil(site: Site) -> Component:
    return html.Div(
        "Drop to open", className="veil", **attributes(data_most=site.caps.upload_bytes)
    )


def _choice(label: str, *buttons: Component) -> Component:
    return html.Div([html.Span(label), *buttons], className="choice")


def _formats(what: str, table: str) -> list[Component]:
    return [
        button(suffix[1:].upper(), "download", what=what, table=table, suffix=suffix)
        for suffix in (".csv", ".xlsx")
    ]


def _open(site: Site) -> Component:
    drop: Component = html.Div(
        [
            icon("open"),
            html.Strong("Drop files or a folder anywhere on the page"),
            note(
                "A GeoPackage, shapefiles, a geodatabase, GeoJSON, an OpenDSS model, tables or a "
                "saved study. Roads or travel times go onto the open feeder. "
                f"Zips are fine, up to {site.caps.upload_mb:g} MB. {site.retention}"
            ),
            html.Div(
                [
                    button("Choose files", "chooseFiles", kind="primary"),
                    button("Choose a folder", "chooseFiles", folder="yes"),
                ],
                className="buttons",
            ),
        ],
        className="drop",
    )
    options = folded(
        "Reading options",
        dmc.TextInput(
            id="open-source",
            label="Source buses, with commas between, if the file does not make them plain",
            size="xs",
        ),
        dmc.Checkbox(id="open-secondaries", label="Keep OpenDSS secondaries", size="xs"),
        dmc.Checkbox(id="open-preview", label="Show me the columns and the map first", size="xs"),
    )
    choices = [
        _choice(title, *_formats("template", kind)) for kind, title in TEMPLATE_TITLES.items()
    ]
    templates = folded("Templates to fill in", html.Div(choices))
    if not site.caps.upload_bytes:
        drop, options = (
            note(
                "Uploads are turned off on this site. Run Gridmend yourself to open your own feeder."
            ),
            html.Div(),
        )
    return dialog("open", "Open your own feeder", drop, options, templates)


def _share(site: Site) -> Component:
    return dialog(
        "share",
        "Share this study",
        html.Div(className="dialog-body"),
        note(
            "Anyone with the link sees the study as it is now. "
            f"Their edits do not change it. {site.retention}"
        ),
        button("Copy the link", "copyLink", "link", "primary"),
    )


def _export() -> Component:
    return dialog(
        "export",
        "Export the plan",
        html.Div(
            [
                _choice(
                    "Report, with the analyses that you have run", button("HTML", "downloadReport")
                ),
                _choice("The map as it is now", button("PNG", "saveMap")),
                _choice(
                    "Crew work orders (printing gives them out)",
                    button(
                        "To print", "giveOut", what="export", table="work-orders", suffix=".html"
                    ),
                    *_formats("export", "work-orders"),
                ),
                _choice(
                    "Restoration estimates",
                    button(
                        "GeoJSON", "download", what="export", table="estimates", suffix=".geojson"
                    ),
                    *_formats("export", "estimates"),
                ),
                _choice("Bus restoration times", *_formats("export", "buses")),
                shown_for(
                    "replanning", _choice("History of reports", *_formats("export", "history"))
                ),
                _choice(
                    "Feeder and plan, for a GIS",
                    button("GeoJSON", "download", what="export", suffix=".geojson"),
                    button("GeoPackage", "download", what="export", suffix=".gpkg"),
                ),
            ]
        ),
    )
