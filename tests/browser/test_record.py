"""A storm's record on the page: giving out, reports and their correction, and the review."""

import json
import time

import pytest
from selenium.webdriver import Keys

from tests.browser.test_storm_room import load

TICKETS = "ticket,line,hours\n1,650-632,2\n2,645-646,3\n3,684-611,4\n"
CALM = {"basis": "kw", "priority": {}, "crews": 1, "start_time": "2026-09-14T06:00"}


@pytest.fixture
def storm(page, tmp_path):
    load(page.open("ieee13", **CALM), tmp_path / "tickets.csv", TICKETS)
    return page.finished()


def it_is_now(page, time):
    page.type('[data-edit="replan"] input', time + Keys.ENTER)
    page.shows("#progress-note", time)
    page.finished()


def test_a_storm_from_its_orders_to_its_review(storm, downloaded):
    page = storm
    page.press("Give out this plan")
    page.shows("#headline", "Given out at Mon 06:00")
    assert page.reload().record.is_given_out

    it_is_now(page, "Mon 12:00")
    page.click_map("line", "650-632")
    page.shows("#selection-card", "done (assumed)")
    page.press("Who and when")
    page.type('[data-form="report"] [name="start"]', "06:00")
    page.type('[data-form="report"] [name="finish"]', "09:30" + Keys.ENTER)
    page.shows("#selection-card", "It took 3.5 h, against an estimate of 2 h")
    page.press("History")
    page.press("Withdraw")
    page.shows("#selection-card", "done (assumed)")

    it_is_now(page, "Mon 20:00")
    page.press("Failed again")
    # Everyone is out for two more hours.
    page.shows("#headline", f"{4 * 3466 + 3 * 230 + 7 * 170:,}")
    lit = "return [1, 10, 15].map(hour => Gridmend.app.stage.restoration.hasPower(1, hour))"
    assert page.run(lit) == [False, True, False]

    it_is_now(page, "Tue 06:00")
    page.shows("#headline", "The storm is over")
    assert "optimal" not in page.text("#headline")
    page.press("Review")
    page.shows(".dock", "The first plan against the outcome")
    page.press("To print", within="#headline")
    assert "Each interruption" in downloaded("*.html").read_text("utf-8")


def test_save_waits_for_an_edit_on_a_slow_link(storm, downloaded):
    storm.driver.set_network_conditions(latency=1500, throughput=1e7)
    storm.run("Gridmend.app.editor.edit({kind: 'replan', value: '09:00'})")
    storm.run("document.querySelector('[data-what=study]').click()")
    record = json.loads(downloaded("*.gridmend.json").read_text())["settings"]["record"]
    storm.driver.delete_network_conditions()
    assert (record["now"], record["kept"]["orders"]["jobs"]) == (3, [1, 2, 3])


def test_progress_is_not_thrown_away_unasked(storm):
    it_is_now(storm, "Mon 09:00")
    storm.press("Start over")
    storm.shows('[data-slot="progress"]', "throws away the storm's progress")
    assert storm.record.now == 3
    storm.press("Go on")
    storm.until(lambda: not storm.record.now)


def test_a_field_that_is_late_with_the_last_studys_value_changes_nothing(page):
    page.open("ieee13", shift=16).amend(shift=None)
    page.run("dash_clientside.set_props('set-shift', {value: 16})")
    time.sleep(1.5)
    assert page.settings["shift"] is None
    assert page.find("#set-shift").get_attribute("value") == ""
