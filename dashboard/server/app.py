"""The Dash application."""

import logging
import mimetypes
import os

from dash import Dash

from callbacks import register_callbacks
from callbacks.services.config import current_site
from dashboard.server.compression import compress_responses
from dashboard.server.guards import guard
from dashboard.server.index_page import GridmendDash
from layouts.shell.page import page
from layouts.site import ASSETS

MIME_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Python would take these from the Windows registry, which may call them plain text."""


def create_app() -> Dash:
    site = current_site()
    for suffix, kind in MIME_TYPES.items():
        mimetypes.add_type(kind, suffix)
    app = GridmendDash(
        __name__,
        title="Gridmend",
        update_title="",
        assets_folder=str(ASSETS),
        assets_ignore=r"^report\.css$|\.js$",
        url_base_pathname=site.url_prefix,
        health_endpoint="health",
        suppress_callback_exceptions=True,  # Most controls are mounted late.
    )
    app.layout = page(site)
    register_callbacks(app)
    guard(app, site)
    compress_responses(app.server)
    return app


def start_logging() -> None:
    logging.basicConfig(
        level=os.environ.get("GRIDMEND_LOG_LEVEL", "WARNING").upper(),
        format="%(asctime)s %(levelname)s %(name)s: %(message)s",
    )
    # A page load asks for more files at once than there are threads, which is no cause for alarm.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
