"""A full unbalanced power flow of any state, by OpenDSS in a confined child process."""

import json
import tempfile
from base64 import b64decode
from collections.abc import Iterable
from functools import cached_property, partial
from math import sqrt
from typing import Any, Self

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.basics.limits import MOST_ENGINE_BYTES
from gridmend.electrical.commands import Commands
from gridmend.electrical.readings import Fault, OperatingLimits, Reading, State, rated_amps
from gridmend.electrical.settings import Limits
from gridmend.electrical.wiring import homes_of
from gridmend.network.circuit import Circuit
from gridmend.network.feeder import NONE, Feeder
from gridmend.network.phases import phases_of_nodes
from gridmend.runtime.child_process import module_command
from gridmend.runtime.watched_child import OutOfMemoryError, OutOfTimeError, WatchedChild

COMMAND = module_command("gridmend.electrical.engine")
MAX_SECONDS_A_SOLVE = 30
SPLIT_PHASE = 1.87
"""Two wires are opposite, and not 120 degrees apart, if their difference is over this many times each."""


class NoPowerFlowError(Exception):
    """The engine cannot solve this circuit. The message says why."""


class PowerFlow:
    """The child starts at once, so that it is ready by the first reading."""

    def __init__(self, feeder: Feeder, limits: Limits) -> None:
        self._feeder, self._limits = feeder, limits
        # Windows may hold on to the folder of a process that has only just been ended.
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._child: WatchedChild | None = WatchedChild(COMMAND, self._folder.name, quiet=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            self._child.end()
        self._folder.cleanup()

    @cached_property
    def normal(self) -> Reading:
        state = State.normal(self._feeder)
        self._commands = commands = Commands(self._feeder)
        answer = self._solve_afresh()
        if not answer["converged"]:
            raise NoPowerFlowError("it does not converge even in the normal state")
        self._settled = answer["settled"]
        self._normal_memory = self._memory = answer["directions"]
        self._meters = _Meters(
            self._feeder, commands, answer, rated_amps(self._feeder, self._limits)
        )
        return self._meters.reading(state, answer)

    @cached_property
    def allowed(self) -> OperatingLimits:
        return OperatingLimits.of(self._limits, self.normal)

    def read(self, state: State) -> Reading:
        """Solve a state. The reading does not depend on which states were solved before."""
        normal = self.normal
        self._restore_controls()
        answer = self._solve(state)
        self._memory = answer["directions"]
        if answer["converged"]:
            return self._meters.reading(state, answer)
        unknown = normal.voltage * np.nan
        return Reading(normal.loading * np.nan, unknown, unknown, (Fault("collapse"),))

    def _restore_controls(self) -> None:
        """Make the controls forget what no command resets: a reverse mode, or an action that is due."""
        normal, last = self._normal_memory, self._memory
        if normal is None or last is None:
            self._solve_afresh()
            return
        turned = [name for name, direction in last.items() if direction != normal.get(name, 0)]
        if not all(map(normal.get, turned)):
            self._solve_afresh()
        elif turned:
            # The normal flow is strong enough to turn them back, and that is far quicker.
            self._solve(State.normal(self._feeder))

    def _solve_afresh(self) -> dict[str, Any]:
        commands, state = self._commands, State.normal(self._feeder)
        return self._ask([*commands.build(self._limits.load_factor), *commands.switch_to(state)])

    def _solve(self, state: State) -> dict[str, Any]:
        commands = self._commands
        return self._ask(
            [*commands.switch_to(state), *commands.reset_controls(state, self._settled)]
        )

    def _ask(self, commands: Iterable[str]) -> dict[str, Any]:
        # A child that fails while it is watched is ended there.
        child, self._child = self._child, None
        if child is None:
            raise NoPowerFlowError("OpenDSS has stopped")
        try:
            talk = partial(child.exchange, json.dumps([*commands]).encode())
            line = child.within(MAX_SECONDS_A_SOLVE, MOST_ENGINE_BYTES, talk)
        except (OutOfTimeError, OutOfMemoryError, OSError):
            raise NoPowerFlowError("OpenDSS ran out of time or memory") from None
        self._child = child
        if not line:
            raise NoPowerFlowError("OpenDSS crashed")
        if "problem" in (answer := json.loads(line)):
            raise NoPowerFlowError(f"OpenDSS refused its values ({answer['problem']})")
        return answer


class _Meters:
    """Turns the engine's nodes and elements into the feeder's buses and lines."""

    def __init__(
        self, feeder: Feeder, commands: Commands, normal: dict[str, Any], amps: Floats
    ) -> None:
        self._feeder, self._amps = feeder, amps
        self._place_voltmeters(commands.circuit, normal)
        self._group_elements(commands, normal["elements"])

    def _place_voltmeters(self, circuit: Circuit, normal: dict[str, Any]) -> None:
        """One at each node, and after those, one across each load."""
        home = homes_of(self._feeder, circuit)
        node_at = {
            tuple(map(int, name[1:].split("."))): at for at, name in enumerate(normal["nodes"])
        }
        # A meter is a bus and two nodes, the second of which may be NONE for earth.
        meters = [(bus, at, NONE) for (bus, node), at in node_at.items() if node <= 3]
        self._first_load, volts = len(meters), _volts(normal)
        base = np.array([bus.kv for bus in circuit.buses]) * 1000 / sqrt(3)
        for _, element, design in circuit.of_kind("load"):
            bus, *nodes = element.terminals[0]
            live = [node_at[bus, node] for node in nodes if 1 <= node <= 3]
            is_across = len(live) > 1 and (
                design.says("conn", "delta") or design.number("phases") == 1
            )
            pairs = [*zip(live, live[1:] + live[:1], strict=True)] if is_across else []
            # A load between phases is measured to earth too, unless its supply has no usual earth.
            pairs += [
                (at, NONE) for at in live if not is_across or 0.8 < abs(volts[at]) / base[bus] < 1.2
            ]
            meters += [(bus, *pair) for pair in pairs if element.sizes[0] > 0]
        buses, self._one, self._other = np.array(meters).T
        self._bus = np.array(home)[buses]
        self._base = base[buses]
        across = np.abs(volts[self._one] - volts[self._other])
        is_split = across > SPLIT_PHASE * np.abs(volts[self._one])
        self._base *= np.where(self._other == NONE, 1, np.where(is_split, 2, sqrt(3)))

    def _group_elements(self, commands: Commands, names: list[str]) -> None:
        """Elements of one line that are on the same phases share its current."""
        circuit = commands.circuit
        groups: dict[tuple[int, int], int] = {}
        self._group = np.full(len(names), NONE)
        for place, name in enumerate(names):
            at = int(name.rpartition(".e")[2])
            if at in commands.line_of:
                key = (commands.line_of[at], phases_of_nodes(circuit.elements[at].terminals[0][1:]))
                self._group[place] = groups.setdefault(key, len(groups))
        self._line_of_group = np.array([line for line, _ in groups], dtype=np.int64)

    def reading(self, state: State, answer: dict[str, Any]) -> Reading:
        volts, amps = _volts(answer), np.frombuffer(b64decode(answer["amps"]))
        current = np.full(len(self._amps), np.nan)
        np.fmax.at(current, self._line_of_group, np.bincount(self._group + 1, amps, 1)[1:])
        per_unit = np.abs(volts[self._one] - volts[self._other]) / self._base
        voltage, load_voltage = np.full((2, len(self._feeder.buses)), np.nan)
        loads = slice(self._first_load, None)
        np.fmin.at(load_voltage, self._bus[loads], per_unit[loads])
        # A phase that is not fed still picks up some voltage from its neighbours.
        is_fed = per_unit[: self._first_load] > 0.5
        np.fmin.at(
            voltage, self._bus[: self._first_load][is_fed], per_unit[: self._first_load][is_fed]
        )
        return Reading(
            np.where(state.live, current / self._amps, np.nan),
            np.where(state.lit, np.fmin(voltage, load_voltage), np.nan),
            np.where(state.lit, load_voltage, np.nan),
        )


def _volts(answer: dict[str, Any]) -> Any:
    """By node, and last that of earth."""
    return np.append(np.frombuffer(b64decode(answer["volts"]), dtype=np.complex128), 0)
