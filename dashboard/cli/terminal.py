"""The command line's progress bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from gridmend.progress import Progress, silent

STEPS = 1000


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """On standard error, and only where that is a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    with click.progressbar(length=STEPS, label=label, file=sys.stderr, show_eta=False) as bar:

        def show(share: float) -> None:
            bar.update(max(0, round(share * STEPS) - bar.pos))

        yield show
        show(1)
