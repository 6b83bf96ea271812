"""The readable summaries that commands print."""

from collections.abc import Sequence
from math import ceil, floor, isnan

from gridmend import Plan, Study
from gridmend.analyses.comparison import Comparison
from gridmend.analyses.estimates import Estimate, Estimates
from gridmend.analyses.investment import Investment
from gridmend.analyses.more_crews import MoreCrews
from gridmend.analyses.risk import Risk
from gridmend.analyses.simulation import Simulation
from gridmend.analyses.siting import NewSwitch
from gridmend.basics.errors import counted, listed
from gridmend.output.crew_phrases import (
    crew_warnings,
    crews_at_work,
    offer_rows,
    offer_sentence,
    roster_words,
)
from gridmend.output.investment_phrases import (
    how_simulated,
    investment_quality,
    investment_sentence,
    money_basis,
    money_facts,
    why_quick_plans,
)
from gridmend.output.phrases import (
    check_sentence,
    cost_of_limits,
    customers_caveat,
    difference,
    field_remarks,
    gap_text,
    harm_unit,
    nearest_limits,
    quality,
    run_caveats,
    storm_caveats,
    with_interval,
)
from gridmend.output.progress_words import progress_words
from gridmend.output.results import MILESTONES, Inspection
from gridmend.output.step_progress import taken_words, time_words
from gridmend.output.storm_phrases import (
    changed_orders_sentence,
    cost_of_locks,
    deadline_sentences,
    estimate_sentence,
    issue_sentence,
    record_warnings,
    tickets_to_settle,
)
from gridmend.output.tables import area_table
from gridmend.output.wording import figure, hours, percent, period, span_or_time
from gridmend.planning.results.plan import Repair
from gridmend.storm_room.holds import milestone_waits_for_a_hold
from gridmend.switching.timeline import SwitchingStep
from gridmend.uncertainty.statistics import Harms

MOST_ROWS, MOST_STEPS, MOST_HELD = 40, 80, 5


def printable(text: str) -> str:
    """Keeps control characters in a name from steering the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def aligned(rows: Sequence[Sequence[str]], text_columns: int = 1) -> list[str]:
    """Rows in columns: the first ones flush left, and the numbers after them flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if position < text_columns else cell.rjust(width)
            for position, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    ]


def inspection(found: Inspection) -> str:
    facts = [
        ("Buses", f"{found.buses:,}"),
        ("Lines", f"{found.lines:,}"),
        ("Sources", listed(found.sources)),
        ("Connected load", f"{figure(found.total_kw)} kW" if found.total_kw else "none given"),
        ("Switches", f"{found.switches:,}, of which {found.ties:,} normally open"),
        ("Damaged lines", f"{found.damaged_lines:,}"),
    ]
    return "\n".join([printable(found.name), *aligned(facts, 2), *map(printable, found.notes)])


def plan(made: Plan) -> str:
    if not made.study.jobs:
        return (
            f"{printable(made.study.name)}: no line is damaged. Give a damage table with --damage."
        )
    title = (
        f"{printable(made.study.name)}: {counted(len(made.repairs), 'repair')}, "
        f"{crews_at_work(made)}, method {made.method}"
    )
    storm_room = [
        issue_sentence(made),
        changed_orders_sentence(made),
        " ".join(deadline_sentences(made)),
        cost_of_locks(made),
        tickets_to_settle(made.study),
        *record_warnings(made),
    ]
    return "\n".join(
        [
            title,
            f"{quality(made)} {made.status}".strip(),
            *map(printable, _crews(made)),
            *filter(None, [customers_caveat(made.study)]),
            *field_remarks(made).values(),
            *map(printable, filter(None, storm_room)),
            *_switching(made),
            "",
            *aligned(_figures(made), 2),
            "",
            *_areas(made),
            *_repairs(made),
        ]
    )


def _crews(made: Plan) -> list[str]:
    roster = roster_words(made.study)
    if roster == crews_at_work(made):
        return crew_warnings(made)
    return [f"On the roster: {roster}.", *crew_warnings(made)]


def _areas(made: Plan) -> list[str]:
    if len(made.feeder.sources) == 1 and not any(made.feeder.buses.areas):
        return []
    table = area_table(made)
    rows = [
        [
            row["area"],
            figure(row["jobs"]),
            *(
                span_or_time(made.study, row[name])
                for name in ("half_back", "most_back", "all_back")
            ),
            figure(row["harm"]),
        ]
        for row in table.records[:MOST_ROWS]
    ]
    header = ["Area or feeder", "Jobs", "Half back", "90% back", "All back", "Harm"]
    return [*aligned([header, *rows]), ""] if rows else []


def estimates(found: Estimates, told: Sequence[Estimate]) -> str:
    lines = []
    for one in told:
        sentence = estimate_sentence(found, one)
        lines.append(sentence if one.scope == "bus" else f"{one.name}: {sentence}")
    return "\n".join(map(printable, lines))


def more_crews(study: Study, found: MoreCrews) -> str:
    sentences = [offer_sentence(study, found, offer) for offer in found.offers]
    return "\n".join(
        [*sentences, "Harm saved, by short searches:", *aligned(offer_rows(study, found))]
    )


def _switching(made: Plan) -> list[str]:
    check, remarks = made.electrical_check, [cost_of_limits(made)]
    if made.ties_closed:
        # The check's sentence already tells of the first violation.
        remarks += [check_sentence(made), nearest_limits(made), *check.violations[1:], *check.notes]
    return [*map(printable, filter(None, remarks)), *_steps(made), *_held_back(made)]


def _steps(made: Plan) -> list[str]:
    if not made.switching:
        return []
    header = ("Action", "Line", "Why", "When", "Lights kW", "Moves kW", "Loading", "Voltage")
    taken, times = taken_words(made), time_words(made)
    rows: list[tuple[str, ...]] = [("Step", "Taken", *header)]
    for at, step in enumerate(made.switching[:MOST_STEPS]):
        rows.append((str(at + 1), taken[at], *_step_row(step, times[at])))
    filled_columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    lines = [
        "",
        *aligned([*zip(*filled_columns, strict=True)], 5 if any(taken[:MOST_STEPS]) else 4),
    ]
    if (more := len(made.switching) - MOST_STEPS) > 0:
        lines.append(f"... and {counted(more, 'more step')}. Use export --table switching for all.")
    return lines


def _held_back(made: Plan) -> list[str]:
    """Those that keep the most load dark for longest."""
    held_back = made.electrical_check.held_back
    if not held_back:
        return []
    worst_first = sorted(held_back, key=lambda one: -(one.kw or 1) * (one.until - one.hour))
    reasons = [
        f"Through {one.line}, {period(made.study, one.hour, one.until)}: {one.reason}."
        for one in worst_first[:MOST_HELD]
    ]
    return ["", "Not back-fed:", *map(printable, reasons)]


def _step_row(step: SwitchingStep, time: str) -> tuple[str, ...]:
    loading, voltage = step.highest_loading, step.lowest_voltage
    return (
        f"{step.action} (crew's cut)" if step.by == "cut" else step.action,
        step.line,
        step.purpose,
        time,
        figure(step.kw) if step.kw else "",
        figure(step.moved_kw) if step.moved_kw else "",
        # Both are rounded towards their limits.
        "" if loading is None else f"{ceil(round(100 * loading, 6))}%",
        "" if voltage is None else f"{floor(1000 * voltage) / 1000:.3f}",
    )


def _milestone(made: Plan, share: float) -> str:
    remark = " (assumed, as a job is on hold)" * milestone_waits_for_a_hold(made, share)
    return span_or_time(made.study, made.hours_to(share)) + remark


def _figures(made: Plan) -> list[tuple[str, str]]:
    facts = [
        ("Harm", f"{figure(made.harm)} {harm_unit(made.study)}"),
        ("Lower bound", figure(made.lower_bound)),
        *((f"{level}% restored", _milestone(made, level / 100)) for level in MILESTONES),
        ("Resilience R", f"{hours(made.resilience())} of {hours(made.finish)}"),
    ]
    if made.kwh_not_served is not None:
        facts.append(("Not served", f"{figure(made.kwh_not_served)} kWh"))
    if customers := made.customers:
        facts += [
            ("Customer-minutes", figure(customers.customer_minutes)),
            ("SAIDI", f"{figure(customers.saidi)} min"),
            ("SAIFI", figure(customers.saifi)),
            ("CAIDI", f"{figure(customers.caidi)} min"),
        ]
    return facts


def _repairs(made: Plan) -> list[str]:
    clock, so_far = made.study.clock, progress_words(made.study)
    lines_with_several = {job.line for job in made.repairs if job.job > 1}

    def time_of(hour: float) -> str:
        return clock.words(hour) if clock.start and not isnan(hour) else figure(hour)

    rows = [
        [
            _job_title(job, job.line in lines_with_several),
            job.crew_name if made.study.roster.has_names else str(job.crew),
            *map(time_of, (job.start, job.finish, job.energized)),
            so_far[made.study.place_of_job[job.id]],
        ]
        for job in made.repairs[:MOST_ROWS]
    ]
    unit = "" if clock.start else " (h)"
    table = aligned(
        [
            [
                "Line",
                "Crew",
                f"Start{unit}",
                f"Finish{unit}",
                f"Energized{unit}",
                "So far" * any(so_far),
            ],
            *rows,
        ]
    )
    if (more := len(made.repairs) - MOST_ROWS) > 0:
        table.append(f"... and {more:,} more, which --json lists.")
    return table


def _job_title(job: Repair, is_one_of_several: bool) -> str:
    title = job.line
    if is_one_of_several:
        title += f", job {job.job}"
    if job.ticket:
        title += f", ticket {job.ticket}"
    if job.crew_kind == "tree":
        title += " (trees)"
    if not job.needed:
        title += " (not needed for supply)"
    return title


def comparison(found: Comparison) -> str:
    header = ["Method", "Harm", "Gap", "90% back", "Critical loads back", "Run time"]
    rows = [
        [
            made.method,
            figure(made.harm),
            gap_text(made),
            hours(made.hours_to(0.9)),
            hours(max(made.critical_hours.values())) if made.critical_hours else "none",
            f"{made.seconds:.3f} s",
        ]
        for made in found.plans
    ]
    first = found.plans[0]
    bound = (
        f"Harm is in {harm_unit(first.study)}. No plan has less than {figure(first.lower_bound)}."
    )
    remarks = [f"{made.method}: {made.status}" for made in found.plans if made.status]
    remarks += [f"{method} was left out: {why}" for method, why in found.skipped.items()]
    return "\n".join([*aligned([header, *rows]), "", bound, *remarks])


def _spread(study: Study, harms: Harms) -> list[tuple[str, str]]:
    return [
        ("Expected harm", f"{with_interval(harms)} {harm_unit(study)} (95% interval)"),
        ("P10, P50, P90", ", ".join(figure(harms.percentile(level)) for level in (10, 50, 90))),
        ("Mean of the worst 10%", figure(harms.worst_tenth)),
    ]


def simulation(study: Study, found: Simulation) -> str:
    title = f"{printable(study.name)}: {len(found.values):,} runs of the policy {found.policy}"
    facts = [
        *_spread(study, found),
        ("Lower bound on the expected harm", figure(found.lower_bound)),
        ("All back in 9 runs of 10", hours(found.details.all_back_p90)),
        *(
            (f"Against it, {name}", difference(harms.over(found)))
            for name, harms in found.policies.items()
            if name != found.policy
        ),
    ]
    kept = run_caveats(study, found.harm_suffered)
    return "\n".join(filter(None, [title, kept, *aligned(facts, 2)]))


def risk(study: Study, found: Risk) -> str:
    title = (
        f"{printable(study.name)}: {len(found.values):,} storms, which damage "
        f"{figure(found.mean_damaged_lines, 3)} lines on average. The storm model is illustrative."
    )
    shares = [(line, percent(share)) for line, share in list(found.line_shares.items())[:10]]
    table = aligned([("Line", "Share of harm"), *shares])
    remarks = filter(
        None, [*found.assumptions, "Each storm gets a quick plan.", storm_caveats(study)]
    )
    return "\n".join([title, *remarks, *aligned(_spread(study, found), 2), "", *table])


def _harms_before_and_after(found: Investment) -> list[list[str]]:
    harms = [
        ["", "Before", "After"],
        ["On expected times", figure(found.harm_before), figure(found.harm_after)],
    ]
    if found.check:
        simulated = [
            "Simulated",
            with_interval(found.check.before),
            with_interval(found.check.after),
        ]
        harms.insert(1 if found.leads_with_simulation else 2, simulated)
    return harms


def investment(study: Study, found: Investment, switches: Sequence[NewSwitch]) -> str:
    currency = study.options.case.currency
    projects = [
        [choice.line, choice.option, figure(choice.cost), figure(choice.harm_avoided)]
        for choice in found.choices[:MOST_ROWS]
    ]
    remarks = [
        *filter(None, [*found.assumptions, storm_caveats(study)]),
        *(f"Dropped '{option}' on {line}: {why}." for line, option, why in found.dropped[:10]),
    ]
    if len(found.choices) > MOST_ROWS or len(found.dropped) > 10:
        remarks.append("--json lists the rest.")
    remarks += [
        f"A new switch on {new.line} would cut {figure(new.harm_avoided)} ({percent(new.share)}) "
        f"from a harm of {figure(new.harm_before)} with no new switch."
        for new in switches
    ]
    parts = [
        [f"{study.name}: {investment_sentence(found)}", investment_quality(found, study)],
        [
            f"Harm in {harm_unit(study)}",
            *aligned(_harms_before_and_after(found)),
            how_simulated(found),
            why_quick_plans(found),
        ],
        [*aligned(money_facts(found, currency), 2), money_basis(found, currency)],
        aligned([["Line", "Option", "Cost", "Share of the harm avoided"], *projects], 2),
        remarks,
    ]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in parts if lines)
