"""The bar across the top."""

import json

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from gridmend.examples import EXAMPLES
from layouts import ids
from layouts.content import VIEW_TITLES
from layouts.parts import attributes, button, icon, segments
from layouts.site import Site


def header(site: Site) -> Component:
    return html.Header(
        [
            html.H1([html.Span(icon("bolt"), className="logo"), html.Span("Gridmend")]),
            _scenario_picker(site),
            button("Open", "showDialog", "open", dialog="open"),
            button("Save", "download", "save", what="study"),
            button("Share", "share", "link"),
            button("Export", "showDialog", "download", dialog="export"),
            html.Nav(segments(ids.VIEW, "View", VIEW_TITLES, value="restore", persistence=True)),
            button("Stories", "present", "book", deck="order"),
            button("Present", "present", "present", "primary", deck="study"),
            dmc.ColorSchemeToggle(
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                id="theme",
                variant="default",
                size=30,
                **attributes(aria_label="Switch between light and dark"),
            ),
        ],
        className="header",
    )


def _scenario_picker(site: Site) -> Component:
    """The browser fills it, since only the browser knows the scenarios."""
    titles = {name: example.title for name, example in EXAMPLES.items()}
    return html.Div(
        className="scenario-picker",
        **attributes(data_examples=json.dumps(titles), data_most=f"{site.caps.scenarios:g}"),
    )
