"""Random repair times round each job's mean."""

from collections.abc import Callable
from dataclasses import dataclass
from math import floor, log, log1p, sqrt
from statistics import NormalDist

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.basics.errors import InputError

WIDEST_UNIFORM = 1 / sqrt(3)
Shape = tuple[int, int]
Moments = tuple[float, float]
"""A mean and a variance."""


def _lognormal(generator: np.random.Generator, mean: Floats, cv: Floats, shape: Shape) -> Floats:
    variance = np.log1p(cv**2)
    times = generator.standard_normal(shape)  # The rest is done in place, as samples are large.
    times *= np.sqrt(variance)
    times -= variance / 2
    np.exp(times, out=times)
    times *= mean
    return times


def _exponential(generator: np.random.Generator, mean: Floats, _: Floats, shape: Shape) -> Floats:
    return mean * generator.standard_exponential(shape)


def _geometric(generator: np.random.Generator, mean: Floats, _: Floats, shape: Shape) -> Floats:
    """By inversion, so that the same draws give times that rise with the mean."""
    with np.errstate(divide="ignore"):
        failures = generator.standard_exponential(shape) / -np.log1p(-1 / np.maximum(mean, 1))
    return np.minimum(mean, 1) + np.floor(failures)


def _uniform(generator: np.random.Generator, mean: Floats, cv: Floats, shape: Shape) -> Floats:
    return mean * (1 + cv / WIDEST_UNIFORM * generator.uniform(-1, 1, shape))


def _lognormal_above(mean: float, cv: float, least: float) -> Moments:
    variance = log1p(cv**2)
    if not variance:
        return mean, 0.0
    margin = (log(mean / least) - variance / 2) / sqrt(variance)
    share, first, second = (NormalDist().cdf(margin + k * sqrt(variance)) for k in range(3))
    above = mean * first / share
    return above, max(0.0, mean**2 * (1 + cv**2) * second / share - above**2)


def _uniform_above(mean: float, cv: float, least: float) -> Moments:
    reach = mean * cv / WIDEST_UNIFORM
    low, high = max(least, mean - reach), mean + reach
    return (low + high) / 2, (high - low) ** 2 / 12


def _exponential_above(mean: float, _: float, least: float) -> Moments:
    """It has no memory, so it starts afresh."""
    return least + mean, mean**2


def _geometric_above(mean: float, cv: float, least: float) -> Moments:
    return floor(least) + mean, (cv * mean) ** 2


@dataclass(frozen=True)
class Distribution:
    title: str
    draw: Callable[[np.random.Generator, Floats, Floats, Shape], Floats]
    moments_above: Callable[[float, float, float], Moments]
    """From a time's mean and cv, and the hours that it is known to exceed."""
    usual_cv: float = 0
    """0 where the spread cannot be chosen."""
    own_cv: Callable[[Floats], Floats] | None = None
    """From the means, where the spread cannot be chosen."""
    least_mean: float = 0


DISTRIBUTIONS = {
    "lognormal": Distribution("Lognormal", _lognormal, _lognormal_above, usual_cv=0.5),
    "uniform": Distribution("Uniform", _uniform, _uniform_above, usual_cv=0.5),
    "exponential": Distribution(
        "Exponential", _exponential, _exponential_above, own_cv=np.ones_like
    ),
    "geometric": Distribution(
        "Geometric (whole hours)",
        _geometric,
        _geometric_above,
        own_cv=lambda mean: np.sqrt(1 - 1 / mean.clip(1)),
        least_mean=1,
    ),
}


def check_spread(distribution: str, cv: float) -> None:
    if distribution == "uniform" and cv > WIDEST_UNIFORM:
        raise InputError(
            f"Uniform times with a spread (cv) of {cv:g} would go below 0. The most is 0.577."
        )
    if distribution == "exponential" and cv != 1:
        raise InputError(f"Exponential times always have a spread (cv) of 1, not {cv:g}.")
    if distribution == "geometric":
        raise InputError(
            "The spread (cv) of geometric times follows from their mean, and cannot be set."
        )
