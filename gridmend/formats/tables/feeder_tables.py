"""Line and bus tables, as a study."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, repeat

import numpy as np

from gridmend.basics import quantities
from gridmend.basics.errors import (
    MOST_SUGGESTIONS,
    counted,
    listed,
    quoted,
    refuse,
    suggestion,
    within,
)
from gridmend.basics.limits import check_line_count
from gridmend.formats.report import Report
from gridmend.formats.tables.electrical_columns import drop_doubtful_columns, phases_in
from gridmend.formats.tables.flag_words import meaning_of
from gridmend.formats.tables.headers import squeezed
from gridmend.formats.tables.matching import Finder
from gridmend.formats.tables.sheet import Row, Sheet
from gridmend.hazards.settings import Storm
from gridmend.network.assembly import BusFacts, LineFacts, assemble_feeder, facts_of
from gridmend.network.feeder import trace_supply
from gridmend.network.phase_paths import Joint, part_phases
from gridmend.network.phases import UNKNOWN
from gridmend.network.road_layer import RoadLayer
from gridmend.study.study import Study, feeder_bases

LOADS = {"weight": quantities.WEIGHT, "kw": quantities.KW, "customers": quantities.CUSTOMERS}
PLACES = {axis: (axis, quantities.COORDINATE) for axis in "xy"}
PLACES_ON_EARTH = {"x": ("longitude", quantities.LONGITUDE), "y": ("latitude", quantities.LATITUDE)}
WORDS = ("label", "area", "customer_class")
BUS_VALUES = (*LOADS, *WORDS, "x", "y", "longitude", "latitude", "priority", "load_phases")
LINE_VALUES = ("switch", "normally_open", "underground", "length_km")
BUS_COLUMNS = ("bus", "source", *BUS_VALUES)
LINE_COLUMNS = ("line", "from", "to", "repair_hours", "cv", "chance", *LINE_VALUES, *BUS_VALUES)
LINE_COLUMNS += ("in_service", "tree_exposure", "amps", "kv", "phases")
NOT_BUILT = {"proposed", "planned", "future", "abandoned", "retired", "removed", "decommissioned"}
OPEN_SWITCH = ("open", "n.o.", "n.o", "n/o")
LOOK_ALIKES = str.maketrans("oil", "011", " _-")


@dataclass
class _Facts:
    geographic: bool
    lines: list[LineFacts] = field(default_factory=list)
    buses: dict[str, BusFacts] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    damage: dict[str, float] = field(default_factory=dict)
    priority: dict[str, float] = field(default_factory=dict)
    cv: dict[str, float] = field(default_factory=dict)
    chance: dict[str, float] = field(default_factory=dict)
    trees: dict[str, float] = field(default_factory=dict)


def read_line_table(lines: Sheet, buses: Sheet | None = None, sources: Sequence[str] = ()) -> Study:
    sheets, report = [lines] if buses is None else [lines, buses], lines.report
    facts = _Facts(geographic=any("longitude" in sheet for sheet in sheets))
    _read_lines(lines, facts, sources or _marked_sources(buses))
    if buses is not None:
        _read_buses(buses, facts)
    refuse(problem for sheet in sheets for problem in sheet.problems_by_row)

    for column in LOADS:
        if any(column in sheet for sheet in sheets):
            for bus in facts.buses.values():
                setattr(bus, column, getattr(bus, column) or 0.0)
    if not (sources := sources or facts.sources):
        sources = _never_supplied(facts.lines)
        if len(sources) > 1:
            report.warnings.append(_guessed_sources(lines.name, sources, facts.lines))
    _warn_of_near_twins(lines.name, facts.lines, report)
    if "phases" in lines and _may_have_loops(facts.lines, sources):
        _part_phases(facts, sources, report)
    with within(lines.name):
        feeder, warnings = assemble_feeder(facts.lines, facts.buses, sources, facts.geographic)
    report.warnings += warnings
    return Study(feeder).edit(
        damage=facts.damage,
        priority=facts.priority,
        uncertainty={"line_cv": facts.cv},
        storm=Storm(chances=facts.chance, trees=facts.trees),
        basis=feeder_bases(feeder)[0],
        switches="listed" if "switch" in lines else "all",
    )


def with_buses(study: Study, sheet: Sheet | None, sources: Sequence[str], report: Report) -> Study:
    """The study with a bus table's values, or other sources, in place of its own."""
    lines, buses, own_sources = facts_of(study.built)
    has_places, geographic = False, study.feeder.geographic
    if sheet is not None and sheet.has_any("x", "longitude"):
        has_places, geographic = True, "longitude" in sheet
    given = _Facts(geographic, lines)
    if sheet is not None:
        _read_buses(sheet, given)
        refuse(sheet.problems_by_row)
    if has_places:
        lines = [replace(line, path=()) for line in lines]
    if geographic != study.feeder.geographic:
        buses = {name: replace(bus, x=None, y=None) for name, bus in buses.items()}
    for name, bus in given.buses.items():
        values = {key: getattr(bus, key) for key in (*LOADS, *WORDS, "x", "y")}
        known = {key: value for key, value in values.items() if value not in (None, "")}
        if bus.phases:
            known["phases"] = bus.phases
        buses[name] = replace(buses.get(name, bus), **known)
    sources = sources or given.sources or own_sources
    circuit = study.built.kept_circuit
    if circuit and set(sources) != set(own_sources):
        circuit = None
        warning = "With other sources the model has no power flow, so only ratings and phases are checked."
        report.warnings.append(warning)
    feeder, warnings = assemble_feeder(lines, buses, sources, geographic, circuit)
    if geographic != study.feeder.geographic and isinstance(study.built.travel_source, RoadLayer):
        study = study.with_travel(None)
        report.warnings.append(
            "The roads were in the feeder's old coordinates, so they are left out."
        )
    feeder = replace(feeder, travel_source=study.built.travel_source)
    report.warnings += warnings
    priority = {**study.options.loads.priority, **given.priority}
    basis = (
        feeder_bases(feeder)[0]
        if study.options.loads.basis == "equal"
        else study.options.loads.basis
    )
    return replace(study.planned_afresh(), built=feeder).edit(basis=basis, priority=priority)


def _marked_sources(buses: Sheet | None) -> list[str]:
    if buses is None or "source" not in buses:
        return []
    column = "bus" if "bus" in buses else "line"
    marks = (meaning_of("source", str(cell).strip()) for cell in buses.cells("source"))
    rows = (Row(buses, *row) for row in compress(buses.rows, marks))
    return [row.text(column) for row in rows]


def _guessed_sources(name: str, sources: Sequence[str], lines: Sequence[LineFacts]) -> str:
    fed = [*{line.to_bus: None for line in lines}]
    hints = [
        f" For {quoted(source)}:{hint}"
        for source in sources[:MOST_SUGGESTIONS]
        if (hint := _slip(source, fed))
    ]
    return (
        f"{name}: took each bus that is never a 'to' as a source: {listed([*map(quoted, sources)])}. "
        f"If that is wrong, mend the row or name the sources.{''.join(hints)}"
    )


def _slip(name: str, known: list[str]) -> str:
    """A question that offers the bus that was probably meant."""
    looks = name.casefold().translate(LOOK_ALIKES)
    twin = next((bus for bus in known if bus.casefold().translate(LOOK_ALIKES) == looks), None)
    return f" Did you mean {quoted(twin)}?" if twin else suggestion(name, known)


def tidy_line_columns(sheet: Sheet) -> None:
    """Drops the columns that are doubtful, and settles those whose meaning depends on their values."""
    if "status" in sheet:
        is_gone = [squeezed(str(cell)) in NOT_BUILT for cell in sheet.cells("status")]
        if any(is_gone):
            numbers = listed([str(number) for number, _ in compress(sheet.rows, is_gone)])
            sheet.report.warnings.append(
                f"{sheet.name}: left out what is proposed or retired: {sheet.unit} {numbers}."
            )
            sheet.rows = [row for row, gone in zip(sheet.rows, is_gone, strict=True) if not gone]
    if "status" in sheet and "normally_open" not in sheet:
        words = {squeezed(str(cell)) for cell in set(sheet.cells("status"))}
        if words <= {"open", "closed", "nc", "no", ""} and words & {"open", "nc"}:
            sheet.rename("status", "normally_open")
    if "length_km" in sheet and sheet.columns["length_km"][1].scale is None:
        del sheet.columns["length_km"]
        sheet.report.warnings.append(
            f"{sheet.name}: the lengths have no unit. Put km, m, ft or miles in their header."
        )
    drop_doubtful_columns(sheet)


def _open_rows(sheet: Sheet) -> list[bool]:
    """A line is open by its own column, by the word for its switch, or by being out of service."""
    is_open = sheet.flags("normally_open")
    if "switch" in sheet and "normally_open" not in sheet:
        is_open = [str(cell).strip().casefold() in OPEN_SWITCH for cell in sheet.cells("switch")]
    if "in_service" in sheet:
        for at, cell in enumerate(sheet.cells("in_service")):
            text = str(cell).strip()
            if text and meaning_of("in_service", text) is False:
                is_open[at] = True
    return is_open


def lines_in(sheet: Sheet, names: list[str], starts: list[str], ends: list[str]) -> list[LineFacts]:
    is_open = _open_rows(sheet)
    return [
        *map(
            LineFacts,
            names,
            starts,
            ends,
            sheet.flags("switch") if "switch" in sheet else repeat(True),
            is_open,
            sheet.flags("underground"),
            sheet.amounts("length_km", quantities.LENGTH),
            sheet.amounts("amps", quantities.AMPS),
            sheet.amounts("kv", quantities.KV),
            sheet.each("phases", lambda row: phases_in(row, "phases"), UNKNOWN),
        )
    ]


def _read_lines(sheet: Sheet, facts: _Facts, sources: Sequence[str]) -> None:
    sheet.rename("source", "from")
    sheet.require("from", "to")
    with within(sheet.name):
        check_line_count(len(sheet.rows))
    tidy_line_columns(sheet)
    sheet.require_whole_positions()
    sheet.report_unused(LINE_COLUMNS)
    sheet.report.notes.append(f"Read {counted(len(sheet.rows), 'line')} from {sheet.name}.")
    ends = sheet.texts("from"), sheet.texts("to")
    names = [name or f"{a}-{b}" for name, a, b in zip(sheet.texts("line"), *ends, strict=True)]
    first_row: dict[str, int] = {}
    for row, name, from_bus, to_bus in zip(sheet, names, *ends, strict=True):
        if not from_bus or not to_bus:
            row.complain(f"The {quoted('to' if from_bus else 'from')} bus is missing.")
        elif from_bus == to_bus:
            row.complain(f"The line starts and ends at bus {quoted(to_bus)}.")
        else:
            row.claim("line", name, first_row)
    facts.lines = lines_in(sheet, names, *ends)
    facts.damage = _given(names, sheet.amounts("repair_hours", quantities.REPAIR_HOURS))
    facts.cv = _given(names, sheet.amounts("cv", quantities.SPREAD))
    facts.chance = _given(names, sheet.amounts("chance", quantities.CHANCE))
    facts.trees = _given(names, sheet.amounts("tree_exposure", quantities.TREES))
    if any(column in sheet for column in BUS_VALUES):
        _read_bus_columns(sheet, _buses_fed(sheet, facts.lines, sources), facts)
    else:
        facts.buses = {line.to_bus: BusFacts() for line in facts.lines if not line.normally_open}


def _buses_fed(sheet: Sheet, lines: list[LineFacts], sources: Sequence[str]) -> list[str | None]:
    """The bus that each row's load is on. That is its 'to', unless the row is plainly written backwards."""
    fed = [None if line.normally_open else line.to_bus for line in lines]
    if not sources or not _may_have_loops(lines, sources):
        return fed
    on_lines = (bus for line in lines for bus in (line.from_bus, line.to_bus))
    number = {bus: at for at, bus in enumerate(dict.fromkeys([*sources, *on_lines]))}
    starts = np.array([number[line.from_bus] for line in lines])
    ends = np.array([number[line.to_bus] for line in lines])
    is_closed = np.array([bus is not None for bus in fed])
    supply = trace_supply(len(number), [*{number[bus] for bus in sources}], starts, ends, is_closed)
    backwards = np.flatnonzero(supply.feed_line[starts] == np.arange(len(lines))).tolist()
    # Where no two rows share a 'to', the table is sound, and the source has only been put elsewhere.
    is_slip = len({*filter(None, fed)}) < is_closed.sum()
    if is_slip:
        for at in backwards:
            fed[at] = lines[at].from_bus
    if backwards:
        rows = listed([str(sheet.rows[at][0]) for at in backwards])
        end = "'from' bus, which is the one that they feed" if is_slip else "'to' bus"
        sheet.report.warnings.append(
            f"{sheet.name}: these rows point towards the source: {rows}. Their loads are on the {end}."
        )
    return fed


def _given(names: Sequence[str | None], values: list[float | None]) -> dict[str, float]:
    pairs = zip(names, values, strict=True)
    return {name: value for name, value in pairs if name and value is not None}


def _read_buses(sheet: Sheet, facts: _Facts) -> None:
    sheet.rename("line", "bus")
    sheet.rename("line", "label")
    sheet.rename("phases", "load_phases")
    sheet.require("bus")
    sheet.require_whole_positions()
    drop_doubtful_columns(sheet)
    sheet.report_unused(BUS_COLUMNS)
    sheet.report.notes.append(f"Read {counted(len(sheet.rows), 'bus', 'buses')} from {sheet.name}.")
    on_lines = Finder("bus", [bus for line in facts.lines for bus in (line.from_bus, line.to_bus)])
    first_row: dict[str, int] = {}
    names: list[str | None] = []
    for row, given in zip(sheet, sheet.texts("bus"), strict=True):
        # A bus that no line touches is kept, so that its load is reported as unconnected.
        name = on_lines.find(row, given, must_exist=False)
        names.append(name if name and row.claim("bus", name, first_row) else None)
    _read_bus_columns(sheet, names, facts)
    facts.sources += filter(None, compress(names, sheet.flags("source")))


def loads_in(sheet: Sheet) -> list[BusFacts]:
    """What each row says of a bus, less its place."""
    for axis in ("x", "y", "longitude", "latitude"):
        sheet.columns.pop(axis, None)
    facts = _Facts(geographic=False)
    _read_bus_columns(sheet, [str(at) for at in range(len(sheet.rows))], facts)
    return [*facts.buses.values()]


def _read_bus_columns(sheet: Sheet, names: Sequence[str | None], facts: _Facts) -> None:
    """`names` has the bus that each row is about, if any."""
    facts.buses |= {name: BusFacts() for name in names if name and name not in facts.buses}
    buses = [facts.buses[name] if name else BusFacts() for name in names]
    places = PLACES_ON_EARTH if facts.geographic else PLACES
    numbers = {column: (column, quantity) for column, quantity in LOADS.items()} | places
    for fact, (column, quantity) in numbers.items():
        for at, value in enumerate(sheet.amounts(column, quantity) if column in sheet else ()):
            if value is None:
                continue
            if (earlier := getattr(buses[at], fact)) is not None and earlier != value:
                clash = f"has {fact} {value:g} here but {earlier:g} before"
                hint = (
                    " If a row points backwards, turn it or name the source."
                    if "to" in sheet
                    else ""
                )
                sheet.complain(sheet.rows[at][0], f"Bus {quoted(names[at])} {clash}.{hint}")
            setattr(buses[at], fact, value)
    phases = sheet.each("load_phases", lambda row: phases_in(row, "load_phases"), UNKNOWN)
    others: dict[str, Sequence[object]] = {word: sheet.texts(word) for word in WORDS}
    for fact, values in (others | {"phases": phases}).items():
        for bus, given in compress(zip(buses, values, strict=True), values):
            setattr(bus, fact, given)
    facts.priority |= _given(names, sheet.amounts("priority", quantities.PRIORITY))


def _may_have_loops(lines: Sequence[LineFacts], sources: Sequence[str]) -> bool:
    fed = [line.to_bus for line in lines if not line.normally_open]
    return len({*fed, *sources}) < len(fed) + len(sources)


def _part_phases(facts: _Facts, sources: Sequence[str], report: Report) -> None:
    closed = [line for line in facts.lines if not line.normally_open]
    joints = [Joint([line.from_bus, line.to_bus], [line.phases] * 2) for line in closed]
    loads = [Joint([name], [bus.phases]) for name, bus in facts.buses.items() if bus.has_load]
    parting = part_phases(joints + loads, sources)
    for line, joint in zip(closed, joints, strict=True):
        (line.from_bus, line.to_bus), line.phases = joint.buses, joint.phases[0]
    for bus, origin in parting.origins.items():
        place = facts.buses.get(origin, BusFacts())
        facts.buses[bus] = BusFacts(x=place.x, y=place.y)
    for bus in parting.split:
        facts.buses.setdefault(bus, BusFacts()).is_split = True
    report.notes += parting.notes
    report.warnings += parting.warnings


def _never_supplied(lines: Sequence[LineFacts]) -> list[str]:
    supplied = {line.to_bus for line in lines if not line.normally_open}
    return [*dict.fromkeys(line.from_bus for line in lines if line.from_bus not in supplied)]


def _warn_of_near_twins(name: str, lines: Sequence[LineFacts], report: Report) -> None:
    """A slip of case would otherwise make a new source without a word."""
    names = Finder("bus", [bus for line in lines for bus in (line.from_bus, line.to_bus)])
    if twins := [" and ".join(map(quoted, same)) for same in names.alike.values() if len(same) > 1]:
        report.warnings.append(
            f"{name}: these differ only in case or spacing, and are separate buses: {listed(twins)}."
        )
