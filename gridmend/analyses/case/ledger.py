"""What each storm of a sample costs, in energy, customer-hours and money."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gridmend.analyses.losses import dark_hours, real_load
from gridmend.basics.arrays import Floats, Ints, sums_by
from gridmend.hardening.case_settings import usual_prices
from gridmend.hardening.settings import Hardening
from gridmend.hardening.tariff import Tariff
from gridmend.network.areas import areas_of
from gridmend.network.feeder import NONE, Feeder
from gridmend.planning.results.plan import Plan
from gridmend.study.study import Study

USUAL_KW_PER_CUSTOMER = 5.0
BRANCHES = 6
DOLLARS = ("$", "US$", "USD")


class Losses(NamedTuple):
    """Each has a row for each storm."""

    harm: Floats
    lost: Floats
    """In the real unit, by the tariff's row and band."""
    customer_hours: Floats
    """By area, as is `cost`."""
    cost: Floats


@dataclass(frozen=True, eq=False)
class Ledger:
    study: Study

    @property
    def unit(self) -> str:
        return real_load(self.study)[1]

    @property
    def is_priced(self) -> bool:
        return self.unit == "kWh" or self.study.options.economics.outage_cost is not None

    @cached_property
    def tariff(self) -> Tariff:
        """With no price, everything costs nothing."""
        options, (load, unit) = self.study.options, real_load(self.study)
        if options.economics.outage_cost is None and unit == "kWh":
            return Tariff.by_class(load, self.study.feeder.buses.classes, options.case.prices)
        return Tariff.flat(load, options.economics.outage_cost or 0.0)

    @property
    def warnings(self) -> list[str]:
        options, found = self.study.options, [*self.tariff.warnings]
        has_usual_costs = options.hardening.catalogue == Hardening().catalogue
        has_usual_prices = (
            options.economics.outage_cost is None and options.case.prices == usual_prices()
        )
        if options.case.currency not in DOLLARS and (has_usual_costs or has_usual_prices):
            found.append(
                "The default costs and prices are in US dollars. They have not been converted."
            )
        return found

    @property
    def worth(self) -> Floats:
        """Per bus: in proportion to the cost of an hour of a long outage."""
        prices = self.tariff.prices[:, -1]
        return self.tariff.load * (prices[self.tariff.row] if prices.any() else 1)

    @property
    def kw_per_customer(self) -> float | None:
        """Where customers are an estimate."""
        buses = self.study.built.buses
        if buses.customers is not None or buses.kw is None:
            return None
        return self.study.options.loads.kw_per_customer or USUAL_KW_PER_CUSTOMER

    @cached_property
    def customers(self) -> Floats | None:
        each = self.kw_per_customer
        return (
            self.study.edit(kw_per_customer=each) if each else self.study
        ).feeder.buses.customers

    @cached_property
    def areas(self) -> tuple[list[str], Ints]:
        """Their names, and each bus's: the named areas, or else the feeders, or else the main branches."""
        feeder = self.study.feeder
        if not (areas := areas_of(feeder)):
            return _main_branches(feeder, self.tariff.load)
        areas = [area for area in areas if area.by == areas[0].by]
        of_bus = np.full(len(feeder.buses), NONE)
        for at, area in enumerate(areas):
            of_bus[area.buses] = at
        return [area.name for area in areas], of_bus

    def by_area(self, values: Floats) -> Floats:
        names, of_bus = self.areas
        return sums_by(of_bus, values, len(names))

    def losses(self, plans: Iterable[Plan], tick: Callable[[], None]) -> Losses:
        customers, rows = 0 if self.customers is None else self.customers, []
        for plan in plans:
            hours = dark_hours(plan)
            lost, costs = self.tariff.lost(hours)
            rows.append((plan.harm, lost, self.by_area(hours * customers), self.by_area(costs)))
            tick()
        return Losses(*map(np.array, zip(*rows, strict=True)))


def _main_branches(feeder: Feeder, load: Floats) -> tuple[list[str], Ints]:
    """From the far ends inwards, a branch is cut off once it holds its share of the load."""
    supply, held, share = feeder.supply, load.tolist(), load.sum() / BRANCHES
    is_head, parent = np.zeros(len(load), dtype=np.bool_), supply.parent.tolist()
    for bus in reversed(supply.order):
        if parent[bus] == NONE or held[bus] >= share > 0:
            is_head[bus] = held[bus] > 0
        else:
            held[parent[bus]] += held[bus]
    heads, buses = feeder.supply_order[is_head[feeder.supply_order]], feeder.buses
    number = np.full(len(load) + 1, NONE)
    number[heads] = np.arange(len(heads))
    names = [f"From bus {buses.labels[head] or buses.names[head]} on" for head in heads]
    return names, number[supply.nearest_marked(is_head)]
