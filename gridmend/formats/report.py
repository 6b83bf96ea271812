"""What an import did that its user should know."""

from dataclasses import dataclass, field, replace

from gridmend.basics.errors import counted
from gridmend.study.study import Study

MOST_REMARKS = 200


@dataclass
class Report:
    notes: list[str] = field(default_factory=list)
    """What was read, merged or folded."""
    warnings: list[str] = field(default_factory=list)
    """What was opened, assumed or left out. Repeats are dropped in the end."""
    needs_a_look: bool = False
    """Whether so much was guessed, or left unconnected, that the user should see a preview."""
    has_gaps: bool = False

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
            notes=once_each([*study.notes, *self.notes]),
            warnings=once_each([*study.warnings, *self.warnings]),
        )


def once_each(remarks: list[str]) -> tuple[str, ...]:
    """And no more than a person will read, since they are stored and sent with every edit."""
    unique = tuple(dict.fromkeys(remarks))
    if len(unique) <= MOST_REMARKS:
        return unique
    return (*unique[: MOST_REMARKS - 1], f"... and {len(unique) - MOST_REMARKS + 1:,} more.")
