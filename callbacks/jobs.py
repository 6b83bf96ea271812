"""A page's background job: the steps that its plan and its open view still lack."""

import json
import re
from contextlib import suppress
from importlib import import_module
from math import inf
from threading import Thread

from dash import Dash
from flask import Response, abort, request

from callbacks.analysis import steps_of
from callbacks.questions import answer_to, as_json, respond
from callbacks.services.board import MemoryBoard, RedisBoard
from callbacks.services.cache import check_cache, is_kept, remember
from callbacks.services.config import current_site
from callbacks.services.per_process import once_per_process
from callbacks.services.plans import plan_steps
from callbacks.services.queue import JobQueue
from callbacks.services.runner import Runner, usual_workers
from callbacks.services.state import study_of
from callbacks.services.steps import Refusal, Step, missing
from gridmend import InputError
from gridmend.kernels import load_kernels
from gridmend.runtime.progress import Progress
from layouts.parts import Json

LOADED_LATE = (
    "gridmend.hardening.integer_program",
    "gridmend.planning.held_back",
    "networkx",
    "gridmend.scheduling.best",
    "gridmend.scheduling.thesis.integer_program",
    "gridmend.scheduling.thesis.linear_program",
    "gridmend.scheduling.routes.search",
)


def register(app: Dash) -> None:
    route = f"{app.config.routes_pathname_prefix}jobs/<token>"
    for method, view in (("POST", start_job), ("GET", follow_job), ("DELETE", cancel_job)):
        app.server.add_url_rule(route, view_func=view, methods=[method])


@once_per_process
def job_queue() -> JobQueue:
    site = current_site()
    return JobQueue(RedisBoard() if site.redis_url else MemoryBoard(), site.caps)


def new_runner(workers: int) -> Runner:
    return Runner(job_queue(), workers, load_everything, run_step)


@once_per_process
def own_runner() -> Runner | None:
    """A site with Redis has `gridmend worker` instead."""
    site = current_site()
    if site.redis_url:
        return None
    runner = new_runner(usual_workers() if site.caps.jobs == inf else int(site.caps.jobs))
    Thread(target=runner.run_for_ever, daemon=True).start()
    return runner


def start_job(token: str) -> Response:
    if not re.fullmatch(r"[\w-]{1,64}", token):
        abort(404)
    answer = answer_to(missing_steps)
    if not answer:  # A helper is still listing the steps.
        return respond(None)
    found = json.loads(answer)
    if "problems" in found:
        return respond(answer)
    try:
        if found["steps"]:
            check_cache()
        job_queue().submit(token, request.get_json(), found["steps"], request.remote_addr or "?")
    except InputError as error:
        return respond(as_json({"problems": error.shown()}))
    if runner := own_runner():
        runner.wake()
    return follow_job(token)


def follow_job(token: str) -> Response:
    """A job that is `unknown`, as after a restart, is for the page to start again."""
    try:
        status = job_queue().status(token) or {"unknown": True}
    except InputError as error:
        status = {"problems": error.shown()}
    response = respond(as_json(status))
    response.headers["Cache-Control"] = "no-store"
    return response


def cancel_job(token: str) -> Response:
    with suppress(InputError):  # Nothing asks after it any more, so it will lapse.
        job_queue().cancel(token[:64])
    if runner := own_runner():
        runner.wake()
    return respond(b"{}")


def all_steps(asked: Json) -> dict[str, Step]:
    shown = asked["shown"]
    return plan_steps(shown["base"], study_of(shown), shown.get("outcome")) | steps_of(asked)


def missing_steps(asked: Json) -> Json:
    return {"steps": [[step.key, step.title] for step in missing(all_steps(asked))]}


def load_everything(_: Progress) -> None:
    """Before a worker's first step, so that no search lacks its kernels, and no stop cuts an import."""
    for module in LOADED_LATE:
        import_module(module)
    load_kernels()


def run_step(progress: Progress, asked: Json, key: str) -> None:
    if is_kept(key):
        return
    step = next((step for step in all_steps(asked).values() if step.key == key), None)
    if not step:
        raise InputError("The server's workers run another version of Gridmend than its pages.")
    try:
        step.run_and_keep(progress)
    except InputError as error:
        remember(key, Refusal(error.shown()))
