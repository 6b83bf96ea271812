"""The Dash application."""

from pathlib import Path

from dash import Dash

from callbacks import register_callbacks
from callbacks.config import current_site
from dashboard.job_manager import job_manager
from layouts.page import page

ASSETS = Path(__file__).resolve().parent.parent / "assets"
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}
</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def create_app() -> Dash:
    app = Dash(
        __name__,
        title="Gridmend",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=INDEX,
        background_callback_manager=job_manager(),
    )
    app.layout = page(current_site())
    register_callbacks(app)
    return app
