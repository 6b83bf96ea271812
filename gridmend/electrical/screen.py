"""The screen on a whole feeder, bus by bus. It judges where there is no circuit for a power flow."""

from functools import cached_property, lru_cache
from math import sqrt

import numpy as np

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.electrical.readings import (
    NORMAL_VOLTAGE_MARGIN,
    SAME_SHARE,
    Fault,
    Kind,
    OperatingLimits,
    Reading,
    State,
    rated_amps,
)
from gridmend.electrical.reduction import Allowance, Reduction, reduced
from gridmend.electrical.settings import Limits
from gridmend.electrical.sweep import Flows, sweep_all
from gridmend.electrical.wiring import BITS, wiring_of
from gridmend.network.feeder import NONE, Feeder
from gridmend.network.phases import ALL


class Screen:
    def __init__(self, feeder: Feeder, limits: Limits) -> None:
        self.feeder, self.limits, self.wiring = feeder, limits, wiring_of(feeder)
        self.rated_current: Floats = rated_amps(feeder, limits) * self.wiring.line_kv / sqrt(3)
        """Per line, or NaN."""
        if feeder.buses.kw is None:
            self.rated_current[:] = np.nan
        lines, connected = feeder.lines, feeder.supply.connected
        self._lines = np.flatnonzero(connected[lines.from_bus] & connected[lines.to_bus])
        free = Allowance(
            limits.load_factor, np.full(len(lines), np.inf), np.zeros((len(connected), 3))
        )
        self._whole = reduced(feeder, self.wiring, free, self._lines, whole=True)

    @cached_property
    def normal(self) -> Reading:
        return self.read(State.normal(self.feeder))

    @cached_property
    def allowed(self) -> OperatingLimits:
        return OperatingLimits.of(self.limits, self.normal)

    def reduced_to(self, links: Ints, measured: Reading | None = None) -> Reduction:
        """A net for a search, in which only these lines open and close.

        A power flow of the normal state tells it how far folded loads really are below their buses.
        """
        wiring, allowed, drop = self.wiring, self.allowed, self.wiring.drop_inside
        if measured:
            error = np.nan_to_num(self.normal.load_voltage - measured.load_voltage) * (drop > 0)
            drop = drop + error
            floors = np.fmin(
                self.limits.voltage, self.normal.load_voltage - error - NORMAL_VOLTAGE_MARGIN
            )
            allowed = OperatingLimits(allowed.loading, floors)
        most = np.nan_to_num(
            self.rated_current * allowed.loading * (1 + SAME_SHARE), nan=np.inf, posinf=np.inf
        )
        has_floor = (wiring.load != 0) & (self.feeder.circuit is not None)
        floor = np.where(has_floor, (allowed.voltage + drop)[:, None], 0.0)
        return reduced(self.feeder, wiring, Allowance(self.limits.load_factor, most, floor), links)

    def read(self, state: State) -> Reading:
        feeder, whole, wiring = self.feeder, self._whole, self.wiring
        flows, _ = swept(self.feeder, whole, self._lines, state.live)
        node, lines = whole.node_of, feeder.lines
        # A live line carries the current of whichever of its ends it feeds.
        way_at_end = flows.way_in[node[lines.to_bus]]
        is_forwards = (way_at_end == 2 * whole.segment_of) & ~np.isin(lines.to_bus, feeder.sources)
        fed = np.where(is_forwards, lines.to_bus, lines.from_bus)
        current = np.abs(flows.current[node[fed]]).max(axis=1)
        loading = np.where(state.live, current / self.rated_current, np.nan)

        phases = np.where(np.isin(np.arange(len(node)), feeder.sources), ALL, flows.phases[node])
        volts = np.abs(flows.volts[node]) - wiring.drop_inside[:, None]
        is_known = (state.lit & (volts.max(axis=1) > 0) & (feeder.circuit is not None))[:, None]
        voltage, load_voltage = (
            np.fmin.reduce(np.where(is_known & counts, volts, np.nan), axis=1)
            for counts in ((phases[:, None] & BITS) > 0, wiring.load != 0)
        )
        lacking = wiring.needs & ~phases * state.lit
        is_abnormal = ~is_forwards | lines.normally_open
        faults = [
            *_first("levels", state.live & wiring.mismatched),
            *_first("backwards", state.live & ~is_forwards & wiring.one_way),
            *_first("split", state.live & is_abnormal & feeder.buses.is_split[fed]),
            *(
                fault._replace(value=int(lacking[fault.place]))
                for fault in _first("phase", lacking > 0)
            ),
        ]
        return Reading(loading, voltage, load_voltage, tuple(faults))


screen_of = lru_cache(maxsize=4)(Screen)


def swept(feeder: Feeder, reduction: Reduction, links: Ints, live: Flags) -> tuple[Flows, float]:
    """The flows with these lines live, and the highest stress."""
    segments, flows = reduction.net.segments, Flows.of(reduction.net)
    is_closed = live[links]
    leaves_source = np.isin(segments.start, reduction.node_of[[*feeder.sources]])
    is_live = np.repeat((segments.link != NONE) & np.append(is_closed, False)[segments.link], 2)
    heads = np.flatnonzero(leaves_source & is_live)
    sweep_all(reduction.net, flows, is_closed, heads, stress := np.empty(len(heads)))
    return flows, float(stress.max(initial=-1.0))


def _first(kind: Kind, is_faulty: Flags) -> list[Fault]:
    return [Fault(kind, int(is_faulty.argmax()))] if is_faulty.any() else []
