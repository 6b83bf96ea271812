"""The one round trip behind every edit: apply it, plan again, and redraw."""

import logging
from typing import Any

from dash import Dash, Input, Output, no_update

from callbacks.edits.settings import apply_edit
from callbacks.services.caps import within_caps
from callbacks.services.keys import content_key
from callbacks.services.plans import known_outcome, known_plan, plan_steps, rival_of, shown_plan
from callbacks.services.state import state_of, study_of
from callbacks.services.steps import missing
from gridmend import InputError, Plan, Study
from gridmend.analyses.siting import with_room_for_switches
from gridmend.output.phrases import harm_unit
from gridmend.planning.planner import quick_plan
from gridmend.planning.replanning import study_at
from layouts import ids
from layouts.charts.restoration import harm_figure, restoration_figure, timeline_figure
from layouts.map_data import network_data, scene_data
from layouts.parts import Json
from layouts.restore import summary
from layouts.shell import sidebar
from layouts.shell.controls import control_properties
from layouts.shell.field_sections import field_notes
from layouts.shell.header import EXAMPLE_TITLES

OUTPUTS = {
    ids.REPLY: "data",
    ids.HEADLINE: "children",
    ids.FIGURES: "children",
    ids.METHOD_NOTE: "children",
    **dict.fromkeys(ids.FIELD_NOTES.values(), "children"),
    ids.DAMAGE_NOTE: "children",
    ids.PRIORITY_NOTE: "children",
    ids.SWITCH_NOTE: "children",
    ids.RESTORATION_CHART: "figure",
    ids.HARM_CHART: "figure",
    ids.TIMELINE: "figure",
}


def register(app: Dash) -> None:
    @app.callback(
        output={name: Output(name, part) for name, part in OUTPUTS.items()},
        inputs=[Input(ids.REQUEST, "data")],
        prevent_initial_call=True,
    )
    def refresh(request: Json) -> dict[str, Any]:
        try:
            return dict.fromkeys(OUTPUTS, no_update) | answer(request)
        except InputError as error:
            problems = error.shown()
        except Exception:
            # With no answer the browser would send the same edit for ever.
            logging.getLogger(__name__).exception("An edit failed")
            problems = ["Something went wrong with that, and the study is as it was."]
        return dict.fromkeys(OUTPUTS, no_update) | {
            ids.REPLY: {"serial": request["serial"], "problems": problems}
        }


def answer(request: Json) -> dict[str, Any]:
    """The new content of the page, by id."""
    base, study, held = request["state"]["base"], study_of(request["state"]), request.get("outcome")
    if (edit := request.get("edit")) and edit["kind"] == "replan":
        study = study_at(known_plan(base, study, held), edit["value"])
    elif edit:
        study = within_caps(apply_edit(study, edit))
    state = state_of(base, study)
    shown = {
        **state,
        "outcome": known_outcome(base, study, held),
        "preview": request.get("preview"),
    }
    plan = shown_plan(shown, study)
    drawn, remarks = content_key(base, study.settings.added_ties), field_notes(plan)
    return {
        **{note: remarks.get(name, "") for name, note in ids.FIELD_NOTES.items()},
        ids.REPLY: {
            "serial": request["serial"],
            "state": state,
            "shown": shown,
            "pending": bool(missing(plan_steps(base, study, shown["outcome"]))),
            "title": study.name,
            "report": {"notes": study.notes, "warnings": study.warnings},
            "network": None if request.get("drawn") == drawn else network_data(study.feeder),
            "drawn": drawn,
            "scene": scene_data(plan),
            "examples": EXAMPLE_TITLES,
            "controls": control_properties(study),
        },
        ids.HEADLINE: summary.headline(plan),
        ids.FIGURES: summary.figures(plan),
        ids.METHOD_NOTE: _method_note(base, plan, shown),
        ids.DAMAGE_NOTE: sidebar.damage_note(study),
        ids.PRIORITY_NOTE: sidebar.priority_note(study),
        ids.SWITCH_NOTE: _switch_note(study.before_any_work()),
        ids.RESTORATION_CHART: restoration_figure(plan),
        ids.HARM_CHART: harm_figure(plan, harm_unit(study)),
        ids.TIMELINE: timeline_figure(plan),
    }


def _switch_note(study: Study) -> str:
    fewer = with_room_for_switches(study)
    return sidebar.switch_note(fewer, quick_plan(fewer), quick_plan(study.edit(switches="all")))


def _method_note(base: str, plan: Plan, shown: Json) -> str:
    if refusal := (shown["outcome"] or {}).get("problems"):
        return " ".join(refusal)
    rival = rival_of(plan.study)
    return sidebar.method_note(plan, known_plan(base, rival) if rival else None)
