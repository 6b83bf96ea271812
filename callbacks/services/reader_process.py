"""The process that reads what visitors send. Calls come in and answers go out, both pickled."""

import gc
import logging
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from callbacks.services.config import current_site
from gridmend import InputError
from gridmend.basics.limits import MEGABYTE, limited_to
from gridmend.formats.inputs import open_example


def _answer(work: Callable[..., object], arguments: tuple[Any, ...]) -> object:
    caps = current_site().caps
    try:
        with limited_to(caps.lines, caps.unpacked_mb * MEGABYTE):
            return work(*arguments)
    except InputError as error:
        return InputError(*error.shown())
    except RecursionError:
        return InputError("What was sent is nested too deeply.")
    except MemoryError:
        return InputError("The server ran out of memory while reading this.")
    except Exception:
        logging.getLogger(__name__).exception("Reading failed")
        return InputError("Something went wrong in reading this.")


def main() -> None:
    # Whatever a library prints must not get among the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    for module in ("gridmend.formats.opendss", "gridmend.formats.tables.workbook"):
        import_module(module)
    open_example("ieee13")  # The first study builds the checks that all others use.
    gc.set_threshold(100_000)  # Looking for cycles among a table's rows takes a fifth of the time.
    answer: object = "ready"
    with suppress(EOFError, OSError, KeyboardInterrupt), answers:
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = _answer(*pickle.load(sys.stdin.buffer))


if __name__ == "__main__":
    main()
