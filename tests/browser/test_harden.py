from selenium.webdriver import Keys

STORM = {"basis": "kw", "damage": {"650-632": 10, "645-646": 5}, "uncertainty": {"cv": 0}}


def test_a_budget_forcing_and_editing(page, downloaded):
    page.open("ieee13", **STORM, hardening={"budget": 8000, "question": "lines"}).press("Harden")
    page.shows("#view-panel", "7,315 spent on 1 line")
    page.shows("#view-panel", f"{2 * 3466:,}")
    page.until(lambda: page.colour_of("650-632") == "#12a08c")
    page.press("CSV")
    assert "650-632,Vegetation management,7315.2,2,6932" in downloaded("*projects.csv").read_text(
        "utf-8-sig"
    )
    page.finished().click_map("line", "650-632")
    page.press("Forbid")
    page.shows("#view-panel", "5,486 spent on 1 line")
    page.press("Close")
    page.finished().find('[role="slider"]').send_keys(Keys.END)
    page.shows("#view-panel", "cuts the harm by 95%")
    page.press("With hardening")
    page.shows(".hour", "of 0.75")
    page.finished().press("Options", within=".dock")
    page.edit_cell("line:650-632", "hours_saved", "99")
    page.shows('[data-slot="table"]', "row 1: It saves 99 hours")


def test_a_proposed_switch_is_added_with_a_click(page):
    page.open("ieee13", basis="kw", damage={"645-646": 2}, switches="listed").press("Harden")
    page.press("Line by line")
    page.shows("#view-panel", "This is hindsight")
    page.press("New switches")
    page.shows(".view-tab", f"{2 * (3466 - 230):,}")
    page.press("Add")
    page.shows("#switch-note", "no more and no less harm")


def test_a_case_is_made_edited_compared_and_filed(page, downloaded):
    page.open("ieee123", basis="kw", switches="listed", case={"storms": 60}).press("Harden")
    page.type("#set-hardening-budget", "300,000")
    page.until(lambda: page.settings["hardening"]["budget"] == 300_000)
    page.finished().shows("#view-panel", "Most load first")
    page.find(page.cell("project:1", "measure")).click()
    page.until(lambda: page.run("return Gridmend.app.stage.overlay.picked") == 0)

    before = page.text("#view-panel .stat")
    page.press("Climate")
    page.edit_cell("speed:26.0", "speed", "31")
    page.shows("#view-panel", "a stronger wind must be rarer")
    page.edit_cell("speed:31.0", "speed", Keys.BACKSPACE)
    page.finished().shows("#view-panel", "this study's own climate")
    assert page.text("#view-panel .stat") != before
    page.press("Add a wind")
    page.until(lambda: page.settings["case"]["climate"][-1] == {"speed": 60, "years": 200})

    page.finished().press("With them")
    page.shows(".previewing", "with the projects")
    page.press("Report", within="#view-panel")
    assert "60 m/s (200)" in downloaded("*case.html").read_text("utf-8")
    page.press("XLSX", within="#view-panel")
    downloaded("*projects.xlsx")
