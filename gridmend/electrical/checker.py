"""Judges the states of one feeder, as far as its data allows."""

from dataclasses import replace
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from gridmend.basics.errors import quoted
from gridmend.electrical.power_flow import NoPowerFlowError, PowerFlow
from gridmend.electrical.readings import Fault, OperatingLimits, Reading, State
from gridmend.electrical.screen import Screen, screen_of
from gridmend.electrical.settings import Limits
from gridmend.network.feeder import Feeder
from gridmend.network.phases import letters
from gridmend.runtime import clock
from gridmend.runtime.budget import Budget

SECONDS_PER_STATE, SECONDS_PER_BUS = 0.002, 2e-5
"""The work of one power flow."""
UNSETTLED_SLOWNESS, SAGGING_PU = 8, 0.85
"""A state that collapses, or sags this far, takes so many times as long to solve."""
DEAD_PU = 0.05


class CheckResult(NamedTuple):
    reading: Reading
    allowed: OperatingLimits
    faults: tuple[Fault, ...]
    is_power_flow: bool


class StateChecker:
    """It uses OpenDSS while that works and the budget lasts, and otherwise ratings and phases."""

    def __init__(
        self, feeder: Feeder, limits: Limits, power_flow: PowerFlow | None, budget: Budget
    ) -> None:
        self.feeder, self._limits, self._power_flow, self.budget = (
            feeder,
            limits,
            power_flow,
            budget,
        )
        self._results: dict[bytes, CheckResult] = {}
        self.why_no_power_flow = ""
        self.seconds = 0.0
        """By the clock, in power flows."""

    @cached_property
    def screen(self) -> Screen:
        return screen_of(self.feeder, self._limits)

    @property
    def normal(self) -> CheckResult:
        return self.result(State.normal(self.feeder))

    def result(self, state: State) -> CheckResult:
        if state.key not in self._results:
            self._results[state.key] = self._by_power_flow(state) or self._by_ratings(state)
        return self._results[state.key]

    def _by_power_flow(self, state: State) -> CheckResult | None:
        if self._power_flow is None or not self.budget.left:
            return None
        began = clock.now()
        try:
            allowed, reading = self._power_flow.allowed, self._power_flow.read(state)
        except NoPowerFlowError as error:
            self._power_flow, self.why_no_power_flow = (
                None,
                f"There is no power flow, since {error}.",
            )
            return None
        self.seconds += clock.now() - began
        slowness = UNSETTLED_SLOWNESS if reading.faults or _sags(reading) else 1
        self.budget.spend(slowness * (SECONDS_PER_STATE + SECONDS_PER_BUS * len(state.lit)))
        # OpenDSS would feed a transformer backwards without a word.
        reading = replace(reading, faults=self.screen.read(state).faults or reading.faults)
        return CheckResult(reading, allowed, allowed.faults(reading), is_power_flow=True)

    def _by_ratings(self, state: State) -> CheckResult:
        found, allowed = self.screen.read(state), self.screen.allowed
        unknown = np.broadcast_to(np.nan, found.voltage.shape)
        reading = replace(found, voltage=unknown, load_voltage=unknown)
        return CheckResult(reading, allowed, allowed.faults(reading), is_power_flow=False)


def _sags(reading: Reading) -> bool:
    return bool((reading.load_voltage < SAGGING_PU).any())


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
