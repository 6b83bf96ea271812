"""What the sidebar says of the study as it stands."""

from gridmend import Plan, Study
from gridmend.basics.errors import counted
from gridmend.output.crew_phrases import driving_words, roster_words
from gridmend.output.phrases import amount_of_work, change, harm_unit
from gridmend.output.wording import figure
from gridmend.scheduling.methods import METHODS

WEIGHED = {
    "kw": "Each kW alike",
    "customers": "Each customer alike",
    "weight": "By the given weights",
    "equal": "Each bus alike",
}
SWITCHES = {
    "all": "A switch on every line",
    "listed": "Switches as built",
    "custom": "My own switches",
}
FOOTPRINTS = {
    "uniform": "The same everywhere",
    "centre": "Round a centre",
    "track": "Along a track",
}


def answers(study: Study) -> dict[str, str]:
    """By the name of each question."""
    return {
        "broke": what_broke(study),
        "works": _who_works(study),
        "matters": _who_matters(study),
        "network": _how_it_is_run(study),
        "wind": _wind(study),
    }


def what_broke(study: Study) -> str:
    if not len(study.damage.line):
        return "Nothing"
    return f"{amount_of_work(study)}, {figure(round(float(study.damage.hours.sum()), 1))} hours of work"


def _who_works(study: Study) -> str:
    driving = study.options.crews.driving
    return roster_words(study) + (f", driving {driving_words(study)}" if driving.enabled else "")


def _who_matters(study: Study) -> str:
    words, critical = WEIGHED[study.options.loads.basis], int(study.is_critical.sum())
    return f"{words}, but for {counted(critical, 'critical load')}" if critical else words


def _how_it_is_run(study: Study) -> str:
    options = study.options
    if options.network.ties == "open":
        ties = "ties left open"
    elif options.network.ties == "best" and options.network.limits == "on":
        ties = "ties used within their limits"
    else:
        ties = "ties used whatever they can carry"
    return f"{SWITCHES[options.network.switches]}, {ties}"


def _wind(study: Study) -> str:
    storm = study.options.storm
    if storm.shape == "none":
        return f"Own chances on {counted(len(storm.chances), 'line')}"
    return f"{FOOTPRINTS[storm.shape]}, on {'poles' if storm.span_curve == 'none' else 'poles and spans'}"


def is_plain(study: Study) -> bool:
    """Whether it is the thesis's model: alike crews who never rest or drive, and no ties."""
    options = study.options
    crews_differ = options.crews.shift or not study.roster.is_uniform or study.record.has_orders
    return not (crews_differ or options.crews.driving.enabled or options.network.ties != "open")


def method_note(plan: Plan, rival: Plan | None) -> str:
    """The user's own order is priced against a rival plan."""
    if rival is None:
        return plan.status
    cost = change(rival.harm, plan.harm, harm_unit(plan.study))
    return f"Your order does {cost} harm than “{METHODS[rival.method].title}”."


def switch_note(study: Study, limited: Plan, every_line: Plan) -> str:
    """Both plans are quick ones with no tie, so that only the switches differ."""
    cost = change(every_line.harm, limited.harm, harm_unit(study))
    zones = counted(int((study.switched & study.feeder.in_service).sum()), "zone")
    which = (
        "The switches as built" if study.options.network.switches == "listed" else "Your switches"
    )
    return (
        f"{which} make {zones}. By quick plans with no ties, they cost {cost} harm than a switch on "
        "every line."
    )
