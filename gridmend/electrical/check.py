"""What a plan can say of its wires."""

from dataclasses import dataclass
from typing import Any, Literal, Self

MAX_HELD_BACK = 60
Level = Literal["power flow", "ratings", "none"]


@dataclass(frozen=True)
class HeldBack:
    """A time in which a line stays open, though it has power at one end and mended lines at the other."""

    line: str
    hour: float
    until: float
    kw: float | None
    """The dark load that it could reach at first."""
    reason: str


@dataclass(frozen=True)
class ElectricalCheck:
    level: Level = "none"
    """The least to which any state with a closed tie was checked."""
    highest_loading: float | None = None
    """In those states, as a share of an emergency rating."""
    lowest_voltage: float | None = None
    """Per unit, at any load."""
    violations: tuple[str, ...] = ()
    states: int = 0
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    """What was assumed or could not be checked."""
    held_back: tuple[HeldBack, ...] = ()
    most_loaded_line: str | None = None
    lowest_bus: str | None = None

    @property
    def explains_all(self) -> bool:
        """Whether `held_back` is complete."""
        return len(self.held_back) < MAX_HELD_BACK

    @classmethod
    def of(cls, values: dict[str, Any]) -> Self:
        """From its JSON."""
        lists: dict[str, Any] = {name: tuple(values[name]) for name in ("violations", "notes")}
        lists["held_back"] = tuple(HeldBack(**record) for record in values["held_back"])
        return cls(**values | lists)
