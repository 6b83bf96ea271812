"""What an import did that its user should know."""

from dataclasses import dataclass, field, replace

from gridmend.errors import counted
from gridmend.study import Study


@dataclass
class Report:
    notes: list[str] = field(default_factory=list)
    """What was read, merged or folded."""
    warnings: list[str] = field(default_factory=list)
    """What was opened, assumed or left out. Repeats are dropped in the end."""

    def note_feeder(self, study: Study) -> None:
        feeder = study.feeder
        self.notes.append(
            f"The feeder has {counted(len(feeder.buses), 'bus', 'buses')}, "
            f"{counted(len(feeder.lines), 'line')} ({feeder.lines.normally_open.sum():,} normally "
            f"open) and {counted(len(feeder.sources), 'source')}."
        )
        if unplaced := int((feeder.buses.x != feeder.buses.x).sum()):
            self.notes.append(
                "It has no coordinates, so the map shows it as a tree."
                if unplaced == len(feeder.buses)
                else f"Placed {counted(unplaced, 'bus', 'buses')} without coordinates by neighbours."
            )

    def added_to(self, study: Study) -> Study:
        return replace(
            study,
            notes=tuple(dict.fromkeys([*study.notes, *self.notes])),
            warnings=tuple(dict.fromkeys([*study.warnings, *self.warnings])),
        )
