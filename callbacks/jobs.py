"""The one background job: it runs the steps that the plan and the open view still lack."""

import logging
import os
import time
from collections.abc import Callable
from threading import Event, Thread
from typing import Any

from dash import Dash, Input, Output

from callbacks.analysis import steps_of
from callbacks.services.cache import remember
from callbacks.services.config import current_site
from callbacks.services.plans import plan_steps
from callbacks.services.slots import Slot
from callbacks.services.state import study_of
from callbacks.services.steps import Refusal, missing
from gridmend import InputError
from layouts import ids
from layouts.parts import Json

POLL_MILLISECONDS = 300
HEARTBEAT_SECONDS = 0.25
LAST_WORDS_SECONDS = 2
"""Dash passes on no progress from a job that has already gone."""


def register(app: Dash) -> None:
    app.callback(
        Output(ids.JOB_RESULT, "data"),
        Input(ids.JOB_REQUEST, "data"),
        background=True,
        progress=Output(ids.JOB_PROGRESS, "data"),
        cancel=Input(ids.JOB_CANCEL, "data"),
        interval=POLL_MILLISECONDS,
        prevent_initial_call=True,
    )(run_job)


def run_job(report: Callable[[Any], None], request: Json) -> Json:
    """Reports all the while, since silence is how the browser learns that a job has died."""
    status = {"token": request["token"], "title": "Starting", "share": 0.0, "done": 0}
    ended, slot, most = Event(), Slot(), current_site().caps.job_seconds
    latest = time.monotonic() + most

    def beat() -> None:
        while not ended.wait(HEARTBEAT_SECONDS):
            if time.monotonic() > latest:
                report(
                    [{**status, "problems": [f"This site stops a calculation after {most:g} s."]}]
                )
                time.sleep(LAST_WORDS_SECONDS)
                os._exit(1)  # A solver cannot be interrupted any other way.
            report([{**status, "beat": time.monotonic()}])
            slot.renew()

    (heart := Thread(target=beat, daemon=True)).start()
    try:
        with slot.held():
            _run_steps(request, status)
    except InputError as error:
        status["problems"] = error.shown()
    except Exception:
        logging.getLogger(__name__).exception("A job failed")
        status["problems"] = ["The calculation failed. Your edits are kept."]
    finally:
        ended.set()
        heart.join()
    return {**status, "ended": True}


def _run_steps(request: Json, status: Json) -> None:
    shown = request["shown"]
    steps = missing(
        plan_steps(shown["base"], study_of(shown), shown["outcome"]) | steps_of(request)
    )
    for done, step in enumerate(steps):
        title = f"{step.title} ({done + 1} of {len(steps)})" if len(steps) > 1 else step.title
        status.update(title=title, share=0.0, done=done)
        try:
            result = step.run(lambda share: status.update(share=share))
        except InputError as error:
            result = Refusal(error.shown())
        remember(step.key, result)
