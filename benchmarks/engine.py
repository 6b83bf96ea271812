"""The speed of the conversion algorithm and of the command line."""

import compileall
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import gridmend
from benchmarks.measuring import at_most, in_fresh_process, seconds, synthetic_study


def conversion_seconds(lines: int, reach: int, repeats: int) -> float:
    """From a study's settings to its harm and bound, with the repair tree built afresh."""
    study = synthetic_study(lines, reach).edit(crews=10, method="conversion")
    return seconds(
        lambda: gridmend.plan(gridmend.Study(study.built, study.options, study.record)).gap, repeats
    )


def measure() -> Iterator[str]:
    took = 1000 * conversion_seconds(2500, 20, repeats=51)
    yield at_most("Conversion with its harm, 2,500 repairs, 10 crews", took, 15, "ms")
    for shape, reach in (("a tree", 20), ("one chain", 1)):
        small, _ = in_fresh_process(conversion_seconds, 10_000, reach, 21)
        large, memory = in_fresh_process(conversion_seconds, 100_000, reach, 7)
        yield at_most(f"100,000 repairs as {shape}", large, 2, "s")
        yield at_most("... peak memory of the process", memory, 500, "MB")
        yield at_most("... against 10,000 repairs", large / small, 15, "times")
    for package in ("gridmend", "dashboard"):  # As pip does on installing.
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)
    command = [Path(sys.executable).with_name("gridmend"), "plan", "ieee123"]
    took = seconds(lambda: subprocess.run(command, check=True, capture_output=True), 7)
    yield at_most("`gridmend plan ieee123`, whole process", took, 1, "s")
