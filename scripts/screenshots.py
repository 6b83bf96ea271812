"""Takes the pictures in docs/ from the running product: python -m scripts.screenshots

It needs the extra `benchmark`.
"""

from io import BytesIO
from time import sleep

from PIL import Image
from selenium.webdriver import Keys

from benchmarks.browser import new_browser
from gridmend.examples import TUTORIAL
from tests.support.page import Page
from tests.support.servers import PROJECT, serving

PICTURES = PROJECT / "docs" / "pictures"
FRAMES, FRAME_MS, LAST_FRAME_MS, ANIMATION_SIZE = 44, 160, 1500, (1024, 576)


def screen(page: Page) -> Image.Image:
    return Image.open(BytesIO(page.driver.get_screenshot_as_png())).convert("RGB")


def shoot(page: Page, name: str, hour: float = 0) -> None:
    sleep(1)
    page.finished().run("Gridmend.app.clock.seek(arguments[0])", hour)
    page.point_at(700, 2).perform()
    sleep(1)
    screen(page).quantize(dither=Image.Dither.NONE).save(PICTURES / f"{name}.png", optimize=True)


def animate(page: Page) -> None:
    horizon, frames = page.finished().run("return Gridmend.app.clock.horizon"), []
    for frame in range(FRAMES):
        page.run("Gridmend.app.clock.seek(arguments[0])", horizon * frame / (FRAMES - 1))
        sleep(0.15)
        frames.append(screen(page).resize(ANIMATION_SIZE, Image.Resampling.LANCZOS))
    # With one palette, only what changes is stored.
    palette = frames[FRAMES // 4].quantize(method=Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [FRAME_MS] * (FRAMES - 1) + [LAST_FRAME_MS]
    first.save(
        PICTURES / "restoration.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


def look_up(page: Page, name: str) -> None:
    page.type(".search input", name)
    page.find("#search-results li")
    page.keys(Keys.ENTER)


def the_views(page: Page) -> None:
    animate(page.open())
    shoot(page, "restore", 30)
    page.pick("IEEE 123", "built-in").settled().press("Compare")
    shoot(page, "compare", 12)
    page.press("Uncertainty")
    shoot(page, "uncertainty")
    page.press("Restore")
    page.press("Stories")
    page.shows(".paging", "1 of", 60)
    page.press("Next slide")
    page.run("Gridmend.app.present.clock.seek(16)")
    shoot(page, "present")
    page.keys(Keys.ESCAPE)


def the_tutorial(page: Page) -> None:
    page.find("#file-input").send_keys("\n".join(map(str, sorted(TUTORIAL.iterdir()))))
    page.press("Done", within="#report-dialog")
    page.amend(start_time="2026-09-14T06:00", ties="best")
    shoot(page, "tutorial-plan", 3.5)
    page.type('[data-edit="replan"] input', "10:00" + Keys.ENTER)
    look_up(page.finished(), "101")
    page.press("Late")
    look_up(page.finished(), "Hospital")
    page.shows("#selection-card", "90% sure")
    page.press("Show the whole feeder")
    shoot(page, "tutorial-estimate", 4)
    page.press("Close", within="#selection-card")
    page.type(".search input", Keys.BACKSPACE)
    page.press("Start over")
    page.press("Go on")
    page.amend(hardening={"budget": 250_000}).press("Harden")
    shoot(page, "tutorial-case")


def main() -> None:
    with serving() as address, new_browser(address) as page:
        dark = {"features": [{"name": "prefers-color-scheme", "value": "dark"}]}
        page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", dark)
        size = {"width": 1366, "height": 768, "deviceScaleFactor": 1, "mobile": False}
        page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        the_views(page)
        the_tutorial(page)


if __name__ == "__main__":
    main()
