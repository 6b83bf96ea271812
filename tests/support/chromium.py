"""How the tests and benchmarks start Chromium."""

import os
import shutil

from selenium.webdriver.chrome.options import Options

FLAGS = (
    "--headless=new",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1440,1040",
)


class SandboxedOptions(Options):
    """Chromium needs its sandbox off only as root, but Dash's test browser always asks for that."""

    def add_argument(self, argument):
        if argument != "--no-sandbox" or (hasattr(os, "geteuid") and os.geteuid() == 0):
            super().add_argument(argument)


def chromium_options():
    os.environ["SE_OFFLINE"] = "true"
    options = SandboxedOptions()
    if browser := os.environ.get("GRIDMEND_TEST_BROWSER") or shutil.which("chromium"):
        options.binary_location = browser
    for flag in (*FLAGS, "--no-sandbox"):
        options.add_argument(flag)
    return options
