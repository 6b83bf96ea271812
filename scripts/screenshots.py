"""Takes the pictures in docs/ from the running product: python -m scripts.screenshots"""

from time import sleep

from benchmarks.browser import new_browser
from tests.browser.page import Page
from tests.servers import PROJECT, serving


def shoot(page: Page, name: str, hour: float = 0) -> None:
    sleep(1)
    page.finished().run("Gridmend.app.clock.seek(arguments[0])", hour)
    page.point_at(700, 2).perform()
    sleep(1)
    page.driver.save_screenshot(str(PROJECT / "docs" / "pictures" / f"{name}.png"))


def main() -> None:
    with serving() as address, new_browser(address) as page:
        dark = {"features": [{"name": "prefers-color-scheme", "value": "dark"}]}
        page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", dark)
        screen = {"width": 1440, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        shoot(page.open(), "restore", 18.5)
        page.pick("IEEE 123", "built-in").settled().press("Compare")
        shoot(page, "compare", 12)
        page.pick("IEEE 9500").settled().press("Uncertainty")
        shoot(page, "uncertainty")
        page.pick("IEEE 123").settled().amend(hardening={"threat": "storm"}).press("Harden")
        shoot(page, "harden")
        page.press("Stories")
        page.shows(".paging", "1 of")
        page.press("Next slide")
        page.run("Gridmend.app.present.clock.seek(16)")
        shoot(page, "present")


if __name__ == "__main__":
    main()
