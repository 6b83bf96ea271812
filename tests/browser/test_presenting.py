import re
from base64 import b64decode

from selenium.webdriver import Keys

import gridmend
from tests.support.small_storm import ONE_CREW, STORM, TWO_CREWS

MARKUP = "</script><img src=x onerror=alert(1)><b>A</b>"


def test_two_plans_play_on_one_clock_from_the_keyboard(page):
    page.open("ieee13", **STORM).press("Present")
    page.shows(".paging", "1 of")
    page.finished()
    page.keys(Keys.ARROW_RIGHT)
    page.shows(".words", "today's practice")
    page.keys(".")
    page.until(lambda: page.text(".panes").count(f"{1 - 230 / 3466:.0%} restored") == 2)
    page.keys(Keys.HOME, " ")
    page.until(lambda: page.run("return Gridmend.app.present.clock.hour") > 0)
    page.keys(Keys.END)
    page.until(lambda: page.text(".panes").count("100% restored") == 2)
    page.keys(Keys.ESCAPE)
    page.until(lambda: not page.all("dialog[open]"))
    assert page.hour == 0


def test_every_story_is_told_and_leaves_the_study_alone(page):
    before = page.open("ieee13", **STORM).settings
    page.press("Stories")
    for story, last_words in (
        ("order", "today's practice"),
        ("switches", "in the right places"),
        ("ties", "Within what the wires can carry"),
        ("field", "Driving between the jobs"),
        ("certainty", "To be 90% sure"),
        ("budget", "In one storm, the projects mean"),
    ):
        page.find(f'.decks [data-deck="{story}"]').click()
        page.shows(".paging", "1 of 3", 60)
        page.keys(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
        page.shows(".words", last_words)
    page.press("Leave the presentation")
    assert page.settings == before


def test_a_share_link_reopens_the_view_and_a_visitor_cannot_change_it(page):
    page.open("ieee13", **STORM).press("Compare")
    page.finished().run("Gridmend.app.clock.seek(2.5)")
    link = page.share()
    page.open("ieee34")
    for _ in range(2):
        page.driver.get(link)
        page.shows(".view-tab", ONE_CREW)
        page.type("#set-crews", "2")
        page.shows(".view-tab", TWO_CREWS)
    assert page.reload().settings["crews"] == 2
    page.driver.get(link[:-1])
    page.shows(".stage", "This link is mistyped")


def test_pictures_and_a_report_with_the_analyses_that_were_run(page, downloaded):
    page.open("ieee13", **STORM).find("#timeline .barlayer path")
    page.find('[data-action="saveChart"]').click()
    assert downloaded("Restored*.png").read_bytes()[1:4] == b"PNG"
    page.press("Export")
    page.find('[data-action="saveMap"]').click()
    assert downloaded("*map.png").read_bytes()[1:4] == b"PNG"
    page.keys(Keys.ESCAPE)
    page.press("Compare")
    page.finished().press("Export")
    page.find('[data-action="downloadReport"]').click()
    page.driver.get(downloaded("*report.html").as_uri())
    for words in (ONE_CREW, "Methods compared", "Work orders", "What the model leaves out"):
        page.shows("main", words)
    assert "Hardening" not in page.text("main")


def test_a_report_plays_offline_prints_and_keeps_markup_as_text(page, tmp_path):
    lines, report = tmp_path / "lines.csv", tmp_path / "report.html"
    lines.write_text(f"line,from,to,hours,kw,km\n{MARKUP},S,{MARKUP},2,10,1\nL2,S,B,3,30,1\n")
    gridmend.report(
        gridmend.plan(lines), report, analyses=["compare", "simulate", "risk", "harden"]
    )
    page.driver.get(report.as_uri())
    page.shows("main", MARKUP)
    page.press("Next event")
    page.shows(".player", "75% restored")
    assert not page.all("main img, main b")
    assert not [span for span in page.all(".js-plotly-plot tspan") if span.text == "A"]
    assert page.requests == 0
    printed = b64decode(page.driver.print_page())
    assert 2 <= len(re.findall(rb"/Type /Page\b", printed)) <= 10
