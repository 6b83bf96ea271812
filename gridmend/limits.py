"""How much input Gridmend takes. Each limit is well above what a utility's feeder needs."""

from gridmend.errors import InputError

MEGABYTE = 1_000_000
MOST_UPLOAD_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 250 * MEGABYTE
MOST_FILES = 10_000
MOST_LINES = 250_000
MOST_ROWS = 2 * MOST_LINES
MOST_COLUMNS = 500


def check_size(name: str, size: int, most: int, state: str = "") -> None:
    if size > most:
        raise InputError(
            f"{name} is {size / MEGABYTE:,.1f} MB{state}, and the limit is {most / MEGABYTE:g} MB."
        )


def check_line_count(count: int) -> None:
    if count > MOST_LINES:
        raise InputError(f"The feeder has {count:,} lines, and the limit is {MOST_LINES:,}.")
