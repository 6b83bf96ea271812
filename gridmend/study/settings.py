"""The flat names of docs/api.md, by which programs, flags and controls set and read a study.

Behind this door, code reads `study.options`, `study.roster` and the record.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from gridmend.basics.checked import Checked
from gridmend.basics.errors import InputError, quoted
from gridmend.hardening.settings import Economics, Hardening, HardenView, Siting, Spending
from gridmend.study.crew_shorthand import CrewShorthand, shorthand_of
from gridmend.study.job_shorthand import damage_of, jobs_of
from gridmend.study.options import Options
from gridmend.study.record import Record
from gridmend.work.roster import roster_of

FLAT_GROUPS = ("loads", "network", "crews", "planning", "tickets", "calendar")
"""Each option of these groups is a setting by itself."""
HARDENING_GROUPS = ("hardening", "spending", "economics", "siting", "harden_view")
"""These make up the one setting `hardening`."""
WHOLE_SETTINGS = {
    **{name: name for name in ("labels", "seed", "effort", "time_limit", "more_crews")},
    **{name: name for name in ("uncertainty", "storm", "case")},
    "options": "line_options",
}
"""The settings that are a whole field of `Options`, with its name there."""
CREW_SHORTHAND = tuple(CrewShorthand.model_fields)
JOB_SHORTHAND = ("damage", "jobs", "unplaced")
OF_THE_RECORD: dict[str, Callable[[Record], Any]] = {
    "damage": damage_of,
    "jobs": jobs_of,
    "unplaced": lambda record: tuple(state.job for state in record.unplaced),
    "now": lambda record: record.now,
}


class HardeningSettings(Hardening, Spending, Economics, Siting, HardenView):
    """The setting `hardening`, as a program reads it."""


def _groups_by_option(groups: tuple[str, ...]) -> dict[str, str]:
    usual = Options()
    return {name: group for group in groups for name, _ in getattr(usual, group)}


GROUP_OF = _groups_by_option(FLAT_GROUPS)
HARDENING_GROUP_OF = _groups_by_option(HARDENING_GROUPS)
NAMES = tuple(
    dict.fromkeys([*JOB_SHORTHAND, *CREW_SHORTHAND, *GROUP_OF, *WHOLE_SETTINGS, "hardening"])
)


@dataclass(frozen=True, repr=False)
class Settings:
    """A view of a study with an attribute for each setting."""

    _options: Options
    _record: Record

    def __getattr__(self, name: str) -> Any:
        if name in OF_THE_RECORD:
            return OF_THE_RECORD[name](self._record)
        if name in CREW_SHORTHAND:
            return getattr(shorthand_of(roster_of(self._options.crews.roster)), name)
        if name in GROUP_OF:
            return getattr(getattr(self._options, GROUP_OF[name]), name)
        if name in WHOLE_SETTINGS:
            return getattr(self._options, WHOLE_SETTINGS[name])
        if name == "hardening":
            groups = (getattr(self._options, group) for group in HARDENING_GROUPS)
            return HardeningSettings.model_construct(**dict(pair for one in groups for pair in one))
        raise AttributeError(f"There is no setting {quoted(name)}.")

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((name, getattr(self, name)) for name in NAMES)

    def __repr__(self) -> str:
        return f"Settings({', '.join(f'{name}={value!r}' for name, value in self)})"


def with_settings(options: Options, settings: Mapping[str, Any]) -> Options:
    """Return the options with these flat settings changed. `roster` must be a finished table."""
    changes: dict[str, Any] = defaultdict(dict)
    for name, value in settings.items():
        if name in GROUP_OF:
            changes[GROUP_OF[name]][name] = value
        elif name in WHOLE_SETTINGS:
            changes[WHOLE_SETTINGS[name]] = value
        elif name == "hardening" and isinstance(value, Mapping | Checked):
            for key, part in dict(value).items():
                # The group `hardening` refuses a key that no group knows.
                changes[HARDENING_GROUP_OF.get(key, name)][key] = part
        elif name == "hardening":
            raise InputError(f"'hardening' takes a dictionary, not {quoted(value)}.")
        else:
            raise InputError(f"There is no setting {quoted(name)}.")
    return options.changed(**changes) if changes else options
