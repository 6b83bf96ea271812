"""What follows when a switching step is skipped, or is not taken when it is due."""

import pytest

import gridmend
from gridmend.output.step_progress import taken_words
from gridmend.output.storm_phrases import record_warnings
from gridmend.storm_room.clashes import clashes
from gridmend.storm_room.marking import step_reported, with_marks
from gridmend.storm_room.replanning import study_at
from gridmend.study.steps_taken import taken_steps
from tests.dashboard.test_cli import run
from tests.support.oracle import study_from
from tests.support.storms import with_sheet

FEEDER = "line,from,to,kw\na,S,A,100\nb,S,B,0\nc,B,C,50\nd,C,D,10\n"


@pytest.fixture
def plan():
    """A is back at hour 2 and then feeds C, which is cut off from damage on both sides."""
    study = study_from(FEEDER).edit(crews=3, switches="all", added_ties=[("A", "C")], ties="best")
    plan = gridmend.plan(with_sheet(study, "ticket,line,hours\n1,a,2\n2,c,9\n3,d,12\n"))
    assert listed(plan.switching) == [
        (0, "open", "c"),
        (0, "open", "d"),
        (2, "close", "tie A-C"),
        (9, "open", "tie A-C"),
        (9, "close", "c"),
        (12, "close", "d"),
    ]
    return plan


def listed(steps):
    return [(step.hour, step.action, step.line) for step in steps]


def test_nothing_is_assumed_after_a_skipped_opening_and_it_is_issued_again(plan):
    study = with_marks(study_at(plan, 3), {"step 2": "skipped"})
    assert listed(taken_steps(study)) == [(0, "open", "c")]
    again = gridmend.plan(study)
    assert listed(again.switching[1:3]) == [(3, "open", "d"), (3, "close", "tie A-C")]
    assert again.restoration_hours["C"] == 3
    assert record_warnings(again)[0].startswith("Skipped: open d. Later steps")


def test_a_skip_is_not_refused_for_a_loop_that_only_assumed_steps_would_make(plan):
    study = with_marks(study_at(plan, 10), {"step 4": "skipped"})
    assert listed(taken_steps(study)) == listed(plan.switching[:3])


def test_closing_onto_damage_that_was_not_isolated_is_a_clash(plan):
    later = study_at(plan, 3)
    assert not clashes(with_marks(later, {"step 3": "done"}))
    assert clashes(with_marks(later, {"step 2": "skipped", "step 3": "done"})) == [
        "tie A-C is reported closed at hour 2, onto damage on d that had not been isolated."
    ]


@pytest.mark.parametrize(
    ("marks", "kw"),
    [
        ({"step 3": "done"}, 50),
        ({"step 3": "done, finish=2.5"}, None),
        ({"step 2": "skipped", "step 3": "done"}, None),
        ({"1": "late", "step 3": "done"}, None),
    ],
)
def test_a_step_keeps_its_figures_only_if_it_went_as_planned(plan, marks, kw):
    closing = taken_steps(with_marks(study_at(plan, 3), marks))[-1]
    assert (closing.action, closing.kw) == ("close", kw)


def test_a_step_that_is_issued_again_is_done_at_its_own_time(plan):
    study = with_marks(study_at(plan, 3), {"step 2": "skipped"})
    done = step_reported(study, gridmend.plan(study).switching, 2, "done")
    assert listed(taken_steps(done)) == [(0, "open", "c"), (3, "open", "d")]


def test_an_earlier_time_takes_back_a_skip(plan):
    study = with_marks(study_at(plan, 3), {"step 2": "skipped"})
    done = step_reported(study, gridmend.plan(study).switching, 2, "done", "1")
    assert [step.hour for step in taken_steps(done)] == [0, 1, 2]


@pytest.mark.parametrize("flags", [(), ("--now", "3"), ("--add-crews", "1", "3")])
def test_a_number_means_the_step_that_a_saved_study_shows(plan, tmp_path, flags):
    first, skipped, done = (str(tmp_path / f"{name}.json") for name in "abc")
    gridmend.save(gridmend.give_out(plan).study, first)
    for arguments in (
        (first, "--now", "3", "--mark", "step 1", "skipped", "--mark", "step 2", "done", skipped),
        (skipped, *flags, "--mark", "step 2", "done", done),
    ):
        result = run("save", *arguments[:-1], "--out", arguments[-1])
        assert result.exit_code == 0, result.output
    assert listed(gridmend.plan(skipped).switching[:2]) == [(0, "open", "d"), (3, "open", "c")]
    assert listed(taken_steps(gridmend.load(done))) == [(0, "open", "d"), (3, "open", "c")]


def test_a_step_that_is_not_yet_taken_waits_for_a_report(plan):
    study = with_marks(study_at(plan, 3), {"step 3": "not yet"})
    for hour in (4, 5):
        study = study_at(gridmend.plan(study), hour)
        assert taken_words(gridmend.plan(study))[1:4] == ["done (assumed)", "not yet", ""]
    assert listed(taken_steps(with_marks(study, {"step 3": "done"})))[2] == (5, "close", "tie A-C")


def test_not_yet_says_nothing_of_a_step_that_is_due_later(plan):
    study = with_marks(study_at(plan, 1), {"step 3": "not yet"})
    assert listed(taken_steps(study_at(gridmend.plan(study), 3)))[2] == (2, "close", "tie A-C")
