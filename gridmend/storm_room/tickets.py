"""Brings a study's jobs up to date from a newer list, and keeps the work on them attached."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from gridmend.basics.errors import InputError, listed, quoted
from gridmend.storm_room.marking import marked
from gridmend.study.study import Study
from gridmend.work.settings import USUAL_JOB
from gridmend.work.shifts import worked
from gridmend.work.situation import Work

Entry = dict[str, Any]
"""A job's fields. 'was' is its line and number before the update, if it had one."""
Key = tuple[str, str, int]
"""A ticket, a kind of crew, and which of its rows for that kind, from 1."""
WHOLE_SHARE = 2 / 3
"""A sheet with this much of the open tickets is the whole list."""
PLACING = ("line", "doubt", "other_line")
ESTIMATE = ("hours", "hours_from", "cv")


class Update(NamedTuple):
    changes: dict[str, Any]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def present_entries(study: Study) -> list[Entry]:
    placed = [
        USUAL_JOB | job | {"line": line, "was": (line, number)}
        for line, own in study.record.jobs_of_lines(study.record.damage).items()
        for number, job in enumerate(own, 1)
    ]
    return placed + [dict(job) for job in study.record.unplaced]


def settings_for(study: Study, entries: Sequence[Entry]) -> dict[str, Any]:
    """With these jobs and no others."""
    damage, unplaced, moved = defaultdict[str, list[Entry]](list), list[Entry](), {}
    for entry in (entry for entry in entries if entry["hours"]):
        job = {name: value for name, value in entry.items() if name != "was"}
        if line := job["line"]:
            damage[line].append(job)
            moved[entry.get("was")] = (line, len(damage[line]))
        else:
            unplaced.append(job)
    changes = {"damage": dict(damage), "jobs": (), "unplaced": unplaced}
    if not (situation := study.record.situation):
        return changes
    work = []
    for one in situation.work:
        # Work on a job that has gone is left as it is, for the study to refuse.
        line, number = moved.get((one.line, one.job), (one.line, 1 + len(damage.get(one.line, ()))))
        work.append(one.model_copy(update={"line": line, "job": number}))
    before = (((line, later[0] if later else 1), crew) for line, crew, *later in situation.planned)
    planned = [(moved[job][0], crew, moved[job][1]) for job, crew in before if job in moved]
    return changes | {"situation": {"work": work, "planned": planned}}


def updated_by_line(study: Study, entries: list[Entry]) -> Update:
    """In mid-storm, a line's rows take the place of its jobs of their kinds. Before, of all the damage."""
    if not study.record.situation:
        return Update(settings_for(study, entries))
    new = defaultdict[tuple[str, str], list[Entry]](list)
    for entry in entries:
        new[entry["line"], entry["crew_kind"]].append(entry)
    damaged = {entry["line"] for entry in entries if entry["hours"]}
    cleared = {entry["line"] for entry in entries} - damaged
    kept = []
    for old in present_entries(study):
        key = (old["line"], old["crew_kind"])
        if not old["line"] or (key not in new and old["line"] not in cleared):
            kept.append(old)
        elif new.get(key):
            entry = new[key].pop(0)
            kept.append(
                old | {name: entry[name] for name in entry if entry[name] or name in ESTIMATE}
            )
    return Update(settings_for(study, kept + [entry for own in new.values() for entry in own]))


def updated_by_ticket(
    study: Study, entries: list[Entry], closed: Collection[str], may_be_whole: bool = True
) -> Update:
    """A sheet with most of the open tickets is the whole list, so those that it lacks are closed."""
    present, situation = present_entries(study), study.record.situation
    if not situation and not any(old["ticket"] for old in present):
        notes = [f"left out as closed: {listed([*closed])}."] if closed else []
        return Update(settings_for(study, entries), notes)
    work = {(one.line, one.job): one for one in situation.work} if situation else {}
    given = _by_ticket([entry for entry in entries if entry["ticket"]])
    known = _by_ticket([old for old in present if old["ticket"]])
    begun = {key: work.get(old.get("was", "")) for key, old in known.items()}
    still_open = [key for key, one in begun.items() if not one or one.finish is None]
    absent = [key for key in still_open if key not in given and key[0] not in closed]
    is_whole = (
        may_be_whole and bool(still_open) and 1 - len(absent) / len(still_open) > WHOLE_SHARE - 1e-9
    )

    said, kept = defaultdict[str, list[str]](list), [old for old in present if not old["ticket"]]
    overruns: dict[Key, float] = {}
    for key, old in known.items():
        one, new = begun[key], given.pop(key, None)
        if new is None and not (is_whole or key[0] in closed):
            kept.append(old)
        elif new is None:
            if one is not None:
                kept.append(old)
            is_in_hand = one is not None and one.finish is None
            said["Closed, but kept as a crew is on it" if is_in_hand else "Closed"].append(key[0])
        else:
            merged = _merged(study, old, new, one)
            kept.append(merged)
            if one and _may_have_overrun(one, old, new):
                overruns[key] = new["hours"] - worked(one.start, study.now, *one.shift)
            if merged != old or overruns.get(key, 0) > 0:
                said["Changed"].append(key[0])
    said["Added"] = [key[0] for key in given]
    # A row with no number is the same as before if all that it says is.
    unnumbered = [
        new
        for new in entries
        if not new["ticket"] and not any(old | new == old for old in kept if not old["ticket"])
    ]
    changes = settings_for(study, [*kept, *given.values(), *unnumbered])
    dropped = [key[0] for key in absent if is_whole and not begun[key]]
    outrun = [key[0] for key, left in overruns.items() if left <= 0]
    changes = _reopened(study, changes, {key: left for key, left in overruns.items() if left > 0})
    return Update(changes, _notes(said), _warnings(dropped, outrun))


def _may_have_overrun(work: Work, old: Entry, new: Entry) -> bool:
    """Whether only the plan has it as done, and its ticket now gives it longer."""
    is_assumed_done = work.finish is not None and not work.is_reported
    return is_assumed_done and new["hours_from"] == "given" and new["hours"] > old["hours"]


def _notes(tickets_by_change: dict[str, list[str]]) -> list[str]:
    notes = [
        f"{change} ({len(tickets):,}): {listed([*dict.fromkeys(tickets)], 20)}."
        for change, tickets in sorted(tickets_by_change.items())
        if tickets
    ]
    return notes or ["no ticket has changed."]


def _warnings(dropped: list[str], outrun: list[str]) -> list[str]:
    warnings = []
    if dropped:
        warnings.append(
            f"took it as the whole list, and so closed the open tickets that it lacks: {listed(dropped, 20)}."
        )
    if outrun:
        warnings.append(
            f"the longer estimates of {listed(outrun, 20)} are not used, since even those would be over "
            "by now. Mark any that is not done as late."
        )
    return warnings


def _merged(study: Study, old: Entry, new: Entry, begun: Work | None) -> Entry:
    """What the user has settled stays, and so does what is known of work that has begun."""
    is_settled = new["position"] == old["position"] and (new["doubt"] or not new["line"])
    fixed = [*PLACING] if begun or (is_settled and old["line"]) else []
    if begun:
        so_far = worked(begun.start, study.now, *begun.shift)
        fixed.append("crew_kind")
        if begun.finish is not None or begun.is_reported or new["hours"] <= so_far:
            fixed += ESTIMATE
    return old | new | {name: old[name] for name in fixed}


def _reopened(
    study: Study, changes: dict[str, Any], hours_left: dict[Key, float]
) -> dict[str, Any]:
    """Jobs that only the plan had as done are under way again, by their new estimates."""
    if not hours_left:
        return changes
    study = study.edit(**changes)
    places = _by_ticket([entry for entry in present_entries(study) if entry["ticket"]])
    for key, left in hours_left.items():
        line, number = places[key]["was"]
        study = marked(study, line, number, "under way", left)
    return settings_for(study, present_entries(study))


def _by_ticket(entries: list[Entry]) -> dict[Key, Entry]:
    """A ticket may have several rows, such as its tree work and its line work."""
    seen, found = Counter[tuple[str, str]](), {}
    for entry in entries:
        ticket, kind = entry["ticket"], entry["crew_kind"]
        seen[ticket, kind] += 1
        found[ticket, kind, seen[ticket, kind]] = entry
    return found


def doubtful(study: Study) -> list[Entry]:
    """The unplaced first."""
    if not study.record.unplaced and not any(job.doubt for job in study.record.jobs):
        return []
    entries = (entry for entry in present_entries(study) if entry["doubt"] or not entry["line"])
    return sorted(entries, key=lambda entry: bool(entry["line"]))


def settled(study: Study, ticket: Entry, line: str | None) -> Study:
    """With this one of `present_entries` on this line, or dropped if there is none."""
    entries = present_entries(study)
    at, situation = entries.index(ticket), study.record.situation
    work = {(one.line, one.job) for one in situation.work} if situation else set()
    if ticket.get("was") in work and line != ticket["line"]:
        raise InputError(
            f"A crew has begun this job on line {quoted(ticket['line'])}. Mark it as not started first."
        )
    entries[at : at + 1] = [ticket | {"line": line, "doubt": "", "other_line": ""}] if line else []
    return study.edit(**settings_for(study, entries))
