"""What someone sees who has never been here."""

LAPTOP = {"width": 1366, "height": 768, "deviceScaleFactor": 1, "mobile": False}
LAYOUT = """
const sidebar = document.querySelector(".sections");
const area = (name) => document.querySelector(name).offsetWidth * document.querySelector(name).offsetHeight;
const isLargest = area(".map") > Math.max(area(".results"), area(".dock"));
return [sidebar.scrollHeight <= sidebar.clientHeight, isLargest];
"""


def test_a_believable_storm_and_one_click_to_the_thesis(page):
    page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", LAPTOP)
    page.open().shows("#headline", "126 broken lines, 10 crews: Hospital is back by")
    page.shows("#answer-works", "10 crews, 16 h a day, driving")
    page.shows("#answer-network", "Switches as built, ties used within their limits")
    page.shows("#headline", "Checked by a power flow", 60)
    assert page.run(LAYOUT) == [True, True]
    page.press("Use the thesis's plain model")
    page.shows("#answer-network", "A switch on every line, ties left open")
    page.shows("#headline", "above the best possible plan")
