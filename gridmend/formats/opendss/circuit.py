"""What the engine found in a model."""

from dataclasses import dataclass, field


@dataclass
class Branch:
    kind: str
    name: str
    buses: list[str]
    kv: list[float]
    """A transformer's rating at each bus."""
    is_open: bool
    is_switch: bool = False
    is_cable: bool = False
    km: float | None = 0.0


@dataclass
class Circuit:
    name: str
    sources: dict[str, float] = field(default_factory=dict)
    """The base kV at each source bus."""
    branches: list[Branch] = field(default_factory=list)
    loads: list[tuple[str, float, int]] = field(default_factory=list)
    """Each load's bus, kW and customers."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
