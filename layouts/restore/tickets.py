"""The tickets as a table, and the card on which a doubtful one is settled."""

from typing import Any

from dash.development.base_component import Component

from gridmend import InputError, Plan, Study
from gridmend.output.progress_words import progress_word
from gridmend.output.tables import Table
from gridmend.storm_room.tickets import doubtful
from gridmend.study.jobs import Job
from layouts.map_data import place_of, screen_map_length, to_screen_map
from layouts.parts import Child, Json, button, caution, facts
from layouts.restore.selection import card

KM_IN_VIEW = 0.25
PLACES = {"on hold": -1, "dropped": 1}
SOURCES = {"given": "Given", "catalogue": "Its kind", "default": "No estimate"}


def ticket_table(plan: Plan) -> Table:
    """Those to settle come first, and then those on hold. Dropped ones come last, and can be brought back."""
    study = plan.study
    to_settle = [study.record.state_by_id[job.id] for job in doubtful(study)]
    ids = {state.job.id for state in to_settle}
    others = (state for state in study.record.states if state.job.id not in ids)
    states = [*to_settle, *sorted(others, key=lambda one: PLACES.get(one.stage, 0))]
    jobs = [state.job for state in states]
    columns: dict[str, list[Any]] = {
        "ticket": [job.ticket for job in jobs],
        "line": [job.line for job in jobs],
        "check": [job.doubt if job.id in ids else "" for job in jobs],
        "so_far": [progress_word(state, study.now) for state in states],
        "damage": [job.damage for job in jobs],
        "count": [job.count for job in jobs],
        "estimate": [job.hours for job in jobs],
        "hours_from": [SOURCES[job.hours_from] for job in jobs],
        "failed": [job.failed or None for job in jobs],
        "not_before": [job.not_before or None for job in jobs],
        "hazard": [job.hazard for job in jobs],
        "notes": [job.notes for job in jobs],
        "job_id": [job.id for job in jobs],
    }
    return Table({name: own for name, own in columns.items() if any(own) or name == "so_far"})


def ticket_to_settle(study: Study, row: object) -> Job:
    tickets = doubtful(study)
    if not str(row).isdecimal() or int(str(row)) >= len(tickets):
        raise InputError("That ticket has been settled.")
    return tickets[int(str(row))]


def box_round_ticket(study: Study, ticket: Job) -> Json:
    middle = to_screen_map(study.ground, place_of(study, ticket))
    reach = screen_map_length(study.ground, KM_IN_VIEW)
    if ticket.other_line and not ticket.line:
        nearest = study.ground.middles[study.feeder.lines.index.get(ticket.other_line, 0)]
        there = to_screen_map(study.ground, nearest)
        reach = max(reach, 1.3 * abs(complex(there["x"] - middle["x"], there["y"] - middle["y"])))
    x, y = middle["x"], middle["y"]
    # The card covers the right of the map.
    return {"left": x - reach, "top": y - reach, "right": x + 2 * reach, "bottom": y + reach}


def ticket_card(ticket: Job, row: int) -> Component:
    def settle(label: str, line: str) -> Component:
        return button(label, "edit", edit="settle", name=line, subject=row)

    said = {"Damage": ticket.damage, "Notes": ticket.notes, **ticket.extra}
    pairs: list[tuple[Child, Child]] = [(name, text) for name, text in said.items() if text]
    line, other = ticket.line, ticket.other_line
    return card(
        f"Ticket {ticket.ticket}".strip(),
        caution(ticket.doubt if line else f"{ticket.doubt} It is not in the plan."),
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
