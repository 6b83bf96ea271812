import json
import random
from dataclasses import replace
from itertools import permutations

import pytest
from pytest import approx

import gridmend
from callbacks.edits.settings import apply_edit
from gridmend import InputError
from gridmend.formats.study_file import write_study
from gridmend.scheduling.methods import METHODS
from gridmend.storm_room.replanning import study_at
from tests.support import oracle
from tests.support.oracle import hours_of_jobs, opened, random_rows, study_from, study_of

FEEDER = "line,from,to,kw,x,y\nL1,S,A,10,0,1\nL2,A,B,1,1,1\n"


def split(**damage):
    return study_from(FEEDER).edit(damage={"L1": [4, 2], **damage}, crews=2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(8))
def test_every_method_against_every_list_of_jobs(method, seed):
    chance, crews = random.Random(seed), 2 + seed % 2
    rows = random_rows(seed, most_repairs=3)
    damage = {
        row.line: [chance.randint(1, 6) for _ in range(chance.randint(1, 2))]
        for row in rows
        if row.hours
    }
    jobs = [(line, hours) for line, own in damage.items() for hours in own]

    def harm(finishes):
        return oracle.harm_at(rows, dict(sorted(finishes, key=lambda pair: pair[1])))

    def finishes(order):
        named = [replace(rows[0], line=at, hours=hours) for at, (_, hours) in enumerate(order)]
        return [(order[at][0], hour) for at, hour in oracle.finishes(named, crews).items()]

    least = min(harm(finishes(order)) for order in permutations(jobs))
    plan = gridmend.plan(study_of(rows), damage=damage, crews=crews, method=method)
    assert sorted((job.line, job.hours) for job in plan.repairs) == sorted(jobs)
    assert plan.harm == approx(harm([(job.line, job.finish) for job in plan.repairs]))
    assert plan.lower_bound <= least + 1e-7
    assert method not in ("best", "exact") or plan.harm == approx(least)


def test_crews_work_on_one_line_at_once():
    plan = gridmend.plan(split())
    assert [(job.job, job.start, job.finish, job.energized) for job in plan.repairs] == [
        (1, 0, 4, 4),
        (2, 0, 2, 4),
    ]
    assert (plan.harm, plan.study.settings.damage) == (44, {"L1": 6})


def test_a_tie_counts_a_lines_jobs_as_worked_at_once():
    table = "from,to,kw,normally_open\nS,A,1,\nS,B,0,\nA,B,,yes\n"
    plan = gridmend.plan(study_from(table), damage={"S-A": 5, "A-B": [3, 3]}, crews=3, ties="best")
    assert (plan.harm, plan.harm_with_ties_open, plan.proved_optimal) == (3, 5, True)
    assert [job.energized for job in plan.repairs if job.line == "S-A"] == [5]


def test_each_row_of_a_damage_table_is_a_job():
    study = opened({"d.csv": "line,hours\nL1,4\nL2,1\nL1,2\n"}, onto=study_from(FEEDER))
    assert hours_of_jobs(study) == {"L1": [4, 2], "L2": [1]}
    assert (study.notes[-1], study.warnings) == (
        "Read 2 damaged lines, with 3 jobs, from d.csv.",
        (),
    )
    assert opened({"d.csv": "line,hours\nL1,6\n"}, onto=study).settings.jobs == ()
    assert (
        "separate jobs, on L1"
        in opened({"d.csv": "line,hours\nL1,2\nL1,2\n"}, onto=study).warnings[0]
    )


def test_jobs_are_saved_and_exported(tmp_path):
    study = split(L2=1)
    assert opened({"s.json": write_study(study)}).settings == study.settings
    for name in ("orders.csv", "plan.geojson"):
        gridmend.export(gridmend.plan(study), tmp_path / name)
    again = opened({"orders.csv": (tmp_path / "orders.csv").read_bytes()}, onto=study_from(FEEDER))
    assert (hours_of_jobs(again), again.warnings) == ({"L1": [4, 2], "L2": [1]}, ())
    line = json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["properties"]
    assert [line[name] for name in ("repair_hours", "start", "finish")] == [6, 0, 4]


def test_editing_a_lines_hours_or_one_jobs():
    def edited(kind, **edit):
        return hours_of_jobs(apply_edit(split(), {"kind": kind, **edit}))

    assert edited("damage", names=["L1"], value=3) == {"L1": [2, 1]}
    assert edited("damage", names=["L2"], value=3) == {"L1": [4, 2], "L2": [3]}
    assert edited("toggle_damage", names=["L1"], value=3) == {}
    assert edited("job_hours", names=["L1"], job=2, value="5") == {"L1": [4, 5]}
    assert edited("job_hours", names=["L1"], job=1, value=None) == {"L1": [2]}
    assert edited("add_job", names=["L1"]) == {"L1": [4, 2, 1]}
    assert split().with_thesis_storm().settings.jobs == ()


@pytest.mark.parametrize(
    ("damage", "words"), [([1, -1], "Line 'L1': .* 0 or more"), ([1, "x"], "must be a number")]
)
def test_bad_jobs_are_refused(damage, words):
    with pytest.raises(InputError, match=words):
        split(L1=damage)


def test_a_file_whose_jobs_do_not_add_up_is_refused():
    jobs = [{"line": "L1", "hours": 4}, {"line": "L1", "hours": 2}]
    stored = json.loads(write_study(split())) | {"settings": {"damage": {"L1": 5}, "jobs": jobs}}
    with pytest.raises(InputError, match="take 6 hours, but its damage is 5"):
        opened({"s.json": json.dumps(stored)})


def test_in_mid_storm_a_finished_job_stays_and_the_other_takes_the_change():
    plan = gridmend.replan(gridmend.plan(split()), 3, found={"L1": 9})
    assert [(job.hours, job.finish) for job in plan.repairs] == [(7, 7), (2, 2)]
    with pytest.raises(InputError, match="finished jobs took 2 hours"):
        gridmend.replan(gridmend.plan(split()), 3, found={"L1": 1})


def test_a_status_list_says_which_job_it_means():
    def harm(text):
        study = opened({"status.csv": text}, onto=study_at(gridmend.plan(split()), 3))
        return gridmend.plan(study).harm, study.warnings

    assert harm("line,job,status,start,finish\nL1,2,done,0,3\n") == (11 * 7, ())
    guessed, [warning] = harm("line,status,start,finish\nL1,done,0,3\n")
    assert (guessed, "Add a column 'job'" in warning) == (11 * 5, True)
    with pytest.raises(InputError, match="row 2: Line 'L1' has only 2 jobs"):
        harm("line,job,status,start,finish\nL1,3,done,0,3\n")


def test_each_job_has_its_own_random_time():
    found = gridmend.simulate(split(), distribution="exponential", policy="conversion", runs=40_000)
    # The mean of the larger of two independent exponential times.
    assert found.expected_harm == approx(11 * (4 + 2 - 1 / (1 / 4 + 1 / 2)), rel=0.015)


def test_hardening_shortens_all_the_jobs_of_a_line():
    options = [{"line": "L1", "option": "brace", "cost": 1, "hours_saved": 3}]
    found = gridmend.harden(split().edit(options=options), budget=1)
    assert (found.harm_before, found.harm_after, found.one_crew_harm_after) == (44, 22, 33)
