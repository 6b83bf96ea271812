"""The Uncertainty view."""

from collections.abc import Mapping

import numpy as np
from dash import html
from dash.development.base_component import Component

from gridmend import Study
from gridmend.analyses.risk import Risk
from gridmend.analyses.simulation import Simulation
from gridmend.output.phrases import difference, figure, harm_unit, hours, percent, with_interval
from gridmend.output.tables import Table, estimate_table, risk_table
from gridmend.scheduling.methods import METHODS
from gridmend.uncertainty.statistics import Harms
from gridmend.uncertainty.wind import track_of
from layouts.charts import AMBER, CRIMSON, chart, faded, figure_of
from layouts.grids import grid
from layouts.map_data import screen_map_length, to_screen_map
from layouts.parts import Child, Json, button, facts, key, note, row, stat, table, term
from layouts.restoration_charts import PERCENT_AXIS, band_figure
from layouts.views.compare import COLOURS
from layouts.views.content import GRADES, Content, graded, overlay

MOST_BARS = 40
SHARE_CLASSES = {
    "over 0.01%": 1e-4,
    "over 0.1%": 1e-3,
    "over 0.5%": 5e-3,
    "over 2%": 0.02,
    "over 10%": 0.1,
}
RISKIEST = 10


def simulation_content(study: Study, found: Simulation) -> Content:
    details, feeder = found.details, study.feeder
    restored = 1 - details.dark[::-1] / (feeder.connected_total(study.weights) or 1)
    harm_axis = {"rangemode": "tozero", "tickformat": "~s", "nticks": 5}
    others = {METHODS[name].title: (harms, COLOURS[name]) for name, harms in found.policies.items()}
    panel: list[Child] = [
        _headline(
            f"In 9 runs of 10, everyone is back within {hours(details.all_back_p90)}.",
            study,
            found,
            "run",
        ),
        chart(
            "restored-band",
            "Restored, in 8 runs of 10",
            band_figure(details.hours, restored, AMBER, PERCENT_AXIS, ".0%"),
            True,
        ),
        chart(
            "harm-band",
            "Harm so far, in 8 runs of 10",
            band_figure(details.hours, details.accumulated, CRIMSON, harm_axis, ",.4~r"),
            True,
        ),
        chart("policy-histogram", "Harm by policy", histogram_figure(others)),
        facts(
            [
                (
                    term("No policy can expect less than", "The stochastic LP's lower bound."),
                    figure(found.lower_bound),
                )
            ]
        ),
    ]
    estimates = estimate_table(study, found)
    return Content(
        panel,
        tabs={"first": [policy_table(found)], "second": [grid("estimates", estimates)]},
        overlay=confidence_overlay(study, found),
        previews=_previews(found, "run", lines=study.repair_tree.line[found.order].tolist()),
        tables={
            "first": ("policies", _as_table(found.policies)),
            "second": ("restoration estimates", estimates),
        },
    )


def confidence_overlay(study: Study, found: Simulation) -> Json:
    p90 = np.nan_to_num(found.bus_p90)[study.feeder.lines.to_bus] * study.feeder.in_service
    back_by = {
        line: f"90% sure to be back by {hours(p90[line])}" for line in np.flatnonzero(p90).tolist()
    }
    return overlay("90% sure to be back in", *graded(p90, p90 > 0, hours), back_by)


def risk_content(study: Study, found: Risk) -> Content:
    shares, threat = found.harm_by_line / (found.expected_harm or 1), study.threat
    sentence = (
        f"On average, a storm like this breaks {figure(found.mean_damaged_lines, 3)} of the lines."
    )
    riskiest = list(found.line_shares.items())[:RISKIEST]
    panel: list[Child] = [
        _headline(sentence, study, found, "storm"),
        table(
            ["Riskiest lines", "Share of harm"],
            [[line, percent(share)] for line, share in riskiest],
        ),
        note(
            "The wind and pole figures are illustrative. Each storm gets a quick plan.",
            *(f" {a}" for a in found.assumptions),
        ),
    ]
    details = {
        line: f"{percent(threat.chance[line])} chance, {percent(shares[line])} of the harm"
        for line in np.flatnonzero(threat.chance > 1e-5).tolist()
    }
    classes = list(zip(SHARE_CLASSES, GRADES, strict=True))
    graded_lines = np.searchsorted(list(SHARE_CLASSES.values()), shares) - 1
    lines = risk_table(study, found)
    return Content(
        panel,
        tabs={
            "first": [
                chart(
                    "storm-histogram",
                    "Harm of each storm",
                    histogram_figure({"": (found, CRIMSON)}),
                )
            ],
            "second": [grid("risks", lines)],
        },
        overlay=overlay(
            "A line's share of harm",
            classes,
            graded_lines,
            details,
            bolder=1.5,
            footprint=_footprint(study),
        ),
        previews=_previews(found, "storm"),
        tables={
            "first": ("storms", _as_table({"conversion": found})),
            "second": ("line risks", lines),
        },
    )


def _headline(sentence: str, study: Study, harms: Harms, noun: str) -> Component:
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


def _previews(harms: Harms, noun: str, **shared: object) -> dict[str, Json]:
    return {
        "typical": {"title": f"A typical {noun}", "run": harms.run_at(50), **shared},
        "bad": {"title": f"A bad {noun}: 1 in 10 is worse", "run": harms.run_at(90), **shared},
        "random": {"title": f"A random {noun}", "runs": len(harms.values), **shared},
    }


def policy_table(found: Simulation) -> Component:
    ranked = sorted(found.policies, key=lambda name: found.policies[name].expected_harm)
    rows: list[list[Child]] = [
        [
            key(METHODS[name].title, COLOURS[name]),
            with_interval(harms := found.policies[name]),
            figure(harms.percentile(90)),
            figure(harms.worst_tenth),
            "" if name == found.policy else difference(harms.over(found)),
        ]
        for name in ranked
    ]
    header = [
        "Policy",
        "Expected harm",
        "P90",
        "Worst 10%",
        f"Against “{METHODS[found.policy].title}”",
    ]
    return table(header, rows, ranked.index(found.policy))


def _as_table(policies: Mapping[str, Harms]) -> Table:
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


def _footprint(study: Study) -> Json | None:
    storm, ground = study.settings.storm, study.ground
    track = [to_screen_map(ground, place) for place in track_of(storm, ground)]
    return {"track": track, "width": screen_map_length(ground, storm.width_km)} if track else None
