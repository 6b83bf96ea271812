"""What a wind breaks, and whether samples of it can be believed."""

import json
from math import exp, log
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

import gridmend
from gridmend.hazards.threat import POLES, SPANS, SizeBiased
from gridmend.uncertainty.statistics import RunningQuantiles
from tests.support.oracle import opened, study_from
from tests.uncertainty.test_uncertainty import is_near

WINDY = """from,to,kw,length_km,underground,x,y
S,A,1,0,,0,0
A,B,1,0.4,,4,0
A,C,1,0.4,yes,0,4
"""
MPH = 3600 / 1609.344
RELEASED = Path(__file__).parent.parent / "release" / "e2d277f.json"


def pole_chance(gust, median=57.2, dispersion=0.195):
    return NormalDist().cdf(log(gust / median) / dispersion)


def span_chance(gust):
    return 8e-12 * (gust / 1.49 * MPH) ** 5.1731


def one_line(pieces, km=2.0):
    """All the load is at its far end."""
    rows = (f"B{at},B{at + 1},{km / pieces},{10 * (at + 1 == pieces)}\n" for at in range(pieces))
    return study_from("from,to,length_km,kw\n" + "".join(rows))


def test_poles_and_wind_give_each_lines_chance():
    threat = study_from(WINDY).edit(storm={"peak_speed": 45}).threat
    assert threat.chance == approx([0, 1 - (1 - pole_chance(45)) ** 10, 0])
    assert threat.expected_hours == approx([0, 10 * pole_chance(45) * 4, 0])


@pytest.mark.parametrize("points", [[(2, 30)], [(-9, 30), (9, 30)]])
def test_the_wind_is_half_its_peak_at_half_the_width(points):
    shape = "track" if len(points) > 1 else "centre"
    storm = {"shape": shape, "points": points, "peak_speed": 2 * 57.2, "width_km": 6}
    assert study_from(WINDY).edit(storm=storm).threat.unit_chance[POLES, 1] == approx(0.5)


@pytest.mark.parametrize(
    ("curve", "chance"),
    [
        ("wood-20", pole_chance(45, 65)),
        ("wood-40", pole_chance(45, 63)),
        ("quanta", 0.0001 * exp(0.0421 * 45 / 1.49 * MPH)),
    ],
)
def test_the_named_curves(curve, chance):
    study = study_from(WINDY).edit(storm={"peak_speed": 45, "pole_curve": curve})
    assert study.threat.unit_chance[POLES, 1] == approx(chance, rel=1e-5)
    assert study.edit(storm={"median_speed": 50}).settings.storm.pole_curve == "own"


@pytest.mark.parametrize("table", ["line,Tree exposure\nA-B,3\n", "from,to,tree factor\nB,A,3\n"])
def test_spans_fail_by_their_trees(table):
    threat = opened({"trees.csv": table}, study_from(WINDY)).threat
    assert threat.hours_by_cause[SPANS] == approx([0, 10 * 3 * span_chance(40) * 2.5, 0], rel=1e-5)


def test_a_line_over_35_kv_stands_on_towers_and_is_not_offered_poles():
    study = study_from("from,to,kw,length_km,kv\nS,A,1,2.3,69\n").edit(storm={"peak_speed": 60})
    towers = 10 * pole_chance(60, 81.6, 0.245) * 12
    assert study.with_spans().threat.hours_by_cause[:, 0] == approx([towers, 0])
    assert not gridmend.harden(study, threat="storm", budget=1e9, check=False).choices


def test_each_measure_acts_only_on_its_own_failures():
    study = one_line(1).with_spans().edit(hardening={"threat": "storm"})
    poles, spans = 50 * pole_chance(40) * 4, 50 * span_chance(40) * 2.5
    for budget, saved in (
        (24_000, 0.2 * spans),
        (120_000, 0.6 * poles),
        (2e6, 0.95 * (poles + spans)),
    ):
        [choice] = gridmend.harden(study, budget=budget, check=False).choices
        assert choice.hours_saved == approx(saved, rel=1e-5)


@pytest.mark.parametrize("pieces", [1, 7, 130])
def test_risk_does_not_depend_on_how_finely_a_line_is_drawn(pieces):
    # With a crew for every job, the load is back 4 h after a storm that breaks any of its 50 poles.
    found = gridmend.risk(one_line(pieces), crews=50, storms=600, peak_speed=45)
    assert found.expected_harm == approx(10 * 4 * (1 - (1 - pole_chance(45)) ** 50), rel=0.01)
    assert is_near(gridmend.risk(one_line(pieces), storms=600), 10 * 4 * 50 * pole_chance(40))


def test_the_interval_covers_rare_damage():
    # One crew mends every failed pole of a chain in turn, and each load waits for those above it.
    study = study_from("from,to,length_km,kw\nS,A,1,9\nA,B,3,1\nB,C,0.5,4\n")
    truth = 4 * pole_chance(25) * (25 * 14 + 75 * 5 + 12.5 * 4)
    found = [gridmend.risk(study, peak_speed=25, storms=60, seed=seed) for seed in range(60)]
    assert sum(low <= truth <= high for low, high in (one.ci95 for one in found)) >= 54
    assert all(one.ci95[1] - one.ci95[0] < 0.2 * truth for one in found)
    assert sum(found[0].line_shares.values()) == approx(1)
    assert found[0].worst_tenth == approx(10 * found[0].expected_harm)


def test_size_biased_storms_give_true_means_whatever_the_guess():
    threat = (
        study_from("from,to,length_km\nS,A,0.1\nS,B,0.02\n").edit(storm={"peak_speed": 48}).threat
    )
    biased, generator = SizeBiased(threat, np.array([1.0, 5.0])), np.random.default_rng(0)
    draws = [biased.draw(generator) for _ in range(20_000)]
    chance = pole_chance(48)
    both = (1 - (1 - chance) ** 2 * (1 - chance / 2)) * chance / 2
    assert np.mean([weight * counts[POLES].all() for counts, weight in draws]) == approx(
        both, rel=0.04
    )


@pytest.mark.parametrize("cv", [0.1, 1, 5, 20])
def test_quantiles_are_within_two_percent_of_the_runs_own(cv):
    runs = np.random.default_rng(1).lognormal(0, log(1 + cv**2) ** 0.5, (4000, 40))
    quantiles = RunningQuantiles(runs[:200])
    quantiles.add(runs)
    for share in (0.5, 0.9):
        own = np.quantile(runs, share, axis=0, method="inverted_cdf")
        assert quantiles.at(share) == approx(own, rel=0.02)


def test_a_stored_study_keeps_its_own_storm():
    text = json.loads(RELEASED.read_text())["files"]["plain.json"]
    stored, settings = json.loads(text)["settings"], opened({"s.json": text}).with_spans().settings
    assert (settings.storm.span_curve, settings.storm.median_speed) == (
        "none",
        stored["storm"]["median_speed"],
    )
    assert settings.hardening.outage_cost == stored["hardening"]["outage_cost"]
