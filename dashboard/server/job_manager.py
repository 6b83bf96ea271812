"""Where background jobs run."""

import os
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import diskcache
import multiprocess
import psutil
from dash import CeleryManager, DiskcacheManager

from callbacks.services.cache import REDIS_OPTIONS
from callbacks.services.config import current_site
from gridmend import InputError
from gridmend.child_process import child_environment

RESULT_SECONDS = 600


class DiskJobs(DiskcacheManager):
    """Carries on if its folder is cleared, or a job vanishes, while the server runs."""

    _handle: Any

    @property
    def handle(self) -> Any:
        if not Path(self._handle.directory, diskcache.core.DBNAME).exists():
            self._handle = diskcache.Cache(self._handle.directory)
        return self._handle

    @handle.setter
    def handle(self, store: Any) -> None:
        self._handle = store

    # The fork server reaps a job at once, so it can vanish between two of Dash's looks at it.
    def terminate_job(self, job: Any) -> None:
        with suppress(psutil.NoSuchProcess):
            super().terminate_job(job)

    def job_running(self, job: Any) -> bool:
        with suppress(psutil.NoSuchProcess):
            return super().job_running(job)
        return False


@cache
def celery_app() -> Any:
    if not (url := current_site().redis_url):
        raise InputError("A worker needs GRIDMEND_REDIS_URL, the same as its web processes have.")
    if not find_spec("celery") or not find_spec("redis"):
        raise InputError('GRIDMEND_REDIS_URL needs the redis extra: pip install ".[redis]"')
    from celery import Celery

    app = Celery("gridmend", broker=url, backend=url)
    # With Redis lost, a web thread must fail at once and not wait for it to come back.
    app.conf.update(
        task_ignore_result=True,
        task_publish_retry=False,
        result_expires=RESULT_SECONDS,
        worker_prefetch_multiplier=1,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"max_retries": 0, **REDIS_OPTIONS},
        result_backend_transport_options={"retry_policy": {"max_retries": 0}},
        redis_socket_connect_timeout=REDIS_OPTIONS["socket_connect_timeout"],
    )
    return app


def job_manager() -> Any:
    if current_site().redis_url:
        return CeleryManager(celery_app(), expire=RESULT_SECONDS)
    # The new processes would otherwise look for their modules in the working folder first.
    os.environ.update(child_environment())
    # A fork of the threaded web process could inherit a held lock. The fork server has one thread,
    # and has the solvers loaded, so that a job starts in a few hundredths of a second.
    if "forkserver" in multiprocess.get_all_start_methods():
        multiprocess.set_start_method("forkserver", force=True)
        multiprocess.set_forkserver_preload(["dashboard.server.job_host"])
    return DiskJobs(
        diskcache.Cache(str(current_site().cache_folder / "jobs")), expire=RESULT_SECONDS
    )


def warm_up() -> None:
    """Start what the first job would otherwise wait for."""
    if not current_site().redis_url and multiprocess.get_start_method() == "forkserver":
        from multiprocess import forkserver

        forkserver.ensure_running()
