"""The review of a storm, beside the map and in the dock."""

from dash import html
from dash.development.base_component import Component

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
from layouts.parts import Child, button, caution, facts, note, row, table

MAX_ROWS = 200


def review_headline(review: Review) -> list[Child]:
    return [
        html.H2(review_sentence(review)),
        facts([*review_facts(review)]),
        note(plan_sentence(review)),
        caution(" ".join(review_caveats(review))),
        row(button("Review", "showTable", kind="primary", table="review"), *_downloads()),
    ]


def _downloads() -> list[Component]:
    formats = {"To print": ".html", "XLSX": ".xlsx"}
    return [
        button(label, "download", what="review", suffix=suffix) for label, suffix in formats.items()
    ]


def review_tab(review: Review) -> list[Child]:
    parts: list[Child] = [
        html.Div([html.Strong(review_sentence(review)), *_downloads()], className="review-bar")
    ]
    for name, own in review_tables(review).items():
        header, rows = in_words(review, own)
        more = f"The files have all {len(rows):,}." if len(rows) > MAX_ROWS else ""
        texts = [at for at, cell in enumerate(next(iter(own.rows))) if isinstance(cell, str)]
        shown = table(header, rows[:MAX_ROWS], texts=texts)
        parts.append(html.Section([html.H3(TITLES[name]), shown, note(more)]))
    return parts
