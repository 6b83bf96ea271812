"""A master file with its includes written out, all taken from inside the bundle."""

import posixpath
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from gridmend.basics.errors import InputError, listed, quoted, refuse
from gridmend.basics.limits import check_unpacked_size, present_limits
from gridmend.formats.bundle import File
from gridmend.formats.opendss.harmless import is_harmless_command
from gridmend.formats.opendss.syntax import SHORTEST, Parameter, commands
from gridmend.formats.report import Report
from gridmend.formats.tally import Tally
from gridmend.formats.text import decode

MOST_REPEATS, SPARE_WORDS = 4, 20_000
"""Files may be included again until that adds this many times the model, and these words more."""
ELEMENTS_PER_LINE = 3
"""Phases are merged and secondaries folded, so a model has more lines than its feeder."""
DEEPEST_INCLUDE = 30
LONGEST_VARIABLE = 1000
INCLUDES = ("redirect", "compile")
NOT_TOPOLOGY = re.compile(
    "linecode|line_code|wire|cable|geometr|spacing|shape|curve|tcc|spectr|monitor|meter|plot"
    "|capcontrol|regcontrol|coord|profile",
    re.IGNORECASE,
)
"""Names of included files that the feeder can do without."""


class Command(NamedTuple):
    place: str
    name: str
    parameters: list[Parameter]
    folder: str = ""
    """Where the files that it names are looked for."""


def makes_circuit(command: Command) -> bool:
    given = command.parameters
    return command.name == "new" and bool(given) and given[0][1].lower().startswith("circuit.")


@dataclass
class Script:
    master: File
    commands: list[Command] = field(default_factory=list)
    coordinates: list[tuple[File, bool]] = field(default_factory=list)
    """Each file that the script loads coordinates from, and whether they are latitude first."""
    cleared: list[tuple[list[Command], list[tuple[File, bool]]]] = field(default_factory=list)
    """The commands and coordinates of each circuit that was cleared away."""
    lost_coordinates: list[str] = field(default_factory=list)
    shape_tables: dict[str, list[str]] = field(default_factory=dict)
    skipped: set[str] = field(default_factory=set)
    variables: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    included: set[str] = field(default_factory=set)
    spare_words: int = SPARE_WORDS


class Library:
    """The bundle's files, found as Windows would find them."""

    def __init__(self, files: list[File], report: Report) -> None:
        self.files, self.report, self.bytes_read = files, report, 0
        self._by_path = {file.name.casefold(): file for file in files} | {f.name: f for f in files}
        self._by_base = defaultdict(list)
        for file in files:
            self._by_base[posixpath.basename(file.name).casefold()].append(file)
        self._parsed: dict[str, list[Command]] = {}
        self.tally = Tally()

    def find(self, folder: str, written: str, asker: File | None = None) -> File | None:
        """By its path, or else by its name alone, since dropped files lose their folders."""
        path = posixpath.normpath(posixpath.join(folder, written.replace("\\", "/")))
        for name in (path, f"{path}.dss"):
            if found := self._by_path.get(name) or self._by_path.get(name.casefold()):
                return found
        namesakes = self._by_base[posixpath.basename(path).casefold()]
        others = [file for file in namesakes[:3] if file is not asker]
        return others[0] if len(others) == 1 else None

    def text(self, file: File) -> str:
        """Most stray bytes are in comments, so the code page is not worth a warning."""
        self.bytes_read += file.size
        check_unpacked_size("The model", self.bytes_read, "")
        return decode(file.name, file.read(self.tally.text_lines), Report(), strict=False)

    def commands_in(self, file: File) -> list[Command]:
        if file.name not in self._parsed:
            found = []
            for number, name, given in commands(self.text(file), file.name):
                self.tally.commands.add(file.name)
                self.tally.cells.add(file.name, len(given))
                found.append(Command(f"{file.name}, line {number}", name, given))
            self._parsed[file.name] = found
        return self._parsed[file.name]

    def flatten(self, master: File) -> Script:
        script = Script(master)
        self._run(script, [master])
        refuse(script.problems)
        self._choose_circuit(script)
        if not any(map(makes_circuit, script.commands)):
            raise InputError(
                f"{master.name}: there is no 'New Circuit', so it is not a master file."
            )
        _check_line_elements(script)
        self.report.notes.insert(0, f"Read the OpenDSS model {master.name}.")
        if script.skipped:
            self.report.notes.append(
                f"Commands not needed, and not run: {listed(sorted(script.skipped), 12)}."
            )
        return script

    def _choose_circuit(self, script: Script) -> None:
        """The last one with elements, since a script may tidy up after itself with Clear."""
        runs = [*script.cleared, (script.commands, script.coordinates)]
        whole = [run for run in runs if _has_network(run[0])]
        if not whole:
            return
        script.commands, script.coordinates = whole[-1]
        names = [c.parameters[0][1].lower() for run, _ in whole for c in run if makes_circuit(c)]
        if others := [name[:60] for name in dict.fromkeys(names) if name != names[-1]]:
            self.report.warnings.append(
                f"Only the script's last circuit was read. Left out: {listed(others)}."
            )

    def _run(self, script: Script, stack: list[File]) -> None:
        folder = posixpath.dirname(stack[-1].name)
        self._count_inclusion(script, stack[-1])
        for command in self.commands_in(stack[-1]):
            if script.variables:
                command = command._replace(parameters=_expanded(command, script.variables))
            _, name, given, _ = command
            target = given[0][1] if given else ""
            if name in INCLUDES:
                included = self._include(script, stack, folder, command)
                if included and name == "compile":
                    folder = posixpath.dirname(included.name)
            elif name in ("buscoords", "latlongcoords"):
                if found := self.find(folder, target):
                    script.coordinates.append((found, name == "latlongcoords"))
                else:
                    script.lost_coordinates.append(target[:60])
            elif name == "cd":
                folder = _moved(folder, target)
            elif name == "var":
                script.variables |= {key: value[:LONGEST_VARIABLE] for key, value in given if key}
            elif name in ("clear", "clearall"):
                _clear(script)
            elif name in SHORTEST or not is_harmless_command(name):
                script.commands.append(command._replace(folder=folder))
                if name == "set" and (path := dict(given).get("datapath")):
                    folder = _moved(folder, path)
            else:
                script.skipped.add(name[:20])

    def _count_inclusion(self, script: Script, file: File) -> None:
        """Files that each include the next twice would double the work with every one."""
        own = self.commands_in(file)
        # A long value costs as much to copy as many short ones.
        words = max(sum(1 + len(command.parameters) for command in own), file.size // 100)
        if file.name not in script.included:
            script.included.add(file.name)
            script.spare_words += MOST_REPEATS * words
            return
        self.tally.commands.add(script.master.name, len(own))
        script.spare_words -= words
        if script.spare_words < 0:
            raise InputError(
                f"{script.master.name}: its includes repeat each other too often, "
                f"as with {quoted(file.name)}."
            )

    def _include(
        self, script: Script, stack: list[File], folder: str, command: Command
    ) -> File | None:
        written = command.parameters[0][1] if command.parameters else ""
        found = self.find(folder, written, stack[-1])
        if found in stack or len(stack) > DEEPEST_INCLUDE:
            raise InputError(
                f"{command.place}: {quoted(written)} includes itself, or nests too deep."
            )
        if found:
            self._run(script, [*stack, found])
        elif NOT_TOPOLOGY.search(re.split(r"[\\/]", written)[-1]):
            self.report.notes.append(
                f"{command.place}: did without {quoted(written)}, which is outside the files opened."
            )
            if "control" in written.lower():
                # Left among the commands, it is named as one that was not carried out.
                script.commands.append(command)
        else:
            script.problems.append(
                f"{command.place}: {quoted(written)} is missing, or outside the files opened. "
                "Open a folder or zip that holds the whole model."
            )
        return found


def _moved(folder: str, written: str) -> str:
    return posixpath.join(folder, written.replace("\\", "/"))[-LONGEST_VARIABLE:]


def _has_network(commands: list[Command]) -> bool:
    made = (c.parameters[0][1].lower() for c in commands if c.name == "new" and c.parameters)
    has_branch = any(name.startswith(("line.", "transformer.")) for name in made)
    return has_branch and any(map(makes_circuit, commands))


def _clear(script: Script) -> None:
    if any(map(makes_circuit, script.commands)):
        script.cleared.append((script.commands, script.coordinates))
    script.commands, script.coordinates = [], []


def _check_line_elements(script: Script) -> None:
    """Before the engine builds them."""
    made = (c.parameters[0][1].lower() for c in script.commands if c.name == "new" and c.parameters)
    count, most = len({name for name in made if name.startswith("line.")}), present_limits().lines
    if count > ELEMENTS_PER_LINE * most:
        raise InputError(
            f"{script.master.name}: it defines {count:,} lines. A feeder may have {most:,}."
        )


def _expanded(command: Command, variables: dict[str, str]) -> list[Parameter]:
    def value_of(match: re.Match[str]) -> str:
        return variables.get(match[0].lower(), match[0])

    return [(name, re.sub(r"^@[^.^]+", value_of, value)) for name, value in command.parameters]
