"""Every method on one storm."""

from dash import html
from dash.development.base_component import Component

from gridmend import Study
from gridmend.analyses.comparison import Comparison, studies_by_method
from gridmend.analyses.more_crews import MoreCrews
from gridmend.output.phrases import gap_text
from gridmend.output.tables import Table
from gridmend.output.wording import figure, percent, span_or_time
from gridmend.scheduling.methods import METHODS, PRACTICE
from gridmend.work.problem import ROUNDING
from layouts.charts.frame import AMBER, BLUE, CRIMSON, GREY, TEAL, VIOLET, chart
from layouts.charts.restoration import curves_figure
from layouts.compare.more_crews import more_crews_panel
from layouts.compare.what_if import WhatIf, moved_overlay, what_if_panel
from layouts.content import Content, preview
from layouts.parts import Child, icon_button, key, note, table

PALETTE = (AMBER, BLUE, TEAL, VIOLET, GREY, CRIMSON, "#a9744f", "#5bc0eb")
COLOURS = {method: PALETTE[at % len(PALETTE)] for at, method in enumerate(METHODS)}
MOST_CRITICAL_LOADS = 4


def compare_content(
    study: Study, comparison: Comparison, more: MoreCrews | None, what_if: WhatIf | None
) -> Content:
    plans = comparison.plans
    curves = {METHODS[plan.method].title: (plan, COLOURS[plan.method]) for plan in plans}
    panel: list[Child] = [
        *(what_if_panel(what_if) if what_if else []),
        html.Div(html.H2(verdict(comparison)), className="headline"),
        chart(
            "methods-chart", "Restored over time, by method", curves_figure(curves), clocked=True
        ),
        *(more_crews_panel(study, more) if more else []),
    ]
    return Content(
        panel,
        tabs={"first": [methods_table(study, comparison)]},
        overlay=moved_overlay(what_if.before, what_if.after, "Against the pinned study")
        if what_if and what_if.same_feeder
        else None,
        previews={plan.method: preview(METHODS[plan.method].title, plan, study) for plan in plans},
        tables={"first": ("methods", _as_table(comparison))},
    )


def verdict(comparison: Comparison) -> str:
    first = comparison.plans[0]
    practice = next(plan for plan in comparison.plans if plan.method == PRACTICE)
    if practice.harm - first.harm <= ROUNDING * practice.harm:
        return "On this storm, no method found less harm than today's practice."
    saved = percent(1 - first.harm / practice.harm)
    return f"The best plan found does {saved} less harm than taking the most load first."


def methods_table(study: Study, comparison: Comparison, buttons: bool = True) -> Component:
    plans, buses = comparison.plans, study.feeder.buses
    critical = list(plans[0].critical_hours)[:MOST_CRITICAL_LOADS]
    names = [buses.labels[buses.index[bus]] or f"Bus {bus}" for bus in critical]
    header: list[Child] = ["Method", "Harm", "Above the best", "90% back", *names, "Run time"]

    def name(method: str) -> Component:
        title, is_ready = METHODS[method].title, any(plan.method == method for plan in plans)
        play = icon_button(f"Play {title}", "preview", "play", "quiet small", name=method)
        return html.Span(
            [play if is_ready and buttons else None, key(title, COLOURS[method])],
            className="method",
            title=METHODS[method].summary,
        )

    rows: list[list[Child]] = [
        [
            name(plan.method),
            figure(plan.harm),
            html.Span(gap_text(plan) + ("*" if plan.status else ""), title=plan.status),
            span_or_time(study, plan.hours_to(0.9)),
            *(span_or_time(study, plan.critical_hours[bus]) for bus in critical),
            f"{figure(plan.seconds, 2)} s" if plan.seconds >= 0.01 else "< 0.01 s",
        ]
        for plan in plans
    ]
    methods = [plan.method for plan in plans]
    for method in (method for method in studies_by_method(study) if method not in methods):
        why = comparison.skipped.get(method)
        rows.append([name(method), html.Span("too large" if why else "not ready", title=why)])
    current = (
        methods.index(study.options.planning.method)
        if study.options.planning.method in methods
        else -1
    )
    remarks = [note(f"* {plan.status}") for plan in plans if plan.status]
    return html.Div([table(header, rows, current), *remarks], className="table-with-notes")


def _as_table(comparison: Comparison) -> Table:
    plans = comparison.plans
    facts = ("method", "harm", "lower_bound", "gap", "finish", "seconds")
    return Table(
        {
            **{name: [getattr(plan, name) for plan in plans] for name in facts},
            "hours_to_90": [plan.hours_to(0.9) for plan in plans],
            "resilience": [plan.resilience(comparison.horizon) for plan in plans],
            **{
                f"bus {bus}": [p.critical_hours[bus] for p in plans]
                for bus in plans[0].critical_hours
            },
        }
    )
