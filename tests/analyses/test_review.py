"""Giving a plan out, and looking back on the storm."""

import csv
import json
from dataclasses import astuple

import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.analyses.estimates import estimates_of
from gridmend.output.review_exports import review_caveats
from gridmend.planning.planner import quick_plan
from gridmend.storm_room.marking import with_marks
from tests.dashboard.test_cli import run
from tests.support.storms import MONDAY, at, fan, routes, with_sheet

SHEET = "ticket,line,hours,damage\n1,a,2,Wire down\n2,b,3,Broken pole\n"


@pytest.fixture
def over():
    """A is out from 0 to 3 and from 20 to 22, and B from 0 to 5. They have 10 and 8 of 31 customers."""
    study = fan(SHEET, start_time=MONDAY, uncertainty={"cv": 0}, labels={"A": "Mill", "B": "Inn"})
    study = at(gridmend.give_out(gridmend.plan(study)).study, 6)
    study = with_sheet(study, "ticket,status,crew,start,finish\n1,done,1,0,3\n2,done,1,3,5\n")
    study = with_marks(at(study, 20), {"1": "reopened"})
    return with_marks(at(study, 23), {"1": "done, start=20, finish=22"})


def test_the_review_of_a_storm(over):
    found = gridmend.review(over)
    assert found.is_over
    assert [(one.off, one.on, one.customers) for one in found.interruptions] == [
        (0, 3, 10),
        (0, 5, 8),
        (20, 22, 10),
    ]
    assert [one.assumed for one in found.interruptions] == ["", "", "start time"]
    assert found.customers.customer_minutes == 60 * 90
    assert (found.customers.saidi, found.customers.saifi) == approx((60 * 90 / 31, 28 / 31))
    assert (found.first_plan.harm, found.outcome.harm) == (600, 900)
    assert (found.first_plan.hours_to_100, found.outcome.hours_to_100) == (5, 22)
    assert [astuple(one) for one in found.by_damage] == [
        ("pole", 1, 1, 3, 2, 2 / 3),
        ("wire", 2, 2, 4, 5, 5 / 4),
    ]
    assert found.crew_hours == 7
    loads = {
        one.name: (one.p90, one.actual, one.held) for one in found.estimates if one.scope == "bus"
    }
    assert loads == {"Mill": (2, 3, False), "Inn": (5, 5, True)}
    assert found.estimates_held == sum(one.held for one in found.estimates) / found.estimates_given


def test_a_review_says_what_only_the_plan_knows():
    found = gridmend.review(at(fan(SHEET), 3))
    assert not found.is_over
    assert [(one.off, one.on, one.assumed) for one in found.interruptions] == [
        (0, 2, "end time"),
        (0, None, ""),
    ]
    assert "1 of the 1 job done have only the plan's word." in review_caveats(found)
    assert found.by_damage[0].real_over_estimated is None
    with pytest.raises(InputError, match="nothing to review"):
        gridmend.review(fan(SHEET))


def test_the_review_from_the_command_line(over, tmp_path):
    gridmend.save(over, path := tmp_path / "storm.json")
    answer = json.loads(run("review", path, "--json").stdout)
    assert [one["customers"] for one in answer["interruptions"]] == [10, 8, 10]
    assert answer["customers"]["saifi"] == approx(28 / 31)
    assert {"estimates_given", "estimates_held"} <= answer.keys()
    for ending in ("csv", "xlsx", "html"):
        assert run("review", path, "--out", tmp_path / f"review.{ending}").exit_code == 0
    with (tmp_path / "review.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["off"]) for row in csv.DictReader(file)] == [0, 0, 20]
    assert "Tue 02:00" in (tmp_path / "review.html").read_text()
    said = run("plan", path).stdout
    assert "SAIDI" in said
    assert "optimal" not in said
    assert not gridmend.plan(over).proved_optimal


def test_a_simulation_has_the_interruptions_of_the_past(over):
    study = with_sheet(over, "ticket,line,hours,failed\n3,b,4,23\n")
    found = gridmend.simulate(study, cv=0)
    assert found.values == approx(900 + 4 * 80)
    hours, dark = found.details.hours, found.details.dark[1]
    assert dark[(hours > 5) & (hours < 20)] == approx(0)
    assert dark[(hours > 20) & (hours < 22)] == approx(100)
    assert found.details.accumulated[1, -1] == approx(900 + 4 * 80)


def test_a_simulation_with_a_line_that_is_still_to_fail():
    found = gridmend.simulate(fan("ticket,line,hours,failed\n1,a,2,0\n2,b,3,10\n"), cv=0)
    assert found.values == approx(2 * 100 + 3 * 80)
    assert found.lower_bound <= 440


@pytest.mark.parametrize(
    "settings", [{"ties": "open"}, {"ties": "best", "switches": "listed"}], ids=["open", "ties"]
)
def test_a_plan_that_is_given_out_opens_as_it_was(settings, tmp_path):
    study = gridmend.load("ieee123").with_random_storm(25, seed=3)
    study = study.edit(crews=3, shift=14, time_limit=0.3, uncertainty={"runs": 100}, **settings)
    plan = gridmend.replan(gridmend.plan(study), 7)
    gridmend.save(plan, tmp_path / "storm.json")
    again = gridmend.plan(tmp_path / "storm.json")
    assert again.is_given_out
    for name in ("repairs", "switching", "harm", "lower_bound", "electrical_check"):
        assert getattr(again, name) == getattr(plan, name), name
    given, fresh = gridmend.estimates(again), estimates_of(plan)
    assert (given.storm, given.areas) == (fresh.storm, fresh.areas)
    assert given.by_bus == approx(fresh.by_bus, nan_ok=True)


def test_a_plan_that_was_given_out_stands_though_a_better_exists():
    study = fan("1,f,9\n2,a,1\n", method="own", own_order=["f", "a"])
    given = gridmend.give_out(gridmend.plan(study)).study
    assert gridmend.plan(given.edit(labels={"A": "Mill"}, storm={"peak_speed": 50})).is_given_out
    changed = gridmend.plan(given, method="best", lock_next=False)
    assert not changed.is_given_out
    assert routes(changed) == {"Crew 1": ["2", "1"]}
    assert len(changed.study.record.issues) == 1


def test_a_stored_plan_that_does_not_fit_its_study_proves_nothing(tmp_path):
    gridmend.save(gridmend.plan(fan(SHEET)), path := tmp_path / "storm.json")
    stored = json.loads(path.read_text())
    stored["settings"]["record"]["jobs"][0]["hours"] = 20
    path.write_text(json.dumps(stored))
    plan = gridmend.plan(path)
    assert plan.harm == 100 * 20 + 80 * 23
    assert not plan.proved_optimal


def test_saving_with_issue_gives_the_plan_out(tmp_path):
    path = tmp_path / "storm.json"
    assert run("save", "ieee13", "--issue", "--out", path).exit_code == 0
    assert json.loads(run("plan", path, "--json").stdout)["is_given_out"]
    assert not quick_plan(gridmend.load("ieee13")).is_given_out
