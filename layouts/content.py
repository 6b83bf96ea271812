"""What a view puts in the page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from dash import html

from gridmend import Plan, Study
from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.formats.stored import stored_changes
from gridmend.output.tables import Table
from gridmend.planning.outcome import outcome_of
from layouts.parts import Child, Json

VIEW_TITLES = {
    "restore": "Restore",
    "compare": "Compare",
    "uncertainty": "Uncertainty",
    "harden": "Harden",
}
GRADES = ("#f2c230", "#f58a3c", "#e04f6b", "#ad3aa6", "#6a4fd8")
"""From low to high. They darken in turn, and stand out on both themes."""
TIMELINE = {"timeline": "Timeline"}
VIEW_TABS = {
    "restore": {
        **TIMELINE,
        "repairs": "Repairs",
        "tickets": "Tickets",
        "crews": "Crews",
        "estimates": "Estimates",
        "areas": "Areas",
        "lines": "Lines",
        "buses": "Buses",
        "switching": "Switching",
        "held": "Not back-fed",
        "review": "Review",
    },
    "compare": {
        "first": "Methods",
        "second": "Scenarios",
        **TIMELINE,
        "repairs": "Repair order",
        "tree": "Repair tree",
    },
    "uncertainty": {"first": "Spread of harm", "second": "Details", **TIMELINE, "lines": "Lines"},
    "harden": {
        "first": "Projects",
        "second": "Before and after",
        "third": "Options",
        "fourth": "Catalogue",
        "fifth": "New switches",
    },
    "case": {
        "first": "Projects",
        "second": "Who gains",
        "third": "Climate",
        "fourth": "Measures",
        "fifth": "Prices",
    },
}


def tab_order(view: str, compares_scenarios: bool) -> list[str]:
    """A view opens on the first of these."""
    tabs = list(VIEW_TABS[view])
    return sorted(tabs, key=lambda tab: tab != "second") if compares_scenarios else tabs


@dataclass
class Content:
    panel: list[Child]
    tabs: dict[str, list[Child]] = field(default_factory=dict)
    overlay: Json | None = None
    previews: dict[str, Json] = field(default_factory=dict)
    """Plans that can be played on the map, by the name that their button carries."""
    tables: dict[str, tuple[str, Table]] = field(default_factory=dict)
    """The title and table that each tab downloads."""
    controls: dict[str, Json] = field(default_factory=dict)
    """Properties of controls that only the view can work out, by id."""
    deck: Json | None = None
    """Slides, for the Present mode."""

    @classmethod
    def waiting(cls) -> "Content":
        working = html.P("Working it out…", className="note while-working")
        stopped = html.P("The work stopped before it had a result.", className="note once-stopped")
        return cls([working, stopped])


def refused(problems: Sequence[str]) -> Content:
    return Content([html.Div(html.Div([html.P(text) for text in problems]), className="message")])


def preview(title: str, plan: Plan, study: Study) -> Json:
    """A plan to play in place of the study's own, told by how its settings differ."""
    return {
        "title": title,
        "changes": stored_changes(study, plan.study),
        "outcome": outcome_of(plan),
    }


def overlay(
    title: str,
    classes: Sequence[tuple[str, str]],
    lines: Ints,
    details: Mapping[int, str] | None = None,
    bolder: float = 0.5,
    damage: bool = False,
    footprint: Json | None = None,
) -> Json:
    """Colours for the map. `lines` gives each line's place in `classes` (label, colour), or -1."""
    return {
        "title": title,
        "classes": classes,
        "lines": lines.tolist(),
        "details": details or {},
        "bolder": bolder,
        "damage": damage,
        "footprint": footprint,
    }


def graded(
    values: Floats, shown: Flags, words: Callable[[float], str]
) -> tuple[list[tuple[str, str]], Ints]:
    """Classes for an overlay, each with about as many of the shown lines as the next."""
    if not shown.any():
        return [], np.full(len(values), -1)
    shares = np.linspace(0, 1, len(GRADES) + 1)[1:]
    tops = np.unique(np.quantile(values[shown], shares, method="inverted_cdf"))
    # Of classes that would read alike, only the highest stays.
    tops = np.array([*{words(top): top for top in tops.tolist()}.values()])
    colours = [GRADES[at] for at in np.linspace(0, len(GRADES) - 1, len(tops)).round().astype(int)]
    classes = [
        (f"up to {words(top)}", colour) for top, colour in zip(tops.tolist(), colours, strict=True)
    ]
    return classes, np.where(shown, np.searchsorted(tops, values), -1)
