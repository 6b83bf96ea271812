"""The Present mode's frame. The browser fills it from a deck of slides."""

from dash import html
from dash.development.base_component import Component

from layouts.parts import attributes, button, icon_button
from layouts.present.slides import DECKS
from layouts.shell.stage import legend, transport

KEYS = "Space plays, ← → turn, Esc leaves"


def present_dialog() -> Component:
    decks = [button(title, "present", kind="quiet", deck=name) for name, title in DECKS.items()]
    header = html.Div(
        [
            html.Div(decks, className="decks"),
            icon_button("Leave the presentation", "closeDialog", "close", "quiet"),
        ],
        className="present-bar",
    )
    words = html.Div(
        [html.H2(), html.P(className="caption")],
        className="words",
        **attributes(aria_live="polite"),
    )
    curve = html.Div(
        [
            html.Div(className="graph"),
            html.Div(html.Div(), className="cursor"),
            html.Div(className="mark"),
        ],
        className="plot clocked",
    )
    paging = [
        icon_button("Previous slide", "previousSlide", "back"),
        html.Span(className="page"),
        icon_button("Next slide", "nextSlide", "forward", "primary"),
    ]
    body = [
        header,
        words,
        html.Div([html.Div(className="pane"), html.Div(className="pane")], className="panes"),
        html.Div(
            [
                html.Div(className="stats"),
                html.Div([html.H3("Restored over time"), curve], className="curve"),
            ],
            className="aside",
        ),
        html.Div([transport(), html.Div(paging, className="paging")], className="present-controls"),
        html.Div([legend(), html.P(KEYS, className="note")], className="present-foot"),
    ]
    return html.Dialog(
        html.Div(body, className="present", tabIndex=-1),
        id="present-dialog",
        **attributes(aria_label="Presentation"),
    )
