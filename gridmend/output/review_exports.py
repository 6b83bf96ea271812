"""A storm's review as sentences and tables, as JSON, and as files to print or to work on."""

from dataclasses import asdict
from html import escape
from typing import Any

from gridmend.analyses.review import (
    AreaReview,
    CrewReview,
    EstimateReview,
    Interruption,
    KindReview,
    Review,
)
from gridmend.basics.errors import InputError, counted, listed, quoted
from gridmend.output.phrases import change, customers_caveat, harm_unit
from gridmend.output.table_writers import as_csv, as_xlsx
from gridmend.output.tables import TIMES, Table, record_table, with_clock_times
from gridmend.output.wording import by_when, figure, hours, percent, when
from gridmend.storm_room.clashes import clashes
from gridmend.study.steps_taken import steps_so_far

TITLES = {
    "plan": "The first plan against the outcome",
    "estimates": "Each estimate against what happened",
    "areas": "By area",
    "damage": "Real against estimated hours",
    "crews": "Crew-hours",
    "interruptions": "Each interruption",
}
HEADERS = {
    "off": "Off",
    "on": "On",
    "kw": "Load (kW)",
    "customer_hours": "Customer-hours",
    "kwh_not_served": "Not served (kWh)",
    "given_at": "Given",
    "scope": "For",
    "p90": "90% sure by",
    "actual": "Back at",
    "timed_jobs": "Of those, timed",
    "estimated_hours": "Timed: estimated (h)",
    "real_hours": "Timed: real (h)",
    "real_over_estimated": "Real ÷ estimated",
    "work_hours": "Work (h)",
    "driving_hours": "Driving (h)",
    "assumed_hours": "Work assumed (h)",
    "at": "As of",
    "hours_to_90": "90% back",
    "hours_to_100": "All back",
    "figures": "",
}
STYLE = """
body { max-width: 190mm; margin: 0 auto; padding: 4mm; font: 10pt/1.35 system-ui, sans-serif; color: #111; }
h1 { margin: 0; font-size: 18pt; } h2 { margin: 6mm 0 1mm; font-size: 11pt; break-after: avoid; }
p { margin: 1mm 0; } table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 1mm 1.5mm; border-top: 0.5pt solid #999; text-align: right; overflow-wrap: anywhere; }
th { font-size: 8.5pt; } .text { text-align: left; } tr { break-inside: avoid; } @page { margin: 12mm; }
"""


def review_as_json(review: Review) -> dict[str, Any]:
    rows = ("interruptions", "areas", "estimates", "by_damage", "crews")
    plain = (
        "is_over kwh_not_served estimates_given estimates_held crew_hours jobs_done jobs_assumed"
    )
    return {
        **{name: getattr(review, name) for name in plain.split()},
        **{
            name: (one := getattr(review, name)) and asdict(one)
            for name in ("customers", "first_plan", "outcome")
        },
        **{name: [*map(asdict, getattr(review, name))] for name in rows},
        "clashes": clashes(review.study),
    }


def review_sentence(review: Review) -> str:
    study, done = review.study, counted(review.jobs_done, "job")
    everyone = review.outcome.hours_to_100
    back = "" if not everyone else f", and everyone was back {by_when(study, everyone)}"
    if review.is_over:
        return f"The storm is over: {done} took {figure(review.crew_hours, 3)} crew-hours{back}."
    return f"So far, {when(study, study.now, 'at')}: {done} of {len(study.jobs):,} done{back}."


def review_facts(review: Review) -> list[tuple[str, str]]:
    facts = [("Interruptions", f"{len(review.interruptions):,}")]
    if customers := review.customers:
        facts += [
            ("Customer-hours without power", figure(customers.customer_minutes / 60)),
            ("Outage per customer (SAIDI)", f"{figure(customers.saidi)} min"),
            ("Outages per customer (SAIFI)", figure(customers.saifi, 3)),
            ("Average outage (CAIDI)", f"{figure(customers.caidi)} min"),
        ]
    if review.kwh_not_served is not None:
        facts.append(("Energy not served", f"{figure(review.kwh_not_served)} kWh"))
    if review.estimates_held is not None:
        held = sum(bool(one.held) for one in review.estimates)
        known = sum(one.held is not None for one in review.estimates)
        facts.append(
            ("Estimates that held", f"{held:,} of {known:,} ({percent(review.estimates_held)})")
        )
    return [*facts, ("Crew-hours", hours(review.crew_hours))]


def plan_sentence(review: Review) -> str:
    if (first := review.first_plan) is None:
        return "No plan was given out, so there is no first plan or estimate to set beside the outcome."
    if not review.is_over:
        return ""
    harm = change(first.harm, review.outcome.harm, harm_unit(review.study))
    jobs = f", which knew of {first.jobs:,} of the {review.outcome.jobs:,} jobs" * (
        first.jobs < review.outcome.jobs
    )
    return f"There was {harm} harm than by the first plan{jobs}."


def review_caveats(review: Review) -> list[str]:
    """Return what the figures rest on that nobody reported."""
    study, found = review.study, [customers_caveat(review.study)]
    if review.jobs_assumed:
        done = counted(review.jobs_done, "job")
        found.append(f"{review.jobs_assumed:,} of the {done} done have only the plan's word.")
    if guessed := sum(
        one.stage == "done" and one.is_reported and "finish" in one.assumed for one in study.jobs
    ):
        found.append(f"The finish is assumed for {counted(guessed, 'job')} reported as done.")
    if guessed := sum(one.has_reported_finish and "start" in one.assumed for one in study.jobs):
        found.append(f"The real hours of {counted(guessed, 'job')} count from an assumed start.")
    if guessed := sum(one.job.is_failure_assumed for one in study.jobs):
        found.append(f"The time of failure is assumed for {counted(guessed, 'job')}.")
    if guessed := sum(not one.has_reported_time for one in steps_so_far(study)):
        found.append(f"The time is assumed for {counted(guessed, 'switching step')}.")
    if unplaced := len(study.record.unplaced):
        found.append(
            f"{counted(unplaced, 'ticket')} on no line {'is' if unplaced == 1 else 'are'} left out."
        )
    if clashing := clashes(study):
        found.append(f"Reports clash. {' '.join(clashing[:3])}")
    return [*filter(None, found)]


def review_tables(review: Review) -> dict[str, Table]:
    """Return the tables that have rows, by the keys of TITLES. Empty columns are left out."""
    figures = {
        "First plan": review.first_plan,
        "Outcome" if review.is_over else "So far": review.outcome,
    }
    plans = [{"figures": name, **asdict(one)} for name, one in figures.items() if one]
    interruptions = record_table(Interruption, review.interruptions).columns
    interruptions["areas"] = [listed(names, 3) or None for names in interruptions["areas"]]
    tables = {
        "plan": Table.of_rows([*plans[0]], [[*one.values()] for one in plans]),
        "estimates": record_table(EstimateReview, review.estimates),
        "areas": record_table(AreaReview, review.areas),
        "damage": record_table(KindReview, review.by_damage),
        "crews": record_table(CrewReview, review.crews),
        "interruptions": Table(interruptions),
    }
    if not review.study.options.crews.driving.enabled:
        del tables["crews"].columns["driving_hours"]
    return {name: _tidied(table) for name, table in tables.items() if table.rows}


def _tidied(table: Table) -> Table:
    known = {
        name: own for name, own in table.columns.items() if name in TIMES or set(own) != {None}
    }
    return Table(
        {
            name: [round(cell, 6) if type(cell) is float else cell for cell in own]
            for name, own in known.items()
        }
    )


def in_words(review: Review, table: Table) -> tuple[list[str], list[list[str]]]:
    """Return a table's header and its rows as a person reads them."""
    study = review.study

    def words(name: str, cell: Any) -> str:
        if cell is None:
            return "not yet" if name in (*TIMES, "held") else "–"
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if name in TIMES:
            return when(study, cell)
        return cell if isinstance(cell, str) else figure(cell, 3)

    header = [HEADERS.get(name, name.replace("_", " ").capitalize()) for name in table.columns]
    return header, [[*map(words, table.columns, row)] for row in table.rows]


def exported_review(review: Review, suffix: str, table: str | None = None) -> bytes:
    """A workbook holds every table unless one is named. A CSV holds the interruptions by default."""
    if suffix == ".html":
        return _to_print(review)
    tables = {
        name: with_clock_times(own, review.study) for name, own in review_tables(review).items()
    }
    if table is not None and table not in tables:
        raise InputError(f"This review has no table {quoted(table)}. Use {listed([*tables])}.")
    if suffix == ".csv":
        return as_csv(tables.get(table or "interruptions", tables["plan"]))
    if suffix == ".xlsx":
        remarks = [(words, "") for words in (review_sentence(review), *review_caveats(review))]
        summary = Table.of_rows(("what", "value"), [*review_facts(review), *remarks])
        return as_xlsx({table: tables[table]} if table else {"summary": summary, **tables})
    raise InputError(f"A review is an .html, .xlsx or .csv file, not {quoted(suffix)}.")


def _to_print(review: Review) -> bytes:
    title = escape(f"{review.study.name}: review of the storm")
    remarks = (plan_sentence(review), *review_caveats(review))
    began = (
        f"Its work began on {start:%d %B %Y at %H:%M}."
        if (start := review.study.clock.start)
        else ""
    )
    parts = [f"<h1>{title}</h1><p><strong>{escape(review_sentence(review))}</strong> {began}</p>"]
    parts += (f"<p>{escape(words)}</p>" for words in remarks if words)
    parts.append("<h2>In all</h2>" + _html_table([], review_facts(review), [True, False]))
    for name, table in review_tables(review).items():
        is_text = [any(isinstance(cell, str) for cell in own) for own in table.columns.values()]
        parts.append(f"<h2>{TITLES[name]}</h2>{_html_table(*in_words(review, table), is_text)}")
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{STYLE}</style></head><body>{''.join(parts)}</body></html>"
    ).encode()


def _html_table(header: list[str], rows: list[Any], is_text: list[bool]) -> str:
    def row(cells: list[str], tag: str) -> str:
        classes = (' class="text"' * own for own in is_text)
        pairs = zip(classes, cells, strict=False)
        return f"<tr>{''.join(f'<{tag}{own}>{escape(cell)}</{tag}>' for own, cell in pairs)}</tr>"

    head = f"<thead>{row(header, 'th')}</thead>" if header else ""
    return f"<table>{head}<tbody>{''.join(row(cells, 'td') for cells in rows)}</tbody></table>"
