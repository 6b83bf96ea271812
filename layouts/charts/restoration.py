"""The restoration curve, harm over time, and the crew timeline."""

from collections.abc import Mapping

import numpy as np
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.arrays import Floats
from gridmend.output.tables import cells
from gridmend.planning.curve import RestorationCurve
from layouts.charts.frame import (
    AMBER,
    BLUE,
    CRIMSON,
    GREY,
    TEAL,
    VIOLET,
    faded,
    figure_of,
    hours_axis,
    plain,
)
from layouts.parts import Json, key

MOST_POINTS = 1500
MOST_BARS = 3000
MOST_LABELLED_BARS = 40
MOST_NAMED_CREWS = 12
PERCENT_AXIS = {"range": [0, 1.03], "tickformat": ".0%", "dtick": 0.25}


def curve_trace(curve: RestorationCurve, values: Floats, horizon: float, **style: object) -> Json:
    """Values at the curve's steps, carried on to the horizon, and thinned past what pixels show."""
    last = len(values) - 1
    kept = np.unique(np.linspace(0, last, min(len(values), MOST_POINTS)).round().astype(np.int64))
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [*cells(curve.hours[kept]), max(horizon, curve.hours[last]) or 1],
        "y": [*cells(values[kept]), values[last]],
        **style,
    }


def restoration_figure(plan: Plan) -> Json:
    trace = curve_trace(
        plan.curve,
        plan.curve.restored,
        plan.finish,
        line={"shape": "hv", "color": AMBER, "width": 2},
        fill="tozeroy",
        fillcolor=faded(AMBER, 0.18),
        hovertemplate="%{y:.1%} restored<extra></extra>",
    )
    return figure_of([trace], hours_axis(plan.finish), PERCENT_AXIS)


def curves_figure(plans: Mapping[str, tuple[Plan, str]]) -> Json:
    """Several plans' curves by name, each in its colour, with the first on top."""
    horizon = max(plan.finish for plan, _ in plans.values())
    traces = [
        curve_trace(
            plan.curve,
            plan.curve.restored,
            horizon,
            name=plain(name),
            legendrank=place,
            line={"shape": "hv", "color": colour, "width": 1.5 if place else 2.5},
            hovertemplate="%{y:.1%}",
        )
        for place, (name, (plan, colour)) in enumerate(plans.items())
    ]
    return figure_of(traces[::-1], hours_axis(horizon), PERCENT_AXIS)


def harm_figure(plan: Plan, unit: str) -> Json:
    trace = curve_trace(
        plan.curve,
        plan.curve.accumulated,
        plan.finish,
        line={"color": CRIMSON, "width": 2},
        fill="tozeroy",
        fillcolor=faded(CRIMSON, 0.12),
        hovertemplate=f"%{{y:,.5~r}} {unit}<extra></extra>",
    )
    harm_axis = {"range": [0, 1.05 * plan.harm or 1], "tickformat": "~s" if plan.harm > 999 else ""}
    return figure_of([trace], hours_axis(plan.finish), {**harm_axis, "nticks": 5})


def timeline_keys() -> list[Component]:
    colours = {"Restores": BLUE, "Then waits": TEAL, "Not needed": VIOLET, "Driving": GREY}
    return [key(label, colour) for label, colour in colours.items()]


def timeline_figure(plan: Plan, horizon: float | None = None) -> Json:
    repairs = len(plan.problem)
    crews = int(plan.schedule.crew.max(initial=0)) + 1
    numbers = list(range(1, crews + 1))
    bars = _repair_bars(plan) if repairs <= MOST_BARS else _crew_bars(plan, crews)
    return figure_of(
        [
            {"type": "bar", "orientation": "h", "width": 0.76, **trace}
            for trace in (bars, *_drives(plan))
        ],
        {**hours_axis(horizon or plan.finish), "fixedrange": False, "showgrid": True},
        {
            "range": [max(crews, 3) + 0.5, 0.5],
            "tickprefix": "Crew ",
            "showgrid": False,
            "tickfont": {"size": 10},
            **(
                {"tickvals": numbers, "ticktext": [f"Crew {n}" for n in numbers]}
                if crews <= MOST_NAMED_CREWS
                else {}
            ),
        },
        margin={"l": 62, "r": 16, "t": 4, "b": 24},
        hovermode="closest",
        barmode="overlay",
        shapes=_now_line(plan),
        uniformtext={"minsize": 9, "mode": "hide"},
    )


def _repair_bars(plan: Plan) -> Json:
    damage, schedule = plan.study.damage, plan.schedule
    energized = plan.repair_energized
    names = [plain(plan.feeder.lines.names[line]) for line in damage.line.tolist()]
    for job in np.flatnonzero(np.bincount(damage.line)[damage.line] > 1).tolist():
        names[job] += f" ({job - damage.on(damage.line[job]).start + 1})"
    labels = {
        "text": names,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "#fff"},
    }
    return {
        "base": cells(schedule.start),
        "x": cells(damage.hours),
        "y": (schedule.crew + 1).tolist(),
        "hovertext": names,
        "customdata": list(
            zip(damage.line.tolist(), cells(schedule.finish), cells(energized), strict=True)
        ),
        "hovertemplate": "<b>%{hovertext}</b><br>Hour %{base:.4~r} to %{customdata[1]:.4~r}"
        "<br>Power on at hour %{customdata[2]:.4~r}<extra></extra>",
        "marker": {
            "color": np.select(
                [~plan.is_needed, energized > schedule.finish],
                [VIOLET, TEAL],
                BLUE,
            ).tolist(),
            "line": {
                "width": int(len(names) < min(MOST_BARS / 5, 80 * plan.crews)),
                "color": "#fff",
            },
        },
        **(labels if len(names) <= MOST_LABELLED_BARS else {}),
    }


def _drives(plan: Plan) -> list[Json]:
    schedule = plan.schedule
    if not plan.study.settings.driving.enabled or len(schedule.order) > MOST_BARS:
        return []
    return [
        {
            "base": cells(schedule.departure),
            "x": cells(schedule.start - schedule.departure),
            "y": (schedule.crew + 1).tolist(),
            "hovertemplate": "Driving from hour %{base:.4~r}<extra></extra>",
            "marker": {"color": GREY},
        }
    ]


def _now_line(plan: Plan) -> list[Json]:
    if not (situation := plan.study.settings.situation):
        return []
    span = {"x0": situation.hour, "x1": situation.hour, "y0": 0, "y1": 1, "yref": "paper"}
    return [{"type": "line", **span, "line": {"color": CRIMSON, "width": 2, "dash": "dot"}}]


def _crew_bars(plan: Plan, crews: int) -> Json:
    """With more repairs than pixels, one bar shows how long each crew works."""
    busy_until = np.zeros(crews)
    np.maximum.at(busy_until, plan.schedule.crew, plan.schedule.finish)
    shown = np.arange(0, crews, max(1, crews // MOST_POINTS))
    return {
        "x": cells(busy_until[shown]),
        "y": (shown + 1).tolist(),
        "hovertemplate": "%{y} works until hour %{x:.4~r}<extra></extra>",
        "marker": {"color": BLUE},
    }


def band_figure(hours: Floats, rows: Floats, colour: str, y: Json, number_format: str) -> Json:
    """A middle line in a band. `rows` holds the low, middle and high values."""

    def trace(values: Floats, **style: object) -> Json:
        hover = f"%{{y:{number_format}}}<extra></extra>"
        return {
            "x": cells(hours),
            "y": cells(values),
            "mode": "lines",
            "hovertemplate": hover,
            **style,
        }

    edge = {"width": 0, "color": colour}
    traces = [
        trace(rows[0], line=edge),
        trace(rows[2], line=edge, fill="tonexty", fillcolor=faded(colour, 0.25)),
        trace(rows[1], line={"color": colour, "width": 2}),
    ]
    return figure_of(traces, hours_axis(float(hours[-1])), y)
