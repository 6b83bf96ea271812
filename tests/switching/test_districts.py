"""A utility that is followed district by district has the switching that it would have as a whole."""

from dataclasses import astuple, replace

import pytest
from pytest import approx

import gridmend
from gridmend.network import districts
from tests.support.oracle import opened
from tests.support.wires import Grid, random_grid


def utility(seeds):
    """Grids that share their two sources, and nothing else."""
    wires, loads = [], []
    for seed in seeds:

        def named(bus, seed=seed):
            return bus if bus in "ST" else f"{seed}{bus}"

        grid = random_grid(seed)
        wires += [
            replace(w, line=f"{seed}{w.line}", start=named(w.start), end=named(w.end))
            for w in grid.wires
        ]
        loads += [(named(bus), *facts) for bus, *facts in grid.loads]
    return Grid(tuple(wires), tuple(loads)).study()


@pytest.mark.parametrize("ties", ["best", "spt"])
@pytest.mark.parametrize("seed", range(4))
def test_districts_give_the_steps_and_the_check_of_the_whole(seed, ties, monkeypatch):
    seeds, settings = range(4 * seed, 4 * seed + 4), {"ties": ties, "crews": 3, "effort": 0.05}
    whole = gridmend.plan(utility(seeds), **settings)
    steps = sorted(
        (step.hour, step.action, step.line, step.kw, step.moved_kw) for step in whole.switching
    )
    assert steps
    monkeypatch.setattr(districts, "MIN_BUSES", 3)
    parted = gridmend.plan(utility(seeds), **settings)
    assert len(parted.timeline.by_district) >= 3
    assert sorted((s.hour, s.action, s.line, s.kw, s.moved_kw) for s in parted.switching) == steps
    one, other = whole.electrical_check, parted.electrical_check
    assert bool(one.violations) == bool(other.violations)
    assert {wait[:3] for wait in map(astuple, one.held_back)} == {
        wait[:3] for wait in map(astuple, other.held_back)
    }


def test_an_opening_names_the_repair_that_its_closing_waits_for():
    lines = "line,from,to,repair_hours,normally_open\na,S,A,5,\nb,S,B,,\ntie,B,A,,yes\n"
    plan = gridmend.plan(opened({"lines.csv": lines}), ties="best", crews=1)
    back = [
        (step.action, step.line, step.after) for step in plan.switching if step.hour == approx(5)
    ]
    assert back == [("open", "tie", ("a",)), ("close", "a", ("a",))]
