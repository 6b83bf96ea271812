"""Where Gridmend keeps things between runs."""

import os
from pathlib import Path

from platformdirs import user_cache_path, user_data_path


def cache_folder() -> Path:
    """For what can be worked out again."""
    return Path(os.environ.get("GRIDMEND_CACHE") or user_cache_path("gridmend", appauthor=False))


def data_folder() -> Path:
    """For what users have stored."""
    return Path(os.environ.get("GRIDMEND_DATA") or user_data_path("gridmend", appauthor=False))
