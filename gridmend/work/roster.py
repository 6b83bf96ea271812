"""The table of crews: who works, from where and when."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from math import inf
from typing import Annotated, Literal

from pydantic import Field, model_validator

from gridmend.basics.checked import BLANK_IS_NONE, Checked, ranged
from gridmend.basics.errors import InputError, quoted, refuse, suggestion
from gridmend.basics.quantities import CREWS
from gridmend.work.settings import Hour
from gridmend.work.shifts import SHIFT

CrewKind = Literal["line", "tree"]
ShiftHours = Annotated[Annotated[float, ranged(SHIFT)] | None, BLANK_IS_NONE]
COLUMNS = ("crew", "kind", "depot", "from_hour", "until_hour", "shift_start", "shift_hours")
"""What a user can say of a crew."""


class Crew(Checked):
    """A row of the table, which may stand for several alike crews with ids that follow on."""

    id: Annotated[int, Field(ge=0)] = 0
    """It never changes, and reports name the crew by it. A crew that is not in a table has 0."""
    count: Annotated[int, ranged(CREWS)] = 1
    crew: Annotated[str, Field(max_length=200, coerce_numbers_to_str=True)] = ""
    """Its name. A crew with none is called by its id."""
    kind: CrewKind = "line"
    depot: Annotated[str, Field(coerce_numbers_to_str=True)] = ""
    """One of the study's depots, or a bus. Nothing is the depot of `driving`."""
    from_hour: Hour = 0.0
    until_hour: Annotated[Hour | None, BLANK_IS_NONE] = None
    """From then on it sets off on no new job."""
    shift_start: Hour = 0.0
    """An hour at which one of its shifts begins."""
    shift_hours: ShiftHours = None
    """None leaves it to the study's `shift`."""
    awaits_clock: bool = False
    """Whether `shift_start` is a time of day that was given before the storm had a start."""

    @model_validator(mode="after")
    def _comes_before_it_goes(self) -> "Crew":
        if self.until_hour is not None and self.until_hour < self.from_hour:
            raise InputError(
                f"Crew {quoted(self.crew)} is released at hour {self.until_hour:g}, before it arrives "
                f"at hour {self.from_hour:g}."
            )
        return self

    @property
    def released(self) -> float:
        return inf if self.until_hour is None else self.until_hour

    def one_by_one(self) -> Iterator["Crew"]:
        """Yield each crew that this row stands for, under the name by which it is called."""
        if self.crew and self.count == 1:
            yield self
            return
        for place in range(self.count):
            name = f"{self.crew} {place + 1}" if self.crew else f"Crew {self.id + place}"
            yield self.model_copy(update={"id": self.id + place, "count": 1, "crew": name})


@dataclass(frozen=True)
class Roster:
    """The crews of a table. A crew's place in it, counted from 1, is its number in a plan."""

    rows: tuple[Crew, ...]

    def __len__(self) -> int:
        return sum(row.count for row in self.rows)

    @cached_property
    def crews(self) -> tuple[Crew, ...]:
        return tuple(crew for row in self.rows for crew in row.one_by_one())

    @cached_property
    def place_of(self) -> dict[int, int]:
        """Each crew's place from 0, by its id."""
        return {crew.id: place for place, crew in enumerate(self.crews)}

    def id_at(self, place: int) -> int:
        return self.rows[0].id + place if len(self.rows) == 1 else self.crews[place].id

    def __getitem__(self, crew_id: int) -> Crew:
        return self.crews[self.place_of[crew_id]]

    @property
    def has_names(self) -> bool:
        return any(row.crew for row in self.rows)

    @property
    def is_uniform(self) -> bool:
        """Whether all are alike line crews, who are there from hour 0 to the end."""
        return all(
            (row.kind, row.depot, row.from_hour, row.until_hour, row.shift_start, row.shift_hours)
            == ("line", "", 0, None, 0, None)
            for row in self.rows
        )

    def count_of(self, kind: CrewKind) -> int:
        return sum(row.count for row in self.rows if row.kind == kind)

    def called(self, name: str) -> Crew:
        """Return the crew with this name, however it is capitalized, or with this number."""
        wanted = name.strip().casefold()
        for crew in self.crews:
            if crew.crew.casefold() == wanted:
                return crew
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.crews):
            return self.crews[int(wanted) - 1]
        hint = suggestion(name, [crew.crew for crew in self.crews])
        raise InputError(f"There is no crew {quoted(name)}.{hint}")

    def with_more(self, others: Sequence[Crew]) -> tuple[Crew, ...]:
        """Return these crews and the others too, each of whom is named by its kind and number."""
        names = {crew.crew for crew in self.crews}
        counts, added = Counter(crew.kind for crew in self.crews), []
        for crew in others:
            name = ""
            while not name or name in names:
                counts[crew.kind] += 1
                name = f"{'Tree crew' if crew.kind == 'tree' else 'Crew'} {counts[crew.kind]}"
            added.append(crew.model_copy(update={"id": 0, "crew": name}))
        return (*self.crews, *added)


roster_of = lru_cache(maxsize=8)(Roster)
"""Analyses make thousands of studies with one table, which is then spelt out only once."""


def check_roster(rows: tuple[Crew, ...]) -> tuple[Crew, ...]:
    """Return the rows if they make a table that can do line work, and raise InputError if not."""
    names = Counter(row.crew for row in rows if row.crew)
    refuse(f"The roster has {n} crews named {quoted(name)}." for name, n in names.items() if n > 1)
    if all(row.kind == "tree" for row in rows):
        raise InputError("The roster has no line crew.")
    spans = sorted((row.id, row.id + row.count) for row in rows)
    if spans[0][0] < 1 or any(end > first for (_, end), (first, _) in pairwise(spans)):
        raise InputError("Each crew needs an id of its own, from 1.")
    return rows
