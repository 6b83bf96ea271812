"""A hardening case in words, the same on the screen, in the report and on the command line."""

from gridmend.analyses.case.findings import NEW_SWITCH, CaseProject, HardeningCase, Saving
from gridmend.basics.errors import counted
from gridmend.output.crew_phrases import roster_words
from gridmend.output.wording import figure, percent
from gridmend.study.study import Study
from gridmend.uncertainty.statistics import Interval

WORTH_SAYING = 0.05
LIMITS = (
    "Only wind is counted. Flood, ice, fire, falling lines' danger and everyday outages are not.",
    "Each storm is taken at the highest wind of the climate that it reaches, and the climate does not "
    "change over the years.",
    "Poles and spans fail independently, and all of one kind are equally strong. Substations, "
    "transformers and cables do not fail.",
    "Each storm gets a quick plan, with all its damage known at once. No more crews come for a larger "
    "storm unless the roster says so.",
    "Loads are as given, all year. If they are peak loads, the energy lost is too high.",
    "The prices stop at outages of 16 hours, so longer ones are an extrapolation.",
    "The projects are the best that were found, and are not proved the best. Each one's benefit is its "
    "share of the whole, and ends with its life.",
    "The intervals cover only the luck of the sample. The assumptions are far less certain.",
)


def cash(currency: str, value: float, digits: int = 15) -> str:
    """'$1,240,000' or 'EUR 0.46', to so many significant digits."""
    size = float(f"{abs(value):.{digits}g}")
    number = f"{size:,.0f}" if size >= 100 or size.is_integer() else f"{size:.2f}"
    sign, space = "−" if value < 0 < size else "", " " if currency[-1].isalpha() else ""
    return sign + currency + space + number


def rough(value: float) -> str:
    return figure(float(f"{value:.3g}"), 3)


def ratio_words(ratio: float) -> str:
    return f"{ratio:z.2f}" if abs(ratio) < 10 else rough(ratio)


def case_sentence(case: HardeningCase) -> str:
    if not case.harm.before:
        return "These storms put no load in the dark, so there is nothing to harden."
    if not case.projects:
        return f"{cash(case.currency, case.budget)} buys no project that would help."
    buys = f"{cash(case.currency, case.cost, 3)} buys {counted(len(case.projects), 'project')}"
    cuts = f"{buys}, and cuts storm outages by {percent(round(case.outages.share, 2) or case.outages.share)}."
    if not case.money or not (ratio := case.money.benefit_cost_ratio):
        return cuts
    if ratio.low <= 1 <= ratio.high:
        return f"{cuts} It about breaks even."
    return f"{cuts} At these prices, it {'pays' if ratio.low > 1 else 'does not pay'}."


def interval_words(ratio: Interval) -> str:
    return f"95% sure: {ratio_words(ratio.low)} to {ratio_words(ratio.high)}"


def break_even_sentence(case: HardeningCase) -> str:
    price, money = case.break_even_price, case.money
    if price is None or not case.cost:
        return ""
    if not price:
        return "The repairs avoided pay for it, even if outages cost nothing."
    words = f"It breaks even if an outage costs {cash(case.currency, price, 3)} a {case.unit}."
    if money and money.mean_price is not None:
        words += f" The case assumes {cash(case.currency, money.mean_price, 3)} on average."
    return words


def extrapolation_sentence(case: HardeningCase) -> str:
    if not case.money or case.money.extrapolated < WORTH_SAYING:
        return ""
    share = percent(round(case.money.extrapolated, 2))
    return f"{share} of the outage cost avoided is for hours past the 16th, whose price is extrapolated."


def price_question(unit: str) -> str:
    return f"The feeder gives no load in kW, so outages have no price. Give the cost of one {unit}."


def with_reach(saving: Saving) -> str:
    return f"{rough(saving.saved.value)} ± {figure(float(f'{saving.saved.reach:.2g}'), 2)}"


def yearly_rows(case: HardeningCase) -> list[list[str]]:
    """With a header."""
    savings = {
        "kWh not served" if case.unit == "kWh" else f"{case.unit.capitalize()}s": case.outages
    }
    if case.customer_hours and case.unit != "customer-hour":
        savings["Customer-hours" + (" (estimated)" if case.estimates_customers else "")] = (
            case.customer_hours
        )
    if case.loss:
        savings[f"Outages and repairs ({case.currency})"] = case.loss
    rows = [[name, rough(own.before), with_reach(own)] for name, own in savings.items()]
    return [["In an average year", "Lost now", "Saved"], *rows]


def money_rows(case: HardeningCase) -> list[tuple[str, str]]:
    """Over the projects' lives, at today's value."""
    if not (money := case.money):
        return []

    def amount(value: float) -> str:
        return cash(case.currency, value, 3)

    return [
        ("Outages avoided", amount(money.outages_avoided)),
        ("Repairs avoided", amount(money.repairs_avoided)),
        ("Upkeep", amount(-money.upkeep)),
        (
            "Benefit",
            f"{amount(money.benefit.value)} ± {cash(case.currency, money.benefit.reach, 2)}",
        ),
        ("Cost", amount(case.cost)),
    ]


def margin_rows(case: HardeningCase) -> list[tuple[str, str]]:
    rows = []
    for margin in case.margins:
        more = margin.more
        words = f"{100 * more.value:+z.0f}% ({100 * more.low:+z.0f}% to {100 * more.high:+z.0f}%)"
        if more.low > 1:
            times, low, high = (figure(1 + share, 2) for share in (more.value, more.low, more.high))
            words = f"{times} times ({low} to {high})"
        rows.append((margin.rule, words if abs(more.value) + more.reach > 0.005 else "the same"))
    return rows


def what_is_built(case: HardeningCase) -> str:
    parts = []
    for measure in dict.fromkeys(project.measure for project in case.projects):
        own = [project for project in case.projects if project.measure == measure]
        km = figure(sum(project.km for project in own), 3)
        is_switch = measure == NEW_SWITCH
        parts.append(
            counted(len(own), "new switch", "new switches") if is_switch else f"{measure}: {km} km"
        )
    left = case.budget - case.cost
    unspent = (
        f" {cash(case.currency, left, 3)} of the budget is left."
        if left > 0.02 * case.budget
        else ""
    )
    return "; ".join(parts) + f".{unspent}" if parts else ""


def ends_of(project: CaseProject) -> tuple[str, str]:
    """Such as 'A + 0.5 km' and 'B'."""
    after, short = project.starts_after_km, project.stops_short_km
    return (
        f"{project.from_bus} + {figure(after, 2)} km" if after else project.from_bus,
        f"{project.to_bus} − {figure(short, 2)} km" if short else project.to_bus,
    )


def basis_sentence(study: Study) -> str:
    """The two assumptions that a reader must have in mind."""
    options, name = study.options, study.options.case.climate_name
    if options.storm.shape == "none":
        storms = (
            f"{options.economics.storms_per_year:g} storms a year with this study's own chances"
        )
    else:
        storms = "this study's own climate" if name == "own" else f"the illustrative {name} climate"
    return f"It assumes {storms}, and {roster_words(study)}. Default costs and prices are illustrative."


def how_it_was_made(case: HardeningCase) -> str:
    if not case.training_storms:
        return f"A first answer: chosen for one crew, and tried on {case.storms:,} storms with no ties."
    return (
        f"Chosen on {case.training_storms:,} storms, and reported on {case.storms:,} others. Each got a "
        "quick plan with this study's crews, switches and ties. The rules of thumb spend the same "
        "budget on the same kinds of project, but buy no switches."
    )


def example_storm(case: HardeningCase) -> str:
    wind = case.by_wind[case.example[0]]
    if wind.speed is None:
        return "A storm"
    return f"A storm of {wind.speed:g} m/s, a {wind.years:g}-year wind"
