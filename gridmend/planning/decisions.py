"""All that a plan decides. Everything else follows from these and the study."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from gridmend.basics.arrays import Ints
from gridmend.network.zones import Configuration
from gridmend.switching.moves import Move


@dataclass(frozen=True, eq=False)
class Switching:
    """A tree is enough, unless the ties must keep to limits."""

    tree: Configuration
    """The tree by which each bus is first energized."""
    held: Mapping[int, float] = field(default_factory=dict)
    """For lines that the limits keep open for a while: the hour at which each first closes."""
    moves: Callable[[], tuple[Move, ...]] | None = None
    """Gives the moves from now on. Most plans of an analysis are never asked for them."""
    tactics: list[list[float]] | None = None
    """Those by which the operator's rule makes such switching for other repair times."""

    def __getstate__(self) -> dict[str, object]:
        """Another process gets the moves themselves, since the function that makes them cannot be sent."""
        return vars(self) | {"moves": self.moves and partial(tuple, self.moves())}


@dataclass(frozen=True, eq=False)
class Decisions:
    order: Ints
    """The jobs, as `Study.jobs` numbers them."""
    crews: Ints | None
    """Each job's crew from 0. With None, whichever crew is free takes the next job of the order."""
    switching: Switching
