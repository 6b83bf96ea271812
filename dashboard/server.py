"""Serves the dashboard with waitress."""

import logging
import socket
import webbrowser
from threading import Thread

import click
import waitress

from dashboard.app import create_app
from dashboard.job_manager import warm_up
from gridmend import InputError

USUAL_PORT = 8050
THREADS = 8


def serve(host: str, port: int | None, open_browser: bool) -> None:
    listener = _listen(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listener.getsockname()[1]}/"
    app = create_app()
    warm_up()
    # A page load asks for more files at once than there are threads, which is no cause for alarm.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    click.echo(f"Gridmend is at {address} (Ctrl+C stops it)")
    if open_browser:
        Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    waitress.serve(app.server, sockets=[listener], threads=THREADS, ident="Gridmend", _quiet=True)


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        raise InputError(f"Cannot serve on {host}, port {port}: {error.strerror}.") from None
