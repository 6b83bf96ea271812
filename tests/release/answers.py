"""Asks whichever Gridmend is imported for its answers, through its public interface alone."""

import csv
import inspect
import json
import shlex
from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path

import click
import numpy as np
from click.testing import CliRunner

import gridmend
from dashboard.cli import main

MOST_ENTRIES = 12


def write_files(files, folder):
    for name, text in files.items():
        (Path(folder) / name).write_text(text, "utf-8")


def run(command):
    result = CliRunner().invoke(main, shlex.split(command))
    assert result.exit_code == 0, f"{command}: {result.output} {result.exception!r}"
    return result.stdout


def printed(command):
    return json.loads(run(f"{command} --json"))


def exported(command):
    """The rows of the CSV file that the command writes."""
    run(f"{command} --out written.csv")
    with Path("written.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def evaluated(expression):
    return eval(expression, {"gridmend": gridmend})


def value_of(expression):
    value = evaluated(expression)
    return dict(value) if isinstance(value, Mapping) else np.asarray(value).tolist()


def kinds_of_members(expression, names):
    found = evaluated(expression)
    return {name: _kind(attrgetter(name)(found)) for name in names}


def _kind(value):
    if callable(value):
        return signature(value)
    for name, kinds in {
        "flag": bool,
        "number": int | float,
        "text": str,
        "mapping": Mapping,
        "sequence": list | tuple,
        "array": np.ndarray,
        "nothing": type(None),
    }.items():
        if isinstance(value, kinds):
            return name
    return "object"


def signature(function):
    """For each parameter, how it is passed and whether it must be."""
    return {
        name: f"{parameter.kind.description}, "
        + ("required" if parameter.default is parameter.empty else "optional")
        for name, parameter in inspect.signature(function).parameters.items()
    }


def functions():
    public = {name: getattr(gridmend, name) for name in gridmend.__all__}
    return {name: signature(found) for name, found in public.items() if inspect.isfunction(found)}


def flags():
    """By command and flag: how many values it takes, whether it repeats, and its choices."""

    def described(option):
        choices = sorted(option.type.choices) if isinstance(option.type, click.Choice) else []
        return [0 if option.is_flag else option.nargs, option.multiple, choices]

    return {
        name: {
            option.opts[0]: described(option)
            for option in command.params
            if isinstance(option, click.Option)
        }
        for name, command in {"": main, **main.commands}.items()
    }


def thinned(value, depth=0):
    """Long lists and tables cut to a few evenly spaced entries, to keep the record small."""
    if isinstance(value, list):
        if len(value) <= MOST_ENTRIES:
            return [thinned(entry, depth + 1) for entry in value]
        places = np.linspace(0, len(value) - 1, MOST_ENTRIES // 2).astype(int).tolist()
        return {"length": len(value), "at": {str(at): value[at] for at in places}}
    if isinstance(value, dict):
        names = list(value)
        is_table = depth and "harm" not in value
        names = names[:: 1 + len(names) // MOST_ENTRIES] if is_table else names
        return {name: thinned(value[name], depth + 1) for name in names}
    return value
