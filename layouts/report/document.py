"""Puts the report together."""

from collections.abc import Mapping, Sequence
from datetime import date
from html import escape

from dash import html
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from gridmend import InputError, Plan, Study
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.estimates import estimates_of
from gridmend.basics.errors import listed
from gridmend.network.areas import areas_of
from gridmend.output.phrases import field_remarks, harm_unit
from gridmend.output.storm_phrases import estimate_sentence
from gridmend.output.tables import Table, held_back_table
from gridmend.output.work_orders import work_orders
from gridmend.planning.planner import quick_plan
from layouts.charts.frame import chart
from layouts.charts.restoration import harm_figure, restoration_figure
from layouts.charts.timeline import timeline_figure, timeline_keys
from layouts.content import Content
from layouts.harden.case import project_overlay
from layouts.map_data import network_data, scene_data
from layouts.parts import Child, Json, caution, facts, note
from layouts.report.filing import filing_html
from layouts.report.inputs import LIMITS, input_facts
from layouts.report.scripts import inline_script
from layouts.report.static import StaticPage, in_clock_words, table_html
from layouts.restore import summary
from layouts.restore.areas import areas_for_reading
from layouts.restore.switching import steps_for_reading
from layouts.shell.stage import legend
from layouts.site import ASSETS

SECTIONS = {
    "compare": ("Methods compared", ("second", "first")),
    "simulate": ("If repair times vary", ("first",)),
    "risk": ("Storms to come", ("first",)),
    "harden": ("Hardening line by line", ("first", "second", "fifth")),
}
"""Each analysis's title, and the tabs of its view that the report shows."""
STYLES = "theme icons controls map results views present report"
MOST_WORK_ORDERS = 5000
ORDER_COLUMNS = (
    "ticket",
    "line",
    "damage",
    "so_far",
    "repair_hours",
    "start",
    "finish",
    "energized",
)
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)


def report_html(
    plan: Plan,
    analyses: Mapping[str, Content],
    feeder: str = "",
    case: HardeningCase | None = None,
    unfinished: Sequence[str] = (),
) -> bytes:
    """`feeder` is named too, where the study has a name of its own."""
    page, study = StaticPage(), plan.study
    overlays = [content.overlay for content in analyses.values() if content.overlay]
    left_out = f"Left out, as its work on this study had not finished: {listed(unfinished)}."
    parts = [page.html([caution(left_out) if unfinished else None, _the_plan(plan)])]
    parts += [page.html(_analysis(name, content)) for name, content in analyses.items()]
    if case:
        overlays.append(project_overlay(study, case))
        parts.append(filing_html(page, study, case))
    if areas_of(study.feeder):
        areas = table_html(in_clock_words(areas_for_reading(plan), study), MOST_WORK_ORDERS)
        parts.append(f'<section class="long"><h2>Areas and feeders</h2>{areas}</section>')
    if plan.switching:
        steps = table_html(_steps(plan), MOST_WORK_ORDERS)
        parts.append(f'<section class="long"><h2>Switching order</h2>{steps}</section>')
    if plan.electrical_check.held_back:
        held = table_html(in_clock_words(held_back_table(plan), study), MOST_WORK_ORDERS)
        parts.append(f'<section class="long"><h2>Not back-fed</h2>{held}</section>')
    orders = table_html(_orders(plan), MOST_WORK_ORDERS)
    parts += [
        page.html(_basis(plan, set(analyses))),
        f'<section class="long"><h2>Work orders</h2>{orders}</section>',
    ]
    return _document(plan, feeder, parts, overlays, page)


def case_html(study: Study, case: HardeningCase, feeder: str = "") -> bytes:
    """The case alone, with nothing of the study's own storm."""
    page, calm = StaticPage(), quick_plan(study.before_any_work().edit(damage={}, ties="open"))
    return _document(
        calm, feeder, [filing_html(page, study, case)], [project_overlay(study, case)], page
    )


def _document(
    plan: Plan, feeder: str, parts: list[str], overlays: list[Json], page: StaticPage
) -> bytes:
    study = plan.study
    subject = f" on {escape(feeder)}" if feeder not in ("", study.name) else ""
    data = {
        "network": network_data(study.feeder),
        "scene": scene_data(plan),
        "overlays": overlays,
        "figures": page.figures,
    }
    styles = "".join((ASSETS / "css" / f"{name}.css").read_text("utf-8") for name in STYLES.split())
    scripts = inline_script("present/report.js")
    # With no '<' in the data, no name can close its script element.
    payload = to_json_plotly(data).replace("<", "\\u003c")
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{escape(study.name)}: Gridmend report</title><style>{styles}</style></head>
<body><main class="report">
<header><p>Gridmend report{subject}, {date.today():%d %B %Y}</p><h1>{escape(study.name)}</h1></header>
{"".join(parts)}</main>
<script type="application/json" id="data">{payload}</script>
<script>{get_plotlyjs()}</script>{scripts}</body></html>
""".encode()


def _steps(plan: Plan) -> Table:
    columns = steps_for_reading(plan).columns
    return Table(
        {name: own for name, own in columns.items() if name != "hour" or "time" not in columns}
    )


def _orders(plan: Plan) -> Table:
    """Only what fits across a page. The crews' own pages have the rest."""
    study, whole = plan.study, work_orders(plan, with_switching=False).columns
    names = ("crew_name" if "crew_name" in whole else "crew", *ORDER_COLUMNS)
    columns = {name: whole[name] for name in names if name in whole}
    return in_clock_words(Table(columns), study)


def _times_to_give_out(plan: Plan) -> Child:
    """Only for a storm that is being run."""
    options = plan.study.options
    if (
        not (options.calendar.start_time or plan.study.record.is_running)
        or plan.hours_to(1) <= plan.study.now
    ):
        return None
    try:
        found = estimates_of(plan)
    except InputError:
        return None
    basis = " That is for crews who keep to these orders, rounded up to the half hour."
    return html.P([html.Strong(estimate_sentence(found, found.storm)), basis])


def _the_plan(plan: Plan) -> Child:
    charts = [
        chart("restored", "Restored over time", restoration_figure(plan), clocked=True),
        chart("harm", "Harm over time", harm_figure(plan, harm_unit(plan.study)), clocked=True),
    ]
    return html.Section(
        [
            html.Div([*summary.headline(plan), _times_to_give_out(plan)], className="headline"),
            html.Div(
                [html.Div(className="pane"), legend(), html.Div(className="transport")],
                className="player",
            ),
            html.Div(charts, className="pair"),
            html.Div(
                chart("crews", "Crew timeline", timeline_figure(plan), clocked=True),
                className="wide",
            ),
            html.Div(
                [
                    *timeline_keys(plan),
                    note("A dotted line marks the present hour.")
                    if plan.study.record.is_running
                    else None,
                ],
                className="keys",
            ),
            html.Div(
                [*summary.figures(plan, is_folded=False), note(field_remarks(plan).get("driving"))]
            ),
        ],
        className="playing",
    )


def _analysis(name: str, content: Content) -> Child:
    title, tabs = SECTIONS[name]
    if name == "compare" and "second" in content.tables:
        title = "Scenarios and methods compared"
    return html.Section(
        [
            html.H2(title),
            html.Div(content.panel, className="pair"),
            html.Div(className="pane still") if content.overlay else None,
            *(html.Div(content.tabs[tab], className="wide") for tab in tabs if tab in content.tabs),
        ]
    )


def _basis(plan: Plan, analyses: set[str]) -> Child:
    remarks = [html.Li(text) for text in (*plan.study.notes, *plan.study.warnings)]
    return html.Section(
        [
            html.H2("Inputs"),
            facts(input_facts(plan.study, analyses)),
            html.Ul(remarks) if remarks else None,
            html.H2("What the model leaves out"),
            html.Ul([html.Li(limit) for limit in LIMITS]),
        ]
    )
