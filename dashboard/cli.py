"""The `gridmend` command. Dash is loaded only when the dashboard is served."""

import json
import sys
from collections.abc import Callable
from dataclasses import asdict
from io import TextIOWrapper
from pathlib import Path
from typing import Any

import click

import gridmend
from dashboard import summaries
from dashboard.terminal import progress_bar
from gridmend.formats import exports
from gridmend.formats.bundle import write_file
from gridmend.formats.results import comparison_as_json, plan_as_json
from gridmend.formats.tables.templates import TEMPLATES, template_file
from gridmend.scheduling.methods import METHODS

Command = Callable[..., None]
BAD_INPUT = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # A name may not fit the console.
        try:
            return super().invoke(ctx)
        except gridmend.InputError as error:
            for problem in error.shown():
                click.echo(f"Error: {summaries.printable(problem)}", err=True)
            ctx.exit(BAD_INPUT)


def _options(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


input_options = _options(
    click.argument("path", metavar="INPUT"),
    click.option("--damage", metavar="FILE", help="A damage table, in place of INPUT's damage."),
    click.option("--buses", metavar="FILE", help="A bus table to go with a line table."),
    click.option("--source", metavar="BUS", multiple=True, help="A source bus. May be repeated."),
    click.option("--master", metavar="FILE", help="The OpenDSS master, where there are several."),
    click.option("--keep-secondaries", is_flag=True, help="Keep OpenDSS buses under 1 kV."),
)
LOADING = ("damage", "buses", "options", "source", "master", "keep_secondaries")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, not a summary.")
out_option = click.option("--out", metavar="FILE", required=True, help="The file to write.")
plan_options = _options(
    click.option("--crews", metavar="N", help="The number of crews.  [default: the study's]"),
    click.option("--method", type=click.Choice(list(METHODS)), help="How to order the repairs."),
    click.option("--time-limit", metavar="SECONDS", help="The longest that a method may search."),
    click.option("--seed", metavar="N", help="The seed of the search and of any sampling."),
    click.option(
        "--switches",
        type=click.Choice(["all", "listed"]),
        help="A switch on every line, or only those that the feeder lists.",
    ),
)


def _open(path: str, options: dict[str, Any]) -> gridmend.Study:
    """The study, with each option that was given applied to it."""
    study = gridmend.load(path, **{key: options.pop(key) for key in LOADING if key in options})
    for warning in study.warnings:
        click.echo(f"Warning: {summaries.printable(warning)}", err=True)
    changes = {name: value for name, value in options.items() if value is not None}
    return study.edit(**changes) if changes else study


@click.group(cls=_Commands, invoke_without_command=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to serve on.")
@click.option(
    "--port", type=click.IntRange(0, 65535), help="[default: 8050, or a free one if that is taken]"
)
@click.option("--no-browser", is_flag=True, help="Do not open the dashboard in a browser.")
@click.version_option(package_name="gridmend")
@click.pass_context
def main(context: click.Context, host: str, port: int | None, no_browser: bool) -> None:
    """Plan a feeder's storm repairs. With no command, serve the dashboard.

    INPUT is a built-in feeder (ieee13, ieee34, ieee123, ieee9500), a study file, a line table,
    an OpenDSS master file, folder or zip, or GeoJSON.
    """
    if context.invoked_subcommand is None:
        from dashboard.server import serve

        serve(host, port, open_browser=not no_browser)


@main.command()
@input_options
@json_option
def inspect(path: str, as_json: bool, **options: Any) -> None:
    """Say what INPUT holds."""
    found = gridmend.inspect(_open(path, options))
    click.echo(json.dumps(asdict(found), indent=2) if as_json else summaries.inspection(found))


@main.command()
@input_options
@plan_options
@json_option
def plan(path: str, as_json: bool, **options: Any) -> None:
    """Plan the repairs of INPUT."""
    study = _open(path, options)
    with progress_bar("Planning") as progress:
        made = gridmend.plan(study, progress=progress)
    click.echo(json.dumps(plan_as_json(made), indent=2) if as_json else summaries.plan(made))


@main.command()
@input_options
@plan_options
@json_option
def compare(path: str, as_json: bool, **options: Any) -> None:
    """Plan the repairs of INPUT by every method."""
    study = _open(path, options)
    with progress_bar("Comparing") as progress:
        found = gridmend.compare(study, progress=progress)
    click.echo(
        json.dumps(comparison_as_json(found), indent=2) if as_json else summaries.comparison(found)
    )


start_option = click.option(
    "--start", "start_time", metavar="TIME", help="When the crews set out, as 2026-09-14T06:00."
)


@main.command()
@input_options
@plan_options
@start_option
@click.option("--options", metavar="FILE", help="A table of hardening options to keep with it.")
@out_option
def save(path: str, out: str, **options: Any) -> None:
    """Write INPUT and these settings as a study file (.json)."""
    gridmend.save(_open(path, options), out)


@main.command()
@input_options
@plan_options
@start_option
@click.option("--table", type=click.Choice(list(exports.TABLES)), help="Write only this table.")
@out_option
def export(path: str, out: str, table: str | None, **options: Any) -> None:
    """Write the plan's work orders and restoration times (.csv, .xlsx or .geojson)."""
    study = _open(path, options)
    with progress_bar("Planning") as progress:
        gridmend.export(gridmend.plan(study, progress=progress), out, table=table)


@main.command()
@click.argument("kind", type=click.Choice(list(TEMPLATES)))
@out_option
def template(kind: str, out: str) -> None:
    """Write a table to fill in (.csv or .xlsx)."""
    write_file(out, template_file(kind, Path(out).suffix.lower()))
