"""A plan's repairs, lines and buses as tables, for the screen and for files."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from math import ceil, floor
from typing import Any, Self

import numpy as np

from gridmend.analyses.estimates import Estimate, Estimates
from gridmend.analyses.risk import Risk
from gridmend.analyses.simulation import Simulation
from gridmend.basics.arrays import Floats, rows_of, sums_by
from gridmend.electrical.check import HeldBack
from gridmend.electrical.readings import rated_amps
from gridmend.network.phases import letters
from gridmend.output.progress_words import history, progress_words
from gridmend.output.step_progress import taken_words
from gridmend.planning.results.areas import results_by_area
from gridmend.planning.results.plan import Plan
from gridmend.storm_room.assumed_times import ASSUMED, assumed_times
from gridmend.storm_room.holds import holds_awaited
from gridmend.study.jobs import Job
from gridmend.study.study import Study
from gridmend.switching.timeline import SwitchingStep
from gridmend.work.problem import SAME_HOUR
from gridmend.work.roster import COLUMNS as CREW_COLUMNS

DECIMALS = 6
TIMES = (
    "hour",
    "failed",
    "not_before",
    "at",
    "given_at",
    "p90",
    "actual",
    "hours_to_90",
    "hours_to_100",
    "off",
    "on",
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
    "all_back_p90",
)
ESTIMATE_COLUMNS = {"p50": "restored_p50", "p90": "restored_p90"}
NOT_WORKABLE = "Do not follow: this switching is not workable. "


@dataclass(frozen=True)
class Table:
    """Columns by header. A cell is text, a number, a flag, or None where nothing is known."""

    columns: dict[str, list[Any]]

    @classmethod
    def of_rows(cls, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Self:
        return cls({name: [row[at] for row in rows] for at, name in enumerate(header)})

    @property
    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip(*self.columns.values(), strict=True))

    @property
    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def taking(self, rows: Sequence[int]) -> Self:
        return type(self)(
            {name: [cells[at] for at in rows] for name, cells in self.columns.items()}
        )


def cells(values: Floats) -> list[float | None]:
    """Rounded past the noise of summing, with None for what is not a finite number."""
    return [value if value - value == 0 else None for value in values.round(DECIMALS).tolist()]


def repair_table(plan: Plan) -> Table:
    feeder, damage, schedule = plan.feeder, plan.study.damage, plan.schedule
    order = plan.order
    line = damage.line[order]
    named, so_far = _named_lines(plan.study, line.tolist()), progress_words(plan.study)
    return Table(
        {
            "order": list(range(1, len(order) + 1)),
            **_tickets(plan.study, order.tolist(), ("ticket",)),
            "line": named.pop("line"),
            **({"job": (damage.number[order] + 1).tolist()} if damage.number.any() else {}),
            "crew": (schedule.crew[order] + 1).tolist(),
            **(
                {"crew_name": [job.crew_name for job in plan.repairs]}
                if plan.study.roster.has_names
                else {}
            ),
            **(
                {"crew_kind": [job.crew_kind for job in plan.repairs]}
                if plan.problem.has_trees
                else {}
            ),
            **(
                {"so_far": [so_far[job] for job in order]}
                if any(so_far) or plan.study.record.is_running
                else {}
            ),
            "repair_hours": damage.hours[order].tolist(),
            **_estimates_if_other(plan.study, order.tolist()),
            **(
                {"departure": cells(schedule.departure[order])}
                if plan.study.options.crews.driving.enabled
                else {}
            ),
            "start": cells(schedule.start[order]),
            "finish": cells(schedule.finish[order]),
            "energized": cells(plan.repair_energized[order]),
            **({} if (needed := plan.is_needed[order]).all() else {"needed": needed.tolist()}),
            **_tickets(
                plan.study,
                order.tolist(),
                ("damage", "count", "notes", "hazard", "failed", "not_before"),
            ),
            "weight_behind": cells(feeder.behind_lines(plan.weights)[line]),
            "rho": cells(plan.rho[order]),
            **named,
        }
    )


def _estimates_if_other(study: Study, order: list[int]) -> dict[str, list[Any]]:
    """Return the column of estimates, once any job has taken or will take other hours."""
    states = [study.jobs[job] for job in order]
    differs = any(abs(state.hours - state.job.hours) > SAME_HOUR for state in states)
    return {"estimate": [state.job.hours for state in states]} if differs else {}


def _tickets(study: Study, order: list[int], names: Sequence[str]) -> dict[str, list[Any]]:
    """Those of these columns that any job has something in."""
    jobs = [study.jobs[job].job for job in order]
    columns = {name: [getattr(job, name) for job in jobs] for name in names}
    return {name: own for name, own in columns.items() if set(own) - {Job._field_defaults[name]}}


def line_table(study: Study) -> Table:
    lines = study.feeder.lines
    return Table(
        {
            **_named_lines(study, range(len(lines))),
            "repair_hours": [hours or None for hours in study.repair_hours.tolist()],
            "switch": study.switched.tolist(),
            "normally_open": lines.normally_open.tolist(),
            "underground": lines.underground.tolist(),
            "length_km": cells(lines.length_km),
            "amps": cells(rated_amps(study.feeder, study.limits)),
            **({} if np.isnan(lines.kv).all() else {"kv": cells(lines.kv)}),
            **({"phases": [*map(letters, lines.phases.tolist())]} if lines.phases.any() else {}),
            "cv": [study.options.uncertainty.line_cv.get(name) for name in lines.names],
            "chance": [study.options.storm.chances.get(name) for name in lines.names],
            "tree_exposure": [study.options.storm.trees.get(name) for name in lines.names],
        }
    )


def bus_table(plan: Plan) -> Table:
    study = plan.study
    buses = study.feeder.buses
    moved = {bus: round(move, DECIMALS) for bus, move in plan.moved_hours.items()}
    loads = {"kw": buses.kw, "customers": buses.customers}
    if study.options.loads.basis == "weight":
        loads["weight"] = study.basis_values
    return Table(
        {
            "bus": list(buses.names),
            **({"label": list(buses.labels)} if any(buses.labels) else {}),
            **({"area": list(buses.areas)} if any(buses.areas) else {}),
            **{name: cells(values) for name, values in loads.items() if values is not None},
            **(
                {"load_phases": [*map(letters, buses.phases.tolist())]}
                if buses.phases.any()
                else {}
            ),
            "priority": study.priority.tolist(),
            "restored": cells(plan.bus_hours),
            **_outages_if_other(plan),
            **(
                {"moved": [moved.get(bus) for bus in buses.names]}
                if study.record.is_running
                else {}
            ),
            "harm": cells(np.asarray(plan.weights * plan.outage_hours)),
        }
    )


def _outages_if_other(plan: Plan) -> dict[str, list[Any]]:
    """Return each bus's interruptions and hours without power, unless all are one from hour 0."""
    if not plan.interruptions.off.any():
        return {}
    counts = np.bincount(plan.interruptions.bus, minlength=len(plan.bus_hours))
    return {"interruptions": counts.tolist(), "outage_hours": cells(plan.outage_hours)}


def interruption_table(plan: Plan) -> Table:
    """Return a row for each time that each bus is without power."""
    buses = plan.study.feeder.buses
    bus, off, on = found = rows_of(plan.interruptions, np.lexsort(plan.interruptions[1::-1]))
    assumed = {}
    if plan.study.now:
        flags = zip(*(one.tolist() for one in assumed_times(plan.study, found)), strict=True)
        assumed["assumed"] = [ASSUMED[start, end] for start, end in flags]
    loads = {"kw": buses.kw, "customers": buses.customers}
    return Table(
        {
            "bus": [buses.names[at] for at in bus.tolist()],
            **{name: cells(values[bus]) for name, values in loads.items() if values is not None},
            "off": cells(off),
            "on": cells(on),
            **assumed,
        }
    )


def history_table(study: Study, job_ids: set[int] | None = None) -> Table:
    rows = history(study, job_ids)
    return Table(
        {
            "report": [row.number for row in rows],
            "hour": [round(row.hour, DECIMALS) for row in rows],
            "ticket": [row.job and row.job.ticket for row in rows],
            "line": [row.job and row.job.line for row in rows],
            "source": [row.source for row in rows],
            "what": [row.words for row in rows],
        }
    )


def crew_table(plan: Plan) -> Table:
    """The roster, and what the plan asks of each crew."""
    options, order = plan.study.options, plan.order
    crew = plan.schedule.crew[order]
    roster = plan.study.roster.crews
    columns = {name: [getattr(one, name) for one in roster] for name in CREW_COLUMNS}
    columns["shift_hours"] = [one.shift_hours or options.crews.shift for one in roster]
    last = np.full(len(roster), np.nan)
    np.fmax.at(last, crew, plan.schedule.finish[order])
    totals = {"jobs": np.ones(len(crew)), "work_hours": plan.study.damage.hours[order]}
    totals |= {"driving_hours": plan.days.driving[order]} if options.crews.driving.enabled else {}
    sums = {name: sums_by(crew, values, len(last)) for name, values in totals.items()}
    sums["last_finish"] = last
    return Table(columns | {name: cells(own) for name, own in sums.items()})


def area_table(plan: Plan) -> Table:
    results = results_by_area(plan)
    out = {
        f"{load}_out": [one.without_power(load) for one in results] for load in ("kw", "customers")
    }
    return Table(
        {
            "area": [one.area.name for one in results],
            "by": [one.area.by for one in results],
            "jobs": [one.jobs for one in results],
            **{name: cells(np.array(own)) for name, own in out.items() if None not in own},
            **{
                name: [round(one.curve.hours_to(share), DECIMALS) for one in results]
                for name, share in (("half_back", 0.5), ("most_back", 0.9), ("all_back", 1))
            },
            "harm": [round(one.harm, DECIMALS) for one in results],
        }
    )


def switching_table(plan: Plan) -> Table:
    """Without the columns of which nothing is known."""
    columns = record_table(SwitchingStep, plan.switching).columns
    del columns["time"]
    columns["hour"] = [round(hour, DECIMALS) for hour in columns["hour"]]
    columns["after_repair_of"] = [", ".join(lines) or None for lines in columns.pop("after")]
    # Each is rounded towards the limit, so that it never looks safer than it is.
    loadings, voltages = columns.pop("highest_loading"), columns.pop("lowest_voltage")
    columns["loading_percent"] = [share and ceil(round(1000 * share, 6)) / 10 for share in loadings]
    columns["lowest_voltage"] = [pu and floor(1000 * pu) / 1000 for pu in voltages]
    columns["waits_for_hold_on"] = [", ".join(lines) or None for lines in holds_awaited(plan)]
    optional = (
        "after_repair_of",
        "waits_for_hold_on",
        "moved_kw",
        "loading_percent",
        "lowest_voltage",
    )
    known = {name: own for name, own in columns.items() if name not in optional or any(own)}
    known["step"] = list(range(1, len(plan.switching) + 1))
    if plan.study.record.has_orders:
        known["taken"] = taken_words(plan)
    if plan.electrical_check.violations:
        known["warning"] = [NOT_WORKABLE + plan.electrical_check.violations[0]] * len(
            plan.switching
        )
    return Table(known)


def held_back_table(plan: Plan) -> Table:
    columns = record_table(HeldBack, plan.electrical_check.held_back).columns
    columns["reason"] = [f"{reason[0].upper()}{reason[1:]}." for reason in columns["reason"]]
    return Table(
        {
            {"hour": "from_hour", "kw": "dark_kw"}.get(name, name): own
            for name, own in columns.items()
        }
    )


def estimate_table(study: Study, simulation: Simulation) -> Table:
    return _by_bus(study, simulation.bus_p50, simulation.bus_p90)


def _by_bus(study: Study, p50: Floats, p90: Floats) -> Table:
    buses = study.feeder.buses
    return Table(
        {
            "bus": list(buses.names),
            **({"label": list(buses.labels)} if any(buses.labels) else {}),
            "restored_p50": cells(p50),
            "restored_p90": cells(p90),
        }
    )


def given_out_table(found: Estimates, with_buses: bool = True) -> Table:
    """The whole storm, each area and feeder, and then each bus."""
    groups = record_table(Estimate, [found.storm, *found.areas]).columns
    columns = {ESTIMATE_COLUMNS.get(name, name): own for name, own in groups.items()}
    if not with_buses:
        return Table(columns)
    buses = bus_estimate_table(found).columns
    count, labels = len(buses["bus"]), buses.get("label")
    more = {
        "scope": ["bus"] * count,
        "name": buses["bus"],
        "all_back_p90": buses["restored_p90"],
    } | buses
    labelled = {"label": [""] * len(groups["name"]) + labels} if labels else {}
    return Table({name: own + more[name] for name, own in columns.items()} | labelled)


def bus_estimate_table(found: Estimates) -> Table:
    return _by_bus(found.plan.study, *found.by_bus)


def risk_table(study: Study, risk: Risk) -> Table:
    """The lines that can fail, the riskiest first."""
    threat = study.threat
    lines = np.lexsort((-threat.chance, -risk.harm_by_line))
    lines = lines[threat.chance[lines] > 0]
    return Table(
        {
            **_named_lines(study, lines.tolist()),
            "failure_chance": cells(threat.chance[lines]),
            "expected_hours": cells(threat.expected_hours[lines]),
            "expected_harm": cells(risk.harm_by_line[lines]),
            "percent_of_harm": cells(100 * risk.harm_by_line[lines] / (risk.expected_harm or 1)),
        }
    )


def with_clock_times(table: Table, study: Study) -> Table:
    """With a date and time beside the hours, if the study has a start time."""
    if not study.options.calendar.start_time:
        return table
    times = {
        f"{name}_time": [
            None if hour is None else study.time_at(hour) for hour in table.columns[name]
        ]
        for name in TIMES
        if name in table.columns
    }
    return Table(table.columns | times)


def record_table(kind: type, records: Sequence[Any]) -> Table:
    """A column for each field of a dataclass."""
    return Table(
        {field.name: [getattr(record, field.name) for record in records] for field in fields(kind)}
    )


def _named_lines(study: Study, chosen: Sequence[int]) -> dict[str, list[str]]:
    lines, buses = study.feeder.lines, study.feeder.buses.names
    from_bus, to_bus = lines.from_bus.tolist(), lines.to_bus.tolist()
    return {
        "line": [lines.names[line] for line in chosen],
        "from": [buses[from_bus[line]] for line in chosen],
        "to": [buses[to_bus[line]] for line in chosen],
    }
