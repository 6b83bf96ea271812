import os
import shutil
from pathlib import Path

import pytest

from gridmend.kernels import load_kernels, load_switching_kernels
from gridmend.runtime.folders import cache_folder


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory, pytestconfig):
    """Keeps the tests, and the servers that they start, out of the user's data and cache."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("DATA", "CACHE"):
            patch.setenv(f"GRIDMEND_{name}", str(tmp_path_factory.mktemp(name.lower())))
        # Compiling takes a minute, so the kernels are kept from one run of the tests to the next.
        kernels = pytestconfig.cache.mkdir("kernels")
        shutil.copytree(kernels, cache_folder() / "kernels")
        patch.setenv("GRIDMEND_STRICT", "1")  # A false bound raises.
        load_kernels()
        load_switching_kernels()
        shutil.copytree(cache_folder() / "kernels", kernels, dirs_exist_ok=True)
        yield


@pytest.fixture
def feeders():
    if not (folder := os.environ.get("GRIDMEND_TEST_FEEDERS")):
        pytest.skip("GRIDMEND_TEST_FEEDERS does not name a folder of public OpenDSS models")
    return Path(folder)
