"""The study that a command's INPUT and flags describe."""

from functools import partial
from typing import Any

import click
import numpy as np

import gridmend
from dashboard.cli.summaries import printable
from gridmend import InputError, Plan, Study
from gridmend.api import CALENDAR, grouped, with_news, with_travel_from
from gridmend.formats.inputs import open_list, read_mapping
from gridmend.formats.mapping import Mapping
from gridmend.output.storm_phrases import long_jump_sentence
from gridmend.storm_room.marking import with_marks
from gridmend.storm_room.replanning import is_a_long_jump, present_hour, study_at
from gridmend.study.driving import travel_warnings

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
    *CALENDAR,
)
NEWS = ("status", "found", "mark", "withdraw", "add_crews", "pin")
TIE_RULES = ("ties", "limits", "max_loading", "min_voltage", "load_factor", "ratings")


def open_study(path: str, options: Options, *groups: str) -> Study:
    """Return the study, with each option that was given applied to it or to one of its `groups`."""
    loading = {key: options.pop(key) for key in LOADING if key in options}
    now, roster = options.pop("now", None), options.pop("roster", None)
    damage, late_damage = loading.pop("damage", None), None
    study = gridmend.load(path, **loading)
    mapping = read_mapping(loading["columns"]) if loading.get("columns") else None
    if damage and now is None:
        study = open_list(damage, "damage", study, mapping)
    news = {name: given for name in NEWS if (given := options.pop(name, None))}
    marks, pins = (dict(news.pop(name, ())) for name in ("mark", "pin"))
    # Steps have the numbers that the file's own plan shows. Moving the clock makes those the orders.
    shown = partial(gridmend.plan, study) if now is None else None
    hardening_table = options.pop("options", None)
    if roster and (options["crews"] or options["crew_changes"]):
        raise InputError(
            "--roster says who works, so it cannot go with --crews or --crews-from. Use --add-crews."
        )
    if now is None and not study.record.has_orders and news.keys() & {"status", "found"}:
        raise InputError("--status and --found need --now, the hour at which they hold.")

    if now is not None and study.record.kept:
        # The crews have followed that plan, so all else is news.
        study, now = _followed_until(gridmend.plan(study), now), None
        late_damage = damage
    study = with_travel_from(study, options)
    settings = _as_settings(study, options, groups)
    if now is None:
        study = study.edit(**settings) if settings else study
        study = open_list(roster, "roster", study) if roster else study
        study = open_list(late_damage, "damage", study, mapping) if late_damage else study
    else:
        study = _moved_on(study, now, settings, roster, damage, mapping)
    if hardening_table:  # It is checked against the threat, so it comes after the settings.
        study = open_list(hardening_table, "options", study)
    study = with_marks(with_news(study, **news), marks, shown)
    study = with_news(study, pin=pins)
    # A command that draws storms may damage any line.
    at_risk = np.flatnonzero(study.feeder.exposed) if "storm" in groups else None
    for warning in (*study.warnings, *travel_warnings(study, at_risk)):
        click.echo(f"Warning: {printable(warning)}", err=True)
    return study


def _moved_on(
    study: Study,
    now: str,
    settings: Options,
    roster: str | None,
    damage: str | None,
    mapping: Mapping | None,
) -> Study:
    """Return the study at a later time, with the flags applied from the start or from then."""
    study = open_list(damage, "damage", study, mapping) if damage else study
    # The work so far kept to the study's own rules for ties, roads and roster. New ones hold from now.
    from_now: Options = {}
    if study.options.network.ties != "open":
        from_now = {name: settings.pop(name) for name in TIE_RULES if name in settings}
    if "closed_roads" in settings:
        from_now["closed_roads"] = settings.pop("closed_roads")
    had_roster, policy = study.roster.has_names, settings.get("uncertainty", {}).get("policy")
    study = study.edit(**settings)
    hour = present_hour(study, now)
    if roster and not had_roster:
        study = open_list(roster, "roster", study, today=hour)
    # The plan that was followed knew nothing of later changes of crews.
    changes = study.settings.crew_changes
    followed = gridmend.plan(
        study, crew_changes=[one for one in changes if one[0] < hour], method=policy
    )
    study = _followed_until(followed, now).edit(crew_changes=changes, **from_now)
    study = open_list(roster, "roster", study) if roster and had_roster else study
    if damage:
        # A sheet's statuses are of the present, so they could not count at the start.
        again = open_list(damage, "damage", study, mapping)
        study = study if again.record is study.record else again
    return study


def _followed_until(plan: Plan, now: str) -> Study:
    study = study_at(plan, now)
    if is_a_long_jump(plan, study.now):
        click.echo(f"Warning: {long_jump_sentence(plan, study.now)}", err=True)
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
    if closed := settings.pop("closed_roads", ()):
        settings["closed_roads"] = [*study.settings.closed_roads, *closed]
    for group in (*groups, "driving"):
        settings = grouped(settings, group)
    return {name: value for name, value in settings.items() if value not in ({}, ())}
