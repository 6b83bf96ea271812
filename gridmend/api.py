"""The functions that `import gridmend` offers."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from gridmend.formats.damage_table import read_damage_table
from gridmend.formats.inputs import open_input, open_sheet
from gridmend.formats.results import Inspection, inspect_study
from gridmend.planning import plan_study
from gridmend.scheduling.plan import Plan
from gridmend.study import Study

Input = Study | str | Path
Damage = Mapping[str, float] | str | Path


def load(
    path: str | Path,
    *,
    damage: Damage | None = None,
    buses: str | Path | None = None,
    source: str | Sequence[str] = (),
) -> Study:
    """Open a built-in feeder by name, or a file."""
    sources = [source] if isinstance(source, str) else source
    return _prepared(open_input(path, buses, sources), damage)


def inspect(study: Input) -> Inspection:
    """What the study holds, and what was assumed in reading it."""
    return inspect_study(_prepared(study))


def plan(
    study: Input,
    *,
    crews: int | None = None,
    method: str | None = None,
    damage: Damage | None = None,
    switches: str | None = None,
) -> Plan:
    """Plan the repairs. An argument left out keeps the study's own setting."""
    return plan_study(_prepared(study, damage, crews=crews, method=method, switches=switches))


def _prepared(given: Input, damage: Damage | None = None, **settings: object) -> Study:
    study = given if isinstance(given, Study) else open_input(given)
    if isinstance(damage, str | Path):
        damage = read_damage_table(open_sheet(damage), study.feeder)
    settings["damage"] = damage
    changes = {name: value for name, value in settings.items() if value is not None}
    return study.edit(**changes) if changes else study
