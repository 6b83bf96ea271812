"""The part of a line's card that is about one job: where it stands, its conditions and its history."""

from dash import html
from dash.development.base_component import Component

from gridmend import Plan, Study
from gridmend.output.progress_words import assumption_sentence, history, progress_word
from gridmend.output.wording import figure, hours, when
from gridmend.study.editing import can_take
from gridmend.study.state import JobState
from layouts.parts import (
    Child,
    button,
    edit_field,
    folded,
    form,
    form_choice,
    form_field,
    note,
    row,
)

MAX_CREWS_LISTED = 500
MARKS = {
    "not started": ("En route", "Under way", "Done", "Late", "On hold"),
    "en route": ("Under way", "Done", "Late", "On hold", "Not started"),
    "under way": ("Under way", "Done", "Late", "On hold", "Not started"),
    "done": ("Done", "Late", "Not started", "Failed again"),
    "on hold": ("Release it",),
}
"""The buttons that a job has, by its stage."""


def job_parts(plan: Plan, job: int, number: int) -> list[Child]:
    """Return the parts for the job at this place in the study, which is this one of its line's, from 1."""
    study, state = plan.study, plan.study.jobs[job]
    own, is_running = state.job, study.record.has_orders
    word = progress_word(state, study.now)
    said = ". ".join(filter(None, [own.damage, own.notes, _conditions_in_words(study, state)]))
    parts: list[Child] = []
    if said or word or is_running or own.ticket or len(study.jobs_on(own.line)) > 1:
        title = f"Ticket {own.ticket}" if own.ticket else f"Job {number}"
        title += " (trees)" * (own.crew_kind == "tree")
        parts += [html.H3(f"{title}: {word}".rstrip(": ")), note(said)]
        parts.append(note(f"{_hours_in_words(state)} {assumption_sentence(state)}".strip()))
    if is_running or state.stage == "on hold":
        parts.append(_marks(state))
    if state.stage == "under way":
        left = figure(plan.problem.hours_left[job], 2)
        parts.append(edit_field("Hours left", "hours_left", "", own.line, number, placeholder=left))
    if is_running and state.stage != "on hold":
        parts.append(folded("Who and when", _report_form(study, state)))
    parts.append(folded("Conditions", *_conditions(study, state)))
    if is_running or own.ticket or word:
        parts.append(folded("History", _history(study, state)))
    return parts


def _hours_in_words(state: JobState) -> str:
    if abs(state.hours - state.job.hours) < 0.01:
        return ""
    verb = "took" if state.stage == "done" else "will take"
    return f"It {verb} {hours(state.hours)}, against an estimate of {hours(state.job.hours)}."


def _conditions_in_words(study: Study, state: JobState) -> str:
    job, found = state.job, []
    if job.hazard:
        found.append("A hazard, which goes first")
    if job.failed:
        found.append(
            f"Failed {when(study, job.failed, 'at')}{' (assumed)' * job.is_failure_assumed}"
        )
    if job.not_before and not state.has_started:
        found.append(f"Not before {when(study, job.not_before)}")
    if job.pinned in study.roster.place_of and not state.has_started:
        found.append(f"Pinned to {study.roster[job.pinned].crew}")
    return ". ".join(found)


def _marks(state: JobState) -> Component:
    labels = MARKS[state.stage]
    if state.stage == "on hold" and state.assumed:
        labels = ()  # It is its tree work that must be released.
    elif state.is_reported:
        labels = tuple(label for label in labels if label.casefold() != state.stage)
    return html.Div([_mark(label, state) for label in labels], className="row marks")


def _mark(label: str, state: JobState) -> Component:
    status = "not started" if label == "Release it" else label.casefold()
    return button(label, "edit", edit="mark", id=state.job.id, value=status)


def crew_choices(study: Study, kind: str | None, nobody: str, first: int = 0) -> dict[str, str]:
    """Return the crews that can do this kind of work, by name, with the one of this id on top."""
    roster = study.roster
    able = (
        crew
        for crew in roster.crews[:MAX_CREWS_LISTED]
        if not kind or can_take(roster, crew.id, kind)
    )
    names = [roster[first].crew] if first in roster.place_of else []
    return {name: name for name in names} | {"": nobody} | {crew.crew: crew.crew for crew in able}


def _typed(study: Study, hour: float | None) -> str:
    return "" if hour is None else when(study, hour).removeprefix("hour ")


def _report_form(study: Study, state: JobState) -> Component:
    """Empty fields say nothing. What is known or assumed shows in grey."""
    work = state.work if state.has_started else None
    crew = f"As it is: {study.roster[state.work.crew].crew}" if state.work else "Not known"
    finish = work.finish if work and state.stage == "done" else None
    return form(
        "report",
        "Report it",
        form_choice("crew", "Crew", crew_choices(study, state.job.crew_kind, crew)),
        row(
            form_field("start", "Started", placeholder=_typed(study, work and work.start)),
            form_field("finish", "Finished", placeholder=_typed(study, finish) or "not yet"),
        ),
        id=state.job.id,
        key=len(study.record.log),
    )


def _conditions(study: Study, state: JobState) -> list[Child]:
    job = state.job
    failed = form_field(
        "failed", "Failed at", _typed(study, job.failed or None), placeholder="the start"
    )
    fields: list[Child] = [failed]
    if not state.has_started:
        not_before = _typed(study, job.not_before or None)
        hazard = {"yes": "Yes: make it safe first", "no": "No"}
        fields = [
            row(failed, form_field("not_before", "Not before", not_before, placeholder="any time")),
            form_choice("hazard", "Hazard", dict(sorted(hazard.items(), reverse=job.hazard))),
            form_choice("pinned", "Crew", crew_choices(study, job.crew_kind, "Any", job.pinned)),
        ]
    can_be_held = not study.record.has_orders and state.stage != "on hold"
    return [
        form("conditions", "Apply", *fields, id=job.id, key=hash((*job[2:8], *job[10:]))),
        _mark("On hold", state) if can_be_held else None,
        _mark("Dropped", state)
        if not (state.has_started and state.is_reported) and job.ticket
        else None,
    ]


def _history(study: Study, state: JobState) -> Component:
    items = [
        html.Li(
            [
                html.Small(f"{when(study, one.hour).capitalize()}, from {one.source}"),
                html.Span(one.words),
                button("Withdraw", "edit", kind="quiet", edit="withdraw", value=one.number)
                if one.can_be_withdrawn
                else None,
            ]
        )
        for one in history(study, {state.job.id})
    ]
    return html.Ol(items, className="history")
