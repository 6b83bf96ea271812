"""Finds where a study's options and record do not fit its feeder or each other."""

from collections.abc import Iterable, Iterator
from itertools import chain, filterfalse
from typing import TYPE_CHECKING

from gridmend.basics.errors import MOST_SUGGESTIONS, quoted, suggestion, unknown_names
from gridmend.network.feeder import NONE, Buses, Lines
from gridmend.network.positions import has_own_positions
from gridmend.network.road_layer import RoadLayer
from gridmend.network.travel_table import TravelTable
from gridmend.study.reports import StepReport

if TYPE_CHECKING:
    from gridmend.study.study import Study

BASIS_NAMES = {"weight": "given weights", "kw": "loads in kW", "customers": "customer counts"}


def mismatches(study: "Study") -> Iterator[str]:
    """Yield a sentence for each."""
    if (study.lines_of_jobs == NONE).any():
        yield from _unknown("line", study.record.lines, study.feeder.lines)
    yield from _unknown("line", _lines_named(study), study.feeder.lines)
    yield from _unknown("bus", _buses_named(study), study.feeder.buses)
    yield from _crew_mismatches(study)
    yield from _road_mismatches(study)
    if (basis := study.options.loads.basis) not in study.bases:
        yield f"This feeder has no {BASIS_NAMES[basis]} to weigh its buses by."


def _lines_named(study: "Study") -> Iterator[str]:
    options, record = study.options, study.record
    yield from (entry.line for entry in record.log if isinstance(entry, StepReport))
    yield from options.network.custom_switches
    yield from options.network.ratings
    yield from options.planning.own_order
    yield from options.hardening.forced
    yield from (line for line, _ in options.hardening.forbidden)
    yield from (option.line for option in options.line_options)
    yield from options.uncertainty.line_cv
    yield from (*options.storm.chances, *options.storm.trees, *options.storm.hours_if_damaged)
    if record.orders:
        yield from record.orders.opened or ()
        yield from (line for step in record.orders.steps for line in (step.line, *step.after))


def _buses_named(study: "Study") -> Iterator[str]:
    loads, depot = study.options.loads, study.options.crews.driving.depot
    by_bus = (loads.priority, loads.weights, loads.restore_by, loads.restore_first)
    depots = [depot] if isinstance(depot, str) and depot not in study.depot_names else []
    return chain(*by_bus, study.options.labels, depots)


def _crew_mismatches(study: "Study") -> Iterator[str]:
    crews, named = study.options.crews, study.depot_names
    depots = [row.depot for row in crews.roster if row.depot and row.depot not in named]
    yield from _unknown("depot or bus", dict.fromkeys(depots), study.feeder.buses)
    for crew in sorted(study.record.crews_at_work):
        if crew not in study.roster.place_of:
            yield f"The record has crew {crew} on a job, and the roster has no such crew."
    if not crews.driving.enabled or isinstance(study.built.travel_source, TravelTable):
        return
    if not has_own_positions(study.feeder):
        yield (
            "Driving needs coordinates, and this feeder has none. Add them with a bus table, "
            "or give a table of travel times."
        )
    elif study.ground.is_assumed:
        yield "Driving needs the map's scale. Give the km per unit of x and y (--scale)."


def _road_mismatches(study: "Study") -> Iterator[str]:
    roads, closed = study.built.travel_source, study.options.crews.closed_roads
    if not closed:
        return
    if not isinstance(roads, RoadLayer):
        yield "There are no roads to close. Give a layer of them (--roads)."
    elif unknown := [key for key in closed if key not in roads.called]:
        for key, hint in unknown_names(unknown, [*roads.called]):
            yield f"{roads.name} has no road {quoted(key)}.{hint}"
    elif len({road for key in closed for road in roads.called[key]}) == len(roads.ids):
        yield "At least one road must stay open."


def _unknown(kind: str, names: Iterable[str], table: Buses | Lines) -> Iterator[str]:
    for count, name in enumerate(filterfalse(table.index.__contains__, names)):
        hint = suggestion(name, table.names) if count < MOST_SUGGESTIONS else ""
        yield f"The feeder has no {kind} {quoted(name)}.{hint}"
