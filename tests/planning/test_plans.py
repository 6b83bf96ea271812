import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from pytest import approx

import gridmend
from gridmend.scheduling.methods import METHODS
from tests.support import oracle
from tests.support.oracle import CASES, EXPECTED, random_rows, study_from, study_of

SEEDS = range(40)
REFERENCE = [
    pytest.param(case["file"], int(crews), harm, id=f"{case['file']}-{crews}")
    for case in EXPECTED["plan"]
    for crews, harm in case["optimal_harm_by_crews"].items()
]


def converted(study, crews=1, **options):
    return gridmend.plan(study, crews=crews, method="conversion", **options)


@pytest.mark.parametrize(("file", "crews", "best"), REFERENCE)
def test_reference_cases_lie_between_bound_and_guarantee(file, crews, best):
    plan = converted(CASES / file, crews)
    assert plan.lower_bound <= best + 1e-6
    assert best - 1e-6 <= plan.harm <= (2 - 1 / crews) * best + 1e-6


def test_the_chain_is_energized_as_in_the_thesis():
    plan = converted(CASES / "chain.csv", 2)
    assert [(r.line, r.crew, r.start, r.finish, r.energized) for r in plan.repairs] == [
        ("L1", 1, 0, 10, 10),
        ("L2", 2, 0, 40, 40),
        ("L3", 1, 10, 30, 40),
        ("L4", 1, 30, 60, 60),
    ]
    assert plan.restoration_hours == {"S": 0, "B1": 10, "B2": 40, "B3": 40, "B4": 60}


@pytest.mark.parametrize("seed", SEEDS)
def test_one_crew_is_optimal(seed):
    rows = random_rows(seed)
    plan = converted(study_of(rows))
    assert plan.harm == approx(oracle.optimum(rows, 1))
    assert plan.proved_optimal


@pytest.mark.parametrize("seed", SEEDS)
def test_conversion_keeps_its_guarantee(seed):
    rows, crews = random_rows(seed), 2 + seed % 3
    best = oracle.optimum(rows, crews)
    assert best - 1e-9 <= converted(study_of(rows), crews).harm <= (2 - 1 / crews) * best + 1e-9


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(15))
def test_every_method_gives_a_true_plan_and_a_true_bound(method, seed):
    rows, crews = random_rows(seed), 1 + seed % 4
    plan, best = (
        gridmend.plan(study_of(rows), crews=crews, method=method),
        oracle.optimum(rows, crews),
    )
    assert {r.line: r.finish - r.start for r in plan.repairs} == approx(
        {row.line: row.hours for row in rows if row.hours}
    )
    for crew in range(1, crews + 1):
        jobs = [r for r in plan.repairs if r.crew == crew]
        assert all(one.finish <= other.start for one, other in pairwise(jobs))
    assert plan.harm == approx(oracle.harm_at(rows, {r.line: r.finish for r in plan.repairs}))
    assert plan.lower_bound <= best + 1e-7
    assert not plan.proved_optimal or plan.harm == approx(best)


@pytest.mark.parametrize("seed", SEEDS)
def test_harm_is_the_area_above_the_curve(seed):
    rows = random_rows(seed)
    plan, horizon = converted(study_of(rows), 2), 100
    total = sum(row.weight for row in rows)
    assert total * (horizon - plan.resilience(horizon)) == approx(plan.harm)
    assert plan.curve.accumulated[-1] == approx(plan.harm)


@pytest.mark.parametrize("seed", SEEDS)
def test_row_order_and_names_do_not_change_one_crew_harm(seed):
    rows = random_rows(seed, most_repairs=25, lines=30)
    renamed = [
        replace(row, line=row.line[::-1], start=row.start[::-1], end=row.end[::-1]) for row in rows
    ]
    random.Random(seed).shuffle(renamed)
    assert converted(study_of(renamed)).harm == approx(converted(study_of(rows)).harm)


@pytest.mark.parametrize("seed", range(20))
def test_conversion_is_the_rho_dispatch_rule(seed):
    rows = [replace(row, switch=True) for row in random_rows(seed, most_repairs=7)]
    needs = oracle.prerequisites(rows)
    damaged = {row.line: row for row in rows if row.hours}
    above = {name: set(needs[row.end]) - {name} for name, row in damaged.items()}

    def rho(name):
        below = [other for other in damaged if name in above[other]]
        ratios = []
        for extra in (c for size in range(len(below) + 1) for c in combinations(below, size)):
            subtree = {name, *extra}
            done = subtree | above[name]
            if all(above[member] <= done for member in subtree):
                back = (r for r in rows if name in needs[r.end] and set(needs[r.end]) <= done)
                ratios.append(sum(r.weight for r in back) / sum(damaged[n].hours for n in subtree))
        return max(ratios)

    started = set()
    for repair in converted(study_of(rows), 3).repairs:
        candidates = [name for name in damaged if name not in started and above[name] <= started]
        assert repair.line in candidates
        assert repair.rho == approx(rho(repair.line)) == max(map(rho, candidates))
        started.add(repair.line)


def test_a_long_chain_needs_no_recursion():
    count = 5000
    rows = "".join(f"{n},{n + 1},1\n" for n in range(count))
    assert converted(study_from("from,to,repair_hours\n" + rows)).harm == count * (count + 1) / 2


def test_outage_figures_stay_physical_under_priorities():
    study = study_from("from,to,repair_hours,kw,customers\nS,A,2,10,30\nS,B,3,40,10\nS,C,,5,60\n")
    plan = converted(study.edit(priority={"A": 100}))
    assert plan.harm == 100 * 10 * 2 + 40 * 5
    assert plan.kwh_not_served == 10 * 2 + 40 * 5
    minutes = 60 * (30 * 2 + 10 * 5)
    assert vars(plan.customers) == approx(
        {"customer_minutes": minutes, "saidi": minutes / 100, "saifi": 0.4, "caidi": minutes / 40}
    )
    assert [plan.hours_to(share) for share in (0, 0.5, 0.99, 1)] == [0, 2, 5, 5]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("table", "harm"),
    [
        ("from,to,weight\nS,A,1\n", 0),
        ("from,to,repair_hours,weight\nS,A,2,0\nA,B,3,0\n", 0),
        ("from,to,repair_hours\nS,A,2\nA,B,0.5\nT,C,4\n", 8),
        ("from,to,repair_hours,normally_open\nS,A,1,\nS,B,,\nA,B,7,yes\n", 1),
    ],
    ids=["no damage", "no weight", "two sources", "damaged tie"],
)
def test_edge_cases_are_ordinary_with_crews_to_spare(method, table, harm):
    plan = gridmend.plan(study_from(table), crews=50, method=method)
    assert (plan.harm, plan.gap, plan.customers, plan.kwh_not_served) == (harm, 0, None, None)
