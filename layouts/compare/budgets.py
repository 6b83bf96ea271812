"""Hardening cases side by side."""

from collections.abc import Mapping

from dash.development.base_component import Component

from gridmend.analyses.case.findings import HardeningCase
from gridmend.output import case_phrases as words
from layouts.charts.frame import GREY, chart, figure_of, plain
from layouts.parts import Json


def budgets_chart(cases: Mapping[str, tuple[HardeningCase, str]]) -> Component:
    """`cases` have their colours, by name. One above the dotted line pays."""
    traces: list[Json] = [
        {
            "name": plain(name),
            "x": [case.cost],
            "y": [case.money.benefit.value],
            "error_y": {"array": [case.money.benefit.reach], "color": colour, "thickness": 1},
            "mode": "markers",
            "marker": {"color": colour, "size": 10},
            "hovertemplate": "%{y:,.3~r}",
        }
        for name, (case, colour) in cases.items()
        if case.money
    ]
    most = 1.1 * max(case.cost for case, _ in cases.values()) or 1
    line = {"color": GREY, "dash": "dot", "width": 1.5}
    traces.append(
        {
            "name": "Breaks even",
            "x": [0, most],
            "y": [0, most],
            "mode": "lines",
            "line": line,
            "hoverinfo": "skip",
        }
    )
    axis = {"tickformat": "~s", "rangemode": "tozero", "nticks": 5}
    return chart("budgets-chart", "Benefit, by what is spent", figure_of(traces, axis, axis))


def case_figures(case: HardeningCase) -> dict[str, str]:
    figures = {"What is built": words.what_is_built(case) or "Nothing"}
    if case.customer_hours:
        figures["Customer-hours saved a year"] = words.with_reach(case.customer_hours)
    if case.money and (ratio := case.money.benefit_cost_ratio):
        figures |= dict(words.money_rows(case)[-2:-1])
        figures["Benefit-cost ratio"] = (
            f"{words.ratio_words(ratio.value)} ± {words.ratio_words(ratio.reach)}"
        )
    if case.break_even_price is not None and case.cost:
        figures[f"Breaks even at, for each {case.unit}"] = words.cash(
            case.currency, case.break_even_price, 3
        )
    return figures
