"""Reports on switching steps, and the switching that crews and operators are handed."""

import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.output.tables import switching_table
from gridmend.output.work_orders import orders_to_print, work_orders
from gridmend.storm_room.clashes import clashes
from gridmend.storm_room.marking import with_marks, withdrawn
from gridmend.storm_room.replanning import study_at
from tests.support.storms import fan


@pytest.fixture
def back_feed():
    """A is repaired at hour 2 and then feeds B, whose own line is repaired at hour 11."""
    plan = gridmend.plan(fan("1,a,2\n2,b,9\n").edit(added_ties=[("A", "B")], ties="best"))
    assert steps(plan) == [(0, "open"), (2, "close"), (11, "open"), (11, "close")]
    return plan


def steps(plan):
    return [(step.hour, step.action) for step in plan.switching]


def taken(study):
    return switching_table(gridmend.plan(study)).columns["taken"]


def test_each_step_says_how_much_of_it_was_reported(back_feed):
    later = study_at(back_feed, 3)
    assert taken(later) == ["done (assumed)", "done (assumed)", "", ""]
    told = with_marks(later, {"step 1": "done", "step 2": "done, finish=2.5"})
    assert taken(told) == ["done (time assumed)", "done", "", ""]
    assert gridmend.plan(told).restoration_hours["B"] == 2.5


def test_closing_before_the_repair_that_a_step_waits_for_is_a_clash(back_feed):
    early = with_marks(study_at(back_feed, 1), {"step 2": "done"})
    [clash] = clashes(early)
    assert "before the work on a was done" in clash
    assert not clashes(with_marks(study_at(back_feed, 3), {"step 2": "done"}))


def test_a_withdrawn_time_does_not_live_on_in_later_orders(back_feed):
    told = with_marks(study_at(back_feed, 3), {"step 2": "done, finish=2.5"})
    later = study_at(gridmend.give_out(gridmend.plan(told)), 4)
    assert gridmend.plan(withdrawn(later, len(told.record.log))).restoration_hours["B"] == 2


def test_a_skipped_back_feed_does_not_hold_up_the_return_to_normal(back_feed):
    over = study_at(back_feed, 15)
    assert gridmend.plan(with_marks(over, {"step 2": "skipped"})).restoration_hours["B"] == 11
    assert gridmend.plan(with_marks(over, {"step 2": "not yet"})).restoration_hours["B"] == 15


def test_a_step_cannot_be_on_hold(back_feed):
    with pytest.raises(InputError, match="done, not started or skipped"):
        with_marks(study_at(back_feed, 3), {"step 2": "on hold"})


def test_orders_put_each_step_by_its_job_and_leave_out_those_taken(back_feed):
    first, second = work_orders(back_feed).records
    assert first["switching_after"].startswith("2.")
    assert not first["switching_before"]
    assert second["switching_before"].startswith("1.")
    page = orders_to_print(gridmend.plan(study_at(back_feed, 3))).decode()
    assert "2. Hour 2" not in page
    assert "1. Hour 0" not in page
    assert page.count("3. Hour 11: open") == 2  # For the crew, and for the control room.


def test_nobody_is_cut_off_before_their_line_fails():
    study = fan("ticket,line,hours,failed\n1,b,9,5\n").edit(added_ties=[("A", "B")], ties="best")
    plan = gridmend.plan(study)
    assert steps(plan) == [(5, "open"), (5, "close"), (14, "open"), (14, "close")]
    assert plan.harm == approx(0)
