import os
from pathlib import Path

import pytest

from gridmend.scheduling.compiling import compile_now


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    """Keeps the tests, and the servers that they start, out of the user's data and cache."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("DATA", "CACHE"):
            patch.setenv(f"GRIDMEND_{name}", str(tmp_path_factory.mktemp(name.lower())))
        yield


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Otherwise the first searches would run as plain Python while a helper compiles."""
    compile_now()


@pytest.fixture
def feeders():
    if not (folder := os.environ.get("GRIDMEND_TEST_FEEDERS")):
        pytest.skip("GRIDMEND_TEST_FEEDERS does not name a folder of public OpenDSS models")
    return Path(folder)
