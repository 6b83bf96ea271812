"""Small pieces that every panel is built from."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from layouts import ids

Child = Component | str | None
Json = dict[str, Any]


def attributes(**values: object) -> Json:
    """`aria_label="x"` as the keyword `aria-label`, which Python cannot spell."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str) -> Component:
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def button(label: str, action: str, glyph: str = "", kind: str = "", **data: object) -> Component:
    """The browser runs `action` on a click, and hands it `data`."""
    return html.Button(
        [icon(glyph) if glyph else None, html.Span(label, className="button-label")],
        className=f"button {kind}",
        type="button",
        title=label if glyph else None,
        **_action(action, data),
    )


def icon_button(label: str, action: str, glyph: str, kind: str = "", **data: object) -> Component:
    return html.Button(
        icon(glyph),
        className=f"button square {kind}",
        type="button",
        title=label,
        **attributes(aria_label=label),
        **_action(action, data),
    )


def _action(action: str, data: Mapping[str, object]) -> Json:
    return attributes(data_action=action, **{f"data_{key}": value for key, value in data.items()})


def message_slot(name: str) -> Component:
    """Where the browser shows why an edit made near here was refused."""
    return html.Div(className="message", role="alert", **attributes(data_slot=name))


def section(title: str, slot: str, *children: Child, view: str = "") -> Component:
    """A group of controls, whose errors appear at its foot."""
    return html.Section(
        [html.H2(title) if title else None, *children, message_slot(slot)],
        className=f"section only-{view}" if view else "section",
        **attributes(data_origin=slot),
    )


def question(title: str, name: str, *sections: Child, view: str = "") -> Component:
    """One line that states the study's answer, and opens to its controls."""
    summary = html.Summary([html.H2(title), html.Span(id=ids.answer(name))], disable_n_clicks=True)
    return html.Details(
        [summary, *sections],
        className=f"topic only-{view}" if view else "topic",
        disable_n_clicks=True,
    )


def folded(title: str, *children: Child) -> Component:
    """Hidden until its title is clicked."""
    summary = html.Summary(title, disable_n_clicks=True)
    return html.Details([summary, html.Div(list(children))], disable_n_clicks=True)


def shown_for(state: str, *children: Child) -> Component:
    """The style sheet shows it only in this state of the page."""
    return html.Div(list(children), className=f"group for-{state}")


def optional(control: Component) -> Component:
    """Marks a setting's control that may be left empty."""
    return html.Div(control, **attributes(data_optional="yes"))


def row(*children: Child) -> Component:
    return html.Div(list(children), className="row")


def caution(words: str) -> Component | None:
    return html.P(words, className="caution") if words else None


def note(*children: Child, **options: Any) -> Component:
    return html.P(list(children), **{"className": "note", **options})


def term(words: str, meaning: str) -> Component:
    """Plain words, with the technical term in a tooltip."""
    return html.Abbr(words, title=meaning)


def number_input(name: str, label: str, value: float | None = None, **options: Any) -> Component:
    # A comma groups thousands, as it does in every figure on the page.
    defaults = {"size": "xs", "hideControls": True, "allowedDecimalSeparators": ["."]}
    return dmc.NumberInput(id=name, label=label, value=value, **{**defaults, **options})


def setting_number(path: str, label: str, **options: Any) -> Component:
    """A number of the study. It waits for a pause in typing, since it may start slow work."""
    return number_input(ids.setting(path), label, debounce=400, **options)


def edit_field(
    label: str, edit: str, value: str = "", name: str = "", job: int = 1, **options: Any
) -> Component:
    """Text that becomes an edit when it is entered."""
    return html.Div(
        dmc.TextInput(label=label, value=value, size="xs", **options),
        key=f"{edit}:{name}:{job}:{value}",
        **attributes(data_edit=edit, data_name=name, data_job=job),
    )


def form(edit: str, label: str, *fields: Child, key: object = "", **data: object) -> Component:
    """Its fields and `data` go to the server as one edit. With a new `key`, what was typed in it goes."""
    submit = html.Button(label, className="button", type="submit")
    details = attributes(data_form=edit, **{f"data_{name}": value for name, value in data.items()})
    return html.Form([*fields, submit], className="group", key=f"{edit}:{data}:{key}", **details)


def form_field(name: str, label: str, value: str = "", **options: Any) -> Component:
    return dmc.TextInput(name=name, label=label, value=value, size="xs", **options)


def form_choice(name: str, label: str, options: Mapping[str, str]) -> Component:
    items = [html.Option(words, value=value) for value, words in options.items()]
    return html.Label([label, html.Select(items, name=name)], className="native-select")


def choices(options: Mapping[str, str]) -> list[Json]:
    return [{"value": value, "label": label} for value, label in options.items()]


def select(name: str, label: str | None, options: Mapping[str, str], **more: Any) -> Component:
    # A closed list that stays mounted is measured on every render, which slows the page's start.
    return dmc.Select(
        comboboxProps={"keepMounted": False},
        id=name,
        label=label,
        data=choices(options),
        size="xs",
        allowDeselect=False,
        **more,
    )


def segments(name: str, label: str, options: Mapping[str, str], **more: Any) -> Component:
    return dmc.SegmentedControl(
        id=name, data=choices(options), size="xs", **attributes(aria_label=label), **more
    )


def stat(label: Child, value: str, unit: str = "", kind: str = "") -> Component:
    return html.Div(
        [html.Div(label, className="stat-label"), html.Strong(value), html.Small(unit)],
        className=f"stat {kind}",
    )


def facts(pairs: Sequence[tuple[Child, Child]]) -> Component:
    return html.Dl(
        [html.Div([html.Dt(name), html.Dd(value)]) for name, value in pairs], className="facts"
    )


def table(
    header: Sequence[Child],
    rows: Sequence[Sequence[Child]],
    current: int = -1,
    texts: Collection[int] = (),
) -> Component:
    """A short table. Long ones are grids. The columns at the places `texts` are set to the left."""

    def style(column: int) -> dict[str, Any]:
        return {"className": "text"} if column in texts else {}

    body = [
        html.Tr(
            [html.Td(cell, **style(column)) for column, cell in enumerate(cells)],
            className=("current" if at == current else ""),
        )
        for at, cells in enumerate(rows)
    ]
    head = html.Thead(
        html.Tr(
            [html.Th(name, **style(at)) if name else html.Td() for at, name in enumerate(header)]
        )
    )
    return html.Div(html.Table([head, html.Tbody(body)]), className="table", tabIndex=0)


def key(label: str, colour: str) -> Component:
    return html.Span(label, className="key", style={"--key": colour})


def dialog(name: str, title: str, *children: Child) -> Component:
    heading = html.Header([html.H2(title), icon_button("Close", "closeDialog", "close", "quiet")])
    return html.Dialog(
        html.Div([heading, *children, message_slot(name)]),
        id=f"{name}-dialog",
        **attributes(aria_label=title, data_origin=name),
    )
