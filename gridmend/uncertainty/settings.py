"""The settings of uncertain repair times."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from gridmend.basics.checked import (
    AS_DICT,
    BLANK_IS_NONE,
    Checked,
    by_name,
    one_of,
    ranged,
)
from gridmend.basics.quantities import SPREAD, Quantity
from gridmend.scheduling.methods import DEFAULT_METHOD, POLICIES
from gridmend.uncertainty.distributions import DISTRIBUTIONS, check_spread

RUNS = Quantity("The number of runs", 2, 1_000_000, whole=True)


class Uncertainty(Checked):
    distribution: Literal["lognormal", "exponential", "geometric", "uniform"] = "lognormal"
    cv: Annotated[Annotated[float, ranged(SPREAD)] | None, BLANK_IS_NONE] = None
    """Standard deviation over mean. None leaves it to the distribution."""
    line_cv: Annotated[Mapping[str, float], by_name("line", SPREAD), AS_DICT] = {}
    policy: Annotated[str, one_of("policy", POLICIES)] = DEFAULT_METHOD
    runs: Annotated[int, ranged(RUNS)] = 2000

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.cv is not None:
            check_spread(self.distribution, self.cv)
        return self

    def changed(self, **changes: Any) -> Self:
        """A distribution with a spread of its own does not take over the last one's."""
        chosen = DISTRIBUTIONS.get(changes.get("distribution", ""))
        return super().changed(**({"cv": None} if chosen and not chosen.usual_cv else {}) | changes)
