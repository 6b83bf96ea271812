"""A hardening case on the terminal."""

from dashboard.cli.summaries import MOST_ROWS, aligned, printable
from gridmend import Study
from gridmend.analyses.case.findings import HardeningCase
from gridmend.output import case_phrases as words
from gridmend.output.phrases import storm_caveats
from gridmend.output.wording import figure


def case_summary(study: Study, case: HardeningCase) -> str:
    lead = [f"{study.name}: {words.case_sentence(case)}", words.what_is_built(case)]
    if not case.money:
        lead.append(f"{words.price_question(case.unit)} The flag is --outage-cost.")
    elif ratio := case.money.benefit_cost_ratio:
        lead.append(
            f"Benefit-cost ratio {words.ratio_words(ratio.value)} ({words.interval_words(ratio)})."
        )
    swings = [
        (
            one.assumption,
            f"{words.ratio_words(one.low)} ({one.low_if})",
            f"{words.ratio_words(one.high)} ({one.high_if})",
        )
        for one in case.sensitivity[:4]
    ]
    warnings = [f"Warning: {warning}" for warning in case.warnings]
    parts = [
        [
            *lead,
            words.break_even_sentence(case),
            words.basis_sentence(study),
            words.extrapolation_sentence(case),
            *warnings,
        ],
        aligned(words.yearly_rows(case)),
        _titled(
            "Over the projects' lives, at today's value",
            words.money_rows(case) if case.projects else [],
        ),
        _projects(case),
        _titled("What moves the ratio most", swings),
        _titled(
            "Harm avoided, over that of a rule of thumb (95% interval)", words.margin_rows(case)
        ),
        [
            words.how_it_was_made(case),
            "--out case.html lists every assumption, with its origin.",
            storm_caveats(study),
        ],
    ]
    return "\n\n".join("\n".join(map(printable, filter(None, lines))) for lines in parts if lines)


def _titled(title: str, rows: list[tuple[str, str]] | list[tuple[str, str, str]]) -> list[str]:
    return [title, *aligned(rows, 3)] if rows else []


def _projects(case: HardeningCase) -> list[str]:
    rows = [
        [
            f"{one.number}. {one.measure}",
            " to ".join(words.ends_of(one)),
            figure(one.km, 3),
            words.cash(case.currency, one.cost),
            "" if one.customers_helped is None else figure(one.customers_helped),
            "" if one.benefit_cost_ratio is None else words.ratio_words(one.benefit_cost_ratio),
        ]
        for one in case.projects[:MOST_ROWS]
    ]
    header = ["Project", "Where", "km", "Cost", "Customers", "Ratio"]
    rest = ["--json or --out lists the rest."] if len(case.projects) > MOST_ROWS else []
    return [*aligned([header, *rows], 2), *rest] if rows else []
