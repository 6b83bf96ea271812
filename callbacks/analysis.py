"""Fills the open view from the results that are ready. A job works out the rest."""

from typing import Any

from dash import Dash, Input, Output, no_update

from callbacks.services.state import study_of
from callbacks.services.steps import Refusal, Step, results_of
from callbacks.views import VIEWS
from callbacks.views.asked import Asked
from gridmend import InputError
from layouts import ids
from layouts.content import VIEW_TABS, Content, refused
from layouts.parts import Json
from layouts.shell.dock import tabs_of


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
        Output(ids.VIEW_PANEL, "children"),
        Output(ids.VIEW_TAB, "children"),
        Input(ids.VIEW_REQUEST, "data"),
        prevent_initial_call=True,
    )
    def fill(request: Json) -> list[Any]:
        (content, pending), view = content_of(request), request["view"]
        if view == "present":
            shown = {
                "serial": request["serial"],
                "pending": pending,
                "deck": content and content.deck,
            }
            return [shown, no_update, no_update, no_update]
        tabs, is_opening = list(VIEW_TABS[view]), request["why"] == "opening"
        reply = {"serial": request["serial"], "pending": pending, "tabs": tabs}
        if content is None and request["why"] == "refresh":
            return [{**reply, "stale": True}, no_update, no_update, no_update]
        content = content or Content.waiting()
        reply |= {name: getattr(content, name) for name in ("overlay", "previews", "controls")}
        return [
            {**reply, "tables": list(content.tables)},
            tabs_of(view) if is_opening else no_update,
            content.panel,
            content.tabs.get(tabs[0] if is_opening else request["tab"], []),
        ]
