"""Rosters, shifts, tree work and routes."""

from datetime import datetime
from operator import attrgetter

import numpy as np
import pytest
from pytest import approx

import gridmend
from benchmarks.utility import star_of
from gridmend import InputError
from gridmend.basics.storm_clock import StormClock
from gridmend.formats.study_file import write_study
from gridmend.output.crew_phrases import crew_warnings, crews_at_work, roster_words
from gridmend.output.tables import area_table
from gridmend.planning.planner import quick_plan
from gridmend.work.roster import COLUMNS
from tests.support.oracle import opened, study_from
from tests.support.yard import Yard, least_harm

TWO = "line,from,to,kw,repair_hours\na,S,A,10,20\nb,S,B,1,4\n"
MONDAY = "2026-09-14T06:00"


@pytest.mark.parametrize("seed", range(30))
def test_best_equals_enumeration_and_no_bound_passes_it(seed):
    yard, least = Yard(seed), least_harm(seed)
    best = gridmend.plan(yard.study())
    assert best.harm == approx(least)
    for plan in (best, quick_plan(best.study), gridmend.plan(best.study, method="most-weight")):
        assert plan.lower_bound <= least + 1e-6
        assert yard.harm(yard.followed(plan)) == approx(plan.harm)


@pytest.mark.parametrize("seed", range(12))
def test_replanning_and_simulation_keep_to_the_roster(seed):
    yard = Yard(seed, most_jobs=7)
    first = gridmend.plan(yard.study(), effort=0.05)
    again = gridmend.replan(first, first.finish / 3)
    assert again.harm <= first.harm + 1e-6
    assert yard.harm(yard.followed(again)) == approx(again.harm)
    assert gridmend.simulate(first.study, cv=0, runs=5).expected_harm == approx(first.harm)
    reopened = opened({"study.json": write_study(again.study)})
    assert reopened.settings == again.study.settings


@pytest.mark.parametrize("seed", range(8))
def test_a_crews_spans_add_up_to_its_work_and_driving(seed):
    plan = quick_plan(Yard(seed).study())
    for doing, expected in (("work", plan.study.damage.hours), ("drive", plan.days.driving)):
        total = np.zeros(len(expected))
        for span in plan.days.spans():
            total[span.job] += (span.end - span.start) * (span.doing == doing)
        assert total == approx(expected, abs=1e-5)


def test_a_crew_takes_up_its_job_after_the_night():
    plan = gridmend.plan(study_from(TWO), shift=16)
    assert [(job.line, job.start, job.finish) for job in plan.repairs] == [
        ("a", 0, 28),
        ("b", 28, 32),
    ]
    assert [span[2:] for span in plan.days.spans() if span.doing == "rest"] == [(16, 24)]
    # A new shift does not move the work that was done under the old one.
    assert gridmend.replan(plan, 30, shift=12).restoration_hours["A"] == 28


def test_the_bound_knows_about_the_nights():
    """One crew does equal jobs in any order: they end at hours 6, 12, 30 and 36."""
    rows = "".join(f"S,{bus},1,6\n" for bus in "ABCD")
    plan = gridmend.plan(study_from("from,to,kw,repair_hours\n" + rows), shift=12)
    assert plan.harm == 84
    assert 0.95 * 84 < plan.lower_bound <= 84


def test_one_crew_on_a_road_goes_to_the_crowded_end_first():
    sites = np.array([0, -1, *np.linspace(2, 3, 40)], dtype=complex)
    least = np.abs(sites[2:]).sum() + 3 + 4
    assert gridmend.plan(star_of(sites), effort=0.3).harm == approx(least, rel=1e-4)


def test_a_roster_table_with_clock_times():
    roster = (
        "Name,Type,Base,Arrives,Released,Shift starts,Hours a day\n"
        "Truck 1,Line,s,,,07:00,12\nOak,Vegetation,,Tue 20:00,Thu 8am,,\n"
    )
    study = opened({"roster.csv": roster}, study_from(TWO).edit(start_time=MONDAY))
    assert [attrgetter(*COLUMNS)(crew) for crew in study.settings.roster] == [
        ("Truck 1", "line", "S", 0, None, 1, 12),
        ("Oak", "tree", "", 38, 74, 0, None),
    ]
    assert roster_words(study).startswith(
        "1 line and 1 tree crew, 12 to 24 h a day; 1 comes at Tue 20:00"
    )
    assert crews_at_work(gridmend.plan(study)) == "1 crew"


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,,,\nA,,,", "duplicate of row 2"),
        ("A,tree,,", "no line crew"),
        ("A,diver,,", "line or tree"),
        ("A,,Z,", "no depot or bus 'Z'"),
        ("A,,,Tue 20:00", "set when the storm began"),
    ],
)
def test_a_faulty_roster_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        opened({"roster.csv": f"crew,kind,depot,from_hour\n{rows}"}, study_from(TWO))


def test_the_plan_says_where_it_departs_from_the_roster():
    damage = {"a": [2, {"hours": 3, "crew_kind": "tree"}]}
    plan = gridmend.plan(study_from(TWO), damage=damage, roster=[{"crew": "A", "until_hour": 1}])
    assert [(job.crew_kind, job.finish, job.crew_name) for job in plan.repairs] == [
        ("tree", 3, "A"),
        ("line", 5, "A"),
    ]
    no_tree_crew, kept_on = crew_warnings(plan)
    assert "line crews do the 1 tree job" in no_tree_crew
    assert "past their release" in kept_on


def test_work_stays_with_its_crew_when_the_roster_changes():
    first = gridmend.plan(study_from(TWO), roster=[{"crew": "A"}, {"crew": "B"}])
    on_a = next(job.crew_name for job in first.repairs if job.line == "a")
    again = gridmend.replan(first, 2, roster=[{"crew": "New"}, {"crew": "B"}, {"crew": "A"}])
    assert next(job.crew_name for job in again.repairs if job.line == "a") == on_a
    with pytest.raises(InputError, match="stays on the roster"):
        gridmend.replan(first, 2, roster=[{"crew": "B"}])


def test_what_more_crews_buy_and_by_when():
    found = gridmend.more_crews(study_from(TWO), 1)
    [offer] = found.offers
    assert found.harm == 10 * 20 + 24
    assert offer.harms == tuple(10 * 20 + hour + 4 for hour in found.arrivals)
    assert 10 - 0.5 < offer.half_by <= 10


def test_results_by_area_and_by_feeder():
    study = study_from(
        "line,from,to,kw,repair_hours,area\na,S,A,10,2,North\nb,A,B,5,3,\nc,S,C,1,4,South\n"
    )
    rows = area_table(gridmend.plan(study)).records
    assert [
        (row["area"], row["jobs"], row["half_back"], row["all_back"], row["harm"]) for row in rows
    ] == [
        ("North", 2, 2, 5, 45),
        ("South", 1, 9, 9, 9),
        ("S, by line a", 2, 2, 5, 45),
        ("S, by line c", 1, 9, 9, 9),
    ]


@pytest.mark.parametrize(
    ("written", "hour"),
    [
        ("12.5", 12.5),
        ("18:30", 12.5),
        ("5 am", 23),
        ("Tuesday 20:00", 38),
        ("tue 8:00 PM", 38),
        ("2026-09-15 20:00", 38),
        ("9/15/2026 20:00", 38),
        ("15.09.26 20:00", 38),
        ("Tue 22 Sep 06:00", 192),
        (datetime(2026, 9, 15, 20), 38),
    ],
)
def test_clock_times_as_people_write_them(written, hour):
    assert StormClock.of(MONDAY).hour_of(written) == hour


def test_the_clock_across_a_change_of_daylight_saving():
    clock = StormClock.of("2026-10-31T18:00", "America/Chicago")
    words = ["Sun 01:30 CDT", "Sun 01:30 CST", "Sun 17:00"]
    assert [clock.words(hour) for hour in (7.5, 8.5, 24)] == words
    assert [clock.hour_of(text) for text in words] == [7.5, 8.5, 24]
    assert clock.nights(24) == [(2, 13)]


def test_a_roster_as_a_storm_room_keeps_it():
    roster = (
        "crew,count,arrival,shift_start,shift_end\nOwn,2,Sun 20:00,0700,19:00\nAid,,Mon "
        "20:00,19:00,07:00"
    )
    study = opened({"roster.csv": roster}, study_from(TWO).edit(start_time=MONDAY))
    assert [
        (one.crew, one.from_hour, one.shift_start, one.shift_hours) for one in study.settings.roster
    ] == [
        ("Own 1", 0, 1, 12),
        ("Own 2", 0, 1, 12),
        ("Aid", 14, 13, 12),
    ]
