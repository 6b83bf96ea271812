"""A long storm on a whole utility: the time from one more report to its quick plan."""

import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import gridmend
from benchmarks.measuring import at_most, observed, seconds
from benchmarks.utility import DRIVING, write_utility
from gridmend import Study
from gridmend.formats.study_file import write_study
from gridmend.planning.planner import quick_plan
from gridmend.storm_room.marking import marked
from gridmend.storm_room.replanning import study_at
from gridmend.study.reports import Assumption
from tests.support.oracle import opened
from tests.support.servers import serving
from tests.support.visitor import Visitor

TICKETS, REPORTS, CREWS = 6000, 20_000, 200
SHEETS, HOURS_BETWEEN, REPLANS, REPEATS = 20, 4, 100, 5


def measure() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        study = long_storm(Path(folder))
    reports = sum(not isinstance(entry, Assumption) for entry in study.record.log)
    yield observed("Tickets and reports", f"{len(study.jobs):,} and {reports:,}")
    yield at_most("A report to its quick plan, from Python", _from_python(study), 2, "s")
    yield at_most("... from the page's request to its answer", _from_the_page(study), 2, "s")
    for _ in range(REPLANS):
        study = study_at(quick_plan(study), study.now + 0.05)
    yield at_most(f"... from Python, after {REPLANS} more re-plans", _from_python(study), 2, "s")
    yield observed("The study file", f"{len(write_study(study)) / 1e6:.1f} MB")


def long_storm(folder: Path) -> Study:
    """Every few hours, one sheet reports the crews' progress and another revises estimates."""
    study, chance = gridmend.load(write_utility(folder), damage={}), random.Random(0)
    lines = study.feeder.lines
    spans = [name for name, km in zip(lines.names, lines.length_km, strict=True) if km > 0.01]
    rows = (f"{n},{chance.choice(spans)},{chance.randint(1, 8)}" for n in range(1, TICKETS + 1))
    study = _with_sheet(study.edit(crews=CREWS, driving=DRIVING), "ticket,line,hours", rows)
    for sheet in range(1, SHEETS + 1):
        study = study_at(quick_plan(study), sheet * HOURS_BETWEEN)
        study = _with_sheet(study, "ticket,status,crew,start,finish", _progress(study))
        reports = sum(not isinstance(entry, Assumption) for entry in study.record.log)
        waiting = [state.job for state in study.jobs if not state.work]
        revised = chance.sample(waiting, max(1, REPORTS * sheet // SHEETS - reports))
        rows = (
            f"{job.ticket},{job.line},{job.hours + chance.choice((-0.04, 0.04))}" for job in revised
        )
        study = _with_sheet(study, "ticket,line,hours", rows)
    return study


def _with_sheet(study: Study, header: str, rows: Iterator[str]) -> Study:
    return opened({"sheet.csv": "\n".join([header, *rows])}, study)


def _progress(study: Study) -> Iterator[str]:
    for state in study.jobs:
        if state.has_started and (work := state.work):
            finish = work.finish if state.stage == "done" else ""
            yield f"{state.job.ticket},{state.stage},{work.crew},{work.start},{finish}"


def _under_way(study: Study) -> Iterator[int]:
    return (state.job.id for state in study.jobs if state.stage == "under way")


def _from_python(study: Study) -> float:
    jobs = _under_way(study)
    return seconds(lambda: quick_plan(marked(study, next(jobs), "late")).repairs, REPEATS)


def _from_the_page(study: Study) -> float:
    jobs = _under_way(study)
    with serving() as address:
        visitor = Visitor(address)
        base = visitor.upload("storm.json", write_study(study))["base"]
        visitor.state = {"base": base, "settings": None}
        visitor.edit(None)

        def report() -> None:
            reply = visitor.edit({"kind": "mark", "id": next(jobs), "value": "late"})
            if "problems" in reply:
                raise RuntimeError(reply["problems"])

        return seconds(report, REPEATS)
