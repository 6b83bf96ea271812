"""Each line's loading and voltage through a plan, for the map."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.electrical.power_flow import NoPowerFlowError, PowerFlow
from gridmend.electrical.readings import Reading, State
from gridmend.electrical.screen import screen_of
from gridmend.planning.results.plan import Plan

MOST_CELLS = 400_000
"""States times lines. OpenDSS solves that many in a few seconds."""


@dataclass(frozen=True, eq=False)
class Flows:
    hours: list[float]
    """From which each state holds."""
    loading: Floats
    """By state and line. NaN where it is dead or unknown."""
    voltage: Floats
    """The same, at the line's lower end."""
    is_estimate: bool
    is_thinned: bool
    """Whether states were left out, as there are too many."""


def flows_of(plan: Plan) -> Flows:
    """By OpenDSS where the feeder has a circuit, unless the plan only stands in for another."""
    feeder, limits = plan.study.feeder, plan.study.limits
    every_state = [*plan.whole_timeline.states()]
    most = max(2, MOST_CELLS // len(feeder.lines))
    kept = np.unique(np.linspace(0, len(every_state) - 1, most).astype(int))
    hours = [every_state[at][0] for at in kept]
    states = [every_state[at][1] for at in kept]

    readings: list[Reading] = []
    if feeder.kept_circuit and not plan.is_stand_in:
        with suppress(NoPowerFlowError), PowerFlow(feeder, limits) as power_flow:
            readings = [power_flow.read(state) for state in states]
    is_estimate = bool(feeder.kept_circuit) and not readings
    if not readings:
        readings = [screen_of(feeder, limits).read(state) for state in states]

    def at_lower_ends(reading: Reading, state: State) -> Floats:
        voltage, lines = reading.voltage, feeder.lines
        return np.where(state.live, np.fmin(voltage[lines.from_bus], voltage[lines.to_bus]), np.nan)

    return Flows(
        hours,
        loading=np.array([reading.loading for reading in readings]),
        voltage=np.array([*map(at_lower_ends, readings, states)]),
        is_estimate=is_estimate,
        is_thinned=len(states) < len(every_state),
    )
