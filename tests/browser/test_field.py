from selenium.webdriver import Keys

from tests.support import small_storm

STORM = {"basis": "kw", "damage": {"632-645": 8, "671-684": 2}}


def test_a_tie_added_on_the_map_feeds_round_the_damage(page):
    page.open("ieee13", **STORM, limits="off").press("Add a tie")
    page.press("Click its two buses")
    page.click_map("bus", "646")
    page.click_map("bus", "611")
    page.shows("#ties-note", f"closes 1 tie, for {(10 - 2) * 400:,} kWh")
    page.shows("#headline", "The limits are off")
    page.press("Switching")
    page.shows(page.cell("line:tie 646-611", "lights_kw"), "400")
    page.press("Next event")
    page.until(lambda: page.colour_of("645-646") == page.theme_colour("backfed"))


def test_driving_and_replanning(page):
    page.open(
        "ieee13", **STORM, km_per_unit=0.1, driving={"speed_kmh": 25, "detour": 1, "depot": "671"}
    )
    page.press("Count")
    page.shows("#timeline", "Crew 1")
    page.until(
        lambda: page.run("return Gridmend.app.stage.restoration.scene.repairs.start[0]") == 0.2
    )
    page.shows("#driving-note", "The crews drive 0.8 h")
    page.type('[data-edit="replan"] input', "1" + Keys.ENTER)
    page.shows("#headline", "At hour 1, 698 kWh is already suffered")
    page.press("More crews")
    page.type('[data-form="add_crews"] [name="count"]', "1" + Keys.ENTER)
    page.shows("#headline", "sooner at 2")
    page.type('[data-edit="replan"] input', "0.5" + Keys.ENTER)
    page.shows('[data-slot="progress"]', "the past is fixed")


def test_a_second_job_on_a_line(page):
    page.open("ieee13", **{**small_storm.STORM, "crews": 3}).click_map("line", "650-632")
    page.press("Add a job")
    page.shows("#headline", "2 broken lines (3 jobs), 3 crews")
    page.shows("#selection-card", "Job 2: Crew")
    page.press("Repairs")
    page.edit_cell("row:1", "repair_hours", "5")
    page.shows("#headline", f"{5 * 3466:,}")
    assert [job["hours"] for job in page.settings["jobs"]] == [2, 5]


def test_the_analyses_follow_an_added_tie(page):
    page.open("ieee13", **small_storm.STORM, uncertainty={"cv": 0}, hardening={"question": "lines"})
    page.press("Harden")
    page.finished().shows("#view-panel", small_storm.ONE_CREW)
    page.amend(added_ties=[["646", "611"]], ties="best", limits="off")
    # The tie feeds 646 as soon as the trunk is mended.
    page.finished().shows("#view-panel", f"{2 * 3466:,}")
    page.press("Uncertainty")
    page.finished().shows("#view-panel", f"{2 * 3466:,} ± 0")
