"""A class on phones: thirty people behind one address use a public site, on loopback.

Each makes every request that a real page makes, at the times at which it makes them.
"""

import random
import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
from requests import RequestException, Session

from benchmarks.measuring import at_most, observed
from tests.support.servers import serving
from tests.support.visitor import Job, Visitor

PEOPLE, SECONDS, ARRIVING_SECONDS = 30, 120, 15
CALM_SECONDS = 1.1
LATE_FILES = (
    "parts",
    "_dash-component-suites/dash/dcc/async-graph.js",
    "_dash-component-suites/plotly/package_data/plotly.min.js",
)


@dataclass
class Tally:
    plans: list[float] = field(default_factory=list)
    views: list[float] = field(default_factory=list)
    jobs: list[float] = field(default_factory=list)
    places: list[int] = field(default_factory=lambda: [0])
    faults: list[str] = field(default_factory=list)
    polls: int = 0


class Phone:
    def __init__(self, address: str, tally: Tally) -> None:
        self._tally, self._view = tally, "restore"
        self._job: Job | None = None
        with Session() as web:
            web.trust_env = False
            index = web.get(address).text
            files = re.findall(r'(?:src|href|value)="/?([^"]+)"', index)
            for path in (*dict.fromkeys(files), "_dash-layout", "_dash-dependencies", *LATE_FILES):
                web.get(address + path).raise_for_status()
        began = time.monotonic()
        self._visitor = Visitor(address, "ieee9500")
        tally.plans.append(time.monotonic() - began)
        self.lines = self._visitor.reply["network"]["lines"]["name"]
        self._pending = {"plan": self._visitor.reply["pending"], "view": False}
        self._due = time.monotonic()

    def break_line(self, line: str) -> None:
        self._ask_for_plan({"kind": "toggle_damage", "names": [line], "value": 4})
        if self._view != "restore":
            self._ask_for_view("refresh")
        self._outdate(CALM_SECONDS)

    def open(self, view: str) -> None:
        self._view = view
        self._outdate(0)
        self._ask_for_view("opening")

    def watch(self, seconds: float) -> None:
        """Meanwhile the page starts and follows its job, as jobs.js and job_link.js do."""
        end = time.monotonic() + seconds
        while (now := time.monotonic()) < end:
            if now >= self._due and any(self._pending.values()):
                self._follow()
            time.sleep(0.05)

    def _follow(self) -> None:
        if not self._job:
            self._job = self._visitor.start_job(self._view)
            self._began, self._polls, self._done = time.monotonic(), 0, 0
        else:
            self._job.poll()
            self._polls += 1
            self._tally.polls += 1
        status = self._checked(self._job.status)
        self._tally.places.append(place := status.get("place", 0))
        self._due = time.monotonic() + min(
            3, min(1.5, 0.4 + 0.1 * self._polls) + 0.25 * max(0, place - 1)
        )
        if self._job.is_over or status["done"] != self._done:
            self._done = status.get("done", 0)
            if self._pending["plan"]:
                self._ask_for_plan(None)
            if self._pending["view"]:
                self._ask_for_view("refresh")
        if self._job.is_over:
            self._tally.jobs.append(time.monotonic() - self._began)
            self._job = None

    def _outdate(self, delay: float) -> None:
        if self._job:
            self._job.cancel()
        self._job, self._due = None, time.monotonic() + delay

    def _ask_for_plan(self, edit: dict[str, object] | None) -> None:
        began = time.monotonic()
        self._pending["plan"] = self._checked(self._visitor.edit(edit)).get("pending", False)
        self._tally.plans.append(time.monotonic() - began)

    def _ask_for_view(self, why: str) -> None:
        began = time.monotonic()
        reply = self._checked(self._visitor.view(self._view, why))
        self._pending["view"] = reply.get("pending", False)
        self._tally.views.append(time.monotonic() - began)

    def _checked(self, answer: dict) -> dict:
        self._tally.faults += answer.get("problems", [])
        return answer


def visit(address: str, seed: int, start: float, tally: Tally) -> None:
    """Press Play, break a few lines, open Compare, and go round again."""
    chance = random.Random(seed)
    time.sleep(chance.uniform(0, ARRIVING_SECONDS))
    try:
        phone = Phone(address, tally)
        while time.monotonic() < start + SECONDS:
            phone.watch(chance.uniform(5, 15))
            for _ in range(chance.randint(2, 5)):
                phone.break_line(chance.choice(phone.lines))
                phone.watch(chance.uniform(0.7, 4))
            phone.open("compare")
            phone.watch(chance.uniform(15, 30))
            phone.open("restore")
    except RequestException as error:
        tally.faults.append(repr(error))


def measure() -> Iterator[str]:
    tally = Tally()
    with serving("--public") as address, ThreadPoolExecutor(PEOPLE) as pool:
        start = time.monotonic()
        list(pool.map(lambda seed: visit(address, seed, start, tally), range(PEOPLE)))
        minutes = PEOPLE * (time.monotonic() - start) / 60
    what = f"{PEOPLE} people for {SECONDS} s: 95th percentile of {len(tally.plans)} quick plans"
    yield at_most(what, float(np.percentile(tally.plans, 95)), 0.5, "s")
    yield at_most("... refusals and errors", len(tally.faults), 0, "")
    yield observed("... 95th percentile of views", f"{np.percentile(tally.views, 95):.2f} s")
    waits = " / ".join(f"{seconds:.1f} s" for seconds in np.percentile(tally.jobs, [50, 95]))
    yield observed(f"... {len(tally.jobs)} jobs that ended: median / 95th percentile", waits)
    yield observed("... furthest place in line", str(max(tally.places)))
    yield observed("... polls by each person in a minute", f"{tally.polls / minutes:.0f}")
