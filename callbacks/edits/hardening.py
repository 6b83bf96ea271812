"""Edits of the hardening options, the catalogue, the climate and the prices."""

from collections.abc import Callable
from itertools import count

from gridmend import InputError, Study
from gridmend.analyses.exposure import Exposure
from gridmend.basics.errors import quoted
from gridmend.hardening.settings import Hardening
from layouts.parts import Json

FIELDS = ("line", "option", "cost", "hours_saved")
TABLES = {"catalogue": "hardening", "climate": "case", "prices": "case"}
"""The group of settings that each is in."""


def _rows(study: Study) -> list[Json]:
    """The study's own table. Editing the catalogue's options makes one of them."""
    if study.options.line_options:
        return [dict(option) for option in study.options.line_options]
    names = study.feeder.lines.names
    return [{**offer._asdict(), "line": names[offer.line]} for offer in Exposure(study).offers]


def _with_rows(study: Study, rows: list[Json]) -> Study:
    if len({(row["line"], row["option"]) for row in rows}) < len(rows):
        raise InputError("That line already has an option of this name.")
    changed = study.edit(options=rows)
    Exposure(changed).offers  # noqa: B018  Refuses what saves more than the repair takes.
    return changed


def _option(study: Study, edit: Json) -> Study:
    """An emptied cell takes its row away."""
    rows = _rows(study)
    if edit.get("value") in (None, ""):
        del rows[edit["row"]]
    else:
        rows[edit["row"]][edit["field"]] = edit["value"]
    return _with_rows(study, rows)


def _add_option(study: Study, edit: Json) -> Study:
    cells = [cell.strip() for cell in edit["value"].rsplit(",", len(FIELDS) - 1)]
    if len(cells) != len(FIELDS) or not all(cells):
        raise InputError(
            "Give the line, the option's name, its cost and the hours saved, with commas between."
        )
    return _with_rows(study, [*_rows(study), dict(zip(FIELDS, cells, strict=True))])


def _rows_of(study: Study, table: str) -> list[Json]:
    return [dict(row) for row in getattr(getattr(study.settings, TABLES[table]), table)]


def _cell(table: str) -> Callable[[Study, Json], Study]:
    """An emptied first cell takes its row away."""

    def change(study: Study, edit: Json) -> Study:
        rows, value = _rows_of(study, table), edit.get("value")
        if not 0 <= edit["row"] < len(rows):
            raise InputError("That row is no longer there.")
        if value in (None, "") and edit["field"] == next(iter(rows[0])):
            del rows[edit["row"]]
        else:
            rows[edit["row"]][edit["field"]] = "" if value is None else value
        return study.edit(**{TABLES[table]: {table: rows}})

    return change


def _add_row(study: Study, edit: Json) -> Study:
    """It starts as a copy of the last, made different enough to stand beside it."""
    if (table := edit["names"][0]) not in TABLES:
        raise InputError(f"There is no table {quoted(table)}. Reload the page.")
    rows = _rows_of(study, table)
    if table == "climate":
        speed, years = (max(row[name] for row in rows) for name in ("speed", "years"))
        new: Json = {"speed": speed + 3, "years": 2 * years}
    else:
        new = dict(rows[-1] if rows else Hardening().catalogue[0])
        first, title = (
            ("option", "Measure") if table == "catalogue" else ("customer_class", "Class")
        )
        taken = {row[first] for row in rows}
        new[first] = next(
            name for n in count(len(rows) + 1) if (name := f"{title} {n}") not in taken
        )
    return study.edit(**{TABLES[table]: {table: [*rows, new]}})


def _marked(study: Study, edit: Json, force: bool) -> Study:
    """Force or forbid an option, or take that back."""
    settings, pair = study.options.hardening, (edit["names"][0], edit["value"])
    forced = {line: option for line, option in settings.forced.items() if (line, option) != pair}
    forbidden = [other for other in settings.forbidden if other != pair]
    if force and len(forced) == len(settings.forced):
        forced[pair[0]] = pair[1]
    elif not force and len(forbidden) == len(settings.forbidden):
        forbidden.append(pair)
    return study.edit(hardening={"forced": forced, "forbidden": forbidden})


HARDENING_EDITS: dict[str, Callable[[Study, Json], Study]] = {
    "option": _option,
    "add_option": _add_option,
    **{f"{table}_cell": _cell(table) for table in TABLES},
    "add_row": _add_row,
    "force": lambda study, edit: _marked(study, edit, force=True),
    "forbid": lambda study, edit: _marked(study, edit, force=False),
}
