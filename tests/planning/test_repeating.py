"""A search gives one plan, whatever the cores and the clock, or says that a limit cut it short."""

import time

import pytest

import gridmend
from gridmend import InputError
from gridmend.analyses.comparison import compare_methods
from gridmend.runtime.budget import Budget, TimeLimit, watching_limits

DRIVING = {"enabled": True}
STUDIES = {
    "lists": lambda: gridmend.load("ieee9500"),
    "routes": lambda: gridmend.load("ieee9500").edit(shift=16, driving=DRIVING),
    "teams": lambda: gridmend.load("ieee9500").with_random_storm(20, 1).edit(driving=DRIVING),
    "trees": lambda: gridmend.load("ieee9500").edit(ties="best", limits="off"),
    "limits": lambda: gridmend.load("ieee123").edit(ties="best", shift=12, driving=DRIVING),
}


def slow_the_clock_down(monkeypatch, times):
    real = time.perf_counter
    began = real()
    monkeypatch.setattr(time, "perf_counter", lambda: began + times * (real() - began))


@pytest.mark.parametrize("kind", STUDIES)
def test_neither_the_cores_nor_the_clock_change_a_plan(kind, monkeypatch):
    study = STUDIES[kind]().edit(effort=0.15)
    first = gridmend.plan(study, workers=1)
    slow_the_clock_down(monkeypatch, 1000)
    second = gridmend.plan(study, workers=3)
    assert (first.repairs, first.switching) == (second.repairs, second.switching)
    assert (first.lower_bound, second.is_cut_short) == (second.lower_bound, False)
    assert first.harm < gridmend.plan(study, method="most-downstream").harm


@pytest.mark.parametrize("kind", STUDIES)
def test_a_search_that_its_limit_cuts_short_says_so(kind, monkeypatch):
    study = STUDIES[kind]()
    slow_the_clock_down(monkeypatch, 1000)
    with watching_limits() as limits:
        plan = gridmend.plan(study, time_limit=5)
    assert plan.is_cut_short
    assert "The time limit cut the search short" in plan.status
    assert any(limit.was_hit for limit in limits)


def test_a_limit_that_is_not_reached_changes_nothing():
    study = STUDIES["routes"]().edit(effort=0.1)
    limited = gridmend.plan(study, time_limit=600)
    assert (limited.repairs, limited.status) == (gridmend.plan(study).repairs, "")


def test_annealing_that_is_late_skips_to_its_cold_steps(monkeypatch):
    seconds = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: seconds[0])
    budget, taken = Budget(1, TimeLimit(100)), []
    for done in budget.steps(101):
        taken.append(done)
        seconds[0] += 5
    assert (len(taken), budget.limit.was_hit) == (20, True)
    assert taken[-1] > 0.85


@pytest.mark.parametrize("limits", ["on", "off"])
@pytest.mark.parametrize("seed", range(4))
def test_leaving_the_ties_open_never_does_better(seed, limits):
    study = gridmend.load("ieee123").with_random_storm(60, seed)
    study = study.edit(
        effort=0.1, limits=limits, shift=[None, 10][seed % 2], driving={"enabled": seed > 1}
    )
    assert gridmend.plan(study, ties="best").harm <= gridmend.plan(study, ties="open").harm + 1e-6


def test_no_method_beats_the_default_in_a_comparison():
    for seed in range(8):
        study = gridmend.load("ieee13").with_thesis_storm(seed).edit(crews=3)
        weak = gridmend.plan(study, method="most-weight").with_findings(method="best")
        found = compare_methods(study.edit(effort=0.5), known=weak)
        assert found.plans[0].method == "best"
        assert found.plans[0].harm == min(plan.harm for plan in found.plans)
        assert ("taken over" in found.plans[0].status) == (found.plans[0].harm < weak.harm)


def test_workers_must_be_a_count():
    with pytest.raises(InputError, match="number of workers"):
        gridmend.plan("ieee13", workers=0)
