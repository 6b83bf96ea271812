"""The settings for ties."""

from typing import Literal

TieStrategy = Literal["open", "spt", "mst", "wspt", "best"]
