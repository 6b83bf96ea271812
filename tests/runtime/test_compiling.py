import time

import numpy as np
import pytest

from gridmend.runtime import clock, compiling
from gridmend.runtime.budget import TimeLimit
from gridmend.runtime.compiling import Kernel, kernel_folder


def doubled(values):
    for at in range(len(values)):
        values[at] *= 2


def run_afresh():
    """As a new process would. Gives the kernel's Numba statistics."""
    kernel, values = Kernel(doubled), np.ones(2)
    kernel(values)
    assert values.tolist() == [2, 2]
    return kernel._compiled.stats


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GRIDMEND_CACHE", str(tmp_path / "cache"))


def test_kernels_are_kept_in_the_cache_folder(tmp_path):
    assert not run_afresh().cache_hits
    assert run_afresh().cache_hits
    assert list((tmp_path / "cache" / "kernels").rglob("*doubled*.nbc"))


def test_a_folder_that_cannot_be_written_to_is_named(tmp_path, caplog):
    (tmp_path / "cache").write_text("A file is in the way.")
    assert not run_afresh().cache_hits
    assert f"cannot be kept in {tmp_path / 'cache' / 'kernels'}" in caplog.text


def test_damaged_files_are_replaced():
    run_afresh()
    for file in kernel_folder().rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert [bool(run_afresh().cache_hits) for _ in range(3)] == [False, False, True]


def test_compiling_does_not_count_against_a_time_limit(monkeypatch):
    seconds = [0.0]

    def slowly(function, _):
        seconds[0] += 10
        return function

    monkeypatch.setattr(clock, "_stops", [])
    monkeypatch.setattr(time, "perf_counter", lambda: seconds[0])
    monkeypatch.setattr(compiling, "_compile", slowly)
    limit = TimeLimit(3)
    at_first = limit.left
    Kernel(doubled)(np.ones(2))
    seconds[0] += 1
    assert limit.left == pytest.approx(at_first - 1)
