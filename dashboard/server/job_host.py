"""Imported by the process that jobs are forked from, to load once what they all need."""

import os
from importlib import import_module

JOB_NICENESS = 10


def prepare() -> None:
    # Edits and page loads come before searches.
    os.nice(JOB_NICENESS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from callbacks.services.keys import content_key
    from gridmend.examples import EXAMPLES
    from gridmend.formats.inputs import open_example
    from gridmend.kernels import load_kernels

    for module in ("diskcache", "gridmend.scheduling.best", "gridmend.scheduling.linear_program"):
        import_module(module)
    content_key([open_example(name).name for name in EXAMPLES])
    load_kernels()


prepare()
