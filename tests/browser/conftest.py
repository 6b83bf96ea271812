from pathlib import Path

import pytest

from tests.support.chromium import chromium_options
from tests.support.page import Page
from tests.support.servers import serving


def pytest_setup_options():
    return chromium_options()


@pytest.fixture(scope="session")
def address():
    with serving() as served:
        yield served


@pytest.fixture
def page(dash_br, address):
    dash_br.driver.implicitly_wait(0)
    yield Page(dash_br.driver, address)
    assert dash_br.get_logs() == []


@pytest.fixture
def downloaded(page, dash_br):
    """Waits for the download whose name matches, and gives its path."""
    folder = Path(dash_br.download_path)
    behaviour = {"behavior": "allow", "downloadPath": str(folder)}
    page.driver.execute_cdp_cmd("Page.setDownloadBehavior", behaviour)
    return lambda pattern: page.until(
        lambda: next((file for file in folder.glob(pattern) if file.stat().st_size), None)
    )
