"""How results are put into words, the same on the screen and on the command line."""

from math import ceil, floor, isinf

from gridmend.basics.errors import counted, listed, quoted
from gridmend.electrical.settings import has_electrical_facts
from gridmend.network.travel_table import TravelTable
from gridmend.output.wording import figure, hours, percent, when
from gridmend.planning.results.plan import Plan
from gridmend.planning.stages.conditions import has_limits
from gridmend.study.study import Study
from gridmend.switching.timeline import BOTH_ENDS, SwitchingStep
from gridmend.uncertainty.statistics import Harms
from gridmend.work.problem import ROUNDING

HARM_UNITS = {
    "kw": "kWh",
    "customers": "customer-hours",
    "weight": "weight-hours",
    "equal": "bus-hours",
}


def harm_unit(study: Study) -> str:
    unit = HARM_UNITS[study.options.loads.basis]
    if study.options.loads.basis == "customers" and study.estimates_customers:
        unit = f"estimated {unit}"
    return f"priority-weighted {unit}" if study.options.loads.priority else unit


def customers_caveat(study: Study) -> str:
    if not study.estimates_customers:
        return ""
    return f"Customers are an estimate: one for each {study.options.loads.kw_per_customer:g} kW of load."


def gap_percent(gap: float) -> str:
    """Rounded up, so that what is shown is still proved."""
    if isinf(gap):
        return "an unknown share"
    scale = 100 if gap < 0.01 else 10
    return f"{ceil(gap * 100 * scale) / scale:,g}%"


def gap_text(plan: Plan) -> str:
    if plan.electrical_check.violations:
        return "not workable"
    if plan.study.is_over:
        return "nothing to plan"
    return "optimal" if plan.proved_optimal else f"at most {gap_percent(plan.gap)}"


def change(before: float, after: float, unit: str) -> str:
    """'120 kWh (4%) less', or 'no more and no less'."""
    if abs(after - before) <= ROUNDING * max(before, after):
        return "no more and no less"
    share = f" ({percent(abs(after / before - 1))})" if before else ""
    return f"{figure(abs(after - before))} {unit}{share} {'more' if after > before else 'less'}"


def quality(plan: Plan) -> str:
    if plan.electrical_check.violations:
        return "This plan breaks a limit of the network, so do not rely on its times or its harm."
    if plan.study.is_over:
        return "The storm is over, so there is nothing left to plan."
    if plan.proved_optimal:
        return "Proved optimal: no plan does less harm."
    if isinf(plan.gap):
        return "It is not known how far this is above the best possible plan."
    return f"At most {gap_percent(plan.gap)} above the best possible plan."


def with_interval(harms: Harms) -> str:
    """The mean, and how far its 95% interval reaches either side."""
    return f"{figure(harms.expected_harm)} ± {figure(round(harms.ci95[1] - harms.expected_harm, 9), 2)}"


def difference(more: Harms) -> str:
    if not more.values.any():
        return "the same"
    return (
        ("+" if more.expected_harm > 0 else "")
        + with_interval(more)
        + (" (only noise)" if more.is_noise else "")
    )


def storm_caveats(study: Study) -> str:
    """For the analyses that look at a storm from its start."""
    if not study.record.is_running:
        return limits_ignored(study)
    now = when(study, study.now)
    words = f"This is about a whole storm, so it leaves out the work done by {now}."
    return f"{words} {limits_ignored(study)}".strip()


def run_caveats(study: Study, suffered: float) -> str:
    """For a simulation of the repair times."""
    if not study.record.is_running:
        return limits_ignored(study)
    return (
        f"Only the work left at {when(study, study.now)} varies. Each harm includes the "
        f"{figure(suffered)} {harm_unit(study)} already suffered. {limits_ignored(study)}"
    ).strip()


def amount_of_work(study: Study, line: str = "line") -> str:
    """'5 lines', or '5 lines (7 jobs)'."""
    lines, jobs = study.damaged_lines, len(study.damage.line)
    return counted(lines, line) + (f" ({jobs:,} jobs)" if jobs > lines else "")


def cost_of_limits(plan: Plan) -> str:
    if (free := plan.harm_ignoring_limits) is None:
        return ""
    if plan.harm <= free * (1 + ROUNDING):
        return "The limits cost nothing here."
    less = change(plan.harm, free, harm_unit(plan.study))
    return f"Ignoring the limits would mean {less} harm."


def check_sentence(plan: Plan) -> str:
    """How far the plan's switching was checked, and what was found. Empty if it closes no tie."""
    check, options = plan.electrical_check, plan.study.options
    if not plan.ties_closed:
        return ""
    if options.network.limits == "off":
        return "The limits are off, so capacity, phases and voltage are not checked."
    if not has_electrical_facts(plan.study.feeder, plan.study.limits):
        return "Not checked: the feeder has no ratings, phases or impedances."
    if check.level == "none":
        if plan.timeline.is_over:
            return "All its switching is in the past, or leads back to normal."
        screened = "screened by estimate, and " if plan.chosen_moves is not None else ""
        return f"Its switching is {screened}not checked yet."
    how = "a power flow" if check.level == "power flow" else "ratings and phases"
    if check.level == "ratings" and check.highest_loading is None:
        how = "phases alone"
    if check.violations:
        more = f" There {'is' if len(check.violations) == 2 else 'are'} {len(check.violations) - 1:,} more."
        return (
            f"Not workable, by {how}. {check.violations[0]}{more if check.violations[1:] else ''}"
        )
    found = loading_and_voltage(check.highest_loading, check.lowest_voltage)
    states = counted(check.states, "state") if check.states else "the normal state"
    return f"Checked by {how}, in {states}{f': {found}' if found else ''}."


def nearest_limits(plan: Plan) -> str:
    check = plan.electrical_check
    places = [
        check.most_loaded_line
        and f"The highest loading is on line {quoted(check.most_loaded_line)}.",
        check.lowest_bus and f"The lowest voltage is at bus {quoted(check.lowest_bus)}.",
    ]
    return " ".join(filter(None, places))


def limits_ignored(study: Study) -> str:
    """For analyses, which do not check each of their plans."""
    if study.options.network.ties not in ("spt", "mst", "wspt") or not has_limits(study):
        return ""
    return (
        "This way of using the ties ignores the limits, so these figures may rest on switching "
        "that the wires cannot carry."
    )


def step_words(step: SwitchingStep, time: str) -> str:
    shifts = "takes over" if step.action == "close" else "drops"
    facts = [
        ("a crew's cut" if step.by == "cut" else ""),
        ("at both ends" if step.purpose == BOTH_ENDS else ""),
        f"after the repair of {listed(step.after)}" if step.after else "",
        f"lights {figure(step.kw)} kW" if step.kw else "",
        f"{shifts} {figure(step.moved_kw)} kW" if step.moved_kw else "",
        loading_and_voltage(step.highest_loading, step.lowest_voltage),
    ]
    known = ", ".join(filter(None, facts))
    return f"{time}: {step.action} {step.line}" + (f" ({known})" if known else "")


def loading_and_voltage(loading: float | None, voltage: float | None) -> str:
    """Each is rounded towards the limit, so that it never looks safer than it is."""
    found = [] if loading is None else [f"loading up to {ceil(round(100 * loading, 6))}%"]
    found += [] if voltage is None else [f"voltage down to {floor(1000 * voltage) / 1000:.3f} pu"]
    return ", ".join(found)


def field_remarks(plan: Plan) -> dict[str, str]:
    """What ties, driving and re-planning come to, for each that is on."""
    unit, remarks = harm_unit(plan.study), {}
    if closed := len(plan.ties_closed):
        against = plan.harm_with_ties_open
        saved = (
            ""
            if against is None
            else f", for {change(against, plan.harm, unit)} harm than with none"
        )
        remarks["ties"] = f"The plan closes {counted(closed, 'tie')}{saved}."
    elif plan.study.options.network.ties != "open":
        remarks["ties"] = (
            "The plan closes no tie."
            if plan.study.network.is_open.any()
            else "The feeder has no ties."
        )
    if plan.study.options.crews.driving.enabled and not plan.study.is_over:
        driven = hours(float(plan.days.driving.sum()))
        blind = plan.harm_ignoring_travel
        gain = (
            ""
            if blind is None
            else f" Planning for it means {change(blind, plan.harm, unit)} harm than ignoring it."
        )
        is_by_table = isinstance(plan.study.built.travel_source, TravelTable)
        scale = "" if is_by_table else plan.study.ground.origin
        remarks["driving"] = f"The crews drive {driven} in all.{gain} {scale}".strip()
    if plan.study.record.is_running and not plan.study.is_over:
        remarks["progress"] = (
            f"At {when(plan.study, plan.study.now)}, {figure(plan.harm_suffered)} {unit} is already "
            f"suffered and "
            f"{figure(round(plan.harm - plan.harm_suffered, 6))} is still to come. {_moves(plan)}"
        )
    return remarks


def _moves(plan: Plan) -> str:
    if not (moves := plan.moved_hours.values()):
        return "No bus's time has moved."
    later = sum(move > 0 for move in moves)
    buses = counted(later, "bus", "buses")
    return f"Power returns later than planned at {buses}, and sooner at {len(moves) - later:,}."
