"""Finds the port to serve on."""

import socket
from contextlib import suppress
from http.client import HTTPException
from urllib.request import ProxyHandler, build_opener

from gridmend import InputError

USUAL_PORT = 8050
SPARE_PORTS = 20


def listen(host: str, port: int | None) -> socket.socket:
    """With no port given, the first free one from the usual, so that the next start finds it again."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if port is None:
        for spare in range(USUAL_PORT, USUAL_PORT + SPARE_PORTS):
            with suppress(OSError):
                return socket.create_server((host, spare), family=family)
    try:
        return socket.create_server((host, port or 0), family=family)
    except OSError as error:
        place = f"{host}, port {port}" if port else host
        raise InputError(f"Cannot serve on {place}: {error.strerror}.") from None


def address_of(host: str, port: int, prefix: str) -> str:
    # A browser cannot visit "every address", so it is given this computer's own.
    shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    if ":" in shown:
        shown = f"[{shown}]"
    return f"http://{shown}:{port}{prefix}"


def gridmend_at(address: str) -> bool:
    try:
        with build_opener(ProxyHandler({})).open(f"{address}health", timeout=2) as answer:
            return answer.headers["Server"] == "Gridmend"
    except (OSError, HTTPException):
        return False
