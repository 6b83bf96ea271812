"""Every analysis works under the study's ties, driving, crews and progress."""

from math import log

import numpy as np
import pytest
from pytest import approx

import gridmend
from gridmend.analyses.budgets import gain_by_crews
from gridmend.analyses.crew_counts import plans_by_crews
from gridmend.analyses.repair_times import repair_times
from gridmend.analyses.simulation import sampled_plan
from gridmend.planning.planner import quick_plan
from gridmend.scheduling.methods import POLICIES
from gridmend.storm_room.replanning import study_at
from tests.planning.test_field import placed, with_random_ties
from tests.support.oracle import opened, study_from
from tests.uncertainty.test_uncertainty import is_near

# A is 2 km and B 6 km from the source, so at 1 km/h their lines' middles are 1 h and 3 h away.
STAR = {
    "lines.csv": "from,to,kw,repair_hours,chance,normally_open\nS,A,10,2,1,\nS,B,1,4,1,\nA,B,,,0,yes\n",
    "buses.csv": "bus,x,y\nS,0,0\nA,2,0\nB,-6,0\n",
}
DRIVING = {"enabled": True, "speed_kmh": 1, "detour": 1}
CONDITIONS = [
    pytest.param({}, 10 * 2 + 6, id="plain"),
    pytest.param({"driving": DRIVING}, 10 * 3 + (3 + 4 + 4), id="driving"),
    pytest.param({"crew_changes": [(1, 2)]}, 10 * 2 + 5, id="a crew arrives"),
    pytest.param({"ties": "best"}, 11 * 2, id="ties"),
    pytest.param({"ties": "spt", "driving": DRIVING}, 11 * 3, id="ties and driving"),
]


def star(**settings):
    storm = {"hours_if_damaged": {"S-A": 2, "S-B": 4}, "storms": 5}
    return opened(STAR).edit(km_per_unit=1, storm=storm, uncertainty={"cv": 0}, **settings)


@pytest.mark.parametrize(("settings", "harm"), CONDITIONS)
def test_one_study_has_one_figure(settings, harm):
    study = star(**settings)
    hardened = gridmend.harden(study, budget=0)
    against_wind = gridmend.harden(study, budget=0, threat="storm")
    figures = [
        gridmend.plan(study).harm,
        gridmend.compare(study).plans[0].harm,
        plans_by_crews(quick_plan(study))[1].harm,
        gridmend.simulate(study, runs=3).expected_harm,
        gridmend.risk(study).expected_harm,
        hardened.harm_before,
        hardened.check.before.expected_harm,
        against_wind.check.after.expected_harm,
    ]
    assert figures == approx([harm] * len(figures))
    assert sum(gridmend.risk(study).line_shares.values()) == approx(1)


@pytest.mark.parametrize(("ties", "line", "saved"), [("open", "S-B", 3), ("best", "S-A", 2.2)])
def test_hardening_passes_over_a_line_that_a_tie_goes_round(ties, line, saved):
    savings = {"S-A": 0.2, "S-B": 3}
    options = [
        {"line": name, "option": "brace", "cost": 1, "hours_saved": hours}
        for name, hours in savings.items()
    ]
    study = star(ties=ties, options=options)
    found = gridmend.harden(study, budget=1)
    assert [project.line for project in found.choices] == [line]
    assert found.harm_before - found.harm_after == approx(saved)
    assert found.simulated.before.over(found.simulated.after).expected_harm == approx(saved)
    assert gain_by_crews(study, found.hours_after)[1] == approx(saved / found.harm_before)


def test_a_method_that_keeps_the_plan_before_says_so():
    late = study_at(gridmend.plan("ieee123"), 0)
    plans = {name: gridmend.plan(late, method=name) for name in ("conversion", "most-weight")}
    assert plans["conversion"].harm < gridmend.plan("ieee123", method="conversion").harm
    assert ["plan before is kept" in plan.status for plan in plans.values()] == [True, False]


def test_storms_to_come_leave_out_the_work_done():
    late = study_at(gridmend.plan(star(method="own", own_order=["S-B"])), 1)
    assert gridmend.risk(late).expected_harm == gridmend.harden(late).harm_before == 26


def test_in_mid_storm_another_crew_comes_now():
    late = study_at(gridmend.plan(star()), 1)
    assert plans_by_crews(quick_plan(late))[2].harm == 10 * 2 + 5


def random_field(seed):
    """Whole hours, so that crews often end a job just as others come or go."""
    rows, _, tied = with_random_ties(seed)
    study = placed(rows, seed)[0].edit(**dict(tied.settings))
    study = study.edit(
        damage={line: [round(hours) + 1, 2] for line, hours in study.settings.damage.items()},
        km_per_unit=1,
        crews=3,
        effort=0.3,
        ties=["open", "best", "mst"][seed % 3],
        driving={"enabled": seed % 2 == 0, "speed_kmh": 10},
        crew_changes=[(2, 4), (6, 2)] if seed % 4 else [],
    )
    return study_at(gridmend.plan(study, method="most-weight"), 3) if seed % 5 < 2 else study


@pytest.mark.parametrize("seed", range(12))
def test_with_next_to_no_spread_each_policy_has_its_plans_harm(seed):
    study = random_field(seed)
    found = gridmend.simulate(study, cv=1e-4, runs=20, every_policy=True)
    for name in POLICIES:
        plan = gridmend.plan(study, method=name)
        assert found.policies[name].values == approx([plan.harm] * 20, rel=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_a_search_is_never_worse_than_the_quick_plan(seed):
    study = random_field(seed).edit(ties="spt", effort=0.03)
    quick = gridmend.plan(study, method="conversion").harm
    assert gridmend.plan(study).harm <= quick + 1e-9
    assert study.record.is_running or gridmend.plan(study, method="exact").harm <= quick + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_holds_and_any_run_can_be_played(seed):
    study = random_field(seed)
    found = gridmend.simulate(study, runs=1000, every_policy=True)
    assert all(found.lower_bound <= harms.ci95[1] * 1.02 for harms in found.policies.values())
    assert found.harm_suffered == approx(gridmend.plan(study).harm_suffered)
    run = found.run_at(90)
    played = sampled_plan(study, found.followed, run)
    assert played.harm == approx(found.values[run])
    assert played.harm_suffered == approx(found.harm_suffered)


def one_job_at(hour, **uncertainty):
    study = study_from("from,to,repair_hours\nS,A,10\n").edit(uncertainty=uncertainty)
    return study_at(gridmend.plan(study), hour)


def test_a_running_job_is_known_to_have_lasted_this_long():
    fresh = gridmend.simulate(one_job_at(4, distribution="exponential"), runs=40_000)
    assert is_near(fresh, 4 + 10)
    assert fresh.restoration_hours["A"] == approx((4 + 10 * log(2), 4 + 10 * log(10)), rel=0.03)
    assert (fresh.harm_suffered, fresh.lower_bound) == approx((4, 14))
    # From 5 to 15 hours, of which those under 8 are ruled out.
    even = gridmend.simulate(one_job_at(8, distribution="uniform", cv=0.5 / 3**0.5), runs=20_000)
    assert even.restoration_hours["A"] == approx((11.5, 14.3), abs=0.1)


@pytest.mark.parametrize("distribution", ["lognormal", "uniform", "exponential", "geometric"])
def test_a_running_jobs_moments_are_those_of_the_long_enough_draws(distribution):
    generator = np.random.default_rng(0)
    every = repair_times(one_job_at(0, distribution=distribution)).draw(generator, 400_000)
    long_enough, times = every[every > 7], repair_times(one_job_at(7, distribution=distribution))
    drawn = times.draw(generator, 200_000)
    expected = approx([long_enough.mean(), long_enough.var()], rel=0.03)
    assert np.ravel(times.moments) == expected
    assert [drawn.mean(), drawn.var()] == expected


def test_finished_work_is_certain_and_a_crews_report_starts_the_estimate_afresh():
    study = study_from("line,from,to,repair_hours\nL1,S,A,2\nL2,A,B,3\n")
    status = "line,status,start,finish,hours_left\nL1,done,0,2,\nL2,under way,2,,1\n"
    late = opened({"status.csv": status}, onto=study_at(gridmend.plan(study), 20))
    found = gridmend.simulate(late, distribution="exponential", runs=20_000)
    assert found.restoration_hours["A"] == (2, 2)
    assert found.restoration_hours["B"] == approx((20 + log(2), 20 + log(10)), abs=0.1)
    assert gridmend.simulate(study_at(gridmend.plan(late), 30), runs=5).ci95 == (23, 23)


@pytest.mark.parametrize("effort", [0.05, 0.3])
@pytest.mark.parametrize("feeder", ["ieee123", "ieee9500"])
def test_next_to_no_driving_is_credited_with_next_to_no_gain(feeder, effort):
    driving = {"enabled": True, "speed_kmh": 1000, "detour": 1}
    plan = gridmend.plan(feeder, crews=5, driving=driving, effort=effort)
    assert plan.harm <= plan.harm_ignoring_travel <= plan.harm * 1.001


def test_a_job_reported_only_as_under_way_keeps_its_estimate_and_its_age():
    late = opened(
        {"status.csv": "line,status,start\nS-A,under way,2\n"},
        onto=one_job_at(10, distribution="uniform", cv=0.5 / 3**0.5),
    )
    assert gridmend.plan(late).harm == 12
    # It takes 5 to 15 hours and has lasted 8, so it ends from hour 10 to hour 17.
    assert is_near(gridmend.simulate(late), 13.5)
