"""How much input Gridmend takes. Each limit is well above what a utility's feeder needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from gridmend.basics.errors import InputError

MEGABYTE = 1_000_000
MOST_UPLOAD_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 250 * MEGABYTE
MOST_ENGINE_BYTES = 4 << 30
MOST_FILES = 10_000
MOST_LINES = 250_000
MOST_FAULTS = 1000
MOST_TABLES = 500
MOST_COLUMNS = 500
MOST_TEXT_LINES = 2_200_000
"""Blank ones too. A spreadsheet may save all its million rows."""
LONGEST_TEXT_LINE = 1_000_000
LONGEST_CELL = 2000
SMALLEST_SCALE = 10_000


@dataclass(frozen=True)
class Limits:
    """Those that a site can lower. What a feeder's files may hold follows from its lines."""

    lines: int = MOST_LINES
    unpacked_bytes: int = MOST_UNPACKED_BYTES

    @property
    def _scale(self) -> int:
        return max(self.lines, SMALLEST_SCALE)

    @property
    def rows(self) -> int:
        """Of all tables together."""
        return 6 * self._scale

    @property
    def cells(self) -> int:
        return 150 * self._scale

    @property
    def json_values(self) -> int:
        return 400 * self._scale

    @property
    def study_bytes(self) -> int:
        """Of what an upload leaves for the web process to keep and load."""
        return 1000 * self._scale

    @property
    def commands(self) -> int:
        return min(20 * self._scale, 2_000_000)


_lowered: ContextVar[Limits | None] = ContextVar("limits", default=None)


def present_limits() -> Limits:
    return _lowered.get() or Limits()


@contextmanager
def limited_to(
    lines: float = MOST_LINES, unpacked_bytes: float = MOST_UNPACKED_BYTES
) -> Iterator[None]:
    """Hold what is read inside to lower limits than the usual."""
    token = _lowered.set(
        Limits(int(min(lines, MOST_LINES)), int(min(unpacked_bytes, MOST_UNPACKED_BYTES)))
    )
    try:
        yield
    finally:
        _lowered.reset(token)


def check_size(name: str, size: int, most: float, state: str = "") -> None:
    if size > most:
        raise InputError(
            f"{name} is {size / MEGABYTE:,.1f} MB{state}, and the limit is {most / MEGABYTE:g} MB."
        )


def check_unpacked_size(name: str, size: int, state: str = " unpacked") -> None:
    check_size(name, size, present_limits().unpacked_bytes, state)


def check_line_count(count: int, holder: str = "The feeder") -> None:
    if count > (most := present_limits().lines):
        raise InputError(f"{holder} has {count:,} lines, and the limit is {most:,}.")
