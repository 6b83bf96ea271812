"""Has every state of a plan in which a tie is closed judged, district by district."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.electrical.check import ElectricalCheck
from gridmend.electrical.check_notes import check_notes
from gridmend.electrical.checker import CheckResult, StateChecker, fault_words
from gridmend.electrical.power_flow import PowerFlow
from gridmend.electrical.readings import Fault, State
from gridmend.network.districts import District
from gridmend.network.feeder import Feeder
from gridmend.runtime.budget import Budget, TimeLimit
from gridmend.study.study import Study
from gridmend.switching.timeline import Timeline

MAX_SECONDS = 30.0
MAX_STATES, SECONDS_FOR_TOO_MANY = 600, 3.0
"""Where there is no hope of a power flow for them all, only some get one."""
MIN_JUDGED, NO_WORSE = 4, 0.005


class Judged(NamedTuple):
    hour: float
    feeder: Feeder
    """Its district's."""
    result: CheckResult


class PlanChecker:
    def __init__(self, study: Study, power_flow: PowerFlow | None, budget: Budget) -> None:
        self._study = study
        self.whole = StateChecker(study.feeder, study.limits, power_flow, budget)
        self._by_feeder = {study.feeder: self.whole}

    def of(self, district: District) -> StateChecker:
        if district.feeder not in self._by_feeder:
            limits = self._study.limits.on_lines(district.lines)
            self._by_feeder[district.feeder] = StateChecker(
                district.feeder, limits, None, Budget(0)
            )
        return self._by_feeder[district.feeder]

    def refused(
        self, timeline: Timeline, stress: Callable[[State], float]
    ) -> list[tuple[float, District, State]]:
        """Return some of a plan's states that have a new fault, if any has, each in its district."""
        refused: list[tuple[float, District, State]] = []
        for district, local in timeline.by_district.items():
            checker, states = self.of(district), self._tied_states(local)
            at_first = local.first.state_at(local.first.start)
            is_tied = at_first.has_tie_closed(district.feeder)
            inherited = checker.result(at_first).faults if is_tied else ()
            if district.feeder.kept_circuit:
                # Those nearest to a limit are the likeliest to be refused, which spares solving the rest.
                states.sort(key=lambda pair: -stress(pair[1]))
            for count, (hour, state) in enumerate(states):
                if refused and count >= MIN_JUDGED:
                    break
                if any(_is_new(fault, inherited) for fault in checker.result(state).faults):
                    refused.append((hour, district, state))
        return refused

    def _tied_states(self, timeline: Timeline) -> list[tuple[float, State]]:
        if len(timeline.tied_states) > MAX_STATES:
            self.whole.budget.spend(max(0.0, self.whole.budget.unspent - SECONDS_FOR_TOO_MANY))
        return [*timeline.tied_states]

    def check(self, timeline: Timeline) -> tuple[ElectricalCheck, list[list[float | None]]]:
        """Return the check, and the highest loading and lowest voltage in its district after each move."""
        tied = [
            Judged(hour, district.feeder, self.of(district).result(state))
            for district, local in timeline.by_district.items()
            for hour, state in self._tied_states(local)
        ]
        tied.sort(key=lambda one: one.hour)
        # With no tie closed, what is shown is the normal state.
        judged = tied or [Judged(0.0, self.whole.feeder, self.whole.normal)]
        solved = sum(one.result.is_power_flow for one in judged)
        loading, line = _highest(
            [(one.feeder.lines.names, one.result.reading.loading) for one in judged]
        )
        sag, bus = _highest(
            [(one.feeder.buses.names, -one.result.reading.load_voltage) for one in judged]
        )
        ties = sorted(
            {move.line for move in timeline.moves if self._study.network.is_open[move.line]}
        )
        after = timeline.for_each_move(
            lambda district, local: (
                self.of(district).result(one.state).reading for one in local.effects
            )
        )
        check = ElectricalCheck(
            "power flow" if solved == len(judged) else "ratings",
            loading,
            sag and -sag,
            tuple(self._violations(tied)),
            len(tied),
            round(self.whole.seconds, 4),
            tuple(check_notes(self.whole, solved, len(judged), ties)),
            most_loaded_line=line,
            lowest_bus=bus,
        )
        return check, [[reading.highest_loading, reading.lowest_voltage] for reading in after]

    def _violations(self, tied: list[Judged]) -> Iterator[str]:
        """Yield a sentence for each fault. One that lasts through several states is named at its worst."""
        worst: dict[tuple[Feeder, str, int], tuple[float, Fault]] = {}
        for hour, feeder, result in tied:
            for fault in result.faults:
                first, known = worst.setdefault(
                    key := (feeder, fault.kind, fault.place), (hour, fault)
                )
                worst[key] = (first, fault if _excess(fault, known) > 0 else known)
        for (feeder, _, _), (hour, fault) in worst.items():
            yield f"From {self._study.clock.hour_or_time(hour)}, {fault_words(feeder, fault)}."


@contextmanager
def checking(study: Study, cap: float) -> Iterator[PlanChecker]:
    """Yield a checker, with a power flow if the feeder has a circuit. `cap` is a site's limit in seconds."""
    with ExitStack() as stack:
        feeder, power_flow = study.feeder, None
        if feeder.kept_circuit:
            power_flow = stack.enter_context(PowerFlow(feeder, study.limits))
        # The search runs between its power flows, and each may take as long as the cap.
        yield PlanChecker(study, power_flow, Budget(MAX_SECONDS, TimeLimit(2 * cap)))


def _excess(fault: Fault, other: Fault) -> float:
    return other.value - fault.value if fault.kind == "voltage" else fault.value - other.value


def _is_new(fault: Fault, inherited: tuple[Fault, ...]) -> bool:
    """A state that was past a limit before this plan began cannot be mended without an outage."""
    return not any(
        fault.kind == old.kind and _excess(fault, old) <= NO_WORSE * old.value for old in inherited
    )


def _highest(by_state: list[tuple[tuple[str, ...], Floats]]) -> tuple[float | None, str | None]:
    """Return the highest of some values that is known, and its name."""
    known = ((names, values) for names, values in by_state if not np.isnan(values).all())
    found = ((float(np.nanmax(values)), names[np.nanargmax(values)]) for names, values in known)
    return max(found, key=lambda pair: pair[0], default=(None, None))
