"""What a report's figures rest on."""

from gridmend import Study
from gridmend.basics.errors import counted, listed
from gridmend.output.crew_phrases import driving_words, roster_words
from gridmend.output.results import inspect_study
from gridmend.output.wording import figure
from gridmend.scheduling.methods import METHODS
from layouts.parts import Child
from layouts.shell.answers import what_broke
from layouts.shell.controls import BASES, SWITCH_MODES
from layouts.shell.field_sections import TIES
from layouts.shell.view_sections import SPAN_CURVES

LIMITS = (
    "Only states with a tie closed are checked, and only as far as the plan says. Protection "
    "settings are not, and switching takes no time.",
    "Crews of one kind work equally fast, and are never short of parts or access. They rest only "
    "outside their shifts, and the drive to their lodging is not counted.",
    "Repair times are estimates, and simulated ones are taken as independent of each other.",
    "Loads are constant, and local generation is left out.",
    "The default wind, pole, cost and money figures are illustrative.",
    "A gap or proof is about this model and these inputs, not about the real storm.",
)


def input_facts(study: Study, analyses: set[str]) -> list[tuple[Child, Child]]:
    found, options, buses = inspect_study(study), study.options, study.feeder.buses
    factors = [
        f"{buses.labels[buses.index[bus]] or bus} × {factor:g}"
        for bus, factor in options.loads.priority.items()
    ]
    load = f", {figure(found.total_kw)} kW" if found.total_kw else ""
    driving, times, storm, money = (
        options.crews.driving,
        options.uncertainty,
        options.storm,
        options.economics,
    )
    facts: list[tuple[Child, Child]] = [
        ("Feeder", f"{counted(found.buses, 'bus', 'buses')}, {counted(found.lines, 'line')}{load}"),
        ("Damage", what_broke(study)),
        ("Crews", roster_words(study)),
        ("Outages weighed by", BASES[options.loads.basis]),
        ("Priority factors", listed(factors, 12) or "None"),
        ("Switches", SWITCH_MODES[options.network.switches]),
        ("Ties", TIES[options.network.ties]),
        *([("Limits on ties", _limits(study))] if options.network.ties != "open" else []),
        (
            "Driving",
            _driving(study) if driving.enabled else "Ignored",
        ),
        ("Method", f"{METHODS[options.planning.method].title}, seed {options.seed}"),
    ]
    if analyses & {"simulate", "harden"}:
        spread = "its usual spread" if times.cv is None else f"cv {times.cv:g}"
        facts.append(
            ("Repair times", f"{times.distribution.capitalize()}, {spread}, {times.runs:,} runs")
        )
    if "risk" in analyses or ("harden" in analyses and options.hardening.threat == "storm"):
        poles = (
            f"half fail at {storm.median_speed:g} m/s"
            if storm.pole_curve != "quanta"
            else "Quanta's curve"
        )
        facts += [
            ("Wind storm", f"{storm.shape.capitalize()}, peak gust {storm.peak_speed:g} m/s"),
            ("Poles", f"{poles}, {storm.hours_per_pole:g} h each"),
            ("Spans", SPAN_CURVES[storm.span_curve or "none"]),
        ]
    if "harden" in analyses:
        terms = f"{money.storms_per_year:g} storms a year, "
        terms += f"{money.lifetime} years at {money.discount_percent:g}%"
        facts.append(("Money", terms))
    return facts


def _limits(study: Study) -> str:
    options = study.options
    if options.network.limits == "off":
        return "Ignored"
    own = (
        f", {counted(len(options.network.ratings), 'rating')} set by hand"
        if options.network.ratings
        else ""
    )
    return (
        f"{options.network.max_loading:g}% of emergency ratings, {options.network.min_voltage:g} pu, "
        f"load factor {options.network.load_factor:g}{own}"
    )


def _driving(study: Study) -> str:
    driving = study.options.crews.driving
    if study.built.travel_source is None:
        return f"{driving.speed_kmh:g} km/h, detour factor {driving.detour:g}"
    words = driving_words(study)
    return words[0].upper() + words[1:]
