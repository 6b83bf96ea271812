"""Recognises the two layouts of travel times: a square, and rows of from, to and hours."""

import re
from collections.abc import Sequence

from gridmend.formats.tables.headers import HOURS, recognise, squeezed
from gridmend.formats.tables.sheet import Sheet, as_text

TIME_UNITS = HOURS | {"minute": 1 / 60} | dict.fromkeys(("s", "sec", "secs", "seconds"), 1 / 3600)
UNIT = rf"(?:in)?({'|'.join(TIME_UNITS)})?"
TIME = r"(?:travel|drive|driving)?(?:times?|duration)?"
TIME_TITLE = re.compile(TIME + UNIT)
CORNER_TITLE = re.compile(rf"(?:from|origin|place)?(?:to|destination)?{TIME}{UNIT}")
END_TITLES = {"origin": "from", "originid": "from", "destination": "to", "destinationid": "to"}
SAYS_TRAVEL = re.compile("travel|driv(e|ing)")
MAX_PAIRS_PER_BUS = 1.4
"""A feeder has about one line for each bus. Four places already make 1.5 pairs for each."""


def hours_per_unit(title: str) -> float:
    """Return the hours in one of the unit that a title names. With none it is the hour."""
    # Once it is squeezed, 'time (s)' would read as 'times'.
    found = CORNER_TITLE.fullmatch(squeezed(re.sub(r"[\W_]s\W*$", "sec", title)))
    return TIME_UNITS[found[1]] if found and found[1] else 1.0


def heads_a_square(titles: Sequence[object]) -> bool:
    """Return whether a header starts with a corner such as 'from', and goes on with places."""
    if len(titles) < 3 or not CORNER_TITLE.fullmatch(squeezed(str(titles[0]))):
        return False
    return "to" not in map(_meaning, map(str, titles))


def pair_columns(sheet: Sheet) -> list[int]:
    """Return the positions of from, to and the time, or nothing if the table lacks one of them."""
    meanings = [*map(_meaning, sheet.own_titles)]
    wanted = ("from", "to", "time")
    return [*map(meanings.index, wanted)] if set(wanted) <= set(meanings) else []


def holds_travel_times(sheet: Sheet) -> bool:
    """Return whether a table can only be one of travel times, and so no feeder or damage list."""
    titles = sheet.own_titles
    if heads_a_square(titles):
        return 2 * len(set(titles[1:]) & set(map(as_text, sheet.own_cells(0)))) >= len(titles)
    if not (columns := pair_columns(sheet)) or sum(map(bool, titles)) > len(columns) + 1:
        return False
    if SAYS_TRAVEL.search(squeezed(titles[columns[2]])):
        return True
    pairs = set(zip(*map(sheet.own_cells, columns[:2]), strict=True))
    places = {place for pair in pairs for place in pair}
    return "line" not in sheet and len(pairs) > MAX_PAIRS_PER_BUS * len(places)


def _meaning(title: str) -> str:
    key, header = squeezed(title), recognise(title)
    if header and header.column in ("from", "to"):
        return header.column
    return "time" if key and TIME_TITLE.fullmatch(key) else END_TITLES.get(key, "")
