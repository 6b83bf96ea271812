"""The hardening case, against formulas and enumeration."""

import json
import random
from itertools import groupby, product

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.hardening.sections import Runs, SectionProblem
from gridmend.hardening.settings import Measure
from tests.dashboard.test_cli import run
from tests.hazards.test_wind import one_line, pole_chance, span_chance
from tests.support.oracle import study_from

CABLE = {
    "option": "Cable",
    "cost_per_km": 1000,
    "effect": 1,
    "setup_cost": 500,
    "life_years": 2,
    "upkeep_per_km": 50,
}
SURE = {
    "shape": "none",
    "chances": {"S-A": 0.3},
    "storms_per_year": 2,
    "catalogue": [CABLE],
    "storms": 20,
}
TWO_YEARS = 1 / 1.1 + 1 / 1.21


def sure_case(columns="kw", cells="100", hours=6, **settings):
    """One line of 2 km that fails 0.6 times a year, and a measure that ends that."""
    study = study_from(f"from,to,length_km,{columns}\nS,A,2,{cells}\n")
    settings = SURE | {"hours_if_damaged": {"S-A": hours}, "discount_percent": 10} | settings
    return gridmend.hardening_case(study, budget=2500, **settings)


@pytest.mark.parametrize(
    ("kind", "hours", "cost_per_kw"),
    [
        ("Residential", 0.5, 0.5 * 3.3),
        ("", 6, (4 * 1.6 + 8 * 1.4) / 2),
        ("small commercial", 4, 4 * 214.3),
        ("INDUSTRIAL", 40, 40 * 12.7),
    ],
)
def test_money_by_formula(kind, hours, cost_per_kw):
    case = sure_case("kw,customer_class", f"100,{kind}", hours)
    outages, repairs, upkeep = 0.6 * 100 * cost_per_kw, 0.6 * hours * 800, 2 * 50
    benefit = (outages + repairs - upkeep) * TWO_YEARS
    assert (case.cost, case.money.benefit.value, case.projects[0].benefit) == approx(
        (2500, benefit, benefit)
    )
    assert case.money.benefit_cost_ratio.value == approx(benefit / 2500)
    assert (case.loss.before, case.loss.after) == approx((outages + repairs, 0))
    assert case.outages.saved.value == approx(0.6 * 100 * hours)
    assert case.customer_hours.saved.value == approx(0.6 * 20 * hours)
    assert case.money.extrapolated == approx(max(0, hours - 16) / hours)
    swings = {swing.assumption: (swing.low, swing.high) for swing in case.sensitivity}
    more = outages * TWO_YEARS / 2500
    assert swings["Price of outages"] == approx((benefit / 2500 - more / 2, benefit / 2500 + more))


def test_it_breaks_even_at_the_price_that_it_states():
    price = sure_case(crew_hour_cost=100).break_even_price
    assert price == approx((2500 / TWO_YEARS + 100 - 0.6 * 6 * 100) / (0.6 * 100 * 6))
    assert sure_case(
        crew_hour_cost=100, outage_cost=price
    ).money.benefit_cost_ratio.value == approx(1)


def test_priorities_never_change_the_price():
    plain, critical = sure_case(), sure_case(priority={"A": 40})
    assert (critical.money, critical.harm.before) == (plain.money, approx(40 * plain.harm.before))
    study = gridmend.load("ieee13").edit(damage={"650-632": 5}, hardening={"budget": 1e6})
    ratios = [gridmend.harden(study, priority=own, check=False).money for own in ({}, {"671": 40})]
    assert ratios[0] == ratios[1]
    assert ratios[0].avoided_per_year == approx(0.95 * 5 * 3466 * 10 * 0.5)


def test_without_load_it_asks_for_a_price():
    unpriced = sure_case("customers", "30")
    assert (unpriced.money, unpriced.projects[0].benefit, unpriced.unit) == (
        None,
        None,
        "customer-hour",
    )
    assert unpriced.outages.saved.value == approx(0.6 * 30 * 6)
    assert sure_case("customers", "30", outage_cost=2).money.outages_avoided == approx(
        216 * TWO_YEARS
    )
    study = study_from("from,to,customers,length_km,repair_hours\nS,A,30,1,2\n")
    assert gridmend.harden(study, budget=1e6, check=False).money.benefit_cost_ratio is None


@pytest.mark.parametrize(
    ("kind", "words"), [("Commercial", "does not say how large"), ("Farm", "No prices")]
)
def test_a_guess_at_a_class_is_a_warning(kind, words):
    assert words in sure_case("kw,customer_class", f"100,{kind}").warnings[0]


def test_the_climates_loss_and_its_interval():
    # One crew mends each failure in turn, so the hours in the dark are the sum of the repairs.
    rates, study = {30: 1 / 2 - 1 / 20, 45: 1 / 20}, one_line(3)
    poles = sum(rate * 50 * 4 * pole_chance(gust) for gust, rate in rates.items())
    spans = sum(rate * 50 * 2.5 * span_chance(gust) for gust, rate in rates.items())
    settings = {"climate": [(45, 20), (30, 2)], "budget": 130_000, "storms": 400}
    cases = [
        gridmend.hardening_case(study, first_answer=True, seed=seed, **settings)
        for seed in range(30)
    ]
    assert [(one.measure, one.from_bus, one.to_bus) for one in cases[0].projects] == [
        ("Stronger poles", "B0", "B3")
    ]
    assert cases[0].outages.before == approx(10 * (poles + spans), rel=1e-4)
    assert (
        sum(one.outages.saved.low <= 10 * 0.6 * poles <= one.outages.saved.high for one in cases)
        >= 26
    )
    assert cases[0].money.repairs_avoided == approx(0.6 * poles * 800 * (1 - 1.05**-40) / 0.05)


@pytest.mark.parametrize(("budget", "km"), [(130_000, 2), (250_000, 4)])
def test_what_is_bought_does_not_depend_on_how_a_line_is_drawn(budget, km):
    for pieces in (1, 20):
        case = gridmend.hardening_case(
            one_line(pieces, 4), budget=budget, climate=[(45, 10)], storms=20
        )
        assert [(one.measure, one.km) for one in case.projects] == [("Stronger poles", km)]
        poles = 0.1 * 0.6 * 25 * km * pole_chance(45)
        assert case.money.repairs_avoided == approx(poles * 4 * 800 * (1 - 1.05**-40) / 0.05)


def test_fewer_crews_would_raise_the_ratio():
    case = gridmend.hardening_case(one_line(4), budget=130_000, crews=4, storms=100)
    crews = next(swing for swing in case.sensitivity if swing.assumption == "Line crews")
    assert (crews.low_if, crews.high_if) == ("double", "half")
    assert crews.low < case.money.benefit_cost_ratio.value < crews.high


def test_a_climate_must_be_in_order():
    with pytest.raises(InputError, match="30 m/s comes every 20 years, and 45 m/s every 2"):
        gridmend.hardening_case(one_line(1), climate=[(45, 2), (30, 20)])


def test_sections_against_enumeration():
    measures = [
        Measure(option="a", cost_per_km=2, effect=1, setup_cost=1, least_km=1),
        Measure(option="b", cost_per_km=5, effect=1, setup_cost=3, least_km=0.5),
    ]
    runs, shares = Runs(np.arange(7), np.array([0, 4, 7]), np.ones(7)), []
    for seed in range(40):
        chance = random.Random(seed)
        km, worth = (np.array([chance.uniform(0.2, top) for _ in range(7)]) for top in (1, 5))
        value, budget = np.outer((0.4, 1), worth * km), chance.uniform(4, 22)

        def cost_of(picks, km=km):
            """Infinite if a stretch is too short."""
            total = 0
            for (pick, _), places in groupby(range(7), key=lambda at: (picks[at], at < 4)):
                if pick is not None:
                    own, length = measures[pick], km[[*places]].sum()
                    total += (
                        own.setup_cost + own.cost_per_km * length
                        if length >= own.least_km
                        else np.inf
                    )
            return total

        def value_of(picks, value=value):
            return sum(value[pick, at] for at, pick in enumerate(picks) if pick is not None)

        best = max(
            value_of(picks) for picks in product((None, 0, 1), repeat=7) if cost_of(picks) <= budget
        )
        found = [None] * 7
        for measure, first, end in SectionProblem(runs, measures, km, value > 0, value).spend(
            budget
        ):
            assert found[first:end] == [None] * (end - first)
            found[first:end] = [measure] * (end - first)
        assert cost_of(found) <= budget + 1e-3
        shares.append(value_of(found) / best if best else 1)
    assert np.mean(shares) > 0.96


@pytest.mark.parametrize(
    ("switch_cost", "bought"), [(1000, "New switch"), (70_001, "Stronger poles")]
)
def test_a_switch_competes_for_the_budget(switch_cost, bought):
    # A long lateral with next to no load takes a large load down with it.
    study = study_from("from,to,length_km,kw,switch\nS,A,0,900,yes\nA,B,1,1,\n")
    case = gridmend.hardening_case(study, budget=70_000, switch_cost=switch_cost, storms=100)
    assert (case.projects[0].measure, case.projects[0].lines) == (bought, ("A-B",))
    assert 0 < case.outages.saved.value <= case.outages.before
    assert case.cost <= 70_000


def test_a_new_switch_is_credited_against_the_harm_beside_it():
    study = gridmend.load("ieee13")
    sites, baseline = (
        gridmend.site_switches(study, 3),
        gridmend.plan(study, switches="listed", method="conversion"),
    )
    assert sites[0].harm_before == baseline.harm > sum(site.harm_avoided for site in sites) > 0


@pytest.fixture(scope="module")
def town():
    study = gridmend.load("ieee123").edit(
        switches="listed", hardening={"budget": 500_000}, case={"storms": 200}
    )
    return study, gridmend.hardening_case(study)


def test_projects_are_connected_long_enough_and_add_up(town):
    study, case = town
    lines, buses = study.feeder.lines, study.feeder.buses.names
    measures = {measure.option: measure for measure in study.settings.hardening.catalogue}
    sections = [project for project in case.projects if project.km]
    for project in sections:
        own, measure = [lines.index[name] for name in project.lines], measures[project.measure]
        ends = [project.from_bus, *(buses[lines.to_bus[line]] for line in own)]
        assert ends == [*(buses[lines.from_bus[line]] for line in own), project.to_bus]
        left_out = project.starts_after_km + project.stops_short_km
        assert project.km == approx(lines.length_km[own].sum() - left_out, abs=1e-5)
        assert project.km >= measure.least_km
        assert project.cost == approx(
            measure.setup_cost + measure.cost_per_km * project.km, abs=0.1
        )
    assert sections
    assert 450_000 < case.cost <= 500_000
    assert sum(project.benefit for project in case.projects) == approx(case.money.benefit.value)
    assert sum(area.outages_avoided for area in case.by_area) == approx(case.money.outages_avoided)
    assert [margin.rule for margin in case.margins] == [
        "Likeliest to fail first",
        "Most load first",
    ]


def test_forced_and_forbidden(town):
    study, case = town
    barred = next((project.lines[0], project.measure) for project in case.projects if project.km)
    marks = {"forbidden": [barred], "forced": {"1-2": "Undergrounding"}}
    other = gridmend.hardening_case(study, first_answer=True, **marks)
    built = {(line, project.measure) for project in other.projects for line in project.lines}
    assert barred not in built
    assert ("1-2", "Undergrounding") in built
    with pytest.raises(InputError, match="over the budget of 100"):
        gridmend.hardening_case(study, budget=100, **marks)


def test_the_studys_own_crews_are_used(town):
    study, case = town
    slower = gridmend.hardening_case(study, first_answer=True, shift=8)
    assert slower.outages.before > 1.5 * case.outages.before


def test_projects_export(town, tmp_path):
    study, case = town
    for name in ("p.xlsx", "p.geojson"):
        gridmend.export(case, tmp_path / name)
    rows = [*load_workbook(tmp_path / "p.xlsx")["projects"].values]
    assert [row[rows[0].index("cost")] for row in rows[1:]] == [one.cost for one in case.projects]
    first, buses = (
        json.loads((tmp_path / "p.geojson").read_text())["features"][0],
        study.feeder.buses,
    )
    assert not first["properties"]["stops_short_km"]
    end = buses.index[first["properties"]["to_bus"]]
    assert first["geometry"]["coordinates"][-1] == [buses.x[end], buses.y[end]]


@pytest.mark.parametrize("flags", ["--budget 0", "--gust 1 1", "--ties best --speed 20 --shift 12"])
def test_the_command_at_its_edges(flags, tmp_path):
    filed = tmp_path / "case.html"
    result = run("case", "ieee13", "--storms", "20", "--json", "--out", str(filed), *flags.split())
    assert bool(json.loads(result.stdout, parse_constant=pytest.fail)["projects"]) == (
        "ties" in flags
    )
    assert "Limits of the case" in filed.read_text("utf-8")
    assert run("case", "ieee13", "--storms", "20", *flags.split()).stdout.startswith("IEEE 13: ")
