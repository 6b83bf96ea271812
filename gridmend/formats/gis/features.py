"""What each feature of the layers says of itself, before any is joined to another."""

from dataclasses import dataclass, field
from itertools import repeat

from gridmend.basics import quantities
from gridmend.basics.errors import counted, listed, refuse
from gridmend.formats.gis.layer import Layer, Shape
from gridmend.formats.tables.feeder_tables import (
    BUS_COLUMNS,
    LINE_COLUMNS,
    LOADS,
    lines_in,
    loads_in,
    tidy_line_columns,
)
from gridmend.network.assembly import BusFacts, LineFacts


@dataclass(eq=False)
class Feature:
    origin: str
    """Such as "poles.shp, feature 7"."""
    shape: Shape
    line: LineFacts
    """Its name and ends are empty where the layer gives none."""
    load: BusFacts
    numbers: dict[str, float]
    """Its repair hours, spread, chance, tree exposure and priority, where it has them."""
    bus: str = ""
    is_source: bool = False

    @property
    def title(self) -> str:
        return self.line.name or self.bus or self.origin

    @property
    def has_named_ends(self) -> bool:
        return bool(self.line.from_bus and self.line.to_bus)


@dataclass
class Features:
    lines: list[Feature] = field(default_factory=list)
    """With the devices that name both their ends."""
    switches: list[Feature] = field(default_factory=list)
    """Those that are only a point."""
    points: list[Feature] = field(default_factory=list)
    lists_switches: bool = False


def features_in(layers: list[Layer]) -> Features:
    found = Features()
    for layer in layers:
        sheet = layer.sheet
        if not layer.has_lines and "to" not in sheet:
            sheet.rename("phases", "load_phases")
        elif layer.has_lines and "to" in sheet:
            sheet.rename("source", "from")
        tidy_line_columns(sheet)
        sheet.report_unused([*LINE_COLUMNS, *BUS_COLUMNS], also=("@id", "feature"))
        sheet.report.notes.append(f"Read {counted(len(sheet.rows), 'feature')} from {sheet.name}.")
        for feature in _features_of(layer):
            is_device = feature.line.switch or feature.line.normally_open
            if layer.has_lines or feature.has_named_ends:
                found.lines.append(feature)
            else:
                (found.switches if is_device else found.points).append(feature)
        found.lists_switches |= "switch" in sheet or sheet.role == "switches"
    found.lists_switches |= bool(found.switches)
    loaded = [layer.sheet for layer in layers if any(load in layer.sheet for load in LOADS)]
    if len(loaded) > 1 and not all(sheet.is_mapped for sheet in loaded):
        told = (
            f"{sheet.name} ({', '.join(filter(sheet.__contains__, LOADS))})" for sheet in loaded
        )
        loaded[0].report.warnings.append(
            f"Loads come from several layers, and are added: {listed([*told])}."
        )
    refuse(problem for layer in layers for problem in layer.sheet.problems_by_row)
    return found


def _features_of(layer: Layer) -> list[Feature]:
    sheet = layer.sheet
    lines = lines_in(sheet, *(sheet.texts(column) for column in ("line", "from", "to")))
    if "switch" not in sheet or sheet.role == "switches":
        for line in lines:
            line.switch = sheet.role == "switches"
    if sheet.role == "cables":
        for line in lines:
            line.underground = True
    columns = {
        "repair_hours": sheet.amounts("repair_hours", quantities.REPAIR_HOURS),
        "cv": sheet.amounts("cv", quantities.SPREAD),
        "chance": sheet.amounts("chance", quantities.CHANCE),
        "trees": sheet.amounts("tree_exposure", quantities.TREES),
        "priority": sheet.amounts("priority", quantities.PRIORITY),
    }
    numbers = [
        {name: value for name, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    ]
    origins = (f"{sheet.name}, feature {number}" for number, _ in sheet.rows)
    is_source = repeat(True) if sheet.role == "sources" else sheet.flags("source")
    loads, buses = loads_in(sheet), sheet.texts("bus")
    return [*map(Feature, origins, layer.shape_of_rows(), lines, loads, numbers, buses, is_source)]
