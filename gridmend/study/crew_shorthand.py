"""Turns `crews`, `crew_changes` and `roster` into the table of crews, and reads them back from it."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import Annotated, Any

from gridmend.basics.checked import Checked, ranged
from gridmend.basics.errors import InputError, quoted
from gridmend.basics.quantities import CREWS
from gridmend.work.roster import Crew, Roster
from gridmend.work.settings import Hour

CrewChanges = tuple[tuple[float, int], ...]


class CrewShorthand(Checked):
    crews: Annotated[int, ranged(CREWS)] = 1
    crew_changes: tuple[tuple[Hour, Annotated[int, ranged(CREWS)]], ...] = ()
    """From each of these hours on, there are this many crews."""
    roster: tuple[Crew, ...] = ()
    """Each crew by name. It takes the place of the other two."""


def shorthand_of(roster: Roster) -> CrewShorthand:
    """Return the settings that would make this table."""
    if roster.has_names:
        return CrewShorthand.model_construct(crews=len(roster), roster=roster.crews)
    steps = Counter[float]()
    for row in roster.rows:
        steps[row.from_hour] += row.count
        if row.until_hour is not None:
            steps[row.until_hour] -= row.count
    at_first = present = steps.pop(0.0, 0)
    changes = []
    for hour in sorted(steps):
        present += steps[hour]
        changes.append((hour, present))
    return CrewShorthand.model_construct(crews=at_first, crew_changes=tuple(changes))


def table_after(
    roster: Roster, changes: Mapping[str, Any], worked: Collection[int], now: float, last_id: int
) -> tuple[Crew, ...]:
    """Return the table with these shorthand settings applied.

    The crews whose ids are in `worked` must stay in it. No new crew gets an id up to `last_id`, since
    something may still name a crew that had it.
    """
    given = CrewShorthand.of(changes)
    if given.crew_changes and (given.roster or (roster.has_names and len(changes) == 1)):
        raise InputError("With a roster, its own columns say when crews come and go.")
    if given.roster:
        return _with_ids(_spelt_out(given.roster), roster, worked, last_id)
    if roster.has_names and set(changes) == {"crew_changes"}:
        return roster.rows
    wanted = shorthand_of(roster).changed(**{**changes, "roster": ()})
    rows = _rows_for(wanted.crews, wanted.crew_changes)
    needed = max((roster.place_of[crew] + 1 for crew in worked), default=0)
    if needed > len(Roster(rows)):
        # Those who have worked are released, and stay in the table.
        later = [change for change in wanted.crew_changes if change[0] > now]
        rows = _rows_for(needed, ((now, wanted.crews), *later))
    if any(crew - 1 != roster.place_of[crew] for crew in worked):
        return _with_ids(Roster(rows).crews, roster, worked, last_id)
    return rows


def _rows_for(crews: int, changes: CrewChanges) -> tuple[Crew, ...]:
    """Return rows for so many crews at first, and from each later hour. The last to come go first."""
    present, gone, next_id = [Crew(id=1, count=crews)], [], crews + 1
    for hour, wanted in sorted(dict(changes).items()):
        excess = sum(row.count for row in present) - wanted
        if excess < 0:
            present.append(Crew(id=next_id, count=-excess, from_hour=hour))
            next_id -= excess
        while excess > 0:
            row = present.pop()
            staying = max(0, row.count - excess)
            if staying:
                present.append(row.changed(count=staying))
            gone.append(
                row.changed(id=row.id + staying, count=row.count - staying, until_hour=hour)
            )
            excess -= row.count - staying
    return tuple(sorted([*present, *gone], key=lambda row: row.id))


def _spelt_out(rows: Iterable[Crew]) -> list[Crew]:
    crews = list[Crew]()
    for row in rows:
        if not row.crew:
            raise InputError("A crew needs a name.")
        crews += row.one_by_one()
    return crews


def _with_ids(
    crews: Iterable[Crew], before: Roster, worked: Collection[int], last_id: int
) -> tuple[Crew, ...]:
    """Give each crew the id that it had: by its name, or by its place if it has been renamed."""
    crews = [*crews]
    id_of, new_names = {crew.crew: crew.id for crew in before.crews}, {crew.crew for crew in crews}
    last_id, rows = max(last_id, *before.place_of), []
    for place, crew in enumerate(crews):
        if crew.crew in id_of:
            crew_id = id_of[crew.crew]
        elif place < len(before.crews) and before.crews[place].crew not in new_names:
            crew_id = before.crews[place].id
        else:
            crew_id = last_id = last_id + 1
        rows.append(crew.model_copy(update={"id": crew_id}))
    for crew_id in sorted(set(worked) - {row.id for row in rows}):
        raise InputError(
            f"{quoted(before[crew_id].crew)} has done some of the work, so it stays on the roster. "
            "Give it an hour of release instead."
        )
    return tuple(rows)
