"""The model, written out naively and apart from the engine, and small random feeders to try."""

import json
import random
from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import Path

from gridmend.formats.bundle import files_in_memory, unpacked
from gridmend.formats.inputs import Choices, open_files
from gridmend.formats.report import Report

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


@dataclass(frozen=True)
class Row:
    line: str
    start: str
    end: str
    hours: float
    weight: float
    switch: bool = True


def random_rows(seed, most_repairs=6, lines=9):
    """Zero weights, fractional hours, several sources and limited switches all come up."""
    chance = random.Random(seed)
    buses = [f"S{n}" for n in range(chance.choice([1, 1, 2]))]
    damaged = chance.sample(range(lines), chance.randint(max(1, most_repairs - 2), most_repairs))
    switch_share, whole = chance.choice([1, 1, 0.5]), chance.random() < 0.5
    rows = []
    for n in range(lines):
        hours = chance.randint(1, 9) if whole else round(chance.uniform(0.2, 9), 2)
        weight = chance.choice([0, 1, round(chance.random(), 3), chance.randint(2, 30)])
        start, switch = chance.choice(buses[-4:]), chance.random() < switch_share
        rows.append(Row(f"L{n}", start, f"B{n}", hours * (n in damaged), weight, switch))
        buses.append(f"B{n}")
    return rows


def study_from(text):
    return opened({"test.csv": text})


def opened(files, onto=None, **choices):
    """The study that these files give when they are dropped together."""
    contents = {
        name: data.encode() if isinstance(data, str) else data for name, data in files.items()
    }
    files, report = unpacked(files_in_memory(contents)), Report()
    return report.added_to(open_files(files, Choices(**choices), report, onto))


def study_of(rows):
    body = (f"{r.line},{r.start},{r.end},{r.hours},{r.weight},{r.switch}\n" for r in rows)
    return study_from("line,from,to,repair_hours,weight,switch\n" + "".join(body))


def with_hours(rows, hours):
    return [replace(row, hours=hours.get(row.line, row.hours)) for row in rows]


def prerequisites(rows):
    """For each bus, the damaged lines in any zone between it and its source."""
    feeding = {row.end: row for row in rows}

    def zone(row):
        return row.line if row.switch or row.start not in feeding else zone(feeding[row.start])

    def zones_above(bus):
        return {zone(feeding[bus])} | zones_above(feeding[bus].start) if bus in feeding else set()

    return {
        bus: [row.line for row in rows if row.hours and zone(row) in zones_above(bus)]
        for bus in feeding
    }


def harm_at(rows, finish, needs=None):
    needs = needs or prerequisites(rows)
    return sum(row.weight * max((finish[n] for n in needs[row.end]), default=0) for row in rows)


def finishes(order, crews):
    free, finish = [0] * crews, {}
    for row in order:
        crew = free.index(min(free))
        free[crew] = finish[row.line] = free[crew] + row.hours
    return finish


def optimum(rows, crews):
    """Some list gives an optimal plan, since no repair gains by starting later."""
    needs = prerequisites(rows)
    orders = permutations(row for row in rows if row.hours)
    return min(harm_at(rows, finishes(order, crews), needs) for order in orders)


def hours_of_jobs(study):
    found = {}
    for state in study.jobs:
        found.setdefault(state.job.line, []).append(state.hours)
    return found
