"""Counts what one input holds while it is read, so that reading stops at the first limit."""

from gridmend.basics.errors import InputError
from gridmend.basics.limits import MOST_TABLES, MOST_TEXT_LINES, present_limits

EMPTY_CELLS_COUNT = " Empty cells count too, so look for stray values far to the right of a table."


class Count:
    def __init__(self, what: str, most: int, remark: str = "") -> None:
        self._what, self._most, self._remark, self._count = what, most, remark, 0

    def add(self, name: str, count: int = 1) -> None:
        """`name` is that of the file being read."""
        self._count += count
        if self._count > self._most:
            raise InputError(
                f"{name}: there are over {self._most:,} {self._what}, which is the limit."
                + self._remark
            )


class Tally:
    """One serves all the files of an input, or else many small ones would pass any limit."""

    def __init__(self) -> None:
        limits = present_limits()
        feeder = f" A feeder may have {limits.lines:,} lines."
        self.tables = Count("tables", MOST_TABLES)
        self.text_lines = Count("rows of text", MOST_TEXT_LINES, feeder)
        self.rows = Count("rows", limits.rows, feeder)
        self.cells = Count("cells or values", limits.cells, EMPTY_CELLS_COUNT)
        self.workbook_bytes = Count("bytes of unpacked workbook", limits.unpacked_bytes)
        self.workbook_entries = Count("cells, values and styles", limits.cells)
        self.workbook_texts = Count("different texts and styles", limits.cells // 5)
        self.json_values = Count("values", limits.json_values)
        self.commands = Count("commands", limits.commands)
