import pytest

import gridmend
from gridmend import InputError
from tests.support.oracle import study_from


def test_names_stay_text():
    assert study_from("from,to\n007,7\n7,NA\n").feeder.buses.names == ("007", "7", "NA")


def test_the_first_load_column_present_is_the_basis():
    assert study_from("from,to,customers,kw\nS,A,1,\n").settings.basis == "kw"
    assert study_from("from,to\nS,A\n").settings.basis == "equal"


def test_a_tie_says_nothing_of_its_to_bus():
    found = gridmend.inspect(study_from("from,to,kw,normally_open\nS,A,5,\nT,B,6,\nA,T,99,yes\n"))
    assert (found.sources, found.total_kw) == (("S", "T"), 11)


def test_a_named_source_lets_rows_point_either_way(tmp_path):
    (tmp_path / "lines.csv").write_text("from,to,repair_hours\nA,S,2\nB,A,3\n")
    (tmp_path / "buses.csv").write_text("bus,source,kw,priority\nS,yes,,\nA,,1,\nB,,10,2\n")
    with_table = gridmend.load(tmp_path / "lines.csv", buses=tmp_path / "buses.csv")
    assert gridmend.plan(with_table).harm == 2 + 20 * 5
    assert gridmend.plan(gridmend.load(tmp_path / "lines.csv", source="S")).harm == 2 + 5


def test_length_comes_from_geographic_coordinates():
    feeder = study_from("from,to,longitude,latitude\nS,A,0,0\nA,B,0,1\n").feeder
    assert feeder.lines.length_km[1] == pytest.approx(111.2, abs=0.01)


def test_all_faults_are_reported_at_once_with_their_rows():
    with pytest.raises(InputError) as refusal:
        study_from("line,from,to,repair_hours\nL,S,A,-1\nL,A,B,soon\nM,B,,1\nN,C,C,\n")
    assert refusal.value.problems == (
        "test.csv, row 2: Repair hours must be 0 or more, not -1.",
        "test.csv, row 3: The line name 'L' is a duplicate of row 2.",
        "test.csv, row 3: Repair hours must be a number, not 'soon'.",
        "test.csv, row 4: The 'to' bus is missing.",
        "test.csv, row 5: The line starts and ends at bus 'C'.",
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("from,to\nA,B\nB,A\n", "no source"),
        ("from,to\n", "no lines"),
        ("", "empty"),
        ("from,kw\nS,1\n", "no column 'to'"),
        ("from,to,switch\nS,A,perhaps\n", "yes or no, not 'perhaps'"),
        ("from,to,kw\nS,A,1\nS,B,1\nB,A,2\n", "row 4: Bus 'A' has kw 2 here but 1 before"),
    ],
)
def test_a_table_that_is_no_feeder_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        study_from(table)
