import json
import os
import re
import shutil
import subprocess
import sys
from urllib.parse import urljoin
from urllib.request import urlopen

import pytest

from tests.support.servers import PROJECT, serving

ASSETS = PROJECT / "assets"
PIP = (sys.executable, "-m", "pip", "--quiet")
OFFLINE = ("--no-deps", "--no-build-isolation", "--no-index")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository, so that uncommitted work is tested too."""
    folder = tmp_path_factory.mktemp("repository")
    left_out = shutil.ignore_patterns(".*", "node_modules")
    shutil.copytree(PROJECT, folder, ignore=left_out, dirs_exist_ok=True)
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
        index = page.read().decode()
        modules = re.findall(r'"modulepreload" href="(/scripts/\w+/([^"]+))"', index)
        for path, name in modules:
            with urlopen(urljoin(address, path)) as module:
                assert module.read().decode() == (ASSETS / name).read_text("utf-8")
    served = {name for _, name in modules} | set(re.findall(r'"/assets/([^?"]+)', index))
    files = [file for kind in ("js", "css") for file in ASSETS.rglob(f"*.{kind}")]
    wanted = [file for file in files if file.stem != "report" and file.parent.name != "types"]
    assert served == {file.relative_to(ASSETS).as_posix() for file in wanted}
    assert not list(site.rglob("node_modules"))
