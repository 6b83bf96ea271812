"""This storm, with random repair times."""

from functools import partial

import numpy as np
from dash.development.base_component import Component

from gridmend import Study
from gridmend.analyses.simulation import Simulation
from gridmend.output.phrases import difference, run_caveats, with_interval
from gridmend.output.tables import estimate_table
from gridmend.output.wording import by_when, figure, span_or_time, when
from gridmend.scheduling.methods import METHODS
from layouts.charts.frame import AMBER, CRIMSON, chart
from layouts.charts.restoration import PERCENT_AXIS, band_figure
from layouts.compare.methods import COLOURS
from layouts.content import Content, graded, overlay
from layouts.grids import grid
from layouts.parts import Child, Json, caution, facts, key, table, term
from layouts.uncertainty.spread import histogram_figure, run_previews, spread_headline, spread_table


def simulation_content(study: Study, found: Simulation) -> Content:
    details, feeder = found.details, study.feeder
    restored = 1 - details.dark[::-1] / (feeder.connected_total(study.weights) or 1)
    harm_axis = {
        "rangemode": "tozero",
        "tickformat": ("~s" if found.expected_harm > 999 else ""),
        "nticks": 5,
    }
    others = {METHODS[name].title: (harms, COLOURS[name]) for name, harms in found.policies.items()}
    with_ties = (
        " It holds for these switch positions." if study.options.network.ties != "open" else ""
    )
    bound = f"The stochastic LP's lower bound.{with_ties}"
    if "tactics" in found.followed:
        bound = "The harm of the repairs that no tie avoids, with a crew for each."
    panel: list[Child] = [
        caution(run_caveats(study, found.harm_suffered)),
        spread_headline(
            f"In 9 runs of 10, everyone is back {by_when(study, details.all_back_p90)}.",
            study,
            found,
            "run",
        ),
        chart(
            "restored-band",
            "Restored, in 8 runs of 10",
            band_figure(study.clock, details.hours, restored, AMBER, PERCENT_AXIS, ".0%"),
            True,
        ),
        chart(
            "harm-band",
            "Harm so far, in 8 runs of 10",
            band_figure(
                study.clock,
                details.hours,
                details.accumulated,
                CRIMSON,
                harm_axis,
                ",.4~r",
            ),
            True,
        ),
        chart("policy-histogram", "Harm by policy", histogram_figure(others)),
        facts(
            [
                (
                    term(
                        "No policy can expect less than",
                        bound,
                    ),
                    figure(found.lower_bound),
                )
            ]
        ),
    ]
    estimates = estimate_table(study, found)
    return Content(
        panel,
        tabs={
            "first": [policy_table(found)],
            "second": [grid("confidence", estimates, clock=study.clock)],
        },
        overlay=confidence_overlay(study, found),
        previews=run_previews(found, "run", followed=found.followed),
        tables={
            "first": ("policies", spread_table(found.policies)),
            "second": ("restoration estimates", estimates),
        },
    )


def confidence_overlay(study: Study, found: Simulation) -> Json:
    p90 = np.nan_to_num(found.bus_p90)[study.feeder.lines.to_bus] * study.feeder.in_service
    back_by = {
        line: f"90% sure to be back {when(study, p90[line], 'by')}"
        for line in np.flatnonzero(p90).tolist()
    }
    title = f"90% sure to be back {'by' if study.options.calendar.start_time else 'in'}"
    return overlay(title, *graded(p90, p90 > 0, partial(span_or_time, study)), back_by)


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
