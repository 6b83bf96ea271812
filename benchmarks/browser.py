"""Page load, edit latency and frame rate, in headless Chromium with no GPU."""

from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median
from time import sleep

from selenium.webdriver import Chrome

from benchmarks.measuring import at_least, at_most
from tests.support.chromium import chromium_options
from tests.support.page import Page
from tests.support.servers import serving

# Presses Play as soon as it is enabled, and notes when the clock has run for three frames.
WATCH_LOAD = """
let frames = 0;
const watch = () => {
  const play = document.querySelector(".play:enabled");
  if (play?.textContent === "Play") play.click();
  if (window.Gridmend?.app?.clock.hour > 0 && ++frames === 3) window.playedAt = performance.now();
  else requestAnimationFrame(watch);
};
requestAnimationFrame(watch);
"""
BYTES_BEFORE = """
return performance.getEntries().filter(({startTime}) => startTime < arguments[0])
  .reduce((total, {transferSize}) => total + (transferSize ?? 0), 0);
"""
# From the release of the mouse to the frame after the map and all three charts have redrawn.
WATCH_EDIT = """
window.editTook = null;
const once = (target, event) => new Promise((done) => target.once(event, done));
addEventListener("mouseup", async ({timeStamp}) => {
  await Promise.all([...document.querySelectorAll(".js-plotly-plot")].map((chart) => once(chart, "plotly_afterplot")));
  requestAnimationFrame(() => setTimeout(() => (window.editTook = performance.now() - timeStamp)));
}, {once: true, capture: true});
"""
# Counts frames for four seconds. With `pan`, it drags the map round in a circle meanwhile.
COUNT_FRAMES = """
const [pan, done] = arguments, map = document.querySelector("#map canvas"), start = performance.now();
const box = map.getBoundingClientRect();
const mouse = (type, turn) => map.dispatchEvent(new MouseEvent(type, {bubbles: true, buttons: 1,
  clientX: box.x + box.width / 2 + 90 * Math.cos(turn), clientY: box.y + box.height / 2 + 90 * Math.sin(turn)}));
let frames = 0;
const count = () => {
  const elapsed = performance.now() - start;
  if (pan) mouse(frames ? (elapsed < 4000 ? "mousemove" : "mouseup") : "mousedown", elapsed / 400);
  if (++frames && elapsed < 4000) requestAnimationFrame(count);
  else done((1000 * frames) / elapsed);
};
requestAnimationFrame(count);
"""


@contextmanager
def new_browser(address: str) -> Iterator[Page]:
    with Chrome(chromium_options()) as driver:
        sleep(2)  # Chromium's own start-up would otherwise compete with the page for the cores.
        yield Page(driver, address)


def at_rest(page: Page) -> Page:
    page.settled().find("#timeline .barlayer path")
    page.finished()
    sleep(1)
    return page


def first_visit(address: str) -> tuple[float, float]:
    """The seconds until Play works, and the megabytes of all that was asked for by then."""
    with new_browser(address) as page:
        page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": WATCH_LOAD})
        page.driver.get(address)
        sleep(4)
        played = page.until(lambda: page.run("return window.playedAt"))
        page.finished().find("#timeline .barlayer path")
        return played / 1000, page.run(BYTES_BEFORE, played) / 1e6


def edit_seconds(page: Page, lines: list[str]) -> float:
    at_rest(page).press("Damage", within=".tools")
    times = []
    for line in lines:
        at_rest(page).run(WATCH_EDIT)
        page.click_map("line", line)
        sleep(1)
        times.append(page.until(lambda: page.run("return window.editTook")) / 1000)
    return median(times)


def frame_rate(page: Page, pan: bool = False) -> float:
    return page.driver.execute_async_script(COUNT_FRAMES, pan)


def measure() -> Iterator[str]:
    with serving() as address:
        times, sizes = zip(*(first_visit(address) for _ in range(5)), strict=True)
        what = "Page load until Play works, ieee9500, empty browser cache"
        yield at_most(what, median(times), 2, "s")
        yield at_most("... on the wire by then", max(sizes), 1.5, "MB")
        with new_browser(address) as page:
            for name, target in (("ieee123", 0.2), ("ieee9500", 1)):
                lines = page.open(name).run("return Gridmend.app.stage.network.lines.name")
                took = edit_seconds(page, lines[20:110:10])
                yield at_most(
                    f"A click on a line until the new plan shows, {name}", took, target, "s"
                )
            page.press("Use the thesis's plain model")
            page.press("Thesis recipe")
            page.shows("#answer-broke", "2,751 lines")
            before = at_rest(page).requests
            page.press("Play")
            yield at_least("Playback, ieee9500, every line damaged", frame_rate(page), 30, "fps")
            yield at_most("... requests meanwhile", page.requests - before, 0, "")
