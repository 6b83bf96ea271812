"""What flows in one state of a feeder, and which limits that breaks."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.electrical.settings import Limits
from gridmend.network.districts import District
from gridmend.network.feeder import NONE, Feeder

NORMAL_OVERLOAD_MARGIN, NORMAL_VOLTAGE_MARGIN = 1.02, 0.001
"""What is past a limit even in the normal state may stay as it is there, within these."""
SAME_SHARE = 1e-9
Kind = Literal["phase", "backwards", "levels", "split", "loading", "voltage", "collapse"]


class State(NamedTuple):
    lit: Flags
    """Per bus."""
    live: Flags
    """Per line: whether it is closed and has power at both ends."""

    @classmethod
    def normal(cls, feeder: Feeder) -> "State":
        return cls(feeder.supply.connected, feeder.in_service)

    @property
    def key(self) -> bytes:
        return np.packbits(self.live).tobytes()

    def in_whole(self, district: District, feeder: Feeder) -> "State":
        """Return a district's state as one of the whole network, of which the rest has no power."""
        whole = State(np.zeros(len(feeder.buses), np.bool_), np.zeros(len(feeder.lines), np.bool_))
        whole.lit[district.buses], whole.live[district.lines] = self
        return whole

    def has_tie_closed(self, feeder: Feeder) -> bool:
        return bool((self.live & feeder.lines.normally_open).any())


class Fault(NamedTuple):
    kind: Kind
    place: int = NONE
    """A bus for 'phase' and 'voltage', and otherwise a line. Of several, it is the worst."""
    value: float = 0.0
    """The loading, the voltage, or the phases that are lacking."""


@dataclass(frozen=True, eq=False)
class Reading:
    loading: Floats
    """Per line, as a share of its emergency rating. NaN where it is dead or has no rating."""
    voltage: Floats
    """Per bus: the lowest on any of its phases, or at any load folded into it. NaN if unknown."""
    load_voltage: Floats
    """The same, of loads alone."""
    faults: tuple[Fault, ...] = ()
    """Those that the loadings and voltages do not show."""

    @property
    def highest_loading(self) -> float | None:
        return _unless_nan(np.fmax.reduce(self.loading))

    @property
    def lowest_voltage(self) -> float | None:
        return _unless_nan(np.fmin.reduce(self.load_voltage))


def _unless_nan(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


@dataclass(frozen=True, eq=False)
class OperatingLimits:
    """The limits on each line's loading and each bus's voltage."""

    loading: Floats
    voltage: Floats

    @classmethod
    def of(cls, limits: Limits, normal: Reading) -> "OperatingLimits":
        is_over = normal.loading > limits.loading * (1 + SAME_SHARE)
        return cls(
            np.where(is_over, normal.loading * NORMAL_OVERLOAD_MARGIN, limits.loading),
            np.fmin(limits.voltage, normal.load_voltage - NORMAL_VOLTAGE_MARGIN),
        )

    def faults(self, reading: Reading) -> tuple[Fault, ...]:
        if reading.faults:
            return reading.faults
        found = []
        if (over := reading.loading > self.loading * (1 + SAME_SHARE)).any():
            worst = int(np.where(over, reading.loading, 0).argmax())
            found.append(Fault("loading", worst, float(reading.loading[worst])))
        if (under := reading.load_voltage < self.voltage).any():
            worst = int(np.where(under, reading.load_voltage, np.inf).argmin())
            found.append(Fault("voltage", worst, float(reading.load_voltage[worst])))
        return tuple(found)


def rated_amps(feeder: Feeder, limits: Limits) -> Floats:
    """Per line, with the user's own. NaN where there is no rating."""
    amps = feeder.lines.amps.copy()
    for line, own in limits.ratings:
        amps[line] = own or np.nan
    return amps
