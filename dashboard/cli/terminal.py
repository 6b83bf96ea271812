"""What a command says while it works."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from gridmend.runtime import compiling
from gridmend.runtime.progress import Progress, silent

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


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        click.echo(prefix + record.getMessage(), err=True)


@contextmanager
def notices_on_stderr() -> Iterator[None]:
    """So that a first run says why it is slow."""
    log, handler = compiling.log, _Notices()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    log.propagate = False
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.propagate = True
