"""The study file: versioned JSON that holds a feeder and every setting."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from gridmend.basics import quantities
from gridmend.basics.checked import Checked, Coordinate, ranged
from gridmend.basics.errors import InputError, quoted, refuse, within
from gridmend.basics.limits import LONGEST_CELL, check_line_count, present_limits
from gridmend.formats.report import once_each
from gridmend.formats.stored import VERSION, check_version, stored_form, study_from_stored
from gridmend.formats.stored_travel import StoredRoads, StoredTable, stored_travel
from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder, facts_of
from gridmend.network.circuit import Circuit, KeptCircuit
from gridmend.network.phases import UNKNOWN, letters, phases_named
from gridmend.output.tables import record_table
from gridmend.study.study import Study, feeder_bases

FORMAT = "gridmend-study"
OPTIONAL = {
    "amps": None,
    "kv": None,
    "phases": UNKNOWN,
    "is_split": False,
    "area": "",
    "customer_class": "",
    "aliases": (),
    "path": (),
}


_Phases = Annotated[int, BeforeValidator(lambda given: phases_named(str(given or "")))]


def _in_pairs(path: tuple[float, ...]) -> tuple[float, ...]:
    if len(path) % 2 or len(path) == 2:
        raise InputError("A line's path needs an x and a y for each of two points or more.")
    return path


class _Buses(Checked):
    name: list[str]
    weight: list[Annotated[float, ranged(quantities.WEIGHT)] | None]
    kw: list[Annotated[float, ranged(quantities.KW)] | None]
    customers: list[Annotated[float, ranged(quantities.CUSTOMERS)] | None]
    x: list[Coordinate | None]
    y: list[Coordinate | None]
    label: list[str]
    phases: list[_Phases] | None = None
    is_split: list[bool] | None = None
    area: list[str] | None = None
    aliases: list[tuple[str, ...]] | None = None
    customer_class: list[str] | None = None


class _Lines(Checked):
    name: list[str]
    from_bus: list[str]
    to_bus: list[str]
    switch: list[bool]
    normally_open: list[bool]
    underground: list[bool]
    length_km: list[Annotated[float, ranged(quantities.LENGTH)] | None]
    amps: list[Annotated[float, ranged(quantities.AMPS)] | None] | None = None
    kv: list[Annotated[float, ranged(quantities.KV)] | None] | None = None
    phases: list[_Phases] | None = None
    aliases: list[tuple[str, ...]] | None = None
    path: list[Annotated[tuple[Coordinate, ...], AfterValidator(_in_pairs)]] | None = None


class _StudyFile(Checked):
    format: str
    version: int
    name: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    settings: dict[str, Any]
    """As `stored_form` gives them, or as an earlier release did."""
    sources: list[str]
    geographic: bool
    buses: _Buses
    lines: _Lines
    circuit: Circuit | None = None
    travel_times: StoredTable | None = None
    roads: StoredRoads | None = None


def write_study(study: Study) -> bytes:
    lines, buses, sources = facts_of(study.built)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "name": study.name,
        "notes": study.notes,
        "warnings": study.warnings,
        "settings": stored_form(study),
        "sources": sources,
        "geographic": study.feeder.geographic,
        "buses": {"name": list(buses), **_columns(BusFacts, list(buses.values()))},
        "lines": _columns(LineFacts, lines),
    }
    if circuit := study.built.circuit:
        document["circuit"] = circuit.model_dump(mode="json")
    document |= stored_travel(study.built.travel_source)
    entries = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def _columns(kind: type, records: Sequence[object]) -> dict[str, list[Any]]:
    """Without the optional columns that are wholly unknown."""
    columns = record_table(kind, records).columns
    columns["phases"] = [*map(letters, columns["phases"])]
    return {name: cells for name, cells in columns.items() if name not in OPTIONAL or any(cells)}


def read_study(name: str, document: dict[str, Any]) -> Study:
    with within(name):
        check_version(document.get("version"))
        _check_extent(document)
        stored = _StudyFile.of(document)
        lines = [LineFacts(*row) for row in _rows("lines", stored.lines)]
        buses = {bus: BusFacts(*facts) for bus, *facts in _rows("buses", stored.buses)}
        if len(buses) < len(stored.buses.name):
            raise InputError("A bus is listed twice.")
        circuit = KeptCircuit(stored.circuit) if stored.circuit else None
        feeder, found = assemble_feeder(lines, buses, stored.sources, stored.geographic, circuit)
        refuse(
            f"The circuit has a bus {quoted(bus.home)}, and the feeder has none."
            for bus in (stored.circuit.buses if stored.circuit else ())
            if bus.home not in feeder.buses.index
        )
        if travel := stored.travel_times or stored.roads:
            feeder = replace(feeder, travel_source=travel.unpacked())
        warnings = once_each([*stored.warnings, *found])
        # A file that was written by hand may leave the basis to the feeder.
        usual = {} if "version" in stored.settings else {"basis": feeder_bases(feeder)[0]}
        study = study_from_stored(feeder, usual | stored.settings)
        return replace(study, name=stored.name, notes=stored.notes, warnings=warnings)


def _check_extent(document: dict[str, Any]) -> None:
    """Before each value is checked, which takes far longer than counting them."""
    lines = document.get("lines")
    if isinstance(lines, dict) and isinstance(lines.get("name"), list):
        check_line_count(len(lines["name"]))
    check_lengths(document)
    if isinstance(name := document.get("name"), str) and len(name) > LONGEST_CELL:
        raise InputError(f"The name has over {LONGEST_CELL:,} characters, which is the limit.")


def check_lengths(record: dict[str, Any], depth: int = 4) -> None:
    """No list in a study or its settings may be longer than a table could be."""
    most = present_limits().rows
    for key, value in record.items():
        if isinstance(value, list | dict) and len(value) > most:
            raise InputError(
                f"{quoted(key)} has {len(value):,} entries, and the limit is {most:,}."
            )
        if isinstance(value, dict) and depth > 1:
            check_lengths(value, depth - 1)


def _rows(name: str, table: Checked) -> list[tuple[Any, ...]]:
    columns = dict(table)
    for key in (key for key, cells in columns.items() if cells is None):
        columns[key] = [OPTIONAL[key]] * len(columns["name"])
    try:
        return list(zip(*columns.values(), strict=True))
    except ValueError:
        raise InputError(f"The columns of {quoted(name)} differ in length.") from None
