"""How a sample of harms is shown, whether its runs are repairs or storms."""

from collections.abc import Mapping

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Study
from gridmend.output.phrases import harm_unit, with_interval
from gridmend.output.tables import Table
from gridmend.output.wording import figure
from gridmend.uncertainty.statistics import Harms
from layouts.charts.frame import faded, figure_of
from layouts.parts import Json, button, facts, row, stat, term

MOST_BARS = 40


def spread_headline(sentence: str, study: Study, harms: Harms, noun: str) -> Component:
    spread = [
        (f"Good {noun} (P10)", figure(harms.percentile(10))),
        (f"Typical {noun} (P50)", figure(harms.percentile(50))),
        (f"Bad {noun} (P90)", figure(harms.percentile(90))),
        ("Mean of the worst 10%", figure(harms.worst_tenth)),
    ]
    meaning = f"The mean of {len(harms.values):,} {noun}s, and its 95% interval."
    plays = (
        button(kind.capitalize(), "preview", "play", name=kind)
        for kind in ("typical", "bad", "random")
    )
    return html.Div(
        [
            html.H2(sentence),
            stat(term("Expected harm", meaning), with_interval(harms), harm_unit(study)),
            facts(spread),
            row(*plays),
        ],
        className="headline",
    )


def run_previews(harms: Harms, noun: str, **shared: object) -> dict[str, Json]:
    return {
        "typical": {"title": f"A typical {noun}", "run": harms.run_at(50), **shared},
        "bad": {"title": f"A bad {noun}: 1 in 10 is worse", "run": harms.run_at(90), **shared},
        "random": {"title": f"A random {noun}", "runs": len(harms.values), **shared},
    }


def spread_table(policies: Mapping[str, Harms]) -> Table:
    runs = policies.values()
    return Table(
        {
            "policy": list(policies),
            "expected_harm": [harms.expected_harm for harms in runs],
            **{
                f"ci95_{end}": [harms.ci95[at] for harms in runs]
                for at, end in enumerate(("low", "high"))
            },
            **{f"p{level}": [harms.percentile(level) for harms in runs] for level in (10, 50, 90)},
            "worst_tenth": [harms.worst_tenth for harms in runs],
        }
    )


def histogram_figure(samples: Mapping[str, tuple[Harms, str]]) -> Json:
    """The longest tails are cut off, so that the bulk can be seen."""
    low = min(harms.percentile(0) for harms, _ in samples.values())
    high = max(harms.percentile(99.5) for harms, _ in samples.values())
    if high <= low * (1 + 1e-9):
        low, high = 0, 2 * high or 1
    runs = min(len(harms.values) for harms, _ in samples.values())
    edges = np.linspace(low, high, min(MOST_BARS, 2 + int(runs**0.5)))
    traces = [
        {
            **({"name": name} if name else {}),
            "x": ((edges[1:] + edges[:-1]) / 2).tolist(),
            "y": (np.histogram(harms.values, edges)[0] / len(harms.values)).tolist(),
            "mode": "lines",
            "line": {"shape": "hvh", "color": colour, "width": 1.5},
            "fill": "tozeroy",
            "fillcolor": faded(colour, 0.3 / len(samples)),
            "hovertemplate": "%{y:.1%}" + ("" if name else "<extra></extra>"),
        }
        for name, (harms, colour) in samples.items()
    ]
    x = {"tickformat": "~s" if high > 999 else "", "hoverformat": ",.3~r"}
    return figure_of(traces, x, {"tickformat": ".0%", "rangemode": "tozero", "nticks": 4})
