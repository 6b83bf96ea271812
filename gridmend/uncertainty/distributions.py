"""Random repair times round each line's mean."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from gridmend.arrays import Floats
from gridmend.errors import InputError, quoted, refuse, within

WIDEST_UNIFORM = 1 / sqrt(3)
Shape = tuple[int, int]


def _lognormal(generator: np.random.Generator, mean: Floats, cv: Floats, shape: Shape) -> Floats:
    variance = np.log1p(cv**2)
    return mean * np.exp(np.sqrt(variance) * generator.standard_normal(shape) - variance / 2)


def _exponential(generator: np.random.Generator, mean: Floats, _: Floats, shape: Shape) -> Floats:
    return mean * generator.standard_exponential(shape)


def _geometric(generator: np.random.Generator, mean: Floats, _: Floats, shape: Shape) -> Floats:
    """By inversion, so that the same draws give times that rise with the mean."""
    with np.errstate(divide="ignore"):
        return 1 + np.floor(generator.standard_exponential(shape) / -np.log1p(-1 / mean))


def _uniform(generator: np.random.Generator, mean: Floats, cv: Floats, shape: Shape) -> Floats:
    return mean * (1 + cv / WIDEST_UNIFORM * generator.uniform(-1, 1, shape))


@dataclass(frozen=True)
class Distribution:
    title: str
    draw: Callable[[np.random.Generator, Floats, Floats, Shape], Floats]
    usual_cv: float = 0
    """0 where the spread cannot be chosen."""


DISTRIBUTIONS = {
    "lognormal": Distribution("Lognormal", _lognormal, 0.5),
    "uniform": Distribution("Uniform", _uniform, 0.5),
    "exponential": Distribution("Exponential", _exponential),
    "geometric": Distribution("Geometric (whole hours)", _geometric),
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


@dataclass(frozen=True, eq=False)
class RepairTimes:
    distribution: str
    mean: Floats
    cv: Floats

    @classmethod
    def of(
        cls,
        distribution: str,
        names: Sequence[str],
        mean: Floats,
        cv: float | None,
        own: Mapping[str, float],
    ) -> "RepairTimes":
        """For the named lines, of which those in `own` have their own spread."""
        for name in filter(own.__contains__, names):
            with within(f"Line {quoted(name)}"):
                check_spread(distribution, own[name])
        if distribution == "geometric":
            refuse(
                f"Line {quoted(name)}: geometric times are whole hours from 1 up, so their mean "
                f"cannot be {hours:g}."
                for name, hours in zip(names, mean.tolist(), strict=True)
                if hours < 1
            )
            return cls(distribution, mean, np.sqrt(1 - 1 / mean))
        usual = (DISTRIBUTIONS[distribution].usual_cv or 1.0) if cv is None else cv
        return cls(distribution, mean, np.array([own.get(name, usual) for name in names]))

    @property
    def variance(self) -> Floats:
        return (self.cv * self.mean) ** 2

    def draw(self, generator: np.random.Generator, runs: int) -> Floats:
        """Repairs by runs."""
        draw = DISTRIBUTIONS[self.distribution].draw
        return draw(generator, self.mean[:, None], self.cv[:, None], (len(self.mean), runs))
