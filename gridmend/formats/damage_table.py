"""A damage list, matched to a feeder's lines."""

from gridmend.errors import InputError, quoted, refuse, suggestion
from gridmend.formats.sheet import Sheet
from gridmend.network.feeder import Feeder
from gridmend.quantities import REPAIR_HOURS


def read_damage_table(sheet: Sheet, feeder: Feeder) -> dict[str, float]:
    """Repair hours by line name."""
    sheet.require("repair_hours")
    if "line" not in sheet and not ("from" in sheet and "to" in sheet):
        raise InputError(f"{sheet.name}: a damage table needs 'line', or 'from' and 'to'.")
    lines, buses = feeder.lines, feeder.buses.names
    by_ends = {
        frozenset((buses[one], buses[other])): name
        for name, one, other in zip(lines.names, lines.from_bus, lines.to_bus, strict=True)
    }
    damage: dict[str, float] = {}
    for row in sheet:
        ends = row.text("from"), row.text("to")
        name = row.text("line") or by_ends.get(frozenset(ends), "-".join(ends))
        if name not in lines.index:
            row.complain(f"The feeder has no line {quoted(name)}.{suggestion(name, lines.names)}")
        elif name in damage:
            row.complain(f"Line {quoted(name)} is listed twice.")
        damage[name] = row.amount("repair_hours", REPAIR_HOURS) or 0.0
    refuse(sheet.problems)
    return damage
