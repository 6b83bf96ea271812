import pytest

import gridmend
from gridmend.formats.bundle import files_in_memory
from gridmend.formats.inputs import with_list
from gridmend.formats.report import Report
from gridmend.formats.tables.kinds import sheets_in
from gridmend.storm_room.replanning import study_at
from tests.support.oracle import hours_of_jobs, study_from

FEEDER = "line,from,to\nMain,S,A\nTap,A,B\n"


def listed(kind, text, study):
    report = Report()
    study = with_list(study, kind, sheets_in(files_in_memory({"a.csv": text.encode()}), report))
    return study, " ".join(report.warnings)


def status(text):
    study = study_from(FEEDER).edit(damage={"Main": [1, 2, 3], "Tap": 1})
    plan = gridmend.plan(study, crews=2, method="own", own_order=["Main", "Tap"])
    study, warnings = listed("status", text, study_at(plan, 5))
    numbers = (study.damage.number + 1).tolist()
    jobs = zip(study.jobs, numbers, strict=True)
    return [(one.job.line, number) for one, number in jobs if one.work], warnings


@pytest.mark.parametrize(
    ("numbers", "hours"), [((2, 1), [7, 5]), ((4712, 4711), [5, 7]), ((1, 1), [5, 7])]
)
def test_a_damage_table_may_number_a_lines_jobs(numbers, hours):
    table = "line,Job no.,hours\nMain,{},5\nMain,{},7\n".format(*numbers)
    study, warnings = listed("damage", table, study_from(FEEDER))
    assert (hours_of_jobs(study), warnings) == ({"Main": hours}, "")


def test_a_job_with_no_hours_does_not_make_its_line_intact():
    _, warnings = listed("damage", "line,hours\nMain,\nMain,7\nTap,\nTap,\n", study_from(FEEDER))
    assert "took 1 line with no repair hours as intact" in warnings
    assert "left out jobs with no repair hours, on Main." in warnings


@pytest.mark.parametrize("header", ["job", "Job #", "Job No.", "JOB NUMBER"])
def test_a_status_list_numbers_its_jobs(header):
    assert status(f"line,{header},finish\nMain,3,4\n") == ([("Main", 3)], "")


def test_a_guess_at_which_job_is_meant_is_reported():
    work, warnings = status("line,job,start,finish\nMain,,0,2\nTap,2,1,3\n")
    assert work == [("Main", 1), ("Tap", 1)]
    assert "took the rows of Main as the first" in warnings
    assert "has only one job" in warnings
