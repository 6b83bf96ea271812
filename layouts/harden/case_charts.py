"""The charts of a hardening case."""

from dash import html
from dash.development.base_component import Component

from gridmend.analyses.case.findings import HardeningCase
from gridmend.output.case_phrases import cash, ratio_words, rough
from gridmend.output.wording import percent
from layouts.charts.frame import AMBER, GREY, chart, figure_of, plain
from layouts.parts import Child, note

MOST_AREAS = 12


def loss_chart(case: HardeningCase) -> Component | None:
    winds = case.by_wind
    if len(winds) < 2:
        return None
    years = [wind.years for wind in winds]
    traces = [
        {
            "name": name,
            "x": years,
            "y": [getattr(wind, side) for wind in winds],
            "text": [f"{wind.speed:g} m/s" for wind in winds],
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2},
            "marker": {"size": 5},
            "hovertemplate": "%{y:,.3~r} at %{text}",
        }
        for name, side, colour in (("As it is", "before", GREY), ("Hardened", "after", AMBER))
    ]
    x = {
        "type": "log",
        "tickvals": years,
        "tickangle": 0,
        "title": {"text": "Once in so many years", "standoff": 4},
    }
    y = {
        "rangemode": "tozero",
        "tickformat": "~s",
        "nticks": 4,
        "tickprefix": plain(case.currency) * bool(case.money),
    }
    title = "Loss in one storm" + ("" if case.money else f" ({case.unit}s)")
    return chart(
        "loss-chart", title, figure_of(traces, x, y, margin={"l": 52, "r": 14, "t": 8, "b": 40})
    )


def tornado(case: HardeningCase) -> Component | None:
    """Plain elements, since each bar needs its words beside it at any width."""
    if not (case.sensitivity and case.money and case.money.benefit_cost_ratio):
        return None
    ratio = case.money.benefit_cost_ratio.value
    low = min(0, *(swing.low for swing in case.sensitivity))
    high = 1.02 * max(1, *(swing.high for swing in case.sensitivity))

    def at(value: float) -> str:
        return f"{100 * (value - low) / (high - low):.1f}%"

    rows: list[Child] = [
        html.Div(
            [
                html.Span(swing.assumption),
                html.Small(
                    f"{ratio_words(swing.low)} ({swing.low_if}) to "
                    f"{ratio_words(swing.high)} ({swing.high_if})"
                ),
                html.Div(
                    className="swing", style={"--from": at(swing.low), "--to": at(swing.high)}
                ),
            ]
        )
        for swing in case.sensitivity
    ]
    bars = html.Div(rows, className="bars tornado", style={"--middle": at(ratio), "--even": at(1)})
    key = note(
        "Each bar is the ratio with the same projects. The upright line is where they break even."
    )
    return html.Div([html.H3("What moves the ratio most"), bars, key], className="block")


def area_bars(case: HardeningCase) -> Component | None:
    areas = case.by_area[:MOST_AREAS]
    sizes = [area.outages_avoided or area.customer_hours_saved or 0 for area in areas]
    # A first answer has too few storms to tell areas apart.
    if not case.training_storms or len(areas) < 2 or max(sizes) <= 0:
        return None
    rows = [
        html.Div(
            [
                html.Span(area.area),
                html.Small(
                    (cash(case.currency, size, 3) if case.money else f"{rough(size)} h a year")
                    + f" · {percent(round(area.share_avoided, 2))} of its outages"
                ),
                html.Div(
                    className="swing", style={"--to": f"{100 * max(0, size) / max(sizes):.1f}%"}
                ),
            ]
        )
        for area, size in zip(areas, sizes, strict=True)
    ]
    return html.Div([html.H3("Who gains"), html.Div(rows, className="bars")], className="block")
