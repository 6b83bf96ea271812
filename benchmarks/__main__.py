import os
import platform
from importlib import import_module

import click

SUITES = (
    "engine",
    "browser",
    "files",
    "gis",
    "uploads",
    "methods",
    "uncertainty",
    "hardening",
    "case",
    "field",
    "switching",
    "crews",
    "planner",
    "roads",
    "tickets",
    "record",
    "limits",
    "load",
    "crowd",
    "peer",
)


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(SUITES))
def main(suites: tuple[str, ...]) -> None:
    """Run these suites, or all of them, on an otherwise idle machine. Prints Markdown tables."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for suite in suites or SUITES:
        print(f"\n## {suite}\n\n| What | Target | Measured | |\n|---|---|---|---|", flush=True)
        for result in import_module(f"benchmarks.{suite}").measure():
            print(result, flush=True)


if __name__ == "__main__":
    main()
