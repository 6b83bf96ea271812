"""The one round trip behind every edit: apply it, plan again, and redraw."""

from typing import Any

from dash import Dash, Input, Output, no_update

from callbacks.edits import apply_edit
from callbacks.state import state_of, study_of
from gridmend import InputError, Study
from gridmend.formats.phrases import harm_unit
from gridmend.planning.planner import plan_study
from layouts import ids, sidebar, summary
from layouts.header import EXAMPLE_TITLES
from layouts.map_data import network_data, scene_data
from layouts.parts import Json
from layouts.restoration_charts import harm_figure, restoration_figure, timeline_figure

OUTPUTS = {
    ids.REPLY: "data",
    ids.HEADLINE: "children",
    ids.FIGURES: "children",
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
        return dict.fromkeys(OUTPUTS, no_update) | answer(request)


def answer(request: Json) -> dict[str, Any]:
    """The new content of the page, by id. A refused request changes nothing but the reply."""
    base = request["state"].get("base")
    try:
        study = study_of(request["state"])
        if edit := request.get("edit"):
            study = apply_edit(study, edit)
        plan = plan_study(study)
    except InputError as error:
        return {ids.REPLY: {"serial": request["serial"], "problems": error.shown()}}
    state = state_of(base, study)
    return {
        ids.REPLY: {
            "serial": request["serial"],
            "state": state,
            "title": study.name,
            "report": {"notes": study.notes, "warnings": study.warnings},
            "network": None if request.get("drawn") == base else network_data(study.feeder),
            "scene": scene_data(plan),
            "examples": EXAMPLE_TITLES,
            "controls": sidebar.control_properties(study),
        },
        ids.HEADLINE: summary.headline(plan),
        ids.FIGURES: summary.figures(plan),
        ids.DAMAGE_NOTE: sidebar.damage_note(study),
        ids.PRIORITY_NOTE: sidebar.priority_note(study),
        ids.SWITCH_NOTE: _switch_note(study),
        ids.RESTORATION_CHART: restoration_figure(plan),
        ids.HARM_CHART: harm_figure(plan, harm_unit(study)),
        ids.TIMELINE: timeline_figure(plan),
    }


def _switch_note(study: Study) -> str:
    limited = study.edit(switches="listed") if study.settings.switches == "all" else study
    return sidebar.switch_note(limited, plan_study(limited), plan_study(study.edit(switches="all")))
