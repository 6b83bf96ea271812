"""Everything that the dashboard saves as a file."""

import re
from base64 import b64encode
from collections.abc import Callable
from dataclasses import replace
from math import inf

from callbacks.analysis import asked_in, content_of, view_named_in
from callbacks.services.effort import expect_effort
from callbacks.services.plans import shown_plan, study_to_keep
from callbacks.services.state import base_study, study_of
from callbacks.services.steps import results_of
from callbacks.tables import TABLES
from callbacks.views import case as case_view
from gridmend import InputError
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.review import review_of
from gridmend.formats.study_file import write_study
from gridmend.formats.tables.templates import template_file
from gridmend.output.case_exports import exported_case
from gridmend.output.exports import exported
from gridmend.output.review_exports import exported_review
from gridmend.output.table_writers import as_csv
from gridmend.output.tables import with_clock_times
from layouts.content import VIEW_TITLES
from layouts.parts import Json
from layouts.report.document import case_html, report_html

Saved = tuple[str, bytes]
"""The end of a file's name, and its content."""

REPORTED = {
    "compare": ("compare", ""),
    "simulate": ("uncertainty", "times"),
    "risk": ("uncertainty", "storms"),
    "harden": ("harden", ""),
}
"""The view and question of each analysis."""


def _study(request: Json) -> Saved:
    return ".gridmend.json", write_study(study_to_keep(request["shown"]))


def _table(request: Json) -> Saved:
    plan = shown_plan(request["shown"])
    table = with_clock_times(TABLES[request["table"]](plan), plan.study)
    return f" {request['table']}.csv", as_csv(table.taking(request["rows"]))


def _view_table(request: Json) -> Saved:
    content, _ = content_of(request)
    if content is None or request["table"] not in content.tables:
        raise InputError("This table is still being worked out.")
    title, table = content.tables[request["table"]]
    return f" {title}.csv", as_csv(with_clock_times(table, study_of(request["shown"])))


def _export(request: Json) -> Saved:
    table, suffix = request.get("table"), request["suffix"]
    return f" {table or 'plan'}{suffix}", exported(shown_plan(request["shown"]), suffix, table)


def _report(request: Json) -> Saved:
    """With each analysis that has been opened, and has finished its work on this very study."""
    analyses, case, unfinished = {}, None, []
    for name, (view, question) in REPORTED.items():
        if name not in request["opened"]:
            continue
        asked = {**request, "view": view, "question": question}
        content, is_pending = content_of(asked)
        if is_pending:
            unfinished.append(VIEW_TITLES[view])
        elif view_named_in(asked) == "case":
            case = _full_case(asked)
        elif content and content.tables:
            analyses[name] = content
    plan, feeder = (
        shown_plan({**request["shown"], "preview": None}),
        base_study(request["shown"]["base"]),
    )
    return " report.html", report_html(
        plan, analyses, feeder.name, case, [*dict.fromkeys(unfinished)]
    )


def _full_case(request: Json) -> HardeningCase | None:
    full = results_of(case_view.steps(asked_in(request))).get("full")
    return full if isinstance(full, HardeningCase) else None


def _case(request: Json) -> Saved:
    suffix, shown = request["suffix"], request["shown"]
    if not (case := _full_case(request)):
        raise InputError("The full case is not ready yet. Try again once it is.")
    if suffix == ".html":
        return " hardening case.html", case_html(
            study_of(shown), case, base_study(shown["base"]).name
        )
    return f" projects{suffix}", exported_case(replace(case, study=study_of(shown)), suffix)


def _review(request: Json) -> Saved:
    suffix = request["suffix"]
    return f" review{suffix}", exported_review(review_of(study_of(request["shown"])), suffix)


def _template(request: Json) -> Saved:
    kind, suffix = request["table"], request["suffix"]
    return f" {kind}{suffix}", template_file(kind, suffix)


FILES: dict[str, Callable[[Json], Saved]] = {
    "study": _study,
    "table": _table,
    "view-table": _view_table,
    "export": _export,
    "template": _template,
    "report": _report,
    "case": _case,
    "review": _review,
}


def answer(request: Json) -> Json:
    if request["what"] in ("report", "export", "case", "review"):
        expect_effort(inf)  # Even a small study's takes a good part of a second to write.
    ending, content = FILES[request["what"]](request)
    name = "Template" if request["what"] == "template" else study_of(request["shown"]).name
    name = re.sub(r"[^\w .-]", "_", name[:80] + ending)
    return {"name": name, "base64": b64encode(content).decode()}
