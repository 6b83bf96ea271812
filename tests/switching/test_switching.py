"""Ties within ratings and phases, and switching orders that can be followed."""

import random
from dataclasses import replace

import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.analyses.crew_counts import plans_by_crews
from gridmend.analyses.simulation import sampled_plan
from gridmend.formats.study_file import write_study
from gridmend.output.phrases import check_sentence
from gridmend.planning.outcome import outcome_of, plan_from
from gridmend.planning.planner import quick_plan
from gridmend.planning.stages.ties import islands_of
from gridmend.runtime.budget import Budget
from gridmend.switching.route_bound import route_bound
from tests.support.oracle import CASES, opened, study_from
from tests.support.wires import follow, random_grid

# 300 kW is 10 A. The tie can carry B or C, and not both.
SHARED_TIE = """line,from,to,repair_hours,kw,weight,amps,kv,normally_open
main,S,A,10,0,0,,17.32,
b,A,B,,300,1,,,
c,A,C,,300,5,,,
other,S,D,,300,1,,,
tie,D,A,,,,15,,yes
"""


def moves(plan):
    return [(step.hour, step.action, step.line) for step in plan.switching]


@pytest.mark.parametrize("seed", range(40))
def test_best_equals_enumeration_of_orders_and_states(seed):
    grid, crews = random_grid(seed), 1 + seed % 2
    study, least = (
        grid.study().edit(crews=crews, ties="best", effort=0.5),
        grid.least_harm(crews),
    )
    plan, quick = gridmend.plan(study), quick_plan(study)
    assert plan.harm == approx(least)
    assert plan.proved_optimal
    assert quick.lower_bound - 1e-6 <= least <= quick.harm + 1e-6
    assert (plan.electrical_check.level, plan.electrical_check.violations) == ("ratings", ())
    for one in (plan, quick):
        assert follow(grid, one, has_limits=True) == approx(one.restoration_hours)
    again = plan_from(study, outcome_of(plan))
    assert (again.harm, again.switching, again.electrical_check) == (
        plan.harm,
        plan.switching,
        plan.electrical_check,
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_over_routes_is_true_and_near(seed):
    grid, crews = random_grid(seed, repairs=5), 1 + seed % 2
    free = replace(grid, wires=tuple(replace(wire, amps=1e9, phases="ABC") for wire in grid.wires))
    study, least = grid.study().edit(crews=crews), free.least_harm(crews)
    known = quick_plan(study).schedule
    bound = route_bound(islands_of(study, known.problem), known, Budget(1))
    assert 0.6 * least <= bound + 1e-6 <= least + 2e-6


@pytest.mark.parametrize("seed", range(72))
def test_every_list_can_be_followed_through_replanning(seed):
    chance, grid = random.Random(seed), random_grid(seed, buses=9)
    ties, limits = ["best", "spt", "best", "mst"][seed % 4], ["on", "on", "off"][seed % 3]
    study = grid.study().edit(crews=2, ties=ties, limits=limits, effort=0.05)
    plan, has_limits = gridmend.plan(study), ties == "best" and limits == "on"
    for hour in (chance.choice([0.5, 1, 2, 3]), chance.choice([4, 5.5, 8])):
        intact = [wire.line for wire in grid.wires if wire.line not in plan.study.settings.damage]
        found = {
            line: chance.randint(1, 30) for line in chance.sample(intact, chance.randint(0, 2))
        }
        is_ruled_out = chance.random() < 0.25
        again = gridmend.replan(plan, hour, found=found, ties="open" if is_ruled_out else None)
        taken = [step for step in plan.switching if step.hour <= hour]
        assert list(again.switching[: len(taken)]) == taken
        assert all(step.hour >= hour for step in again.switching[len(taken) :])
        assert follow(grid, again, has_limits) == approx(again.restoration_hours)
        assert again.lower_bound <= again.harm + 1e-9
        if is_ruled_out:
            tie_names = {wire.line for wire in grid.wires if wire.is_tie}
            later = again.switching[len(taken) :]
            assert not [step for step in later if step.action == "close" and step.line in tie_names]
        elif not found and has_limits == (limits == "on") and again.study.settings.ties != "open":
            assert again.harm <= plan.harm + 1e-9
        plan = again
    assert opened({"s.json": write_study(plan.study)}).settings == plan.study.settings


def replanned(case, hour, **settings):
    plan = gridmend.plan(CASES / case / "lines.csv", crews=2, ties="best")
    return gridmend.replan(plan, hour, found=CASES / case / "found.csv", **settings)


def test_steps_taken_stay_when_the_tree_changes():
    assert moves(replanned("replan-changes-tree", 1)) == [
        (0, "open", "A-B"),
        (0, "close", "tie"),
        (1, "open", "S-A"),
        (9, "close", "A-B"),
        (30, "open", "tie"),
        (30, "close", "S-A"),
    ]


@pytest.mark.parametrize(
    ("status", "back"), [("done,1,0,11,", 11), ("under way,1,0,,4", 16), ("not started,,,,", 22)]
)
def test_steps_wait_for_a_late_repair(status, back, tmp_path):
    first = gridmend.plan(study_from(SHARED_TIE), ties="best")
    assert [step.after for step in first.switching if step.line == "main"] == [(), ("main",)]
    (path := tmp_path / "status.csv").write_text(
        f"line,status,crew,start,finish,hours_left\nmain,{status}"
    )
    plan = gridmend.replan(first, 12, status=path)
    assert plan.harm == approx(back)  # C keeps its back-feed, and B waits for the repair.
    assert moves(plan) == [(hour and back, *rest) for hour, *rest in moves(first)]


def test_a_line_that_was_cut_is_joined_again_whatever_the_switches():
    first = gridmend.plan(study_from(SHARED_TIE), ties="best")
    plan = gridmend.replan(first, 5, switches="listed")
    assert (plan.harm, moves(plan)) == (first.harm, moves(first))


def test_no_tie_feeds_phases_that_take_separate_paths():
    study = study_from(
        "line,from,to,repair_hours,kw,phases,normally_open\n"
        "top,S,F,,0,ABC,\na,F,M,,0,A,\nb,F,K,5,1,BC,\nc,K,M,,0,BC,\n"
        "on,M,N,,10,ABC,\ntie,S,N,,,ABC,yes"
    )
    plan = gridmend.plan(study, ties="best")
    assert (plan.restoration_hours["N"], plan.restoration_hours["M"]) == (0, 5)
    assert "separate paths" in plan.electrical_check.held_back[0].reason
    assert "separate paths" in gridmend.plan(study, ties="spt").electrical_check.violations[0]


def test_a_tie_found_damaged_is_opened_again():
    steps = [(0, "open", "S-A"), (2, "close", "tie"), (3, "open", "tie"), (10, "close", "S-A")]
    assert moves(replanned("replan-tie-damaged", 3)) == steps
    ruled_out = replanned("replan-tie-damaged", 1, ties="open")
    assert (moves(ruled_out), ruled_out.harm) == ([steps[0], steps[-1]], 1040)


def test_a_tie_carries_what_it_can_and_says_what_stops_the_rest():
    plan = gridmend.plan(study_from(SHARED_TIE), ties="best", start_time="2026-09-14T06:00")
    assert plan.restoration_hours == {"S": 0, "A": 0, "B": 10, "C": 0, "D": 0}
    assert (plan.harm, plan.harm_ignoring_limits, plan.harm_with_ties_open) == (10, 0, 60)
    assert [
        (step.action, step.line, step.kw, step.moved_kw, step.time[11:16])
        for step in plan.switching
    ] == [
        ("open", "main", None, 0, "06:00"),
        ("open", "b", None, 0, "06:00"),
        ("close", "tie", 300, 0, "06:00"),
        ("open", "tie", None, 300, "16:00"),
        ("close", "main", 0, 300, "16:00"),
        ("close", "b", 300, 0, "16:00"),
    ]
    assert (
        plan.switching[2].highest_loading
        == plan.electrical_check.highest_loading
        == approx(10 / 15, rel=1e-4)
    )
    [held] = plan.electrical_check.held_back
    assert (held.line, held.hour, held.until, held.kw) == ("b", 0, 10, 300)
    assert held.reason == "line 'tie' would be at 134% of its emergency rating"


@pytest.mark.parametrize(
    ("settings", "harm"),
    [
        ({"limits": "off"}, 0),
        ({"limits": False}, 0),
        ({"max_loading": 140}, 0),
        ({"load_factor": 0.7}, 0),
        ({"load_factor": 1.6}, 60),
        ({"ratings": {"tie": 21}}, 0),
        ({"ratings": {"tie": 0}}, 0),
        ({"ratings": {"other": 11}}, 60),
    ],
)
def test_the_limits_are_settings(settings, harm):
    assert gridmend.plan(study_from(SHARED_TIE), ties="best", **settings).harm == harm


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"min_voltage": 90}, "at most 1.1"),
        ({"ratings": {"tei": 5}}, "no line 'tei'"),
        ({"limits": "x"}, "'on'"),
    ],
)
def test_bad_limits_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        study_from(SHARED_TIE).edit(**settings)


def test_the_thesis_trees_stay_and_are_flagged():
    plan = gridmend.plan(study_from(SHARED_TIE), ties="spt")
    assert plan.harm == 0
    assert plan.electrical_check.violations == (
        "From hour 0, line 'tie' is at 134% of its emergency rating.",
    )
    assert check_sentence(plan).startswith("Not workable, by ratings and phases.")


def test_a_state_that_was_not_checked_is_not_shown_as_checked():
    study = study_from(SHARED_TIE).edit(ties="best")
    bare = study_from("from,to,repair_hours,normally_open\nS,A,5,\nS,B,,\nA,B,,yes\n").edit(
        ties="best"
    )
    for plan in (quick_plan(study), gridmend.plan(study, limits="off"), gridmend.plan(bare)):
        assert plan.electrical_check.level == "none"
        assert {step.highest_loading for step in plan.switching} == {None}
        assert "not checked" in check_sentence(plan).lower()


@pytest.mark.parametrize(
    ("rows", "harm", "words"),
    [
        ("a,S,A,5,1,B,11,\nb,S,B,,1,ABC,11,\ntie,B,A,,,B,11,yes\n", 0, None),
        (
            "a,S,A,5,1,B,11,\nb,S,B,,1,ABC,11,\ntie,B,A,,,C,11,yes\n",
            5,
            "bus 'A' would be without phase B",
        ),
        ("a,S,A,5,1,ABC,11,\nb,S,B,,1,A,11,\ntie,B,A,,,,11,yes\n", 5, "without phase B and C"),
        ("a,S,A,5,1,,33,\nb,S,B,,1,,11,\ntie,B,A,,,,11,yes\n", 5, "between two voltage levels"),
        (
            "a,S,A,5,1,,33,\nt,A,C,,1,,11,\nb,S,B,,1,,11,\ntie,B,C,,,,11,yes\n",
            5,
            "line 't' would be fed from its low",
        ),
    ],
)
def test_phases_and_voltage_levels(rows, harm, words):
    plan = gridmend.plan(
        study_from(f"line,from,to,repair_hours,kw,phases,kv,normally_open\n{rows}"), ties="best"
    )
    reasons = [held.reason for held in plan.electrical_check.held_back]
    assert plan.harm == harm
    assert words in reasons[0] if words else not reasons


def test_a_fault_between_two_feeds_is_cut_off_at_both_ends():
    rows = "a,S,A,,yes,\nb,A,B,,yes,\nc,B,C,6,,\nd,C,D,,yes,\ne,S,E,,yes,\ntie,E,D,,,yes\n"
    study = study_from(f"line,from,to,repair_hours,switch,normally_open\n{rows}").edit(ties="best")
    plan = gridmend.plan(study)
    assert moves(plan)[:3] == [(0, "open", "b"), (0, "open", "d"), (0, "close", "tie")]
    assert {step.by for step in plan.switching} == {"switch"}
    cuts = {
        step.line for step in gridmend.plan(study, switches="all").switching if step.by == "cut"
    }
    assert cuts == {"c"}


def test_a_tie_serves_one_part_and_then_another():
    """The trunk to D has room for one of A and B. A's own feed is soon mended, and B's is not."""
    rows = "a,S,A,1,300,9,,\nb,S,B,20,300,1,,\nd,S,D,,0,0,12,\nda,D,A,,,,,yes\ndb,D,B,,,,,yes\n"
    table = "line,from,to,repair_hours,kw,weight,amps,normally_open,kv\n" + rows.replace(
        "\n", ",17.32\n"
    )
    plan = gridmend.plan(study_from(table), ties="best", ratings={"a": 12})
    assert (plan.restoration_hours["A"], plan.restoration_hours["B"]) == (0, 1)


def test_every_analysis_keeps_to_the_limits():
    storm = {
        "chances": {"main": 1, "b": 0, "c": 0, "other": 0, "tie": 0},
        "hours_if_damaged": {"main": 10},
    }
    study = study_from(SHARED_TIE).edit(ties="best", storm=storm | {"storms": 3}, km_per_unit=1)
    simulated = gridmend.simulate(study, runs=4000, every_policy=True)
    assert simulated.ci95[0] < 10 < simulated.ci95[1]
    assert simulated.restoration_hours["C"] == (0, 0)
    assert sampled_plan(study, simulated.followed, 7).harm == approx(simulated.values[7])
    risk = gridmend.risk(study)
    figures = [
        gridmend.simulate(study, cv=0, runs=2).expected_harm,
        risk.expected_harm,
        gridmend.harden(study, budget=0, check=False).harm_before,
        plans_by_crews(gridmend.plan(study))[2].harm,
        *(plan.harm for plan in gridmend.compare(study).plans),
    ]
    assert figures == approx([10] * len(figures))
    assert risk.line_shares == {"main": 1}
