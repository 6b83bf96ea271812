import io
import random
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook, load_workbook
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.formats.tables.templates import TEMPLATES, template_file
from tests.support.oracle import opened, random_rows, study_from

HEADERS = [
    ["line", "from", "to", "repair_hours", "kw", "switch"],
    ["Line Name", "From Bus", "To Bus", "Repair time (h)", "Load (kW)", "Switch?"],
    ["ID", "BUS1", "BUS2", "Hours", "kW", "Has switch (Y/N)"],
]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("seed", range(80))
def test_a_table_reads_the_same_however_it_was_saved(seed):
    chance, rows = random.Random(seed), random_rows(seed)
    delimiter, european = chance.choice([(",", 0), (";", 1), (";", 0), ("\t", 0), ("\t", 1)])
    grouping = chance.choice(["", ","])

    def cell(value):
        if isinstance(value, bool):
            yes, no = ["yes", "Y", "TRUE", "1", "x"], ["no", "N", "False", "0", ""]
            value = chance.choice(yes if value else no)
        elif not isinstance(value, str):
            value = f"{value:{grouping}.2f}"
            value = value.translate(str.maketrans(".,", ",.")) if european else value
        pad = chance.choice(["", " "])
        return pad + (f'"{value}"' if delimiter in value else value) + pad

    table = [chance.choice(HEADERS)] + [
        [r.line, f"Café {r.start}", f"Café {r.end}", r.hours, 1000 * r.weight, r.switch]
        for r in rows
    ]
    lines = [delimiter.join(map(cell, row)) for row in table]
    lines.insert(chance.randint(1, 5), chance.choice(["", delimiter * 5]))
    lines[:0] = chance.choice([[], ["Feeder 12, after the storm", ""], [f"sep={delimiter}"]])
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    study = opened({"a.csv": chance.choice(["\n", "\r\n", "\r"]).join(lines).encode(encoding)})

    assert study.settings.damage == approx({r.line: r.hours for r in rows if r.hours})
    assert study.feeder.lines.switch.tolist() == [r.switch for r in rows]
    kw = dict(zip(study.feeder.buses.names, study.feeder.buses.kw, strict=True))
    assert [kw[f"Café {r.end}"] for r in rows] == approx([1000 * r.weight for r in rows])


@pytest.mark.parametrize(
    ("header", "km"),
    [
        ("Length (ft)", 0.3048),
        ("length_m", 1),
        ("Length in miles", 1609.344),
        ("LENGTH [km]", 1000),
    ],
)
def test_lengths_take_their_unit_from_the_header(header, km):
    assert study_from(f"from,to,{header}\nS,A,1000\n").feeder.lines.length_km[0] == approx(km)


def test_a_length_with_no_unit_and_an_unknown_column_are_reported():
    warnings = " ".join(study_from("from,to,length,colour\nS,A,5,red\n").warnings)
    assert "no unit" in warnings
    assert "'colour'" in warnings


def test_rows_of_units_and_totals():
    study = study_from("from,to,load,length\n-,-,MW,ft\nS,A,2,1000\nTotal,,2,1000\n")
    assert (gridmend.inspect(study).total_kw, *study.feeder.lines.length_km) == approx(
        (2000, 0.3048)
    )
    assert damage_from("line,hours\nMain,1\nTotal,1\n") == {"Main": 1}


def test_a_stray_byte_does_not_garble_utf8():
    with pytest.raises(InputError, match="line 3: a byte here is not utf-8"):
        opened({"a.csv": "from,to\nS,Crème brûlée\n".encode() + b"S,\x96"})


def test_cyrillic_in_a_windows_code_page():
    text = "from,to\nПодстанция северная,Больница городская\nБольница городская,Школа номер один\n"  # noqa: RUF001
    assert "Подстанция северная" in opened({"a.csv": text.encode("cp1251")}).feeder.buses.names


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("from\tto\tkw\nS\tA\t1,234\n", "'1,234' under 'kw' could have decimals or thousands"),
        ("from;to;kw\nS;A;1.234\n", "could have decimals or thousands"),
        ("from,to,kw\nS,A,1,5\n", "row 2: It has more cells"),
        ("from,to,load,demand\nS,A,1,2\n", "'load' and 'demand' both mean 'kw'"),
        ('from,to\nS,"A\nA,B\n', "a quote is out of place or open"),
        ("from,to,repair_hours\nS,A,n/a\n", "must be a number, not 'n/a'"),
        ("from,to,x\nS,A,1\n", "no column 'y'"),
    ],
)
def test_what_is_ambiguous_is_named(table, words):
    with pytest.raises(InputError, match=words):
        study_from(table)


def test_a_workbook_holds_several_tables():
    study = opened(
        {
            "feeder.xlsx": workbook(
                Notes=[["Read me"]],
                Damage=[["From", "To", "Repair time"], [650.0, "s", timedelta(minutes=90)]],
                Lines=[["Title"], [], ["From", "To", "Switch"], ["S", 650, True]],
                Buses=[["Bus", "kW", "Priority"], [650, 10, 3]],
            )
        }
    )
    assert gridmend.plan(study).harm == 1.5 * 10 * 3


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["S", datetime(2026, 1, 7), 1], "into the date"),
        (["S", "A", "=1+1"], "formula with no saved value"),
        (["S", "A", "#DIV/0!"], "holds the error"),
    ],
)
def test_a_cell_that_the_spreadsheet_spoiled_is_refused(row, words):
    with pytest.raises(InputError, match=words):
        opened({"a.xlsx": workbook(Lines=[["from", "to", "kw"], row])})


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_templates_make_a_study(suffix):
    files = {kind + suffix: template_file(kind, suffix) for kind in TEMPLATES if kind != "status"}
    tickets = {"tickets" + suffix: files.pop("tickets" + suffix)}
    study = opened(files)
    assert opened(tickets, study).settings.damage == {"L1": 8, "L2": 2, "L3": 3}
    assert (len(study.settings.options), study.warnings) == (3, ())
    assert gridmend.plan(study).kwh_not_served == 640 * 10 + 400 * 2.5


FEEDER = "line,from,to\nMain,S,A\nTap,A,b\ntap,A,B\nEnd,B,C\n"


def damage_from(text):
    return opened({"damage.csv": text}, onto=study_from(FEEDER)).settings.damage


def test_a_damage_list_finds_its_lines():
    assert damage_from("line,hours\nMAIN,1\ntap,2\nLine.end,3\n") == {"Main": 1, "tap": 2, "End": 3}
    assert damage_from("to,from,hours\ns,a,1\nA,b,2:30\n") == {"Main": 1, "Tap": 2.5}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("line,hours\nTAP,1\n", "row 2: The line 'TAP' could be any of 'Tap', 'tap'"),
        ("line,hours,cv\nMain,1,0.1\nmain,2,0.2\n", "row 3: .* must share one spread"),
        ("line,hours\nMainn,1\n", "no line 'Mainn'. Did you mean 'Main'"),
        ("line,from,to,hours\nMain,B,C,1\n", "does not run between"),
        ("line,option,cost,hours_saved\nMain,trim,-5,1\n", "row 2: The cost must be 0 or more"),
    ],
)
def test_a_list_that_does_not_fit_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        damage_from(text)


def test_a_loop_is_opened_at_its_switch():
    study = study_from("line,from,to,switch\na,S,A,\nb,A,B,yes\nc,B,C,\nd,C,D,\ne,A,D,\n")
    assert study.feeder.lines.normally_open.tolist() == [False, True, False, False, False]
    assert "Opened line 'b' to break the loop through buses A, " in study.warnings[0]


def test_a_mesh_is_refused_with_a_loop():
    grid = [
        (f"{r}.{c}", f"{r + a}.{c + 1 - a}") for r in range(4) for c in range(4) for a in (0, 1)
    ]
    with pytest.raises(InputError, match=r"meshed.*the loop through buses"):
        study_from("from,to\n" + "".join(f"{one},{other}\n" for one, other in grid))


def test_unconnected_buses_are_listed_and_left_out():
    study = opened({"a.csv": "from,to,kw,repair_hours\nS,A,1,2\nX,Y,40,3\n"}, sources=["S"])
    assert "2 buses (40 kW) with no path to a source: X, Y" in study.warnings[0]
    assert (gridmend.inspect(study).total_kw, gridmend.plan(study).harm) == (1, 2)


def test_exports_give_clock_times_and_keep_text(tmp_path):
    study = study_from("line,from,to,repair_hours\n=1+1,S,@A,1.5\n").edit(
        start_time="2026-09-14 23:00"
    )
    for name in ("a.csv", "a.xlsx"):
        gridmend.export(gridmend.plan(study), tmp_path / name)
    row = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()[1]
    assert row == "1,'=1+1,S,'@A,1.5,0,1.5,1.5,2026-09-14 23:00,2026-09-15 00:30,2026-09-15 00:30"
    book = load_workbook(tmp_path / "a.xlsx")
    assert (book["work-orders"]["B2"].value, book["work-orders"]["B2"].data_type) == ("=1+1", "s")
    assert book["buses"]["E3"].value == datetime(2026, 9, 15, 0, 30)
    assert gridmend.load(tmp_path / "a.csv").feeder.lines.names == ("=1+1",)


def with_table(text):
    return opened(
        {"lines.csv": b"line,from,to,kw\n1,10,11,5\n2,11,12,5\n", "list.csv": text.encode()}
    )


def test_a_pasted_table_may_keep_its_code_fence():
    assert study_from("```csv\nfrom,to\nS,A\n```\n").feeder.buses.names == ("S", "A")
    roster = with_table("```csv\ncrew,kind\nTruck,line\n```\n").settings.roster
    assert [crew.crew for crew in roster] == ["Truck"]


def test_a_roster_may_have_a_row_of_units():
    [crew] = with_table("crew,kind,arrives,shift\n,-,days,h\nTruck,line,2,12\n").settings.roster
    assert (crew.from_hour, crew.shift_hours) == (48, 12)


def test_a_first_ticket_with_no_number_is_no_row_of_units():
    study = with_table("ticket,damage,x,y\n,Broken pole,,\n7,Wire down,,\n")
    assert len(study.settings.unplaced) == 2


def test_an_hour_that_does_not_apply_is_empty():
    study = with_table("crew,arrives,until\nTruck,-,n/a\n")
    assert [(crew.from_hour, crew.until_hour) for crew in study.settings.roster] == [(0, None)]
    assert "read 'n/a' under 'until_hour' as empty" in " ".join(study.warnings)


def test_whole_numbers_saved_with_a_point_name_the_same_things():
    study = with_table("ticket,line,pole,repair_hours\n101.0,1.0,,2\n102.0,,12.0,3\n")
    assert [(job.ticket, job.line) for job in study.settings.jobs] == [("101", "1"), ("102", "2")]
