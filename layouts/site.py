"""How this installation is set up."""

from dataclasses import dataclass
from math import inf
from pathlib import Path

from gridmend.basics.limits import MEGABYTE, MOST_LINES, MOST_UNPACKED_BYTES, MOST_UPLOAD_BYTES

ASSETS = Path(__file__).resolve().parent.parent / "assets"
STREET_CREDIT = "© OpenStreetMap contributors"
STREET_LICENCE = "https://www.openstreetmap.org/copyright"


@dataclass(frozen=True)
class Caps:
    """What one visitor may ask for. The defaults are those of a private site."""

    upload_mb: float = MOST_UPLOAD_BYTES / MEGABYTE
    """0 turns uploads off."""
    unpacked_mb: float = MOST_UNPACKED_BYTES / MEGABYTE
    read_seconds: float = 300
    read_memory_mb: float = 4000
    share_mb: float = 50
    lines: float = MOST_LINES
    crews: float = inf
    runs: float = inf
    storms: float = inf
    scenarios: float = inf
    """Compared at once."""
    solver_seconds: float = inf
    job_seconds: float = inf
    jobs: float = inf
    requests_per_minute: float = inf
    cache_mb: float = 500
    stored_mb: float = inf
    retention_days: float = inf

    @property
    def upload_bytes(self) -> int:
        return int(self.upload_mb * MEGABYTE)


PUBLIC_CAPS = Caps(
    upload_mb=10,
    unpacked_mb=50,
    read_seconds=20,
    read_memory_mb=1000,
    share_mb=4,
    lines=10_000,
    crews=500,
    runs=10_000,
    storms=1000,
    scenarios=6,
    solver_seconds=10,
    job_seconds=90,
    jobs=2,
    requests_per_minute=6000,
    stored_mb=1000,
    retention_days=30,
)


@dataclass(frozen=True)
class Site:
    data_folder: Path
    cache_folder: Path
    tile_address: str
    tile_attribution: str
    redis_url: str
    url_prefix: str
    """With a slash at each end."""
    proxies: int
    is_public: bool
    caps: Caps

    @property
    def retention(self) -> str:
        days = self.caps.retention_days
        if days == inf:
            return "Uploads and shared studies stay in this server's data folder."
        return f"Uploads and shared studies are deleted {days:g} days after their last use."
