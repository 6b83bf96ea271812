"""Every bound against the best of all trees, orders and crews, and what comes of one that is false."""

import random
from itertools import combinations, permutations, product

import numpy as np
import pytest

import gridmend
from gridmend.planning.formulation import formulate
from gridmend.planning.history import past_of
from gridmend.planning.stages import ties
from gridmend.scheduling.incumbent import FalseBoundError
from gridmend.storm_room.replanning import study_at
from gridmend.work.evaluator import evaluate
from tests.support.oracle import opened
from tests.support.wires import random_grid


def field_study(seed, folder):
    """Four jobs for two crews who rest, come late, or drive by times that break the triangle inequality."""
    chance, grid = random.Random(seed), random_grid(seed)
    study = grid.study().edit(crews=2, limits="off", ties=["best", "best", "open"][seed % 3])
    if seed % 2:
        places = ["S", *study.settings.damage]
        drives = (
            f"{one},{other},{chance.choice([0.1, 0.5, 4])}"
            for one, other in permutations(places, 2)
        )
        (folder / "drives.csv").write_text("\n".join(["from,to,hours", *drives]))
        study = gridmend.plan(study, method="conversion", travel_times=folder / "drives.csv").study
        study = study.edit(method="best")
    roster = [
        {
            "crew": name,
            "from_hour": chance.choice([0, 0, 3]),
            "shift_start": chance.choice([0, 0, 5]),
            "shift_hours": chance.choice([4, 6, 6, 24]),
        }
        for name in "AB"
    ]
    study = (
        study.edit(roster=roster) if seed % 4 > 1 else study.edit(shift=chance.choice([3, 5, 8]))
    )
    if seed % 5 < 2:
        first = gridmend.plan(study, method="most-weight", ties="open")
        study = study_at(first, chance.choice([1, 2.5, 7])).edit(method="best", lock_next=False)
        study = study.edit(ties=["best", "best", "open"][seed % 3], least_gain=0)
    return study


def trees(study):
    """Each way of feeding every bus that leaves those with power as they are."""
    normal, past = study.network, past_of(study)
    if study.options.network.ties == "open":
        yield normal
        return
    for lines in combinations(np.flatnonzero(study.switched), int(normal.is_open.sum())):
        tree = normal.with_open(np.isin(np.arange(len(study.switched)), lines))
        supply, usual = tree.feeder.supply, normal.feeder.supply
        if supply.connected.all() and not (
            past and (supply.feed_line != usual.feed_line)[past.lit].any()
        ):
            yield tree


def least_harm(study):
    harms = []
    for problem in (formulate(study, tree).problem for tree in trees(study)):
        jobs, crews = np.flatnonzero(problem.is_open), np.zeros(len(problem), dtype=np.int64)
        for order, chosen in product(permutations(jobs), product((0, 1), repeat=len(jobs))):
            crews[jobs] = chosen
            harms.append(
                evaluate(problem, np.array([*problem.committed.job, *order], int), crews).harm
            )
    return min(harms)


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_beats_the_bound_and_the_search_finds_the_best(seed, tmp_path):
    study = field_study(seed, tmp_path)
    plan, least = gridmend.plan(study, effort=0.3), least_harm(study)
    assert plan.bound <= least + 1e-6
    assert plan.harm == pytest.approx(least)


def test_the_bound_with_ties_counts_the_nights():
    # Five hours a day leave the second of two like jobs until the next morning, whichever is first.
    lines = "line,from,to,repair_hours,normally_open\na,S,A,5,\nb,S,B,5,\ntie,A,B,50,yes\n"
    study = opened({"lines.csv": lines}).edit(crews=1, shift=5, ties="spt")
    plan = gridmend.plan(study)
    assert (plan.harm, plan.lower_bound) == (5 + 29, pytest.approx(5 + 29, rel=0.02))


@pytest.fixture
def false_bound(monkeypatch):
    monkeypatch.setattr(ties, "bound_over_trees", lambda _: 1e18)
    return gridmend.load("ieee123").edit(ties="best", limits="off", effort=0.05)


def test_a_false_bound_raises_in_a_test(false_bound):
    with pytest.raises(FalseBoundError):
        gridmend.plan(false_bound)


def test_a_false_bound_is_otherwise_logged_and_proves_nothing(false_bound, monkeypatch, caplog):
    monkeypatch.delenv("GRIDMEND_STRICT")
    plan = gridmend.plan(false_bound)
    assert (plan.lower_bound, plan.proved_optimal) == (0, False)
    assert "lower bound of 1e+18 is above the harm" in caplog.text
