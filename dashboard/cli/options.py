"""The flags that commands share. `opening.py` makes a study of them."""

from collections.abc import Callable
from typing import get_args

import click

from gridmend.hardening.case_settings import CLIMATES
from gridmend.hardening.methods import HARDENING_METHODS
from gridmend.hazards.fragility import WOOD_POLES
from gridmend.runtime.lanes import using_workers
from gridmend.scheduling.methods import METHODS, POLICIES
from gridmend.study.options import Basis
from gridmend.switching.settings import TieStrategy
from gridmend.uncertainty.distributions import DISTRIBUTIONS

Command = Callable[..., None]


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
    click.option("--snap", metavar="METRES", help="Join drawn lines this far apart.  [default: 3]"),
    click.option("--ticket-metres", metavar="M", help="From a ticket to its line.  [default: 150]"),
    click.option("--travel-times", metavar="FILE", help="Count driving, by this table of hours."),
    click.option("--roads", metavar="FILE", help="Count driving, along this GIS layer of roads."),
    click.option("--columns", metavar="FILE", help="A saved mapping of layers and columns."),
    click.option(
        "--kw-per-customer", metavar="KW", help="Estimate customers, where none are given."
    ),
    click.option("--basis", type=click.Choice(get_args(Basis)), help="What to weigh outages by."),
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, not a summary.")
out_option = click.option("--out", metavar="FILE", required=True, help="The file to write.")
start_option = _options(
    click.option("--start", "start_time", metavar="TIME", help="Hour 0, as 2026-09-14T06:00."),
    click.option("--time-zone", metavar="NAME", help="Of all clock times, as America/Chicago."),
)


crew_options = _options(
    click.option("--crews", metavar="N", help="The number of crews.  [default: the study's]"),
    click.option("--shift", metavar="HOURS", help="Crews work the first HOURS of each 24."),
    click.option("--roster", metavar="FILE", help="A table of crews, in place of --crews."),
    start_option,
    click.option(
        "--switches", type=click.Choice(["all", "listed"]), help="On every line, or as listed."
    ),
    click.option("--seed", metavar="N", help="The seed of any search or sampling.  [default: 0]"),
    click.option("--scale", "km_per_unit", metavar="KM", help="Kilometres to a unit of x and y."),
)


def _use_workers(context: click.Context, _: click.Parameter, count: str | None) -> None:
    context.with_resource(using_workers(count))


search_options = _options(
    click.option(
        "--effort",
        metavar="SECONDS",
        help="The work of the search, as two usual cores would take. It is the same on any machine.",
    ),
    click.option(
        "--time-limit",
        metavar="SECONDS",
        help="The longest search. The power flow, simulated runs and storms come on top.",
    ),
    click.option(
        "--workers",
        metavar="N",
        callback=_use_workers,
        expose_value=False,
        help="The cores to search on. The result does not depend on it.  [default: all]",
    ),
)
field_options = _options(
    click.option("--ties", type=click.Choice(get_args(TieStrategy)), help="How to use the ties."),
    click.option(
        "--add-tie", "added_ties", metavar="BUS BUS", nargs=2, multiple=True, help="A new tie."
    ),
    click.option(
        "--limits",
        type=click.Choice(["on", "off"]),
        help="Whether ties keep to ratings, phases and voltage.  [default: on]",
    ),
    click.option(
        "--max-loading", metavar="PERCENT", help="Of an emergency rating.  [default: 100]"
    ),
    click.option("--min-voltage", metavar="PU", help="At any load.  [default: 0.9]"),
    click.option("--load-factor", metavar="X", help="On all loads, for the check.  [default: 1]"),
    click.option(
        "--rating",
        "ratings",
        metavar="LINE AMPS",
        nargs=2,
        multiple=True,
        help="An emergency rating.",
    ),
    click.option("--speed", "speed_kmh", metavar="KM/H", help="Count driving, at this speed."),
    click.option(
        "--depot", metavar="BUS", help="Count driving, from this bus.  [default: the source]"
    ),
    click.option(
        "--close-road", "closed_roads", metavar="ROAD", multiple=True, help="By its name or id."
    ),
    click.option("--detour", metavar="X", help="Road over straight-line distance.  [default: 1.4]"),
    click.option(
        "--crews-from",
        "crew_changes",
        metavar="HOUR N",
        nargs=2,
        multiple=True,
        help="N crews from then on.",
    ),
)
progress_options = _options(
    click.option(
        "--now", metavar="TIME", help="Plan again at this hour or time, keeping what is done."
    ),
    click.option(
        "--mark",
        metavar="JOB STATUS",
        nargs=2,
        multiple=True,
        help="A ticket, line or 'step N' is done, late, under way, en route, on hold, reopened or "
        "dropped, or has so many hours left. Add who and when as 'done, crew=Truck 1, finish=14:30'.",
    ),
    click.option(
        "--withdraw", metavar="N", multiple=True, help="Report N of the history was wrong."
    ),
    click.option(
        "--pin",
        metavar="JOB CREW",
        nargs=2,
        multiple=True,
        help="A ticket, line or area is that crew's.",
    ),
    click.option(
        "--lock-next/--no-lock-next",
        default=None,
        help="Whether each crew keeps its next job.  [default: under best, or once orders are out]",
    ),
    click.option(
        "--add-crews", metavar="N TIME", nargs=2, multiple=True, help="N more line crews from then."
    ),
    click.option(
        "--least-gain",
        metavar="PERCENT",
        help="Under which crews keep their orders.  [default: 0.5]",
    ),
    click.option(
        "--label", "labels", metavar="BUS NAME", nargs=2, multiple=True, help="Name a load."
    ),
    click.option(
        "--restore-by", metavar="BUS TIME", nargs=2, multiple=True, help="Have it back by then."
    ),
    click.option(
        "--restore-first", metavar="BUS", multiple=True, help="Have it back as soon as can be."
    ),
    click.option(
        "--status", metavar="FILE", help="With --now: what is done, in place of the plan's word."
    ),
    click.option("--found", metavar="FILE", help="With --now: damage that is new or revised."),
)
plan_options = _options(
    crew_options,
    click.option("--method", type=click.Choice(list(METHODS)), help="How to order the repairs."),
    search_options,
    field_options,
    progress_options,
)
simulation_options = _options(
    crew_options,
    search_options,
    field_options,
    progress_options,
    click.option(
        "--policy", type=click.Choice(POLICIES), help="The list to follow.  [default: best]"
    ),
    click.option(
        "--distribution", type=click.Choice(list(DISTRIBUTIONS)), help="[default: lognormal]"
    ),
    click.option("--cv", metavar="X", help="Standard deviation over mean.  [default: 0.5]"),
    click.option("--runs", metavar="N", help="[default: 2000]"),
)
damage_model_options = _options(
    click.option(
        "--track",
        metavar="X Y",
        nargs=2,
        multiple=True,
        help="Once for a centre, more for a track.",
    ),
    click.option("--width", "width_km", metavar="KM", help="Where the wind is over half its peak."),
    click.option(
        "--poles",
        "pole_curve",
        type=click.Choice([*WOOD_POLES, "quanta"]),
        help="Wood poles of that age, or hurricane records.  [default: wood-60]",
    ),
    click.option(
        "--spans",
        "span_curve",
        type=click.Choice(["quanta", "none"]),
        help="Whether spans fail too.  [default: only in a case]",
    ),
    click.option("--trees", metavar="FILE", help="A table of tree exposure by line."),
    click.option("--chances", metavar="FILE", help="Each line's own chance, in place of the wind."),
)
storm_options = _options(
    click.option("--wind", "peak_speed", metavar="M/S", help="The peak gust.  [default: 40]"),
    damage_model_options,
    click.option("--storms", metavar="N", help="How many storms to draw.  [default: 500]"),
)
options_option = click.option("--options", metavar="FILE", help="A table of hardening options.")
hardening_options = _options(
    crew_options,
    search_options,
    field_options,
    options_option,
    storm_options,
    click.option(
        "--budget", metavar="X", help="[default: a twentieth of the dearest options' cost]"
    ),
    click.option("--method", type=click.Choice(list(HARDENING_METHODS)), help="[default: best]"),
    click.option("--threat", type=click.Choice(["damage", "storm"]), help="[default: damage]"),
    click.option("--new-switches", metavar="K", help="Also propose this many more switches."),
    click.option("--outage-cost", metavar="X", help="For each kWh not served.  [default: 10]"),
    click.option("--storms-per-year", metavar="X", help="[default: 0.5]"),
    click.option("--lifetime", metavar="YEARS", help="[default: 30]"),
    click.option("--discount", "discount_percent", metavar="PERCENT", help="[default: 5]"),
)


case_options = _options(
    click.option("--budget", metavar="X", help="[default: by the length of overhead line]"),
    click.option("--climate", type=click.Choice(list(CLIMATES)), help="[default: coastal]"),
    click.option(
        "--gust",
        "gusts",
        metavar="M/S YEARS",
        nargs=2,
        multiple=True,
        help="A gust and its return period, in place of a preset. May be repeated.",
    ),
    damage_model_options,
    click.option("--outage-cost", metavar="X", help="For each kWh, in place of prices by class."),
    click.option("--storms-per-year", metavar="X", help="With --chances.  [default: 0.5]"),
    click.option("--crew-hour-cost", metavar="X", help="Of repair work.  [default: 800]"),
    click.option("--switch-cost", metavar="X", help="Of a new switch.  [default: 40000]"),
    click.option("--discount", "discount_percent", metavar="PERCENT", help="[default: 5]"),
    click.option("--currency", metavar="SIGN", help="Only a label.  [default: $]"),
    click.option(
        "--storms", metavar="N", help="How many to report on.  [default: by the study's size]"
    ),
)
CASE_GROUPS = ("case", "hardening", "storm")
