"""Reads the site's set-up from the environment, which web processes and jobs share."""

import os
from dataclasses import fields, replace
from functools import cache
from math import inf

from gridmend.basics.quantities import Quantity
from gridmend.runtime.folders import cache_folder, data_folder
from layouts.site import PUBLIC_CAPS, STREET_CREDIT, Caps, Site

STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def _given(name: str, default: object = "") -> str:
    return os.environ.get(f"GRIDMEND_{name}", str(default))


def _number(name: str, default: float) -> float:
    return Quantity(f"GRIDMEND_{name}", 0, inf).check(_given(name, default))


@cache
def current_site() -> Site:
    is_public = _given("PUBLIC").lower() not in ("", "0", "no", "false")
    caps = PUBLIC_CAPS if is_public else Caps()
    own = {
        cap.name: _number(f"MAX_{cap.name.upper()}", getattr(caps, cap.name))
        for cap in fields(Caps)
    }
    own["upload_mb"] = min(own["upload_mb"], Caps().upload_mb)
    return Site(
        data_folder=data_folder(),
        cache_folder=cache_folder(),
        tile_address=_given("TILE_URL", STREET_TILES),
        tile_attribution=_given("TILE_ATTRIBUTION", STREET_CREDIT),
        redis_url=_given("REDIS_URL"),
        url_prefix=f"/{_given('URL_PREFIX').strip('/')}/".replace("//", "/"),
        proxies=int(_number("PROXIES", 0)),
        is_public=is_public,
        caps=replace(caps, **own),
    )
