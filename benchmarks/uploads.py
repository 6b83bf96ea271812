"""Small uploads that would be costly with no limits, sent to a public site on loopback."""

import json
import time
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.measuring import at_most, observed
from tests.support import costly_files
from tests.support.servers import environment, server
from tests.support.visitor import Visitor


def cases() -> Iterator[tuple[str, str, bytes, str]]:
    """What each is, its file's name and content, and the sources that are named with it."""
    yield "A zip whose includes repeat each other", "a.zip", costly_files.repeating_includes(), ""
    far = costly_files.far_cells(50_000)
    yield "A workbook with an empty cell in column XFD of 50,000 rows", "a.xlsx", far, ""
    yield "A zip of 60 million rows", "a.zip", costly_files.many_rows(60), ""
    yield "A table of 500,000 lines", "a.csv", costly_files.chain(500_000).encode(), ""
    table, names = costly_files.chain(4900).encode(), costly_files.misspelt_buses(1000)
    yield "1,000 misspelt bus names", "a.csv", table, names


def upload(visitor: Visitor, name: str, content: bytes, source: str = "") -> dict[str, object]:
    form = {"asked": json.dumps({"shown": visitor.shown, "paths": [name], "source": source})}
    headers = {"X-Gridmend": "upload"}
    return visitor.post("upload", data=form, files={"file": content}, headers=headers).json()


def measure() -> Iterator[str]:
    with (
        TemporaryDirectory() as folder,
        server("--public", env=environment(data=folder)) as (address, process),
    ):
        visitor = Visitor(address)
        upload(visitor, "a.csv", costly_files.chain(1).encode())
        before = process.memory_info().rss
        for what, name, content, source in cases():
            start = time.perf_counter()
            answer = upload(visitor, name, content, source)
            took = time.perf_counter() - start
            outcome = "refused" if "problems" in answer else "read"
            yield at_most(f"{what} ({len(content) / 1000:,.0f} KB), {outcome}", took, 2, "s")
        grown = (process.memory_info().rss - before) / 1e6
        yield observed("The web process's memory after all five", f"{grown:+.0f} MB")
