"""Gives the kernels compiled where that costs no waiting, and as plain Python until then.

Numba needs several seconds the first time, which would break a time limit. So a helper process
compiles into Numba's cache and leaves a marker, and searches use the cache once that is there.
"""

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from gridmend.scheduling import kernels
from gridmend.scheduling.problem import Deadline

Kernel = Callable[..., None]
LOADING_SECONDS = 0.8
HELPER_PATIENCE_SECONDS = 300
_compiled: dict[Kernel, Kernel] = {}
_helpers: list[subprocess.Popen[bytes]] = []


@cache
def _marker() -> Path:
    source = Path(kernels.__file__)
    identity = f"{source} {source.stat().st_mtime} {sys.version} {version('numba')}"
    return (
        user_cache_path("gridmend", False)
        / "kernels"
        / hashlib.sha256(identity.encode()).hexdigest()
    )


def compile_now() -> None:
    import numba

    for kernel, signature in kernels.SIGNATURES.items():
        if kernel not in _compiled:
            try:
                _compiled[kernel] = numba.njit(signature, cache=True, nogil=True)(kernel)
            except RuntimeError:  # There is nowhere to keep a cache.
                _compiled[kernel] = numba.njit(signature, nogil=True)(kernel)
    with suppress(OSError):
        _marker().parent.mkdir(parents=True, exist_ok=True)
        _marker().touch()


def compile_aside() -> None:
    """Start the helper, unless the kernels are compiled or another helper is at it."""
    started = _marker().with_suffix(".started")
    with suppress(OSError):
        if _marker().exists() or (
            started.exists() and time.time() - started.stat().st_mtime < HELPER_PATIENCE_SECONDS
        ):
            return
        started.parent.mkdir(parents=True, exist_ok=True)
        started.touch()
        quiet, paths = subprocess.DEVNULL, os.pathsep.join(filter(None, sys.path))
        _helpers.append(
            subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=quiet,
                stdout=quiet,
                stderr=quiet,
                env={**os.environ, "PYTHONPATH": paths},
            )
        )


def load_if_cached() -> None:
    if not _compiled and _marker().exists():
        compile_now()


def fastest(kernel: Kernel, deadline: Deadline) -> Kernel:
    if not _compiled:
        compile_aside()
        if deadline.left > LOADING_SECONDS:
            load_if_cached()
    return _compiled.get(kernel, kernel)


if __name__ == "__main__":
    compile_now()
