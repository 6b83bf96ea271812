"""A line table, with its optional bus table, as a study."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gridmend import quantities
from gridmend.errors import InputError, quoted, refuse
from gridmend.formats.sheet import Row, Sheet
from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder
from gridmend.settings import Settings
from gridmend.study import Study, feeder_bases

LOADS = {"weight": quantities.WEIGHT, "kw": quantities.KW, "customers": quantities.CUSTOMERS}


@dataclass
class _Facts:
    geographic: bool
    lines: list[LineFacts] = field(default_factory=list)
    buses: dict[str, BusFacts] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    damage: dict[str, float] = field(default_factory=dict)
    priority: dict[str, float] = field(default_factory=dict)


def read_line_table(lines: Sheet, buses: Sheet | None = None, sources: Sequence[str] = ()) -> Study:
    sheets = [lines] if buses is None else [lines, buses]
    facts = _Facts(geographic=any("longitude" in sheet for sheet in sheets))
    _read_lines(lines, facts)
    if buses is not None:
        _read_buses(buses, facts)
    refuse(problem for sheet in sheets for problem in sheet.problems)

    for column in LOADS:
        if any(column in sheet for sheet in sheets):
            for bus in facts.buses.values():
                setattr(bus, column, getattr(bus, column) or 0.0)
    sources = sources or facts.sources or _never_supplied(facts.lines)
    try:
        feeder, warnings = assemble_feeder(facts.lines, facts.buses, sources, facts.geographic)
    except InputError as error:
        raise InputError(*(f"{lines.name}: {problem}" for problem in error.problems)) from None
    settings = Settings(
        damage=facts.damage,
        priority=facts.priority,
        basis=feeder_bases(feeder)[0],
        switches="listed" if "switch" in lines else "all",
    )
    return Study(feeder, settings, lines.name, warnings=tuple(warnings))


def _read_lines(sheet: Sheet, facts: _Facts) -> None:
    sheet.require("from", "to")
    first_row: dict[str, int] = {}
    for row in sheet:
        from_bus, to_bus = row.text("from"), row.text("to")
        name = row.text("line") or f"{from_bus}-{to_bus}"
        if not from_bus or not to_bus:
            row.complain(f"The {quoted('to' if from_bus else 'from')} bus is missing.")
        elif from_bus == to_bus:
            row.complain(f"The line starts and ends at bus {quoted(to_bus)}.")
        elif first_row.setdefault(name, row.number) != row.number:
            row.complain(f"The line name {quoted(name)} is a duplicate of row {first_row[name]}.")
        line = LineFacts(
            name,
            from_bus,
            to_bus,
            switch=row.flag("switch") or "switch" not in sheet,
            normally_open=row.flag("normally_open"),
            underground=row.flag("underground"),
            length_km=row.amount("length_km", quantities.LENGTH),
        )
        facts.lines.append(line)
        if hours := row.amount("repair_hours", quantities.REPAIR_HOURS):
            facts.damage[name] = hours
        if not line.normally_open:
            _read_bus_columns(row, to_bus, facts)


def _read_buses(sheet: Sheet, facts: _Facts) -> None:
    sheet.require("bus")
    first_row: dict[str, int] = {}
    for row in sheet:
        if not (name := row.text("bus")):
            row.complain("The bus name is missing.")
        elif first_row.setdefault(name, row.number) != row.number:
            row.complain(f"The bus name {quoted(name)} is a duplicate of row {first_row[name]}.")
        else:
            _read_bus_columns(row, name, facts)
        if row.flag("source"):
            facts.sources.append(name)


def _read_bus_columns(row: Row, name: str, facts: _Facts) -> None:
    bus = facts.buses.setdefault(name, BusFacts())
    values = {column: row.amount(column, quantity) for column, quantity in LOADS.items()}
    if facts.geographic:
        values["x"] = row.amount("longitude", quantities.LONGITUDE)
        values["y"] = row.amount("latitude", quantities.LATITUDE)
    else:
        values |= {axis: row.amount(axis, quantities.COORDINATE) for axis in "xy"}
    for column, value in values.items():
        if value is None:
            continue
        if (earlier := getattr(bus, column)) not in (None, value):
            row.complain(f"Bus {quoted(name)} has {column} {value:g} here but {earlier:g} before.")
        setattr(bus, column, value)
    bus.label = row.text("label") or bus.label
    if (priority := row.amount("priority", quantities.PRIORITY)) is not None:
        facts.priority[name] = priority


def _never_supplied(lines: Sequence[LineFacts]) -> list[str]:
    supplied = {line.to_bus for line in lines if not line.normally_open}
    return [*dict.fromkeys(line.from_bus for line in lines if line.from_bus not in supplied)]
