"""Which column a header means, and in what unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

SPELLINGS = {
    "line": "line, line name, line id, line no, name, id, branch, branch name, branch id, section, "
    "section id, segment, segment id, element, damaged line, span, span id, section name, "
    "facility id, asset id",
    "from": "from, from bus, bus from, from node, node from, bus 1, node 1, bus a, node a, f bus, "
    "start bus, start node, upstream, upstream bus, parent, parent name, parent bus, source bus, "
    "source node, "
    "sending bus, from bus name, from bus id, from id",
    "to": "to, to bus, bus to, to node, node to, bus 2, node 2, bus b, node b, t bus, end bus, "
    "end node, downstream, downstream bus, child, target, target bus, target node, receiving bus, "
    "to bus name, to bus id, to id",
    "bus": "bus, bus name, bus id, bus no, node, node name, node id, pole, pole no, pole number, "
    "pole id, pole tag, structure, nearest pole",
    "source": "source, is source, substation, slack",
    "repair_hours": "repair, repair time, repair duration, time to repair, duration, hours, hrs, "
    "estimated repair time, est repair time, estimated repair, estimated hours, est hours, "
    "estimate, est time, mttr",
    "weight": "weight, weights, bus weight, importance",
    "kw": "kw, total kw, total load, connected kw, load, demand, peak load, p, power, peak",
    "customers": "customers, customer, customer count, number of customers, no of customers, "
    "num customers, num cust, cust, customers served, meters",
    "priority": "priority, priority factor, factor",
    "label": "label, description",
    "switch": "switch, has switch, is switch, switched, switchable, switch type, device, "
    "device type, protective device",
    "normally_open": "normally open, is normally open, open, tie, is tie, open tie, n o, "
    "normal state, normal status, normal position, switch state, switch status, no nc",
    "underground": "underground, is underground, ug, buried, oh ug, ug oh, overhead underground, "
    "construction, is cable, installation",
    "length_km": "length, line length, len, distance",
    "amps": "amps, rating, emergency rating, emergency amps, emerg amps, ampacity, rated current, "
    "current rating, max current",
    "kv": "kv, voltage, nominal voltage, base kv, voltage level",
    "phases": "phases, phase, phasing",
    "load_phases": "load phases, load phase, bus phases",
    "x": "x, x coord, x coordinate, easting",
    "y": "y, y coord, y coordinate, northing",
    "longitude": "longitude, lon, long, lng",
    "latitude": "latitude, lat",
    "status": "status, state, progress",
    "customer_class": "class, customer type, rate class, sector",
    "area": "area, town, district, division, region, municipality, city, service area",
    "crew": "crew, crew no, crew number, team, crew id, truck, assigned to, assigned crew",
    "in_service": "in service, is in service",
    "so_far": "so far",
    "crew_name": "crew name",
    "crew_kind": "crew kind, crew type, kind of crew, type of crew, work type, work kind, trade",
    "kind": "kind, type",
    "depot": "depot, base, yard, home, home base, start location, service center, service centre",
    "from_hour": "arrives, arrival, arrival time, eta, available from, available",
    "until_hour": "until, released, release, leaves, available until, to hour",
    "shift_start": "shift begins, shift starts, start of shift",
    "ticket": "ticket no, ticket number, ticket id, work order, incident, incident id, case no",
    "damage": "damage type, damage kind, kind of damage, type of damage, fault, fault type, problem",
    "notes": "note, comment, comments, remark, remarks, details",
    "shift_end": "shift ends, end of shift",
    "count": "qty, quantity, number, no of, how many, units",
    "shift_hours": "shift, shift length, hours a day, hours per day, daily hours",
    "failed": "failed at, fail time, failure time, time of failure, time failed, time off, off time, "
    "outage start, out since",
    "not_before": "no sooner than, earliest start, start after, hold until",
    "hazard": "is hazard, make safe, hazardous",
    "job": "job, job no, job number",
    "start": "start, started, start hour, began",
    "finish": "finish, finished, finish hour, done at, completed",
    "hours_left": "left, hours left, time left, remaining, hours remaining, time remaining",
    "cv": "cv, spread, coefficient of variation",
    "chance": "chance, chance of damage, probability, failure probability, probability of failure",
    "tree_exposure": "tree factor, vegetation exposure, vegetation factor",
    "hours_if_damaged": "hours if damaged",
    "option": "option, option name, hardening option, measure",
    "cost": "cost, price, option cost",
    "hours_saved": "saved, hours saved, time saved, expected hours saved, saving",
}
HOURS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "hhmm", "hmm", "hhmmss", "hmmss"), 1.0),
    **dict.fromkeys(("min", "mins", "minutes"), 1 / 60),
    **dict.fromkeys(("d", "day", "days"), 24.0),
}
KILOMETRES = {
    **dict.fromkeys(("km", "kilometres", "kilometers"), 1.0),
    **dict.fromkeys(("m", "metres", "meters"), 0.001),
    **dict.fromkeys(("ft", "feet", "foot"), 0.0003048),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
    "kft": 0.3048,
}
FLAGS = ("switch", "normally_open", "underground", "source", "hazard")
UNITS = {
    "repair_hours": HOURS,
    "hours_saved": HOURS,
    "hours": HOURS,
    "length_km": KILOMETRES,
    "chance": {"percent": 0.01, "pct": 0.01},
    "cv": {"percent": 0.01, "pct": 0.01},
    **dict.fromkeys(("hours_if_damaged", "start", "finish", "hours_left"), HOURS),
    **dict.fromkeys(("failed", "not_before"), HOURS),
    **dict.fromkeys(("from_hour", "until_hour", "shift_start", "shift_end", "shift_hours"), HOURS),
    "kw": {"kw": 1.0, "mw": 1000.0, "w": 0.001},
    "amps": {"a": 1.0, "amp": 1.0, "amps": 1.0, "amperes": 1.0, "ka": 1000.0},
    "kv": {"kv": 1.0, "v": 0.001, "volts": 0.001},
    "cost": {
        **dict.fromkeys(("usd", "eur", "gbp", "cad", "aud", "dollars"), 1.0),
        **dict.fromkeys(("k", "thousands"), 1e3),
        **dict.fromkeys(("m", "millions"), 1e6),
    },
    **{axis: dict.fromkeys(KILOMETRES, 1.0) for axis in "xy"},
    **{axis: {"deg": 1.0, "degrees": 1.0} for axis in ("longitude", "latitude")},
    **{flag: {"yn": 1.0, "yesno": 1.0} for flag in FLAGS},
}
RESULTS = (
    {"order", "job", "crew", "rho", "weightbehind", "harm", "needed", "moved"}
    | {"jobs", "workhours", "drivinghours", "lastfinish"}
    | {"sofar", "hoursfrom", "crewname", "switchingbefore", "switchingafter"}
    | {
        hour + clock
        for hour in ("departure", "start", "finish", "energized", "restored")
        for clock in ("", "time")
    }
)
"""Columns of Gridmend's own exports, which are passed over without a word."""

USUAL, EXACT = 3, 4
VAGUE_WORDS = {"id": 0, "name": 1, "element": 2, "type": 0} | dict.fromkeys(
    ("repair", "duration", "hours", "hrs", "p", "power", "peak", "meters", "factor", "description"),
    1,
)
"""They could mean something else, so a more telling header wins."""

_BY_SPELLING = {
    spelling.replace(" ", ""): column
    for column, spellings in SPELLINGS.items()
    for spelling in (column.replace("_", ""), *spellings.split(", "))
}


@dataclass(frozen=True)
class Header:
    column: str
    scale: float | None
    """What turns a value into the column's own unit. None where the unit was not stated."""
    rank: int
    """Of two headers for one column, the higher decides."""

    @property
    def is_exact(self) -> bool:
        return self.rank == EXACT


_WITH_UNIT = {
    spelling + joint + unit: Header(column, scale, USUAL)
    for spelling, column in _BY_SPELLING.items()
    for unit, scale in UNITS.get(column, {}).items()
    for joint in ("", "in")
}


def squeezed(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold().replace("%", "percent"))


@lru_cache(maxsize=1024)
def recognise(text: str) -> Header | None:
    key = squeezed(text)
    if column := _BY_SPELLING.get(key):
        if key == squeezed(column):
            return Header(column, 1.0, EXACT)
        return Header(column, None, VAGUE_WORDS.get(key, USUAL))
    return _WITH_UNIT.get(key)
