"""What each crew is to do, as a table and as a page to print."""

from collections.abc import Iterator
from html import escape
from itertools import groupby, islice
from typing import Any

import numpy as np

from gridmend.basics.errors import listed
from gridmend.output.phrases import step_words
from gridmend.output.step_progress import time_words
from gridmend.output.storm_phrases import issue_sentence
from gridmend.output.tables import NOT_WORKABLE, Table, repair_table, with_clock_times
from gridmend.output.wording import figure, hours, when
from gridmend.planning.results.plan import Plan
from gridmend.storm_room.holds import holds_awaited
from gridmend.study.steps_taken import taken_steps
from gridmend.switching.timeline import SwitchingStep
from gridmend.work.problem import SAME_HOUR

PROVISIONAL = "Provisional: this is a quick plan, and the search may change it."
HAZARD_ROW = '<tr class="hazard"><td colspan="5"><strong>HAZARD: make safe first</strong></td></tr>'
STYLE = """
body { max-width: 190mm; margin: 0 auto; padding: 4mm; font: 10pt/1.35 system-ui, sans-serif; color: #111; }
section + section { break-before: page; margin-top: 12mm; }
h1 { margin: 0; font-size: 18pt; } h2 { margin: 5mm 0 1mm; font-size: 11pt; } p { margin: 1mm 0; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 1.5mm; border-top: 0.5pt solid #999; }
th, td { text-align: left; vertical-align: top; overflow-wrap: anywhere; }
th { font-size: 8.5pt; } tbody { break-inside: avoid; } small, .finished { color: #555; }
.switching td { border-top: 0; padding-top: 0; } .box { font-size: 14pt; line-height: 1; }
.hazard strong { display: block; padding: 1mm 2mm; border: 1.5pt solid; color: #a10d2d; font-size: 11pt; }
.job td:nth-child(2) { font-weight: 600; } small { font-weight: 400; }
.hazard + .job td { border-top: 0; padding-top: 0; }
@page { margin: 12mm; }
"""


def work_orders(plan: Plan, with_switching: bool = True) -> Table:
    """Each crew's jobs together, in the order in which it does them."""
    repairs = repair_table(plan)
    places, extra = _positions(plan), _extra_columns(plan, {*repairs.columns, "status"})
    repairs = Table(repairs.columns | places | extra)
    if with_switching and plan.switching:
        repairs = Table(repairs.columns | _switching_by_job(plan))
    crews = repairs.columns["crew"]
    by_crew = repairs.taking(sorted(range(len(crews)), key=crews.__getitem__)).columns
    wanted = (
        "crew",
        "crew_name",
        "ticket",
        "line",
        "job",
        "so_far",
        "crew_kind",
        "from",
        "to",
        "damage",
        "count",
        "notes",
        "hazard",
        "failed",
        "not_before",
        *places,
        "repair_hours",
        "departure",
        "start",
        "finish",
        "energized",
        "needed",
        "switching_before",
        "switching_after",
        *extra,
    )
    warning = {"warning": [PROVISIONAL] * len(crews)} if plan.is_stand_in else {}
    return with_clock_times(
        Table({name: by_crew[name] for name in wanted if name in by_crew} | warning), plan.study
    )


def _steps_to_take(plan: Plan) -> Iterator[tuple[SwitchingStep, str, bool]]:
    """Yield each step that has not been taken, with its words and whether it waits for a hold."""
    rows = enumerate(zip(plan.switching, time_words(plan), holds_awaited(plan), strict=True), 1)
    for number, (step, time, held) in islice(rows, len(taken_steps(plan.study)), None):
        waiting = f". It waits for {listed(held)}, on hold with no crew." if held else ""
        yield step, f"{number}. {step_words(step, time)}{waiting}", bool(held)


def _switching_by_job(plan: Plan) -> dict[str, list[str]]:
    """A step stands after the job that it waits for, or before the job that it makes safe.

    Any other stands before the next job that a crew sets off on. No crew has one that waits for a hold.
    """
    repairs, lines, heads = plan.repairs, plan.study.feeder.lines, plan.study.network.heads
    own, finish = plan.lines[plan.order], plan.schedule.finish[plan.order]
    zone, is_inside = heads[lines.to_bus[own]], ~plan.study.network.switched[own]
    before, after = ([list[str]() for _ in repairs] for _ in range(2))
    for step, words, is_held in _steps_to_take(plan):
        if is_held or not repairs:
            continue
        line = lines.index[step.line]
        beside = heads[[lines.from_bus[line], lines.to_bus[line]]]
        is_near = (own == line) | (is_inside & np.isin(zone, beside))
        is_awaited = np.isin(own, [lines.index[name] for name in step.after])
        is_ending = abs(finish - step.hour) <= SAME_HOUR
        choices = (
            (
                before,
                is_near & (finish > step.hour + SAME_HOUR) & step.purpose.startswith("Isolate"),
            ),
            (after, is_ending & (is_awaited | is_near)),
            (after, is_ending),
            (before, plan.schedule.departure[plan.order] >= step.hour),
            (after, finish == finish.max()),
        )
        side, is_fit = next(choice for choice in choices if choice[1].any())
        side[int(is_fit.argmax())].append(words)
    if faults := plan.electrical_check.violations:
        for steps in filter(None, [*before, *after]):
            steps.insert(0, NOT_WORKABLE + faults[0].rstrip("."))
    return {
        "switching_before": [*map("; ".join, before)],
        "switching_after": [*map("; ".join, after)],
    }


def _positions(plan: Plan) -> dict[str, list[Any]]:
    """The ticket's own, or else the middle of its line."""
    study, buses, lines = plan.study, plan.feeder.buses, plan.feeder.lines
    own, found = plan.lines[plan.order], []
    middles = [
        (axis[lines.from_bus[own]] + axis[lines.to_bus[own]]) / 2 for axis in (buses.x, buses.y)
    ]
    for job, x, y in zip(
        plan.order.tolist(), *(axis.round(6).tolist() for axis in middles), strict=True
    ):
        found.append(study.jobs[job].job.position or ((x, y) if x == x else (None, None)))
    names = {"latitude": 1, "longitude": 0} if plan.feeder.geographic else {"x": 0, "y": 1}
    is_known = any(x is not None for x, _ in found)
    return {name: [point[at] for point in found] for name, at in names.items() if is_known}


def _extra_columns(plan: Plan, taken: set[str]) -> dict[str, list[str]]:
    """The other columns of the tickets' sheet. One with the name of a column of ours is told apart."""
    extras = [plan.study.jobs[job].job.extra for job in plan.order.tolist()]
    titles = dict.fromkeys(title for own in extras for title in own)
    return {
        f"{title} (sheet)" if title.casefold() in taken else title: [
            own.get(title, "") for own in extras
        ]
        for title in titles
    }


def orders_to_print(plan: Plan) -> bytes:
    """One HTML file, with a page for each crew and one for the control room."""
    extra = [*_extra_columns(plan, {*repair_table(plan).columns, "status"})]
    by_crew = groupby(work_orders(plan).records, key=lambda job: job["crew"])
    pages = "".join(_page(plan, crew, [*jobs], extra) for crew, jobs in by_crew)
    pages += _switching_page(plan)
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(plan.study.name)}: work orders</title><style>{STYLE}</style></head>"
        f"<body>{pages or '<p>Nothing is damaged.</p>'}</body></html>"
    ).encode()


def _page(plan: Plan, crew: int, jobs: list[dict[str, Any]], extra: list[str]) -> str:
    study, options = plan.study, plan.study.options
    done = [job for job in jobs if job.get("so_far", "").startswith("done")]
    coming = [job for job in jobs if not job.get("so_far", "").startswith("done")]
    day = ""
    if date := study.time_at(study.now):
        day = f" ({date:%d %B %Y} {options.calendar.time_zone})".replace(" )", ")")
    changed = any(crew in (one.crew, one.crew_before) for one in plan.changed_orders)
    rows = "".join(_rows(plan, number, job, extra) for number, job in enumerate(coming, 1))
    titles = (("", 5), ("Job", 18), ("Where", 34), ("Damage and notes", 23), ("When", 20))
    head = "".join(f'<th style="width:{width}%">{title}</th>' for title, width in titles)
    finished = "".join(
        f"<li>{escape(_title(job))}: {escape(job['so_far'])}, {when(study, job['finish'])}</li>"
        for job in done
    )
    return (
        f"<section><h1>{escape(plan.crew_names[crew - 1])}</h1>"
        f"<p>{escape(study.name)}: orders as of {when(study, plan.study.now)}{escape(day)}."
        f"{' <strong>They have changed since the last plan.</strong>' * changed}</p>"
        f"<p>{_standing(plan)}</p><h2>To do</h2>"
        + (
            f"<table><thead><tr>{head}</tr></thead>{rows}</table>"
            if rows
            else "<p>Nothing more.</p>"
        )
        + (f'<div class="finished"><h2>Finished</h2><ul>{finished}</ul></div>' if done else "")
        + "</section>"
    )


def _switching_page(plan: Plan) -> str:
    rows = "".join(
        f'<tr><td class="box" style="width:5%">☐</td><td>{escape(words)}</td></tr>'
        for _, words, _ in _steps_to_take(plan)
    )
    return rows and (
        f"<section><h1>Switching</h1><p>{escape(plan.study.name)}: the steps to take from "
        f"{when(plan.study, plan.study.now)}, in order.</p><p>{_standing(plan)}</p>"
        f"<table>{rows}</table></section>"
    )


def _standing(plan: Plan) -> str:
    """Say, as HTML, whether these orders can be relied on, and what nobody is to start."""
    words = issue_sentence(plan) or "Not given out yet, so a new plan may differ."
    if plan.is_stand_in:
        words = f"<strong>{PROVISIONAL}</strong>"
    held = [state.job.title for state in plan.study.jobs if state.stage == "on hold"]
    return (
        words
        + f" <strong>On hold, so do not start:</strong> {escape(listed(held, 20))}." * bool(held)
    )


def _title(job: dict[str, Any]) -> str:
    return f"Ticket {job['ticket']}" if job.get("ticket") else f"Line {job['line']}"


def _rows(plan: Plan, number: int, job: dict[str, Any], extra: list[str]) -> str:
    def lines(first: str, *rest: object) -> str:
        small = "".join(f"<br><small>{escape(str(text))}</small>" for text in rest if text)
        return f"<td>{escape(first)}{small}</td>"

    study = plan.study
    axes = [
        str(job[axis]) for axis in ("latitude", "longitude", "x", "y") if job.get(axis) is not None
    ]
    count = f" × {figure(job['count'])}" if job.get("count") not in (None, 1) else ""
    kind = "Tree work, " if job.get("crew_kind") == "tree" else ""
    others = (f"{title}: {job[title]}" for title in extra if job[title])
    cells = [
        '<td class="box">☐</td>',
        lines(f"{number}. {_title(job)}", kind + hours(job["repair_hours"]), job.get("so_far")),
        lines(job["line"], f"{job['from']} to {job['to']}", ", ".join(axes)),
        lines((job.get("damage") or "") + count, job.get("notes"), *others),
        lines(
            f"Start {when(study, job['start'])}",
            f"End {when(study, job['finish'])}",
            "departure" in job and f"Set off {when(study, job['departure'])}",
            job.get("not_before") and f"Not before {when(study, job['not_before'])}",
        ),
    ]
    switching = "".join(
        f'<tr class="switching"><td></td><td colspan="4">Switching {side}: {escape(step)}</td></tr>'
        for side in ("before", "after")
        for step in filter(None, job.get(f"switching_{side}", "").split("; "))
    )
    hazard = HAZARD_ROW if job.get("hazard") else ""
    return f'<tbody>{hazard}<tr class="job">{"".join(cells)}</tr>{switching}</tbody>'
