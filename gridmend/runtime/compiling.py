"""Compiles plain Python functions with Numba, and keeps the result in the cache folder.

Numba takes half a second to load, so nothing here imports it until a kernel is first called.
"""

import hashlib
import logging
import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from threading import RLock
from typing import Any, Generic, ParamSpec, TypeVar

from gridmend.runtime import clock
from gridmend.runtime.folders import cache_folder

Arguments = ParamSpec("Arguments")
Function = TypeVar("Function", bound=Callable[..., Any])
SOURCES = (
    "runtime/compiling.py",
    "network/zones.py",
    "work/*.py",
    "*/kernels.py",
    "scheduling/thesis/one_crew.py",
    "scheduling/routes/*.py",
    "scheduling/bounds/field_bound.py",
    "electrical/sweep.py",
    "electrical/wiring.py",
    "switching/operator.py",
)
"""All that kernels are made from. Numba by itself misses a change in what a kernel calls."""

log = logging.getLogger(__name__)
_lock = RLock()
_unregistered: list[tuple[Callable[..., Any], Callable[..., Any], dict[str, bool]]] = []


def compilable(function: Function) -> Function:
    """Lets kernels call this function, which makes no new array. Python calls it as it is."""
    return compiled_as(function)(function)


def compilable_apart(function: Function) -> Function:
    """For a large function with several callers, which would take long to compile into each."""
    return compiled_as(function, inlined=False)(function)


def compiled_as(
    twin: Callable[..., Any], allocates: bool = False, inlined: bool = True
) -> Callable[[Function], Function]:
    """Has kernels call `twin` in place of this function, which must give the same answers."""

    def register(function: Function) -> Function:
        # Without its runtime, Numba counts no references, which would double a loop's time.
        _unregistered.append((function, twin, {"forceinline": inlined, "_nrt": allocates}))
        return function

    return register


class Kernel(Generic[Arguments]):
    """A function on arrays, and on named tuples of them, that leaves its results in its arguments.

    Calling it runs it compiled, however long the first call has to wait for that.
    """

    def __init__(self, function: Callable[Arguments, None]) -> None:
        self.plain: Callable[..., None] = function
        """For one-off work that is not worth loading Numba for. The results are the same."""
        self._compiled: Callable[..., None] | None = None

    @property
    def is_loaded(self) -> bool:
        return self._compiled is not None

    def soonest(self, *arguments: Arguments.args, **_: Arguments.kwargs) -> None:
        """Run it compiled if it has been loaded, and otherwise as Python, with the same results."""
        if self._compiled:
            self._compiled(*arguments)
        else:
            self.plain(*map(as_views, arguments))

    def __call__(self, *arguments: Arguments.args, **_: Arguments.kwargs) -> None:
        if self._compiled is None:
            with _lock, clock.stopped():
                self._compiled = self._compiled or _compile(self.plain, arguments)
        self._compiled(*arguments)


def as_views(arrays: Any) -> Any:
    """Python indexes a view of an array's memory several times as fast as the array."""
    if hasattr(arrays, "_make"):
        return arrays._make(map(as_views, arrays))
    return arrays.data if getattr(arrays, "size", 0) else arrays


def kernel_folder() -> Path:
    return cache_folder() / "kernels" / _version()


@cache
def _version() -> str:
    package = Path(__file__).parent.parent
    files = sorted(file for pattern in SOURCES for file in package.glob(pattern))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


def _compile(function: Callable[..., None], arguments: tuple[Any, ...]) -> Callable[..., None]:
    import numba

    _register_functions()
    types, folder = tuple(map(numba.typeof, arguments)), kernel_folder()
    try:
        return _compile_and_keep(function, types, folder)
    except OSError as error:
        _say_not_kept(folder.parent, error.strerror)
    except Exception:
        # The files are damaged, and the next process will write them afresh.
        shutil.rmtree(folder, ignore_errors=True)
    compiled = numba.njit(nogil=True)(function)
    compiled.compile(types)
    return compiled


def _compile_and_keep(
    function: Callable[..., None], types: tuple[Any, ...], folder: Path
) -> Callable[..., None]:
    import numba

    # Numba would quietly choose another folder if it could not write to this one.
    folder.mkdir(parents=True, exist_ok=True)
    TemporaryFile(dir=folder).close()
    with suppress(FileExistsError):
        (folder / "begun").touch(exist_ok=False)
        log.info("Compiling the searches. That takes up to a minute, once.")
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(nogil=True, cache=True)(function)
    finally:
        numba.config.CACHE_DIR = usual
    compiled.compile(types)
    return compiled


def _register_functions() -> None:
    from numba.extending import overload

    while _unregistered:
        function, twin, options = _unregistered.pop()
        overload(function, strict=False, jit_options=options)(_always(twin))


def _always(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *_: function


@cache
def _say_not_kept(folder: Path, cause: str) -> None:
    log.warning(
        "The compiled searches cannot be kept in %s (%s), so each start compiles them again. "
        "Set GRIDMEND_CACHE to a folder that can be written to.",
        folder,
        cause,
    )
