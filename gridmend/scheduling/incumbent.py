"""The best plan and the best bound that a search has found so far."""

import logging
import os
from math import inf
from typing import Generic, Protocol, TypeVar

from gridmend.work.problem import ROUNDING

TOLERANCE = 1e-6
"""The share of the harm by which rounding, in a solver too, may put a true bound above it."""
log = logging.getLogger(__name__)


class FalseBoundError(AssertionError):
    """A lower bound is above the harm of a workable plan, which is a fault in Gridmend."""


def is_false_bound(bound: float, harm: float) -> bool:
    """Return whether a plan of this harm disproves a bound, and if so log it, or raise in a test."""
    if bound <= harm + TOLERANCE * (1 + abs(harm)):
        return False
    fault = f"A lower bound of {bound!r} is above the harm of a workable plan, {harm!r}."
    if os.environ.get("GRIDMEND_STRICT"):
        raise FalseBoundError(fault)
    log.error("%s The plan shows no proof. Please report this.", fault)
    return True


class HasHarm(Protocol):
    @property
    def harm(self) -> float: ...


Candidate = TypeVar("Candidate", bound=HasHarm)


class Incumbent(Generic[Candidate]):
    def __init__(self, best: Candidate | None = None, bound: float = 0.0) -> None:
        self._best, self.bound = best, 0.0
        self.has_false_bound = False
        """Once a bound is disproved, no other is believed."""
        self.raise_bound(bound)

    @property
    def best(self) -> Candidate:
        assert self._best is not None, "No plan has been offered"
        return self._best

    @property
    def harm(self) -> float:
        return inf if self._best is None else self._best.harm

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.harm * (1 - ROUNDING)

    def offer(self, candidate: Candidate) -> bool:
        """Keep a candidate if it does less harm than the best, and say if it does."""
        if is_better := candidate.harm < self.harm:
            self.settle_for(candidate)
        return is_better

    def settle_for(self, candidate: Candidate) -> None:
        """Keep a candidate whatever its harm, for a reason that harm does not measure."""
        self._best = candidate
        self.raise_bound(self.bound)

    def raise_bound(self, bound: float) -> None:
        self.has_false_bound = self.has_false_bound or is_false_bound(bound, self.harm)
        self.bound = 0.0 if self.has_false_bound else max(self.bound, bound)
