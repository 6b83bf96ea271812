import random
from itertools import combinations, permutations, product
from math import dist

import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.formats.study_file import write_study
from gridmend.formats.tables.templates import template_file
from gridmend.planning.outcome import outcome_of, plan_from
from gridmend.storm_room.replanning import study_at
from tests.support import oracle
from tests.support.oracle import CASES, EXPECTED, Row, opened, random_rows, study_from, study_of

STRATEGIES = ["spt", "mst", "wspt", "best"]


def with_random_ties(seed):
    """Rows for the lines and two ties, some damaged, and the study that has them."""
    chance, rows = random.Random(seed), random_rows(seed, most_repairs=4, lines=7)
    buses = sorted({bus for row in rows for bus in (row.start, row.end)})
    pairs = chance.sample(list(combinations(buses, 2)), 2)
    ties = [Row(f"tie {a}-{b}", a, b, chance.choice([0, 0, 3]), 0) for a, b in pairs]
    damage = {row.line: row.hours for row in rows + ties}
    return rows, ties, study_of(rows).edit(added_ties=pairs, damage=damage, crews=1 + seed % 2)


def trees(rows, ties):
    """Every radial way to run the feeder, as rows that point downstream, by the lines left open."""
    weight, found = {row.end: row.weight for row in rows}, {}
    switched = [row for row in rows + ties if row.switch or row.start.startswith("S")]
    for left_open in combinations(switched, len(ties)):
        waiting, tree = [row for row in rows + ties if row not in left_open], []
        lit = {row.start for row in rows if row.start not in weight}
        while row := next((row for row in waiting if (row.start in lit) != (row.end in lit)), None):
            start, end = (row.start, row.end) if row.start in lit else (row.end, row.start)
            tree.append(Row(row.line, start, end, row.hours, weight[end], row in switched))
            lit.add(end)
            waiting.remove(row)
        if not waiting:
            found[frozenset(row.line for row in left_open)] = tree
    return found


def test_the_reference_tie():
    [case] = EXPECTED["ties"]
    plan = gridmend.plan(CASES / case["file"], ties="best")
    assert (plan.harm, plan.proved_optimal) == (case["optimal_harm"], True)
    assert (
        gridmend.plan(CASES / case["file"]).harm
        == plan.harm_with_ties_open
        == case["harm_with_ties_open"]
    )
    assert [(step.hour, step.action, step.line) for step in plan.switching] == [
        (0, "open", "L2"),
        (0, "open", "L3"),
        (3, "close", "L6"),
        (4, "close", "L3"),
        (plan.finish, "open", "L6"),
        (plan.finish, "close", "L2"),
    ]
    assert [(job.line, job.needed) for job in plan.repairs][-1] == ("L2", False)


@pytest.mark.parametrize("seed", range(50))
def test_ties_against_every_tree(seed):
    rows, ties, study = with_random_ties(seed)
    allowed = trees(rows, ties)
    least = min(oracle.optimum(tree, study.settings.crews) for tree in allowed.values())
    for strategy in STRATEGIES:
        plan = gridmend.plan(study, ties=strategy)
        lines = plan.feeder.lines
        tree = allowed[
            frozenset(name for name in lines.names if lines.normally_open[lines.index[name]])
        ]
        assert plan.harm == approx(
            oracle.harm_at(tree, {job.line: job.finish for job in plan.repairs})
        )
        assert plan.lower_bound <= least + 1e-6
        assert [job.needed for job in plan.repairs] == sorted(
            (job.needed for job in plan.repairs), reverse=True
        )
        assert plan_from(study, outcome_of(plan)).harm == plan.harm
    assert plan.harm == approx(least)


def test_damage_without_a_switch_cannot_be_bypassed():
    table = "from,to,kw,repair_hours,switch,normally_open\nS,A,1,,,\nA,B,1,5,{},\nS,B,,,,yes\n"
    assert [
        gridmend.plan(study_from(table.format(s)), ties="best").harm for s in ("no", "yes")
    ] == [10, 0]
    assert gridmend.plan(study_from(table.format("yes")), ties="best").switching[1].kw == 1


def placed(rows, seed):
    chance = random.Random(seed)
    places = {
        bus: (chance.randint(0, 9), chance.randint(0, 9))
        for row in rows
        for bus in (row.start, row.end)
    }
    table = "bus,x,y\n" + "".join(f"{bus},{x},{y}\n" for bus, (x, y) in places.items())
    sites = {
        r.line: [(a + b) / 2 for a, b in zip(places[r.start], places[r.end], strict=True)]
        for r in rows
    }
    return opened({"buses.csv": table}, onto=study_of(rows)), sites


@pytest.mark.parametrize("seed", range(15))
def test_driving_against_every_route(seed):
    rows = random_rows(seed, most_repairs=5)
    (study, sites), jobs, needs = (
        placed(rows, seed),
        [row for row in rows if row.hours],
        oracle.prerequisites(rows),
    )

    def harm(order, crews):
        clock, place, finish = [0, 0], [(1, 2), (1, 2)], {}
        for job, crew in zip(order, crews, strict=True):
            clock[crew] = finish[job.line] = (
                clock[crew] + dist(place[crew], sites[job.line]) * 2 * 1.5 / 6 + job.hours
            )
            place[crew] = sites[job.line]
        return oracle.harm_at(rows, finish, needs)

    least = min(
        harm(order, crews)
        for order in permutations(jobs)
        for crews in product((0, 1), repeat=len(jobs))
    )
    driving = {"enabled": True, "depot": (1, 2), "speed_kmh": 6, "detour": 1.5}
    plan = gridmend.plan(study, crews=2, km_per_unit=2, driving=driving)
    by_name = {row.line: row for row in rows}
    assert plan.harm == approx(
        harm([by_name[j.line] for j in plan.repairs], [j.crew - 1 for j in plan.repairs])
    )
    assert plan.lower_bound - 1e-7 <= least == approx(plan.harm)
    assert plan.harm <= plan.harm_ignoring_travel


@pytest.mark.parametrize(
    ("table", "words"),
    [("from,to\nS,A\n", "needs coordinates"), ("from,to,x,y\nS,A,0,0\nA,B,1,1\n", "map's scale")],
)
def test_driving_asks_for_what_it_lacks(table, words):
    with pytest.raises(InputError, match=words):
        gridmend.plan(study_from(table), driving={"enabled": True})


def test_crews_come_and_go():
    study = study_from("from,to,repair_hours\n" + "".join(f"S,B{n},4\n" for n in range(5)))
    plan = gridmend.plan(study, crew_changes=[(1, 2), (6, 1)])
    assert [(job.crew, job.start) for job in plan.repairs] == [
        (1, 0),
        (2, 1),
        (1, 4),
        (2, 5),
        (1, 8),
    ]


@pytest.mark.parametrize("method", ["best", "conversion", "lp", "most-weight"])
@pytest.mark.parametrize("seed", range(12))
def test_replanning_keeps_the_past_and_never_does_worse(method, seed):
    rows, _, tied = with_random_ties(seed)
    study = placed(rows, seed)[0].edit(**dict(tied.settings)).edit(method=method, km_per_unit=1)
    plan = gridmend.plan(
        study, ties=["open", "best", "mst", "wspt"][seed % 4], driving={"enabled": seed % 3 == 0}
    )
    for hour in (1.5, 5):
        again = gridmend.replan(plan, hour)
        assert again.lower_bound <= again.harm <= plan.harm + 1e-9
        begun = {(j.line, j.crew, j.start, j.finish) for j in plan.repairs if j.departure < hour}
        assert begun == {
            (j.line, j.crew, j.start, j.finish) for j in again.repairs if j.departure < hour
        }
        assert again.harm_suffered == approx(
            sum(r.weight * min(hour, plan.restoration_hours[r.end]) for r in rows)
        )
        plan = again
    assert opened({"s.json": write_study(plan.study)}).settings == plan.study.settings


def test_new_damage_a_longer_repair_and_another_crew():
    study = study_from("from,to,repair_hours,kw\nS,A,4,10\nS,B,2,1\nB,C,,50\n")
    plan = gridmend.replan(
        gridmend.plan(study), 3, found={"S-A": 6, "B-C": 1}, crew_changes=[(3, 2)]
    )
    assert plan.restoration_hours == {"S": 0, "A": 8, "B": 2, "C": 4}
    assert (plan.harm_suffered, plan.moved_hours) == (3 * 60 + 2, {"A": 2, "C": 2})


def test_a_tie_closed_in_mid_storm_does_not_undo_the_past():
    study = study_from("from,to,kw,repair_hours,normally_open\nS,A,1,9,\nS,B,1,,\nA,B,,,yes\n")
    plan = gridmend.replan(gridmend.plan(study), 2, ties="best")
    assert (plan.harm, plan.restoration_hours["A"], plan.proved_optimal) == (2, 2, True)
    assert [(step.hour, step.action) for step in plan.switching] == [
        (2, "open"),
        (2, "close"),
        (9, "open"),
        (9, "close"),
    ]
    assert gridmend.replan(plan, 5).harm == 2


def with_status(text):
    study = study_from("line,from,to,repair_hours\nL1,S,A,4\nL2,A,B,2.5\nL3,A,C,6\n")
    return opened({"status.csv": text}, onto=study_at(gridmend.plan(study), 5))


def test_a_status_list():
    plan = gridmend.plan(with_status(template_file("status", ".csv")))
    assert plan.restoration_hours == {"S": 0, "A": 4.5, "B": 7, "C": 13}
    assert (
        gridmend.plan(with_status("line,status,hours left\nL3,In progress,1\n")).restoration_hours[
            "C"
        ]
        == 10
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("L1,done,1,4,2,", "row 2: It was done at hour 2, before it began at hour 4"),
        ("L1,done,1,0,9,", "after the present, hour 5"),
        ("L1,under way,3,0,,2", "needs crew 3, but there are only 1"),
        ("L1,lost,1,0,,", "must be done or under way"),
    ],
)
def test_contradictions_are_refused(rows, words):
    with pytest.raises(InputError, match=words):
        with_status(f"line,status,crew,start,finish,hours_left\n{rows}\n")


@pytest.mark.parametrize(
    ("hours", "words"), [({"L1": 3}, "is done and took 10"), ({"L2": 1}, "takes longer")]
)
def test_the_past_cannot_be_edited(hours, words):
    with pytest.raises(InputError, match=words):
        gridmend.replan(gridmend.plan(CASES / "chain.csv"), 15, found=hours)
