"""In the child process: which conductors of the engine's elements are open."""

from typing import Any

from gridmend.formats.opendss.commands import Rewriter, spelled
from gridmend.formats.opendss.model import Branch, Part

MAX_IGNORED_NANOFARADS = 100
"""A line that is open at one end still charges from the other. This much gives 6 kvar at 12 kV."""


def open_conductors(element: Any) -> list[tuple[int, int]]:
    """Return the terminal and number, both from 1, of each conductor that is open."""
    return [
        (terminal, conductor)
        for terminal in range(1, element.NumTerminals + 1)
        if element.IsOpen(terminal, 0)
        for conductor in range(1, element.NumConductors + 1)
        if element.IsOpen(terminal, conductor)
    ]


def close_all(
    engine: Any, rewriter: Rewriter, elements: list[tuple[str, str]]
) -> dict[tuple[str, str], list[tuple[int, int]]]:
    """Close these elements, and return the conductors that were open or that a control would open."""
    element, opened = engine.ActiveCktElement, {}
    held = dict(rewriter.held_open)
    for kind, name in elements:
        engine.SetActiveElement(f"{kind}.{spelled(name)}")
        end = held.get(f"{kind}.{name}", "")
        if end.isdecimal() and 0 < int(end) <= element.NumTerminals:
            element.Open(int(end), 0)
        if conductors := open_conductors(element):
            for terminal, conductor in conductors:
                element.Close(terminal, conductor)
            if element.Enabled:
                opened[kind, name] = conductors
    return opened


def is_cut_off(load: Any, conductors: list[tuple[int, int]]) -> bool:
    return all((1, phase) in conductors for phase in range(1, load.NumPhases + 1))


def matters_open(part: Part, branch: Branch | None, conductors: list[tuple[int, int]]) -> bool:
    """Return whether it matters that the power flow opens a branch at both ends or not at all."""
    if not branch:
        return True
    if not branch.is_open or len({terminal for terminal, _ in conductors}) > 1:
        return False
    if part.kind == "line":
        return max(dict(part.values)["cmatrix"]) * part.sizes[0] > MAX_IGNORED_NANOFARADS
    return len(set(branch.buses)) > 2
