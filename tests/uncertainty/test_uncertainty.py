from math import log

import numpy as np
import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.analyses.repair_times import repair_times
from gridmend.analyses.simulation import sampled_plan
from gridmend.scheduling.methods import POLICIES
from tests.support.oracle import CASES, EXPECTED, opened, random_rows, study_from, study_of


def is_near(harms, value):
    """Within two of its 95% intervals, which a right answer misses once in 10,000 seeds."""
    return abs(harms.expected_harm - value) <= harms.ci95[1] - harms.ci95[0]


@pytest.mark.parametrize("case", EXPECTED["simulate"], ids=lambda case: case["file"])
@pytest.mark.parametrize("policy", ["best", "conversion", "lp"])
def test_the_closed_forms(case, policy):
    settings = {"crews": case["crews"], "distribution": case["distribution"], "effort": 0.3}
    found = gridmend.simulate(CASES / case["file"], policy=policy, runs=20_000, **settings)
    assert is_near(found, case["expected_harm"])
    assert found.ci95[1] - found.ci95[0] < 0.02 * case["expected_harm"]
    assert found.lower_bound <= case["expected_harm"] + 1e-6


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(4))
def test_zero_spread_is_the_deterministic_plan(policy, seed):
    study = study_of(random_rows(seed)).edit(crews=2)
    found, plan = (
        gridmend.simulate(study, policy=policy, cv=0, runs=5),
        gridmend.plan(study, method=policy),
    )
    assert (*found.ci95, found.worst_tenth) == approx([plan.harm] * 3)
    assert found.bus_p50 == approx(plan.bus_hours) == found.bus_p90


@pytest.mark.parametrize(
    ("settings", "cv"),
    [
        ({"distribution": "lognormal", "cv": 0.7}, [0.7, 0.7]),
        ({"distribution": "uniform", "cv": 0.3, "line_cv": {"S-B": 0.55}}, [0.3, 0.55]),
        ({"distribution": "exponential"}, [1, 1]),
        ({"distribution": "geometric"}, [0, (1 - 1 / 4) ** 0.5]),
    ],
)
def test_samples_have_the_mean_and_spread_asked_for(settings, cv):
    times = repair_times(
        study_from("from,to,repair_hours\nS,A,1\nS,B,4\n").edit(uncertainty=settings)
    )
    hours = times.draw(np.random.default_rng(0), 200_000)
    assert hours.min() >= 0
    assert hours.mean(axis=1) == approx([1, 4], rel=0.01)
    assert hours.std(axis=1) / [1, 4] == approx(cv, rel=0.02) == times.cv


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"distribution": "geometric"}, "Line 'L2': geometric .* mean cannot be 0.25"),
        ({"distribution": "geometric", "cv": 0.5}, "follows from their mean"),
        ({"distribution": "uniform", "cv": 0.6}, "would go below 0"),
        ({"distribution": "uniform", "line_cv": {"L1": 2}}, "Line 'L1': .* would go below 0"),
        ({"distribution": "exponential", "cv": 0.5}, "always have a spread .* of 1"),
        ({"cv": -1}, "0 or more"),
        ({"runs": 1}, "2 or more"),
    ],
)
def test_impossible_times_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        gridmend.simulate(CASES / "fractional-hours.csv", **settings)


@pytest.mark.parametrize("switches", ["all", "listed"])
def test_the_bound_is_under_every_policy_and_best_holds_its_own(switches):
    study = gridmend.load("ieee123").edit(switches=switches, effort=0.5)
    found = gridmend.simulate(study, every_policy=True)
    assert all(found.lower_bound < harms.expected_harm for harms in found.policies.values())
    assert all(harms.over(found).ci95[1] >= 0 for harms in found.policies.values())
    assert switches == "listed" or not found.policies["most-weight"].over(found).is_noise
    run = found.run_at(90)
    assert sampled_plan(study, found.followed, run).harm == approx(found.values[run])


def test_confidence_hours_are_the_distributions_quantiles():
    study = study_from("from,to,repair_hours\nS,A,2\nS,B,\n")
    found = gridmend.simulate(study, distribution="exponential", runs=50_000)
    assert found.restoration_hours["A"] == approx((2 * log(2), 2 * log(10)), abs=0.12)
    assert found.restoration_hours["B"] == (0, 0)


def test_a_seed_repeats_and_no_damage_is_ordinary():
    runs = [
        gridmend.simulate("ieee13", policy="lp", runs=9, seed=seed).values.tolist()
        for seed in (1, 1, 2)
    ]
    assert runs[0] == runs[1] != runs[2]
    assert gridmend.simulate("ieee13", damage={}, every_policy=True).ci95 == (0, 0)


def test_an_assumed_length_is_stated():
    assert "taken as 100 m" in gridmend.risk(study_from("from,to\nS,A\n"), storms=2).assumptions[0]


def test_risk_from_the_users_own_chances():
    chances = "line,Chance (%),hours\nS-A,50,2\nA-B,25%,8\n"
    study = opened({"chances.csv": chances}, onto=study_from("from,to,kw\nS,A,0\nA,B,3\n"))
    found = gridmend.risk(study, storms=4000)
    assert is_near(found, 3 * (0.5 * 2 + 0.25 * 8))
    assert found.line_shares == approx({"A-B": 2 / 3, "S-A": 1 / 3}, abs=0.03)


def test_line_shares_sum_to_one_and_any_storm_can_be_drawn_again():
    study = gridmend.load("ieee123").edit(switches="listed", seed=3)
    found = gridmend.risk(study, storms=20)
    assert sum(found.line_shares.values()) == approx(1)
    assert gridmend.plan(study.with_wind_storm(3, 7), method="conversion").harm == found.values[7]
