"""Named scenarios side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.investment import Investment
from gridmend.output.case_phrases import cash
from gridmend.output.crew_phrases import roster_words
from gridmend.output.phrases import amount_of_work, change, gap_text, harm_unit
from gridmend.output.tables import Table
from gridmend.output.wording import figure, hours, percent, span_or_time
from layouts.charts.frame import chart
from layouts.charts.restoration import curves_figure
from layouts.compare.budgets import budgets_chart, case_figures
from layouts.compare.differences import differences, told_apart
from layouts.compare.methods import PALETTE
from layouts.compare.what_if import moved_overlay
from layouts.content import Content
from layouts.parts import Child, Json, attributes, button, caution, key, note
from layouts.restore.summary import MILESTONES

TAB = "second"
NOT_READY = "not ready"
HARDENING_ROWS = ("Spent on hardening", "Hardening cuts harm by")


@dataclass(frozen=True)
class Scenario:
    name: str
    feeder: str
    plan: Plan
    investment: Investment | HardeningCase | None = None
    is_open: bool = False


@dataclass(frozen=True)
class SideBySide:
    scenarios: Sequence[Scenario]
    problems: Sequence[str] = ()
    """What is left out, and why."""


def with_scenarios(content: Content, compared: SideBySide) -> Content:
    """The Compare view, led by the scenarios. A pinned study keeps the map."""
    scenarios, problems = compared.scenarios, [*map(caution, compared.problems)]
    if not scenarios:
        return replace(content, tabs={**content.tabs, TAB: [_invitation(problems)]})
    curves = {one.name: (one.plan, _colour(at)) for at, one in enumerate(scenarios)}
    cases = _cases_alone(scenarios)
    is_waiting = any(one.plan.is_stand_in for one in scenarios)
    headline = [
        html.H2(verdict(scenarios)),
        caution(unlike(scenarios)),
        *problems,
        note("A quick plan stands in until each search is done.") if is_waiting else None,
    ]
    panel: list[Child] = [
        html.Div(headline, className="headline"),
        budgets_chart(cases)
        if cases
        else chart(
            "scenarios-chart",
            "Restored over time, by scenario",
            curves_figure(curves),
            clocked=True,
        ),
    ]
    return replace(
        content,
        panel=panel if cases else [*panel, *content.panel],
        tabs={**content.tabs, TAB: [_table(scenarios)]},
        tables={**content.tables, TAB: ("scenarios", _as_table(scenarios))},
        overlay=content.overlay or _overlay(scenarios),
    )


def _cases_alone(scenarios: Sequence[Scenario]) -> dict[str, tuple[HardeningCase, str]]:
    """Each one's case and colour, if they all have a priced one and their own storms show no difference."""
    cases = {
        one.name: (one.investment, _colour(at))
        for at, one in enumerate(scenarios)
        if isinstance(one.investment, HardeningCase) and one.investment.money
    }
    is_one_storm = len({figure(one.plan.harm) for one in scenarios}) == 1
    return cases if is_one_storm and len(cases) == len(scenarios) else {}


def verdict(scenarios: Sequence[Scenario]) -> str:
    if len(scenarios) < 2:
        return "Only one scenario is left to compare."
    if unlike(scenarios):
        return f"{len(scenarios)} scenarios, side by side."
    best, second, *_ = ranked = sorted(scenarios, key=lambda one: one.plan.harm)
    if figure(best.plan.harm) == figure(ranked[-1].plan.harm):
        return _hardening_verdict(scenarios) or "These scenarios do the same harm."
    if figure(best.plan.harm) == figure(second.plan.harm):
        return f"“{best.name}” and “{second.name}” tie for the least harm."
    less = change(second.plan.harm, best.plan.harm, harm_unit(best.plan.study))
    return f"“{best.name}” does the least harm: {less} than “{second.name}”."


def _hardening_verdict(scenarios: Sequence[Scenario]) -> str:
    cuts = [_cut(one.investment) for one in scenarios if one.investment]
    budgets = [one.plan.study.options.spending.budget for one in scenarios]
    if len(cuts) < len(scenarios) and all(budgets) and len(set(budgets)) > 1:
        return "These scenarios differ in budget. Their results are not all ready."
    if len(cuts) < len(scenarios) or min(cuts) == max(cuts):
        return ""
    return f"Hardening cuts the harm by {percent(min(cuts))} to {percent(max(cuts))} in these scenarios."


def unlike(scenarios: Sequence[Scenario]) -> str:
    """A warning, if their harms do not measure the same thing."""
    first, *others = (one.plan for one in scenarios)
    if not all(_same_feeder(first, plan) for plan in others):
        cause = "are on different feeders"
    elif not all(_same_weights(first, plan) for plan in others):
        cause = "weigh buses differently"
    elif any(plan.study.settings.damage != first.study.settings.damage for plan in others):
        cause = "have different damage"
    else:
        return ""
    return f"These scenarios {cause}, so their harms are not like for like."


def _same_feeder(one: Plan, other: Plan) -> bool:
    """By content, since a study that was saved and opened again is stored as a new feeder."""
    first, second = one.study.built, other.study.built
    return first.buses.index == second.buses.index and first.lines.index == second.lines.index


def _same_weights(one: Plan, other: Plan) -> bool:
    same_basis = one.study.options.loads.basis == other.study.options.loads.basis
    return same_basis and np.array_equal(one.weights, other.weights)


def _overlay(scenarios: Sequence[Scenario]) -> Json | None:
    """Who gains and who waits in the open scenario, against the first other on its feeder."""
    if not (own := next((one for one in scenarios if one.is_open), None)):
        return None
    for other in scenarios:
        if other is not own and _same_feeder(other.plan, own.plan):
            overlay = moved_overlay(other.plan, own.plan, f"Against “{other.name}”")
            return overlay if overlay["details"] else None
    return None


def _colour(place: int) -> str:
    return PALETTE[place % len(PALETTE)]


def _cut(investment: Investment | HardeningCase) -> float:
    if isinstance(investment, HardeningCase):
        return investment.harm.share
    before, after = investment.leading_harms
    return 1 - after / before if before else 0.0


def _spent(investment: Investment | HardeningCase) -> str:
    if isinstance(investment, HardeningCase):
        return cash(investment.currency, investment.cost)
    return figure(investment.cost)


def _invitation(problems: Sequence[Child]) -> Component:
    hint = note("Tick two or more scenarios to see them side by side.")
    choose = button("Choose scenarios", "manageScenarios", "copy")
    return html.Div([*problems, hint, choose], className="invitation")


def _damage(plan: Plan) -> str:
    damage = plan.study.settings.damage
    return f"{amount_of_work(plan.study)}, {hours(sum(damage.values()))}" if damage else "None"


def _crews(plan: Plan) -> str:
    return roster_words(plan.study)


def _harms(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    """A unit that all share is stated once."""
    harms = [figure(one.plan.harm) for one in scenarios]
    units = [harm_unit(one.plan.study) for one in scenarios]
    if len(set(units)) == 1:
        return {f"Harm ({units[0]})": harms}
    return {"Harm": [f"{harm} {unit}" for harm, unit in zip(harms, units, strict=True)]}


def _figures(scenario: Scenario, with_hardening: bool) -> dict[str, str]:
    plan, investment = scenario.plan, scenario.investment
    energy = plan.kwh_not_served
    figures = {
        "Above its own best possible": gap_text(plan)
        + (" (quick plan)" if plan.is_stand_in else ""),
        **{
            name: span_or_time(plan.study, plan.hours_to(share))
            for name, share in MILESTONES.items()
        },
        "Energy not served": "not known" if energy is None else f"{figure(energy)} kWh",
    }
    if with_hardening:
        figures["Spent on hardening"] = _spent(investment) if investment else NOT_READY
        figures["Hardening cuts harm by"] = percent(_cut(investment)) if investment else NOT_READY
    return figures


def _case_figures(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    by_scenario = [
        case_figures(one.investment) if isinstance(one.investment, HardeningCase) else {}
        for one in scenarios
    ]
    labels = dict.fromkeys(label for own in by_scenario for label in own)
    return {label: [own.get(label, "") for own in by_scenario] for label in labels}


def _inputs(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    plans = [one.plan for one in scenarios]
    jobs = [[(one.job.line, one.hours) for one in plan.study.jobs] for plan in plans]
    return {
        "Feeder": [one.feeder for one in scenarios],
        "Damage": told_apart([_damage(plan) for plan in plans], jobs),
        "Crews": [_crews(plan) for plan in plans],
        **differences([plan.study for plan in plans]),
    }


def _table(scenarios: Sequence[Scenario]) -> Component:
    with_hardening = any(one.investment for one in scenarios)
    figures = [_figures(one, with_hardening) for one in scenarios]
    results = _harms(scenarios) | {label: [own[label] for own in figures] for label in figures[0]}
    if with_hardening:
        # It leads, since the rest is of the studies' own storms, which it does not change.
        results = (
            {label: results.pop(label) for label in HARDENING_ROWS}
            | _case_figures(scenarios)
            | ({} if _cases_alone(scenarios) else results)
        )

    def rows(values: dict[str, list[str]], marks_differences: bool) -> Component:
        return html.Tbody(
            [
                html.Tr(
                    [html.Th(label, scope="row"), *(html.Td(cell) for cell in cells)],
                    className=("differs" if marks_differences and len(set(cells)) > 1 else ""),
                )
                for label, cells in values.items()
            ]
        )

    names = [html.Th(key(one.name, _colour(at)), scope="col") for at, one in enumerate(scenarios)]
    head = html.Thead(html.Tr([html.Th("Scenario", scope="col"), *names]))
    return html.Div(
        html.Table([head, rows(results, False), rows(_inputs(scenarios), True)]),
        className="table side-by-side",
        tabIndex=0,
        role="group",
        **attributes(aria_label="Scenarios side by side"),
    )


def _as_table(scenarios: Sequence[Scenario]) -> Table:
    plans, investments = [one.plan for one in scenarios], [one.investment for one in scenarios]
    inputs = {label.lower(): values for label, values in _inputs(scenarios).items()}
    hardening: dict[str, list[Any]] = {
        "hardening_cost": [one and one.cost for one in investments],
        "hardening_cut": [one and _cut(one) for one in investments],
        **{label.lower(): values for label, values in _case_figures(scenarios).items()},
    }
    return Table(
        {
            "scenario": [one.name for one in scenarios],
            "harm": [plan.harm for plan in plans],
            "unit": [harm_unit(plan.study) for plan in plans],
            "gap": [plan.gap for plan in plans],
            **{
                f"hours_to_{100 * share:g}": [plan.hours_to(share) for plan in plans]
                for share in MILESTONES.values()
            },
            "kwh_not_served": [plan.kwh_not_served for plan in plans],
            **(hardening if any(investments) else {}),
            **inputs,
        }
    )
