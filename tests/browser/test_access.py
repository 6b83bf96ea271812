"""A phone, the keyboard, reduced motion and axe-core."""

import pytest
from selenium.webdriver import Keys
from selenium_axe_python import Axe

from tests.support.small_storm import STORM, TWO_CREWS

PHONE = {"width": 390, "height": 844, "deviceScaleFactor": 1, "mobile": False}


def prefer(page, **media):
    features = [{"name": f"prefers-{n.replace('_', '-')}", "value": v} for n, v in media.items()]
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})


def serious_violations(page):
    (axe := Axe(page.driver)).inject()
    return [
        (found["id"], node["html"][:200], node["failureSummary"][-200:])
        for found in axe.run()["violations"]
        if found["impact"] in ("serious", "critical")
        for node in found["nodes"][:3]
    ]


@pytest.mark.parametrize(("scheme", "on_a_phone"), [("light", False), ("dark", True)])
def test_every_view_fits_and_passes_axe(page, scheme, on_a_phone):
    prefer(page, color_scheme=scheme, reduced_motion="reduce")
    if on_a_phone:
        page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
    page.open("ieee13").amend(time_limit=0.2)
    found = {}
    for button, then in (
        ("Repairs", ".ag-row"),
        ("Compare", ".view-tab table"),
        ("Uncertainty", "#view-panel strong"),
        ("Harden", "#view-panel strong"),
        ("Open", "dialog[open]"),
        ("Export", "dialog[open]"),
        ("Present", ".present .stat"),
    ):
        page.press(button)
        page.finished().find(then)
        assert page.run("return document.documentElement.scrollWidth <= innerWidth"), button
        if violations := serious_violations(page):
            found[button] = violations
        page.keys(Keys.ESCAPE)
    assert found == {}


def test_a_finger_on_a_search_result_opens_that_card_in_sight(page):
    page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE | {"mobile": True})
    page.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True})
    page.open("ieee13", **STORM).finished().type(".search input", "632-645")
    box = page.run("return arguments[0].getBoundingClientRect()", page.find("#search-results li"))
    finger = {"x": box["x"] + 20, "y": box["y"] + box["height"] / 2}
    for kind, points in (("touchStart", [finger]), ("touchEnd", [])):
        page.driver.execute_cdp_cmd(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points}
        )
    page.shows("#selection-card", "Line 632-645")
    page.run("scrollTo(0, document.body.scrollHeight)")
    card = page.run("return arguments[0].getBoundingClientRect()", page.find("#selection-card"))
    assert 0 < card["top"] < card["bottom"] <= PHONE["height"]


def test_the_keyboard_alone_edits_and_plays(page):
    def tab_to(selector):
        for _ in range(120):
            page.keys(Keys.TAB)
            if page.run("return document.activeElement.matches(arguments[0])", selector):
                return
        raise AssertionError(f"Tab never reaches {selector}")

    page.open("ieee13", **STORM)
    tab_to("summary:has(#answer-works)")
    page.keys(Keys.ENTER)
    tab_to("#set-crews")
    page.keys(Keys.ARROW_UP)
    page.shows("#figures", TWO_CREWS)
    tab_to(".search input")
    page.keys("632-633", Keys.ENTER)
    page.shows(".selection", "632-633")
    tab_to(".selection input")
    page.keys("4", Keys.TAB)
    page.until(lambda: page.settings["damage"].get("632-633") == 4)
    tab_to(".play")
    page.keys(Keys.ENTER)
    page.until(lambda: page.hour > 0)


def test_with_reduced_motion_nothing_plays_or_moves_by_itself(page):
    prefer(page, reduced_motion="reduce")
    page.open("ieee13", **STORM).press("Compare")
    page.finished().find('[data-action="preview"]').click()
    page.find(".previewing-plan")
    assert not page.run("return Gridmend.app.clock.playing || document.getAnimations().length")
