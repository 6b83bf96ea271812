"""After each fault the user has plain words or a fresh result, and every edit."""

import shutil
import time
from contextlib import suppress

import psutil
import pytest
from selenium.webdriver import Chrome

from callbacks.services.redis_link import REST_SECONDS
from tests.support.chromium import chromium_options
from tests.support.page import Page
from tests.support.servers import (
    COMMAND,
    environment,
    free_port,
    new_cache,
    redis_server,
    running,
    server,
    serving,
)
from tests.support.small_storm import ONE_CREW, STORM, TWO_CREWS


@pytest.fixture
def page(dash_br, address):
    """Lost requests are expected here, but script errors are not."""
    dash_br.driver.implicitly_wait(0)
    yield Page(dash_br.driver, address)
    assert [log for log in dash_br.get_logs() if "Uncaught" in log["message"]] == []


def test_a_cleared_cache_then_a_killed_job(page, tmp_path):
    with server(env=environment(cache=new_cache(tmp_path / "cache"))) as (page.address, process):
        page.open("ieee13", **STORM).press("Compare")
        page.finished().shows(".view-tab", ONE_CREW)
        shutil.rmtree(tmp_path / "cache")
        page.press("Restore")
        page.press("Compare")
        page.until(lambda: list(tmp_path.glob("cache/results/*")))
        page.finished().shows(".view-tab", ONE_CREW)

        page.open("ieee9500").amend(time_limit=60)
        page.shows(".job", "Cancel")
        page.until(lambda: "scaleX(0)" not in page.find(".job .meter div").get_attribute("style"))
        for job in process.children():
            with suppress(psutil.NoSuchProcess):
                job.kill()
        page.shows(".job", "The calculation stopped")
        assert page.settings["time_limit"] == 60
        page.press("Try again")
        page.shows(".job", "Cancel")


def test_an_edit_and_a_share_link_outlive_a_restart(page):
    port = free_port()
    with serving(port=port) as page.address:
        link = page.open("ieee13", **STORM).share()
    page.type("#set-crews", "2")
    page.shows(".stage", "The server is not answering")
    with serving(port=port):
        page.shows("#figures", TWO_CREWS)
        assert "not answering" not in page.text(".stage")
        page.driver.get(link)
        page.shows("#figures", ONE_CREW)


def test_redis_is_lost_and_comes_back(page):
    port = free_port()
    site = environment(redis_url=f"redis://127.0.0.1:{port}/0")
    with serving(env=site) as page.address, running(*COMMAND, "worker", env=site):
        with redis_server(port):
            page.open("ieee13", **STORM).press("Compare")
            page.finished().shows(".view-tab", ONE_CREW)
        page.type("#set-crews", "2")
        page.shows(".job", "cannot reach its Redis")
        assert page.settings["crews"] == 2
        with redis_server(port):
            time.sleep(REST_SECONDS)
            page.press("Try again")
            page.shows(".view-tab", TWO_CREWS, 40)


def test_two_browsers_share_no_state(page, tmp_path):
    (lines := tmp_path / "private.csv").write_text("from,to,hours,kw\nS,A,2,10\n")
    page.open("ieee13", **STORM).find("#file-input").send_keys(str(lines))
    page.press("Done")
    with Chrome(chromium_options()) as driver:
        other = Page(driver, page.address).open()
        other.type("#set-crews", "17")
        other.until(lambda: other.settings["crews"] == 17)
        other.find("#scenario").click()
        assert "IEEE 34" in other.driver.page_source
        assert "private" not in other.driver.page_source
    assert page.reload().settings["crews"] == 1
    page.shows("#figures", "20 kWh")
