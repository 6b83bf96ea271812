"""A hardening case as a section that could be filed."""

from dash import html

from gridmend import Study
from gridmend.analyses.case.findings import HardeningCase
from gridmend.output import case_phrases as words
from gridmend.output.case_assumptions import assumption_table
from gridmend.output.wording import figure
from layouts.harden.case import headline, projects_for_reading, results
from layouts.parts import Child, note, table
from layouts.report.static import StaticPage, table_html

MOST_PROJECTS = 2000


def filing_html(page: StaticPage, study: Study, case: HardeningCase) -> str:
    """It has one still map, which the report's script draws."""

    def part(title: str, *body: Child, then: str = "") -> str:
        return f'<section class="filing">{page.html([html.H2(title), *body])}{then}</section>'

    yearly, loss, money, swings, areas, margins = results(case)
    projects = projects_for_reading(case, ("life_years",))
    counted = "Customers are those whom a failure there would darken, or whom a switch spares."
    return "".join(
        [
            part("The hardening case", html.Div(headline(study, case), className="headline")),
            part(
                "Assumptions",
                then=table_html(assumption_table(study, case), MOST_PROJECTS, "prose"),
            ),
            part(
                "Projects",
                html.Div(className="pane still"),
                note(f"Money is in {case.currency}. {counted}"),
                then=table_html(projects, MOST_PROJECTS),
            ),
            part(
                "Results",
                html.Div([yearly, money, loss, _winds(case), areas, margins], className="pair"),
                note(words.how_it_was_made(case), " Each ± is a 95% interval."),
            ),
            part("Sensitivity", swings) if swings else "",
            part("Limits of the case", html.Ul([html.Li(limit) for limit in words.LIMITS])),
        ]
    )


def _winds(case: HardeningCase) -> Child:
    rows: list[list[Child]] = [
        [
            f"{wind.speed:g} m/s",
            f"{wind.years:g}",
            figure(wind.jobs, 2),
            words.rough(wind.before),
            words.rough(wind.after),
        ]
        for wind in case.by_wind
        if wind.speed
    ]
    return table(["Gust", "Years", "Jobs", "Loss now", "Hardened"], rows) if rows else None
