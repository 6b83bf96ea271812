import json
import tracemalloc
from pathlib import Path

import pytest

import gridmend
from gridmend import InputError
from gridmend.basics import errors
from gridmend.basics.limits import limited_to
from gridmend.formats.bundle import File, files_in_memory, write_file
from gridmend.formats.inputs import Choices, open_files
from gridmend.formats.report import Report
from gridmend.formats.tables import feeder_tables
from gridmend.formats.text import lines_of
from tests.formats.test_studies_and_geojson import SAMPLES, collection, zipped
from tests.support.costly_files import (
    MODEL,
    chain,
    far_cells,
    many_rows,
    misspelt_buses,
    raw_workbook,
    repeating_includes,
    row,
)
from tests.support.oracle import opened, study_from

HEADER = row("from", "to")
STUDY = json.loads((SAMPLES / "study-1.json").read_text("utf-8"))
LINE = ("LineString", [[0, 0], [0, 1]])
COSTLY = {
    "includes repeat each other": lambda: {"a.zip": repeating_includes()},
    "over 200,000 commands": lambda: {"a.dss": MODEL + "solve\n" * 200_000},
    "routes between the files": lambda: {
        f"{n}.dss": f"{MODEL}Redirect {n + 1}.dss" for n in range(300)
    },
    "a.csv: there are over 60,000 rows": lambda: {"a.csv": chain(70_000)},
    "b.csv: there are over 60,000 rows": lambda: dict.fromkeys(("a.csv", "b.csv"), chain(40_000)),
    "a cell has over 131,072": lambda: {"a.csv": "from,to\nS," + "A" * 200_000},
    "rows of text": lambda: {"a.csv": "from,to" + "\r" * 3_000_000},
    "a row has over 1,000,000 characters": lambda: {"a.csv": "from,to\n" + "," * 2_000_000},
    "over 1,500,000 cells or": lambda: {"a.csv": "from,to\n" + ("a" + "," * 999 + "\n") * 2000},
    "row 2: The cell under 'to' has over 2,000": lambda: {"a.csv": "from,to\nS," + "A" * 2001},
    "'S0', row 2: The cell under 'to' has over 2,000": lambda: {
        "a.xlsx": raw_workbook(
            HEADER + row("S", more='<c t="s"><v>0</v></c>'), f"<si><t>{'A' * 99_999}</t></si>"
        )
    },
    "different texts and styles": lambda: {"a.xlsx": raw_workbook(HEADER, "<si/>" * 300_001)},
    "cells, values and styles": lambda: {"a.xlsx": raw_workbook("<a/>" * 1_600_000)},
    "it defines 30,001 lines": lambda: {
        "a.dss": MODEL + "".join(f"New Line.{n} a b{n}\n" for n in range(30_000))
    },
    "whole classes of elements too many times": lambda: {
        "a.dss": MODEL
        + "".join(f"New Load.{n} bus1=a\n" for n in range(200))
        + "BatchEdit Load.z kw=1\n" * 200
    },
    "over 500 tables": lambda: {"a.xlsx": raw_workbook(HEADER, sheets=501)},
    "bytes of unpacked workbook": lambda: {"a.xlsx": raw_workbook(" " * 10**6, sheets=60)},
    "not a readable XLSX": lambda: {
        "a.xlsx": raw_workbook(HEADER + row("S", "&a;"), prolog='<!DOCTYPE w [<!ENTITY a "A">]>')
    },
    "a zip inside a zip": lambda: {"a.zip": zipped({"b.zip": zipped({"c.csv": chain(1)})})},
    "over 1,000 faults": lambda: {"a.csv": "from,to\n" + "A,A\n" * 2000},
    "over 4,000,000 values": lambda: {"a.json": "[" + "[]," * 2_000_000 + "[]]"},
    "geojson: The layer has 10,001 lines": lambda: collection(*[(*LINE, {})] * 10_001),
    "geojson: there are over 1,500,000 cells": lambda: collection(
        *[(*LINE, {f"own{n}": 1}) for n in range(1300)]
    ),
    "json: The feeder has 10,001 lines": lambda: {
        "a.json": json.dumps(STUDY | {"lines": {"name": [0] * 10_001}})
    },
    "'own_order' has 60,001 entries": lambda: {
        "a.json": json.dumps(STUDY | {"settings": {"own_order": [0] * 60_001}})
    },
}


@pytest.mark.parametrize("words", COSTLY)
def test_reading_stops_at_a_limit_and_names_it(words):
    with limited_to(10_000, 50_000_000), pytest.raises(InputError, match=words):
        opened(COSTLY[words]())


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_a_zip_of_too_many_rows_is_not_unpacked_whole(tmp_path):
    (path := tmp_path / "a.zip").write_bytes(many_rows(20))

    def load():
        with pytest.raises(InputError, match="rows of text"):
            gridmend.load(path)

    assert peak_megabytes(load) < 30


def test_a_table_over_the_limit_is_not_built(monkeypatch):
    monkeypatch.delattr(feeder_tables, "LineFacts")
    with limited_to(lines=5), pytest.raises(InputError, match="6 lines, and the limit is 5"):
        study_from(chain(6))


def test_far_rows_and_columns_cost_nothing():
    assert len(opened({"a.xlsx": far_cells(1)}).feeder.lines) == 1
    assert peak_megabytes(lambda: opened({"a.xlsx": far_cells(5000)})) < 10
    note = '<c r="XFD9"><v>1</v></c>'
    study = opened({"a.xlsx": raw_workbook(HEADER + row("S", "A", more=note, number=10**12))})
    assert study.feeder.lines.names == ("S-A",)
    assert "beyond column 500" in study.warnings[0]


def test_a_workbook_as_excel_writes_it():
    shared = "<si><r><t>No</t></r>\n <r><t>rth</t></r><rPh><t>ノース</t></rPh></si>"
    styles = """<numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>
        <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="46"/></cellXfs>"""
    cells = """<c r="A2" t="s"><v>0</v></c> <c r="B2" s="1"><v>7</v></c>
        <c r="D2" s="2"><f>1/8</f><v>0.125</v></c> <c r="E2" t="str"><f>""</f><v></v></c>"""
    header = row("from", "to", "switch", "hours", "kw")
    study = opened({"a.xlsx": raw_workbook(header + row(more=cells), shared, styles)})
    assert study.settings.damage == {"North-007": 3}


def test_a_long_cell_in_an_unused_column_is_no_fault():
    assert study_from(f"from,to,shape\nS,A,{'9 ' * 5000}\n").feeder.lines.names == ("S-A",)


def test_no_line_is_split_or_lost_between_blocks(monkeypatch):
    monkeypatch.setattr("gridmend.formats.text.LONGEST_TEXT_LINE", 7)
    lines = ["a" * (n % 5) + "b" * (n % 3 == 2) + ("\r\n", "\n", "\r")[n % 3] for n in range(60)]
    assert list(lines_of("a", "".join(lines))) == lines


def test_a_model_may_include_a_file_again():
    part = "New Line.spur a @name\n"
    files = {"master.dss": MODEL + "var @name=b\nRedirect part.dss\n" * 50, "part.dss": part}
    assert "b" in opened(files).feeder.buses.names


@pytest.mark.parametrize(
    ("files", "sources"),
    [
        ({"a.csv": chain(500)}, misspelt_buses(300).split(",")),
        ({"a.csv": chain(500), "b.csv": "line,hours\n" + "bus1-bsu2,1\n" * 300}, ()),
        ({"a.json": json.dumps(STUDY | {"sources": misspelt_buses(300).split(",")})}, ()),
        ({"a.json": json.dumps(STUDY | {"settings": {"own_order": [*"abc" * 100]}})}, ()),
    ],
)
def test_only_the_first_misspelt_names_are_searched_for(files, sources, monkeypatch):
    compared = []
    monkeypatch.setattr(errors, "get_close_matches", lambda _, known, **__: compared.append(known))
    with pytest.raises(InputError) as refusal:
        opened(files, sources=sources)
    assert len(refusal.value.problems) == 300
    assert len(compared) == 5
    assert max(map(len, compared)) <= 30


def test_the_nearest_of_many_names_is_suggested():
    assert "'bus4321'" in errors.suggestion("bsu4321", [f"bus{n}" for n in range(5000)])


def test_warnings_stay_few():
    loops = "".join(f"bus{n},bus{n + 2}\n" for n in range(0, 120, 4))
    warnings = study_from(chain(1000) + loops).warnings
    assert (len(warnings), warnings[-1][:11]) == (21, "Also opened")
    assert study_from(chain(1) + "# remark,\n" * 300).warnings[-1] == "... and 101 more."


def test_a_study_is_named_by_the_last_part_of_a_windows_path():
    [file] = files_in_memory({"a": chain(1).encode()})
    on_disk = File(r"C:\Users\j.doe\North feeder.csv", file.size, file.open)
    assert open_files([on_disk], Choices(), Report()).name == "North feeder"


def test_a_zip_as_windows_makes_it():
    files = {"Storm\\": "", "Storm\\a.csv": chain(1), "Storm\\Thumbs.db": "x"}
    study = opened({"a.zip": zipped(files)})
    assert (study.name, study.warnings) == ("a", ())


def test_a_file_that_another_program_holds_is_explained(tmp_path, monkeypatch):
    def deny(draft, target):
        raise PermissionError(13, "Access is denied", str(draft), 5, str(target))

    monkeypatch.setattr(Path, "replace", deny)
    with pytest.raises(InputError, match="another program has it open"):
        write_file(tmp_path / "a.xlsx", b"")
    assert list(tmp_path.iterdir()) == []
