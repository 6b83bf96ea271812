"""Seeded damage for trying things out."""

import numpy as np

from gridmend.basics.errors import InputError
from gridmend.basics.quantities import PERCENT_DAMAGED, SEED
from gridmend.network.feeder import Feeder

LONGEST_REPAIR_HOURS = 10
HEAVY_BUS_WEIGHT = 5.0


def random_damage(feeder: Feeder, percent: float, seed: int) -> dict[str, float]:
    """Damage this percentage of the exposed lines in service, for 1 to 10 whole hours each."""
    share = PERCENT_DAMAGED.check(percent) / 100
    generator = seeded(seed)
    exposed = np.flatnonzero(feeder.exposed & feeder.in_service)
    if share and not len(exposed):
        raise InputError("No line can blow down: each is underground or has no length.")
    count = max(round(share * len(exposed)), share > 0)
    lines = np.sort(generator.choice(exposed, int(count), replace=False))
    return _with_hours([feeder.lines.names[line] for line in lines], generator)


def thesis_recipe(feeder: Feeder, seed: int) -> tuple[dict[str, float], dict[str, float]]:
    """The damage and weights of section 2.7: every line down, and one heavy bus."""
    generator = seeded(seed)
    lines = np.flatnonzero(feeder.in_service)
    damage = _with_hours([feeder.lines.names[line] for line in lines], generator)
    weights = np.zeros(len(feeder.buses))
    if len(supplied := feeder.lines.to_bus[lines]):
        weights[supplied] = generator.random(len(supplied)).round(6)
        weights[generator.choice(supplied)] = HEAVY_BUS_WEIGHT
    return damage, dict(zip(feeder.buses.names, weights.tolist(), strict=True))


def seeded(seed: int) -> np.random.Generator:
    return np.random.default_rng(int(SEED.check(seed)))


def _with_hours(lines: list[str], generator: np.random.Generator) -> dict[str, float]:
    hours = generator.integers(1, LONGEST_REPAIR_HOURS, len(lines), endpoint=True)
    return dict(zip(lines, hours.astype(np.float64).tolist(), strict=True))
