"""A hardening case as tables, JSON and files."""

from collections.abc import Iterator
from dataclasses import asdict, astuple, replace
from typing import Any

from gridmend.analyses.case.findings import AreaBenefit, CaseProject, HardeningCase, Swing, WindLoss
from gridmend.basics.errors import InputError, quoted
from gridmend.output.case_assumptions import assumption_table
from gridmend.output.exports import MAP_WRITERS
from gridmend.output.map_exports import Features
from gridmend.output.table_writers import as_csv, as_xlsx
from gridmend.output.tables import Table, record_table
from gridmend.uncertainty.statistics import Interval

WIND_COLUMNS = (
    "gust_m_s",
    "return_period_years",
    "storms_a_year",
    "jobs",
    "loss_before",
    "loss_after",
)


def project_table(case: HardeningCase) -> Table:
    columns = record_table(CaseProject, case.projects).columns
    del columns["path"], columns["lines"], columns["shares"]
    columns["benefit"] = [own and round(own, 2) for own in columns["benefit"]]
    columns["benefit_cost_ratio"] = [own and round(own, 4) for own in columns["benefit_cost_ratio"]]
    return Table({"project": columns.pop("number"), **columns})


def case_tables(case: HardeningCase) -> dict[str, Table]:
    lines = [
        (one.number, one.measure, line, share)
        for one in case.projects
        for line, share in zip(one.lines, one.shares, strict=True)
    ]
    winds = record_table(WindLoss, case.by_wind).columns.values()
    return {
        "projects": Table(
            project_table(case).columns | {"currency": [case.currency] * len(case.projects)}
        ),
        "lines": Table.of_rows(("project", "measure", "line", "share_of_length"), lines),
        "results": Table.of_rows(
            ("figure", "unit", "value", "low_95", "high_95"), [*_results(case)]
        ),
        **({"assumptions": assumption_table(case.study, case)} if case.study else {}),
        "areas": record_table(AreaBenefit, case.by_area),
        "winds": Table(dict(zip(WIND_COLUMNS, winds, strict=True))),
        "sensitivity": record_table(Swing, case.sensitivity),
    }


def _results(case: HardeningCase) -> Iterator[tuple[Any, ...]]:
    currency, money = case.currency, case.money
    figures: list[tuple[str, str, float | Interval | None]] = [("Cost", currency, case.cost)]
    savings = (
        ("Outages", case.unit, case.outages),
        ("Customer-hours", "h", case.customer_hours),
        ("Loss", currency, case.loss),
    )
    for name, unit, saving in savings:
        if saving:
            figures += [
                (f"{name} a year now", unit, saving.before),
                (f"{name} saved a year", unit, saving.saved),
            ]
    if money:
        figures += [
            ("Outages avoided, over the lives", currency, money.outages_avoided),
            ("Repairs avoided, over the lives", currency, money.repairs_avoided),
            ("Upkeep, over the lives", currency, money.upkeep),
            ("Benefit", currency, money.benefit),
            ("Benefit-cost ratio", "", money.benefit_cost_ratio),
        ]
    figures.append(("Break-even price", f"{currency} a {case.unit}", case.break_even_price))
    for name, unit, value in figures:
        yield name, unit, *(astuple(value) if isinstance(value, Interval) else (value, None, None))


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
    if paths and not any(paths):
        raise InputError("The feeder has no coordinates, so its projects cannot go on a map.")
    layer = Features("LineString", paths, tables["projects"].records)
    return MAP_WRITERS[suffix]({"projects": layer}, case.geographic)


def case_as_json(case: HardeningCase) -> dict[str, Any]:
    found = {"cost": case.cost, **asdict(replace(case, study=None))}
    del found["geographic"], found["example"], found["study"]
    for project in found["projects"]:
        del project["path"]
    for wind in found["by_wind"]:
        wind["years"] = wind["years"] if wind["per_year"] else None
    return found
