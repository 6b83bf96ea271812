"""Reads the site's set-up from the environment, which web processes and jobs share."""

import os
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

from layouts.site import Site

STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def _given(name: str, default: object) -> str:
    return os.environ.get(f"GRIDMEND_{name}", str(default))


@cache
def current_site() -> Site:
    return Site(
        data_folder=Path(_given("DATA", user_data_path("gridmend", appauthor=False))),
        cache_folder=Path(_given("CACHE", user_cache_path("gridmend", appauthor=False))),
        tile_address=_given("TILE_URL", STREET_TILES),
        tile_attribution=_given("TILE_ATTRIBUTION", "© OpenStreetMap contributors"),
    )
