"""The Dash application."""

import logging
import os
import secrets
import time
from contextlib import suppress
from math import inf
from threading import Thread

from dash import Dash

from callbacks import register_callbacks
from callbacks.services.config import current_site
from callbacks.services.store import sweep
from dashboard.server.guards import guard
from dashboard.server.job_manager import job_manager
from dashboard.server.scripts import serve_scripts
from layouts.shell.page import page
from layouts.site import ASSETS, Site

SWEEP_SECONDS = 3600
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
        background_callback_manager=job_manager(),
    )
    app.index_string = INDEX.replace("{%modules%}", serve_scripts(app))
    app.server.secret_key = _secret(site)
    app.layout = page(site)
    register_callbacks(app)
    guard(app, site)
    if site.caps.retention_days != inf:
        Thread(target=_keep_sweeping, daemon=True).start()
    return app


def start_logging() -> None:
    logging.basicConfig(
        level=os.environ.get("GRIDMEND_LOG_LEVEL", "WARNING").upper(),
        format="%(asctime)s %(levelname)s %(name)s: %(message)s",
    )
    # A page load asks for more files at once than there are threads, which is no cause for alarm.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


def _secret(site: Site) -> str | None:
    """Dash signs job handles with it, so all of a site's processes need the same one."""
    path, draft = site.data_folder / "secret", site.data_folder / f"secret.{secrets.token_hex(8)}"
    with suppress(OSError):
        site.data_folder.mkdir(parents=True, exist_ok=True)
        draft.touch(0o600)
        draft.write_text(secrets.token_hex(32))
        with suppress(OSError):
            os.link(draft, path)  # It fails if another process was first.
        draft.unlink()
    with suppress(OSError):
        return path.read_text()
    return None


def _keep_sweeping() -> None:
    while True:
        sweep()
        time.sleep(SWEEP_SECONDS)
