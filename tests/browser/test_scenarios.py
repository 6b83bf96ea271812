"""Named scenarios, in real second tabs and in storage that fails."""

import json

import pytest
from selenium.webdriver import Chrome, Keys

from gridmend.runtime.folders import data_folder
from tests.browser.test_access import PHONE, prefer, serious_violations
from tests.release.test_promises import assert_settings_kept
from tests.support.chromium import chromium_options
from tests.support.page import Page
from tests.support.servers import PROJECT
from tests.support.small_storm import ONE_CREW, STORM, TWO_CREWS
from tests.support.stored import flat

SAMPLES = PROJECT / "tests" / "formats" / "samples"
MARKUP = "<b>Two</b> & more"
CHOOSE_COMPARE_AT_ONCE = """
const choose = () => {
  const choice = document.querySelector('#view input[value="compare"]');
  if (choice) choice.click();
  else requestAnimationFrame(choose);
};
choose();
"""
FILL_STORAGE = """
for (let size = 2 ** 22, at = 0; size >= 1; at++) {
  try { localStorage.setItem(`filler ${at}`, "x".repeat(size)); } catch { size /= 2; }
}
"""


def new_tab(page):
    """Gives the handles of the tab that was open, and of the new one."""
    first = page.driver.current_window_handle
    page.driver.switch_to.new_window("tab")
    Page(page.driver, page.address).open()
    return first, page.driver.current_window_handle


def command(page, words):
    page.find("#scenario").click()
    page.press(words)


def save_as(page, name):
    command(page, "Save as…")
    page.keys(name, Keys.ENTER)
    page.shows("#scenario", name)


def set_crews(page, crews):
    page.type("#set-crews", str(crews))
    page.until(lambda: page.settings["crews"] == crews)


def listed(page):
    names = "return [...document.querySelectorAll('#scenario-menu .own button')].map(b => b.title)"
    return page.run(names)


def test_work_in_one_tab_outlives_an_edit_in_another(page, tmp_path):
    (lines := tmp_path / "north.csv").write_text("from,to,hours,kw\nS,A,2,40\n")
    first, second = new_tab(page.open("ieee13", **STORM))
    page.driver.switch_to.window(first)
    page.find("#file-input").send_keys(str(lines))
    page.press("Done")
    set_crews(page, 3)
    page.driver.switch_to.window(second)
    set_crews(page, 2)
    assert listed(page) == ["IEEE 13", "north"]
    page.driver.close()
    page.driver.switch_to.window(first)
    assert (page.reload().text("#scenario"), page.settings["crews"]) == ("north", 3)
    page.pick("IEEE 13")
    page.shows("#figures", TWO_CREWS)


def test_two_tabs_on_one_scenario_follow_fork_and_survive_a_deletion(page):
    first, second = new_tab(page.open("ieee13", **STORM))
    set_crews(page, 2)
    page.driver.switch_to.window(first)
    page.shows("#figures", TWO_CREWS)

    # The first tab's edit stays unanswered while the second makes its own.
    page.finished().run("window.held = []; Gridmend.app.editor.receive = (one) => held.push(one)")
    page.type("#set-crews", "3")
    page.until(lambda: page.run("return held.length"))
    page.driver.switch_to.window(second)
    set_crews(page, 4)
    page.shows(".notices", "this tab's version is now “IEEE 13 (conflicting copy)”")
    page.driver.switch_to.window(first)
    assert page.reload().settings["crews"] == 3

    command(page, "Manage and compare…")
    page.press("Delete IEEE 13 (conflicting copy)")
    page.press("Delete")
    assert listed(page) == ["IEEE 13"]
    page.driver.switch_to.window(second)
    page.shows(".notices", "was deleted in another tab")
    page.press("Keep it")
    assert (len(listed(page.reload())), page.settings["crews"]) == (2, 4)


@pytest.mark.parametrize(("scheme", "on_a_phone"), [("light", False), ("dark", True)])
def test_managing_by_keyboard(page, scheme, on_a_phone):
    prefer(page, color_scheme=scheme, reduced_motion="reduce")
    if on_a_phone:
        page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
    page.open("ieee13", **STORM).find("#scenario").send_keys(Keys.ARROW_UP)
    assert serious_violations(page) == []
    page.keys(Keys.ENTER)
    page.find('[aria-label="Duplicate IEEE 13"]').send_keys(Keys.ENTER)
    page.keys(Keys.ENTER, "ieee 13", Keys.ENTER)
    page.shows(".name-form", "Another scenario has that name")
    assert serious_violations(page) == []
    page.keys(Keys.ESCAPE, Keys.ENTER, "W" * 80, Keys.ENTER)
    page.keys(Keys.TAB, Keys.TAB, Keys.ENTER, Keys.ENTER)
    assert listed(page) == ["IEEE 13", "W" * 80], "Enter twice does not delete"
    for tick in page.all(".scenario-list input"):
        tick.send_keys(Keys.SPACE)
    page.press("W" * 80, within="#scenarios-dialog")
    page.shows("#scenario", "WWW")
    page.press("Compare")
    page.finished().find(".side-by-side")
    assert serious_violations(page) == []
    assert page.run("return document.documentElement.scrollWidth <= innerWidth")


def test_comparing_and_the_name_on_what_is_downloaded(page, downloaded):
    save_as(page.open("ieee13", **STORM), MARKUP)
    set_crews(page, 2)
    command(page, "Manage and compare…")
    for tick in page.all(".scenario-list input"):
        tick.click()
    page.press("Compare", within="#scenarios-dialog")
    page.shows(".side-by-side", f"Harm (kWh)\t{TWO_CREWS}\t{ONE_CREW}")
    page.shows("#view-panel", f"“{MARKUP}” does the least harm")
    page.shows('[data-chart="scenarios-chart"] .keys', MARKUP)
    page.until(lambda: page.colour_of("645-646") == "#1e88e5")
    page.press("CSV")
    assert "IEEE 13,7622" in downloaded("*more scenarios.csv").read_text("utf-8-sig")
    page.press("Export")
    page.press("HTML")
    report = downloaded("*more report.html").read_text("utf-8")
    assert "<h1>&lt;b&gt;Two&lt;/b&gt; &amp; more</h1>" in report
    assert "Gridmend report on IEEE 13," in report
    assert "Above its own best possible" in report
    assert MARKUP not in report
    page.keys(Keys.ESCAPE)
    page.press("Present")
    page.shows(".present .pane-title", MARKUP)


def test_a_link_opens_beside_the_visitors_own(page):
    link = page.open("ieee13", **STORM).share()
    set_crews(page, 2)
    page.driver.get(link)
    page.shows("#figures", ONE_CREW)
    assert listed(page) == ["IEEE 13", "IEEE 13 (shared)"]
    page.pick("IEEE 13")
    page.shows("#figures", TWO_CREWS)


@pytest.mark.parametrize("sample", ["share-1.json", "share-1-mid-storm.json"])
def test_a_share_of_version_1_opens_whole(page, sample):
    shared, name = json.loads((SAMPLES / sample).read_text()), "1" * 32
    shared["pinned"] = {"base": "ieee34", "settings": None}
    (data_folder() / "shares").mkdir(exist_ok=True)
    (data_folder() / "shares" / f"{name}.json").write_text(json.dumps(shared))
    page.driver.get(f"{page.address}?share={name}")
    assert_settings_kept(shared["state"]["settings"], page.stored)
    assert (listed(page), page.hour) == (["IEEE 13 (shared)"], shared["place"]["hour"])
    assert page.reload().run("return Gridmend.app.editor.pinned") == shared["pinned"]


def test_a_dead_link_is_reported_once(page):
    page.driver.get(f"{page.address}?share={'0' * 32}")
    page.shows(".stage", "This link is mistyped")
    assert "mistyped" not in page.reload().text(".stage")


def test_a_view_chosen_while_a_link_loads_stays(page):
    link = page.open("ieee13", **STORM).share()
    added = page.driver.execute_cdp_cmd(
        "Page.addScriptToEvaluateOnNewDocument", {"source": CHOOSE_COMPARE_AT_ONCE}
    )
    page.driver.get(link)
    page.driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)
    assert page.settled().finished().find("#app").get_attribute("data-view") == "compare"


def test_a_scenario_goes_on_once_its_lost_feeder_is_chosen_again(page, tmp_path):
    (lines := tmp_path / "north.csv").write_text("from,to,hours,kw\nS,A,2,40\n")
    page.store("north", "0" * 64, crews=3, basis="kw", damage={"S-A": 5})
    page.open().shows(".notices", "“north” did not open")
    page.run("document.querySelector('#file-input').click = () => {}")
    page.press("Choose the file")
    page.find("#file-input").send_keys(str(lines))
    page.press("Use it all the same")
    page.shows("#figures", "200 kWh")
    assert page.text(".notices") == ""
    assert (page.reload().text("#scenario"), page.settings["crews"]) == ("north", 3)


def test_version_1_comes_over(page):
    kept = json.loads((SAMPLES / "browser-1.json").read_text())
    page.driver.get(f"{page.address}assets/logo.svg")
    for key, value in kept.items():
        page.run("localStorage.setItem(...arguments)", key, json.dumps(value))
    then = kept["gridmend.study"]["present"]["settings"] | {"seed": 9}
    assert_settings_kept(then, page.open().stored)
    assert (listed(page), page.hour) == (["IEEE 13", "IEEE 34", "north"], 2.5)
    page.pick("north")
    page.shows(".stage", "Open its file again")
    assert page.text("#scenario") == "IEEE 13"


def test_version_2_comes_over_in_mid_storm_with_its_undo(page):
    kept = json.loads((SAMPLES / "browser-2.json").read_text())
    page.driver.get(f"{page.address}assets/logo.svg")
    for key, value in kept.items():
        page.run("localStorage.setItem(...arguments)", key, json.dumps(value))
    scenario = kept[f"gridmend.scenario.{kept['gridmend.open']}"]
    assert_settings_kept(scenario["present"]["settings"], page.open().stored)
    page.shows("#figures", "23,890")
    page.press("Undo")
    assert_settings_kept(scenario["past"][-1]["settings"], page.stored)


def test_full_storage_says_so_until_there_is_room(page, downloaded):
    page.open("ieee13", **STORM).run(FILL_STORAGE)
    save_as(page, "More")
    set_crews(page, 2)
    page.shows(".notices", "storage is full")
    page.press("Save", within=".notices")
    assert flat(json.loads(downloaded("More.gridmend.json").read_text())["settings"])["crews"] == 2
    page.run("localStorage.removeItem('filler 0')")
    set_crews(page, 3)
    assert page.text(".notices") == ""
    assert page.reload().settings["crews"] == 3


def test_blocked_storage_says_so(address):
    options = chromium_options()
    options.add_experimental_option("prefs", {"profile.default_content_setting_values.cookies": 2})
    with Chrome(options) as driver:
        page = Page(driver, address).open()
        page.pick("IEEE 13", "built-in")
        page.shows("#scenario", "IEEE 13")
        set_crews(page, 3)
        page.shows(".notices", "blocks storage")
