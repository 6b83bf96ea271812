from selenium.webdriver import ActionChains

STORM = {"basis": "kw", "crews": 1, "damage": {"632-633": 4, "632-645": 1, "671-680": 2}}


def test_the_quick_plan_is_improved_while_playback_goes_on(page):
    page.open("ieee123")
    page.type("#set-crews", "4")
    page.press("Play")
    page.shows(".quality", "Proved optimal")
    assert page.text(".play") == "Pause"
    assert page.hour > 0


def test_a_slow_method_shows_progress_and_can_be_cancelled(page):
    page.open("ieee123").press("Thesis recipe")
    page.shows("#answer-broke", "129 lines")
    page.type("#set-crews", "7")
    page.choose("set-method", "Integer program")
    page.shows(".job", "Running: Integer program")
    assert page.run("const s = document.querySelector('.job span'); return s.offsetWidth") > 150
    page.press("Cancel")
    page.shows(".job", "Cancelled")
    page.shows(".quality", "Quick plan for now")
    page.type("#set-crews", "2")
    page.shows("#method-note", "Use the method 'best'")


def test_methods_what_if_and_the_tree(page, downloaded):
    page.open("ieee13", **STORM).press("Compare")
    page.shows(".view-tab", "Most restored per hour")
    page.press("Play Most restored first")
    page.shows(".previewing", "Most restored first")
    page.until(lambda: page.hour > 0)
    page.press("Back to the plan")
    page.press("CSV")
    assert "best,2400,2400,0" in downloaded("*methods.csv").read_text("utf-8-sig")
    page.press("Pin")
    page.type("#set-crews", "2")
    page.shows("#view-panel", "400 kWh (16.7%) less harm")
    page.shows("#view-panel", "sooner at 3 buses, and later at 0")
    page.until(lambda: page.colour_of("633-634") == "#1e88e5")
    page.press("Repair tree")
    labels = "return document.getElementById('tree')?._cyreg?.cy.nodes().map(n => n.data('label'))"
    page.until(lambda: "632-645\nρ 400" in (page.run(labels) or []))


def test_the_users_own_order_and_its_cost(page):
    page.open("ieee13", **STORM).click_map("line", "632-633")
    page.press("Repair this first")
    page.shows("#method-note", "1,200 kWh (50%) more harm")
    page.press("Repairs")
    page.shows(page.cell("line:632-633", "order"), "1")
    handle = page.find(page.cell("line:671-680", "order") + " .ag-row-drag")
    drag = ActionChains(page.driver).click_and_hold(handle).move_by_offset(0, -20)
    drag.move_by_offset(0, -36).pause(0.1).release().perform()
    page.until(lambda: page.settings["own_order"] == ["671-680", "632-633", "632-645"])
