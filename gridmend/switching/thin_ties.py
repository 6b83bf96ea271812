"""Ties that lack a phase, and so can feed only the few loads that are on the others."""

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.electrical.wiring import wiring_of
from gridmend.network.phases import ALL
from gridmend.network.zones import Configuration

MAX_SHARE = 0.03
"""Of the weight. A tie that could feed more is not worth setting apart."""


def minor_ties(network: Configuration, weights: Floats) -> tuple[Flags, Flags]:
    """Per line, the open ties that can feed little. Per bus, all that those could ever feed."""
    feeder, lines, heads = network.feeder, network.feeder.lines, network.heads
    wiring, is_minor = wiring_of(feeder), np.zeros(len(lines), dtype=np.bool_)
    needs = np.zeros(len(heads) + 1, dtype=np.int64)
    in_reach = np.zeros(len(heads) + 1, dtype=np.bool_)
    np.bitwise_or.at(needs, heads, wiring.needs)
    needs[-1] = ALL  # It stands for the sources, which no tie feeds.
    upper, lower = heads[lines.from_bus[network.switched]], heads[lines.to_bus[network.switched]]
    for tie in np.flatnonzero(lines.normally_open & (wiring.phases != ALL)).tolist():
        fits, reached = (needs & ~wiring.phases[tie]) == 0, np.zeros_like(in_reach)
        # From its ends, spread over the switches to every zone that needs no other phase.
        new = heads[[lines.from_bus[tie], lines.to_bus[tie]]]
        while len(new := new[fits[new] & ~reached[new]]):
            reached[new] = True
            new = np.concatenate([lower[reached[upper]], upper[reached[lower]]])
        if weights[reached[heads]].sum() <= MAX_SHARE * weights.sum():
            is_minor[tie] = True
            in_reach |= reached
    return is_minor, in_reach[heads]
