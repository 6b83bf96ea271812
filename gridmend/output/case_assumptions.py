"""What a hardening case rests on, and where each figure comes from."""

from collections.abc import Callable, Iterator

import numpy as np

from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.case.ledger import Ledger
from gridmend.basics.arrays import Floats
from gridmend.basics.errors import counted, listed
from gridmend.hardening.case_settings import Case
from gridmend.hardening.settings import Economics, Hardening, Measure
from gridmend.hazards.fragility import quanta_poles, quanta_spans
from gridmend.hazards.settings import Storm
from gridmend.hazards.wind import is_transmission
from gridmend.output.case_phrases import cash
from gridmend.output.crew_phrases import driving_words, roster_words
from gridmend.output.tables import Table
from gridmend.output.wording import figure, percent
from gridmend.study.study import Study

Row = tuple[str, str, str]
USERS, ILLUSTRATIVE = "Set in this study", "Illustrative"
SALMAN = "Illustrative: Salman, Li and Stewart (2015), as tabulated in temoatools"
QUANTA = "Illustrative: Quanta for the Texas commission (2009), second-hand"
LBNL = "Illustrative: LBNL-6941E (2015), table ES-1, in US dollars of 2013, second-hand"
SHOWN_GUSTS = (30, 40, 50)
FOOTPRINTS = {
    "uniform": "the same everywhere",
    "centre": "at one centre",
    "track": "along one track",
}


def assumption_table(study: Study, case: HardeningCase) -> Table:
    study = study.with_spans()
    rows = [*_storms(study), *_work(study), *_money(study, case)]
    return Table.of_rows(("assumption", "value", "origin"), rows)


def _origin(given: object, usual: object, names: str, origin: str = ILLUSTRATIVE) -> str:
    is_usual = all(getattr(given, name) == getattr(usual, name) for name in names.split())
    return origin if is_usual else USERS


def _storms(study: Study) -> Iterator[Row]:
    options, storm, usual = study.options, study.options.storm, Storm()
    if storm.chances:
        yield (
            "Own chances",
            f"{counted(len(storm.chances), 'line')}, the same in every storm",
            USERS,
        )
    if storm.shape == "none":
        yield (
            "Storms",
            f"{options.economics.storms_per_year:g} a year",
            _origin(options.economics, Economics(), "storms_per_year"),
        )
        return
    winds = ", ".join(f"{wind.speed:g} m/s ({wind.years:g})" for wind in options.case.climate)
    name = options.case.climate_name
    origin = USERS if name == "own" else f"Illustrative: the {name} preset"
    yield (
        "Storms",
        f"3-second gusts, {FOOTPRINTS[storm.shape]}, each with its return period in years: {winds}",
        origin,
    )
    if storm.pole_curve == "quanta":
        yield (
            "Poles",
            _quanta_words(storm, quanta_poles),
            QUANTA,
        )
    else:
        curve = (
            f"Half fail at {storm.median_speed:g} m/s; lognormal, dispersion {storm.dispersion:g}"
        )
        yield "Poles", curve, USERS if storm.pole_curve == "own" else SALMAN
    if storm.span_curve == "none":
        yield "Spans", "None fail", USERS
    else:
        trees = f"; own tree exposure on {counted(len(storm.trees), 'line')}" if storm.trees else ""
        yield (
            "Spans",
            _quanta_words(storm, quanta_spans) + trees,
            QUANTA,
        )
    repairs = f"A pole every {storm.span_m:g} m; "
    repairs += f"{storm.hours_per_pole:g} h a pole, {storm.hours_per_span:g} h a span"
    yield "Repairs", repairs, _origin(storm, usual, "span_m hours_per_pole hours_per_span")
    if (is_transmission(study.feeder) & study.feeder.exposed).any():
        towers = (
            f"A tower every {storm.tower_span_m:g} m; half fail at {storm.tower_median_speed:g} m/s; "
            f"{storm.hours_per_tower:g} h each; not hardened"
        )
        origin = "Illustrative: fitted to the transmission curve in temoatools"
        yield (
            "Lines over 35 kV",
            towers,
            _origin(storm, usual, "tower_span_m tower_median_speed hours_per_tower", origin),
        )


def _quanta_words(storm: Storm, curve: Callable[[Floats], Floats]) -> str:
    chances = curve(np.array(SHOWN_GUSTS) / storm.gust_factor).tolist()
    points = (
        f"{percent(chance)} at {gust} m/s"
        for gust, chance in zip(SHOWN_GUSTS, chances, strict=True)
    )
    return f"Failing: {', '.join(points)}; gust factor {storm.gust_factor:g}"


def _work(study: Study) -> Iterator[Row]:
    options, currency = study.options, study.options.case.currency
    switches = {
        "all": "a switch on every line",
        "listed": "switches as built",
        "custom": "own switches",
    }
    conditions = [
        roster_words(study),
        f"driving {driving_words(study)}" if options.crews.driving.enabled else "no driving",
        switches[options.network.switches],
        "ties left open" if options.network.ties == "open" else "ties used",
    ]
    yield "Restoration", "; ".join(conditions), USERS
    buses = study.feeder.buses
    factors = [
        f"{buses.labels[buses.index[bus]] or bus} × {factor:g}"
        for bus, factor in options.loads.priority.items()
    ]
    if factors:
        words = f"{listed(factors, 12)}. They steer the projects and the order of repairs, and have no price"
        yield "Priorities", words, USERS
    marks = {"Forced": options.hardening.forced.items(), "Forbidden": options.hardening.forbidden}
    for title, pairs in marks.items():
        if pairs:
            yield title, listed([f"{measure} on {line}" for line, measure in pairs], 12), USERS
    for measure in options.hardening.catalogue:
        is_usual = measure in Hardening().catalogue
        yield measure.option, _measure_words(measure, currency), ILLUSTRATIVE if is_usual else USERS
    if options.network.switches != "all":
        case = options.case
        words = f"{cash(currency, case.switch_cost)}; {case.switch_life_years:g} years; "
        words += f"upkeep {cash(currency, case.switch_upkeep)} a year"
        yield (
            "New switch",
            words,
            _origin(case, Case(), "switch_cost switch_life_years switch_upkeep"),
        )


def _measure_words(measure: Measure, currency: str) -> str:
    acts_on = {"poles": "pole", "spans": "span", "both": "all"}[measure.acts_on]
    return (
        f"Avoids {percent(measure.effect)} of {acts_on} failures for {measure.life_years:g} years; "
        f"{cash(currency, measure.cost_per_km)} a km plus {cash(currency, measure.setup_cost)}; at least "
        f"{measure.least_km:g} km; upkeep {cash(currency, measure.upkeep_per_km)} a km a year"
    )


def _money(study: Study, case: HardeningCase) -> Iterator[Row]:
    options, ledger, currency = study.options, Ledger(study), case.currency
    if (flat := options.economics.outage_cost) is not None:
        yield "Outages", f"{cash(currency, flat)} a {case.unit}, however long", USERS
    elif ledger.is_priced:
        tariff, rows = ledger.tariff, options.case.prices
        shares = [
            tariff.load[tariff.row == row].sum() / (tariff.load.sum() or 1)
            for row in range(len(rows) + 1)
        ]
        for at, row in enumerate(rows):
            if share := shares[at] + shares[-1] * (at == 0):
                prices = ", ".join(cash(currency, price) for price in row.by_length)
                words = (
                    f"{percent(share)} of the load: {prices} a kWh for outages of 1, 4, 8 and 16 h"
                )
                yield row.customer_class, words, LBNL if row in Case().prices else USERS
        if shares[-1]:
            yield (
                "Load of no known class",
                f"{percent(shares[-1])}, priced as {rows[0].customer_class}",
                "Assumed",
            )
    if each := ledger.kw_per_customer:
        yield (
            "Customers",
            f"One for each {figure(each)} kW of load",
            USERS if options.loads.kw_per_customer else "Assumed",
        )
    yield (
        "Repair work",
        f"{cash(currency, options.case.crew_hour_cost)} a crew-hour, with materials",
        _origin(options.case, Case(), "crew_hour_cost"),
    )
    yield (
        "Discount rate",
        f"{options.economics.discount_percent:g}% a year, with prices constant",
        _origin(options.economics, Economics(), "discount_percent"),
    )
