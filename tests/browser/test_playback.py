import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

SERIES = {
    "basis": "kw",
    "crews": 2,
    "method": "conversion",
    "damage": {"650-632": 4, "632-645": 1, "645-646": 6},
}
# Puts these jobs on one line in place of the plan's own. Each is a crew, a start and a finish.
SET_JOBS = """
const [name, jobs] = arguments, {stage} = Gridmend.app;
const [crew, start, finish] = [0, 1, 2].map((column) => jobs.map((job) => job[column]));
const line = jobs.map(() => stage.network.find("line", name).index);
const repairs = {line, crew, departure: start, arrival: start, start, finish};
stage.setScene({...stage.restoration.scene, repairs});
"""
LONGEST_LINE = """
const {network} = Gridmend.app.stage, {name} = network.lines;
return name[[...name.keys()].sort((one, other) => network.span(other) - network.span(one))[0]];
"""
BLUE_PIXELS = """
const [hour, done] = arguments, canvas = document.querySelector(".map canvas.lines");
Gridmend.app.clock.seek(hour);
requestAnimationFrame(() => {
  const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const isBlue = (at) => data[at + 3] > 200 && data[at + 2] > data[at] + 120;
  done(data.filter((_, at) => at % 4 === 0 && isBlue(at)).length);
});
"""


def test_a_first_visit_plays_the_lights_back_on_with_no_request(page):
    page.open().press("Use the thesis's plain model")
    page.settled()
    page.shows("#headline", "126 broken lines")
    page.shows(".running .restored", "0%")
    page.find("#timeline .barlayer path")
    page.finished()
    Select(page.find(".speed")).select_by_visible_text("8×")
    before = page.requests
    page.press("Play")
    page.shows(".play", "Replay")
    page.shows(".running", "100%")
    page.shows(".running", "126 of 126")
    assert page.requests == before
    names = page.run("return performance.getEntriesByType('resource').map(entry => entry.name)")
    assert all(name.startswith(page.address) for name in names)


def test_map_figures_charts_and_table_follow_one_clock(page):
    page.open("ieee13", **SERIES)
    page.press("Repairs")
    page.until(lambda: page.colour_of("632-671") == page.theme_colour("dark"))
    page.press("Next event")
    page.find(page.cell("line:632-645", "line") + ".state-waiting")
    page.press("Next event")
    page.shows(".hour", "Hour 4.0 of 7")
    page.shows(".running", "230 kW")
    page.shows(".running", f"{4 * 3466:,}")
    page.until(lambda: page.colour_of("632-671") == page.theme_colour("energized"))
    assert page.colour_of("650-632") == page.theme_colour("energized")
    page.until(lambda: len(page.all(".results .cursor.started")) == 2)
    for cursor in page.all(".results .cursor"):
        offset = cursor.find_element("tag name", "div").rect["x"] - cursor.rect["x"]
        assert abs(offset - 4 / 7 * cursor.rect["width"]) < 2
    page.find(".scrub").send_keys(Keys.HOME)
    page.until(lambda: page.colour_of("632-671") == page.theme_colour("dark"))


def test_an_edit_does_not_stop_playback_or_move_the_map(page):
    page.open("ieee13", **SERIES)
    page.press("Zoom in")
    before = page.place("bus", "632")
    page.press("Play")
    page.type("#set-crews", "1")
    page.shows("#headline", "1 crew")
    assert page.text(".play") == "Pause"
    assert page.place("bus", "632") == before


def test_each_job_on_a_line_is_named_and_outlined(page):
    page.open("ieee13", **SERIES).find("#timeline .barlayer path")
    page.finished().run(SET_JOBS, "650-632", [[1, 0, 2], [2, 1, 3.5]])
    page.point_at(*page.place("line", "650-632")).perform()
    page.shows(".tooltip", "Crew 1, hour 0 to 2\nCrew 2, hour 1 to 3.5")
    page.shows(".running", "0 of 1")
    page.click_map("line", "650-632")
    page.until(lambda: len(page.all("#timeline ~ .mark div")) == 2)
    axis = page.find("#timeline ~ .cursor").rect
    first, second = (outline.rect for outline in page.all("#timeline ~ .mark div"))
    spans = [7 * (box["x"] - axis["x"]) / axis["width"] for box in (first, second)]
    spans += [7 * box["width"] / axis["width"] for box in (first, second)]
    assert spans == pytest.approx([0, 1, 2, 2.5], abs=0.05)
    assert first["y"] + first["height"] < second["y"]


def test_a_line_of_a_large_map_looks_broken_again_between_its_jobs(page):
    page.open("ieee9500", method="conversion", damage={"ln6044631-1": 8}).finished()
    longest = page.run(LONGEST_LINE)
    page.run(SET_JOBS, longest, [[1, 1e-3, 2e-3], [2, 4e-3, 5e-3]])

    def blue_pixels_at(hour):
        return page.driver.execute_async_script(BLUE_PIXELS, hour)

    # Nothing else changes so soon, so going forward repaints only this line.
    before, during, between = map(blue_pixels_at, (0, 1.5e-3, 3e-3))
    assert during > 20
    assert between == before == 0
