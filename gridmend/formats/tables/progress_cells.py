"""Reads what a row says of a job's progress: its status, its crew and its times."""

from functools import cached_property, partial

from gridmend.basics.errors import InputError, listed, quoted
from gridmend.basics.quantities import CREWS, REPAIR_HOURS
from gridmend.formats.tables.matching import Finder
from gridmend.formats.tables.sheet import Row
from gridmend.storm_room.recorder import Sighting
from gridmend.storm_room.statuses import status_in, status_meant
from gridmend.study.reports import Status
from gridmend.study.study import Study
from gridmend.work.shifts import worked

HAS_A_CREW = ("en route", "under way", "late", "done")


def failure_in(row: Row, study: Study) -> float | None:
    """Return when a row's line failed. A time before the work began counts as hour 0."""
    if "failed" not in row.sheet:
        return None
    own = study.record.called(row.text("ticket") or row.text("line"))
    was = own[-1].job.failed if own else None
    hour = row.hour("failed", study.clock, partial(study.clock.failure_of, now=study.now, was=was))
    if hour is not None and hour < 0:
        row.sheet.report.warnings.append(
            f"{row.sheet.name}: some lines failed before the storm's start, and count from then."
        )
    return hour and max(0.0, hour)


class ProgressCells:
    """Reads the rows of one sheet.

    If it `adopts_names`, crews that had only numbers take the sheet's names.
    """

    def __init__(self, study: Study, adopts_names: bool) -> None:
        self._study, self._adopts_names, self._adopted = study, adopts_names, dict[int, str]()

    @cached_property
    def _ids(self) -> dict[str, int]:
        return {crew.crew: crew.id for crew in self._study.roster.crews}

    def with_names(self, study: Study) -> Study:
        """Return the study with the names that its crews have taken."""
        crews = study.roster.crews if self._adopted else ()
        named = [crew.changed(crew=self._adopted.get(crew.id, crew.crew)) for crew in crews]
        return study.edit(roster=named) if named else study

    def crew(self, row: Row) -> int | None:
        """Return the id of the crew that a row names, by its name or its number."""
        column, crews = "crew_name" if row.text("crew_name") else "crew", self._study.roster.crews
        if not (name := row.text(column)):
            return None
        if name in self._ids:
            return self._ids[name]
        if len(matches := Finder("crew", self._ids).matches(name)) == 1:
            return self._ids[matches[0]]
        if not any(map(str.isalpha, name)):
            if (number := int(CREWS.check(name))) > len(crews):
                raise InputError(f"This needs crew {number}, but there are only {len(crews)}.")
            return crews[number - 1].id
        for crew in crews if self._adopts_names else ():
            if crew.crew == f"Crew {crew.id}" and crew.id not in self._adopted:
                self._adopted[crew.id], self._ids[name] = name, crew.id
                return crew.id
        known = listed([quoted(self._adopted.get(crew.id, crew.crew)) for crew in crews])
        raise InputError(f"There is no crew {quoted(name)}. The crews are {known}.")

    def of_ticket(self, row: Row) -> Sighting:
        """A sheet of tickets may have its own words and its own crews, which say nothing here."""
        status = status_in(row.text("status"))
        if status not in HAS_A_CREW or not self._study.now:
            return Sighting(status)
        try:
            crew = self.crew(row)
        except InputError:
            crew = None
            row.sheet.report.warnings.append(
                f"{row.sheet.name}: some of its crews are not on the roster, so others are assumed."
            )
        try:
            return self._with_times(row, status, crew)
        except InputError as error:
            row.complain(str(error))
            return Sighting()

    def of_status_list(self, row: Row) -> Sighting:
        word = row.text("status") or row.text("so_far")
        status = status_meant(word) if word else None
        if status is None and not row.sheet.is_work_orders:
            if row.amount("hours_left", REPAIR_HOURS):
                status = "under way"
            elif row.cell("finish") != "" or row.cell("hours_left") != "":
                status = "done"
        if status not in HAS_A_CREW:
            return Sighting(status)
        return self._with_times(row, status, self.crew(row))

    def _with_times(self, row: Row, status: Status, crew: int | None) -> Sighting:
        now = self._study.now
        left = row.amount("hours_left", REPAIR_HOURS) or None
        if status == "en route":
            return Sighting(status, crew, hours_left=left)
        start = self._hour(row, "start", is_past=True)
        finish = self._hour(row, "finish", is_past=status == "done")
        if row.sheet.is_work_orders:
            # The times that were planned give way to the status.
            start = start if start is not None and start < now else None
            finish = finish if status == "done" and finish is not None and finish <= now else None
            return Sighting(status, crew, None, None, left, start, finish)
        has_finished = finish is not None and finish <= now and status != "late"
        if (status == "done" and left) or (status != "done" and has_finished):
            raise InputError("It is said to be both done and under way.")
        if status == "done":
            return Sighting(status, crew, start, finish)
        if not left and finish is not None and finish > now:
            place = self._study.roster.place_of.get(crew or 0, 0)
            left = worked(now, finish, *self._study.shifts[place]) or None
        return Sighting(status, crew, start, None, left)

    def _hour(self, row: Row, column: str, is_past: bool) -> float | None:
        """A time of day that an earlier sheet gave for this job still means the same day."""
        clock, now = self._study.clock, self._study.now
        own = self._study.record.called(row.text("ticket") or row.text("line"))
        told = [getattr(one.work, column) for one in own if one.work and column not in one.assumed]

        def read(cell: object) -> float:
            for hour in told:
                if hour is not None and clock.can_mean(cell, hour):
                    return hour
            if is_past and clock.may_be_just_ahead(cell, now):
                row.sheet.report.warnings.append(
                    f"{row.sheet.name}: {quoted(cell)} is after the present, so it is taken as "
                    "the day before."
                )
            return clock.hour_of(cell, now, is_past)

        return row.hour(column, clock, read)
