"""Each line's loading and voltage through a plan, for the map."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from gridmend.arrays import Floats
from gridmend.electrical.power_flow import NoPowerFlowError, PowerFlow
from gridmend.electrical.readings import Reading, State
from gridmend.electrical.screen import screen_of
from gridmend.planning.plan import Plan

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
    states = [*plan.whole_timeline.states()]
    most = max(2, MOST_CELLS // len(feeder.lines))
    kept = [states[at] for at in np.unique(np.linspace(0, len(states) - 1, most).astype(int))]
    readings: list[Reading] = []
    if feeder.kept_circuit and not plan.is_stand_in:
        with suppress(NoPowerFlowError), PowerFlow(feeder, limits) as power_flow:
            readings = [power_flow.read(state) for _, state in kept]
    is_estimate = bool(feeder.kept_circuit) and not readings
    readings = readings or [screen_of(feeder, limits).read(state) for _, state in kept]

    def at_lines(reading: Reading, state: State) -> Floats:
        ends = (reading.voltage[end] for end in (feeder.lines.from_bus, feeder.lines.to_bus))
        return np.where(state.live, np.fmin(*ends), np.nan)

    return Flows(
        [hour for hour, _ in kept],
        np.array([reading.loading for reading in readings]),
        np.array(
            [at_lines(reading, state) for reading, (_, state) in zip(readings, kept, strict=True)]
        ),
        is_estimate,
        len(kept) < len(states),
    )
