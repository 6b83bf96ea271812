from selenium.webdriver import Keys

STORM = {"basis": "kw", "damage": {"632-645": 20, "671-684": 30}, "priority": {}, "crews": 1}


def test_a_roster_is_built_and_edited_on_the_screen(page):
    page.open("ieee13", **STORM, start_time="2026-09-14T06:00")
    page.type("#set-shift", "16")
    page.shows("#timeline-keys", "Resting")
    page.press("More crews")
    page.type('[name="count"]', "2")
    page.type('[name="from"]', "Tuesday 20:00" + Keys.ENTER)
    page.shows("#answer-works", "3 crews, 16 h a day; 2 come at Tue 20:00")
    page.press("Edit roster")
    page.edit_cell("crew:Crew 2", "from_hour", "Mon 07:00")
    page.shows("#headline", "2 crews")
    page.edit_cell("crew:Crew 2", "shift_hours", "30")
    page.shows('[data-slot="table"]', "at most 24")
    page.press("Remove Crew 3")
    page.shows("#answer-works", "2 crews")
    assert [crew["from_hour"] for crew in page.settings["roster"]] == [0, 1]
    page.press("Compare")
    page.finished().shows(
        "#view-panel", "there at once, cuts the harm by 1.3% and ends the work 1 h sooner"
    )


def test_a_click_on_an_area_shows_its_own_curve(page, tmp_path):
    (path := tmp_path / "towns.csv").write_text(
        "line,from,to,kw,repair_hours,area\na,S,A,10,2,North\nb,A,B,5,3,\nc,S,C,1,4,South\n"
    )
    page.open().find("#file-input").send_keys(str(path))
    page.press("Done")
    page.press("Areas")
    page.find(page.cell("area:South", "area")).click()
    page.shows("#selection-card", "in 9 h")
    page.find("#area-chart .scatterlayer path")
    page.until(lambda: page.run("return Gridmend.app.stage.viewport.chosenBox"))
