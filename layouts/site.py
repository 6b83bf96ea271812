"""How this installation is set up."""

from dataclasses import dataclass
from pathlib import Path

from gridmend.limits import MOST_UPLOAD_BYTES


@dataclass(frozen=True)
class Site:
    data_folder: Path
    cache_folder: Path
    tile_address: str
    tile_attribution: str
    most_upload_bytes: int = MOST_UPLOAD_BYTES
