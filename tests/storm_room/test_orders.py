"""Holds, earliest starts, hazards, pins, and orders that stay steady."""

from itertools import permutations

import pytest

import gridmend
from gridmend import InputError
from gridmend.scheduling.methods import METHODS
from gridmend.storm_room.marking import with_marks
from tests.support.oracle import study_from
from tests.support.storms import (
    assert_workable,
    at,
    fan,
    job,
    repair,
    routes,
    times,
    with_sheet,
    word,
)

THREE = "1,a,2\n2,b,3\n3,c,4\n"
STREET = "line,from,to,kw,x,y,area\n" + "".join(
    f"{bus.lower()},{before},{bus},10,{1000 * place},0,{area}\n"
    for place, (before, bus, area) in enumerate(zip("SABC", "ABCD", "WWEE", strict=True), 1)
)
PLANNERS = [name for name in METHODS if name != "own"]


@pytest.mark.parametrize("method", PLANNERS)
def test_every_method_keeps_to_holds_earliest_starts_hazards_and_pins(method):
    sheet = (
        "ticket,line,hours,status,not_before,hazard\n"
        "1,a,2,on hold,,\n2,b,3,,5,\n3,c,4,,,\n4,d,1,,,\n5,e,1,,,\n6,f,6,,,yes\n"
    )
    plan = gridmend.plan(fan(sheet, crews=2).edit(pin={"3": "Crew 1"}), method=method)
    assert_workable(plan)
    assert "1" not in {one.ticket for one in plan.repairs}
    assert repair(plan, "2").start >= 5
    assert repair(plan, "6").start == 0
    assert repair(plan, "3").crew_name == "Crew 1"


def test_a_held_job_has_no_crew_and_no_estimate_until_it_is_released():
    study = with_marks(at(fan(THREE), 1), {"2": "on hold"})
    plan = gridmend.plan(study)
    assert routes(plan) == {"Crew 1": ["1", "3"]}
    assert word(plan, "2") == "on hold"
    found = gridmend.estimates(plan)
    assert found.bus("B").p90 is None
    assert found.bus("C").p90 >= 6
    assert times(gridmend.replan(plan, 7, mark={"2": "released"}), "2") == (7, 10)


def test_line_work_is_held_with_its_tree_work():
    sheet = "ticket,line,hours,crew_kind,status\n1,a,2,tree,on hold\n2,a,3,line,\n3,b,1,line,\n"
    plan = gridmend.plan(fan(sheet))
    assert routes(plan) == {"Crew 1": ["3"]}
    assert word(plan, "2") == "on hold (for its tree work)"


def test_the_best_order_with_earliest_starts():
    rows = [("a", 100, 2, 3), ("b", 80, 3, 0), ("c", 60, 1, 8), ("d", 40, 4, 0), ("e", 20, 1, 1)]

    def harm(order):
        hour = total = 0
        for _, kw, hours, earliest in order:
            hour = max(hour, earliest) + hours
            total += kw * hour
        return total

    sheet = "".join(f"{line},{line},{hours},{earliest}\n" for line, _, hours, earliest in rows)
    plan = gridmend.plan(fan("ticket,line,hours,not_before\n" + sheet))
    assert plan.harm == min(map(harm, permutations(rows)))
    assert plan.lower_bound <= plan.harm


def test_a_hazard_goes_to_the_nearest_crew_that_can_take_it():
    roster = [
        {"crew": "West", "depot": "A"},
        {"crew": "East", "depot": "D"},
        {"crew": "Saws", "depot": "D", "kind": "tree"},
    ]
    study = study_from(STREET).edit(roster=roster, driving={"enabled": True}, km_per_unit=0.001)
    study = with_sheet(study, "ticket,line,hours,hazard\n1,a,2,\n2,b,2,\n3,d,5,yes\n")
    assert routes(gridmend.plan(study))["East"][0] == "3"


def test_a_hazard_that_is_found_comes_after_the_job_in_hand_and_before_a_locked_one():
    study = with_sheet(at(fan(THREE), 1), "ticket,line,hours,hazard\n9,f,1,yes\n")
    assert routes(gridmend.plan(study)) == {"Crew 1": ["1", "9", "2", "3"]}


def test_each_crew_keeps_its_next_job_unless_the_user_says_not():
    given = gridmend.give_out(gridmend.plan(fan("1,b,2\n2,e,3\n3,f,4\n")))
    assert routes(gridmend.replan(given, 1, found={"a": 1})) == {"Crew 1": ["1", "2", None, "3"]}
    free = gridmend.replan(given, 1, found={"a": 1}, lock_next=False)
    assert routes(free) == {"Crew 1": ["1", None, "2", "3"]}


def test_an_area_is_pinned_to_a_crew_and_freed():
    study = with_sheet(study_from(STREET).edit(crews=2), "ticket,line,hours\n1,c,2\n2,d,2\n")
    pinned = study.edit(pin={"E": "Crew 2"})
    assert routes(gridmend.plan(pinned)) == {"Crew 2": ["1", "2"]}
    assert gridmend.plan(pinned.edit(pin={"E": ""})).finish == 2


def test_a_pin_follows_its_crew_through_a_new_roster():
    study = fan(THREE).edit(roster=[{"crew": "Red"}, {"crew": "Blue"}]).edit(pin={"3": "Blue"})
    study = study.edit(roster=[{"crew": "Blue"}, {"crew": "Green"}, {"crew": "Red"}])
    assert repair(gridmend.plan(study), "3").crew_name == "Blue"
    assert study.roster[job(study, "3").job.pinned].crew == "Blue"


def test_a_pin_to_the_wrong_kind_of_crew_is_refused():
    study = fan(THREE).edit(roster=[{"crew": "Red"}, {"crew": "Saws", "kind": "tree"}])
    with pytest.raises(InputError, match="not the kind of crew"):
        study.edit(pin={"1": "Saws"})


def test_a_crew_that_waits_for_an_earliest_start_takes_a_hazard():
    study = at(fan("ticket,line,hours,not_before\n1,a,10,8\n"), 7.5)
    plan = gridmend.plan(with_sheet(study, "ticket,line,hours,hazard\n1,a,10,\n9,f,2,yes\n"))
    assert (times(plan, "9"), times(plan, "1")) == ((7.5, 9.5), (9.5, 19.5))


def test_a_lock_gives_way_to_a_crew_that_would_wait():
    sheet = "ticket,line,hours,not_before\n1,a,4,\n2,b,2,\n3,c,10,12\n4,f,3,\n"
    study = fan(sheet, crews=2).edit(pin={"1": "Crew 1", "4": "Crew 1", "3": "Crew 2"})
    given = gridmend.give_out(gridmend.plan(study))
    assert routes(given) == {"Crew 1": ["1", "4"], "Crew 2": ["2", "3"]}
    assert times(gridmend.replan(given, 2, pin={"4": ""}), "4") == (2, 5)
