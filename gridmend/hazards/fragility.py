"""The chance that one pole, span or tower fails in a gust. docs/hardening.md gives each curve's origin."""

from math import erfc, sqrt

import numpy as np

from gridmend.basics.arrays import Floats

WOOD_POLES = {"wood-20": 65.0, "wood-40": 63.0, "wood-60": 57.2}
"""By age in years: the gust in m/s at which half fail."""
WOOD_DISPERSION, TOWER_DISPERSION = 0.195, 0.245
MPH_PER_METRE_A_SECOND = 2.236936


def lognormal(gusts: Floats, median: float, dispersion: float) -> Floats:
    distinct, place = np.unique(gusts, return_inverse=True)
    with np.errstate(divide="ignore"):
        margins = np.log(distinct / median) / dispersion
    return np.array([erfc(-margin / sqrt(2)) / 2 for margin in margins.tolist()])[place]


def quanta_poles(sustained: Floats) -> Floats:
    """The fit does not reach 0, but nothing falls in still air."""
    chance = 0.0001 * np.exp(0.0421 * MPH_PER_METRE_A_SECOND * sustained)
    return np.where(sustained > 0, np.minimum(chance, 1), 0.0)


def quanta_spans(sustained: Floats) -> Floats:
    return np.minimum(8e-12 * (MPH_PER_METRE_A_SECOND * sustained) ** 5.1731, 1)
