"""A plan's switching, and what was checked of it, for the screen and the report."""

from math import ceil

from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.basics.errors import counted
from gridmend.electrical.check import HeldBack
from gridmend.network.feeder import trace_supply
from gridmend.output.phrases import check_sentence, nearest_limits
from gridmend.output.step_progress import time_words
from gridmend.output.tables import Table, switching_table
from gridmend.output.wording import percent, period, when
from gridmend.storm_room.holds import holds_awaited
from gridmend.work.problem import ROUNDING, SAME_HOUR
from layouts.parts import Child, button, caution, folded, icon, note

ORDER = (
    "step taken hour time action line lights_kw loading_percent lowest_voltage "
    "purpose moved_kw after_repair_of"
)
CUTS = {"open": "Cut", "close": "Rejoin"}
MOST_REASONS = 3


def steps_for_reading(plan: Plan) -> Table:
    columns, options = dict(switching_table(plan).columns), plan.study.options
    columns["lights_kw"] = [kw or None for kw in columns["kw"]]
    if "moved_kw" in columns:
        columns["moved_kw"] = [kw or None for kw in columns["moved_kw"]]
    columns["action"] = [
        CUTS[step.action] if step.by == "cut" else step.action.capitalize()
        for step in plan.switching
    ]
    columns["purpose"] = [
        f"{step.purpose}, by a crew" if step.by == "cut" else step.purpose
        for step in plan.switching
    ]
    if "loading_percent" in columns:
        # Sentences give whole percents, rounded up.
        columns["loading_percent"] = [one and ceil(one) for one in columns["loading_percent"]]
    if held := columns.get("waits_for_hold_on"):
        repairs = columns.get("after_repair_of", held)
        columns["after_repair_of"] = [
            f"{lines} (on hold)" if lines else others
            for lines, others in zip(held, repairs, strict=True)
        ]
    if options.calendar.start_time or held:
        columns["time"] = time_words(plan)
    return Table({name: columns[name] for name in ORDER.split() if name in columns})


def tie_remarks(plan: Plan) -> list[Child]:
    check, words = plan.electrical_check, check_sentence(plan)
    if not words and not check.held_back and not plan.harm_ignoring_limits:
        return []
    verdict = _verdict(plan, words)
    actions = [
        button("Switching order", "showTable", table="switching") if words else None,
        button("Not back-fed", "showTable", table="held") if check.held_back else None,
    ]
    return [
        html.Div(
            [verdict, note(_gain_and_cost(plan)), html.Div(actions, className="row")],
            className="tie-remarks",
        )
    ]


def _verdict(plan: Plan, words: str) -> Child:
    """Only switching that a power flow or ratings have passed earns a tick."""
    check = plan.electrical_check
    if check.violations:
        return html.P(words, className="caution unworkable")
    if words and check.level != "none":
        if check.level == "power flow" or check.highest_loading is not None:
            return html.P([icon("check"), words], className="quality")
    elif words and plan.is_stand_in:
        return html.P(words, className="quality provisional")
    return caution(words)


def _gain_and_cost(plan: Plan) -> str:
    """In shares. The sidebar has the amounts."""
    without, free, ties = plan.harm_with_ties_open, plan.harm_ignoring_limits, len(plan.ties_closed)
    words = [f"It closes {counted(ties, 'tie') if ties else 'no tie'}"]
    if ties and without and plan.harm < without:
        words.append(f", which cuts harm by {percent(1 - plan.harm / without)}")
    if free is not None and free < plan.harm * (1 - ROUNDING):
        words.append(f". Without the limits, harm would be {percent(1 - free / plan.harm)} lower")
    elif free is not None:
        words.append(". The limits cost nothing here")
    return "".join(words) + "."


def check_details(plan: Plan, is_folded: bool = True) -> list[Child]:
    check = plan.electrical_check
    remarks = filter(None, [*check.violations[1:], nearest_limits(plan), *check.notes])
    found = [*map(note, remarks)] if plan.ties_closed else []
    title = (
        "More faults, and what the check assumes"
        if check.violations[1:]
        else "What the check assumes"
    )
    return [folded(title, *found)] if found and is_folded else [*found]


def why_not_back_fed(plan: Plan, bus: int) -> list[Component]:
    """For a bus that is dark at some time from now on, where ties may close."""
    study, check, back = plan.study, plan.electrical_check, plan.bus_hours[bus]
    if check.level == "none" or study.options.network.ties != "best" or not back > study.now:
        return []
    earlier = [held for held in check.held_back if held.hour < back]
    reasons = [held for held in earlier if _reaches(plan, held, bus)]
    if not reasons:
        if check.explains_all:
            return [note("Until then, damage lies on every way to it from a tie.")]
        return []
    return [_reason(plan, held) for held in reasons[-MOST_REASONS:]]


def _reason(plan: Plan, held: HeldBack) -> Component:
    lead = f"Not fed through {held.line}, {period(plan.study, held.hour, held.until)}: "
    return html.P([html.Strong(lead), f"{held.reason}."], className="caution")


def _reaches(plan: Plan, held: HeldBack, bus: int) -> bool:
    """Whether mended lines join the held line to the bus, in the last moment that both are dark."""
    mending, lines = plan.timeline.mending, plan.study.feeder.lines
    hour, line = min(held.until, plan.bus_hours[bus]) - SAME_HOUR, lines.index[held.line]
    waits = (plan.bus_hours > hour) & (mending.zone_mended <= hour)
    usable = waits[lines.from_bus] & waits[lines.to_bus] & (mending.mended <= hour)
    ends = [int(end[line]) for end in (lines.from_bus, lines.to_bus) if waits[end[line]]]
    return bool(trace_supply(len(waits), ends, lines.from_bus, lines.to_bus, usable).connected[bus])


def steps_on(plan: Plan, line: int) -> str:
    name = plan.study.feeder.lines.names[line]
    if not plan.is_switched or all(move.line != line for move in plan.whole_timeline.moves):
        return ""
    words = " and ".join(
        ("closed " if step.action == "close" else "opened ")
        + ("after the work that is on hold" if held else when(plan.study, step.hour, "at"))
        for step, held in zip(plan.switching, holds_awaited(plan), strict=True)
        if step.line == name
    )
    return f"It is {words}."
