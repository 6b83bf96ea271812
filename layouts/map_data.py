"""What the browser needs to draw a feeder and play a plan without asking again."""

from collections import defaultdict
from datetime import UTC, datetime, time, timedelta
from functools import lru_cache
from itertools import repeat

import numpy as np

from gridmend import Plan, Study
from gridmend.basics.storm_clock import StormClock
from gridmend.electrical.settings import has_electrical_facts
from gridmend.hazards.wind import track_of
from gridmend.network.areas import areas_of
from gridmend.network.feeder import Feeder
from gridmend.network.geography import web_mercator
from gridmend.network.positions import has_own_positions, map_positions
from gridmend.network.scale import Ground
from gridmend.output.phrases import harm_unit
from gridmend.output.tables import cells
from gridmend.planning.results.curve import RestorationCurve
from gridmend.storm_room.tickets import doubtful
from gridmend.study.driving import depot_of
from gridmend.study.jobs import Job
from gridmend.work.shifts import DAY
from layouts.charts.timeline import timeline_choices
from layouts.map_roads import road_data, road_scene
from layouts.parts import Json

MAP_SIZE = 1000.0
THICKNESSES, MOST_DOUBTS = 4, 500


def _frame(places: np.ndarray) -> tuple[complex, float]:
    """The corner and the scale with which these places fill the browser's map."""
    extent = max(np.ptp(places.real), np.ptp(places.imag))
    return complex(places.real.min(), places.imag.min()), MAP_SIZE / (extent or 1)


def to_screen_map(ground: Ground, place: complex) -> Json:
    corner, scale = _frame(ground.buses)
    return {"x": (place - corner).real * scale, "y": (place - corner).imag * scale}


def from_screen_map(ground: Ground, point: Json) -> complex:
    corner, scale = _frame(ground.buses)
    return corner + complex(point["x"], point["y"]) / scale


def screen_map_length(ground: Ground, km: float) -> float:
    return km / ground.km_per_unit * _frame(ground.buses)[1]


@lru_cache(maxsize=4)
def network_data(feeder: Feeder) -> Json:
    """Sent once per feeder. Positions fill a square of MAP_SIZE."""
    buses, lines = feeder.buses, feeder.lines
    x, y = map_positions(feeder)
    _, scale = _frame(x + 1j * y)
    load = next((v for v in (buses.kw, buses.customers, buses.weight) if v is not None), None)
    load = np.ones(len(buses)) if load is None else load
    behind = feeder.behind_lines(load)
    share = behind / (behind.max() or 1)
    on_earth = feeder.geographic and has_own_positions(feeder)
    return {
        "buses": {
            "name": buses.names,
            "label": buses.labels,
            "x": ((x - x.min()) * scale).round(3).tolist(),
            "y": ((y - y.min()) * scale).round(3).tolist(),
            "kw": None if buses.kw is None else cells(buses.kw),
            "customers": None if buses.customers is None else cells(buses.customers),
            "size": np.sqrt(load / (load.max() or 1)).round(2).tolist(),
        },
        "lines": {
            "name": lines.names,
            "from": lines.from_bus.tolist(),
            "to": lines.to_bus.tolist(),
            "bends": _bends(feeder, complex(x.min(), y.min()), scale),
            "km": cells(lines.length_km),
            "thickness": (share**0.35 * THICKNESSES).clip(0, THICKNESSES - 1).astype(int).tolist(),
        },
        "sources": feeder.sources,
        "roads": road_data(feeder, complex(x.min(), y.min()), scale),
        "earth": {"x": x.min(), "y": y.min(), "scale": scale} if on_earth else None,
    }


def _bends(feeder: Feeder, corner: complex, scale: float) -> dict[int, list[float]]:
    """By line: the x and y of each point between its ends, from its upper end on."""
    found = {}
    for line in (line for line, path in enumerate(feeder.lines.paths) if path):
        x, y = feeder.path_of(line)[1:-1].T
        x, y = web_mercator(x, y) if feeder.geographic else (x, -y)
        points = np.column_stack([x - corner.real, y - corner.imag]) * scale
        found[line] = points.round(3).ravel().tolist()
    return found if has_own_positions(feeder) else {}


def scene_data(plan: Plan) -> Json:
    """Sent once per plan. An hour of None means never: an open tie, or no path to a source."""
    study = plan.study
    feeder, schedule = plan.feeder, plan.schedule
    order, every_line = plan.order, study.options.network.switches == "all"
    critical = np.flatnonzero(study.is_critical)
    physical = {"kW": feeder.buses.kw, "customers": feeder.buses.customers}
    return {
        "horizon": round(plan.finish, 6),
        "repairs": {
            "line": plan.lines[order].tolist(),
            "crew": (schedule.crew[order] + 1).tolist(),
            "departure": cells(schedule.departure[order]),
            "arrival": cells(plan.days.arrival[order]),
            "start": cells(schedule.start[order]),
            "finish": cells(schedule.finish[order]),
        },
        "busHours": cells(plan.bus_hours),
        **_outage_data(plan),
        **_switching_data(plan),
        **_crew_data(plan),
        **road_scene(plan, *_frame(study.ground.buses)),
        "hasTickets": has_tickets(study),
        "tickets": {
            state.job.ticket: feeder.lines.index[state.job.line]
            for state in study.jobs
            if state.job.ticket
        },
        "doubts": [
            {**to_screen_map(study.ground, place_of(study, ticket)), "row": row}
            for row, ticket in enumerate(doubtful(study)[:MOST_DOUBTS])
            if ticket.position or ticket.line
        ],
        "clock": _clock_data(study.clock),
        "hasAreas": bool(areas_of(study.feeder)),
        "now": study.now if study.record.has_orders else None,
        "switches": None if every_line else np.flatnonzero(plan.network.switched).tolist(),
        "zones": None if every_line else study.network.heads.tolist(),
        "critical": dict(zip(critical.tolist(), study.priority[critical].tolist(), strict=True)),
        "curve": {**_curve_data(plan.curve), "harm": cells(plan.curve.accumulated)},
        "loads": {
            unit: _curve_data(plan.curve_of(values))
            for unit, values in physical.items()
            if values is not None
        },
        "unit": harm_unit(study),
    }


def has_tickets(study: Study) -> bool:
    """Whether there is more to say of the jobs than the table of repairs does."""
    record = study.record
    return bool(record.log) or any(job.ticket or job.damage or not job.line for job in record.jobs)


def place_of(study: Study, ticket: Job) -> complex:
    """On the ground's map."""
    if ticket.position and has_own_positions(study.feeder):
        return study.ground.place(ticket.position)
    return complex(study.ground.middles[study.feeder.lines.index.get(ticket.line, 0)])


def _outage_data(plan: Plan) -> Json:
    """Return what playback cannot tell from the repairs and the hour at which each bus is back for good."""
    study, schedule = plan.study, plan.schedule
    failed, held = study.failed.round(6), np.flatnonzero(plan.problem.is_on_hold)
    bus, off, on = plan.interruptions
    is_unusual = np.isin(bus, bus[off > 0])
    spans = defaultdict[int, list[tuple[float, float]]](list)
    rows = (column[is_unusual].round(6).tolist() for column in (bus, off, on))
    for own, start, end in zip(*rows, strict=True):
        spans[own].append((start, end))
    # Many buses go off and on together.
    buses_by_spans = defaultdict[tuple[tuple[float, float], ...], list[int]](list)
    for own, dark in spans.items():
        buses_by_spans[tuple(sorted(dark))].append(own)
    return {
        "failed": failed[plan.order].tolist() if failed.any() else None,
        "held": [
            *zip(
                plan.lines[held].tolist(),
                failed[held].tolist(),
                cells(schedule.finish[held]),
                strict=True,
            )
        ],
        "outages": [{"spans": dark, "buses": buses} for dark, buses in buses_by_spans.items()],
    }


def _clock_data(clock: StormClock) -> Json | None:
    """A start with no named zone is shown as it was written, by taking it as UTC."""
    if not (start := clock.start):
        return None
    zone = getattr(start.tzinfo, "key", "")
    second_week = datetime.combine(start.date() + timedelta(days=7), time())
    return {
        "start": 1000 * (start if zone else start.replace(tzinfo=UTC)).timestamp(),
        "zone": zone or "UTC",
        "secondWeek": clock.hour_at(second_week),
    }


def _crew_data(plan: Plan) -> Json:
    study, options, days, order = plan.study, plan.study.options, plan.days, plan.order
    listed = study.roster.crews if study.roster.has_names else ()
    of_crew = [crew.depot for crew in listed]
    names = (
        [*dict.fromkeys([*(of_crew or [""]), *options.crews.depots])]
        if options.crews.driving.enabled
        else []
    )
    shifts = zip(days.shift_start[order].tolist(), days.shift_hours[order].tolist(), strict=True)
    return {
        "depots": [
            {**to_screen_map(study.ground, depot_of(study, name)), "name": name} for name in names
        ],
        "depotOfCrew": [names.index(name) for name in of_crew] if names else [],
        "crewNames": [crew.crew for crew in listed],
        "shifts": [*shifts] if (days.shift_hours < DAY).any() else None,
        "hasRoster": study.roster.has_names or not study.roster.is_uniform,
        "hasManyCrews": len(timeline_choices(plan)) > 1,
    }


def _switching_data(plan: Plan) -> Json:
    """The ties, each move, and each interval in which a line would have its power through a tie."""
    study, lines = plan.study, plan.study.feeder.lines
    intervals: list[tuple[int, float, float]] = []
    moves = plan.whole_timeline.moves if plan.is_switched else ()
    if moves:
        timeline, since = plan.whole_timeline, np.full(len(lines), np.nan)
        for interval in timeline.intervals:
            state = interval.state_at(plan.finish)
            is_tied = timeline.mending.is_tied(state)
            is_back_fed = state.live & (is_tied[lines.from_bus] | is_tied[lines.to_bus])
            ended = np.flatnonzero(~is_back_fed & ~np.isnan(since))
            intervals += zip(
                ended.tolist(), since[ended].round(6).tolist(), repeat(round(interval.start, 6))
            )
            since = np.where(is_back_fed, np.fmin(since, interval.start), np.nan)
    return {
        "ties": np.flatnonzero(lines.normally_open).tolist(),
        "moves": [(line, round(hour, 6), closes) for hour, line, closes in moves],
        "backFed": intervals,
        "hasHeldBack": bool(plan.electrical_check.held_back),
        "hasFlows": study.options.network.ties != "open"
        and has_electrical_facts(study.feeder, study.limits),
    }


def _curve_data(curve: RestorationCurve) -> Json:
    return {"hours": cells(curve.hours), "restored": curve.restored.tolist(), "total": curve.total}


def footprint_of(study: Study) -> Json | None:
    """The wind's centre or track, if it has one."""
    storm, ground = study.options.storm, study.ground
    track = [to_screen_map(ground, place) for place in track_of(storm, ground)]
    return {"track": track, "width": screen_map_length(ground, storm.width_km)} if track else None
