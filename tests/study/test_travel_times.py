"""Travel from a table of times. Each expected hour is a sum of the table's own cells."""

import json

import openpyxl
import pytest
from click.testing import CliRunner

import gridmend
from dashboard.cli import main
from gridmend import InputError

LINES = "line,from,to,weight,repair_hours\nL1,S,A,100,1\nL2,S,B,1,1\nL3,B,C,0,\n"
SQUARE = "from,S,L1,L2\nS,0,0.5,2\nL1,4,0,0.25\nL2,8,3,0\n"


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


@pytest.fixture
def load(write):
    return lambda text, lines=LINES, **more: gridmend.load(
        write("lines.csv", lines), travel_times=write("hours.csv", text), **more
    )


def starts(study, **settings):
    plan = gridmend.plan(study, method="own", own_order=["L1", "L2"], **settings)
    return [repair.start for repair in plan.repairs]


def warnings(study):
    return " ".join(gridmend.inspect(study).warnings)


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        SQUARE.replace("from", ""),
        "from,L2,L1,S\nl1,0.25,,4\ns,2,0.5,\nLine.L2,-,3,8\n",
        "from (min),S,L1,L2\nS,0,30,120\nL1,240,0,15\nL2,480,180,0\n",
        "from;S;A;B\nS;0;0,5;2\nA;4;0;0,25\nB;8;3;0\n",
        "from,to,hours\nS,L1,0.5\nS,L2,2\nL1,L2,15 min\nL2,L1,3\n",
        "Origin,Destination,Travel time (s)\nS,L1,1800\nS,L2,7200\nL1,L2,900\nL2,L1,9\n",
        "to,minutes,from\nS,30,L1\nS,120,L2\nL1,15,L2\n",
        SQUARE.replace("S", "DEPOT", 1).replace("S", "Depot").replace(",0,", ",nan,"),
    ],
)
def test_each_layout_gives_the_same_drives(load, text):
    study = load(text)
    assert starts(study) == pytest.approx([0.5, 1.75])
    assert "lacks" not in warnings(study)


def test_the_best_plan_knows_which_way_is_quicker(load):
    lines = LINES.replace("100", "1")
    study = load("from,S,L1,L2\nS,0,1,1\nL1,1,0,5\nL2,1,0.5,0\n", lines)
    assert gridmend.plan(study).harm == pytest.approx(2 + 3.5)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_square_may_pass_the_limit_on_columns(write, tmp_path, suffix):
    places = ["S", *(f"Yard {number}" for number in range(510)), "L1", "L2"]
    rows = [["from", *places], ["S", 0, *[9] * 510, 0.5, 2], ["L1", *[None] * 511, 0, 0.25]]
    path = tmp_path / f"wide{suffix}"
    if suffix == ".csv":
        path.write_text("\n".join(",".join(str(cell or "") for cell in row) for row in rows))
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    assert starts(gridmend.load(write("lines.csv", LINES), travel_times=path)) == [0.5, 1.75]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SQUARE.replace("0.25", "-1"), "row 3.*travel time.*-1"),
        (SQUARE.replace("0.25", "soon"), "row 3.*'soon'"),
        (SQUARE + "L2,1,1,1\n", "'L2' has more than one row"),
        ("from,to,hours\nS,L1,1\nS,L1,2\n", "row 3.*another time from 'S' to 'L1'"),
        ("from,to,hours\nS,,1\n", "row 2.*name is missing"),
        ("from,to,hours\nP,Q,1\n", "none of its places"),
        ("from,to,hours\nS,L1,\n", "no travel time between"),
        ("line,length\nL1,2\n", "need the columns"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(load, text, words):
    with pytest.raises(InputError, match=words):
        load(text)


def test_a_line_that_the_table_lacks_takes_the_mean_drive(load):
    study = load("from,S,L1,L22\nS,0,1,2\nL1,3,0,4\nL22,5,3,0\n")
    assert starts(study) == pytest.approx([1, 2 + 18 / 6])
    assert "lacks 1 line: 'L2'" in warnings(study)
    assert "no line, bus or depot: 'L22'" in warnings(study)


def test_a_gap_is_a_straight_line_where_the_feeder_has_a_map(load, write):
    buses = write("buses.csv", "bus,x,y\nS,0,0\nA,6,0\nB,0,8\nC,0,9\n")
    lines = "line,from,to,length_km,repair_hours\nL1,S,A,6,1\nL2,S,B,8,1\nL3,B,C,1,\n"
    study = load("from,to,hours\nS,L1,0.5\nS,L2,2\n", lines, buses=buses)
    assert starts(study, driving={"speed_kmh": 10, "detour": 1}) == pytest.approx([0.5, 2])
    assert "no time for 2 drives, such as 'L1' to 'L2'" in warnings(study)


def test_a_new_ticket_in_mid_storm_borrows_its_upstream_bus(load):
    plan = gridmend.plan(load(SQUARE.replace("L2", "B")))
    later = gridmend.replan(plan, 2, found={"L3": 1})
    assert later.finish == pytest.approx(0.5 + 1 + 0.25 + 1 + 1)
    assert "only the upstream bus of 1 line, whose times are used: 'L3'" in warnings(later.study)


def test_a_roster_may_start_from_a_place_that_only_the_table_has(load, write):
    text = SQUARE + "North yard,1,0.125,1\n"
    study = load(text, roster=write("crews.csv", "crew,depot\nTruck,north yard\n"))
    assert starts(study) == pytest.approx([0.125, 1.375])


def test_the_table_is_saved_with_the_feeder_and_can_be_removed(load, tmp_path):
    gridmend.save(load(SQUARE).edit(added_ties=[("A", "C")]), tmp_path / "study.json")
    assert starts(tmp_path / "study.json") == [0.5, 1.75]
    assert starts(tmp_path / "study.json", travel_times="") == [0, 1]


def test_a_table_among_a_feeders_files_is_recognised(write, tmp_path):
    write("lines.csv", LINES)
    write("hours.csv", SQUARE)
    assert starts(tmp_path) == [0.5, 1.75]


def test_the_command_line_takes_the_table_before_its_depot(write):
    table = write("hours.csv", "from,to,hours\nYard,L1,2\nL1,Yard,2\n")
    arguments = [write("lines.csv", LINES), "--travel-times", table, "--depot", "Yard", "--json"]
    result = CliRunner().invoke(main, ["plan", *map(str, arguments)])
    assert json.loads(result.stdout)["repairs"][0]["start"] == 2
    assert "Warning: hours.csv lacks 1 line: 'L2'" in result.stderr
