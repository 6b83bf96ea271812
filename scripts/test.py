"""Installs all that the checks need, and runs them. Any arguments go to pytest."""

import os
import shutil
import subprocess
import sys

from environment import install, run

SYSTEM_PACKAGES = {
    "chromium": "chromium",
    "chromedriver": "chromium-driver",
    "git": "git",
    "redis-server": "redis-server",
}
"""The Debian package for each program that the tests run."""
ADVICE = """These programs are not on the PATH: {missing}. Install them, and run this again.
  Debian:  sudo apt-get install {packages}
  Fedora:  sudo dnf install chromium chromedriver git redis
  Others:  install Chrome or Chromium, and the ChromeDriver of the same version, and Redis.
           Set GRIDMEND_TEST_BROWSER to the browser's path if it is not called chromium.
To leave out the browser tests instead:  python scripts/test.py --ignore tests/browser"""
CHECKS = (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports",))


def missing_programs() -> list[str]:
    own_browser = {"chromium"} if os.environ.get("GRIDMEND_TEST_BROWSER") else set()
    return [name for name in SYSTEM_PACKAGES if name not in own_browser and not shutil.which(name)]


def install_programs() -> None:
    packages = [SYSTEM_PACKAGES[name] for name in missing_programs()]
    if packages and shutil.which("apt-get"):
        sudo = ["sudo", "-n"] if os.geteuid() and shutil.which("sudo") else []
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        print(f"Installing {', '.join(packages)}", flush=True)
        subprocess.call([*apt, "update"])
        subprocess.call([*apt, "install", "-y", "--no-install-recommends", *packages])
    if missing := missing_programs():
        sys.exit(ADVICE.format(missing=", ".join(missing), packages=" ".join(packages)))


def main(arguments: list[str]) -> None:
    if "tests/browser" not in arguments or "--ignore" not in arguments:
        install_programs()
    install("test")
    failed = []
    for check in (*CHECKS, ("pytest", *arguments)):
        print(f"\n$ {' '.join(check)}", flush=True)
        if run(*check):
            failed.append(" ".join(check))
    sys.exit(f"Failed: {'; '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
