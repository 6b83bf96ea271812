import json
import os
import re
import shutil
import subprocess
import sys
from urllib.request import urlopen

import pytest

from tests.servers import PROJECT, serving

PIP = (sys.executable, "-m", "pip", "--quiet")
OFFLINE = ("--no-deps", "--no-build-isolation", "--no-index")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository, so that uncommitted work is tested too."""
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(PROJECT, folder, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
    shutil.copy(PROJECT / ".gitignore", folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Snapshot"]):
        subprocess.run([*git, *command], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_install_runs_from_another_folder(origin, repository, tmp_path):
    package = f"git+{repository.as_uri()}"
    if origin == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "-w", tmp_path, repository], check=True)
        [package] = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, package], check=True)
    elsewhere = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    where = "import layouts.site, gridmend; print(layouts.site.ASSETS, gridmend.__file__)"
    places = subprocess.check_output([sys.executable, "-c", where], text=True, **elsewhere)
    assert places.count(str(site)) == 2

    command = [shutil.which("gridmend", path=site / "bin")]
    plan = subprocess.check_output([*command, "plan", "ieee34", "--json"], **elsewhere)
    assert len(json.loads(plan)["repairs"]) == 11
    subprocess.run([*command, "report", "ieee13", "--out", "report.html"], check=True, **elsewhere)
    with serving(command=command, **elsewhere) as address, urlopen(address) as page:
        assert page.headers["Server"] == "Gridmend"
        served = set(re.findall(r'"/assets/([^?"]+)', page.read().decode()))
    wanted = [file for kind in ("js", "css") for file in (PROJECT / "assets").rglob(f"*.{kind}")]
    assert served == {
        f.relative_to(PROJECT / "assets").as_posix() for f in wanted if f.stem != "report"
    }
