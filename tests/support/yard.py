"""Small storms with shifts, kinds of crew, depots and driving, and their rules written out naively."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product
from math import dist, inf

from tests.support.oracle import harm_at, opened, prerequisites, random_rows


@dataclass(frozen=True)
class Task:
    line: str
    number: int
    hours: float
    kind: str


def after(hour, hours, crew):
    """By walking through the crew's shifts one at a time."""
    begins = crew["shift_start"] - 24 * 3
    while True:
        ends = begins + crew["shift_hours"]
        hour = max(hour, begins)
        if hour < ends - 1e-9 and hour + hours <= ends + 1e-9:
            return hour + hours
        hours -= max(0, ends - hour)
        begins += 24


class Yard:
    def __init__(self, seed, most_jobs=5):
        chance = random.Random(seed)
        self.rows = random_rows(seed, most_repairs=3, lines=6)
        self.needs = prerequisites(self.rows)
        buses = dict.fromkeys(bus for row in self.rows for bus in (row.start, row.end))
        reach = chance.choice([1, 3, 8])
        self.places = {bus: (chance.uniform(0, reach), chance.uniform(0, reach)) for bus in buses}
        self.tasks = [Task(row.line, 1, row.hours, "line") for row in self.rows if row.hours]
        while len(self.tasks) < most_jobs:
            line = chance.choice(self.tasks).line
            number = 1 + sum(task.line == line for task in self.tasks)
            self.tasks.append(
                Task(line, number, chance.randint(1, 6), chance.choice(["tree", "line"]))
            )
        self.roster = [
            {
                "crew": f"Truck {number}",
                "kind": "line" if number < 2 else chance.choice(["line", "tree", "tree"]),
                "depot": chance.choice([*buses]),
                "from_hour": chance.choice([0, 0, 5]),
                "until_hour": chance.choice([None, 9]) if number == 1 else None,
                "shift_start": chance.choice([0, 0, 7]),
                "shift_hours": chance.choice([6, 10, 16, 24]),
            }
            for number in range(chance.choice([2, 3]))
        ]

    def study(self):
        lines = (f"{r.line},{r.start},{r.end},{r.weight},{r.switch}\n" for r in self.rows)
        buses = (f"{bus},{x},{y}\n" for bus, (x, y) in self.places.items())
        jobs = (f"{task.line},{task.hours},{task.kind}\n" for task in self.tasks)
        files = {
            "lines.csv": "line,from,to,weight,switch\n" + "".join(lines),
            "buses.csv": "bus,x,y\n" + "".join(buses),
            "damage.csv": "line,repair_hours,crew_kind\n" + "".join(jobs),
        }
        driving = {"enabled": True, "speed_kmh": 2, "detour": 1}
        return opened(files).edit(
            roster=self.roster, km_per_unit=1, driving=driving, time_limit=0.3
        )

    def site(self, task):
        row = next(row for row in self.rows if row.line == task.line)
        return [
            (a + b) / 2 for a, b in zip(self.places[row.start], self.places[row.end], strict=True)
        ]

    def may_do(self, crew, task):
        has_tree_crew = any(other["kind"] == "tree" for other in self.roster)
        return crew["kind"] == (task.kind if has_tree_crew else "line")

    def finishes(self, given):
        """`given` has tasks with their crews' places, in order. None if it breaks a rule."""
        free = [crew["from_hour"] for crew in self.roster]
        at, finish = [self.places[crew["depot"]] for crew in self.roster], {}
        for task, number in given:
            crew = self.roster[number]
            trees = [t for t in self.tasks if t.line == task.line and t.kind == "tree" != task.kind]
            sets_off = after(free[number], 0, crew)
            if not self.may_do(crew, task) or any(tree not in finish for tree in trees):
                return None
            if sets_off >= (crew["until_hour"] or inf):
                return None
            there = after(sets_off, dist(at[number], self.site(task)) / 2, crew)
            cleared = max([there, *(finish[tree] for tree in trees)])
            free[number] = finish[task] = after(cleared, task.hours, crew)
            at[number] = self.site(task)
        return finish

    def harm(self, finish):
        mended = {t.line: max(h for o, h in finish.items() if o.line == t.line) for t in finish}
        return harm_at(self.rows, mended, self.needs)

    def followed(self, plan):
        tasks = {(task.line, task.number): task for task in self.tasks}
        return self.finishes([(tasks[job.line, job.job], job.crew - 1) for job in plan.repairs])


@cache
def least_harm(seed):
    yard, least = Yard(seed), inf
    for order in permutations(yard.tasks):
        able = (
            [n for n, crew in enumerate(yard.roster) if yard.may_do(crew, task)] for task in order
        )
        for crews in product(*able):
            if finish := yard.finishes(zip(order, crews, strict=True)):
                least = min(least, yard.harm(finish))
    return least
