"""Ties within limits, as an operator reads them on the page."""

from selenium.webdriver import Keys

from layouts.map_flows import EASY

# Bus 646 has phases B and C. The tie can feed 611, which is on C, and not 652, which is on A.
STORM = {
    "basis": "kw",
    "damage": {"671-684": 5},
    "added_ties": [["646", "611"]],
    "ties": "best",
    "start_time": "2026-09-14T06:00",
}


def test_the_order_its_check_and_why_an_area_stays_dark(page):
    page.open("ieee13", **STORM).finished()
    page.shows("#headline", "Checked by a power flow")
    page.shows("#headline", "Without the limits, harm would be 100% lower")
    page.click_map("bus", "652")
    page.shows("#selection-card", "bus '652' would be without phase A")
    page.press("Switching order")
    page.shows(page.cell("line:tie 646-611", "lights_kw"), "170")
    page.shows(page.cell("line:tie 646-611", "time"), "Mon 06:00")
    page.shows(page.cell("line:tie 646-611", "lowest_voltage"), "0.9")
    page.shows(page.cell("line:684-611", "action"), "Cut")


def test_a_rating_set_by_hand_and_the_limits(page):
    page.open("ieee13", **STORM).finished().click_map("line", "tie 646-611")
    page.type('[data-edit="rating"] input', "50" + Keys.ENTER)
    page.shows("#headline", "It closes no tie")
    page.finished().press("Not back-fed")
    page.shows(".dock", "Line 'tie 646-611' would be at")
    page.press("What the wires can carry")
    page.type("#set-load_factor", "0.4")
    page.shows("#headline", "It closes 1 tie")
    page.choose("set-ties", "Shortest repair paths")
    page.shows("#headline", "Not workable", 60)
    page.finished().press("Switching order")
    page.find('.past-limit[col-id="lowest_voltage"]')


def test_the_map_by_voltage_follows_the_clock(page):
    page.open("ieee13", **STORM).finished().press("Voltage")
    page.shows(".flow-key", "By power flow")
    page.until(lambda: page.colour_of("650-632") == EASY)
    assert page.colour_of("684-652") != page.theme_colour("energized")
    before = page.colour_of("684-652")
    page.press("Next event")
    page.until(lambda: page.colour_of("684-652") != before)
    page.press("Power")
    page.until(lambda: page.colour_of("650-632") == page.theme_colour("energized"))
