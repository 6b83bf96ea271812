"""Hours as whole steps, for the models that index time."""

from fractions import Fraction
from math import gcd, lcm

import numpy as np

from gridmend.basics.arrays import Floats

FINEST_DIVISION = 3600


def exact_step(hours: Floats) -> float | None:
    """The longest step of which every repair time is a whole number, if there is a usable one."""
    numerator, denominator = 0, 1
    for value in np.unique(hours).tolist():
        fraction = Fraction(value).limit_denominator(FINEST_DIVISION)
        numerator = gcd(numerator, fraction.numerator)
        denominator = lcm(denominator, fraction.denominator)
        if abs(fraction - value) > 1e-13 * value or denominator > FINEST_DIVISION:
            return None
    return numerator / denominator
