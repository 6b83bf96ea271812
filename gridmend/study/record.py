"""The record of a storm: its jobs, all that was reported of them, and the plans that were followed."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import ConfigDict

from gridmend.basics.arrays import Flags, Floats
from gridmend.basics.checked import Checked, checked_as
from gridmend.basics.errors import refuse
from gridmend.study.jobs import Job, ticket_key
from gridmend.study.orders import Issue, KeptPlan, Orders
from gridmend.study.reports import Entry, JobEntry, Time, Withdrawal, Work
from gridmend.study.state import JobState, states_of


@dataclass(frozen=True)
class Record:
    __pydantic_config__ = ConfigDict(extra="forbid")

    jobs: tuple[Job, ...] = ()
    log: tuple[Entry, ...] = ()
    now: Time = 0.0
    orders: Orders | None = None
    """Those of the plan that crews have been following, which a re-plan starts from."""
    kept: KeptPlan | None = None
    """The plan of the study as it stands, if that has been given out or saved."""
    issues: tuple[Issue, ...] = ()
    """One for each time that a plan was given out."""

    @classmethod
    def of(cls, stored: object) -> Self:
        """Return the record that `as_json` gave, or raise InputError."""
        record = checked_as(cls, stored)
        refuse(record._broken_references())
        return record

    def _broken_references(self) -> Iterator[str]:
        ids = {job.id for job in self.jobs}
        if len(ids) < len(self.jobs) or 0 in ids:
            yield "Each job needs an id of its own, from 1."
        for place, entry in enumerate(self.log, 1):
            if isinstance(entry, JobEntry) and entry.job not in ids:
                yield f"Report {place} is about job {entry.job}, and there is none."
            elif isinstance(entry, Withdrawal) and not 0 < entry.withdraws < place:
                yield f"Report {place} withdraws report {entry.withdraws}, which is not before it."

    @cached_property
    def as_json(self) -> dict[str, Any]:
        """It leaves out all that is usual, since each edit on the page sends a whole storm's."""
        return {
            "jobs": [*map(without_defaults, self.jobs)],
            "log": [*map(without_defaults, self.log)],
            "now": self.now,
            "orders": self.orders and _dumped(self.orders),
            "kept": self.kept and _dumped(self.kept),
            "issues": [*map(_dumped, self.issues)],
        }

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.as_json).encode()).hexdigest()

    @property
    def is_running(self) -> bool:
        """Whether crews have had orders, so that there is a past to keep."""
        return self.orders is not None

    @property
    def has_orders(self) -> bool:
        """Whether crews have had orders or are being given them, so that their work can be reported."""
        return self.is_running or self.is_given_out

    @property
    def is_given_out(self) -> bool:
        """Whether the plan of the study as it stands is the one that the crews have."""
        return self.kept is not None and self.kept.orders.is_given_out

    def without_kept_plan(self) -> Self:
        """Return the record for planning again.

        Orders that were given out are then the ones to start from.
        """
        if self.kept is None:
            return self
        return replace(
            self, orders=self.kept.orders if self.is_given_out else self.orders, kept=None
        )

    @cached_property
    def states(self) -> list[JobState]:
        """Where each job stands now, in the order of the table."""
        return states_of(self.jobs, self.log, self.now)

    @cached_property
    def state_by_id(self) -> dict[int, JobState]:
        return {state.job.id: state for state in self.states}

    @cached_property
    def placed(self) -> list[JobState]:
        """The jobs that are on a line and have not been dropped, which are those of a plan."""
        return [one for one in self.states if one.job.line and one.stage != "dropped"]

    @cached_property
    def unplaced(self) -> list[JobState]:
        return [one for one in self.states if not one.job.line and one.stage != "dropped"]

    @cached_property
    def lines(self) -> list[str]:
        """The line of each of `placed`."""
        return [state.job.line for state in self.placed]

    @cached_property
    def hours_and_kinds(self) -> tuple[Floats, Flags]:
        """The hours of each of `placed`, and whether it is tree work."""
        hours = np.array([state.hours for state in self.placed], dtype=np.float64)
        return hours, np.array(
            [state.job.crew_kind == "tree" for state in self.placed], dtype=np.bool_
        )

    @cached_property
    def is_plain(self) -> bool:
        """Whether its jobs say all there is in their lines, hours and kinds, as the thesis's do."""
        has_more = (job.failed or job.not_before or job.hazard or job.pinned for job in self.jobs)
        return not (self.is_running or self.log or any(has_more))

    @cached_property
    def crews_at_work(self) -> set[int]:
        """The ids of the crews that have had a job."""
        states = self.states if self.log else ()
        return {work.crew for state in states for work in (state.work, *state.broken_off) if work}

    @property
    def last_crew_id(self) -> int:
        """The highest id by which it may name a crew."""
        named = [*self.crews_at_work, *(state.job.pinned for state in self.states)]
        return max([*named, *(self.orders.crews if self.orders else ())], default=0)

    def called(self, name: str) -> list[JobState]:
        """Return the jobs of the ticket with this number, or else those of the line with this name."""
        return self._by_ticket.get(ticket_key(name)) or [
            state for state in self.placed if state.job.line == name
        ]

    @cached_property
    def _by_ticket(self) -> dict[str, list[JobState]]:
        found = defaultdict(list)
        for state in (state for state in self.states if state.job.ticket):
            found[ticket_key(state.job.ticket)].append(state)
        return dict(found)

    def as_of(self, hour: float) -> "Record":
        """Return the jobs and the log as they were known at an earlier hour."""
        known = sum(entry.at <= hour for entry in self.log)
        jobs = tuple(job for job in self.jobs if job.at <= hour)
        return Record(jobs, self.log[:known], hour, self.orders and Orders())

    def extended(self, jobs: Iterable[Job] = (), entries: Iterable[Entry] = ()) -> Self:
        """Return the record with these added, or the very same if there are none."""
        jobs, entries = tuple(jobs), tuple(entries)
        if not jobs and not entries:
            return self
        return replace(self.without_kept_plan(), jobs=self.jobs + jobs, log=self.log + entries)

    @property
    def next_id(self) -> int:
        return 1 + max((job.id for job in self.jobs), default=0)


def _dumped(part: Checked) -> dict[str, Any]:
    return part.model_dump(mode="json", exclude_defaults=True)


_REQUIRED = object()
_DEFAULTS: dict[type, tuple[object, ...]] = {}


def without_defaults(row: Any) -> dict[str, Any]:
    """Return those fields of a job, an entry or a `Work` that do not have their default values."""
    if (defaults := _DEFAULTS.get(type(row))) is None:
        defaults = tuple(row._field_defaults.get(name, _REQUIRED) for name in row._fields)
        _DEFAULTS[type(row)] = defaults
    return {
        name: without_defaults(value) if type(value) is Work else value
        for name, value, default in zip(row._fields, row, defaults, strict=True)
        if value is not default and value != default
    }
