"""Browser events, turned into edits of the study and calls on the engine."""

from dash import Dash

from callbacks import (
    analysis,
    browser,
    downloads,
    jobs,
    restore,
    selection,
    sharing,
    tables,
    uploads,
)


def register_callbacks(app: Dash) -> None:
    for module in (
        analysis,
        browser,
        downloads,
        jobs,
        restore,
        selection,
        sharing,
        tables,
        uploads,
    ):
        module.register(app)
