"""The words in which people say how far a job has come."""

from gridmend.basics.errors import InputError, quoted
from gridmend.study.reports import Status

WORDS: dict[Status, str] = {
    "done": "done, complete, completed, finished, repaired, restored, closed, fixed, resolved, energized",
    "under way": "under way, in progress, started, working, ongoing, on site, on scene, arrived, active, wip",
    "late": "late, delayed, overdue, behind, running late",
    "en route": "en route, on the way, on route, in route, dispatched, driving, travelling, traveling, "
    "in transit",
    "not started": "not started, pending, waiting, to do, open, new, queued, planned, scheduled, "
    "assigned, unassigned, released",
    "on hold": "on hold, hold, held, suspended, deferred, paused",
    "dropped": "dropped, cancelled, canceled, void, duplicate, no damage, not found, ok",
    "reopened": "reopened, reopen, failed again",
}
_MEANINGS = {
    word.replace(" ", ""): status for status, own in WORDS.items() for word in own.split(", ")
}


def status_in(word: str) -> Status | None:
    """Return the status that a word means, if it is known. What follows in brackets is a remark."""
    return _MEANINGS.get("".join(filter(str.isalpha, word.casefold().partition("(")[0])))


def status_meant(word: str) -> Status:
    if not (status := status_in(word)):
        raise InputError(
            "The status must be done or under way, or else en route, late, not started, on hold, "
            f"reopened or dropped, not {quoted(word)}."
        )
    return status
