"""What more crews buy."""

from dash import html

from gridmend import Study
from gridmend.analyses.crew_counts import line_crews
from gridmend.analyses.more_crews import MoreCrews
from gridmend.output.crew_phrases import offer_rows, offer_sentence
from layouts.charts.frame import BLUE, CRIMSON, chart, figure_of
from layouts.parts import Child, Json, note, table


def more_crews_panel(study: Study, found: MoreCrews) -> list[Child]:
    header, *rows = offer_rows(study, found)
    offers = [
        html.H3("What more crews buy"),
        *(html.P(offer_sentence(study, found, offer)) for offer in found.offers),
        table(header, rows),
        note("The share of harm saved. Each figure compares two short searches."),
    ]
    curve = _figure(found.by_line_crews, line_crews(study))
    return [
        html.Div(offers, className="group offers"),
        chart("crews-chart", "Quick plans, by the number of line crews", curve),
    ]


def _figure(by_crews: dict[int, tuple[float, float]], present: int) -> Json:
    # The first counts would flatten all the rest.
    counts = [crews for crews in by_crews if crews >= present / 3]
    present_harm, _ = by_crews[present]

    def trace(name: str, part: int, colour: str, axis: str) -> Json:
        return {
            "name": name,
            "x": counts,
            "y": [by_crews[crews][part] for crews in counts],
            "yaxis": axis,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2},
            "marker": {"size": [10 if crews == present else 4 for crews in counts]},
            "hovertemplate": "%{y:,.4~r}",
        }

    return figure_of(
        [trace("Harm", 0, CRIMSON, "y"), trace("Last repair (right)", 1, BLUE, "y2")],
        {"nticks": 6, "tickformat": "d"},
        {"rangemode": "tozero", "tickformat": "~s" if present_harm > 999 else "", "nticks": 5},
        yaxis2={
            "overlaying": "y",
            "side": "right",
            "rangemode": "tozero",
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
            "ticksuffix": " h",
            "tickmode": "auto",
            "nticks": 5,
        },
        margin={"l": 42, "r": 44, "t": 8, "b": 24},
    )
