"""What `gridmend review` and `gridmend history` print."""

from dashboard.cli.summaries import MOST_ROWS, aligned, printable
from gridmend import Study
from gridmend.analyses.review import Review
from gridmend.output.review_exports import (
    TITLES,
    in_words,
    plan_sentence,
    review_caveats,
    review_facts,
    review_sentence,
    review_tables,
)
from gridmend.output.tables import Table
from gridmend.output.wording import when


def review_summary(review: Review) -> str:
    remarks = (
        f"{review.study.name}. {review_sentence(review)}",
        plan_sentence(review),
        *review_caveats(review),
    )
    lines = [*map(printable, filter(None, remarks)), "", *aligned(review_facts(review), 2)]
    for name, table in review_tables(review).items():
        header, rows = in_words(review, table)
        lines += ["", TITLES[name], *aligned([header, *rows[:MOST_ROWS]])]
        if (more := len(rows) - MOST_ROWS) > 0:
            lines.append(f"... and {more:,} more, which --json and --out list.")
    return "\n".join(lines)


def history_summary(study: Study, table: Table) -> str:
    rows = [
        [
            str(row["report"] or ""),
            when(study, row["hour"]),
            row["ticket"] or row["line"] or "",
            row["source"],
            row["what"],
        ]
        for row in table.records
    ]
    return "\n".join(aligned([["Report", "When", "Job", "From", "What"], *rows], 5))
