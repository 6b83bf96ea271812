"""What a failure on each line puts in the dark."""

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.hazards.threat import SizeBiased, Threat
from gridmend.network.zones import Configuration
from gridmend.study.study import Study

LEAST_STAKE = 0.01
"""Of all the weight. Any job can keep a crew from another."""


def darkened(network: Configuration, values: Floats) -> Floats:
    """Per line: the total of a bus value over its zone and all that lies beyond."""
    feeder = network.feeder
    below = feeder.supply.totals_below(values)[network.heads[feeder.lines.to_bus]]
    return np.where(feeder.in_service, below, 0.0)


def size_biased(study: Study, threat: Threat) -> SizeBiased:
    """Priorities are left out, so that they do not change which storms are drawn."""
    values = study.basis_values
    return SizeBiased(threat, darkened(study.network, values) + LEAST_STAKE * (values.sum() or 1))
