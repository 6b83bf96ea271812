"""`best` beside OR-Tools CP-SAT. It needs the `benchmark` extra, and takes over ten minutes."""

import json
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from statistics import mean, median

import gridmend
from benchmarks.measuring import at_least, observed
from benchmarks.methods import storms
from gridmend import Study
from gridmend.kernels import load_kernels


def cp_sat(studies: list[Study], seconds: float) -> list[tuple[float, bool, float]]:
    """Each study's harm, whether it is proved, and the time taken."""
    problems = []
    for study in studies:
        quick = gridmend.plan(study, method="conversion")
        tree, start = quick.repair_tree, quick.schedule
        problems.append(
            {
                **{name: getattr(tree, name).tolist() for name in ("zone", "parent", "weight")},
                "hours": tree.hours.astype(int).tolist(),
                "crews": study.settings.crews,
                "seconds": seconds,
                "hint": [int(hour) for hour in (*start.start[tree.source], *start.energized)],
            }
        )
    command = [sys.executable, "-m", "benchmarks.cp_sat"]
    return json.loads(subprocess.check_output(command, input=json.dumps(problems), text=True))


def measure() -> Iterator[str]:
    if not find_spec("ortools"):
        yield observed("CP-SAT", 'skipped: pip install ".[benchmark]"')
        return
    load_kernels()
    for feeder, crews, count, own_seconds in (("ieee13", 2, 200, None), ("ieee123", 5, 20, 2)):
        studies = storms(feeder, crews, count)
        own = [gridmend.plan(study, time_limit=own_seconds).harm for study in studies]
        harms, proofs, times = zip(*cp_sat(studies, 30), strict=True)
        excess = [100 * (theirs / ours - 1) for ours, theirs in zip(own, harms, strict=True)]
        no_worse = sum(share > -1e-7 for share in excess)
        yield at_least(
            f"{feeder}: `best` is no worse than CP-SAT given 30 s on", no_worse, count, "storms"
        )
        found = f"{abs(mean(excess)):.2f}% {'more' if mean(excess) > -1e-7 else 'less'} harm"
        yield observed("... CP-SAT", f"{found}, {sum(proofs)} proved, median {median(times):.2g} s")
