"""Serves the dashboard with waitress."""

import os
import socket
import webbrowser
from threading import Thread

import click
import waitress

from callbacks.services.config import current_site
from dashboard.server.app import create_app, start_logging
from dashboard.server.job_manager import celery_app, warm_up
from gridmend import InputError
from gridmend.kernels import load_kernels

USUAL_PORT = 8050
THREADS = 8
LARGEST_BODY_BYTES = 100_000_000


def serve(host: str, port: int | None, open_browser: bool) -> None:
    start_logging()
    site, listener = current_site(), _listen(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listener.getsockname()[1]}{site.url_prefix}"
    app = create_app()
    warm_up()
    click.echo(f"Gridmend is at {address} (Ctrl+C stops it)")
    if open_browser:
        Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    waitress.serve(
        app.server,
        sockets=[listener],
        threads=THREADS,
        ident="Gridmend",
        clear_untrusted_proxy_headers=not site.proxies,
        max_request_body_size=LARGEST_BODY_BYTES,
        _quiet=True,
    )


def work(jobs: int) -> None:
    """Run the site's background jobs, taking them from Redis."""
    celery = celery_app()
    create_app()
    load_kernels()
    level = os.environ.get("GRIDMEND_LOG_LEVEL", "WARNING")
    name = f"gridmend-{os.getpid()}@%h"
    celery.worker_main(
        ["--quiet", "worker", f"--concurrency={jobs}", f"--loglevel={level}", f"--hostname={name}"]
    )


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        raise InputError(f"Cannot serve on {host}, port {port}: {error.strerror}.") from None
