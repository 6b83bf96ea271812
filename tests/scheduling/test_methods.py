from dataclasses import replace
from itertools import combinations

import numpy as np
import pulp
import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.analyses.crew_counts import plans_by_crews
from gridmend.planning.formulation import formulate
from gridmend.planning.planner import quick_plan
from gridmend.runtime.budget import Budget
from gridmend.scheduling import local_search
from gridmend.scheduling.bounds.enumeration import enumerate_plans
from gridmend.scheduling.bounds.lagrangian import Lagrangian, volume_algorithm
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.thesis.linear_program import solve_lp
from tests.planning.test_plans import REFERENCE
from tests.support import oracle
from tests.support.oracle import CASES, random_rows, study_from, study_of


def relaxation_of(rows, crews):
    return formulate(study_of(rows).edit(crews=crews)).relaxation


def poor_start(rows, crews):
    relaxation = relaxation_of(rows, crews)
    return Incumbent(relaxation.evaluate(np.arange(len(relaxation.tree))[::-1].copy()))


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.parametrize(("file", "crews", "best"), REFERENCE)
def test_the_reference_optima_are_found_and_proved(method, file, crews, best):
    plan = gridmend.plan(CASES / file, crews=crews, method=method)
    assert (plan.harm, plan.proved_optimal) == (approx(best), True)


@pytest.mark.parametrize("seed", range(60))
def test_best_proves_the_optimum_of_small_storms(seed):
    rows, crews = random_rows(seed, most_repairs=7), 2 + seed % 3
    plan = gridmend.plan(study_of(rows), crews=crews)
    assert (plan.harm, plan.proved_optimal) == (approx(oracle.optimum(rows, crews)), True)


@pytest.mark.parametrize("seed", range(40))
def test_multipliers_and_a_cut_off_enumeration_never_overstate_the_bound(seed):
    rows, crews = random_rows(seed), 2 + seed % 2
    incumbent, best = poor_start(rows, crews), oracle.optimum(rows, crews)
    lagrangian = Lagrangian.of(relaxation_of(rows, crews))
    noise = np.random.default_rng(seed).random(lagrangian.last_step)
    assert lagrangian.at(2 * noise * lagrangian.first_multipliers()).bound <= best + 1e-7
    dual = volume_algorithm(lagrangian, incumbent, 5, Budget(60))
    for width in (1, 3):
        enumerate_plans(lagrangian, dual, incumbent, width, Budget(60))
        assert max(dual.bound, incumbent.bound) <= best + 1e-7
    enumerate_plans(lagrangian, dual, incumbent, 10**5, Budget(60))
    assert incumbent.bound == approx(best) == incumbent.harm


@pytest.mark.parametrize("seed", range(12))
def test_local_search_alone_reaches_the_optimum(seed):
    rows = random_rows(seed)
    local_search.anneal(incumbent := poor_start(rows, 2), 0, Budget(0.05))
    assert incumbent.harm == approx(oracle.optimum(rows, 2))


@pytest.mark.parametrize("uncertain", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_lp_equals_the_one_with_every_set_written_out(seed, uncertain):
    rows, crews = random_rows(seed), 2 + seed % 2
    needs, hours = oracle.prerequisites(rows), {row.line: row.hours for row in rows if row.hours}
    whole = pulp.LpProblem("whole")
    done = {line: whole.add_variable(f"c{line}", hours[line]) for line in hours}
    back = {row.end: whole.add_variable(f"e{row.end}", 0) for row in rows}
    whole += pulp.lpSum(row.weight * back[row.end] for row in rows)
    for bus, lines in needs.items():
        for line in lines:
            whole += back[bus] >= done[line]
    for some in (c for size in range(len(hours)) for c in combinations(hours, size + 1)):
        total, squares = sum(hours[n] for n in some), sum(hours[n] ** 2 for n in some)
        spread = uncertain * (crews - 1) / (2 * crews) * squares / 4
        need = total**2 / (2 * crews) + squares / 2 - spread
        whole += pulp.lpSum(hours[n] * done[n] for n in some) >= need
    whole.solve(pulp.HiGHS(msg=False))

    variance = np.array([*hours.values()]) ** 2 / 4 if uncertain else None
    relaxed = solve_lp(replace(relaxation_of(rows, crews), variance=variance), Budget(60))
    assert (relaxed.bound, relaxed.converged) == (approx(pulp.value(whole.objective)), True)


def test_the_rules_of_practice_each_choose_their_own_way():
    study = study_from(
        "line,from,to,repair_hours,kw\nbig,S,A,10,8\nquick,S,B,1,2\ntrunk,S,C,5,0\nend,C,D,5,20\n"
    )
    rules = ("most-weight", "weight-per-hour", "most-downstream")
    assert [[job.line for job in gridmend.plan(study, method=rule).repairs] for rule in rules] == [
        ["big", "quick", "trunk", "end"],
        ["quick", "big", "trunk", "end"],
        ["trunk", "end", "big", "quick"],
    ]


def test_the_users_order_comes_first():
    plan = gridmend.plan(CASES / "hidden-hospital.csv", method="own", own_order=["L4"])
    assert ([job.line for job in plan.repairs], plan.harm) == (
        ["L4", "L1", "L2", "L3"],
        6 + 400 + 22,
    )


def test_exact_declines_a_large_storm_and_names_the_method_to_use():
    with pytest.raises(InputError, match=r"too large.*Use the method 'best'"):
        gridmend.plan(gridmend.load("ieee9500").with_thesis_storm(), method="exact")


@pytest.mark.parametrize("method", ["exact", "best", "lp"])
def test_a_method_out_of_time_claims_no_proof(method):
    study = gridmend.load("ieee123").with_thesis_storm().edit(crews=5)
    plan = gridmend.plan(study, method=method, time_limit=0.01)
    assert plan.harm <= gridmend.plan(study, method="conversion").harm
    assert not plan.proved_optimal
    assert method == "best" or "time" in plan.status


@pytest.mark.parametrize("switches", ["all", "listed"])
def test_best_is_no_worse_than_any_quick_method_on_a_larger_storm(switches):
    rows = [
        replace(row, hours=row.hours**1.1) for row in random_rows(3, most_repairs=90, lines=120)
    ]
    found = gridmend.compare(study_of(rows), crews=4, switches=switches, time_limit=1)
    harms = {plan.method: plan.harm for plan in found.plans}
    assert harms["best"] == min(harms.values()) < harms["conversion"]
    assert list(found.skipped) == ["exact"]


@pytest.mark.parametrize("ties", ["open", "best"])
def test_a_small_storm_with_no_time_still_gets_a_plan(ties):
    quick = gridmend.plan("ieee123", method="conversion")
    assert gridmend.plan("ieee123", ties=ties, time_limit=0.01).harm <= quick.harm


def test_a_seed_repeats_and_other_seeds_search_otherwise():
    first, second = (
        [gridmend.plan("ieee9500", effort=0.2, seed=seed).repairs for seed in (1, 2, 3)]
        for _ in range(2)
    )
    assert first == second
    assert len(set(first)) == 3


def test_more_crews_never_do_worse():
    harms = [plan.harm for plan in plans_by_crews(quick_plan(gridmend.load("ieee123"))).values()]
    assert harms == sorted(harms, reverse=True)
