"""Checks that Gridmend installs on Windows and macOS with no compiler. It needs the network.

Run it with the Python in `.venv`, after `python scripts/test.py`. Arguments name Python versions.
"""

import subprocess
import sys
import tomllib
from collections.abc import Iterable
from email import message_from_bytes
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename
from packaging.version import Version

PROJECT = Path(__file__).resolve().parent.parent
PYTHONS = ("3.11", "3.13")
WINDOWS = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt"}
MAC = {"sys_platform": "darwin", "platform_system": "Darwin", "os_name": "posix"}
PLATFORMS = {
    "win_amd64": {**WINDOWS, "platform_machine": "AMD64"},
    "macosx_13_0_x86_64": {**MAC, "platform_machine": "x86_64"},
    "macosx_13_0_arm64": {**MAC, "platform_machine": "arm64"},
    "macosx_14_0_arm64": {**MAC, "platform_machine": "arm64"},
}
KNOWN_GAPS = {("macosx_13_0_arm64", "3.13"): "pyproj"}
"""Those that the README names."""
PURE_SOURCE = ("dash-cytoscape",)
"""Published with no wheel, but pure Python, so that one built here serves everywhere."""
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
LINUX = ("manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(17, 40)))


class UnresolvedError(Exception):
    pass


def applying(requirements: Iterable[str], markers: dict[str, str]) -> set[str]:
    """Those that apply on the target. pip would judge their markers by this machine."""
    found = set()
    for requirement in map(Requirement, requirements):
        if not requirement.marker or requirement.marker.evaluate(markers):
            requirement.marker = None
            found.add(str(requirement))
    return found


def download(
    requirements: set[str], platforms: Iterable[str], python: str, built: str
) -> tuple[dict[str, Version], list[str]]:
    """The version that pip picks of each package, and all that those require."""
    with TemporaryDirectory() as folder:
        command = [*PIP, "download", "--only-binary=:all:", f"--find-links={built}"]
        command += [f"--python-version={python}", f"--dest={folder}"]
        command += [f"--platform={platform}" for platform in platforms]
        pip = subprocess.run([*command, *sorted(requirements)], capture_output=True)
        if pip.returncode:
            raise UnresolvedError(pip.stderr.decode(errors="replace").strip().splitlines()[-1])
        wheels = list(Path(folder).glob("*.whl"))
        versions = {str(n): v for n, v, *_ in (parse_wheel_filename(w.name) for w in wheels)}
        return versions, [line for wheel in wheels for line in required_by(wheel)]


def required_by(wheel: Path) -> list[str]:
    with ZipFile(wheel) as archive:
        names = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        return message_from_bytes(archive.read(min(names, key=len))).get_all("Requires-Dist", [])


def check(own: list[str], platform: str, python: str, built: str) -> int:
    """Gives the number of packages."""
    markers = {
        **PLATFORMS[platform],
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    wanted = applying(own, markers)
    while True:
        versions, required = download(wanted, [platform], python, built)
        skipped = applying(required, markers) - applying(required, {}) - wanted
        if not skipped:
            break
        wanted |= skipped
    # A plain install builds the newest release from source, even where an older one has a wheel.
    newest, _ = download(applying(own, markers), LINUX, python, built)
    if behind := [
        name for name, version in versions.items() if version < newest.get(name, version)
    ]:
        found = (
            f"{name} {newest[name]} (the last with one is {versions[name]})" for name in behind
        )
        raise UnresolvedError(f"There is no wheel of {', '.join(found)}")
    return len(versions)


def main(pythons: Iterable[str]) -> None:
    own = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    failed = False
    with TemporaryDirectory() as built:
        pure = [line for line in own if Requirement(line).name in PURE_SOURCE]
        subprocess.run([*PIP, "wheel", "--no-deps", f"--wheel-dir={built}", *pure], check=True)
        for python, platform in product(pythons, PLATFORMS):
            try:
                outcome = f"{check(own, platform, python, built)} packages resolve"
            except UnresolvedError as error:
                gap = KNOWN_GAPS.get((platform, python))
                is_known = gap is not None and gap in str(error)
                outcome = f"{'known gap' if is_known else 'FAILED'}: {error}"
                failed |= not is_known
            print(f"Python {python}, {platform}: {outcome}", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main(sys.argv[1:] or PYTHONS)
