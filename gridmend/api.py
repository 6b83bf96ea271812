"""The functions that `import gridmend` offers."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from gridmend.formats.bundle import write_file
from gridmend.formats.exports import exported
from gridmend.formats.inputs import Choices, open_input, open_list
from gridmend.formats.results import Inspection, inspect_study
from gridmend.formats.study_file import write_study
from gridmend.planning.comparison import Comparison, compare_methods
from gridmend.planning.plan import Plan
from gridmend.planning.planner import plan_study
from gridmend.progress import Progress, silent
from gridmend.study import Study

Input = Study | str | Path
Damage = Mapping[str, float] | str | Path


def load(
    path: str | Path,
    *,
    damage: Damage | None = None,
    buses: str | Path | None = None,
    options: str | Path | None = None,
    source: str | Sequence[str] = (),
    master: str | None = None,
    keep_secondaries: bool = False,
) -> Study:
    """Open a built-in feeder by name, a file or a folder."""
    choices = Choices([source] if isinstance(source, str) else source, master, keep_secondaries)
    study = _prepared(open_input(path, choices, buses), damage)
    return study if options is None else open_list(options, "options", study)


def save(study: Input, path: str | Path) -> None:
    """Write a study file."""
    write_file(path, write_study(_prepared(study)))


def export(plan: Plan, path: str | Path, *, table: str | None = None) -> None:
    """Write work orders and restoration times, in the format that the path's ending names."""
    write_file(path, exported(plan, Path(path).suffix.lower(), table))


def inspect(study: Input) -> Inspection:
    """What the study holds, and what was assumed in reading it."""
    return inspect_study(_prepared(study))


def plan(
    study: Input, *, damage: Damage | None = None, progress: Progress = silent, **settings: object
) -> Plan:
    """Plan the repairs. Any setting may be given, and one left out keeps the study's own."""
    return plan_study(_prepared(study, damage, **settings), progress)


def compare(
    study: Input, *, damage: Damage | None = None, progress: Progress = silent, **settings: object
) -> Comparison:
    """Plan the repairs by every method."""
    return compare_methods(_prepared(study, damage, **settings), progress)


def _prepared(given: Input, damage: Damage | None = None, **settings: object) -> Study:
    study = given if isinstance(given, Study) else open_input(given, Choices())
    if isinstance(damage, str | Path):
        study = open_list(damage, "damage", study)
    else:
        settings["damage"] = damage
    changes = {name: value for name, value in settings.items() if value is not None}
    return study.edit(**changes) if changes else study
