"""Brings a study's jobs up to date from a newer list, and keeps the work on them attached."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from gridmend.errors import InputError, listed, quoted
from gridmend.study import Study
from gridmend.work.settings import USUAL_JOB
from gridmend.work.shifts import worked

Entry = dict[str, Any]
"""A job's fields. 'was' is its line and number before the update, if it had one."""
Update = tuple[dict[str, Any], list[str]]
"""The settings that change, and what to say of that."""
PLACING = ("line", "doubt", "other_line")
ESTIMATE = ("hours", "hours_from", "cv")


def present_entries(study: Study) -> list[Entry]:
    settings = study.settings
    placed = [
        USUAL_JOB | job | {"line": line, "was": (line, number)}
        for line, own in settings.jobs_of_lines(settings.damage).items()
        for number, job in enumerate(own, 1)
    ]
    return placed + [dict(job) for job in settings.unplaced]


def settings_for(study: Study, entries: Sequence[Entry]) -> dict[str, Any]:
    """With these jobs and no others."""
    damage, unplaced, moved = defaultdict[str, list[Entry]](list), list[Entry](), {}
    for entry in (entry for entry in entries if entry["hours"]):
        job = {name: value for name, value in entry.items() if name != "was"}
        (damage[job["line"]] if job["line"] else unplaced).append(job)
        if job["line"]:
            moved[entry.get("was")] = (job["line"], len(damage[job["line"]]))
    changes = {"damage": dict(damage), "jobs": (), "unplaced": unplaced}
    if not (situation := study.settings.situation):
        return changes
    work = []
    for one in situation.work:
        # Work on a job that has gone is left as it is, for the study to refuse.
        line, number = moved.get((one.line, one.job), (one.line, 1 + len(damage.get(one.line, ()))))
        work.append(one.model_copy(update={"line": line, "job": number}))
    before = (((line, later[0] if later else 1), crew) for line, crew, *later in situation.planned)
    planned = [(moved[job][0], crew, moved[job][1]) for job, crew in before if job in moved]
    return changes | {"situation": {"work": work, "planned": planned}}


def updated_by_line(study: Study, entries: list[Entry], _: Collection[str] = ()) -> Update:
    """In mid-storm, a line's rows take the place of its jobs of their kinds. Before, of all the damage."""
    if not study.settings.situation:
        return settings_for(study, entries), []
    new = defaultdict[tuple[str, str], list[Entry]](list)
    for entry in entries:
        new[entry["line"], entry["crew_kind"]].append(entry)
    is_cleared = {entry["line"] for entry in entries} - {
        one["line"] for one in entries if one["hours"]
    }
    kept = []
    for old in present_entries(study):
        key = (old["line"], old["crew_kind"])
        if not old["line"] or (key not in new and old["line"] not in is_cleared):
            kept.append(old)
        elif new.get(key):
            entry = new[key].pop(0)
            kept.append(
                old | {name: entry[name] for name in entry if entry[name] or name in ESTIMATE}
            )
    return settings_for(study, kept + [entry for own in new.values() for entry in own]), []


def updated_by_ticket(study: Study, entries: list[Entry], closed: Collection[str]) -> Update:
    """A sheet with most of the open tickets is the whole list, so those that it lacks are closed."""
    present, situation = present_entries(study), study.settings.situation
    if not situation and not any(old["ticket"] for old in present):
        return settings_for(study, entries), [f"left out as closed: {listed([*closed])}."] * bool(
            closed
        )
    work = {(one.line, one.job): one for one in situation.work} if situation else {}
    given = _by_ticket([entry for entry in entries if entry["ticket"]])
    known = _by_ticket([old for old in present if old["ticket"]])
    still_open = [
        key
        for key, old in known.items()
        if not (one := work.get(old.get("was", ""))) or one.finish is None
    ]
    is_whole = 2 * sum(key in given or key[0] in closed for key in still_open) > len(still_open)
    said, kept = defaultdict[str, list[str]](list), [old for old in present if not old["ticket"]]
    for key, old in known.items():
        begun, new = work.get(old.get("was", "")), given.pop(key, None)
        if new is None and not (is_whole or key[0] in closed):
            kept.append(old)
        elif new is None:
            kept += [old] * (begun is not None)
            is_in_hand = begun is not None and begun.finish is None
            said["Closed, but kept as a crew is on it" if is_in_hand else "Closed"].append(key[0])
        else:
            is_settled = new["position"] == old["position"] and (new["doubt"] or not new["line"])
            fixed = [*PLACING] if begun or (is_settled and old["line"]) else []
            if begun:
                so_far = worked(begun.start, study.settings.now, *begun.shift)
                is_known = begun.finish is not None or begun.is_reported or new["hours"] <= so_far
                fixed += ["crew_kind", *ESTIMATE * is_known]
            kept.append(merged := old | new | {name: old[name] for name in fixed})
            said["Changed"] += [key[0]] * (merged != old)
    said["Added"] = [key[0] for key in given]
    unnumbered = [entry for entry in entries if not entry["ticket"]]
    # A row with no number is the same as before if all that it says is.
    unnumbered = [
        new for new in unnumbered if not any(old | new == old for old in kept if not old["ticket"])
    ]
    remarks = [
        f"{what} ({len(said[what]):,}): {listed([*dict.fromkeys(said[what])], 20)}."
        for what in sorted(said)
        if said[what]
    ]
    return settings_for(study, [*kept, *given.values(), *unnumbered]), remarks or [
        "no ticket has changed."
    ]


def _by_ticket(entries: list[Entry]) -> dict[tuple[str, str, int], Entry]:
    """A ticket may have several rows, such as its tree work and its line work."""
    seen, found = Counter[tuple[str, str]](), {}
    for entry in entries:
        seen[key := (entry["ticket"], entry["crew_kind"])] += 1
        found[*key, seen[key]] = entry
    return found


def doubtful(study: Study) -> list[Entry]:
    """The unplaced first."""
    if not study.settings.unplaced and not any(job.doubt for job in study.settings.jobs):
        return []
    entries = (entry for entry in present_entries(study) if entry["doubt"] or not entry["line"])
    return sorted(entries, key=lambda entry: bool(entry["line"]))


def settled(study: Study, ticket: Entry, line: str | None) -> Study:
    """With this one of `present_entries` on this line, or dropped if there is none."""
    entries = present_entries(study)
    at, situation = entries.index(ticket), study.settings.situation
    work = {(one.line, one.job) for one in situation.work} if situation else set()
    if ticket.get("was") in work and line != ticket["line"]:
        raise InputError(
            f"A crew has begun this job on line {quoted(ticket['line'])}. Mark it as not started first."
        )
    entries[at : at + 1] = [ticket | {"line": line, "doubt": "", "other_line": ""}] if line else []
    return study.edit(**settings_for(study, entries))
