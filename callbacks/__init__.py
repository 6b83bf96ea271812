"""Browser events, turned into edits of the study and calls on the engine."""

from dash import Dash

from callbacks import browser, restore, selection, tables


def register_callbacks(app: Dash) -> None:
    for module in (browser, restore, selection, tables):
        module.register(app)
