"""The one round trip behind every edit: apply it, plan again, and redraw."""

from functools import partial

from callbacks.edits.consent import NeedsConsentError
from callbacks.edits.settings import apply_edit
from callbacks.edits.travel import state_on_new_feeder
from callbacks.services.caps import within_caps
from callbacks.services.effort import leaving_ties_to_the_job
from callbacks.services.keys import content_key
from callbacks.services.plans import (
    known_outcome,
    known_plan,
    plan_steps,
    quick_plan,
    rival_of,
    shown_plan,
    with_ties_open,
)
from callbacks.services.state import state_of, study_of
from callbacks.services.steps import missing
from gridmend import Plan, Study
from gridmend.analyses.siting import with_room_for_switches
from gridmend.output.phrases import harm_unit
from layouts import ids
from layouts.charts.restoration import harm_figure, restoration_figure
from layouts.charts.timeline import timeline_choices, timeline_figure, timeline_keys
from layouts.map_data import network_data, scene_data
from layouts.parts import Json
from layouts.restore import summary
from layouts.shell.answers import answers, is_plain, method_note, switch_note
from layouts.shell.controls import control_properties
from layouts.shell.field_sections import field_notes
from layouts.shell.travel_panel import travel_panel


def answer(request: Json) -> Json:
    # Only a preview, a re-plan or giving out has to work out switching of its own.
    if request.get("preview") or (request.get("edit") or {}).get("kind") in ("replan", "give_out"):
        return _answer(request)
    with leaving_ties_to_the_job():
        return _answer(request)


def _answer(request: Json) -> Json:
    if moved := state_on_new_feeder(request["state"], request.get("edit") or {}):
        request = {**request, "state": moved, "edit": None}
    base, study, held = request["state"]["base"], study_of(request["state"]), request.get("outcome")
    if edit := request.get("edit"):
        try:
            study = within_caps(apply_edit(study, edit, partial(known_plan, base, study, held)))
        except NeedsConsentError as question:
            return {"problems": question.shown(), "consent": question.consent}
    state = state_of(base, study)
    shown = {
        **state,
        "outcome": known_outcome(base, study, held),
        "preview": request.get("preview"),
    }
    plan = shown_plan(shown, study)
    # The plan may reach the cache this instant, and must still be fetched.
    steps = plan_steps(base, study, shown["outcome"])
    drawn = content_key(
        base,
        study.options.network.added_ties,
        dict(study.options.labels),
        study.options.loads.kw_per_customer,
    )
    return {
        "state": state,
        "shown": shown,
        "pending": "plan" in steps or bool(missing(steps)),
        "title": study.name,
        "isPlain": is_plain(study),
        "report": {"notes": study.notes, "warnings": study.warnings},
        "network": None if request.get("drawn") == drawn else network_data(study.feeder),
        "drawn": drawn,
        "scene": scene_data(plan),
        "controls": control_properties(study),
        "page": _page(study, plan, shown),
    }


def _page(study: Study, plan: Plan, shown: Json) -> dict[str, Json]:
    remarks = field_notes(plan)
    children = {
        ids.HEADLINE: summary.headline(plan),
        ids.FIGURES: summary.figures(plan),
        ids.METHOD_NOTE: _method_note(shown["base"], plan, shown),
        ids.TIMELINE_KEYS: timeline_keys(plan),
        **{ids.answer(question): words for question, words in answers(study).items()},
        ids.TRAVEL_PANEL: travel_panel(study),
        ids.SWITCH_NOTE: _switch_note(study),
        **{note: remarks.get(name, "") for name, note in ids.FIELD_NOTES.items()},
    }
    figures = {
        ids.RESTORATION_CHART: restoration_figure(plan),
        ids.HARM_CHART: harm_figure(plan, harm_unit(study)),
        ids.TIMELINE: timeline_figure(plan),
    }
    return {
        **{name: {"children": content} for name, content in children.items()},
        **{name: {"figure": figure} for name, figure in figures.items()},
        ids.TIMELINE_CREWS: {"data": timeline_choices(plan)},
    }


def _switch_note(study: Study) -> str:
    """It takes two more plans, and answers a question that nobody asks in mid-storm."""
    if study.record.is_running:
        return ""
    study = with_ties_open(study.before_any_work())
    fewer = with_room_for_switches(study)
    every_line = study.edit(switches="all") if fewer is study else study
    return switch_note(fewer, quick_plan(fewer), quick_plan(every_line))


def _method_note(base: str, plan: Plan, shown: Json) -> str:
    if refusal := (shown["outcome"] or {}).get("problems"):
        return " ".join(refusal)
    rival = rival_of(plan.study)
    return method_note(plan, known_plan(base, rival) if rival else None)
