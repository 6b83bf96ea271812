"""What every request passes through: the proxy's word, the rate cap, headers and the log."""

import logging
import time
from contextlib import suppress
from math import inf
from urllib.parse import urlsplit

from dash import Dash
from flask import Flask, Response, g, request
from limits import RateLimitItemPerMinute
from limits.storage import storage_from_string
from limits.strategies import FixedWindowRateLimiter
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.middleware.proxy_fix import ProxyFix

from callbacks.services.redis_link import REDIS_OPTIONS, redis_link
from callbacks.uploads import ROOM_FOR_THE_STUDY
from gridmend import InputError
from layouts.site import Site

RETRY_SECONDS = 10
log = logging.getLogger("gridmend.requests")


def guard(app: Dash, site: Site) -> None:
    server: Flask = app.server
    if site.proxies:
        server.wsgi_app = ProxyFix(server.wsgi_app, x_for=site.proxies, x_proto=site.proxies)  # type: ignore[method-assign]
    server.config["MAX_CONTENT_LENGTH"] = site.caps.upload_bytes + ROOM_FOR_THE_STUDY
    server.register_error_handler(
        RequestEntityTooLarge,
        lambda _: _refusal(
            f"The request is too large. Uploads stop at {site.caps.upload_mb:g} MB.", 413
        ),
    )
    headers = security_headers(app, site)

    @server.before_request
    def note_the_time() -> None:
        g.began = time.perf_counter()

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers.update(headers)
        # The rule and not the path, so that no share link reaches the log.
        route, took = request.url_rule or "unknown route", time.perf_counter() - g.get("began", 0)
        level = _log_level(response)
        log.log(level, "%s %s %d %.0f ms", request.method, route, response.status_code, 1000 * took)
        return response

    if site.caps.requests_per_minute != inf:
        _cap_the_rate(server, site)


def _log_level(response: Response) -> int:
    if response.status_code >= 400:
        return logging.WARNING
    return logging.INFO if request.method == "POST" else logging.DEBUG


def security_headers(app: Dash, site: Site) -> dict[str, str]:
    tiles = urlsplit(site.tile_address)
    images = "'self' data: blob:"
    if tiles.netloc:
        images += f" {tiles.scheme}://{tiles.netloc}"
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *app.csp_hashes()]),
        # Plotly, Mantine and AG Grid all write styles as they run.
        "style-src": "'self' 'unsafe-inline'",
        "img-src": images,
        "font-src": "'self' data:",
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'self'",
        "frame-ancestors": "'none'",
    }
    return {
        "Content-Security-Policy": "; ".join(
            f"{kind} {allowed}" for kind, allowed in policy.items()
        ),
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
        "Referrer-Policy": "strict-origin",
        "Cross-Origin-Opener-Policy": "same-origin",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    }


def _cap_the_rate(server: Flask, site: Site) -> None:
    rate = RateLimitItemPerMinute(int(site.caps.requests_per_minute))
    own = FixedWindowRateLimiter(storage_from_string("memory://"))
    shared = None
    if site.redis_url:
        shared = FixedWindowRateLimiter(storage_from_string(site.redis_url, **REDIS_OPTIONS))

    def is_allowed(*counted: str) -> bool:
        # With Redis lost, each process counts for itself.
        with suppress(InputError):
            if shared:
                return redis_link().call(lambda: shared.hit(rate, *counted))
        return own.hit(rate, *counted)

    @server.before_request
    def count() -> Response | None:
        is_poll = request.endpoint in ("follow_job", "cancel_job")
        if not (is_poll or request.method == "POST" or request.endpoint == "shared"):
            return None
        # Waiting for a job is counted apart, so that a long line cannot use up a crowd's edits.
        if is_allowed(request.remote_addr or "", "polls" if is_poll else "work"):
            return None
        refusal = _refusal(
            f"This site takes {rate.amount:,} requests a minute from one network address, and those "
            "who share yours have used them up. It will take more within a minute.",
            429,
        )
        refusal.headers["Retry-After"] = str(RETRY_SECONDS)
        return refusal


def _refusal(words: str, status: int) -> Response:
    return Response(words, status, mimetype="text/plain")
