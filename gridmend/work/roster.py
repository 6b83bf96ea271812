"""Who works, from where and when."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from math import inf
from typing import Annotated, Literal

from pydantic import Field, model_validator

from gridmend.basics.checked import BLANK_IS_NONE, Checked, ranged
from gridmend.basics.errors import InputError, quoted, refuse
from gridmend.work.settings import Hour
from gridmend.work.shifts import SHIFT

CrewKind = Literal["line", "tree"]
ShiftHours = Annotated[Annotated[float, ranged(SHIFT)] | None, BLANK_IS_NONE]


class Crew(Checked):
    crew: Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]
    """Its name."""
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


@lru_cache(maxsize=4)
def roster_of(crews: int, changes: tuple[tuple[float, int], ...]) -> tuple[Crew, ...]:
    """From the number of crews at first, and from each later hour. The last to come go first."""
    stays, present = [[0.0, None] for _ in range(crews)], list(range(crews))
    for hour, count in sorted(dict(changes).items()):
        while len(present) > count:
            stays[present.pop()][1] = hour
        while len(present) < count:
            present.append(len(stays))
            stays.append([hour, None])
    return tuple(
        Crew.model_construct(crew=f"Crew {number}", from_hour=arrives, until_hour=goes)
        for number, (arrives, goes) in enumerate(stays, 1)
    )


def more_crews(roster: Sequence[Crew], others: Sequence[Crew]) -> tuple[Crew, ...]:
    """The roster with these too, each named by its kind and number."""
    names, counts, added = {crew.crew for crew in roster}, Counter(crew.kind for crew in roster), []
    for crew in others:
        name = ""
        while not name or name in names:
            counts[crew.kind] += 1
            name = f"{'Tree crew' if crew.kind == 'tree' else 'Crew'} {counts[crew.kind]}"
        added.append(crew.model_copy(update={"crew": name}))
    return (*roster, *added)


def check_roster(roster: Sequence[Crew]) -> None:
    names = Counter(crew.crew for crew in roster)
    refuse(f"The roster has {n} crews named {quoted(name)}." for name, n in names.items() if n > 1)
    if roster and all(crew.kind == "tree" for crew in roster):
        raise InputError("The roster has no line crew.")


def new_numbers(
    old: Sequence[Crew], new: Sequence[Crew], needed: Collection[int]
) -> dict[int, int]:
    """Each crew's number in a new roster, from 1: by its name, or by its place if it was renamed."""
    places = {crew.crew: number for number, crew in enumerate(new, 1)}
    old_names, numbers = {crew.crew for crew in old}, {}
    for number, crew in enumerate(old, 1):
        if crew.crew in places:
            numbers[number] = places[crew.crew]
        elif number <= len(new) and new[number - 1].crew not in old_names:
            numbers[number] = number
        elif number in needed:
            raise InputError(
                f"{quoted(crew.crew)} has done some of the work, so it stays on the roster. "
                "Give it an hour of release instead."
            )
    # A status list may name crews that have since gone.
    return {number: number for number in needed} | numbers
