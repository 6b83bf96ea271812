"""What a study's hardening is up against, and what it can choose from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridmend.basics.arrays import Flags, Floats
from gridmend.hardening.options import (
    Levels,
    Offer,
    catalogue_offers,
    table_offers,
    undominated_levels,
)
from gridmend.hardening.problem import Choice, HardeningProblem
from gridmend.hazards.wind import is_transmission
from gridmend.network.repair_tree import RepairTree
from gridmend.network.scale import lengths_km
from gridmend.network.zones import Configuration
from gridmend.planning.planner import quick_plan
from gridmend.study.study import Study
from gridmend.work.jobs import Damage

USUAL_BUDGET_SHARE = 0.05
LEAST_HOURS = 1e-9


def expected_hours(study: Study) -> Floats:
    """Per line: the p of chapter 5."""
    if study.options.hardening.threat == "damage":
        return study.repair_hours
    hours = study.threat.expected_hours
    return np.where(hours >= LEAST_HOURS, hours, 0.0)


def can_be_hardened(study: Study) -> Flags:
    """Per line. The catalogue's measures and prices are for overhead distribution."""
    feeder, (km, _) = study.feeder, lengths_km(study.ground)
    return feeder.exposed & feeder.in_service & (km > 0) & ~is_transmission(feeder)


def expected_damage(study: Study) -> Damage:
    is_known = study.options.hardening.threat == "damage"
    return study.damage if is_known else Damage.by_line(expected_hours(study))


@dataclass(frozen=True, eq=False)
class Exposure:
    study: Study

    @cached_property
    def hours(self) -> Floats:
        return expected_hours(self.study)

    @cached_property
    def offers(self) -> list[Offer]:
        study = self.study
        if study.options.line_options:
            return table_offers(study.options.line_options, study.feeder, self.hours)
        hardening = study.options.hardening
        if hardening.threat == "storm":
            hours, is_unknown = study.threat.hours_by_cause, study.threat.has_own_chance
        else:
            hours, is_unknown = np.outer((1, 0), self.hours), np.ones(len(self.hours), np.bool_)
        lines = np.flatnonzero(can_be_hardened(study) & (self.hours > 0))
        km, _ = lengths_km(study.ground)
        return list(catalogue_offers(hardening.catalogue, lines, hours, is_unknown, km))

    @cached_property
    def levels(self) -> Levels:
        return undominated_levels(
            self.offers, self.study.options.hardening, self.study.feeder, self.hours
        )

    @cached_property
    def network(self) -> Configuration:
        """For known damage, as its quick plan switches it. Each wind storm would have its own."""
        options = self.study.options
        if options.network.ties == "open" or options.hardening.threat == "storm":
            return self.study.network
        return quick_plan(self.study.before_any_work()).network

    @cached_property
    def problem(self) -> HardeningProblem:
        """For one crew, who need not drive, and with no budget yet."""
        study = self.study
        return HardeningProblem.of(
            RepairTree.of_lines(self.network, self.hours, study.weights), self.levels
        )

    @property
    def budget(self) -> float:
        if (given := self.study.options.spending.budget) is not None:
            return given
        return max(
            float(f"{USUAL_BUDGET_SHARE * self.problem.most_cost:.2g}"), self.problem.committed
        )

    @property
    def assumptions(self) -> tuple[str, ...]:
        study, options = self.study, self.study.options
        found = [*study.threat.assumptions] if options.hardening.threat == "storm" else []
        found += [] if options.line_options else [lengths_km(study.ground)[1]]
        offered = {(study.feeder.lines.names[offer.line], offer.option) for offer in self.offers}
        found += [
            f"'{option}' is forced on line '{line}', but is not on offer there."
            for line, option in options.hardening.forced.items()
            if (line, option) not in offered
        ]
        return tuple(dict.fromkeys(filter(None, found)))

    def bought(self, choice: Choice) -> list[Offer]:
        level_on = dict(zip(self.problem.tree.source.tolist(), choice.tolist(), strict=True))
        picks = (levels[level_on.get(line, 0)] for line, levels in self.levels.by_line.items())
        return [offer for offer in picks if offer.option]

    def hours_after(self, choice: Choice) -> Floats:
        hours, problem = self.hours.copy(), self.problem
        hours[problem.tree.source] -= problem.saved[problem.repairs, choice]
        return np.where(hours > 1e-12 * self.hours, hours, 0.0)
