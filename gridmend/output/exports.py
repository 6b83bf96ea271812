"""A plan as files for crews, a call centre or a GIS."""

from collections.abc import Callable

from gridmend.errors import InputError, listed, quoted
from gridmend.output.map_exports import as_geojson, as_geopackage, plan_layers
from gridmend.output.phrases import step_words
from gridmend.output.table_writers import as_csv, as_xlsx
from gridmend.output.tables import (
    NOT_WORKABLE,
    Table,
    area_table,
    bus_table,
    crew_table,
    repair_table,
    switching_table,
    with_clock_times,
)
from gridmend.planning.areas import areas_of
from gridmend.planning.plan import Plan
from gridmend.work.problem import SAME_HOUR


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


TABLES: dict[str, Callable[[Plan], Table]] = {
    "work-orders": work_orders,
    "buses": restoration_times,
    "switching": lambda plan: with_clock_times(switching_table(plan), plan.study),
    "crews": crew_table,
    "areas": lambda plan: with_clock_times(area_table(plan), plan.study),
}
MAP_WRITERS = {".geojson": as_geojson, ".gpkg": as_geopackage}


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
    if suffix in MAP_WRITERS:
        return MAP_WRITERS[suffix](plan_layers(plan), plan.feeder.geographic)
    raise InputError(
        f"Gridmend exports .csv, .xlsx, .geojson and .gpkg files, not {quoted(suffix)}."
    )
