"""A small process that ends a child, and all that it started, once the child's parent has gone.

A killed parent cannot clean up, and a child that is busy in compiled code cannot notice. This is
run by its path, and imports nothing of Gridmend, so that it starts at once.
"""

import subprocess
import sys
import time
from contextlib import suppress

import psutil

POLL_SECONDS = 0.2


def watch(child: int) -> "subprocess.Popen[bytes]":
    """The watchdog ends by itself soon after the child does."""
    return subprocess.Popen(
        (sys.executable, "-P", __file__, str(psutil.Process().pid), str(child)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Out of reach of a signal to the parent's whole group
    )


def family_of(process: psutil.Process) -> list[psutil.Process]:
    """With all its descendants."""
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def end_family(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        process.suspend()  # Or it could start another child meanwhile.
    for member in reversed(family_of(process)):
        with suppress(psutil.Error):
            member.kill()


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def main(parent_id: int, child_id: int) -> None:
    with suppress(psutil.NoSuchProcess):
        child = psutil.Process(child_id)
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            while _is_alive(parent) and _is_alive(child):
                time.sleep(POLL_SECONDS)
        end_family(child)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
