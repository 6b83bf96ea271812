"""A hardening case as tables, JSON and files."""

from dataclasses import asdict
from typing import Any

from gridmend.analyses.case.findings import AreaBenefit, CaseProject, HardeningCase, Swing, WindLoss
from gridmend.errors import InputError, quoted
from gridmend.output.exports import MAP_WRITERS
from gridmend.output.map_exports import Features
from gridmend.output.table_writers import as_csv, as_xlsx
from gridmend.output.tables import Table, record_table


def project_table(case: HardeningCase) -> Table:
    columns = record_table(CaseProject, case.projects).columns
    del columns["path"], columns["lines"]
    columns["benefit"] = [own and round(own, 2) for own in columns["benefit"]]
    columns["benefit_cost_ratio"] = [own and round(own, 4) for own in columns["benefit_cost_ratio"]]
    return Table({"project": columns.pop("number"), **columns})


def case_tables(case: HardeningCase) -> dict[str, Table]:
    lines = [(one.number, one.measure, line) for one in case.projects for line in one.lines]
    names = ("project", "measure", "line")
    return {
        "projects": Table(
            project_table(case).columns | {"currency": [case.currency] * len(case.projects)}
        ),
        "lines": Table({name: [row[at] for row in lines] for at, name in enumerate(names)}),
        "areas": record_table(AreaBenefit, case.by_area),
        "winds": record_table(WindLoss, case.by_wind),
        "sensitivity": record_table(Swing, case.sensitivity),
    }


def exported_case(case: HardeningCase, suffix: str) -> bytes:
    tables = case_tables(case)
    if suffix == ".csv":
        return as_csv(tables["projects"])
    if suffix == ".xlsx":
        return as_xlsx(tables)
    if suffix not in MAP_WRITERS:
        raise InputError(
            f"Projects export as .xlsx, .csv, .geojson or .gpkg, not {quoted(suffix)}."
        )
    paths = [[*map(list, project.path)] or None for project in case.projects]
    layer = Features("LineString", paths, tables["projects"].records)
    return MAP_WRITERS[suffix]({"projects": layer}, case.geographic)


def case_as_json(case: HardeningCase) -> dict[str, Any]:
    found = {"cost": case.cost, **asdict(case)}
    del found["geographic"], found["example"]
    for project in found["projects"]:
        del project["path"]
    for wind in found["by_wind"]:
        wind["years"] = wind["years"] if wind["per_year"] else None
    return found
