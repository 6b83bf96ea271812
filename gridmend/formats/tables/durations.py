"""Hours as assessors write them: 4h30, 2-4, or TBD."""

import re
from math import sqrt

from gridmend.basics.quantities import REPAIR_HOURS
from gridmend.formats.tables.headers import HOURS, squeezed
from gridmend.formats.tables.sheet import NOT_GIVEN, Row

NO_ESTIMATE = {"tbd", "tba", "tbc", "unknown", "unk", "pending", "notassessed", "unassessed"}
NUMBER = r"(\d+(?:[.,]\d{1,2})?)"
RANGE = re.compile(rf"{NUMBER}\s*([a-z]*)\s*(?:-|–|—|~|\bto\b)\s*{NUMBER}\s*([a-z]*)")
HOURS_AND_MINUTES = re.compile(r"(\d+)\s*h[a-z]*\s*([0-5]?\d)\s*(?:m[a-z]*)?")
ABOUT = re.compile(r"^(?:~|about|approx\.?|ca\.?)\s*")


def says_no_estimate(row: Row) -> bool:
    text = str(row.cell("repair_hours")).strip().casefold()
    return (
        squeezed(text) in NO_ESTIMATE or text in NOT_GIVEN or (text != "" and not text.strip("?"))
    )


def hours_in(row: Row) -> tuple[float | None, float | None]:
    """The mean, and the spread (cv) of a range, in which any value is as likely as another."""
    if "repair_hours" not in row.sheet or says_no_estimate(row):
        return None, None
    written = str(row.cell("repair_hours")).strip().casefold()
    text, usual = ABOUT.sub("", written), row.sheet.columns["repair_hours"][1].scale or 1.0
    if (found := RANGE.fullmatch(text)) and {found[2], found[4]} <= {"", *HOURS}:
        last_unit = HOURS.get(found[4], usual)
        low = float(found[1].replace(",", ".")) * HOURS.get(found[2], last_unit)
        high = float(found[3].replace(",", ".")) * last_unit
        if low <= high and 0 < high <= REPAIR_HOURS.highest:
            return (low + high) / 2, (high - low) / sqrt(3) / (low + high)
    if (found := HOURS_AND_MINUTES.fullmatch(text)) and len(found[1]) < 6:
        return int(found[1]) + int(found[2]) / 60, None
    if text != written and re.fullmatch(r"\d{1,5}(\.\d+)?", text):
        return float(text) * usual, None
    return row.amount("repair_hours", REPAIR_HOURS), None
