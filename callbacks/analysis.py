"""Fills the open view from the results that are ready. A job works out the rest."""

from contextlib import suppress
from dataclasses import replace

from callbacks.services.state import study_of
from callbacks.services.steps import Refusal, Step, results_of
from callbacks.views import VIEWS
from callbacks.views.asked import Asked
from gridmend import InputError
from layouts import ids
from layouts.content import Content, refused, tab_order
from layouts.harden.case_inputs import input_tabs
from layouts.parts import Child, Json
from layouts.shell.dock import tabs_of


def asked_in(request: Json) -> Asked:
    shown = request["shown"]
    return Asked(
        shown["base"],
        study_of(shown),
        request.get("pinned"),
        request.get("question", "times"),
        request.get("scenarios", ()),
        shown.get("outcome"),
    )


def view_named_in(request: Json) -> str:
    """Harden is two views, and the study says which."""
    if request["view"] != "harden":
        return str(request["view"])
    with suppress(InputError):
        return "case" if asked_in(request).is_for_a_case else "harden"
    return "harden"


def steps_of(request: Json) -> dict[str, Step]:
    view = VIEWS.get(view_named_in(request))
    return view.steps(asked_in(request)) if view else {}


def content_of(request: Json) -> tuple[Content | None, bool]:
    """What the view can show now, if anything, and whether more is to come."""
    if not (view := VIEWS.get(view_named_in(request))):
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


def answer(request: Json) -> Json:
    (content, pending), view = content_of(request), view_named_in(request)
    if view == "present":
        return {"pending": pending, "deck": content and content.deck}
    tabs = tab_order(view, bool(request.get("scenarios")))
    is_opening = request["why"] == "opening"
    if content is None and request["why"] == "refresh":
        return {"pending": pending, "tabs": tabs, "stale": True, "page": _inputs(request, view)}
    content = content or replace(Content.waiting(), tabs=_input_tabs(request, view))
    children = {
        **({ids.DOCK_TABS: tabs_of(view)} if is_opening or request["view"] == "harden" else {}),
        ids.VIEW_PANEL: content.panel,
        ids.VIEW_TAB: content.tabs.get(tabs[0] if is_opening else request["tab"], []),
    }
    if request.get("isTyping") and request["why"] == "refresh":
        del children[ids.VIEW_TAB]
    return {
        "pending": pending,
        "tabs": tabs,
        "tables": list(content.tables),
        **{name: getattr(content, name) for name in ("overlay", "previews", "controls")},
        "page": {name: {"children": parts} for name, parts in children.items()},
    }


def _input_tabs(request: Json, view: str) -> dict[str, list[Child]]:
    return input_tabs(asked_in(request).study) if view == "case" else {}


def _inputs(request: Json, view: str) -> Json:
    """A table that is edited shows its new value at once, though the results are still to come."""
    tab = _input_tabs(request, view).get(request["tab"])
    return {ids.VIEW_TAB: {"children": tab}} if tab and not request.get("isTyping") else {}
