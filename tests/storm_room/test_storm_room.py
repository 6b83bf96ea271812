"""Tickets, progress, steady orders, times to be back by, and estimates."""

import csv
import json
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.analyses.repair_times import repair_times, with_drawn_hours
from gridmend.formats.study_file import write_study
from gridmend.output.progress_words import progress_words
from gridmend.output.storm_phrases import (
    changed_orders_sentence,
    deadline_sentences,
    revised_past_sentence,
)
from gridmend.planning.outcome import carried_over
from gridmend.storm_room.replanning import study_at
from gridmend.storm_room.tickets import doubtful, settled
from tests.dashboard.test_cli import run
from tests.support.oracle import (
    finishes,
    harm_at,
    hours_of_jobs,
    opened,
    prerequisites,
    random_rows,
    study_from,
    study_of,
)

INPUTS = Path(__file__).parent.parent / "formats" / "inputs"
MONDAY = "2026-09-14T06:00"
FAN = "line,from,to,kw\n" + "".join(
    f"{bus.lower()},S,{bus},{kw}\n" for bus, kw in zip("ABCD", (40, 30, 20, 1), strict=True)
)
SHEET = "Ticket,Pole,Damage,Notes,Assessor\n1,A,Broken pole,rear lot,JS\n2,B,Wire down,,\n3,C,,,\n"


def case(name):
    return gridmend.load(INPUTS / name / "lines.csv", damage=INPUTS / name / "d.csv")


def jobs(study):
    return {job.ticket: (job.line, job.hours) for job in study.settings.jobs}


def with_sheet(study, text):
    return opened({"sheet.csv": text}, study)


def test_tickets_by_row_position_and_range():
    assert hours_of_jobs(case("sheet-several-rows-one-line")) == {"L1": [4, 2], "L3": [1]}
    assert case("sheet-damage-by-position").settings.damage == {"L2": 3}
    ranges = case("sheet-range-of-hours")
    assert ranges.settings.damage == {"L1": 3, "L2": 4.5, "L3": 4}
    times = repair_times(ranges)
    assert times.cv[np.argsort(times.jobs)] == approx([2 / 12**0.5 / 3, 0.5, 1])
    assert "no estimate for 'L3', so each is taken as 4 h" in ranges.warnings[-1]


def test_an_assessors_sheet():
    study = case("sheet-assessor")
    assert jobs(study) == {"101": ("L2", 8), "102": ("L2", 2), "103": ("L3", 2.5)}
    assert "ticket '104' is not placed. It is 57 km" in " ".join(study.warnings)
    assert [job.ticket for job in gridmend.plan(study).repairs if job.line == "L2"] == [
        "102",
        "101",
    ]
    assert jobs(study.edit(catalogue={"pole": 5}))["101"] == ("L2", 10)
    placed = settled(study, doubtful(study)[0], "L1")
    assert (jobs(placed)["104"], placed.settings.unplaced) == (("L1", 2.5), ())
    again = with_sheet(placed, (INPUTS / "sheet-assessor" / "d.csv").read_text())
    assert jobs(again) == jobs(placed)
    assert opened({"a.json": write_study(study)}).settings == study.settings


def test_a_newer_sheet_updates_by_ticket():
    study = with_sheet(study_from(FAN), SHEET)
    newer = with_sheet(
        study,
        "Ticket,Pole,Damage,Qty,Notes,Assessor\n1,A,Broken pole,2,rear lot,JS\n3,C,,,,\n4,D,Crossarm,,,",
    )
    assert jobs(newer) == {"1": ("a", 8), "3": ("c", 4), "4": ("d", 2)}
    assert newer.notes[-3:] == (
        "sheet.csv: Added (1): 4.",
        "sheet.csv: Changed (1): 1.",
        "sheet.csv: Closed (1): 2.",
    )
    assert jobs(with_sheet(study, "Ticket,Pole,Damage\n9,D,Tree")).keys() == {"1", "2", "3", "9"}


def test_closing_by_absence_is_a_warning_and_needs_most_of_the_list():
    study = with_sheet(study_from(FAN), SHEET + "4,D,Pole,,\n")
    half = with_sheet(study, "Ticket,Pole,Damage\n1,A,Broken pole\n2,B,Wire down\n")
    assert jobs(half) == jobs(study)
    most = with_sheet(study, SHEET)
    assert most.warnings[-1].endswith("closed the open tickets that it lacks: 4.")


def test_a_short_sheet_amends_tickets_that_are_loaded():
    study = with_sheet(study_from(FAN), SHEET)
    amended = with_sheet(study, "Ticket,Hours,Status\n1,9,\n2,,Cancelled\n")
    assert jobs(amended) == {"1": ("a", 9), "3": ("c", 4)}
    assert amended.settings.jobs[0].notes == "rear lot"


def test_a_longer_estimate_reopens_a_job_that_was_only_assumed_done():
    study = study_at(gridmend.plan(with_sheet(study_from(FAN), SHEET), crews=3), 5)
    plan = gridmend.plan(with_sheet(study, "Ticket,Hours\n1,14\n2,4.5\n"))
    assert (plan.restoration_hours["A"], plan.restoration_hours["B"]) == (14, 4.5)
    assert revised_past_sentence(plan).startswith("Still dark: 1 bus that")


def test_a_time_just_past_is_not_tomorrows():
    plan = gridmend.replan(gridmend.plan("ieee13", start_time=MONDAY), "16:00")
    with pytest.raises(InputError, match="It is already Mon 16:00"):
        gridmend.replan(plan, "15:30")
    assert gridmend.replan(plan, "07:00").study.settings.now == 25


def test_crews_come_at_a_clock_time_and_a_load_is_called_by_its_label():
    study = gridmend.load("ieee13").edit(start_time=MONDAY, crew_changes=[("09:00", 3)])
    study = study.edit(labels={"652": "Clinic"}, restore_by={"Clinic": "18:00"})
    later = gridmend.replan(gridmend.plan(study), "10:00", add_crews=[(2, "20:00")]).study.settings
    assert [crew.from_hour for crew in later.roster] == [0, 0, 3, 14, 14]
    assert later.restore_by == {"652": 12}


def test_a_layer_of_points_is_a_list_of_tickets(tmp_path):
    study = study_from("line,from,to,kw,longitude,latitude\na,S,A,1,10,50\nb,A,B,1,10.01,50\n")
    point = {"type": "Point", "coordinates": [10.005, 50.0001]}
    feature = {
        "type": "Feature",
        "geometry": point,
        "properties": {"Ticket": "7", "Damage": "Pole"},
    }
    (path := tmp_path / "t.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [feature]})
    )
    assert jobs(opened({path.name: path.read_text()}, study)) == {"7": ("b", 4)}
    assert jobs(gridmend.plan(study, damage=path).study) == {"7": ("b", 4)}


def test_found_tree_work_is_added_to_a_lines_repair():
    plan = gridmend.plan(study_from(FAN), damage={"a": 4, "b": 8})
    study = with_sheet(study_at(plan, 1), "line,repair_hours,crew_kind\nb,3,tree")
    assert hours_of_jobs(study) == {"a": [4], "b": [8, 3]}


def planned_with_status(name):
    flags = ["--crews", "2", "--now", "10", "--start", MONDAY, "--json"]
    result = run(
        "plan",
        str(INPUTS / name / "lines.csv"),
        "--status",
        str(INPUTS / name / "status.csv"),
        *flags,
    )
    return {job["line"]: job for job in json.loads(result.stdout)["repairs"]}


def test_status_lists_as_people_write_them():
    repairs = planned_with_status("status-done-and-under-way")
    assert repairs["L1"]["hours"] == 8
    assert repairs["L2"]["finish"] == approx(14)
    repairs = planned_with_status("status-as-typed")
    assert (repairs["L1"]["finish"], repairs["L2"]["start"]) == (7.5, 3)
    assert (repairs["L3"]["crew_name"], repairs["L3"]["start"]) == ("Truck 12", 10)


def test_work_orders_come_back_as_a_status_list(tmp_path):
    plan = gridmend.plan(
        with_sheet(study_from(FAN), SHEET), start_time=MONDAY, roster=[{"crew": "<Truck>"}]
    )
    gridmend.export(plan, path := tmp_path / "orders.csv")
    rows = [*csv.DictReader(path.read_text("utf-8-sig").splitlines())]
    assert [(row["ticket"], row["notes"], row["Assessor"]) for row in rows][1] == (
        "1",
        "rear lot",
        "JS",
    )
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, [*rows[0], "Status"])
        writer.writeheader()
        writer.writerows(
            row | {"Status": word} for row, word in zip(rows, ("Complete", "Done", ""), strict=True)
        )
    again = gridmend.replan(plan, "11:30", status=path)
    assert [(job.ticket, job.finish) for job in again.repairs] == [
        ("2", 2.5),
        ("1", 5.5),
        ("3", 9.5),
    ]
    gridmend.export(again, tmp_path / "orders.html")
    to_do, finished = (tmp_path / "orders.html").read_text("utf-8").split("Finished")
    assert ("&lt;Truck&gt;" in to_do, "Ticket 3" in to_do, "Ticket 1" in finished) == (
        True,
        True,
        True,
    )


def test_a_late_job_takes_back_what_the_plan_assumed_after_it():
    plan = gridmend.plan(study_from(FAN), damage={"a": 2, "b": 2, "c": 2})
    again = gridmend.replan(plan, 5, mark={"a": 3})
    assert [(job.line, job.finish) for job in again.repairs] == [("a", 8), ("b", 10), ("c", 12)]
    assert progress_words(again.study) == ["under way", "", ""]
    early = gridmend.replan(plan, 1, mark={"a": "done", "b": "done"})
    assert [job.finish for job in early.repairs][1:] == approx([1, 3])


def test_a_late_job_that_has_not_begun_grows_longer_and_waits():
    plan = gridmend.plan(study_from(FAN), damage={"a": 2, "b": 2, "c": 4})
    again = gridmend.replan(plan, 1, mark={"c": "late"})
    assert [(job.line, job.finish) for job in again.repairs] == [("a", 2), ("b", 4), ("c", 10)]
    assert progress_words(again.study) == ["under way (assumed)", "", "not started (late)"]


def test_a_replan_keeps_its_orders_for_a_trivial_gain():
    plan = gridmend.plan(study_from(FAN), damage={"a": 4, "b": 3.01, "c": 2.01})
    again = gridmend.replan(plan, 1, found={"c": 2}, lock_next=False)
    assert ([job.line for job in again.repairs], changed_orders_sentence(again)) == (
        ["a", "b", "c"],
        "No crew's orders change.",
    )
    for other in (
        gridmend.replan(plan, 1, found={"c": 2}, least_gain=0, lock_next=False),
        gridmend.replan(plan, 1, found={"c": 0.5}, lock_next=False),
    ):
        assert [(one.line, one.change) for one in other.changed_orders] == [
            ("c", "other place"),
            ("b", "other place"),
        ]


@pytest.mark.parametrize("seed", range(20))
def test_a_time_is_met_at_the_least_cost_that_enumeration_finds(seed):
    rows, crews = random_rows(seed, most_repairs=5), 1 + seed % 2
    needs = prerequisites(rows)
    ends = [finishes(order, crews) for order in permutations(row for row in rows if row.hours)]
    free = min(ends, key=lambda finish: harm_at(rows, finish, needs))

    def back(bus, finish):
        return max((finish[line] for line in needs[bus]), default=0)

    bus = max(needs, key=lambda own: back(own, free) - min(back(own, finish) for finish in ends))
    soonest = min(back(bus, finish) for finish in ends)
    due = (soonest + back(bus, free)) / 2 if seed % 3 else soonest / 2
    least = min(
        harm_at(rows, one, needs) for one in ends if back(bus, one) <= max(due, soonest) + 1e-9
    )
    plan = gridmend.plan(study_of(rows), crews=crews, restore_by={bus: due}, effort=0.4)
    assert plan.restoration_hours[bus] <= max(due, soonest) + 1e-6
    assert plan.harm == approx(least)
    assert plan.harm_ignoring_deadlines == approx(harm_at(rows, free, needs))


def test_a_small_hospital_is_back_in_time_and_the_cost_is_stated():
    study = study_from(FAN).edit(
        damage=dict.fromkeys("abcd", 4), start_time=MONDAY, labels={"D": "Hospital"}
    )
    assert deadline_sentences(gridmend.plan(study, restore_by={"D": "15:00"})) == [
        "Hospital is back at Mon 14:00, in time for Mon 15:00.",
        "That costs 192 kWh (29.3%) more harm in all.",
    ]
    too_soon = deadline_sentences(gridmend.plan(study, restore_by={"D": 1}))
    assert too_soon[0] == "Hospital is not back by Mon 07:00. The earliest found is Mon 10:00."
    assert gridmend.plan(study, restore_first=["D"]).restoration_hours["D"] == 4


def test_an_estimate_has_its_closed_form_and_falls_on_the_half_hour():
    study = study_from(FAN).edit(
        damage={"a": 10}, uncertainty={"distribution": "exponential", "runs": 4000}
    )
    found = gridmend.estimates(gridmend.plan(study, start_time="2026-09-14T06:10"))
    assert found.bus("A").p90 == approx(10 * np.log(10), abs=1.5)
    assert (found.bus("A").p90 + 1 / 6) % 0.5 == approx(0, abs=1e-9)
    assert (found.storm.p90, found.bus("B").p90) == (found.bus("A").p90, 0)


@pytest.mark.parametrize("settings", [{}, {"shift": 16, "driving": {"enabled": True}}])
def test_estimates_hold_in_nine_fresh_runs_of_ten(settings):
    first = gridmend.plan("ieee123", method="conversion", **settings)
    plan = gridmend.replan(first, 8)
    found, times, runs = gridmend.estimates(plan), repair_times(plan.study), 400
    crews, held = plan.schedule.crew, []
    for drawn in times.draw(np.random.default_rng(99), runs).T:
        fresh = carried_over(
            plan, with_drawn_hours(plan.study, times, drawn), plan.schedule.order, crews
        )
        held.append(
            [
                fresh.curve_of(plan.feeder.buses.kw).hours_to(0.9) <= found.storm.p90,
                *(fresh.bus_hours <= found.by_bus[1] + 1e-9),
            ]
        )
    shares = np.mean(held, axis=0)
    assert 0.86 < shares[0] < 0.97
    assert shares[1:][plan.bus_hours > 8].min() > 0.85


def test_estimates_go_out_as_a_table_and_a_map(tmp_path):
    plan = gridmend.plan("ieee13", start_time=MONDAY)
    for name in ("times.csv", "times.geojson", "times.gpkg"):
        gridmend.export(plan, tmp_path / name, table="estimates")
    storm, *buses = csv.DictReader((tmp_path / "times.csv").read_text("utf-8-sig").splitlines())
    assert (storm["scope"], len(buses), storm["restored_p90_time"][-2:] in ("00", "30")) == (
        "storm",
        13,
        True,
    )
    kinds = [
        one["geometry"]["type"]
        for one in json.loads((tmp_path / "times.geojson").read_text())["features"]
    ]
    assert kinds == ["Polygon"] + ["Point"] * 13
