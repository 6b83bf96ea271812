"""Browser events, turned into edits of the study and calls on the engine."""

from dash import Dash


def register_callbacks(app: Dash) -> None:
    # Imported here, since the workers that run a module of this package need none of them.
    from callbacks import browser, jobs, late_parts, questions, sharing, uploads

    for module in (browser, jobs, late_parts, questions, sharing, uploads):
        module.register(app)
