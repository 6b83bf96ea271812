"""The dashboard as a user handles it, through real clicks and keys."""

import json
import secrets
from contextlib import suppress

from selenium.common.exceptions import StaleElementReferenceException, TimeoutException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from gridmend.examples import EXAMPLES
from gridmend.study.record import Record
from tests.support.stored import flat

PLACE = """
const [kind, name] = arguments, {network, viewport} = Gridmend.app.stage;
const {x, y} = viewport.view.toScreen(network.placeOf(network.find(kind, name)));
const {left, top} = document.getElementById("map").getBoundingClientRect();
return [Math.round(left + x), Math.round(top + y)];
"""
STORE = """
const [id, text] = arguments;
localStorage.setItem(`gridmend.scenario.${id}`, text);
sessionStorage.setItem("gridmend.open", JSON.stringify(id));
"""
TEXT = """
const node = document.querySelector(arguments[0]);
return (node?.closest(".topic:not([open])") ? node.textContent : node?.innerText) ?? "";
"""
FOLDS = """
const closed = [...document.querySelectorAll(".sidebar details:not([open])")];
const summaries = closed.filter((fold) => fold.contains(arguments[0])).map((fold) => fold.firstChild);
return summaries.filter((summary) => !summary.contains(arguments[0]));
"""
PIXEL = """
const [x, y] = arguments, canvas = document.querySelector(".map canvas.lines");
const {left, top} = canvas.getBoundingClientRect();
return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data];
"""


class Page:
    def __init__(self, driver, address):
        self.driver, self.address = driver, address

    def open(self, base=None, **settings):
        """Starts from this feeder and these settings, or else as a first visit does."""
        if base:
            name = EXAMPLES[base].title if base in EXAMPLES else base
            self.store(name, base, **settings)
        self.driver.get(self.address)
        return self.settled()

    def amend(self, **settings):
        """Changes these settings and keeps the rest, such as a built-in feeder's storm."""
        self.run("Gridmend.app.editor.edit({kind: 'merge', settings: arguments[0]})", settings)
        return self.settled()

    def store(self, name, base, **settings):
        """Puts a scenario in the browser, for this tab to open next."""
        present, identity = {"base": base, "settings": settings or None}, secrets.token_hex(4)
        label = {"version": 2, "name": name, "feeder": "", "changed": 0}
        work = {"present": present, "past": [], "future": [], "pinned": None, "queue": []}
        self.driver.get(f"{self.address}assets/logo.svg")
        self.run(STORE, identity, json.dumps(label | work))

    def reload(self):
        self.driver.refresh()
        return self.settled()

    def settled(self):
        self.find('#app[data-complete][data-busy="false"]')
        return self

    def finished(self):
        """Waits for background work too."""
        idle = "const {jobs, views, editor} = Gridmend.app; return !(jobs.busy || views.busy || editor.busy)"
        self.until(lambda: self.run(idle), 60, "The page stayed busy")
        return self

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def until(self, condition, seconds=20, why=""):
        wait = WebDriverWait(self.driver, seconds, 0.03, [StaleElementReferenceException])
        return wait.until(lambda _: condition(), why)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return self.until(lambda: self.all(selector), why=f"Nothing matches {selector}")[0]

    def text(self, selector):
        return self.run(TEXT, selector)

    def revealed(self, node):
        """Opens the folds of the sidebar that hold it, as a user would have to."""
        for summary in self.run(FOLDS, node):
            if summary.is_displayed():
                summary.click()
        return node

    def shows(self, selector, words, seconds=20):
        with suppress(TimeoutException):
            return self.until(lambda: words in self.text(selector), seconds)
        raise AssertionError(f"{selector} shows {self.text(selector)!r}, and not {words!r}")

    def press(self, words, within="body"):
        """Clicks the visible button, tab, option or label with exactly this text or name."""
        path = (
            ".//*[self::button or self::label or self::summary or @role='option']"
            f'[normalize-space()="{words}" or @aria-label="{words}"]'
        )

        def click():
            nodes = self.find(within).find_elements(By.XPATH, path)
            for node in sorted(nodes, key=lambda node: not node.is_displayed()):
                if self.revealed(node).is_displayed() and node.is_enabled():
                    node.click()
                    return True
            return False

        self.until(click, why=f"There is no {words!r} to press")

    def choose(self, control, option):
        self.revealed(self.find(f"#{control}")).click()
        self.press(option)

    def pick(self, name, group="own"):
        """From the header's scenarios, or from its "built-in" feeders."""
        self.find("#scenario").click()
        self.press(name, within=f"#scenario-menu .{group}")
        return self

    def type(self, selector, text):
        field = self.revealed(self.find(selector))
        field.send_keys(Keys.CONTROL, "a")
        field.send_keys(text)

    def keys(self, *pressed):
        ActionChains(self.driver).send_keys(*pressed).perform()

    def share(self):
        """Gives the link."""
        self.press("Share")
        self.until(lambda: self.find("input.link").get_property("value").startswith("http"))
        link = self.find("input.link").get_property("value")
        self.press("Close", within="#share-dialog")
        return link

    def place(self, kind, name):
        return self.run(PLACE, kind, name)

    def point_at(self, x, y):
        actions = ActionChains(self.driver, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(x, y)
        actions.w3c_actions.key_action.pause()
        return actions

    def click_map(self, kind, name):
        self.point_at(*self.place(kind, name)).click().perform()

    def drag(self, start, by, shift=False):
        actions = self.point_at(*start)
        if shift:
            actions.key_down(Keys.SHIFT)
        actions.click_and_hold()
        for _ in range(4):
            actions.move_by_offset(by[0] // 4, by[1] // 4).pause(0.02)
        actions.release().key_up(Keys.SHIFT).perform()

    def colour_of(self, line):
        return "#{:02x}{:02x}{:02x}".format(*self.run(PIXEL, *self.place("line", line)))

    def theme_colour(self, name):
        return self.run(f"return getComputedStyle(document.body).getPropertyValue('--{name}')")

    def cell(self, key, column):
        return f'.ag-row[row-id="{key}"] [col-id="{column}"]'

    def edit_cell(self, key, column, text):
        self.find(self.cell(key, column)).click()
        self.type(f"{self.cell(key, column)} input", text + Keys.ENTER)

    @property
    def settings(self):
        return flat(self.stored)

    @property
    def stored(self):
        return self.settled().run("return Gridmend.app.editor.present.settings")

    @property
    def record(self):
        return Record.of(self.stored["record"])

    @property
    def hour(self):
        return self.run("return Gridmend.app.clock.hour")

    @property
    def requests(self):
        return self.run("return performance.getEntriesByType('resource').length")
