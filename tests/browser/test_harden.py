from selenium.webdriver import Keys

STORM = {"basis": "kw", "damage": {"650-632": 10, "645-646": 5}, "uncertainty": {"cv": 0}}


def test_a_budget_forcing_and_editing(page, downloaded):
    page.open("ieee13", **STORM, hardening={"budget": 8000}).press("Harden")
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
    page.press("New switches")
    page.shows(".view-tab", f"{2 * (3466 - 230):,}")
    page.press("Add")
    page.shows("#switch-note", "no more and no less harm")
