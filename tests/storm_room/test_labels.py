"""Whatever rests on an assumption says so, and what news has changed is named."""

import pytest

import gridmend
from dashboard.cli import summaries
from gridmend.output.review_exports import in_words, review_tables
from gridmend.output.storm_phrases import revised_past_sentence
from gridmend.output.tables import interruption_table, switching_table
from gridmend.output.work_orders import orders_to_print
from gridmend.storm_room.holds import milestone_waits_for_a_hold
from gridmend.storm_room.marking import with_marks
from layouts.restore.summary import headline
from layouts.restore.switching import steps_for_reading, steps_on
from tests.support.oracle import opened, study_from
from tests.support.storms import FAN, MONDAY, at, fan, repair, with_sheet

CHAIN = "line,from,to,kw\na,S,A,100\nb,A,B,10\n"


def tied(tickets, **settings):
    return fan(tickets, **settings).edit(added_ties=[("A", "B")], ties="best")


@pytest.fixture
def held():
    """B is back-fed from hour 2. Its own line and C's are on hold, and assumed to start at hour 24."""
    sheet = "ticket,line,hours,status\n1,a,2,\n2,b,9,on hold\n3,c,1,on hold\n"
    return gridmend.plan(tied(sheet, start_time=MONDAY))


def test_steps_that_wait_for_a_hold_have_no_time(held):
    assert switching_table(held).columns["waits_for_hold_on"] == [None, None, "b", "b"]
    shown = steps_for_reading(held).columns
    assert shown["time"] == ["Mon 06:00", "Mon 08:00", "No time yet", "No time yet"]
    assert shown["after_repair_of"][-1] == "b (on hold)"
    card = steps_on(held, held.study.feeder.lines.index["b"])
    assert card == "It is opened at Mon 06:00 and closed after the work that is on hold."


def test_only_the_control_room_is_handed_a_step_that_waits_for_a_hold(held):
    crew, control_room = orders_to_print(held).decode().split("<h1>Switching</h1>")
    assert "2. Mon 08:00: close" in crew
    assert "close b" not in crew
    assert "4. No time yet: close b" in control_room
    assert "It waits for b, on hold" in control_room


def test_a_milestone_that_counts_on_a_hold_is_assumed(held):
    # All but C's 60 kW of 310 are back without the holds.
    assert [milestone_waits_for_a_hold(held, share) for share in (0.8, 0.9)] == [False, True]
    assert str(headline(held)).count("Small('assumed')") == 2
    assert "Tue 07:00 (assumed" in summaries.plan(held)


def ends_assumed(study):
    return [one.assumed for one in gridmend.review(study).interruptions]


def test_an_end_is_assumed_if_the_closing_that_brought_it_is():
    study = with_marks(at(tied("1,a,2\n2,b,9\n"), 3), {"1": "done, finish=2"})
    assert ends_assumed(study) == ["end time"]
    assert ends_assumed(with_marks(study, {"step 2": "done, finish=2"})) == [""]


def test_an_end_is_assumed_if_a_repair_on_its_way_is():
    study = with_sheet(study_from(CHAIN).edit(crews=1), "ticket,line,hours\n1,a,2\n2,b,3\n")
    study = with_marks(at(study, 6), {"2": "done, finish=5"})
    assert ends_assumed(study) == ["end time", "end time"]
    study = with_marks(study, {"1": "done"})
    assert ends_assumed(study) == ["end time", ""]
    assert interruption_table(gridmend.plan(study)).columns["assumed"] == ["end time", ""]


def test_a_kind_with_no_timed_job_has_no_hours():
    study = at(fan("ticket,line,hours,damage\n1,a,2,wire\n2,b,3,pole\n"), 6)
    found = gridmend.review(with_marks(study, {"1": "done, start=0, finish=1"}))
    assert in_words(found, review_tables(found)["damage"])[1] == [
        ["pole", "1", "0", "–", "–", "–"],
        ["wire", "1", "1", "2", "1", "0.5"],
    ]


def test_a_status_list_names_what_it_takes_back():
    study = with_sheet(at(tied("1,a,2\n2,b,9\n"), 3), "ticket,status\n2,under way\n")
    assert study.notes[-2:] == (
        "Back to not started, as only the plan had them begun (1): 1.",
        "Switching no longer assumed (1): close tie A-B.",
    )


def test_a_job_whose_hold_is_released_is_not_new_damage():
    study = at(fan("ticket,line,hours,status\n1,a,2,\n2,b,9,on hold\n"), 3)
    study = with_marks(study, {"1": "late", "2": "not started"})
    sentence = revised_past_sentence(gridmend.plan(study))
    assert sentence == "Still dark: 1 bus that the plan before had on by now."


def test_a_bus_that_was_back_early_counts_as_dark_again():
    study = with_marks(at(fan("1,a,9\n"), 3), {"1": "done, finish=1"})
    study = with_sheet(study, "ticket,line,hours,failed\n2,a,1,2\n3,b,1,2\n")
    assert revised_past_sentence(gridmend.plan(study)) == "Dark again: 2 buses that had power."


def test_a_repair_that_restored_load_stays_needed_when_its_line_is_opened():
    study = study_from(CHAIN + "c,S,C,5\n").edit(switches="all", added_ties=[("B", "C")])
    study = at(with_sheet(study, "ticket,line,hours\n1,b,1\n"), 2)
    study = with_sheet(study, "ticket,line,hours,failed\n2,b,9,2\n").edit(ties="best")
    plan = gridmend.plan(study)
    assert [repair(plan, ticket).needed for ticket in "12"] == [True, False]


def test_a_feeder_dropped_with_its_tickets_keeps_the_open_scenarios_start():
    files = {"lines.csv": FAN, "tickets.csv": "ticket,line,hours,not_before\n1,a,2,Tue 09:00\n"}
    study = opened(files, study_from(CHAIN).edit(start_time=MONDAY))
    assert repair(gridmend.plan(study), "1").start == 27
