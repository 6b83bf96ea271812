import pytest

from gridmend.formats.bundle import files_in_memory
from gridmend.formats.inputs import with_list
from gridmend.formats.report import Report
from gridmend.formats.tables.kinds import sheets_in
from tests.support.oracle import study_from

FEEDER = "line,from,to\nMain,S,A\nTap,A,B\n"


def listed(kind, text, study):
    report = Report()
    study = with_list(study, kind, sheets_in(files_in_memory({"a.csv": text.encode()}), report))
    return study.record, " ".join(report.warnings)


def status(text):
    study = study_from(FEEDER).edit(damage={"Main": [1, 2, 3], "Tap": 1})
    settings, warnings = listed("status", text, study.edit(crews=2, situation={"hour": 5}))
    return [(work.line, work.job, work.crew) for work in settings.situation.work], warnings


@pytest.mark.parametrize(
    ("numbers", "hours"), [((2, 1), [7, 5]), ((4712, 4711), [5, 7]), ((1, 1), [5, 7])]
)
def test_a_damage_table_may_number_a_lines_jobs(numbers, hours):
    table = "line,Job no.,hours\nMain,{},5\nMain,{},7\n".format(*numbers)
    settings, warnings = listed("damage", table, study_from(FEEDER))
    assert (settings.hours_of_jobs, warnings) == ({"Main": hours}, "")


def test_a_job_with_no_hours_does_not_make_its_line_intact():
    _, warnings = listed("damage", "line,hours\nMain,\nMain,7\nTap,\nTap,\n", study_from(FEEDER))
    assert "took 1 line with no repair hours as intact" in warnings
    assert "left out jobs with no repair hours, on Main." in warnings


@pytest.mark.parametrize("header", ["job", "Job #", "Job No.", "JOB NUMBER"])
def test_a_status_list_numbers_its_jobs(header):
    assert status(f"line,{header},finish\nMain,3,4\n") == ([("Main", 3, 1)], "")


def test_a_guess_at_which_job_is_meant_is_reported():
    work, warnings = status("line,job,start,finish\nMain,,0,2\nTap,2,1,3\n")
    assert work == [("Main", 1, 1), ("Tap", 1, 2)]
    assert "took the rows of Main as the first" in warnings
    assert "has only one job" in warnings
