"""The `gridmend` command. Dash is loaded only when the dashboard is served."""

import json
import os
import shutil
import sys
from dataclasses import asdict
from io import TextIOWrapper
from pathlib import Path
from typing import Any

import click

import gridmend
from dashboard.cli import summaries
from dashboard.cli.case_summary import case_summary
from dashboard.cli.opening import open_study
from dashboard.cli.options import (
    CASE_GROUPS,
    case_options,
    crew_options,
    field_options,
    hardening_options,
    input_options,
    json_option,
    options_option,
    out_option,
    plan_options,
    simulation_options,
    storm_options,
)
from dashboard.cli.review_summary import history_summary, review_summary
from dashboard.cli.terminal import notices_on_stderr, progress_bar
from gridmend.examples import TUTORIAL
from gridmend.formats.bundle import write_file
from gridmend.formats.contents import contents_of
from gridmend.formats.inputs import files_at
from gridmend.formats.mapping import Mapping
from gridmend.formats.report import Report
from gridmend.formats.tables.templates import TEMPLATES, template_file
from gridmend.output import exports
from gridmend.output.case_exports import case_as_json
from gridmend.output.results import (
    comparison_as_json,
    investment_as_json,
    plan_as_json,
    risk_as_json,
    simulation_as_json,
)
from gridmend.output.review_exports import review_as_json
from gridmend.output.tables import history_table

BAD_INPUT = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # A name may not fit the console.
        try:
            with notices_on_stderr():
                return super().invoke(ctx)
        except gridmend.InputError as error:
            for problem in error.shown():
                click.echo(f"Error: {summaries.printable(problem)}", err=True)
            ctx.exit(BAD_INPUT)


def _print(result: dict[str, Any] | str) -> None:
    click.echo(result if isinstance(result, str) else json.dumps(result, indent=2))


@click.group(cls=_Commands, invoke_without_command=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to serve on.")
@click.option("--port", type=click.IntRange(0, 65535), help="[default: 8050, or the next free one]")
@click.option("--no-browser", is_flag=True, help="Do not open the dashboard in a browser.")
@click.option("--public", is_flag=True, help="Cap what each visitor can ask for.")
@click.option("--no-uploads", is_flag=True, help="Offer only the built-in feeders.")
@click.option("--url-prefix", metavar="PATH", help="Serve under this path, for a reverse proxy.")
@click.version_option(package_name="gridmend")
@click.pass_context
def main(
    context: click.Context,
    host: str,
    port: int | None,
    no_browser: bool,
    public: bool,
    no_uploads: bool,
    url_prefix: str | None,
) -> None:
    """Plan a feeder's storm repairs. With no command, serve the dashboard.

    INPUT is a built-in feeder (ieee13, ieee34, ieee123, ieee9500), a study file, a line table,
    an OpenDSS master file, folder or zip, GeoJSON, a GeoPackage, a shapefile or a file geodatabase.
    """
    # Jobs run in other processes, which learn the set-up from the environment.
    site = {}
    if public:
        site["GRIDMEND_PUBLIC"] = "1"
    if no_uploads:
        site["GRIDMEND_MAX_UPLOAD_MB"] = "0"
    if url_prefix:
        site["GRIDMEND_URL_PREFIX"] = url_prefix
    os.environ.update(site)
    if context.invoked_subcommand is None:
        from dashboard.server.serving import serve

        is_plain = not (no_browser or site)
        serve(host, port, open_browser=not no_browser, may_reuse=is_plain)


@main.command("compile")
def compile_kernels() -> None:
    """Compile the searches now, so that the first one need not wait."""
    from gridmend.kernels import load_kernels, load_switching_kernels

    load_kernels()
    load_switching_kernels()


@main.command()
@input_options
@json_option
def inspect(path: str, as_json: bool, **options: Any) -> None:
    """Say what INPUT holds."""
    found = gridmend.inspect(open_study(path, options))
    _print(asdict(found) if as_json else summaries.inspection(found))


@main.command()
@input_options
@plan_options
@json_option
def plan(path: str, as_json: bool, **options: Any) -> None:
    """Plan the repairs of INPUT."""
    study = open_study(path, options)
    with progress_bar("Planning") as progress:
        made = gridmend.plan(study, progress=progress)
    if as_json:
        _print(plan_as_json(made))
    else:
        _print(review_summary(gridmend.review(made)) if study.is_over else summaries.plan(made))


@main.command()
@input_options
@plan_options
@click.option(
    "--more-crews", metavar="N", help="Also say what N more crews buy, by when they come."
)
@json_option
def compare(path: str, as_json: bool, **options: Any) -> None:
    """Plan the repairs of INPUT by every method."""
    study = open_study(path, options)
    with progress_bar("Comparing") as progress:
        found = gridmend.compare(study, progress=progress)
    more = gridmend.more_crews(study) if study.options.more_crews else None
    if as_json:
        _print(comparison_as_json(found) | {"more_crews": asdict(more) if more else None})
    elif more:
        _print(f"{summaries.comparison(found)}\n\n{summaries.more_crews(study, more)}")
    else:
        _print(summaries.comparison(found))


@main.command()
@input_options
@plan_options
@click.option(
    "--bus", "asked", metavar="NAME", multiple=True, help="A bus or a named load. May be repeated."
)
@json_option
def estimates(path: str, as_json: bool, asked: tuple[str, ...], **options: Any) -> None:
    """Say when power is 90% sure to be back, if crews follow the plan."""
    study = open_study(path, options)
    with progress_bar("Planning") as progress:
        found = gridmend.estimates(gridmend.plan(study, progress=progress))
    told = [*map(found.bus, asked)] or [found.storm, *found.areas]
    _print({"estimates": [*map(asdict, told)]} if as_json else summaries.estimates(found, told))


@main.command()
@input_options
@simulation_options
@click.option("--every-policy", is_flag=True, help="Also run the other policies on the same draws.")
@json_option
def simulate(path: str, as_json: bool, every_policy: bool, **options: Any) -> None:
    """Run the repairs of INPUT many times, with random repair times."""
    study = open_study(path, options, "uncertainty")
    with progress_bar("Simulating") as progress:
        found = gridmend.simulate(study, every_policy=every_policy, progress=progress)
    _print(simulation_as_json(found) if as_json else summaries.simulation(study, found))


@main.command()
@input_options
@crew_options
@field_options
@storm_options
@json_option
def risk(path: str, as_json: bool, **options: Any) -> None:
    """Plan many wind storms on INPUT, and find the lines that do most harm."""
    study = open_study(path, options, "storm")
    with progress_bar("Drawing storms") as progress:
        found = gridmend.risk(study, progress=progress)
    _print(risk_as_json(found) if as_json else summaries.risk(study, found))


@main.command()
@input_options
@hardening_options
@json_option
def harden(path: str, as_json: bool, **options: Any) -> None:
    """Spend a hardening budget on INPUT line by line, by the thesis's methods."""
    wants_switches = options["new_switches"] is not None
    study = open_study(path, options, "hardening", "storm")
    with progress_bar("Hardening") as progress:
        found = gridmend.harden(study, progress=progress)
    count = study.options.siting.new_switches if wants_switches else 0
    switches = gridmend.site_switches(study, count)
    _print(
        investment_as_json(found, switches)
        if as_json
        else summaries.investment(study, found, switches)
    )


@main.command()
@input_options
@crew_options
@field_options
@case_options
@click.option(
    "--out",
    metavar="FILE",
    multiple=True,
    help="The projects (.xlsx, .csv, .geojson, .gpkg) or the case to file (.html). May be repeated.",
)
@json_option
def case(path: str, as_json: bool, out: tuple[str, ...], **options: Any) -> None:
    """Say what a budget should buy against INPUT's storm climate, and what that is worth."""
    study = open_study(path, options, *CASE_GROUPS)
    with progress_bar("Making the case") as progress:
        found = gridmend.hardening_case(study, progress=progress)
    for name in out:
        if Path(name).suffix.lower() == ".html":
            from layouts.report.document import case_html

            write_file(name, case_html(study, found))
        else:
            gridmend.export(found, name)
    _print(case_as_json(found) if as_json else case_summary(study, found))


@main.command()
@input_options
@plan_options
@options_option
@click.option("--issue", is_flag=True, help="Plan it, and store that plan as the one given out.")
@out_option
def save(path: str, out: str, issue: bool, **options: Any) -> None:
    """Write INPUT, these settings and its storm's record as a study file (.json)."""
    study = open_study(path, options)
    if not issue:
        gridmend.save(study, out)
        return
    with progress_bar("Planning") as progress:
        gridmend.save(gridmend.plan(study, progress=progress), out)


@main.command()
@input_options
@plan_options
@click.option("--out", metavar="FILE", multiple=True, help="Also write it (.html, .xlsx or .csv).")
@json_option
def review(path: str, as_json: bool, out: tuple[str, ...], **options: Any) -> None:
    """Look back on INPUT's storm: its interruptions, and how its plans and estimates held."""
    found = gridmend.review(open_study(path, options))
    for name in out:
        gridmend.export(found, name)
    _print(review_as_json(found) if as_json else review_summary(found))


@main.command()
@input_options
@plan_options
@click.option("--job", metavar="NAME", multiple=True, help="A ticket or line. May be repeated.")
@json_option
def history(path: str, as_json: bool, job: tuple[str, ...], **options: Any) -> None:
    """List all that was reported or assumed in INPUT's storm, with each report's number."""
    study = open_study(path, options)
    ids = {state.job.id for name in job for state in study.jobs_called(name)}
    table = history_table(study, ids or None)
    _print({"history": table.records} if as_json else history_summary(study, table))


@main.command()
@input_options
@plan_options
@click.option("--table", type=click.Choice(list(exports.TABLES)), help="Write only this table.")
@out_option
def export(path: str, out: str, table: str | None, **options: Any) -> None:
    """Write the plan's work orders and restoration times (.csv, .xlsx, .geojson, .gpkg or .html)."""
    study = open_study(path, options)
    with progress_bar("Planning") as progress:
        gridmend.export(gridmend.plan(study, progress=progress), out, table=table)


@main.command()
@input_options
@plan_options
@options_option
@click.option(
    "--with",
    "analyses",
    multiple=True,
    type=click.Choice(["compare", "simulate", "risk", "harden", "case"]),
    help="Add this analysis. May be repeated.",
)
@click.option("--budget", metavar="X", help="The budget, for --with harden or case.")
@out_option
def report(
    path: str, out: str, analyses: tuple[str, ...], budget: str | None, **options: Any
) -> None:
    """Write the plan as one HTML file that opens offline."""
    from dashboard.report import write_report

    study = open_study(path, {**options, "hardening": {} if budget is None else {"budget": budget}})
    with progress_bar("Planning") as progress:
        made = gridmend.plan(study, progress=progress)
    write_file(out, write_report(made, analyses))


@main.command()
@click.option(
    "--jobs", type=click.IntRange(1), default=2, show_default=True, help="How many at once."
)
def worker(jobs: int) -> None:
    """Run background jobs for the web processes that share GRIDMEND_REDIS_URL."""
    from dashboard.server.serving import work

    work(jobs)


@main.command()
@click.argument("path", metavar="INPUT")
@out_option
def columns(path: str, out: str) -> None:
    """Write a guess at what INPUT's layers and columns mean, to edit and give to --columns."""
    mapping = Mapping(tables=tuple(contents_of(files_at(path), Report()).suggestions))
    write_file(out, mapping.model_dump_json(indent=2).encode())


@main.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def example(folder: Path) -> None:
    """Write the tables of the tutorial's town into a new FOLDER."""
    try:
        shutil.copytree(TUTORIAL, folder)
    except OSError as error:
        raise gridmend.InputError(f"{folder}: {error.strerror}. Name a new folder.") from None


@main.command()
@click.argument("kind", type=click.Choice(list(TEMPLATES)))
@out_option
def template(kind: str, out: str) -> None:
    """Write a table to fill in (.csv or .xlsx)."""
    write_file(out, template_file(kind, Path(out).suffix.lower()))
