"""A user's own dashboard.py, layouts.py or callbacks.py is never run, and is no hindrance."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gridmend
from gridmend import InputError
from tests.support.servers import serving, wsgi_server
from tests.support.small_storm import STORM
from tests.support.visitor import Visitor

GRIDMEND = shutil.which("gridmend", path=Path(sys.executable).parent)


@pytest.fixture
def folder(tmp_path):
    for name in ("dashboard", "layouts", "callbacks"):
        (tmp_path / f"{name}.py").write_text(
            f"open({str(tmp_path / 'ran')!r}, 'a').write({name!r})"
        )
    return tmp_path


def assert_a_job_ends_well(address):
    assert Visitor(address, **STORM).start_job("compare").until()["ended"]


def test_the_dashboard_and_its_jobs(folder):
    with serving(command=[GRIDMEND], cwd=folder) as address:
        assert_a_job_ends_well(address)
    assert not (folder / "ran").exists()


def test_a_wsgi_server_that_looks_in_the_folder_first(folder):
    (folder / "dashboard.py").unlink()  # The server itself would take that for the entry point.
    with wsgi_server(cwd=folder) as address:
        assert_a_job_ends_well(address)
    assert not (folder / "ran").exists()


def test_a_report_from_a_script_that_uses_its_own_layouts(folder):
    (folder / "script.py").write_text(
        "import gridmend, layouts, sys\n"
        "gridmend.report(gridmend.plan('ieee13'), 'report.html', analyses=['compare'])\n"
        "assert sys.modules['layouts'] is layouts\n"
    )
    subprocess.run([sys.executable, "script.py"], cwd=folder, check=True)
    assert "Methods compared" in (folder / "report.html").read_text("utf-8")
    assert (folder / "ran").read_text() == "layouts"


def test_a_report_takes_the_switching_that_was_chosen_within_limits(tmp_path):
    plan = gridmend.plan(
        "ieee13", damage={"671-684": 9}, added_ties=[("632", "684")], ties="best", time_limit=0.2
    )
    assert plan.chosen_moves
    gridmend.report(plan, tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "tie 632-684" in report
    assert "Back-feed" in report


def test_a_reports_refusal_reaches_the_caller(tmp_path):
    with pytest.raises(InputError, match="There is no analysis 'tea'"):
        gridmend.report(gridmend.plan("ieee13"), tmp_path / "report.html", analyses=["tea"])
