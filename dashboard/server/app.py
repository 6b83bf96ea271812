"""The Dash application."""

import logging
import os

from dash import Dash

from callbacks import register_callbacks
from callbacks.services.config import current_site
from dashboard.server.guards import guard
from dashboard.server.scripts import serve_scripts
from layouts.shell.page import page
from layouts.site import ASSETS

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}
</head>
<body>{%app_entry%}{%config%}{%scripts%}{%modules%}</body>
</html>"""


def create_app() -> Dash:
    site = current_site()
    app = Dash(
        __name__,
        title="Gridmend",
        update_title="",
        assets_folder=str(ASSETS),
        assets_ignore=r"^report\.css$|\.js$",
        url_base_pathname=site.url_prefix,
        health_endpoint="health",
    )
    app.index_string = INDEX.replace("{%modules%}", serve_scripts(app))
    app.layout = page(site)
    register_callbacks(app)
    guard(app, site)
    return app


def start_logging() -> None:
    logging.basicConfig(
        level=os.environ.get("GRIDMEND_LOG_LEVEL", "WARNING").upper(),
        format="%(asctime)s %(levelname)s %(name)s: %(message)s",
    )
    # A page load asks for more files at once than there are threads, which is no cause for alarm.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
