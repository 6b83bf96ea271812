import pytest

import gridmend
from callbacks.edits.settings import apply_edit
from gridmend import InputError
from gridmend.output.table_writers import as_csv
from gridmend.output.tables import Table
from layouts.charts.frame import hours_axis
from layouts.charts.timeline import timeline_figure
from layouts.compare.scenarios import Scenario, verdict
from layouts.restore.selection import line_card
from layouts.shell.answers import switch_note
from tests.support.oracle import CASES, study_from


@pytest.fixture
def calm():
    return gridmend.load("ieee13").edit(damage={}, priority={})


def test_a_box_over_some_damage_adds_the_rest_and_keeps_its_hours(calm):
    edit = {"kind": "toggle_damage", "names": ["650-632", "632-633"], "value": 4}
    both = apply_edit(calm.edit(damage={"650-632": 9}), edit)
    assert both.settings.damage == {"650-632": 9, "632-633": 4}
    assert apply_edit(both, edit).settings.damage == {}


def test_a_switch_is_placed_among_those_on_the_screen(calm):
    edit = {"kind": "toggle_switch", "names": ["632-645"]}
    placed = apply_edit(calm.edit(switches="listed"), edit).settings
    assert set(placed.custom_switches) == {"650-632", "632-645", "671-692"}
    assert apply_edit(calm, edit).switched.sum() == 11


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"kind": "toggle_switch", "names": ["650-632"]}, "keeps its breaker"),
        ({"kind": "toggle_priority", "names": ["680"], "value": 10}, "no load here"),
        ({"kind": "toggle_damage", "names": ["650-632"], "value": 0}, "above 0"),
        ({"kind": "random_storm", "percent": 120, "seed": 1}, "at most 100"),
        ({"kind": "thesis_storm", "seed": ""}, "seed must be a number"),
    ],
)
def test_an_edit_that_cannot_work_says_why(calm, edit, words):
    with pytest.raises(InputError, match=words):
        apply_edit(calm, edit)


def test_the_cost_of_limited_switching():
    study = study_from("from,to,repair_hours,kw,switch\nS,A,,30,\nA,B,2,10,\n")
    note = switch_note(study, gridmend.plan(study), gridmend.plan(study, switches="all"))
    assert "60 kWh (300%) more harm" in note


def test_a_line_says_what_it_waits_for():
    study = gridmend.load(CASES / "chain.csv")
    plan = gridmend.plan(study, crews=4)
    assert "hour 40. It waits for the repair of line L2" in str(line_card(plan, 3))
    assert "as soon as this repair is done" in str(line_card(plan, 1))


def test_the_load_behind_a_line_is_the_same_when_a_tie_goes_round_it():
    study = study_from("from,to,repair_hours,kw\nS,A,9,30\nA,B,,12\nS,C,,5\n")
    plan = gridmend.plan(study, added_ties=[("C", "B")], ties="best")
    assert plan.harm == 0
    assert "42 kW" in str(line_card(plan, 0))
    assert "12 kW" in str(line_card(plan, 1))


def test_scenarios_that_differ_in_budget_are_not_called_alike_while_they_wait(calm):
    plans = [gridmend.plan(calm, hardening={"budget": budget}) for budget in (1e4, 2e4)]
    waiting = [Scenario(str(at), "IEEE 13", plan) for at, plan in enumerate(plans)]
    assert "not all ready" in verdict(waiting)
    assert verdict([waiting[0], waiting[0]]) == "These scenarios do the same harm."


def test_an_axis_names_each_day_once_and_keeps_the_time_as_the_clocks_go_back(calm):
    night = calm.edit(start_time="2026-10-31T23:00", time_zone="America/Chicago")
    ticks = hours_axis(4, night.clock)["ticktext"]
    assert ticks == ["Sat 23:00", "Sun 00:00", "01:00 CDT", "02:00"]


def test_names_stay_text_in_charts_and_spreadsheets():
    plan = gridmend.plan(study_from("line,from,to,repair_hours\n<b>x,S,A,1\n"))
    assert timeline_figure(plan)["data"][0]["hovertext"] == ["&lt;b&gt;x"]
    saved = as_csv(Table({"name": ["=1+1", "@a", "-b", "+c", "d"], "x": [-1.5, 2.0, None, 0, 1]}))
    assert saved.decode("utf-8-sig").split()[1:] == ["'=1+1,-1.5", "'@a,2", "'-b,", "'+c,0", "d,1"]
