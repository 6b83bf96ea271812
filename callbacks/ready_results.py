"""Has a public site work out the built-in storms' results before any visitor asks."""

import secrets
import time
from collections.abc import Iterator
from contextlib import suppress

from callbacks.jobs import job_queue, missing_steps
from gridmend import InputError
from gridmend.examples import EXAMPLES
from layouts.parts import Json
from layouts.present.stories import STORIES

SECONDS_BETWEEN = 3600
VIEWS = (
    ("restore", ""),
    ("compare", ""),
    ("uncertainty", "times"),
    ("uncertainty", "storms"),
    ("harden", ""),
)


def requests_of_a_first_visit() -> Iterator[Json]:
    """The likeliest first. The page opens on the last of the built-in feeders."""
    shown = [{"base": base, "settings": None} for base in reversed(EXAMPLES)]
    for view, question in VIEWS:
        yield from ({"view": view, "question": question, "shown": one} for one in shown)
    yield from ({"view": "present", "question": story, "shown": shown[0]} for story in STORIES)


def keep_results_ready() -> None:
    """Results expire or are pushed out, so it looks again now and then."""
    while True:
        for asked in requests_of_a_first_visit():
            with suppress(InputError):
                if steps := missing_steps(asked)["steps"]:
                    job_queue().submit(secrets.token_hex(), asked, steps, address="")
        time.sleep(SECONDS_BETWEEN)
