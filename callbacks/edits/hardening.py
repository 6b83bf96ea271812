"""Edits of the hardening options and catalogue."""

from collections.abc import Callable

from gridmend import InputError, Study
from gridmend.analyses.exposure import Exposure
from layouts.parts import Json

FIELDS = ("line", "option", "cost", "hours_saved")


def _rows(study: Study) -> list[Json]:
    """The study's own table. Editing the catalogue's options makes one of them."""
    if study.settings.options:
        return [dict(option) for option in study.settings.options]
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


def _measure(study: Study, edit: Json) -> Study:
    catalogue = [dict(measure) for measure in study.settings.hardening.catalogue]
    catalogue[edit["row"]][edit["field"]] = edit.get("value", "")
    return study.edit(hardening={"catalogue": catalogue})


def _marked(study: Study, edit: Json, force: bool) -> Study:
    """Force or forbid an option, or take that back."""
    settings, pair = study.settings.hardening, (edit["names"][0], edit["value"])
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
    "measure": _measure,
    "force": lambda study, edit: _marked(study, edit, force=True),
    "forbid": lambda study, edit: _marked(study, edit, force=False),
}
