"""A plan as files for crews, a call centre or a GIS."""

import json
from collections.abc import Callable
from datetime import datetime
from math import isnan
from typing import Any

from gridmend.errors import InputError, listed, quoted
from gridmend.output.phrases import step_words
from gridmend.output.table_writers import as_csv, as_xlsx
from gridmend.output.tables import (
    NOT_WORKABLE,
    Table,
    area_table,
    bus_table,
    cells,
    crew_table,
    line_table,
    repair_table,
    switching_table,
)
from gridmend.planning.areas import areas_of
from gridmend.planning.plan import Plan
from gridmend.study import Study
from gridmend.work.problem import SAME_HOUR

TIMES = (
    "hour",
    "departure",
    "start",
    "finish",
    "energized",
    "restored",
    "restored_p50",
    "restored_p90",
    "half_back",
    "most_back",
    "all_back",
)


def work_orders(plan: Plan, with_switching: bool = True) -> Table:
    """Each crew's jobs together, in the order in which it does them."""
    repairs = repair_table(plan)
    if with_switching and plan.switching:
        repairs = Table(repairs.columns | _switching_by_job(plan))
    crews = repairs.columns["crew"]
    by_crew = repairs.taking(sorted(range(len(crews)), key=crews.__getitem__)).columns
    wanted = (
        "crew",
        "crew_name",
        "line",
        "job",
        "crew_kind",
        "from",
        "to",
        "repair_hours",
        "departure",
        "start",
        "finish",
        "energized",
        "needed",
        "switching_before",
        "switching_after",
    )
    return with_clock_times(
        Table({name: by_crew[name] for name in wanted if name in by_crew}), plan.study
    )


def _switching_by_job(plan: Plan) -> dict[str, list[str]]:
    """A step stands with the job whose end it waits for, or else with the next that a crew sets off on."""
    repairs = plan.repairs
    before, after = ([list[str]() for _ in repairs] for _ in range(2))
    for number, step in enumerate(plan.switching, 1):
        ending = [at for at, job in enumerate(repairs) if abs(job.finish - step.hour) <= SAME_HOUR]
        coming = [at for at, job in enumerate(repairs) if job.departure >= step.hour]
        place = min(
            ending or coming or [len(repairs) - 1], key=lambda at: repairs[at].line != step.line
        )
        (before if coming and not ending else after)[place].append(f"{number}. {step_words(step)}")
    if faults := plan.electrical_check.violations:
        for steps in filter(None, [*before, *after]):
            steps.insert(0, NOT_WORKABLE + faults[0].rstrip("."))
    return {
        "switching_before": [*map("; ".join, before)],
        "switching_after": [*map("; ".join, after)],
    }


def restoration_times(plan: Plan) -> Table:
    return with_clock_times(bus_table(plan), plan.study)


def with_clock_times(table: Table, study: Study) -> Table:
    """With a date and time beside the hours, if the study has a start time."""
    if not study.settings.start_time:
        return table
    times = {
        f"{name}_time": [
            None if hour is None else study.settings.time_at(hour) for hour in table.columns[name]
        ]
        for name in TIMES
        if name in table.columns
    }
    return Table(table.columns | times)


TABLES: dict[str, Callable[[Plan], Table]] = {
    "work-orders": work_orders,
    "buses": restoration_times,
    "switching": lambda plan: with_clock_times(switching_table(plan), plan.study),
    "crews": crew_table,
    "areas": lambda plan: with_clock_times(area_table(plan), plan.study),
}


def as_geojson(plan: Plan) -> bytes:
    """The feeder with its plan. A bus without coordinates has no geometry, nor have its lines."""
    feeder = plan.feeder
    points = zip(feeder.buses.x.tolist(), feeder.buses.y.tolist(), strict=True)
    places = [None if isnan(x) else [x, y] for x, y in points]
    repairs = _repairs_by_line(plan)
    energized = cells(plan.bus_hours[feeder.lines.to_bus])
    features = []
    for line, record in enumerate(line_table(plan.study).records):
        ends = [places[end[line]] for end in (feeder.lines.from_bus, feeder.lines.to_bus)]
        record["energized"] = energized[line] if feeder.in_service[line] else None
        record |= repairs.get(record["line"], {})
        features.append(_feature("LineString", ends if all(ends) else None, record))
    for bus, record in enumerate(restoration_times(plan).records):
        features.append(_feature("Point", places[bus], {**record, "source": bus in feeder.sources}))
    collection = {
        "type": "FeatureCollection",
        "geographic": feeder.geographic,
        "features": features,
    }
    return json.dumps(collection, default=datetime.isoformat).encode()


def _repairs_by_line(plan: Plan) -> dict[str, dict[str, Any]]:
    """A line with several jobs has its first one's crew and start, and the hours and finish of all."""
    found: dict[str, dict[str, Any]] = {}
    for job in with_clock_times(repair_table(plan), plan.study).records:
        first = found.setdefault(job["line"], job)
        first["repair_hours"] = plan.study.settings.damage[job["line"]]
        first.pop("job", None)
        for name in {"finish", "finish_time"} & set(job):
            first[name] = max(first[name], job[name])
    return found


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def exported(plan: Plan, suffix: str, table: str | None = None) -> bytes:
    """A workbook holds every table unless one is named. A CSV holds the work orders by default."""
    if table is not None and table not in TABLES:
        raise InputError(f"There is no table {quoted(table)}. Use {listed([*TABLES])}.")
    if suffix == ".csv":
        return as_csv(TABLES[table or "work-orders"](plan))
    if suffix == ".xlsx":
        has_rows = {
            "switching": plan.switching,
            "crews": plan.study.settings.roster,
            "areas": areas_of(plan.study.feeder),
        }
        names = [table] if table else [name for name in TABLES if has_rows.get(name, True)]
        return as_xlsx({name: TABLES[name](plan) for name in names})
    if suffix == ".geojson":
        return as_geojson(plan)
    raise InputError(f"Gridmend exports .csv, .xlsx and .geojson files, not {quoted(suffix)}.")
