"""The dashboard's own components as plain HTML, so that the report shows what the screen does."""

import re
from html import escape
from typing import Any

from gridmend import Study
from gridmend.output.tables import TIMES, Table
from gridmend.output.wording import figure, when
from layouts.column_titles import HEADERS, TEXT
from layouts.grids import DECIMALS
from layouts.parts import Json

MOST_GRID_ROWS, LONGEST_WORD = 40, 18
LEFT_OUT = {"Button"}


class StaticPage:
    def __init__(self) -> None:
        self.figures: list[Json] = []
        """Each chart's figure, for the report's script to draw."""

    def html(self, node: Any) -> str:
        if node is None or isinstance(node, str):
            return escape(node or "")
        if isinstance(node, list | tuple):
            return "".join(map(self.html, node))
        kind, properties = type(node).__name__, node.to_plotly_json()["props"]
        if kind in LEFT_OUT:
            return ""
        if kind == "Graph":
            self.figures.append(properties["figure"])
            return f'<div class="graph" data-figure="{len(self.figures) - 1}"></div>'
        if kind == "AgGrid":
            names = [column["field"] for column in properties["columnDefs"]]
            return table_html(
                Table({name: [row[name] for row in properties["rowData"]] for name in names}),
                MOST_GRID_ROWS,
            )
        given = {
            "class": properties.get("className"),
            "title": properties.get("title"),
            "tabindex": properties.get("tabIndex"),
            "style": ";".join(
                f"{name}:{value}" for name, value in properties.get("style", {}).items()
            ),
            **{name: value for name, value in properties.items() if "-" in name},
        }
        attributes = "".join(
            f' {name}="{escape(str(value))}"'
            for name, value in given.items()
            if value not in (None, "")
        )
        return (
            f"<{kind.lower()}{attributes}>{self.html(properties.get('children'))}</{kind.lower()}>"
        )


def in_clock_words(table: Table, study: Study) -> Table:
    """With 'Mon 18:30' in place of each hour, if the study has a start time."""
    if not study.options.calendar.start_time:
        return table
    columns = {}
    for name, cells in table.columns.items():
        if name in (*TIMES, "from_hour", "until"):
            title = re.sub(r" \(h\)| hour$", "", HEADERS[name])
            columns[title] = [None if hour is None else when(study, hour) for hour in cells]
        else:
            columns[name] = cells
    return Table(columns)


def table_html(table: Table, most_rows: int, kind: str = "") -> str:
    def cell(tag: str, name: str, value: object) -> str:
        if isinstance(value, bool):
            value = "yes" if value else "no"
        elif hasattr(value, "strftime"):
            value = value.strftime("%a %d %b, %H:%M")
        elif isinstance(value, float) and name in DECIMALS:
            value = f"{value:.{DECIMALS[name]}f}"
        text = (
            figure(value) if isinstance(value, int | float) else "" if value is None else str(value)
        )
        kind = "text" if name in TEXT else "number"
        if any(len(word) > LONGEST_WORD for word in text.split()):
            kind += " breaks"
        return f'<{tag} class="{kind}">{escape(text)}</{tag}>'

    names, rows = list(table.columns), table.rows
    known = {**HEADERS, "hour_time": "Time"}
    titles = (known.get(name, name.replace("_", " ").capitalize()) for name in names)
    head = "".join(map(cell, ["th"] * len(names), names, titles))
    body = "".join(
        f"<tr>{''.join(map(cell, ['td'] * len(names), names, row))}</tr>"
        for row in rows[:most_rows]
    )
    rest = (
        f'<p class="note">The first {most_rows:,} of {len(rows):,} rows.</p>'
        if len(rows) > most_rows
        else ""
    )
    parts = f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody>"
    return f'<div class="table {kind}" tabindex="0"><table>{parts}</table></div>{rest}'
