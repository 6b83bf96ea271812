"""A storm's damage, and how far the work on it has come."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import model_validator

from gridmend.basics.checked import AS_DICT, Checked, by_name
from gridmend.basics.errors import refuse
from gridmend.basics.quantities import REPAIR_HOURS
from gridmend.work.catalogue import Catalogue
from gridmend.work.settings import Job
from gridmend.work.several_jobs import (
    HoursByLine,
    disagreements,
    from_damage,
    hours_by_line,
    jobs_by_line,
)
from gridmend.work.situation import Situation


class _Lists(Checked):
    jobs: tuple[Job, ...] = ()


class Record(Checked):
    damage: Annotated[Mapping[str, float], by_name("line", REPAIR_HOURS, 0), AS_DICT] = {}
    """Repair hours by line, of all its jobs together."""
    jobs: tuple[Job, ...] = ()
    """The jobs of those lines that have several, tree work or a ticket."""
    unplaced: tuple[Job, ...] = ()
    """Tickets that are on no line yet, and so are no part of the plan."""
    situation: Situation | None = None
    """How far the work has come, when planning again in mid-storm."""

    @property
    def digest(self) -> str:
        return self.model_dump_json()

    @property
    def now(self) -> float:
        return self.situation.hour if self.situation else 0.0

    @property
    def hours_of_jobs(self) -> HoursByLine:
        """For every damaged line."""
        return {line: [hours] for line, hours in self.damage.items()} | hours_by_line(self.jobs)

    def jobs_of_lines(self, lines: Iterable[str]) -> dict[str, list[dict[str, Any]]]:
        """As `damage` takes lists of them. An intact line has none."""
        listed = jobs_by_line(self.jobs)
        return {
            line: listed.get(line)
            or ([{"hours": self.damage[line]}] if line in self.damage else [])
            for line in lines
        }

    def jobs_of(self, line: str) -> list[dict[str, Any]]:
        return self.jobs_of_lines([line])[line]

    def changed(self, **changes: Any) -> Self:
        damage = changes.get("damage", self.damage)
        if isinstance(damage, Mapping) and "jobs" in changes:
            given = jobs_by_line(_Lists.of({"jobs": changes["jobs"]}).jobs)
            changes |= from_damage({**damage, **given}, (), ())
        elif isinstance(damage, Mapping) and "damage" in changes:
            work = self.situation.work if self.situation and "situation" not in changes else ()
            done = {(one.line, one.job) for one in work if one.finish is not None}
            changes |= from_damage(damage, self.jobs, done)
        return super().changed(**changes)

    def estimated_again(self, catalogue: Catalogue) -> Self:
        """Each job that has not begun, and has no hours of its own, takes the catalogue's."""
        begun = {(work.line, work.job) for work in self.situation.work} if self.situation else set()

        def again(job: dict[str, Any], number: int = 0) -> dict[str, Any]:
            is_fixed = job["hours_from"] == "given" or (job["line"], number) in begun
            return job if is_fixed else job | catalogue.estimate(job["damage"], job["count"])

        by_line = jobs_by_line(self.jobs).values()
        jobs = [again(job, number) for own in by_line for number, job in enumerate(own, 1)]
        return self.changed(jobs=jobs, unplaced=[again(dict(job)) for job in self.unplaced])

    @model_validator(mode="after")
    def _jobs_add_up(self) -> Self:
        refuse(disagreements(self.damage, self.jobs))
        return self
