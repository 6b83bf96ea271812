"""Finds the master file among a model's scripts."""

import posixpath

import networkx as nx

from gridmend.basics.errors import InputError, listed, quoted
from gridmend.formats.bundle import File
from gridmend.formats.opendss.script import Library, makes_circuit
from gridmend.formats.report import Report
from gridmend.formats.tally import Count

MOST_ROUTES = 200_000


class AmbiguousMasterError(InputError):
    def __init__(self, candidates: list[str]) -> None:
        super().__init__(
            f"There are several models: {listed(candidates, 20)}. Name one with --master."
        )
        self.candidates = candidates


def find_master(library: Library, named: str | None, report: Report) -> File:
    if named:
        if found := library.find("", named):
            return found
        raise InputError(f"The master file {quoted(named)} is not among the files.")
    candidates = _candidates(library)
    if not candidates:
        raise InputError("No OpenDSS file here has a 'New Circuit'. Add the master file.")
    for fits in (lambda stem: True, lambda stem: "master" in stem, lambda stem: stem == "master"):
        if len(fitting := [file for file in candidates if fits(file.stem.casefold())]) == 1:
            if others := [file.name for file in candidates if file is not fitting[0]]:
                report.warnings.append(f"Other models, left out: {listed(others)}.")
            return fitting[0]
    raise AmbiguousMasterError(sorted(file.name for file in candidates))


def _candidates(library: Library) -> list[File]:
    """The files that build a whole circuit. A run script only compiles or varies one of those."""
    scripts = {file.name: file for file in library.files if file.suffix == ".dss" and file.size}
    redirects: nx.DiGraph = nx.DiGraph()
    redirects.add_nodes_from(scripts)
    makers, with_lines = set(), set()
    for name, file in scripts.items():
        for command in library.commands_in(file):
            target = command.parameters[0][1] if command.parameters else ""
            if makes_circuit(command):
                makers.add(name)
            elif command.name == "new" and target.lower().startswith("line."):
                with_lines.add(name)
            elif command.name == "redirect":
                found = library.find(posixpath.dirname(name), target, file)
                redirects.add_edges_from([(name, found.name)] if found else [])

    candidates = set()
    routes = Count("routes between the files", MOST_ROUTES, " Open only the model that you need.")
    for maker in makers:
        # The circuit may be made in one part of several, such as the substation's file.
        above = {maker} | nx.ancestors(redirects, maker)
        reach = {}
        for name in above:
            reach[name] = nx.descendants(redirects, name)
            routes.add(maker, len(above) + len(reach[name]))
        lines = {name: (parts | {maker}) & with_lines for name, parts in reach.items()}
        whole = {name for name in reach if not any(lines[name] < other for other in lines.values())}
        candidates |= {name for name in whole if not reach[name] & whole} or whole
    return [scripts[name] for name in sorted(candidates)]
