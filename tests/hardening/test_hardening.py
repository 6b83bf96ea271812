import random
from itertools import product

import numpy as np
import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.analyses.budgets import budget_curve
from gridmend.analyses.exposure import Exposure
from gridmend.hardening import best
from gridmend.hardening.knapsack import relax, solve_knapsack
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.hardening.money import appraise
from gridmend.hardening.reordering import IncrementalOrder
from gridmend.hardening.settings import Economics
from gridmend.scheduling.thesis.one_crew import sequence_zones
from tests.support import oracle
from tests.support.oracle import CASES, EXPECTED, opened, random_rows, study_from, study_of
from tests.uncertainty.test_uncertainty import is_near

REFERENCE = [
    pytest.param(case["file"], case["options"], float(budget), harm, id=f"{case['file']}-{budget}")
    for case in EXPECTED["harden"]
    for budget, harm in case["optimal_harm_by_budget"].items()
]
ENVELOPE = {
    "study": CASES / "envelope.csv",
    "options": CASES / "envelope-options.csv",
    "check": False,
}


def random_options(rows, seed):
    """Some are dominated, some free, and some avoid the whole repair."""
    chance = random.Random(seed)
    return [
        {
            "line": row.line,
            "option": f"o{n}",
            "cost": chance.choice([0, *[chance.randint(1, 9), round(chance.uniform(1, 9), 2)] * 6]),
            "hours_saved": row.hours * chance.choice([1, *[chance.random()] * 9]),
        }
        for row in rows
        if row.hours
        for n in range(2)
    ]


def enumerated(rows, options, budget, crews=1):
    hours = {row.line: row.hours for row in rows if row.hours}
    menus = [[None, *(option for option in options if option["line"] == line)] for line in hours]
    harms = []
    for picks in (list(filter(None, picks)) for picks in product(*menus)):
        if sum(pick["cost"] for pick in picks) <= budget:
            left = {pick["line"]: hours[pick["line"]] - pick["hours_saved"] for pick in picks}
            harms.append(oracle.optimum(oracle.with_hours(rows, left), crews))
    return min(harms)


@pytest.mark.parametrize("method", HARDENING_METHODS)
@pytest.mark.parametrize(("file", "options", "budget", "harm"), REFERENCE)
def test_the_reference_cases(method, file, options, budget, harm):
    found = gridmend.harden(
        CASES / file, options=CASES / options, budget=budget, method=method, check=False
    )
    assert found.cost <= budget
    assert found.one_crew_lower_bound - 1e-6 <= harm <= found.harm_after + 1e-6
    if method in ("best", "exact"):
        assert (found.harm_after, found.proved_optimal) == (approx(harm), True)


@pytest.mark.parametrize("method", ["option1", "option2", "option3"])
def test_the_worked_example(method):
    study = gridmend.load(ENVELOPE["study"], options=ENVELOPE["options"])
    problem = Exposure(study).problem
    relaxed = relax(problem.cost, problem.saved, 10)
    assert [*zip(relaxed.value, relaxed.cost, strict=True)] == [(1.5, 3), (3, 7)]
    found = gridmend.harden(**ENVELOPE, budget=10, method=method)
    assert ({p.line: p.hours_saved for p in found.choices}, found.cost) == (
        {"L1": 1.2, "L2": 3},
        9.5,
    )


@pytest.mark.parametrize("seed", range(25))
def test_every_method_against_enumeration(seed):
    rows, budget = random_rows(seed, most_repairs=4), 3 + seed % 12
    options = random_options(rows, seed)
    study, least = study_of(rows).edit(options=options), enumerated(rows, options, budget)
    for method in HARDENING_METHODS:
        found = gridmend.harden(study, budget=budget, method=method, check=False)
        left = {p.line: study.settings.damage[p.line] - p.hours_saved for p in found.choices}
        assert found.cost <= budget
        assert found.harm_after == approx(oracle.optimum(oracle.with_hours(rows, left), 1))
        assert found.one_crew_lower_bound <= least + 1e-6
        assert sum(p.harm_avoided for p in found.choices) == approx(
            found.harm_before - found.harm_after
        )
        assert method.startswith("option") or found.harm_after == approx(least, abs=1e-9)
    two = gridmend.harden(
        study, budget=budget, method=["best", "option1"][seed % 2], crews=2, check=False
    )
    assert two.harm_after - two.most_excess <= enumerated(rows, options, budget, 2) + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_the_knapsack_is_exact(seed):
    generator = np.random.default_rng(seed)
    cost, value = (np.cumsum(generator.random((6, 4)) * [0, 1, 1, 1], axis=1) for _ in range(2))
    cost[0, 3], budget, rows = np.inf, generator.uniform(0.3, 7), np.arange(6)
    picks = np.array(list(product(range(4), repeat=6)))
    most = value[rows, picks].sum(axis=1)[cost[rows, picks].sum(axis=1) <= budget].max()
    found = solve_knapsack(cost, value, budget, np.zeros(6, dtype=int))
    assert (value[rows, found].sum(), cost[rows, found].sum() <= budget) == (approx(most), True)


@pytest.mark.parametrize("seed", range(15))
def test_the_incremental_order_stays_optimal(seed):
    tree = Exposure(study_of(random_rows(seed, most_repairs=40, lines=45))).problem.tree
    chance = random.Random(seed)
    order, hours = IncrementalOrder(tree, tree.zone_hours), tree.zone_hours.copy()
    for _ in range(60):
        hours[zone := chance.randrange(len(hours))] *= chance.uniform(0.1, 1)
        order.shorten(zone, hours[zone])
        assert order.waiting() @ hours == approx(
            sequence_zones(tree.parent, tree.weight, hours).harm
        )


@pytest.mark.parametrize("switches", ["all", "listed"])
def test_the_search_is_no_worse_than_any_option(switches, monkeypatch):
    monkeypatch.setattr(best, "exact_choice", lambda *_: None)
    study = (
        gridmend.load("ieee123")
        .with_thesis_storm(1)
        .edit(switches=switches, crews=1, time_limit=0.3)
    )
    found = {
        m: gridmend.harden(study, method=m, check=False)
        for m in ("best", "option1", "option2", "option3")
    }
    assert found["best"].harm_after == min(one.harm_after for one in found.values())
    assert all(one.cost <= one.budget and not one.proved_optimal for one in found.values())


@pytest.mark.parametrize("seed", range(4))
def test_each_point_of_the_budget_curve_is_the_best_that_its_budget_buys(seed):
    rows = random_rows(seed, most_repairs=3)
    options = random_options(rows, seed)
    curve = budget_curve(study_of(rows).edit(options=options))
    least = [enumerated(rows, options, budget * (1 + 1e-12)) for budget in curve.budgets]
    assert curve.harm == approx(least, abs=1e-9)
    assert least[-1] < least[0]


def test_the_budget_curve_beats_the_baselines():
    curve = budget_curve(gridmend.load("ieee123").edit(hardening={"threat": "storm"}))
    assert curve.harm[5] < min(curve.likeliest_first[5], curve.most_load_first[5])
    assert curve.harm[-1] == approx(0.05 * curve.harm[0])


def test_forcing_forbidding_and_dominance():
    forced = gridmend.harden(
        **ENVELOPE, budget=10, forced={"L1": "level 3"}, forbidden=[("L2", "level 1")]
    )
    assert [(p.line, p.option) for p in forced.choices] == [("L1", "level 3")]
    with pytest.raises(InputError, match="forced options cost 15, which is over the budget of 10"):
        gridmend.harden(**ENVELOPE, budget=10, forced={"L1": "level 5"})
    table = "line,option,cost,hours_saved\nS-A,good,1,1\nS-A,poor,2,1\n"
    study = opened({"o.csv": table}, onto=study_from("from,to,repair_hours\nS,A,2\n"))
    assert gridmend.harden(study, budget=9).dropped == (("S-A", "poor", "dominated by 'good'"),)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("S-A,x,-1,1", "cost must be 0 or more"),
        ("S-B,x,1,1", "no line 'S-B'"),
        ("S-A,x,1,3", "takes only 2"),
    ],
)
def test_a_bad_option_is_refused_with_its_row(row, words):
    with pytest.raises(InputError, match=f"o.csv, row 2: .*{words}"):
        opened(
            {"o.csv": f"line,option,cost,hours_saved\n{row}"},
            onto=study_from("from,to,repair_hours\nS,A,2\n"),
        )


def test_the_catalogue_and_the_check_on_a_storm():
    study = study_from("from,to,kw,length_km,chance\nS,A,10,2,0.5\n").edit(storm={"storms": 2000})
    found = gridmend.harden(study, threat="storm", budget=120_000)
    assert (found.choices[0].option, found.cost) == ("Stronger poles", 120_000)
    assert (found.harm_before, found.harm_after) == approx((20, 8))
    assert is_near(found.check.before, 20)
    assert is_near(found.check.after, 8)
    assert (found.check.after.values <= found.check.before.values).all()


def test_the_simulated_figure_leads_where_expected_times_mislead():
    rows = "".join(f"S,B{n},0.05\n" for n in range(20))
    assert gridmend.harden(
        study_from("from,to,chance\n" + rows), threat="storm"
    ).leads_with_simulation


def test_money():
    settings = Economics(outage_cost=2, storms_per_year=0.5, lifetime=2, discount_percent=10)
    money = appraise(100, 110, "kWh", settings)
    assert [*vars(money).values()][:4] == approx([110, 100 + 100 / 1.1, 1 + 1 / 1.1, 1])
    assert appraise(500, 110, "kWh", settings).payback_years is None


@pytest.mark.parametrize("seed", range(10))
def test_the_first_new_switch_is_the_best_single_one(seed):
    rows = [oracle.replace(row, switch=False) for row in random_rows(seed, most_repairs=4)]
    harms = [oracle.optimum([oracle.replace(r, switch=r is row) for r in rows], 1) for row in rows]
    gains = [site.harm_avoided for site in gridmend.site_switches(study_of(rows), 1)]
    assert sum(gains) == approx(oracle.optimum(rows, 1) - min(harms))


@pytest.mark.parametrize("method", ["best", "option2", "option3"])
def test_with_no_time_a_method_gives_the_first_greedy_choice(method):
    study = gridmend.load("ieee123").with_thesis_storm(1).edit(crews=1)
    first, rushed, unhurried = (
        gridmend.harden(study, method=name, time_limit=limit, check=False)
        for name, limit in (("option1", None), (method, 0.01), ("option3", None))
    )
    assert unhurried.harm_after < rushed.harm_after == first.harm_after
    assert method == "best" or "time limit" in rushed.status
