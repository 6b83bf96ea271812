"""Installs all that the checks need, and runs them.

--quick leaves out the tests that need a browser, a server or an install. Any other arguments go
to pytest, where `-n 0` runs the tests one at a time.
"""

import hashlib
import os
import shutil
import subprocess
import sys

from environment import PROJECT, install, run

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
To run only the tests that need none of them:  python scripts/test.py --quick"""
NODE_MODULES = PROJECT / "node_modules"
JAVASCRIPT = ("*.js", "assets/**/*.{js,ts}", "tests/assets")
CHECKS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports",),
    ("node", "node_modules/eslint/bin/eslint.js", "."),
    ("node", "node_modules/prettier/bin/prettier.cjs", "--check", *JAVASCRIPT),
    ("node", "node_modules/typescript/bin/tsc"),
    ("node", "--test", "--test-reporter=dot", "tests/assets/**/*.test.js"),
)
SLOW_TESTS = (
    "tests/browser",
    "tests/electrical/test_power_flow.py",
    "tests/dashboard/test_hosting.py",
    "tests/callbacks/test_cache.py",
    "tests/dashboard/test_namesakes.py",
    "tests/dashboard/test_ports.py",
    "tests/callbacks/test_workers.py",
    "tests/project/test_packaging.py",
    "tests/callbacks/test_uploads.py",
)
"""Those that need a browser, a server, OpenDSS's power flow or an install."""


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


def install_node_tools() -> None:
    """With the npm of the test extra, unless the tools are as they were the last time."""
    lists = b"".join(
        (PROJECT / name).read_bytes() for name in ("package.json", "package-lock.json")
    )
    wanted, stamp = hashlib.sha256(lists).hexdigest(), NODE_MODULES / ".installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing the JavaScript tools into {NODE_MODULES}", flush=True)
    if run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"):
        sys.exit("npm could not install the JavaScript tools. Its messages are above.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> None:
    if "--quick" in arguments:
        arguments = [argument for argument in arguments if argument != "--quick"]
        arguments += [f"--ignore={path}" for path in SLOW_TESTS]
    elif "tests/browser" not in arguments or "--ignore" not in arguments:
        install_programs()
    install("test")
    install_node_tools()
    failed = []
    for check in (*CHECKS, ("pytest", "-n", "auto", *arguments)):
        print(f"\n$ {' '.join(check)}", flush=True)
        if run(*check):
            failed.append(" ".join(check))
    sys.exit(f"Failed: {'; '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
