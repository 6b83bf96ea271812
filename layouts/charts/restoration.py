"""The restoration curve, and harm over time."""

from collections.abc import Mapping

import numpy as np

from gridmend import Plan
from gridmend.basics.arrays import Floats
from gridmend.basics.storm_clock import StormClock
from gridmend.output.tables import cells
from gridmend.planning.results.curve import RestorationCurve
from layouts.charts.frame import (
    AMBER,
    CRIMSON,
    faded,
    figure_of,
    hours_axis,
    plain,
)
from layouts.parts import Json

MOST_POINTS = 1500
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


def _with_times(trace: Json, plan: Plan) -> Json:
    if not (clock := plan.study.clock).start:
        return trace
    template = "%{hovertext}: " + trace["hovertemplate"]
    return trace | {"hovertext": [*map(clock.words, trace["x"])], "hovertemplate": template}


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
    return figure_of(
        [_with_times(trace, plan)], hours_axis(plan.finish, plan.study.clock), PERCENT_AXIS
    )


def curves_figure(plans: Mapping[str, tuple[Plan, str]]) -> Json:
    """Several plans' curves by name, each in its colour, with the first on top."""
    horizon = max(plan.finish for plan, _ in plans.values())
    clocks = {plan.study.clock for plan, _ in plans.values()}
    clock = clocks.pop() if len(clocks) == 1 else StormClock(None)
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
    return figure_of(traces[::-1], hours_axis(horizon, clock), PERCENT_AXIS)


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
    return figure_of(
        [_with_times(trace, plan)],
        hours_axis(plan.finish, plan.study.clock),
        {**harm_axis, "nticks": 5},
    )


def band_figure(
    clock: StormClock, hours: Floats, rows: Floats, colour: str, y: Json, number_format: str
) -> Json:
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
    return figure_of(traces, hours_axis(float(hours[-1]), clock), y)
