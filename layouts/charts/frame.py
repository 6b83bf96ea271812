"""The frame and style that all charts share.

Figures are plain dictionaries, since Plotly's checked objects cost more than planning does.
Their colours are the light theme's, and the style sheet recolours text and grids for the dark one.
"""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from html import escape, unescape
from math import ceil
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from gridmend.basics.storm_clock import StormClock
from layouts.parts import Json, attributes, icon_button, key

AMBER, BLUE, TEAL, CRIMSON, GREY = "#e69500", "#1e88e5", "#12a08c", "#e0316f", "#8793a5"
ORANGE, VIOLET = "#ee7733", "#9a6fe0"
FONT = {"family": "Inter, system-ui, sans-serif", "size": 11, "color": "#566274"}
AXIS = {
    "fixedrange": True,
    "ticklabelstandoff": 4,
    "zeroline": False,
    "gridcolor": "#e6eaf0",
    "showline": False,
}
TICK_HOURS, LONGEST_BY_THE_CLOCK = (1, 2, 3, 6, 12, 24), 20_000
CONFIG = {"displayModeBar": False, "showSendToCloud": False, "responsive": True}


def plain(text: str) -> str:
    """Plotly reads tags in any text, so users' names must not hold any."""
    return escape(text, quote=False)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def figure_of(traces: Sequence[Json], x: Json, y: Json, **layout: Any) -> Json:
    return {
        "data": list(traces),
        "layout": {
            "margin": {"l": 42, "r": 12, "t": 8, "b": 24},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "font": FONT,
            "showlegend": False,
            "hovermode": "x unified" if len(traces) > 1 else "x",
            "hoverlabel": {
                "bgcolor": "#182230",
                "bordercolor": "#182230",
                "font": {"color": "#fff"},
            },
            "xaxis": {**AXIS, "showgrid": False, **x},
            "yaxis": {**AXIS, **y},
            **layout,
        },
    }


def hours_axis(horizon: float, clock: StormClock, most_ticks: int = 4) -> Json:
    """With a start time its ticks are clock times, at round hours of the day."""
    axis = {"range": [0, horizon or 1], "hoverformat": ",.4~r"}
    if not clock.start or horizon > LONGEST_BY_THE_CLOCK:
        return axis | {"ticksuffix": " h"}
    whole_days = 24 * ceil(horizon / 24 / most_ticks)
    step = next((step for step in TICK_HOURS if horizon / step <= most_ticks), whole_days)
    # Ticks count from the midnight before the start: up to a day more, and a change of the clocks.
    midnight = datetime.combine(clock.start.date(), time())
    times = (
        midnight + timedelta(hours=step * count) for count in range(int((horizon + 26) / step) + 1)
    )
    hours = [hour for hour in map(clock.hour_at, times) if 0 <= hour <= (horizon or 1)]
    words = [clock.words(hour) for hour in hours]
    if step >= 24:
        words = [day.removesuffix(" 00:00") for day in words]
    else:
        # A day is named once, so that the labels keep apart on a narrow screen.
        days = [clock.time_at(hour).date() for hour in hours]
        for at in range(1, len(hours)):
            if days[at] == days[at - 1]:
                words[at] = words[at][words[at].index(":") - 2 :]
    return axis | {"tickvals": hours, "ticktext": words, "tickangle": 0}


def chart(name: str, title: str, figure: Json | None = None, clocked: bool = False) -> Component:
    """A clocked chart has hours along it, and carries the playback cursor."""
    graph = dcc.Graph(
        id=name,
        figure=figure or figure_of([], {"visible": False}, {"visible": False}),
        config=CONFIG,  # type: ignore[arg-type]
        responsive=True,
        className="graph",
    )
    named = [trace for trace in (figure or {}).get("data", []) if "name" in trace]
    named.sort(key=lambda trace: trace.get("legendrank", 0))
    keys = [
        key(unescape(trace["name"]), (trace.get("line") or trace["marker"])["color"])
        for trace in named
    ]
    marks = (
        [html.Div(html.Div(), className="cursor"), html.Div(className="mark")] if clocked else []
    )
    return html.Figure(
        [
            html.Figcaption(title),
            icon_button(f"Save as PNG: {title}", "saveChart", "image", "quiet small save"),
            html.Div(keys, className="keys") if keys else None,
            html.Div([graph, *marks], className="plot clocked" if clocked else "plot"),
        ],
        className="chart",
        **attributes(data_chart=name),
    )
