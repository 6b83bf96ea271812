"""Whatever a user names as input, as a study."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from gridmend.errors import InputError, listed
from gridmend.examples import EXAMPLES, FOLDER, INVENTED
from gridmend.formats.line_table import read_line_table
from gridmend.formats.sheet import Sheet, read_sheet
from gridmend.study import Study


def open_sheet(path: str | Path) -> Sheet:
    try:
        return read_sheet(str(path), Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None


@cache
def open_example(name: str, sources: tuple[str, ...] = ()) -> Study:
    lines, buses = (open_sheet(FOLDER / f"{name}-{table}.csv") for table in ("lines", "buses"))
    study = read_line_table(lines, buses, sources).edit(crews=EXAMPLES[name].crews, switches="all")
    return replace(study, name=EXAMPLES[name].title, notes=(INVENTED,))


def open_input(
    name: str | Path, buses: str | Path | None = None, sources: Sequence[str] = ()
) -> Study:
    if name in EXAMPLES:
        if buses is not None:
            raise InputError(f"{buses}: a built-in feeder comes with its own bus table.")
        return open_example(str(name), tuple(sources))
    if not Path(name).exists():
        raise InputError(
            f"{name}: there is no such file. The built-in feeders are {listed([*EXAMPLES])}."
        )
    study = read_line_table(open_sheet(name), None if buses is None else open_sheet(buses), sources)
    return replace(study, name=Path(name).stem)
