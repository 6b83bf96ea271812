"""What a web process does besides answering requests."""

import time
from math import inf
from threading import Thread

from callbacks import restore
from callbacks.jobs import job_queue, own_runner
from callbacks.ready_results import keep_results_ready
from callbacks.services.config import current_site
from callbacks.services.per_process import once_per_process
from callbacks.services.readers import keep_one_ready
from callbacks.services.store import sweep
from gridmend.examples import EXAMPLES

SWEEP_SECONDS = 3600


@once_per_process
def start_background_work() -> None:
    """The first worker starts now, so that it has compiled the searches before anyone needs them."""
    site = current_site()
    Thread(target=_rehearse_a_first_visit, daemon=True).start()
    job_queue()
    own_runner()
    keep_one_ready()
    if site.is_public:
        Thread(target=keep_results_ready, daemon=True).start()
    if site.caps.retention_days != inf:
        Thread(target=_keep_sweeping, daemon=True).start()


def _rehearse_a_first_visit() -> None:
    """It reads the feeder and lays out its map while the first visitor's browser is still loading."""
    restore.answer({"state": {"base": [*EXAMPLES][-1]}})


def _keep_sweeping() -> None:
    while True:
        sweep()
        time.sleep(SWEEP_SECONDS)
