"""Serves the dashboard with waitress, or runs its jobs."""

import signal
import sys
import webbrowser
from threading import Thread

import click
import waitress

from callbacks.jobs import new_runner
from callbacks.services.config import current_site
from dashboard.server.app import create_app, start_logging
from dashboard.server.background import start_background_work
from dashboard.server.ports import USUAL_PORT, address_of, gridmend_at, listen
from gridmend import InputError

THREADS = 16
MOST_CONNECTIONS = 500
"""Each browser keeps up to six open."""
LARGEST_BODY_BYTES = 100_000_000
OTHER_PORT = (
    "Port {usual} is taken by {whom}, so this one serves on port {port}. A browser keeps scenarios "
    "by address, so those made on port {usual} are still there, and do not show here."
)


def serve(host: str, port: int | None, open_browser: bool, may_reuse: bool) -> None:
    """With `may_reuse`, a Gridmend that already has the usual port is opened instead."""
    start_logging()
    site, listener = current_site(), listen(host, port)
    found_port = listener.getsockname()[1]
    if port is None and found_port != USUAL_PORT:
        usual = address_of(host, USUAL_PORT, site.url_prefix)
        is_ours = gridmend_at(usual)
        if is_ours and may_reuse:
            listener.close()
            click.echo(f"Gridmend is already running at {usual} (--port starts another)")
            webbrowser.open(usual)
            return
        whom = "another Gridmend" if is_ours else "another program"
        click.echo(OTHER_PORT.format(usual=USUAL_PORT, whom=whom, port=found_port), err=True)
    address, app = address_of(host, found_port, site.url_prefix), create_app()
    _exit_on_sigterm()
    start_background_work()
    click.echo(f"Gridmend is at {address} (Ctrl+C stops it)")
    if open_browser:
        Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    waitress.serve(
        app.server,
        sockets=[listener],
        threads=THREADS,
        connection_limit=MOST_CONNECTIONS,
        ident="Gridmend",
        clear_untrusted_proxy_headers=not site.proxies,
        max_request_body_size=LARGEST_BODY_BYTES,
        _quiet=True,
    )


def work(jobs: int) -> None:
    """Run the site's background jobs, taking them from Redis."""
    if not current_site().redis_url:
        raise InputError("A worker needs GRIDMEND_REDIS_URL, the same as its web processes have.")
    start_logging()
    _exit_on_sigterm()
    new_runner(jobs).run_for_ever()


def _exit_on_sigterm() -> None:
    """Exiting in the ordinary way ends the child processes first."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
