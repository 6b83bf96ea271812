from selenium.webdriver import Keys

CALM = {"basis": "kw", "crews": 1}


def test_damage_by_click_then_undo_redo_reload_and_reset(page):
    page.open("ieee13", **CALM)
    page.press("Damage", within=".tools")
    page.point_at(*page.place("line", "645-646")).double_click().perform()
    page.shows("#figures", f"{4 * 230} kWh")
    page.click_map("line", "632-633")
    page.shows("#figures", f"{4 * 400 + 8 * 230:,} kWh")
    page.press("Undo")
    page.shows("#figures", f"{4 * 230} kWh")
    page.reload().press("Redo")
    page.shows("#answer-broke", "2 lines")
    assert page.settings["damage"] == {"645-646": 4, "632-633": 4}
    page.press("Reset")
    page.shows("#answer-broke", "6 lines")
    assert page.find("#set-crews").get_attribute("value") == "2"


def test_the_controls_follow_a_run_of_undos_that_is_longer_than_the_history(page):
    page.open("ieee13", **CALM).amend(crews=5)
    page.run("for (const _ of 'abc') document.querySelector('[data-action=undo]').click()")
    page.until(lambda: page.find("#set-crews").get_attribute("value") == "1")


def test_no_click_of_a_quick_run_is_lost(page):
    page.open("ieee13", **CALM)
    page.press("Damage", within=".tools")
    lines = ["650-632", "632-645", "645-646", "632-671", "671-680"]
    actions = page.point_at(400, 400)
    for line in lines:
        actions.w3c_actions.pointer_action.move_to_location(*page.place("line", line)).click()
    actions.perform()
    page.shows("#answer-broke", "5 lines")
    assert set(page.settings["damage"]) == set(lines)


def test_a_box_damages_the_lines_in_it(page):
    page.open("ieee13", **CALM)
    page.press("Damage", within=".tools")
    (left, top), (right, _) = page.place("bus", "646"), page.place("bus", "632")
    page.drag((left + 10, top - 20), (right - left - 30, 40), shift=True)
    page.shows("#answer-broke", "2 lines")
    assert set(page.settings["damage"]) == {"632-645", "645-646"}


def test_priorities_and_switches_by_click(page):
    page.open("ieee13", **CALM, damage={"645-646": 2}, switches="listed")
    page.shows("#switch-note", f"{2 * (3466 - 230):,} kWh")
    page.press("Switch", within=".tools")
    page.click_map("line", "632-645")
    page.shows("#switch-note", "Your switches make 3 zones")
    page.shows("#switch-note", f"they cost {2 * 170} kWh")
    page.press("Priority", within=".tools")
    page.click_map("bus", "646")
    page.shows("#headline", f"{2 * (2300 + 170):,}")
    page.shows("#figures", f"{2 * 400} kWh")
    page.press("Colour the zones")
    page.until(lambda: page.colour_of("632-633") == page.colour_of("632-671"))
    page.until(lambda: page.colour_of("632-633") != page.colour_of("692-675"))


def test_tables_edit_sort_and_download(page, downloaded):
    page.open("ieee13", **CALM, damage={"645-646": 2})
    page.press("Lines")
    page.edit_cell("line:650-632", "repair_hours", "1.5")
    page.shows("#figures", f"{1.5 * 3466 + 2 * 230:,.0f} kWh")
    page.find(page.cell("line:632-671", "switch") + " input").click()
    page.shows("#switch-note", "Your switches make 11 zones")
    page.press("Buses")
    page.edit_cell("bus:634", "priority", "3")
    page.shows("#answer-matters", "1 critical load")
    page.press("Repairs")
    page.find('.ag-header-cell[col-id="repair_hours"] .ag-header-cell-text').click()
    page.find('.ag-header-cell[aria-sort="ascending"] .ag-header-cell-text').click()
    page.find('.ag-header-cell[aria-sort="descending"]')
    page.press("CSV")
    rows = downloaded("*repairs.csv").read_text("utf-8-sig").splitlines()
    assert [row.split(",")[1:6] for row in rows[1:]] == [
        ["645-646", "1", "2", "1.5", "3.5"],
        ["650-632", "1", "1.5", "0", "1.5"],
    ]


def test_bad_input_is_named_beside_its_cause_and_changes_nothing(page):
    page.open("ieee13")
    before = page.settings
    page.type("#set-crews", "0")
    page.shows('[data-slot="crews"]', "crews must be 1 or more, not 0")
    page.press("Lines")
    page.edit_cell("line:650-632", "repair_hours", "soon")
    page.shows('[data-slot="table"]', "must be a number, not 'soon'")
    page.edit_cell("line:650-632", "repair_hours", "-2")
    page.shows('[data-slot="table"]', "must be 0 or more, not -2")
    assert page.settings == before


def test_search_hover_and_the_selection_card(page):
    page.open("ieee13", **CALM, damage={"650-632": 4, "632-645": 1})
    page.point_at(*page.place("bus", "675")).perform()
    page.shows(".tooltip", "843 kW")
    page.type(".search input", "632-64" + Keys.ENTER)
    page.shows(".card", "Line 632-645")
    page.shows(".card", "400 kW")
    page.until(lambda: page.find("#timeline ~ .mark").is_displayed())
    page.type('.card [data-edit="damage"] input', "3" + Keys.ENTER)
    page.shows(".card", "Power is back at hour 7")
    page.click_map("bus", "611")
    page.shows(".card", "waits for the repair of line 650-632")


def test_storms_and_feeders(page):
    page.open("ieee13")
    page.press("Thesis recipe")
    page.shows("#answer-broke", "12 lines")
    page.pick("IEEE 123", "built-in")
    page.shows("#answer-broke", "20 lines")
    page.press("Draw a storm")
    page.shows("#answer-broke", "11 lines")
    first = page.settings["damage"]
    page.press("Draw a storm")
    page.until(lambda: page.settings["damage"] != first)
    page.pick("IEEE 13")
    page.shows("#answer-broke", "12 lines")


def test_a_kept_study_that_no_longer_opens_gives_way_to_one_that_does(page):
    page.open("gone")
    page.shows('[data-slot="map"]', "no feeder 'gone'")
    page.shows("#headline", "126 broken lines")
