"""A list of damage: hours by line, or an assessor's tickets."""

from collections import Counter
from functools import cached_property, partial
from typing import Any

import numpy as np

from gridmend.basics import quantities
from gridmend.basics.errors import counted, listed, quoted, refuse
from gridmend.formats.tables.durations import hours_in, says_no_estimate
from gridmend.formats.tables.feeder_tables import LINE_VALUES, LOADS
from gridmend.formats.tables.headers import RESULTS, squeezed
from gridmend.formats.tables.line_lists import NAMING
from gridmend.formats.tables.matching import BusFinder, LineFinder, require_line_names
from gridmend.formats.tables.progress_cells import ProgressCells, failure_in
from gridmend.formats.tables.roster_list import kind_in
from gridmend.formats.tables.sheet import Row, Sheet, as_text
from gridmend.network.placing import placements
from gridmend.storm_room.marking import latest_jobs
from gridmend.storm_room.tickets import (
    ESTIMATE,
    PLACING,
    TicketRow,
    updated_by_line,
    updated_by_ticket,
)
from gridmend.study.jobs import Job
from gridmend.study.study import Study
from gridmend.work.settings import COUNT

AXES = ("longitude", "latitude", "x", "y")
OF_TICKETS = ("ticket", "damage", "bus", *AXES)
Entry = dict[str, Any]
"""The fields of the job that a row would make."""
OWN_CELLS = ("damage", "count", "notes", "crew_kind", "failed", "not_before", "hazard")
"""The columns that each fill one field of a job."""
CONDITIONS = ("status", "failed", "not_before", "hazard")
COLUMNS = (
    *NAMING,
    *OF_TICKETS,
    "repair_hours",
    "cv",
    "job",
    "crew_kind",
    "count",
    "notes",
    *CONDITIONS,
)


def read_damage(sheet: Sheet, study: Study) -> Study:
    """Each row is a job. Tickets update those of the same number, and other rows those of their line."""
    is_of_tickets = _settle_columns(sheet)
    reader = _Reader(sheet, study, is_of_tickets)
    read = _in_order([(row, entry) for row in sheet if (entry := reader.entry(row))])
    rows = [reader.ticket_row(row, entry) for row, entry in read]
    refuse(sheet.problems)
    reader.place([row.details for row in rows])
    reader.report([row.details for row in rows if reader.is_new_work(row)])
    if "ticket" in sheet:
        study, notes, warnings = updated_by_ticket(study, sheet.name, rows, not reader.only_amends)
    else:
        study, notes, warnings = updated_by_line(study, sheet.name, rows)
    sheet.report.notes += [f"{sheet.name}: {note}" for note in notes]
    sheet.report.warnings += [f"{sheet.name}: {warning}" for warning in warnings]
    return study.edit(uncertainty={"line_cv": reader.spreads}) if "cv" in sheet else study


def _settle_columns(sheet: Sheet) -> bool:
    """Gives whether the rows are tickets."""
    sheet.rename("kind", "damage")
    sheet.rename("label", "notes" if "damage" in sheet or "repair_hours" in sheet else "damage")
    # An 'ID' beside a column that says where the damage is numbers the tickets.
    is_placed = sheet.points or "bus" in sheet or "longitude" in sheet or "x" in sheet
    for at, title in enumerate(sheet.titles):
        is_spare = is_placed or sheet.columns.get("line", (at,))[0] != at
        if squeezed(title) in ("id", "no", "ref") and "ticket" not in sheet and is_spare:
            sheet.take_as(at, "ticket")
    has_tickets = bool(sheet.points) or sheet.has_any(*OF_TICKETS)
    is_of_tickets = has_tickets and ("ticket" in sheet or not _describes_feeder(sheet))
    if is_of_tickets:
        sheet.require_whole_positions()
    else:
        sheet.require("repair_hours")
        sheet.report_unused(
            [*NAMING, "repair_hours", "cv", "job", "crew_kind", "notes", *CONDITIONS]
        )
    return is_of_tickets


def _describes_feeder(sheet: Sheet) -> bool:
    return sheet.has_any(*LINE_VALUES, *LOADS)


def _in_order(rows: list[tuple[Row, Entry]]) -> list[tuple[Row, Entry]]:
    """By the column 'job', where it counts a line's from 1. A status list goes by the same numbers."""
    numbers: dict[str, list[str]] = {}
    for row, entry in rows:
        numbers.setdefault(entry["line"], []).append(row.text("job"))
    is_counted = {
        line: sorted(own) == sorted(map(str, range(1, len(own) + 1)))
        for line, own in numbers.items()
    }
    return sorted(
        rows, key=lambda pair: int(pair[0].text("job")) if is_counted[pair[1]["line"]] else 0
    )


class _Reader:
    def __init__(self, sheet: Sheet, study: Study, is_of_tickets: bool) -> None:
        self.sheet, self.study, self.is_of_tickets = sheet, study, is_of_tickets
        self.spreads: dict[str, float] = {}
        self._progress = ProgressCells(study, adopts_names=False)
        self._blank: set[str] = set()
        # In a table of all the lines, an empty cell means no damage.
        self._lists_all = not is_of_tickets and (
            _describes_feeder(sheet) or len(sheet.rows) >= study.feeder.in_service.sum()
        )
        used = {sheet.columns[column][0] for column in COLUMNS if column in sheet}
        self._extra = {
            at: title
            for at, title in enumerate(sheet.titles if is_of_tickets else ())
            if title and at not in used and squeezed(title) not in RESULTS - {"crew"}
        }
        is_placed = bool(sheet.points) or sheet.has_any("bus", *AXES)
        names_lines = sheet.has_any(*NAMING)
        has_tickets = any(job.ticket for job in study.record.jobs)
        self.only_amends = "ticket" in sheet and has_tickets and not (is_placed or names_lines)
        """Whether it says nothing of where its tickets are, which are then those already loaded."""
        if not (self.only_amends or (is_of_tickets and is_placed)):
            require_line_names(sheet)

    def ticket_row(self, row: Row, entry: Entry) -> TicketRow:
        """A sheet has a say in each of its columns, but one that only amends has none in an empty cell."""

        def has_a_say(column: str) -> bool:
            return column in self.sheet and not (self.only_amends and row.cell(column) == "")

        speaks_of = [column for column in OWN_CELLS if has_a_say(column)]
        speaks_of += ESTIMATE if has_a_say("repair_hours") else ()
        speaks_of += ["extra"] if self._extra else ()
        if not self.only_amends:
            speaks_of += [*PLACING, *["crew_kind"] * ("damage" in self.sheet)]
        elif len(jobs := self._jobs_amended(row, entry)) == 1:
            entry["crew_kind"], entry["extra"] = (
                jobs[0].crew_kind,
                {**jobs[0].extra, **entry["extra"]},
            )
        elif jobs and speaks_of:
            row.complain(
                f"Ticket {quoted(entry['ticket'])} has {len(jobs)} jobs. Say which, by its place."
            )
        name = f"{self.sheet.unit} {row.number}"
        return TicketRow(entry, speaks_of, self._progress.of_ticket(row), name)

    def _jobs_amended(self, row: Row, entry: Entry) -> list[Job]:
        states = latest_jobs(self.study.record.called(entry["ticket"])) if entry["ticket"] else []
        kind = kind_in(row, "crew_kind")
        return [
            one.job for one in states if kind in (None, one.job.crew_kind) and not one.job.shares
        ]

    def is_new_work(self, row: TicketRow) -> bool:
        """Whether the import's report should speak of its place and its estimate."""
        is_amendment = self.only_amends and self.study.record.called(row.details["ticket"])
        is_closed = row.said.status == "dropped" or (
            row.said.status == "done" and not self.study.now
        )
        return not (is_amendment or is_closed)

    def _not_before(self, row: Row) -> float | None:
        if "not_before" not in self.sheet:
            return None
        own = self.study.record.called(row.text("ticket") or row.text("line"))
        was = own[-1].job.not_before if own else None
        clock = self.study.clock
        return row.hour(
            "not_before", clock, partial(clock.arrival_of, now=self.study.now, was=was or None)
        )

    @cached_property
    def _lines(self) -> LineFinder:
        return LineFinder(self.sheet, self.study.feeder)

    @cached_property
    def _buses(self) -> BusFinder:
        return BusFinder(self.study.feeder)

    def entry(self, row: Row) -> Entry | None:
        catalogue = self.study.options.tickets.catalogue
        ticket, damage = row.text("ticket"), row.text("damage")
        hours, spread = hours_in(row)
        count = row.amount("count", COUNT) if row.text("count") not in ("", "0") else None
        is_tree = catalogue.kinds_in(damage)[:1] == ["tree"]
        entry: Entry = {
            "ticket": ticket,
            "damage": damage,
            "count": count or 1.0,
            "notes": row.text("notes"),
            "crew_kind": kind_in(row, "crew_kind") or ("tree" if is_tree else "line"),
            "position": self._position(row) if self.is_of_tickets else None,
            "extra": self._extra_of(row),
            "failed": failure_in(row, self.study) or 0.0,
            "not_before": self._not_before(row) or 0.0,
            "hazard": "hazard" in self.sheet and row.flag("hazard"),
            **self._line_of(row),
        }
        if hours is None and self._lists_all and not says_no_estimate(row):
            self._blank.add(entry["line"])
            return None
        given = {"hours": hours, "hours_from": "given", "cv": spread}
        entry |= catalogue.estimate(damage, count or 1.0) if hours is None else given
        cv, line = row.amount("cv", quantities.SPREAD), entry["line"]
        if cv is not None and self.is_of_tickets:
            entry["cv"] = cv
        elif cv is not None and line and self.spreads.setdefault(line, cv) != cv:
            row.complain(f"The jobs of line {quoted(line)} must share one spread (cv).")
        return entry

    def _extra_of(self, row: Row) -> dict[str, str]:
        cells = {
            title: as_text(row.cells[at])
            for at, title in self._extra.items()
            if at < len(row.cells)
        }
        return {title: text for title, text in cells.items() if text}

    def _position(self, row: Row) -> tuple[float, float] | None:
        if point := self.sheet.points.get(row.number):
            x, y, is_geographic = point
            return (x, y) if is_geographic == self.study.feeder.geographic else None
        return self._position_in_cells(row)

    def _position_in_cells(self, row: Row) -> tuple[float, float] | None:
        if self.study.feeder.geographic and "longitude" in self.sheet:
            x, y = (
                row.amount("longitude", quantities.LONGITUDE),
                row.amount("latitude", quantities.LONGITUDE),
            )
        else:
            x, y = (row.amount(axis, quantities.COORDINATE) for axis in "xy")
        return None if x is None or y is None else (x, y)

    def _line_of(self, row: Row) -> dict[str, str]:
        """A ticket that cannot be placed is kept for the user to settle, but a plain row is a fault."""
        name, pole, known = row.text("line"), row.text("bus"), len(self.sheet.problems)
        if self.only_amends:
            return {"line": "", "doubt": "It names no place.", "other_line": ""}
        if not self.is_of_tickets:
            line = self._lines.find(row)
            return {"line": line or "", "doubt": "", "other_line": ""}
        line, why = None, ""
        if name or (row.text("from") and row.text("to")):
            line = self._lines.find(row)
        if not line and (pole or name):
            line = self._buses.line_at(row, pole or name)
        if faults := self.sheet.problems[known:]:
            why = faults[0].partition(f"{row.number}: ")[2]
            del self.sheet.problems[known:]
        if not why and row.text("longitude") and not self.study.feeder.geographic:
            why = "The feeder's map is not in degrees."
        elif not why and row.number in self.sheet.points:
            why = "Its layer is not in the feeder's coordinates."
        why = why or "It names no place."
        return {"line": line or "", "doubt": "" if line else why, "other_line": ""}

    def place(self, entries: list[Entry]) -> None:
        waiting = [entry for entry in entries if not entry["line"] and entry["position"]]
        if waiting:
            points = np.array([entry["position"] for entry in waiting])
            found = placements(self.study.ground, points, self.study.options.tickets.ticket_metres)
            for entry, placement in zip(waiting, found, strict=True):
                entry.update(placement._asdict())
            self.sheet.report.notes.append(
                f"Placed {counted(sum(bool(one.line) for one in found), 'ticket')} by position, on the "
                f"nearest line within {self.study.options.tickets.ticket_metres:g} m."
            )

    def report(self, entries: list[Entry]) -> None:
        name, report = self.sheet.name, self.sheet.report
        real = [entry for entry in entries if entry["hours"] and entry["line"]]
        lines = len({entry["line"] for entry in real})
        several = f", with {len(real):,} jobs," if len(real) > lines else ""
        report.notes.append(f"Read {counted(lines, 'damaged line')}{several} from {name}.")
        damaged = {entry["line"] for entry in real}
        if intact := self._blank - damaged:
            report.warnings.append(
                f"{name}: took {counted(len(intact), 'line')} with no repair hours as intact."
            )
        if partly := sorted(self._blank & damaged):
            report.warnings.append(
                f"{name}: left out jobs with no repair hours, on {listed(partly)}."
            )
        for entry in (entry for entry in entries if not entry["line"] or entry["doubt"]):
            fate = f"is on {quoted(entry['line'])}, in doubt" if entry["line"] else "is not placed"
            report.warnings.append(f"{name}: {_title(entry)} {fate}. {entry['doubt']}")
        self._warn_of_estimates(real)
        self._warn_of_repeats(real)

    def _warn_of_estimates(self, real: list[Entry]) -> None:
        name, report, catalogue = (
            self.sheet.name,
            self.sheet.report,
            self.study.options.tickets.catalogue,
        )
        by_source = {
            source: [_title(entry) for entry in real if entry["hours_from"] == source]
            for source in ("default", "catalogue")
        }
        if by_source["default"]:
            report.warnings.append(
                f"{name}: there is no estimate for {listed(by_source['default'])}, so each is taken as "
                f"{catalogue.unknown:g} h, with a wide spread."
            )
        if by_source["catalogue"]:
            report.warnings.append(
                f"{name}: the hours of {counted(len(by_source['catalogue']), 'job')} come from the "
                "catalogue of damage kinds, whose defaults are illustrative."
            )
        estimated = (entry for entry in real if entry["hours_from"] == "catalogue")
        if mixed := [
            _title(one) for one in estimated if len(catalogue.kinds_in(one["damage"])) > 1
        ]:
            report.warnings.append(
                f"{name}: these name several kinds of damage, and count only as the first of tree, "
                f"transformer, crossarm and pole: {listed(mixed)}. Add a row for any other work."
            )

    def _warn_of_repeats(self, real: list[Entry]) -> None:
        rows = [
            (entry["line"], entry["hours"], entry["crew_kind"], entry["ticket"], entry["damage"])
            for entry in real
        ]
        if twice := [row[0] for row, count in Counter(rows).items() if count > 1]:
            self.sheet.report.warnings.append(
                f"{self.sheet.name}: took rows with the same line and hours as separate jobs, on "
                f"{listed(twice)}. Delete any that repeat one job."
            )


def _title(entry: Entry) -> str:
    if entry["ticket"]:
        return f"ticket {quoted(entry['ticket'])}"
    return quoted(entry["line"] or entry["damage"] or "a row")
