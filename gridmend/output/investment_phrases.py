"""Hardening line by line, in words."""

from gridmend.analyses.investment import Investment
from gridmend.basics.errors import counted
from gridmend.output.case_phrases import cash, price_question
from gridmend.output.phrases import gap_percent
from gridmend.output.wording import figure, percent
from gridmend.planning.results.plan import Plan
from gridmend.scheduling.methods import METHODS
from gridmend.study.study import Study

WIDEST_BOUND_SHOWN = 0.25


def investment_sentence(investment: Investment) -> str:
    before, after = investment.leading_harms
    if not investment.harm_before:
        return "No load is threatened, so there is nothing to harden."
    if not investment.choices:
        return "This budget buys nothing that would help."
    spent = f"{figure(investment.cost)} spent on {counted(len(investment.choices), 'line')}"
    return f"{spent} cuts the harm by {percent(1 - after / before if before else 0)}."


def investment_quality(investment: Investment, study: Study) -> str:
    """The choice is made for one crew, and (5.15) says what that can cost with more."""
    options = study.options
    ties = "open" if options.hardening.threat == "storm" else "as the quick plan sets them"
    simpler = {
        "no driving": options.crews.driving.enabled,
        f"the ties {ties}": options.network.ties != "open",
    }
    given = " and ".join(words for words, is_on in simpler.items() if is_on)
    chosen = "Proved optimal" if investment.proved_optimal else "Chosen"
    sentences = [f"{chosen} for one crew{f', with {given}' if given else ''}."]
    is_rostered = not study.roster.is_uniform or options.crews.shift
    is_as_chosen = len(study.roster) == 1 and not (given or is_rostered)
    # With ties, nothing is proved of what other choices would leave.
    share = investment.most_excess / (investment.harm_after or 1)
    is_telling = options.network.ties == "open" and share <= WIDEST_BOUND_SHOWN
    if is_telling and not (is_as_chosen and investment.proved_optimal):
        excess = gap_percent(share)
        crews = "these crews" if is_rostered else counted(len(study.roster), "crew")
        sentences.append(
            f"With {crews}, no other choice can cut what is left by more than {excess}."
        )
    return " ".join([*sentences, investment.status]).strip()


def why_quick_plans(investment: Investment, own: Plan | None = None) -> str:
    """`own` is the study's plan, whose harm the reader may have seen elsewhere."""
    words = "Before and after are both quick plans, so that they get equal effort."
    is_same_storm = own and investment.threat == "damage" and not own.study.record.is_running
    if not own or not is_same_storm or figure(own.harm) == figure(investment.harm_before):
        return words
    title = METHODS[own.method].title
    return f"{words} With “{title}”, as in Restore, the harm before is {figure(own.harm)}."


def how_simulated(investment: Investment) -> str:
    if not investment.check:
        return "The repair-time distribution does not fit this damage, so nothing is simulated."
    words = (
        f"Simulated on the same {len(investment.check.before.values):,} storms, with 95% intervals."
    )
    if investment.threat == "damage":
        words += (
            " Each is planned knowing its repair times, so it can do less harm than a list fixed in "
            "advance, as in Uncertainty."
        )
    if investment.leads_with_simulation:
        words += " The two differ widely, so the simulated figures lead."
    return words


def money_facts(investment: Investment, currency: str) -> list[tuple[str, str]]:
    money = investment.money
    if money.price is None:
        return []
    ratio, years = money.benefit_cost_ratio, money.payback_years
    hindsight = ", in hindsight" if investment.threat == "damage" else ""
    return [
        ("Outage cost avoided each year", cash(currency, money.avoided_per_year, 3)),
        ("Over the lifetime, at today's value", cash(currency, money.avoided_cost, 3)),
        (
            f"Benefit-cost ratio{hindsight}",
            "nothing is spent" if ratio is None else figure(ratio, 3),
        ),
        ("Payback", "not within the lifetime" if years is None else f"{figure(years, 2)} years"),
    ]


def money_basis(investment: Investment, currency: str) -> str:
    money, economics = investment.money, investment.economics
    if money.price is None:
        return price_question(money.unit)
    terms = f"{economics.storms_per_year:g} times a year for {economics.lifetime} years"
    price = f"It counts outages alone, at {cash(currency, money.price)} a {money.unit}."
    if investment.threat == "storm":
        return f"This has the same wind come {terms}. {price}"
    return f"This is hindsight: it has these very lines break {terms}, and no others. {price}"
