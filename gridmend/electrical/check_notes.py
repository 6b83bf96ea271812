"""What a check of the switching had to assume, or could not see."""

from collections.abc import Iterator

import numpy as np

from gridmend.basics.arrays import Flags
from gridmend.basics.errors import counted, listed, quoted
from gridmend.electrical.checker import StateChecker
from gridmend.network.feeder import Feeder


def check_notes(checker: StateChecker, solved: int, states: int, ties: list[int]) -> Iterator[str]:
    """Yield the notes on a plan that closes these ties, of whose states a power flow `solved` so many."""
    feeder, is_rated = checker.feeder, ~np.isnan(checker.screen.rated_current)
    if checker.why_no_power_flow:
        yield checker.why_no_power_flow
    elif feeder.kept_circuit and solved < states:
        yield (
            f"There was time for a power flow of only {solved:,} of the {states:,} states. The "
            "rest passed or failed on estimated currents, and their voltages are unknown."
        )
    if not feeder.kept_circuit:
        yield "The feeder has no impedances, so voltage is not checked."
    if not is_rated.any():
        yield f"Loading is not checked, since {_why_unrated(checker)}."
    elif not feeder.kept_circuit:
        yield "Loads are taken at unity power factor. Raise the load factor to allow for less."
    if is_rated.any():
        yield from _missing_ratings(feeder, is_rated, ties)
    if solved and feeder.circuit:
        yield from feeder.circuit.dropped
    yield from _faults_when_normal(checker)


def _faults_when_normal(checker: StateChecker) -> Iterator[str]:
    normal, limits, names = checker.normal, checker.screen.limits, checker.feeder.lines.names
    if len(over := np.flatnonzero(normal.allowed.loading > limits.loading)):
        yield (
            "These lines pass the loading limit even in the normal state, and may carry as much "
            f"as they do then: {listed([quoted(names[line]) for line in over])}."
        )
    if under := int((normal.reading.load_voltage < limits.voltage).sum()):
        yield (
            "Even in the normal state the voltage is under the limit at "
            f"{counted(under, 'bus', 'buses')}, where it may stay as it is then."
        )


def _missing_ratings(feeder: Feeder, is_rated: Flags, closed: list[int]) -> Iterator[str]:
    lines, names = feeder.lines, feeder.lines.names
    # A switch is in series with the lines at its ends, whose ratings stand for it.
    lacks_rating = ~is_rated & (lines.length_km != 0)
    if ties := [quoted(names[tie]) for tie in closed if lacks_rating[tie]]:
        yield f"These ties have no rating, and are taken to carry anything: {listed(ties)}."
    unrated = lacks_rating & feeder.in_service
    if unrated.any():
        yield f"There is no rating for {unrated.sum():,} of the {counted(len(names), 'line')}."
        carrying = np.flatnonzero(unrated & _leads_to(feeder, closed))
        if len(carrying):
            named = listed([quoted(names[line]) for line in carrying])
            yield f"Of those, these lead to a tie that closes: {named}."


def _leads_to(feeder: Feeder, ties: list[int]) -> Flags:
    """Per line: whether it is on the normal path to either end of one of these ties."""
    is_end = np.zeros(len(feeder.buses))
    is_end[feeder.lines.from_bus[ties]] = is_end[feeder.lines.to_bus[ties]] = 1
    return feeder.behind_lines(is_end) > 0


def _why_unrated(checker: StateChecker) -> str:
    feeder, given = checker.feeder, checker.screen.limits.ratings
    if np.isnan(feeder.lines.amps).all() and not any(amps for _, amps in given):
        return "no line has a rating"
    return "the loads have no kW" if feeder.buses.kw is None else "the lines have no kV"
