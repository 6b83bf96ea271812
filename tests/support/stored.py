"""Reads what a page or a file holds under the flat names of docs/api.md."""

from pydantic_core import to_jsonable_python

from gridmend.study.options import Options
from gridmend.study.record import Record
from gridmend.study.settings import Settings


def flat(stored):
    settings = Settings(Options.of(stored["options"]), Record.of(stored.get("record", {})))
    jobs = {
        name: [job._asdict() for job in getattr(settings, name)] for name in ("jobs", "unplaced")
    }
    return to_jsonable_python(dict(settings) | jobs)
