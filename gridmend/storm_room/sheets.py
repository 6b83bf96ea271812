"""Takes in the rows of a sheet.

A cell beats an earlier report only if it has changed since the last sheet.
"""

from collections import defaultdict
from functools import cached_property
from typing import Any

from gridmend.basics.errors import listed
from gridmend.storm_room.recorder import SAID, Recorder, Sighting
from gridmend.study.jobs import CATALOGUE, SCREEN
from gridmend.study.reports import Progress, Revision
from gridmend.study.state import JobState
from gridmend.study.study import Study

Cells = dict[str, Any]
"""What a sheet says of a job, by the names of the fields of a `Job` or a `Progress`."""
STAGE_OF = {"under way": "under way", "late": "under way", "en route": "en route"}
"""The statuses that a job outgrows, with the stage that each means."""
MAX_NAMED = 20


class SheetRecorder(Recorder):
    """A recorder that remembers what the last sheet said, and sums up what this one has changed."""

    def __init__(self, study: Study, name: str) -> None:
        super().__init__(study, name or "a sheet")
        self._noted = defaultdict[str, list[str]](list)
        self._warned = defaultdict[str, list[str]](list)

    def note(self, change: str, state: JobState) -> None:
        self._noted[change].append(state.job.ticket or state.job.line)

    def warn(self, words: str, state: JobState) -> None:
        """`words` has {} where the jobs are to be named."""
        self._warned[words].append(state.job.ticket or state.job.line)

    @property
    def notes(self) -> list[str]:
        changes = (
            (change, [*dict.fromkeys(names)]) for change, names in sorted(self._noted.items())
        )
        return [f"{change} ({len(own):,}): {listed(own, MAX_NAMED)}." for change, own in changes]

    @property
    def warnings(self) -> list[str]:
        named = self._warned.items()
        return [words.format(listed([*dict.fromkeys(own)], MAX_NAMED)) for words, own in named]

    @cached_property
    def last_cells(self) -> dict[int, Cells]:
        """By job: each cell as the last sheet to fill it had it. One that was since withdrawn counts too."""
        record = self.study.record
        news, cells = defaultdict[int, Cells](dict), dict[int, Cells]()
        for entry in record.log:
            if isinstance(entry, Revision) and entry.source not in (SCREEN, CATALOGUE):
                news[entry.job] |= entry.changes
            elif isinstance(entry, Progress) and entry.source != SCREEN:
                said = {name: getattr(entry, name) for name in SAID}
                news[entry.job] |= {name: own for name, own in said.items() if own is not None}
        for job in record.jobs:
            # A reopened ticket has the row that it had before.
            first = cells.get(job.reopens) or job._asdict() | {"status": "not started"}
            cells[job.id] = first | news[job.id]
        return cells

    @cached_property
    def _marked_last(self) -> set[int]:
        """The jobs whose latest status was given on the screen."""
        reports = (one for one in self.study.record.log if isinstance(one, Progress) and one.status)
        sources = {report.job: report.source for report in reports}
        return {job for job, source in sources.items() if source == SCREEN}

    def take_progress(self, state: JobState, said: Sighting, **if_reopened: Any) -> bool:
        """Report what is new in a row, and return whether anything was."""
        last = self.last_cells.get(state.job.id, {"status": "not started"})
        new = {name for name in SAID if getattr(said, name) not in (None, last.get(name))}
        if "finish" in new and said.status == "done" and state.stage != "done":
            new.add("status")  # It has been done once more.
        if "status" not in new and state.job.id in self._marked_last:
            if said.status and STAGE_OF.get(said.status, said.status) not in (
                state.stage,
                "reopened",
            ):
                self.note("Kept as marked here, since their status has not changed", state)
        elif said.status in STAGE_OF and (state.stage != STAGE_OF[said.status] or state.word):
            new = set(SAID)  # The cell has not changed, but it still beats the plan's word.
        if not new:
            return False
        if "status" in new:
            new |= set(state.assumed if state.work else SAID)
        said = said._replace(**{name: None for name in SAID if name not in new})

        if said.status == "reopened" and state.stage == "done":
            self.note("Reopened", state)
            if self.reopen(state, **if_reopened).job.is_failure_assumed:
                self.warn("nothing says when {} failed again, so that is taken as now.", state)
        elif said.status == "dropped" and state.has_started and state.word is None:
            self.warn(
                "kept {} though the sheet drops them, since a crew was reported on them.", state
            )
        else:
            self._report_change(state, said)
        return True

    def _report_change(self, state: JobState, said: Sighting) -> None:
        if said.status == "reopened" and state.stage in ("dropped", "on hold"):
            self.report(state, Sighting("not started"))
        elif said.status == "not started" and state.stage == "done" and state.is_reported:
            self.warn(
                "what was reported done is open again, so that is taken back: {}. For a line "
                "that has failed again, use the status 'reopened'.",
                state,
            )
        elif said.status == "done" and not (
            said.finish or said.likely_finish or state.has_reported_finish
        ):
            self.warn("no finish is given for {}, so one is assumed.", state)
        self.report(state, said)
        names = {"dropped": "Closed", "not started": "Open again", None: "Changed"}
        self.note(names.get(said.status) or str(said.status).capitalize(), state)
