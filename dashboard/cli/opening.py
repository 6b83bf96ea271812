"""The study that a command's INPUT and flags describe."""

from typing import Any

import click

import gridmend
from dashboard.cli.summaries import printable
from gridmend import InputError, Plan, Study
from gridmend.api import grouped, in_mid_storm, with_marks
from gridmend.formats.inputs import open_list
from gridmend.storm_room.replanning import present_hour

Options = dict[str, Any]

LOADING = (
    "damage",
    "buses",
    "chances",
    "trees",
    "source",
    "master",
    "keep_secondaries",
    "snap",
    "columns",
    "ticket_metres",
)
TIE_RULES = ("ties", "limits", "max_loading", "min_voltage", "load_factor", "ratings")


def open_study(path: str, options: Options, *groups: str) -> Study:
    """The study, with each option that was given applied to it or to one of its `groups`."""
    study = gridmend.load(path, **{key: options.pop(key) for key in LOADING if key in options})

    # These are not plain settings, and each has a step of its own below.
    roster, hardening_table = options.pop("roster", None), options.pop("options", None)
    now, status, found = (options.pop(name, None) for name in ("now", "status", "found"))
    marks, arrivals = dict(options.pop("mark", ())), options.pop("add_crews", ())
    if roster and (options["crews"] or options["crew_changes"]):
        raise InputError(
            "--roster says who works, so it cannot go with --crews or --crews-from. Use --add-crews."
        )
    if now is None and (status or found or marks):
        raise InputError("--status, --found and --mark need --now, the hour at which they hold.")

    settings = _as_settings(study, options, groups)
    # The work so far kept to the study's own rules for ties and its own roster. New ones hold from now.
    from_now: Options = {}
    if now is not None and study.settings.ties != "open":
        from_now = {name: settings.pop(name) for name in TIE_RULES if name in settings}
    if settings:
        study = study.edit(**settings)
    if roster and now is not None and study.settings.roster:
        from_now["roster"] = roster
    elif roster:
        study = open_list(roster, "roster", study)
    if hardening_table:  # It is checked against the threat, so it comes after the settings.
        study = open_list(hardening_table, "options", study)

    if now is not None:
        hour = present_hour(study, now)
        followed = _plan_followed_until(study, hour, options.get("policy"))
        from_now["crew_changes"] = study.settings.crew_changes
        study = with_marks(in_mid_storm(followed, hour, status, found, **from_now), marks)
    for count, time in arrivals:
        study = study.with_more_crews(count, time)
    for warning in study.warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)
    return study


def _as_settings(study: Study, options: Options, groups: tuple[str, ...]) -> Options:
    """The flags that were given, in the shape that `Study.edit` takes."""
    settings = {name: value for name, value in options.items() if value is not None}
    if any(settings.get(name) is not None for name in ("speed_kmh", "depot", "detour")):
        settings["enabled"] = True  # Any flag about driving turns it on.
    if track := settings.pop("track", ()):
        settings |= {"points": track, "shape": "track" if len(track) > 1 else "centre"}
    if gusts := settings.pop("gusts", ()):
        if settings.get("climate"):
            raise InputError("Give either --climate or --gust.")
        settings["climate"] = gusts
    # These add to what the study has, where other flags replace it.
    for name in ("ratings", "labels", "restore_by"):
        if pairs := settings.pop(name, ()):
            settings[name] = {**getattr(study.settings, name), **dict(pairs)}
    for group in (*groups, "driving"):
        settings = grouped(settings, group)
    return {name: value for name, value in settings.items() if value not in (None, {}, ())}


def _plan_followed_until(study: Study, hour: float, policy: str | None) -> Plan:
    """It knew nothing of later changes of crews."""
    known = [change for change in study.settings.crew_changes if change[0] < hour]
    return gridmend.plan(study, crew_changes=known, method=policy)
