"""Many wind storms to come."""

import numpy as np

from gridmend import Study
from gridmend.analyses.risk import Risk
from gridmend.output.phrases import storm_caveats
from gridmend.output.tables import risk_table
from gridmend.output.wording import figure, percent
from layouts.charts.frame import CRIMSON, chart
from layouts.content import GRADES, Content, overlay
from layouts.grids import grid
from layouts.map_data import footprint_of
from layouts.parts import Child, caution, note, table
from layouts.uncertainty.spread import histogram_figure, run_previews, spread_headline, spread_table

SHARE_CLASSES = {
    "over 0.01%": 1e-4,
    "over 0.1%": 1e-3,
    "over 0.5%": 5e-3,
    "over 2%": 0.02,
    "over 10%": 0.1,
}
RISKIEST = 10


def risk_content(study: Study, found: Risk) -> Content:
    shares, threat = found.harm_by_line / (found.expected_harm or 1), study.threat
    sentence = (
        f"On average, a storm like this breaks {figure(found.mean_damaged_lines, 3)} of the lines."
    )
    riskiest = list(found.line_shares.items())[:RISKIEST]
    panel: list[Child] = [
        caution(storm_caveats(study)),
        spread_headline(sentence, study, found, "storm"),
        table(
            ["Riskiest lines", "Share of harm"],
            [[line, percent(share)] for line, share in riskiest],
        ),
        note(
            "The wind is in gusts, and the failure curves are illustrative. Each storm gets a quick plan.",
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
            footprint=footprint_of(study),
        ),
        previews=run_previews(found, "storm"),
        tables={
            "first": ("storms", spread_table({"conversion": found})),
            "second": ("line risks", lines),
        },
    )
