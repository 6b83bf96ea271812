"""The hardening case on the screen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Study
from gridmend.analyses.case.example import example_plans
from gridmend.analyses.case.findings import NEW_SWITCH, AreaBenefit, HardeningCase
from gridmend.analyses.case.offers import usual_budget
from gridmend.output import case_phrases as words
from gridmend.output.case_assumptions import assumption_table
from gridmend.output.case_exports import project_table
from gridmend.output.phrases import storm_caveats
from gridmend.output.tables import Table, record_table
from gridmend.output.wording import figure
from layouts.charts.frame import CRIMSON
from layouts.content import Content, overlay, preview, refused
from layouts.grids import grid
from layouts.harden.case_charts import area_bars, loss_chart, tornado
from layouts.harden.case_inputs import input_tabs
from layouts.harden.investment import OPTION_COLOURS, budget_controls
from layouts.map_data import footprint_of
from layouts.parts import (
    Child,
    Json,
    attributes,
    button,
    caution,
    facts,
    folded,
    message_slot,
    note,
    row,
    stat,
    table,
    term,
)

RATIO = "What the projects save over their lives, at today's value, for each unit that they cost."
ROUNDED = ("benefit", "outages_avoided", "customer_hours_saved")
SLIDER_REACH = 10
"""In usual budgets."""


def case_content(study: Study, case: HardeningCase, is_working: bool = False) -> Content:
    projects, areas = project_table(case), record_table(AreaBenefit, case.by_area)
    downloads = [
        button("Report", "download", "download", what="case", suffix=".html"),
        button("XLSX", "download", what="case", suffix=".xlsx"),
        button("GeoJSON", "download", what="case", suffix=".geojson"),
    ]
    inputs, previews = input_tabs(study), _previews(study, case)
    plays = [
        button(label, "preview", "play", name=name)
        for name, label in (("before", "Without"), ("after", "With them"))
    ]
    still = note(
        "The full case is on its way. Its figures will be surer.", className="note while-working"
    )
    panel: list[Child] = [
        html.Div([*headline(study, case), still if is_working else None], className="headline"),
        *results(case),
        html.Div([html.H3("Watch one storm"), row(*plays)], className="block")
        if previews
        else None,
        html.Div(
            [html.H3("Take it with you"), row(*downloads), message_slot("case")],
            className="block",
            **attributes(data_origin="case"),
        )
        if case.training_storms
        else None,
        folded("Assumptions, and where they come from", *_assumptions(study, case)),
        note(words.how_it_was_made(case)),
    ]
    return Content(
        panel,
        tabs={
            "first": [grid("case", projects_for_reading(case, ("life_years",)))],
            "second": [grid("gains", for_reading(areas))],
            **inputs,
        },
        overlay=project_overlay(study, case),
        previews=previews,
        tables={"first": ("projects", projects), "second": ("benefit by area", areas)},
        controls=budget_controls(SLIDER_REACH * usual_budget(study), case.budget),
    )


def unmade_case(study: Study, problems: Sequence[str]) -> Content:
    """The tables stay in view, since the fault may be in one of them."""
    return replace(refused(problems), tabs=input_tabs(study))


def headline(study: Study, case: HardeningCase) -> list[Child]:
    ratio = case.money and case.money.benefit_cost_ratio
    label = term("Benefit-cost ratio", RATIO)
    sureness = words.interval_words(ratio) if ratio and case.training_storms else "roughly, so far"
    warnings = [*case.warnings, storm_caveats(study)]
    if study.options.line_options:
        warnings.append("This study's table of options is used only line by line.")
    remarks = [words.basis_sentence(study), words.extrapolation_sentence(case)]
    if study.options.network.switches == "all":
        remarks.append("New switches do not compete, since this study has one on every line.")
    return [
        html.H2(words.case_sentence(case)),
        stat(label, words.ratio_words(ratio.value), sureness) if ratio else None,
        caution("" if case.money else words.price_question(case.unit)),
        html.P(f"{words.what_is_built(case)} {words.break_even_sentence(case)}".strip()),
        *map(caution, warnings),
        note(" ".join(remarks)),
    ]


def results(case: HardeningCase) -> list[Child]:
    def block(title: str, pairs: Sequence[tuple[Child, Child]]) -> Component | None:
        return (
            html.Div([html.H3(title), facts(pairs)], className="block")
            if pairs and case.projects
            else None
        )

    header, *rows = words.yearly_rows(case)
    return [
        table(
            header,
            [
                [cell.replace(" ± ", "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}") for cell in own]
                for own in rows
            ],
        ),
        loss_chart(case),
        block("Over their lives, at today's value", words.money_rows(case)),
        tornado(case),
        area_bars(case),
        block("More harm avoided than by a rule of thumb", words.margin_rows(case)),
    ]


def _assumptions(study: Study, case: HardeningCase) -> list[Child]:
    return [
        note(html.Strong(f"{what}. "), f"{value}. ", html.Em(f"{origin}."))
        for what, value, origin in assumption_table(study, case).rows
    ]


def projects_for_reading(case: HardeningCase, without: Sequence[str] = ()) -> Table:
    """The ends say where a project begins or stops along a line. The area comes last."""
    columns, ends = dict(project_table(case).columns), [*map(words.ends_of, case.projects)]
    columns["from_bus"], columns["to_bus"] = [one[0] for one in ends], [one[1] for one in ends]
    columns["area"] = columns.pop("area")
    return for_reading(Table(columns), ("starts_after_km", "stops_short_km", "kw_helped", *without))


def for_reading(whole: Table, without: Sequence[str] = ()) -> Table:
    """Without the columns that are empty, and with no more digits than a sample can bear."""
    columns = {}
    for name, cells in whole.columns.items():
        if name in without or (cells and all(cell is None for cell in cells)):
            continue
        if name in ROUNDED:
            cells = [float(f"{cell:.3g}") for cell in cells]
        elif name in ("cost", "km"):
            cells = [round(cell, 2 * (name == "km" or cell < 100)) for cell in cells]
        elif name == "share_avoided":
            cells = [round(100 * cell) for cell in cells]
        elif name == "benefit_cost_ratio":
            cells = [cell and round(cell, 2) for cell in cells]
        columns[name] = cells
    return Table(columns)


def project_overlay(study: Study, case: HardeningCase) -> Json:
    index, offered = (
        study.feeder.lines.index,
        [one.option for one in study.options.hardening.catalogue],
    )
    colours = {name: OPTION_COLOURS[at % len(OPTION_COLOURS)] for at, name in enumerate(offered)}
    colours[NEW_SWITCH] = CRIMSON
    bought = [name for name in colours if any(one.measure == name for one in case.projects)]
    classes, details, groups = np.full(len(index), -1), dict[int, str](), []
    for project in case.projects:
        lines, kind = [index[line] for line in project.lines], bought.index(project.measure)
        classes[lines] = np.where(classes[lines] < 0, kind, classes[lines])
        what = f"Project {project.number}: {project.measure}, for {words.cash(case.currency, project.cost)}"
        what += f", on {figure(project.km, 3)} km" if project.km else ""
        details |= {line: f"{details.get(line, '')} {what}.".strip() for line in lines}
        groups.append({"lines": lines, "kind": kind})
    title = "What is built" if bought else "Nothing is built"
    keys = [(name, colours[name]) for name in bought]
    return overlay(title, keys, classes, details, bolder=2, footprint=footprint_of(study)) | {
        "groups": groups
    }


def _previews(study: Study, case: HardeningCase) -> dict[str, Json]:
    if not case.projects:
        return {}
    storm, (before, after) = words.example_storm(case), example_plans(study, case)
    return {
        "before": preview(f"{storm}, without the projects", before, study),
        "after": preview(f"{storm}, with the projects", after, study),
    }
