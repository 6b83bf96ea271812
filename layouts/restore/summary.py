"""The plan's results, beside the map."""

from math import isinf

from dash import html
from dash.development.base_component import Component

from gridmend import Plan
from gridmend.analyses.review import review_of
from gridmend.basics.errors import counted
from gridmend.examples import INVENTED
from gridmend.output.crew_phrases import crew_warnings, crews_at_work
from gridmend.output.phrases import (
    amount_of_work,
    customers_caveat,
    field_remarks,
    harm_unit,
    quality,
)
from gridmend.output.storm_phrases import (
    changed_orders_sentence,
    cost_of_locks,
    deadline_sentences,
    issue_sentence,
    misses_a_deadline,
    record_warnings,
    revised_past_sentence,
    tickets_to_settle,
)
from gridmend.output.wording import by_when, figure, hours, when
from gridmend.planning.planner import CUT_SHORT
from gridmend.storm_room.holds import milestone_waits_for_a_hold
from gridmend.study.driving import travel_warnings
from layouts import ids
from layouts.charts.frame import chart
from layouts.map_data import has_tickets
from layouts.parts import Child, button, caution, facts, icon, note, stat, term
from layouts.restore.review import review_headline
from layouts.restore.switching import check_details, tie_remarks

HARM = "Harm: each bus's weight times its hours without power, summed."
NINE_TENTHS = {
    "kw": "90% of the load is",
    "customers": "90% of customers are",
    "weight": "90% of the weight is",
    "equal": "90% of buses are",
}
MILESTONES = {"Half back": 0.5, "90% back": 0.9, "All back": 1.0}
WIDE_GAP, LONGEST_LABEL = 0.1, 30
WEIGHTED = "Percentages count each load times its priority factor."


def results_panel() -> list[Component]:
    return [
        html.Div(id=ids.HEADLINE, className="headline"),
        html.Div(id=ids.CHARTS, className="late-charts", disable_n_clicks=True),
        html.Div(id=ids.FIGURES),
    ]


def result_charts() -> list[Component]:
    return [
        chart(ids.RESTORATION_CHART, "Restored over time", clocked=True),
        chart(ids.HARM_CHART, "Harm over time", clocked=True),
    ]


def result_sentence(plan: Plan) -> str:
    study = plan.study
    repairs, fully = len(plan.problem), plan.hours_to(1)
    if not repairs:
        return "Nothing is damaged, so the power is on."
    work = f"{amount_of_work(study, 'broken line')}, {crews_at_work(plan)}"
    if not fully:
        return f"{work}, and no load without power."
    first, hour = _first_back(plan)
    if plan.problem.is_on_hold.any():
        held = counted(int(plan.problem.is_on_hold.sum()), "job")
        rest = plan.schedule.finish[plan.order].max(initial=0.0)
        ends = f", and the rest are done {by_when(study, rest)}" if rest > study.now else ""
        return f"{work}: {held} on hold{ends}."
    if 0 < hour < fully:
        return f"{work}: {first} back {by_when(study, hour)}, and everyone {by_when(study, fully)}."
    return f"{work}: everyone is back {by_when(study, fully)}."


def _first_back(plan: Plan) -> tuple[str, float]:
    """Whom the reader cares for most, and their hour: the most critical load by name, if it has one."""
    study, is_critical = plan.study, plan.study.priority > 1
    if not is_critical.any():
        return NINE_TENTHS[study.options.loads.basis], plan.hours_to(0.9)
    most = int(study.priority.argmax())
    if 0 < len(label := study.feeder.buses.labels[most]) <= LONGEST_LABEL:
        return f"{label} is", float(plan.bus_hours[most])
    return "the critical loads are", plan.curve_of(is_critical.astype(float)).hours_to(1)


def headline(plan: Plan) -> list[Child]:
    if plan.study.is_over:
        return review_headline(review_of(plan.study))
    is_final = not plan.is_stand_in
    remarks = field_remarks(plan)
    return [
        html.H2(result_sentence(plan)),
        html.Div(
            [_milestone(plan, name, share) for name, share in MILESTONES.items()],
            className="stats",
        ),
        stat(term("Harm", HARM), figure(plan.harm), harm_unit(plan.study)),
        _quality(plan, is_final),
        _giving_out(plan),
        caution(f"{remarks.get('progress', '')} {changed_orders_sentence(plan)}".strip()),
        caution(revised_past_sentence(plan)),
        *map(caution, record_warnings(plan)),
        *_storm_room(plan),
        *map(caution, [*crew_warnings(plan), *travel_warnings(plan.study)]),
        *tie_remarks(plan),
    ]


def _milestone(plan: Plan, name: str, share: float) -> Component:
    hour, is_assumed = plan.hours_to(share), milestone_waits_for_a_hold(plan, share)
    if plan.study.options.calendar.start_time:
        return stat(name, when(plan.study, hour), "assumed" if is_assumed else "", "is-time")
    return stat(name, figure(hour, 3), "h, assumed" if is_assumed else "h")


def _storm_room(plan: Plan) -> list[Child]:
    deadlines, to_settle = " ".join(deadline_sentences(plan)), tickets_to_settle(plan.study)
    return [
        caution(deadlines) if misses_a_deadline(plan) else html.P(deadlines) if deadlines else None,
        caution(CUT_SHORT if plan.is_cut_short else ""),
        caution(cost_of_locks(plan)),
        _times_to_give_out() if has_tickets(plan.study) else None,
        caution(to_settle),
        button("Settle them", "showTable", table="tickets") if to_settle else None,
    ]


def _giving_out(plan: Plan) -> Child:
    """It appears once there are tickets or progress, since only then are there crews to tell."""
    study = plan.study
    if plan.is_given_out:
        return html.P([icon("check"), issue_sentence(plan)], className="quality")
    if not (study.jobs and (study.record.has_orders or has_tickets(study))):
        return None
    give = button("Give out this plan", "giveOut", kind="primary")
    return html.Div([note(issue_sentence(plan)), give], className="giving-out")


def _times_to_give_out() -> Component:
    estimates = button("Times to give out", "showTable", kind="quiet", table="estimates")
    return html.Div(
        [note("These times hold if every job takes its estimate."), estimates], className="beside"
    )


def figures(plan: Plan, is_folded: bool = True) -> list[Child]:
    pairs: list[tuple[Child, Child]] = []
    if plan.study.is_over:
        return []  # The review has them.
    if plan.kwh_not_served is not None:
        pairs.append(("Energy not served", f"{figure(plan.kwh_not_served)} kWh"))
    if customers := plan.customers:
        pairs += [
            ("Customer-minutes without power", figure(customers.customer_minutes)),
            ("Outage per customer (SAIDI)", f"{figure(customers.saidi)} min"),
            ("Outages per customer (SAIFI)", figure(customers.saifi, 3)),
            ("Average outage (CAIDI)", f"{figure(customers.caidi)} min"),
        ]
    resilience = term("Resilience", "R: the area under the restoration curve, to the last repair.")
    pairs += [
        (resilience, f"{figure(plan.resilience(), 3)} of {hours(plan.finish)}"),
    ]
    if plan.lower_bound or not plan.harm:
        has_limits = plan.harm_ignoring_limits is not None
        label = "No plan within the limits can beat" if has_limits else "No plan can beat"
        pairs.append((term(label, "The lower bound on harm."), figure(plan.lower_bound)))
    study = plan.study
    notes = [
        WEIGHTED if study.options.loads.priority else "",
        INVENTED if INVENTED in study.notes else "",
        customers_caveat(study),
    ]
    report = None
    if study.warnings or study.notes not in ((), (INVENTED,)):
        warnings = f" ({counted(len(study.warnings), 'warning')})" if study.warnings else ""
        report = button(f"Import report{warnings}", "showReport", "info", "quiet")
    return [facts(pairs), *map(note, filter(None, notes)), *check_details(plan, is_folded), report]


def _quality(plan: Plan, is_final: bool) -> Component:
    """Only a plan that is proved near the best earns a tick."""
    title = f"No plan can have less harm than the lower bound, {figure(plan.lower_bound)}."
    if not is_final:
        awaits_ties = isinf(plan.gap) and not plan.ties_closed
        words = f"Quick plan for now. {'The ties come next.' if awaits_ties else quality(plan)}"
        return html.P(words, className="quality provisional", title=title)
    if plan.electrical_check.violations:
        return html.P(quality(plan), className="quality unproved")
    if plan.gap <= WIDE_GAP:
        return html.P([icon("check"), quality(plan)], className="quality", title=title)
    words = quality(plan)
    if plan.harm_ignoring_limits is not None and not isinf(plan.gap):
        words, title = "The best plan found. With ties, that is hard to prove.", f"{words} {title}"
    return html.P(words, className="quality unproved", title=title)
