"""Where background jobs run."""

from pathlib import Path
from typing import Any

import diskcache
import multiprocess
from dash import DiskcacheManager

from callbacks.config import current_site
from gridmend.scheduling.compiling import compile_aside

RESULT_SECONDS = 600


class _DiskJobs(DiskcacheManager):
    """Carries on if its folder is cleared while the server runs."""

    _handle: Any

    @property
    def handle(self) -> Any:
        if not Path(self._handle.directory, diskcache.core.DBNAME).exists():
            self._handle = diskcache.Cache(self._handle.directory)
        return self._handle

    @handle.setter
    def handle(self, cache: Any) -> None:
        self._handle = cache


def job_manager() -> Any:
    # A fork of the threaded web process could inherit a held lock. The fork server has one thread,
    # and has the solvers loaded, so that a job starts in a few hundredths of a second.
    if "forkserver" in multiprocess.get_all_start_methods():
        multiprocess.set_start_method("forkserver", force=True)
        multiprocess.set_forkserver_preload(["dashboard.job_host"])
    return _DiskJobs(
        diskcache.Cache(str(current_site().cache_folder / "jobs")), expire=RESULT_SECONDS
    )


def warm_up() -> None:
    """Start what the first job would otherwise wait for."""
    compile_aside()
    if multiprocess.get_start_method() == "forkserver":
        from multiprocess import forkserver

        forkserver.ensure_running()
