"""The present study against a pinned one."""

from dataclasses import dataclass

import numpy as np
from dash import html

from gridmend import Plan
from gridmend.basics.errors import counted
from gridmend.output.phrases import change, harm_unit
from gridmend.output.wording import figure, hours
from gridmend.work.problem import SAME_HOUR
from layouts.charts.frame import AMBER, BLUE, GREY, ORANGE, chart
from layouts.charts.restoration import curves_figure
from layouts.content import overlay
from layouts.parts import Child, Json, note, stat


@dataclass(frozen=True)
class WhatIf:
    before: Plan
    after: Plan
    same_feeder: bool


def what_if_panel(what_if: WhatIf) -> list[Child]:
    before, after = what_if.before, what_if.after
    unit, remarks = harm_unit(after.study), []
    if what_if.same_feeder:
        sooner = before.bus_hours - after.bus_hours
        gain, wait = int((sooner > SAME_HOUR).sum()), int((sooner < -SAME_HOUR).sum())
        remarks.append(
            f"Power returns sooner at {counted(gain, 'bus', 'buses')}, and later at {wait:,}."
        )
    if not what_if.same_feeder or not np.array_equal(before.weights, after.weights):
        remarks.append(
            "The two studies weigh buses differently, so their harms are not like for like."
        )
    if any(plan.is_stand_in for plan in (before, after)):
        remarks.append("A quick plan stands in until the search is done.")
    curves = {"Pinned": (before, GREY), "Now": (after, AMBER)}
    return [
        html.Div(
            [
                html.H2(
                    f"Now there is {change(before.harm, after.harm, unit)} harm than when pinned."
                ),
                html.Div(
                    [stat(name, figure(plan.harm)) for name, (plan, _) in curves.items()],
                    className="stats",
                ),
                note(" ".join(remarks)),
            ],
            className="headline",
        ),
        chart("what-if-chart", "Restored over time", curves_figure(curves), clocked=True),
    ]


def moved_overlay(before: Plan, after: Plan, title: str) -> Json:
    """Colours each line by how the hour of the bus that it feeds has moved."""
    feeder = after.feeder
    later = np.where(
        feeder.in_service, (after.bus_hours - before.bus_hours)[feeder.lines.to_bus], 0
    )
    classes = np.select([later < -SAME_HOUR, later > SAME_HOUR], [0, 1], -1)
    details = {
        line: f"Power back {hours(abs(later[line]))} {'later' if later[line] > 0 else 'sooner'}"
        for line in np.flatnonzero(classes >= 0).tolist()
    }
    return overlay(
        title, [("Back sooner", BLUE), ("Waits longer", ORANGE)], classes, details, damage=True
    )
