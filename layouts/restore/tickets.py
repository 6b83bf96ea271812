"""The tickets as a table, and the card on which a doubtful one is settled."""

from dash.development.base_component import Component

from gridmend import InputError, Plan, Study
from gridmend.output.tables import Table
from gridmend.storm_room.tickets import Entry, doubtful, present_entries
from layouts.map_data import place_of, screen_map_length, to_screen_map
from layouts.parts import Child, Json, button, caution, facts
from layouts.restore.selection import card

KM_IN_VIEW = 0.25
SOURCES = {"given": "The sheet", "catalogue": "Its kind", "default": "No estimate"}


def ticket_table(plan: Plan) -> Table:
    """Those to settle come first."""
    to_settle = doubtful(plan.study)
    sure = (one for one in present_entries(plan.study) if one["line"] and not one["doubt"])
    entries = [*to_settle, *sure]
    columns = {
        "ticket": [one["ticket"] for one in entries],
        "line": [one["line"] for one in entries],
        "check": [one["doubt"] for one in entries],
        "damage": [one["damage"] for one in entries],
        "count": [one["count"] for one in entries],
        "estimate": [one["hours"] for one in entries],
        "hours_from": [SOURCES[one["hours_from"]] for one in entries],
        "notes": [one["notes"] for one in entries],
    }
    return Table({name: own for name, own in columns.items() if any(own)} or columns)


def ticket_to_settle(study: Study, row: object) -> Entry:
    tickets = doubtful(study)
    if not str(row).isdecimal() or int(str(row)) >= len(tickets):
        raise InputError("That ticket has been settled.")
    return tickets[int(str(row))]


def box_round_ticket(study: Study, ticket: Entry) -> Json:
    middle = to_screen_map(study.ground, place_of(study, ticket))
    reach = screen_map_length(study.ground, KM_IN_VIEW)
    if ticket["other_line"] and not ticket["line"]:
        nearest = study.ground.middles[study.feeder.lines.index.get(ticket["other_line"], 0)]
        there = to_screen_map(study.ground, nearest)
        reach = max(reach, 1.3 * abs(complex(there["x"] - middle["x"], there["y"] - middle["y"])))
    x, y = middle["x"], middle["y"]
    # The card covers the right of the map.
    return {"left": x - reach, "top": y - reach, "right": x + 2 * reach, "bottom": y + reach}


def ticket_card(ticket: Entry, row: int) -> Component:
    def settle(label: str, line: str) -> Component:
        return button(label, "edit", edit="settle", name=line, subject=row)

    said = {"Damage": ticket["damage"], "Notes": ticket["notes"], **ticket["extra"]}
    pairs: list[tuple[Child, Child]] = [(name, text) for name, text in said.items() if text]
    line, other = ticket["line"], ticket["other_line"]
    return card(
        f"Ticket {ticket['ticket']}".strip(),
        caution(ticket["doubt"] if line else f"{ticket['doubt']} It is not in the plan."),
        facts(pairs),
        settle(f"Keep it on {line}", line) if line else None,
        settle(f"Put it on {other}", other) if other else None,
        button(
            "Click its line",
            "place",
            "pin",
            edit="settle",
            takes="line",
            subject=row,
            steps="Click the line.",
        ),
        settle("Drop the ticket", ""),
    )
