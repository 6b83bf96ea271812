"""Fills the open view from the results that are ready. A job works out the rest."""

from typing import Any

from dash import Dash, Input, Output, no_update

from callbacks.state import study_of
from callbacks.steps import Refusal, Step, results_of
from callbacks.views import VIEWS
from callbacks.views.asked import Asked
from gridmend import InputError
from layouts import ids
from layouts.dock import tabs_of
from layouts.parts import Json
from layouts.views.content import VIEW_TABS, Content, refused

PANELS = (ids.VIEW_PANEL, *map(ids.view_tab, ids.VIEW_TABS))


def asked_in(request: Json) -> Asked:
    shown = request["shown"]
    return Asked(
        shown["base"], study_of(shown), request.get("pinned"), request.get("question", "times")
    )


def steps_of(request: Json) -> dict[str, Step]:
    view = VIEWS.get(request["view"])
    return view.steps(asked_in(request)) if view else {}


def content_of(request: Json) -> tuple[Content | None, bool]:
    """What the view can show now, if anything, and whether more is to come."""
    if not (view := VIEWS.get(request["view"])):
        return Content([]), False
    try:
        asked = asked_in(request)
        results = results_of(steps := view.steps(asked))
        if isinstance(refusal := results.get("main"), Refusal):
            own = getattr(view, "refused", None)
            return own(asked, refusal.problems) if own else refused(refusal.problems), False
        if "main" in steps and "main" not in results:
            return None, True
        return view.content(asked, results), len(results) < len(steps)
    except InputError as error:
        return refused(error.shown()), False


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.VIEW_REPLY, "data"),
        Output(ids.DOCK_TABS, "children"),
        *(Output(panel, "children") for panel in PANELS),
        Input(ids.VIEW_REQUEST, "data"),
        prevent_initial_call=True,
    )
    def fill(request: Json) -> list[Any]:
        (content, pending), view = content_of(request), request["view"]
        reply = {"serial": request["serial"], "pending": pending, "tabs": list(VIEW_TABS[view])}
        if content is None and not request["opening"]:
            return [{**reply, "stale": True}, *[no_update] * (1 + len(PANELS))]
        content = content or Content.waiting()
        reply |= {
            "overlay": content.overlay,
            "previews": content.previews,
            "controls": content.controls,
            "tables": [*content.tables],
        }
        tabs = [content.tabs.get(tab, []) for tab in ids.VIEW_TABS]
        return [reply, tabs_of(view) if request["opening"] else no_update, content.panel, *tabs]
