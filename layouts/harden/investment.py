"""What a budget buys, and what it saves."""

import json
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Plan, Study
from gridmend.analyses.budgets import BudgetCurve, gain_by_crews
from gridmend.analyses.exposure import Exposure
from gridmend.analyses.investment import Investment, Project
from gridmend.analyses.paired_storms import plans_without_and_with
from gridmend.analyses.siting import NewSwitch, with_room_for_switches
from gridmend.output.investment_phrases import (
    how_simulated,
    investment_quality,
    investment_sentence,
    money_basis,
    money_facts,
    why_quick_plans,
)
from gridmend.output.phrases import harm_unit, storm_caveats, with_interval
from gridmend.output.tables import record_table
from gridmend.output.wording import figure, percent
from layouts import ids
from layouts.charts.frame import AMBER, BLUE, GREY, ORANGE, TEAL, VIOLET, chart, figure_of
from layouts.charts.timeline import timeline_figure
from layouts.content import Content, overlay, preview, refused
from layouts.grids import grid
from layouts.harden.options import option_tabs, options_table
from layouts.map_data import footprint_of
from layouts.parts import Child, Json, button, caution, facts, note, row, stat, table

OPTION_COLOURS = (TEAL, BLUE, VIOLET, ORANGE)
SLIDER_STEPS = 200
NOT_SIMULATED_YET = "The simulation is still to come. If it differs widely, its figures will lead."


def harden_content(
    study: Study,
    investment: Investment,
    curve: BudgetCurve | None,
    sites: Sequence[NewSwitch] | None,
    own: Plan | None,
    is_simulating: bool = False,
) -> Content:
    """`own` is the study's plan, if that is known."""
    before, after = plans_without_and_with(study, investment.hours_after, investment.check)
    projects, options = record_table(Project, investment.choices), options_table(study, investment)
    plays = (
        button(label, "preview", "play", name=name)
        for name, label in (("before", "Without"), ("after", "With hardening"))
    )
    lead = summary(study, investment, own, is_simulating)
    panel: list[Child] = [
        caution(storm_caveats(study)),
        html.Div([*lead, row(*plays)], className="headline"),
        chart("budget-chart", "Harm left, by budget", budget_figure(investment, curve))
        if curve
        else note("Trying other budgets…"),
        _money(investment, study.options.case.currency),
        chart(
            "gain-chart",
            "Harm avoided, by number of crews",
            _gain_figure(gain_by_crews(study, investment.hours_after)),
        ),
        note(
            investment_quality(investment, study), *(f" {text}" for text in investment.assumptions)
        ),
    ]
    return Content(
        panel,
        tabs={
            "first": [grid("projects", projects)],
            "second": [_timelines(before, after)],
            **option_tabs(study, options),
            "fifth": [_switches(study, sites)],
        },
        overlay=bought_overlay(study, investment),
        previews={
            "before": preview("Without hardening", before, study),
            "after": preview("With hardening", after, study),
        },
        tables={"first": ("projects", projects), "third": ("options", options)},
        controls=budget_controls(Exposure(study).problem.most_cost, investment.budget),
    )


def unsolved_content(study: Study, problems: Sequence[str]) -> Content:
    """The options stay in view, since the fault may be one of them."""
    return replace(refused(problems), tabs=option_tabs(study, options_table(study, None)))


def summary(
    study: Study, investment: Investment, own: Plan | None, is_simulating: bool = False
) -> list[Child]:
    before, after = investment.leading_harms
    rows: list[list[Child]] = [
        ["On expected times", figure(investment.harm_before), figure(investment.harm_after)]
    ]
    if check := investment.check:
        simulated: list[Child] = [
            "Simulated",
            *(
                with_interval(harms).replace("± ", "±\N{NO-BREAK SPACE}")
                for harms in (check.before, check.after)
            ),
        ]
        rows.insert(0 if investment.leads_with_simulation else 1, simulated)
    return [
        html.H2(investment_sentence(investment)),
        stat("Harm avoided in each storm", figure(before - after), harm_unit(study)),
        table(["Quick plans", "Before", "After"], rows, current=0),
        note(
            NOT_SIMULATED_YET if is_simulating else how_simulated(investment),
            " ",
            why_quick_plans(investment, own),
        ),
    ]


def _money(investment: Investment, currency: str) -> Component:
    is_doubtful = investment.threat == "damage" or investment.money.price is None
    basis = (caution if is_doubtful else note)(money_basis(investment, currency))
    return html.Div(
        [html.H3("Money"), facts(money_facts(investment, currency)), basis], className="block"
    )


def budget_figure(investment: Investment, curve: BudgetCurve) -> Json:
    """The chosen plan is a point of the curve, and no larger budget is shown to do worse."""
    whole, budget, harm = (
        investment.one_crew_harm_before or 1,
        investment.budget,
        investment.one_crew_harm_after,
    )
    budgets = np.append(curve.budgets, budget)
    ranked = np.argsort(budgets, kind="stable")
    own = np.minimum.accumulate(np.append(curve.harm, harm)[ranked])

    def trace(name: str, x: np.ndarray, y: np.ndarray, colour: str, width: float = 1.5) -> Json:
        line = {"color": colour, "width": width}
        return {
            "name": name,
            "x": x.tolist(),
            "y": (y / whole).tolist(),
            "mode": "lines",
            "line": line,
            "hovertemplate": "%{y:.1%}",
        }

    traces = [
        trace("Gridmend", budgets[ranked], own, AMBER, 2.5),
        trace("Likeliest to fail first", curve.budgets, curve.likeliest_first, GREY),
        trace("Most load first", curve.budgets, curve.most_load_first, BLUE),
        {
            "x": [budget],
            "y": [harm / whole],
            "mode": "markers",
            "marker": {"color": AMBER, "size": 10},
            "hoverinfo": "skip",
        },
    ]
    reach = min(budgets.max(), max(6 * budget, curve.budgets[-1] / 10)) or 1
    x = {
        "range": [0, 1.03 * reach],
        "tickformat": "~s" if reach > 999 else "",
        "hoverformat": ",.3~r",
    }
    return figure_of(traces, x, {"range": [0, 1.03], "tickformat": ".0%", "dtick": 0.25})


def _gain_figure(gains: dict[int, float]) -> Json:
    trace = {
        "x": list(gains),
        "y": list(gains.values()),
        "mode": "lines+markers",
        "line": {"color": TEAL, "width": 2},
        "marker": {"size": 4},
        "hovertemplate": "%{y:.1%} on expected times<extra></extra>",
    }
    return figure_of(
        [trace],
        {"nticks": 6, "tickformat": "d"},
        {"rangemode": "tozero", "tickformat": ".0%", "nticks": 4},
    )


def _timelines(before: Plan, after: Plan) -> Component:
    horizon = max(before.finish, after.finish)
    charts = [
        chart(f"timeline-{name}", f"{name} hardening", timeline_figure(plan, horizon), clocked=True)
        for name, plan in (("Without", before), ("With", after))
    ]
    return html.Div(charts, className="view-tab")


def bought_overlay(study: Study, investment: Investment) -> Json:
    index, options = study.feeder.lines.index, study.options
    offered = [option.option for option in options.line_options or options.hardening.catalogue]
    bought = {project.option for project in investment.choices}
    kinds = list(dict.fromkeys(offered))
    last = len(OPTION_COLOURS) - 1
    labels = kinds if len(kinds) <= last + 1 else [*kinds[:last], "Other options"]
    classes = np.full(len(index), -1)
    for project in investment.choices:
        classes[index[project.line]] = min(kinds.index(project.option), last)
    details = {index[p.line]: f"{p.option}, for {figure(p.cost)}" for p in investment.choices}
    keys = list(zip(labels, OPTION_COLOURS, strict=False)) if bought else []
    return overlay(
        "What is bought" if bought else "Nothing is bought",
        keys,
        classes,
        details,
        bolder=3 if len(details) < 300 else 1,
        footprint=footprint_of(study) if options.hardening.threat == "storm" else None,
    )


def _switches(study: Study, sites: Sequence[NewSwitch] | None) -> Component:
    if not sites:
        return note(
            "Siting switches…" if sites is None else "No further switch would cut the harm."
        )
    names = study.feeder.lines.names
    present = [names[line] for line in np.flatnonzero(with_room_for_switches(study).switched)]

    def add(label: str, lines: list[str]) -> Component:
        settings = json.dumps({"switches": "custom", "custom_switches": present + lines})
        return button(label, "merge", kind="quiet", settings=settings)

    rows: list[list[Child]] = [
        [site.line, figure(site.harm_avoided), percent(site.share), add("Add", [site.line])]
        for site in sites
    ]
    start = (
        "the switches as built"
        if study.options.network.switches == "all"
        else "the present switches"
    )
    remark = (
        f"With {start}, the harm is {figure(sites[0].harm_before)}. Each gain is on top of those above "
        "it, by quick plans on expected times. These switches have no cost here, as they do in the case."
    )
    header: list[Child] = [
        "New switch on line",
        "Harm avoided",
        "Share",
        add("Add all", [site.line for site in sites]),
    ]
    return html.Div([table(header, rows), note(remark)], className="stack")


def budget_controls(most: float, budget: float) -> dict[str, Json]:
    most = max(most, budget) or 1
    step = float(f"{most / SLIDER_STEPS:.1g}")
    return {
        ids.BUDGET_SLIDER: {"max": step * np.ceil(most / step), "step": step, "value": budget},
        ids.setting("hardening-budget"): {"placeholder": figure(budget)},
    }
