"""Has every state of a plan in which a tie is closed judged, as far as the feeder's data allows."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import reduce
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.basics.errors import counted, listed, quoted
from gridmend.electrical.check import ElectricalCheck
from gridmend.electrical.power_flow import NoPowerFlowError, PowerFlow
from gridmend.electrical.readings import Bar, Fault, Reading, State
from gridmend.electrical.screen import Screen, screen_of
from gridmend.network.feeder import Feeder
from gridmend.network.phases import letters
from gridmend.planning.results.switching_order import Timeline
from gridmend.runtime import clock
from gridmend.runtime.budget import Budget, TimeLimit
from gridmend.study.study import Study

MAX_SECONDS, DEAD_PU = 30.0, 0.05
SECONDS_PER_STATE, SECONDS_PER_BUS = 0.002, 2e-5
"""The work of one power flow."""
MAX_STATES, SECONDS_FOR_TOO_MANY = 600, 3.0
"""Where there is no hope of solving them all, only some are."""
MIN_JUDGED, NO_WORSE = 4, 0.005


class Verdict(NamedTuple):
    reading: Reading
    bar: Bar
    faults: tuple[Fault, ...]
    is_power_flow: bool


class Judge:
    """By OpenDSS while that works and there is time, and otherwise by ratings and phases."""

    def __init__(self, study: Study, power_flow: PowerFlow | None, budget: Budget) -> None:
        self._study, self._power_flow, self._budget = study, power_flow, budget
        self.seconds = 0.0
        """By the clock, in power flows."""
        self._verdicts: dict[bytes, Verdict] = {}
        self._why_not = ""

    @property
    def screen(self) -> Screen:
        return screen_of(self._study.feeder, self._study.limits)

    def verdict(self, state: State) -> Verdict:
        if state.key not in self._verdicts:
            self._verdicts[state.key] = self._by_power_flow(state) or self._by_ratings(state)
        return self._verdicts[state.key]

    def refused(
        self, timeline: Timeline, stress: Callable[[State], float]
    ) -> list[tuple[float, State]]:
        """Return some of a plan's states that have a new fault, if any has, with their hours."""
        at_first, inherited = timeline.first.state_at(timeline.first.start), tuple[Fault, ...]()
        if at_first.has_tie_closed(self._study.feeder):
            inherited = self.verdict(at_first).faults
        # Those nearest to a limit are the likeliest to be refused, which spares solving the rest.
        states = sorted(self._expected(timeline), key=lambda pair: -stress(pair[1]))
        refused: list[tuple[float, State]] = []
        for count, (hour, state) in enumerate(states):
            if refused and count >= MIN_JUDGED:
                break
            if any(_is_new(fault, inherited) for fault in self.verdict(state).faults):
                refused.append((hour, state))
        return refused

    def _expected(self, timeline: Timeline) -> list[tuple[float, State]]:
        if len(states := tied_states(timeline)) > MAX_STATES:
            self._budget.spend(max(0.0, self._budget.unspent - SECONDS_FOR_TOO_MANY))
        return states

    def _by_power_flow(self, state: State) -> Verdict | None:
        if self._power_flow is None or not self._budget.left:
            return None
        began = clock.now()
        try:
            bar, reading = self._power_flow.bar, self._power_flow.read(state)
        except NoPowerFlowError as error:
            self._power_flow, self._why_not = None, f"There is no power flow, since {error}."
            return None
        self.seconds += clock.now() - began
        self._budget.spend(SECONDS_PER_STATE + SECONDS_PER_BUS * len(state.lit))
        # OpenDSS would feed a transformer backwards without a word.
        reading = replace(reading, faults=self.screen.read(state).faults or reading.faults)
        return Verdict(reading, bar, bar.faults(reading), is_power_flow=True)

    def _by_ratings(self, state: State) -> Verdict:
        found, bar = self.screen.read(state), self.screen.bar
        reading = replace(
            found, voltage=found.voltage * np.nan, load_voltage=found.voltage * np.nan
        )
        return Verdict(reading, bar, bar.faults(reading), is_power_flow=False)

    def check(self, timeline: Timeline) -> tuple[ElectricalCheck, list[list[float | None]]]:
        """With the highest loading and the lowest voltage after each step."""
        feeder, tied = self._study.feeder, self._expected(timeline)
        verdicts = [(hour, self.verdict(state)) for hour, state in tied]
        # With no tie closed, what is shown is the normal state.
        judged = [verdict for _, verdict in verdicts] or [self.verdict(State.normal(feeder))]
        solved = sum(verdict.is_power_flow for verdict in judged)
        loadings = [one.reading.highest_loading for one in judged]
        voltages = [one.reading.lowest_voltage for one in judged]
        check = ElectricalCheck(
            "power flow" if solved == len(judged) else "ratings",
            max((value for value in loadings if value is not None), default=None),
            min((value for value in voltages if value is not None), default=None),
            tuple(_violations(feeder, verdicts)),
            len(verdicts),
            notes=tuple(self._notes(solved, len(judged), timeline)),
            most_loaded_line=_worst(feeder.lines.names, [one.reading.loading for one in judged]),
            lowest_bus=_worst(feeder.buses.names, [-one.reading.load_voltage for one in judged]),
        )
        after = (self.verdict(effect.state).reading for effect in timeline.effects())
        readings = [[reading.highest_loading, reading.lowest_voltage] for reading in after]
        return replace(check, seconds=round(self.seconds, 4)), readings

    def _notes(self, solved: int, states: int, timeline: Timeline) -> Iterator[str]:
        feeder, is_rated = self._study.feeder, ~np.isnan(self.screen.rated_current)
        if self._why_not:
            yield self._why_not
        elif feeder.kept_circuit and solved < states:
            yield (
                f"There was time for a power flow of only {solved:,} of the {states:,} states. The "
                "rest passed or failed on estimated currents, and their voltages are unknown."
            )
        if not feeder.kept_circuit:
            yield "The feeder has no impedances, so voltage is not checked."
        if not is_rated.any():
            yield f"Loading is not checked, since {_why_unrated(self._study)}."
        elif not feeder.kept_circuit:
            yield "Loads are taken at unity power factor. Raise the load factor to allow for less."
        if is_rated.any():
            yield from _missing_ratings(feeder, is_rated, timeline)
        if solved and feeder.circuit:
            yield from feeder.circuit.dropped
        yield from self._faults_when_normal()

    def _faults_when_normal(self) -> Iterator[str]:
        feeder, screen, names = self._study.feeder, self.screen, self._study.feeder.lines.names
        normal = self.verdict(State.normal(feeder))
        if len(over := np.flatnonzero(normal.bar.loading > screen.limits.loading)):
            yield (
                "These lines pass the loading limit even in the normal state, and may carry as much "
                f"as they do then: {listed([quoted(names[line]) for line in over])}."
            )
        if under := int((normal.reading.load_voltage < screen.limits.voltage).sum()):
            yield (
                "Even in the normal state the voltage is under the limit at "
                f"{counted(under, 'bus', 'buses')}, where it may stay as it is then."
            )


@contextmanager
def judging(study: Study, cap: float) -> Iterator[Judge]:
    with ExitStack() as stack:
        feeder, power_flow = study.feeder, None
        if feeder.kept_circuit:
            power_flow = stack.enter_context(PowerFlow(feeder, study.limits))
        yield Judge(study, power_flow, Budget(MAX_SECONDS, TimeLimit(2 * cap)))


def tied_states(timeline: Timeline) -> list[tuple[float, State]]:
    """Each once, in order: those that last, and those between the steps of one hour."""
    feeder, found = timeline.study.feeder, dict[bytes, tuple[float, State]]()
    passing = ((effect.move.hour, effect.state) for effect in timeline.effects())
    for hour, state in sorted([*passing, *timeline.states()], key=lambda pair: pair[0]):
        if state.has_tie_closed(feeder):
            found.setdefault(state.key, (hour, state))
    return [*found.values()]


def _is_new(fault: Fault, inherited: tuple[Fault, ...]) -> bool:
    """A state that was past a limit before this plan began cannot be mended without an outage."""
    sign = -1 if fault.kind == "voltage" else 1
    return not any(
        fault.kind == old.kind and sign * (fault.value - old.value) <= NO_WORSE * old.value
        for old in inherited
    )


def _missing_ratings(feeder: Feeder, is_rated: Flags, timeline: Timeline) -> Iterator[str]:
    lines, names = feeder.lines, feeder.lines.names
    closed = sorted({move.line for move in timeline.moves if lines.normally_open[move.line]})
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


def _why_unrated(study: Study) -> str:
    feeder = study.feeder
    if np.isnan(feeder.lines.amps).all() and not any(study.options.network.ratings.values()):
        return "no line has a rating"
    return "the loads have no kW" if feeder.buses.kw is None else "the lines have no kV"


def _worst(names: tuple[str, ...], by_state: list[Floats]) -> str | None:
    most = reduce(np.fmax, by_state)
    return None if np.isnan(most).all() else names[int(np.nanargmax(most))]


def _violations(feeder: Feeder, verdicts: list[tuple[float, Verdict]]) -> Iterator[str]:
    """A fault that lasts through several states is named once, at its worst."""
    worst: dict[tuple[str, int], tuple[float, Fault]] = {}
    for hour, verdict in verdicts:
        for fault in verdict.faults:
            first, known = worst.setdefault((fault.kind, fault.place), (hour, fault))
            is_worse = (
                fault.value < known.value if fault.kind == "voltage" else fault.value > known.value
            )
            worst[fault.kind, fault.place] = (first, fault if is_worse else known)
    for hour, fault in worst.values():
        yield f"From hour {hour:.4g}, {fault_words(feeder, fault)}."


def fault_words(feeder: Feeder, fault: Fault, would: bool = False) -> str:
    """Figures are rounded away from the limit, so that none looks as if it kept to it."""
    line = f"line {quoted(feeder.lines.names[fault.place % len(feeder.lines)])}"
    bus = f"bus {quoted(feeder.buses.names[fault.place % len(feeder.buses)])}"
    be = "would be" if would else "is"
    if fault.kind == "loading":
        return f"{line} {be} at {ceil(100 * fault.value)}% of its emergency rating"
    if fault.kind == "voltage" and fault.value < DEAD_PU:
        return f"{bus} {be} without voltage on one of its phases"
    if fault.kind == "voltage":
        return f"the voltage at {bus} {be} {floor(1000 * fault.value) / 1000:.3f} pu"
    if fault.kind == "phase":
        return f"{bus} {be} without phase {' and '.join(letters(int(fault.value)))}"
    if fault.kind == "backwards":
        return f"the transformer at {line} {be} fed from its low side"
    if fault.kind == "levels":
        return f"{line} {be} closed between two voltage levels"
    if fault.kind == "split":
        return f"{line} {be} feeding back into phases that take separate paths, which makes a loop"
    return f"the voltage {'would collapse' if would else 'collapses'}"
