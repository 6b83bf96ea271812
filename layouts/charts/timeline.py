"""The crew timeline: a row for each of a few crews, or how many of a large fleet are doing what."""

import numpy as np
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.output.tables import cells
from gridmend.output.wording import when
from gridmend.planning.results.crew_days import Doing, Span
from gridmend.work.shifts import DAY
from layouts.charts.frame import (
    AMBER,
    BLUE,
    CRIMSON,
    GREY,
    TEAL,
    VIOLET,
    faded,
    figure_of,
    hours_axis,
    plain,
)
from layouts.parts import Json, choices, key

MOST_ROWS, ROWS_IN_A_PAGE, MOST_PAGES = 24, 10, 200
MOST_BARS, MOST_LABELLED_BARS, MOST_NIGHTS, POINTS = 3000, 40, 60, 400
LONGEST_NAME = 14
ALL_CREWS = "all"
LOOKS: dict[Doing, tuple[str, str]] = {
    "work": ("At work", BLUE),
    "drive": ("Driving", GREY),
    "wait": ("Waiting", AMBER),
    "rest": ("Resting", "#c9b79c"),
}
TREES, NIGHT, REST_OPACITY = "#6b8e23", "#5a6fb0", 0.55


def timeline_keys(plan: Plan, page: str = ALL_CREWS) -> list[Component]:
    problem = plan.problem
    if _pages(plan) and page == ALL_CREWS:
        keys = [LOOKS["work"]]
    else:
        keys = [("Restores", BLUE), ("Restores later", TEAL)]
        if problem.jobs.is_tree.any():
            keys.append(("Tree work", TREES))
        if not plan.is_needed.all():
            keys.append(("Not needed", VIOLET))
    if problem.has_driving:
        keys.append(LOOKS["drive"])
    if problem.has_trees:
        keys.append(LOOKS["wait"])
    if problem.has_shifts:
        keys.append(LOOKS["rest"])
    if _nights(plan, plan.finish):
        keys.append(("Night", faded(NIGHT, 0.3)))
    return [key(label, colour) for label, colour in keys]


def _crew_count(plan: Plan) -> int:
    """Up to the last crew that has a job."""
    return int(plan.schedule.crew.max(initial=0)) + 1


def _pages(plan: Plan) -> range:
    """The first crew of each, from 0. There are none if all the crews fit."""
    crews = _crew_count(plan)
    if crews <= MOST_ROWS:
        return range(0)
    return range(0, crews, ROWS_IN_A_PAGE)[:MOST_PAGES]


def timeline_choices(plan: Plan) -> list[Json]:
    crews = _crew_count(plan)
    pages = {str(at): f"Crews {at + 1} to {min(crews, at + ROWS_IN_A_PAGE)}" for at in _pages(plan)}
    return choices({ALL_CREWS: "All crews", **pages})


def timeline_figure(plan: Plan, horizon: float | None = None, page: str = ALL_CREWS) -> Json:
    horizon, crew, pages = horizon or plan.finish, plan.schedule.crew, _pages(plan)
    rows = range(_crew_count(plan))
    is_page = page.isdecimal() and int(page) in pages
    if is_page:
        rows = rows[int(page) : int(page) + ROWS_IN_A_PAGE]
    spans = [span for span in plan.days.spans() if rows.start <= crew[span.job] < rows.stop]
    shapes = [*_nights(plan, horizon), *_now_line(plan)]
    x = {
        **hours_axis(horizon, plan.study.clock, most_ticks=5),
        "fixedrange": False,
        "showgrid": not shapes,
    }
    if (pages and not is_page) or len(spans) > MOST_BARS:
        return _counts_figure(spans, horizon, x, shapes)
    return _rows_figure(plan, rows, spans, x, shapes)


def _counts_figure(spans: list[Span], horizon: float, x: Json, shapes: list[Json]) -> Json:
    y = {"rangemode": "tozero", "nticks": 4, "ticksuffix": " crews", "tickformat": ",.3~r"}
    margin = {"l": 72, "r": 16, "t": 8, "b": 24}
    return figure_of(_counts(spans, horizon), x, y, margin=margin, shapes=shapes, meta="counts")


def _rows_figure(plan: Plan, rows: range, spans: list[Span], x: Json, shapes: list[Json]) -> Json:
    names = [_shortened(plan.crew_names[row]) for row in rows]
    label_every = 2 if len(rows) > 12 else 1
    y = {
        # It runs downwards, and has room for three rows so that one crew's bars do not fill it.
        "range": [max(rows.stop, rows.start + 3) + 0.5, rows.start + 0.5],
        "showgrid": False,
        "tickfont": {"size": 10},
        "tickvals": [row + 1 for row in rows[::label_every]],
        "ticktext": [*map(plain, names[::label_every])],
    }
    bars = [_work_bars(plan, spans), *_other_bars(plan, spans)]
    return figure_of(
        [{"type": "bar", "orientation": "h", **trace} for trace in bars],
        x,
        y,
        margin={"l": max(62, 14 + 6 * max(map(len, names))), "r": 16, "t": 4, "b": 24},
        hovermode="closest",
        barmode="overlay",
        shapes=shapes,
        uniformtext={"minsize": 9, "mode": "hide"},
    )


def _shortened(name: str) -> str:
    """Names mostly differ at their ends."""
    return name if len(name) <= LONGEST_NAME else f"{name[:7]}…{name[8 - LONGEST_NAME :]}"


def _bars(plan: Plan, spans: list[Span], width: float) -> Json:
    return {
        "base": [round(span.start, 6) for span in spans],
        "x": [round(span.end - span.start, 6) for span in spans],
        "y": (plan.schedule.crew[[span.job for span in spans]] + 1).tolist(),
        "width": width,
    }


def _job_names(plan: Plan, jobs: list[int]) -> list[str]:
    damage = plan.study.damage
    jobs_on_line, number = np.bincount(damage.line), damage.number
    names = []
    for job in jobs:
        line = damage.line[job]
        name = plain(plan.feeder.lines.names[line])
        if damage.is_tree[job]:
            name += " (trees)"
        elif jobs_on_line[line] > 1:
            name += f" ({number[job] + 1})"
        names.append(name)
    return names


def _work_bars(plan: Plan, spans: list[Span]) -> Json:
    study, damage, schedule = plan.study, plan.study.damage, plan.schedule
    spans, energized = [span for span in spans if span.doing == "work"], plan.repair_energized
    jobs = [span.job for span in spans]
    names = _job_names(plan, jobs)
    times = [
        f"From {when(study, schedule.start[job])} to {when(study, schedule.finish[job])}"
        f"<br>Power on {when(study, energized[job], 'at')}"
        if energized[job] >= 0
        else "It has no path to a source"
        for job in jobs
    ]
    colours = np.select(
        [damage.is_tree, ~plan.is_needed, energized > schedule.finish], [TREES, VIOLET, TEAL], BLUE
    )
    labels = {
        "text": names,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "#fff"},
    }
    is_roomy = len(jobs) < min(MOST_BARS / 5, 80 * plan.crews)
    return {
        **_bars(plan, spans, 0.76),
        "hovertext": names,
        "customdata": [*zip(damage.line[jobs].tolist(), times, strict=True)],
        "hovertemplate": "<b>%{hovertext}</b><br>%{customdata[1]}<extra></extra>",
        "marker": {
            "color": colours[jobs].tolist(),
            "line": {"width": int(is_roomy), "color": "#fff"},
        },
        **(labels if len(jobs) <= MOST_LABELLED_BARS else {}),
    }


def _other_bars(plan: Plan, spans: list[Span]) -> list[Json]:
    return [
        {
            **_bars(plan, own, 0.2 if doing == "rest" else 0.76),
            "hovertext": [f"{label} from {when(plan.study, span.start)}" for span in own],
            "hovertemplate": "%{hovertext}<extra></extra>",
            "marker": {"color": colour},
        }
        for doing, (label, colour) in LOOKS.items()
        if doing != "work" and (own := [span for span in spans if span.doing == doing])
    ]


def _counts(spans: list[Span], horizon: float) -> list[Json]:
    hours, traces = np.linspace(0, horizon, POINTS), []
    for doing, (label, colour) in LOOKS.items():
        own = [span for span in spans if span.doing == doing]
        if not own:
            continue
        begun = np.searchsorted(np.sort([span.start for span in own]), hours, "right")
        ended = np.searchsorted(np.sort([span.end for span in own]), hours, "right")
        traces.append(
            {
                "x": cells(hours),
                "y": (begun - ended).tolist(),
                "stackgroup": "crews",
                "line": {"width": 0, "shape": "hv", "color": colour},
                "fillcolor": faded(colour, REST_OPACITY if doing == "rest" else 0.9),
                "hovertemplate": f"{label}: %{{y:,}}<extra></extra>",
            }
        )
    return traces


def _nights(plan: Plan, horizon: float) -> list[Json]:
    """By the clock. With no start time, they are the hours in which all crews rest alike."""
    options, nights = plan.study.options, []
    if horizon > MOST_NIGHTS * DAY:
        return []
    if options.calendar.start_time:
        nights = plan.study.clock.nights(horizon)
    elif plan.problem.has_shifts and len(shifts := set(plan.study.shifts)) == 1:
        [(begins, length)] = shifts
        days = np.arange(begins % DAY - DAY, horizon, DAY).tolist()
        nights = [(max(0, day + length), min(horizon, day + DAY)) for day in days]
    look = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "line": {"width": 0},
    }
    return [
        {**look, "x0": dusk, "x1": dawn, "fillcolor": faded(NIGHT, 0.16)}
        for dusk, dawn in nights
        if dawn > dusk
    ]


def _now_line(plan: Plan) -> list[Json]:
    if not plan.study.record.is_running:
        return []
    span = {"x0": plan.study.now, "x1": plan.study.now, "y0": 0, "y1": 1, "yref": "paper"}
    return [{"type": "line", **span, "line": {"color": CRIMSON, "width": 2, "dash": "dot"}}]
