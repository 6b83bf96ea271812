"""What the engine found in a model."""

from dataclasses import dataclass, field
from typing import Any, Self


@dataclass
class Branch:
    kind: str
    name: str
    buses: list[str]
    phases: list[int]
    """At each bus."""
    kv: list[float]
    """A transformer's rating at each bus, between phases."""
    is_open: bool
    is_switch: bool = False
    cable_by: str = ""
    """What says that it is a cable, if it is one."""
    code: str = ""
    km: float | None = 0.0
    amps: float | None = None
    """Its emergency rating at its first bus, if the model gives one."""


@dataclass
class Load:
    bus: str
    phases: int
    kw: float
    customers: int


@dataclass
class Part:
    """An element with all that a power flow needs of it."""

    kind: str
    name: str
    terminals: list[tuple[str, list[int]]]
    values: list[tuple[str, Any]]
    sizes: list[float] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    opened: list[tuple[int, int]] = field(default_factory=list)
    """For a shunt: the terminal and number of each conductor that is open."""


@dataclass
class Model:
    name: str
    sources: dict[str, float] = field(default_factory=dict)
    """The base kV at each source bus."""
    branches: list[Branch] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    """Empty if only the topology could be read."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    """More warnings, which the circuit keeps because they bear on its power flow."""

    @classmethod
    def of(cls, found: dict[str, Any]) -> Self:
        """From its JSON."""
        kinds = {"branches": Branch, "loads": Load, "parts": Part}
        lists: dict[str, Any] = {
            name: [kind(**one) for one in found[name]] for name, kind in kinds.items()
        }
        return cls(**found | lists)
