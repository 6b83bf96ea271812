"""A storm lived through: what marks, sheets and re-plans do to each other."""

import json

import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.output.progress_words import history
from gridmend.storm_room.clashes import clashes
from gridmend.storm_room.marking import with_marks, withdrawn
from gridmend.storm_room.replanning import study_at
from tests.dashboard.test_cli import run
from tests.support.storms import (
    FAN,
    MONDAY,
    at,
    fan,
    job,
    reopened,
    repair,
    routes,
    times,
    with_sheet,
    word,
)

THREE = "1,a,2\n2,b,3\n3,c,4\n"
SHEET = "ticket,line,hours\n" + THREE


@pytest.fixture
def trees_first():
    sheet = "ticket,line,hours,crew_kind\nT1,a,4,tree\nT2,a,3,line\n"
    return gridmend.plan(fan(sheet), roster=[{"crew": "Red"}, {"crew": "Saws", "kind": "tree"}])


def test_line_work_waits_for_tree_work_that_runs_late(trees_first):
    later = gridmend.replan(trees_first, 2, mark={"T1": 6})
    assert (times(later, "T1"), times(later, "T2")) == ((0, 8), (8, 11))
    assert later.harm == later.lower_bound == 1100


def test_line_work_starts_as_soon_as_tree_work_is_done(trees_first):
    later = gridmend.replan(trees_first, 1, mark={"T1": "done"})
    assert times(later, "T2") == (1, 4)
    assert later.harm == later.lower_bound == 400


@pytest.mark.parametrize(
    "sheet",
    [
        "ticket,line,hours,failed\n2,a,2,30\n",
        "ticket,line,hours,failed\n1,a,2,30\n",
        "ticket,line,hours,status\n1,a,2,reopened\n",
    ],
)
def test_a_line_that_fails_again_is_a_second_interruption(sheet):
    study = with_sheet(at(fan("1,a,2\n"), 30), sheet)
    plan, share = gridmend.plan(study), 10 / 31
    assert [(one.start, one.finish) for one in plan.repairs] == [(0, 2), (30, 32)]
    assert (plan.harm, [one.energized for one in plan.repairs]) == (400, [2, 32])
    assert (plan.customers.saidi, plan.customers.saifi) == approx((240 * share, 2 * share))
    assert plan.curve.hours.tolist() == [0, 2, 30, 32]
    assert plan.curve.restored.tolist() == approx([210 / 310, 1, 210 / 310, 1])


def test_a_reopened_ticket_is_new_work_once_however_often_it_is_loaded():
    sheet = "ticket,line,hours,status\n1,a,3,reopened\n"
    study = with_sheet(at(fan("1,a,2\n"), 10), sheet)
    assert "nothing says when 1 failed again" in study.warnings[-1]
    study = with_sheet(at(study, 11), sheet)
    assert [state.hours for state in study.jobs] == [2, 3]
    assert gridmend.plan(study).harm == 500


@pytest.mark.parametrize("status", ["", "Completed"])
def test_an_unchanged_row_leaves_a_ticket_that_was_reopened_on_the_screen(status):
    sheet = f"ticket,line,hours,status\n1,a,2,{status}\n"
    study = with_marks(with_sheet(at(fan("1,a,2\n"), 10), sheet), {"1": "reopened, hours=5"})
    assert times(gridmend.plan(with_sheet(study, sheet)), "1") == (10, 15)
    dropped = with_sheet(with_marks(study, {"1": "dropped"}), sheet)
    assert [state.stage for state in dropped.record.states] == ["done", "dropped"]


@pytest.mark.parametrize("cell", ["4", ""])
def test_an_unchanged_row_leaves_what_was_said_of_its_job(cell):
    sheet = f"ticket,line,hours\n1,a,2\n2,b,{cell}\n3,c,{cell}\n"
    study = with_marks(at(fan(sheet), 1), {"2": "late"})
    study = with_sheet(study.with_job_changed(job(study, "3").job.id, hours=9), sheet)
    assert (job(study, "2").hours, job(study, "3").hours) == (6, 9)
    changed = with_sheet(study, "ticket,line,hours\n1,a,2\n2,b,5\n3,c,7\n")
    assert (job(changed, "2").hours, job(changed, "3").hours) == (5, 7)


def test_reports_that_clash_both_stay_and_are_shown():
    study = with_marks(at(fan(THREE), 5.5), {"2": "done, start=2, finish=5"})
    plan = gridmend.plan(with_marks(study, {"1": "late"}))
    assert times(plan, "2") == (2, 5)
    assert repair(plan, "1").finish > 5.5
    [clash] = clashes(plan.study)
    assert "Crew 1 is on two jobs at hour 2: ticket 1 and ticket 2" in clash


def test_a_job_marked_done_out_of_turn_goes_to_its_planned_crew_and_says_what_is_assumed():
    before = gridmend.replan(gridmend.plan(fan(THREE), crews=2), 1)
    after = gridmend.replan(before, 1, mark={"3": "done"})
    assert repair(after, "3").crew == repair(before, "3").crew
    assert word(after, "3") == "done (crew and times assumed)"
    for ticket in "12":
        assert repair(after, ticket).crew == repair(before, ticket).crew
        assert job(after, ticket).stage == "under way"


def test_a_user_can_say_who_and_when():
    mark = {"3": {"crew": "Crew 2", "start": 0.5, "finish": 1.5}}
    plan = gridmend.replan(gridmend.plan(fan(THREE), crews=3), 2, mark=mark)
    done = repair(plan, "3")
    assert (done.crew, done.start, done.finish, done.hours, done.estimate) == (2, 0.5, 1.5, 1, 4)
    assert word(plan, "3") == "done"


@pytest.mark.parametrize("ticket", ["1", "3"])
def test_a_sheet_that_says_completed_finishes_the_job_and_keeps_its_outage(ticket):
    rows = (f"{row},{'Completed' * row.startswith(ticket)}\n" for row in THREE.split())
    study = with_sheet(at(fan(THREE), 1.5), "ticket,line,hours,status\n" + "".join(rows))
    assert word(study, ticket).startswith("done (")
    assert repair(gridmend.plan(study), ticket).finish == 1.5


def test_a_dropped_ticket_stays_dropped_until_its_row_says_otherwise():
    study = with_sheet(with_marks(at(fan(THREE), 1), {"3": "dropped"}), SHEET)
    assert routes(gridmend.plan(study)) == {"Crew 1": ["1", "2"]}
    back = with_sheet(study, "ticket,line,hours,status\n3,c,4,reopened\n")
    assert routes(gridmend.plan(back)) == {"Crew 1": ["1", "2", "3"]}


def test_a_ticket_dropped_before_the_storm_is_run_stays_dropped():
    study = fan(THREE)
    study = with_sheet(study.with_job_changed(job(study, "3").job.id, hours=0), SHEET)
    assert set(study.settings.damage) == {"a", "b"}


def test_late_is_a_state_and_not_a_sum():
    once = with_marks(at(fan("1,a,6\n"), 1), {"1": "late"})
    twice = with_marks(once, {"1": "late"})
    assert job(once, "1").hours == job(twice, "1").hours == 9
    assert word(twice, "1") == "under way (late)"
    assert job(twice, "1").job.hours == 6


def test_a_list_of_tickets_and_statuses_invents_no_crews():
    rows = "".join(f"{number},{'abcdef'[number % 6]},3\n" for number in range(1, 17))
    statuses = "ticket,status\n" + "".join(f"{number},done\n" for number in range(1, 15))
    plan = gridmend.plan(with_sheet(at(fan(rows, crews=5), 4), statuses))
    assert len(plan.study.roster.crews) == 5
    assert {one.crew for one in plan.repairs} <= {1, 2, 3, 4, 5}


def test_two_crews_may_report_one_ticket():
    statuses = "ticket,status,crew,start,finish\n3,done,1,0,2\n3,done,2,0.5,2.5\n"
    plan = gridmend.plan(with_sheet(at(fan(THREE, crews=2), 3), statuses))
    assert [(one.crew, one.finish) for one in plan.repairs if one.line == "c"] == [(1, 2), (2, 2.5)]
    assert plan.restoration_hours["C"] == 2.5
    assert not clashes(plan.study)


def test_one_crew_may_close_two_tickets_that_overlap():
    statuses = "ticket,status,crew,start,finish\n1,done,1,0,2\n2,done,1,1,3\n"
    plan = gridmend.plan(with_sheet(at(fan(THREE), 3), statuses))
    assert [times(plan, ticket) for ticket in "123"] == [(0, 2), (1, 3), (3, 7)]
    assert "on two jobs" in clashes(plan.study)[0]


def test_a_ticket_is_matched_as_people_retype_it():
    study = with_sheet(at(fan("000412,a,2\n"), 1), "ticket,line,hours\n412.0,a,5\n")
    assert [state.hours for state in study.jobs] == [5]
    assert job(with_marks(study, {"412": "done"}), "000412").stage == "done"


def test_a_wrong_report_is_withdrawn_and_both_stay_in_the_history(tmp_path):
    before = at(fan(THREE), 1)
    wrong = with_marks(before, {"1": "done"})
    mended = reopened(withdrawn(wrong, len(wrong.record.log)), tmp_path)
    assert mended.jobs == before.jobs
    assert [row.words for row in history(mended, {1})] == [
        "Entered, with an estimate of 2 h.",
        "Assumed: Crew 1 set off at hour 0.",
        "Done, finished at hour 1. Withdrawn.",
        "Report 2 was wrong.",
    ]
    with pytest.raises(InputError, match="not a report that can be withdrawn"):
        withdrawn(mended, 1)


def test_a_later_report_corrects_an_earlier_one():
    study = with_marks(at(fan(THREE), 4), {"1": "done, start=0, finish=3"})
    study = with_marks(study, {"1": "finish=2.5"})
    assert times(gridmend.plan(study), "1") == (0, 2.5)


def test_the_state_at_an_earlier_hour_is_what_was_known_then():
    early = with_marks(at(fan(THREE), 1), {"1": 3})
    late = with_sheet(at(early, 6), "ticket,line,hours\n4,d,1\n")
    late = with_marks(late, {"1": "done, finish=5"})
    assert late.record.as_of(1).states == early.record.states


def test_replanning_with_no_news_adds_nothing_to_the_log():
    plan = gridmend.replan(gridmend.plan(fan(THREE)), 2.5)
    entries = len(plan.study.record.log)
    for hour in (2.5, 3, 3.5, 4):
        plan = gridmend.replan(plan, hour)
    assert len(plan.study.record.log) == entries == 2


def test_a_step_that_was_taken_stays_taken_when_its_repair_turns_out_late():
    study = fan("1,a,2\n2,b,9\n").edit(added_ties=[("A", "B")], ties="best")
    plan = gridmend.plan(study)
    steps = [(step.hour, step.action, step.line) for step in plan.switching]
    close = next(at for at, step in enumerate(steps, 1) if step[1] == "close" and step[0] == 2)
    later = with_marks(study_at(plan, 3), {"1": "late"})
    told = with_marks(later, {f"step {number}": "done" for number in range(1, close + 1)})
    taken = [(step.hour, step.action, step.line) for step in gridmend.plan(told).switching]
    assert taken[:close] == steps[:close]


def test_a_wind_storm_replaces_the_unplaced_tickets_too():
    study = fan("ticket,line,x,y,hours\n1,a,,,2\n2,,,,3\n")
    assert len(study.settings.unplaced) == 1
    windy = study.edit(storm={"shape": "none", "chances": {"b": 1}}).with_wind_storm()
    assert (windy.settings.damage, windy.settings.unplaced) == ({"b": 4}, ())


def test_no_shift_clears_the_shift():
    study = fan("1,a,10\n", shift=8)
    assert (gridmend.plan(study).finish, gridmend.plan(study, shift=None).finish) == (26, 10)


def test_a_withdrawn_finish_does_not_live_on_in_a_later_sheet():
    study = with_marks(at(fan("1,a,2\n"), 6), {"1": "done, finish=5"})
    number = len(study.record.log)
    study = with_sheet(study, "ticket,line,hours,status\n1,a,2,completed\n")
    assert (times(gridmend.plan(study), "1"), study.warnings) == ((0, 5), ())
    assert times(gridmend.plan(withdrawn(study, number)), "1") == (0, 2)


def test_a_finish_just_ahead_is_not_taken_for_yesterdays():
    study = at(fan("1,a,40\n", start_time=MONDAY), "Tue 11:00")
    with pytest.raises(InputError, match="If you mean Mon 11:30, say so"):
        with_marks(study, {"1": "done, finish=11:30"})
    assert (
        "the day before" in with_sheet(study, "ticket,status,finish\n1,done,11:30\n").warnings[-1]
    )


@pytest.mark.parametrize("mark", ["job=2, finish=5", "crew=Red, finish=5"])
def test_one_job_of_a_ticket_is_marked(mark):
    study = fan("ticket,line,hours,crew_kind\n1,a,2,tree\n1,a,4,line\n")
    study = at(study.edit(roster=[{"crew": "Red"}, {"crew": "Saws", "kind": "tree"}]), 5.5)
    plan = gridmend.plan(with_marks(study, {"1": mark}))
    assert [one.finish for one in plan.repairs] == [2, 5]


def test_a_sheets_clock_times_go_by_a_start_that_is_given_with_it(tmp_path):
    (path := tmp_path / "tickets.csv").write_text(
        "ticket,line,hours,not_before\n1,650-632,2,09:00\n"
    )
    assert gridmend.plan("ieee13", damage=path, start_time=MONDAY).finish == 5
    answer = run("plan", "ieee13", "--damage", path, "--start", MONDAY, "--json").stdout
    assert json.loads(answer)["finish"] == 5


def test_a_job_put_on_hold_keeps_its_work_and_its_hours_left():
    study = with_marks(at(fan("1,a,6\n2,b,1\n"), 3), {"1": "under way, start=1, hours_left=5"})
    held = with_marks(at(study, 4), {"1": "on hold"})
    assert job(held, "1").hours == 4
    released = with_marks(at(held, 6), {"1": "not started"})
    assert times(gridmend.plan(released), "1") == (6, 10)
    over = with_marks(at(released, 12), {"1": "done, start=6, finish=11"})
    assert gridmend.review(over).by_damage[0].real_hours == 3 + 5


def test_reporting_a_real_start_keeps_the_drive_to_the_job():
    plan = gridmend.plan(
        "ieee13", damage={"684-611": 2}, crews=1, driving={"speed_kmh": 1, "enabled": True}
    )
    [only] = plan.repairs
    study = with_marks(study_at(plan, 9), {"684-611": f"done, start={only.start + 1}, finish=8"})
    assert gridmend.review(study).crews[0].driving_hours == approx(only.start) != 0


def test_shifts_read_before_the_start_keep_their_times_of_day(tmp_path):
    roster = "crew,shift_start,shift_end\nRed,07:00,19:00\n"
    early = with_sheet(fan("1,a,2\n"), roster, "crews.csv")
    assert times(gridmend.plan(early, start_time=MONDAY), "1") == (1, 3)

    (tmp_path / "lines.csv").write_text(FAN)
    (tmp_path / "crews.csv").write_text(roster)
    (tmp_path / "tickets.csv").write_text("ticket,line,hours,failed\n1,a,2,2026-09-14 08:00\n")
    assert times(gridmend.plan(gridmend.load(tmp_path, start_time=MONDAY)), "1") == (2, 4)
