"""A plan as files for crews, a call centre or a GIS."""

from collections.abc import Callable

from gridmend.analyses.estimates import estimates_of
from gridmend.basics.errors import InputError, listed, quoted
from gridmend.network.areas import areas_of
from gridmend.output.map_exports import as_geojson, as_geopackage, estimate_layers, plan_layers
from gridmend.output.table_writers import as_csv, as_xlsx
from gridmend.output.tables import (
    Table,
    area_table,
    bus_table,
    crew_table,
    given_out_table,
    history_table,
    interruption_table,
    switching_table,
    with_clock_times,
)
from gridmend.output.work_orders import orders_to_print, work_orders
from gridmend.planning.results.plan import Plan


def restoration_times(plan: Plan) -> Table:
    return with_clock_times(bus_table(plan), plan.study)


TABLES: dict[str, Callable[[Plan], Table]] = {
    "work-orders": work_orders,
    "buses": restoration_times,
    "switching": lambda plan: with_clock_times(switching_table(plan), plan.study),
    "crews": crew_table,
    "areas": lambda plan: with_clock_times(area_table(plan), plan.study),
    "interruptions": lambda plan: with_clock_times(interruption_table(plan), plan.study),
    "history": lambda plan: with_clock_times(history_table(plan.study), plan.study),
    "estimates": lambda plan: with_clock_times(given_out_table(estimates_of(plan)), plan.study),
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
            "estimates": False,  # They take a simulation.
            "crews": plan.study.roster.has_names,
            "areas": areas_of(plan.study.feeder),
            "interruptions": plan.interruptions.off.any(),
            "history": plan.study.record.log,
        }
        names = [table] if table else [name for name in TABLES if has_rows.get(name, True)]
        return as_xlsx({name: TABLES[name](plan) for name in names})
    if suffix == ".html" and table in (None, "work-orders"):
        return orders_to_print(plan)
    if suffix in MAP_WRITERS and table == "estimates":
        return MAP_WRITERS[suffix](estimate_layers(estimates_of(plan)), plan.feeder.geographic)
    if suffix in MAP_WRITERS:
        return MAP_WRITERS[suffix](plan_layers(plan), plan.feeder.geographic)
    raise InputError(
        f"Gridmend exports .csv, .xlsx, .geojson and .gpkg files, and work orders as .html, not "
        f"{quoted(suffix)}."
    )
