"""The ids that callbacks and the scripts in assets/ share with the page."""

SIDEBAR = "sidebar"
DOCK_PANEL = "dock-panel"
CHARTS = "charts"
DIALOGS = "dialogs"
"""These four are filled after the first plan shows."""

VIEW = "view"
VIEW_TAB = "view-tab"
VIEW_PANEL = "view-panel"
DOCK_TABS = "dock-tabs"
VIEW_TABS = ("first", "second", "third", "fourth", "fifth")
"""The dock's tabs whose content the open view supplies."""
QUESTION = "question"
BUDGET_SLIDER = "slide-hardening-budget"
TREE = "tree"
REVIEW = "review"
FIELD_NOTES = {"ties": "ties-note", "driving": "driving-note", "progress": "progress-note"}
TRAVEL_PANEL = "travel-panel"
NOW = "now"
METHOD_NOTE = "method-note"
MAP = "map"
COLOUR = "colour"
TOOL = "tool"
TOOL_HOURS = "tool-hours"
TOOL_FACTOR = "tool-factor"
STORM_PERCENT = "storm-percent"
STORM_SEED = "storm-seed"
COLOUR_ZONES = "colour-zones"
SWITCH_NOTE = "switch-note"
SELECTION_CARD = "selection-card"
HEADLINE = "headline"
FIGURES = "figures"
RESTORATION_CHART = "restoration-chart"
HARM_CHART = "harm-chart"
TIMELINE = "timeline"
TIMELINE_KEYS = "timeline-keys"
TIMELINE_CREWS = "timeline-crews"
DOCK = "dock"


def setting(field: str) -> str:
    """The control for a study setting. The browser reads the field back out of the id."""
    return f"set-{field}"


def answer(question: str) -> str:
    return f"answer-{question}"


def grid(table: str) -> str:
    return f"{table}-grid"
