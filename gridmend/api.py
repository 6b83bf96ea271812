"""The functions that `import gridmend` offers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.case.making import make_case
from gridmend.analyses.comparison import Comparison, compare_methods
from gridmend.analyses.estimates import Estimates, estimates_of
from gridmend.analyses.investment import Investment, harden_study
from gridmend.analyses.issuing import given_out
from gridmend.analyses.more_crews import MoreCrews, weigh_more_crews
from gridmend.analyses.review import Review, review_of
from gridmend.analyses.risk import Risk, assess_risk
from gridmend.analyses.simulation import Simulation, simulate_study
from gridmend.analyses.siting import NewSwitch, propose_switches
from gridmend.analyses.what_ifs import full_plan
from gridmend.formats.bundle import write_file
from gridmend.formats.inputs import Choices, open_input, open_list, open_travel, read_mapping
from gridmend.formats.mapping import Mapping as ColumnMapping
from gridmend.formats.study_file import write_study
from gridmend.output.case_exports import exported_case
from gridmend.output.exports import exported
from gridmend.output.report import drawn_report
from gridmend.output.results import Inspection, inspect_study
from gridmend.output.review_exports import exported_review
from gridmend.planning.results.plan import Plan
from gridmend.runtime.lanes import using_workers
from gridmend.runtime.progress import Progress, silent
from gridmend.storm_room.marking import Mark, with_marks, withdrawn, without_the_plans_word
from gridmend.storm_room.replanning import study_at
from gridmend.study.options import Options
from gridmend.study.record import Record
from gridmend.study.settings import Settings
from gridmend.study.study import Study

MAY_BE_NONE = ("shift", "effort", "time_limit", "kw_per_customer", "km_per_unit", "more_crews")
CALENDAR = ("start_time", "time_zone")
TRAVEL = ("travel_times", "roads")

Input = Study | str | Path
Damage = Mapping[str, float | Sequence[float]] | str | Path


def load(
    path: str | Path,
    *,
    damage: Damage | None = None,
    buses: str | Path | None = None,
    options: str | Path | None = None,
    chances: str | Path | None = None,
    trees: str | Path | None = None,
    roster: str | Path | None = None,
    travel_times: str | Path | None = None,
    roads: str | Path | None = None,
    source: str | Sequence[str] = (),
    master: str | None = None,
    keep_secondaries: bool = False,
    snap: float | None = None,
    ticket_metres: float | None = None,
    columns: str | Path | None = None,
    start_time: object = None,
    time_zone: str | None = None,
) -> Study:
    """Open a built-in feeder by name, a file or a folder.

    `damage` is a table's path, or repair hours by line name. `snap` and `ticket_metres` are in metres.
    `travel_times` is a table's path and `roads` a GIS layer's. Either counts driving.

    >>> load("ieee13", damage={"650-632": 2}).settings.damage
    {'650-632': 2.0}
    """
    mapping = read_mapping(columns) if columns else ColumnMapping()
    mapping = mapping if snap is None else mapping.changed(snap=snap)
    sources = [source] if isinstance(source, str) else source
    calendar = {"start_time": start_time, "time_zone": time_zone}
    calendar = {name: given for name, given in calendar.items() if given is not None}
    study = open_input(path, Choices(sources, master, keep_secondaries, mapping, calendar), buses)
    hours = damage if isinstance(damage, Mapping) else None
    study = _prepared(study, hours, ticket_metres=ticket_metres, **calendar)
    study = open_travel(study, travel_times, roads)
    tables = {
        "damage": damage,
        "chances": chances,
        "trees": trees,
        "options": options,
        "roster": roster,
    }
    for kind, table in tables.items():
        study = open_list(table, kind, study, mapping) if isinstance(table, str | Path) else study
    return study


def save(study: Input | Plan, path: str | Path) -> None:
    """Write a study file, which holds the feeder, every setting and the storm's record.

    Given a plan, it gives that out, and the file opens with that very plan.

    >>> save(load("ieee13").edit(crews=3), "study.json")
    >>> load("study.json").settings.crews
    3
    """
    write_file(
        path, write_study(give_out(study).study if isinstance(study, Plan) else _prepared(study))
    )


def give_out(plan: Plan) -> Plan:
    """Return the same plan, with a study that holds its orders, its switching and its estimates.

    >>> given = give_out(plan("ieee13"))
    >>> plan(given.study).is_given_out
    True
    """
    return given_out(plan)


def export(
    plan: Plan | HardeningCase | Review, path: str | Path, *, table: str | None = None
) -> None:
    """Write a plan's orders and times, a case's projects or a review. The path's ending names the format.

    Times are in hours from the start, with clock times beside them if the study has a start.

    >>> export(plan("ieee13"), "times.csv", table="buses")
    """
    suffix = Path(path).suffix.lower()
    if isinstance(plan, HardeningCase):
        write_file(path, exported_case(plan, suffix))
    elif isinstance(plan, Review):
        write_file(path, exported_review(plan, suffix, table))
    else:
        write_file(path, exported(plan, suffix, table))


def report(plan: Plan, path: str | Path, *, analyses: Sequence[str] = ()) -> None:
    """Write one HTML file that opens offline. `analyses` may name compare, simulate, risk, harden and case.

    >>> report(plan("ieee13"), "report.html")
    """
    write_file(path, drawn_report(plan, analyses))


def inspect(study: Input) -> Inspection:
    """What the study holds, and what was assumed in reading it. Load is in kW.

    >>> found = inspect("ieee13")
    >>> found.lines, found.total_kw
    (12, 3466.0)
    """
    return inspect_study(_prepared(study))


def plan(
    study: Input,
    *,
    damage: Damage | None = None,
    workers: int | None = None,
    progress: Progress = silent,
    **settings: object,
) -> Plan:
    """Plan the repairs. Any setting may be given, and one left out keeps the study's own.

    Times are in hours from the start. Harm is weight times hours in the dark, which is kWh where
    buses weigh their kW. `effort` and `time_limit` are in seconds, `workers` is the number of cores
    to use, and `progress` is told the share done.

    >>> made = plan("ieee13", damage={"650-632": 2, "645-646": 3}, crews=1, priority={})
    >>> made.harm, made.restoration_hours["646"]
    (7622.0, 5.0)
    """
    with using_workers(workers):
        return full_plan(_prepared(study, damage, **settings), progress)


def replan(
    plan: Plan,
    hour: float | str,
    *,
    status: str | Path | None = None,
    mark: Mapping[str, Mark] | None = None,
    found: Damage | None = None,
    add_crews: Sequence[tuple[int, float | str]] = (),
    withdraw: Sequence[int] = (),
    pin: Mapping[str, str] | None = None,
    workers: int | None = None,
    progress: Progress = silent,
    **settings: Any,
) -> Plan:
    """Plan again at this hour or clock time, keeping what is done or under way.

    `found` is damage that is new or revised, in hours, and `status` is a status list. `mark` gives a
    status, the hours left, or who and when, by ticket or line. `add_crews` has pairs of a count and a
    time, `withdraw` the numbers of reports that were wrong, and `pin` a crew by ticket, line or area.

    >>> first = plan("ieee13", damage={"650-632": 2})
    >>> replan(first, 1, mark={"650-632": 4}).finish
    5.0
    """
    study = _prepared(study_at(plan, hour), **settings)
    study = with_news(
        study,
        status=status,
        mark=mark,
        found=found,
        withdraw=withdraw,
        add_crews=add_crews,
        pin=pin,
    )
    with using_workers(workers):
        return full_plan(study, progress)


def estimates(plan: Plan) -> Estimates:
    """The hours by which the storm, each area and each bus are 50% and 90% sure to be back.

    They hold if crews follow this plan, and are rounded up to the half hour.

    >>> certain = plan("ieee13", damage={"650-632": 2.2}, uncertainty={"cv": 0})
    >>> estimates(certain).bus("671").p90
    2.5
    """
    return estimates_of(plan)


def with_news(
    study: Study,
    *,
    status: str | Path | None = None,
    mark: Mapping[str, Mark] | None = None,
    found: Damage | None = None,
    withdraw: Sequence[int] = (),
    add_crews: Sequence[tuple[int, float | str]] = (),
    pin: Mapping[str, str] | None = None,
) -> Study:
    """Return the study with all that has been learned by its present hour."""
    for number in withdraw:
        study = withdrawn(study, number)
    for count, time in add_crews:
        study = study.with_more_crews(count, time)
    if isinstance(found, Mapping):
        # A status list overrules the plan's word, so that is no bar to revising a line.
        study = without_the_plans_word(study, found) if status else study
        study = study.edit(damage={**study.settings.damage, **found})
    elif found:
        study = open_list(found, "damage", study)
    study = open_list(status, "status", study) if status else study
    study = with_marks(study, mark or {})
    return study.edit(pin=pin) if pin else study


def review(storm: Input | Plan) -> Review:
    """Look back on a storm: who was without power and when, and how its plans and estimates held.

    A storm that is not over is reviewed as far as its present hour.

    >>> over = replan(plan("ieee13", damage={"650-632": 2}), 3)
    >>> [(one.off, one.on, one.kw) for one in review(over).interruptions]
    [(0.0, 2.0, 3466.0)]
    """
    return review_of(storm.study if isinstance(storm, Plan) else _prepared(storm))


def compare(
    study: Input,
    *,
    damage: Damage | None = None,
    workers: int | None = None,
    progress: Progress = silent,
    **settings: object,
) -> Comparison:
    """Plan the repairs by every method. The plans come with the least harm first, in `plan`'s units.

    >>> found = compare("ieee13", damage={"650-632": 2}, priority={})
    >>> {one.harm for one in found.plans}
    {6932.0}
    """
    with using_workers(workers):
        return compare_methods(_prepared(study, damage, **settings), progress)


def more_crews(
    study: Input, count: int | None = None, *, progress: Progress = silent, **settings: Any
) -> MoreCrews:
    """The harm with `count` more crews of each kind, by the hour at which they arrive.

    >>> study = load("ieee13", damage={"650-632": 2, "632-671": 2}).edit(crews=1, priority={})
    >>> more_crews(study, 1).offers[0].harms[0]
    6932.0
    """
    settings |= {} if count is None else {"more_crews": count}
    return weigh_more_crews(_prepared(study, **settings), progress)


def simulate(
    study: Input,
    *,
    every_policy: bool = False,
    workers: int | None = None,
    progress: Progress = silent,
    **settings: Any,
) -> Simulation:
    """Run the repairs many times with random hours. Harms and times are in `plan`'s units.

    The keys of `uncertainty` may be given as settings themselves.

    >>> study = load("ieee13", damage={"650-632": 2}).edit(priority={})
    >>> low, high = simulate(study, cv=0.3, runs=5000).ci95
    >>> low < 2 * 3466 < high
    True
    """
    with using_workers(workers):
        return simulate_study(
            _prepared(study, **grouped(settings, "uncertainty")), every_policy, progress
        )


def risk(study: Input, *, progress: Progress = silent, **settings: Any) -> Risk:
    """Plan many draws of the wind storm, for the harm of one such storm and each line's share of it.

    The keys of `storm` may be given as settings themselves. `peak_speed` is a 3-second gust in m/s.

    >>> found = risk("ieee13", shape="none", chances={"650-632": 1}, priority={}, storms=10)
    >>> found.expected_harm, found.line_shares
    (13864.0, {'650-632': 1.0})
    """
    return assess_risk(_prepared(study, **grouped(settings, "storm")), progress)


def harden(
    study: Input,
    *,
    options: str | Path | None = None,
    check: bool = True,
    progress: Progress = silent,
    **settings: Any,
) -> Investment:
    """Spend a budget line by line against one storm, by the thesis's methods.

    The keys of `hardening` may be given as settings themselves. Money is in the budget's currency,
    and `outage_cost` is for each kWh. `check=False` leaves out the simulation.

    >>> study = load("ieee13", damage={"650-632": 10})
    >>> [one.option for one in harden(study, budget=40_000, check=False).choices]
    ['Stronger poles']
    """
    prepared = _prepared(study, **grouped(settings, "hardening"))
    return harden_study(
        open_list(options, "options", prepared) if options else prepared, check, progress
    )


def hardening_case(
    study: Input, *, first_answer: bool = False, progress: Progress = silent, **settings: Any
) -> HardeningCase:
    """What a budget should buy against the storm climate, and what that is worth.

    The keys of `case`, `hardening` and `storm` may be given as settings themselves. `climate` is a
    preset's name, or pairs of a gust in m/s and its return period in years. Savings are for an
    average year, and benefits are over the projects' lives, at today's value.

    >>> case = hardening_case("ieee13", budget=50_000, climate=[(45, 10)], storms=100)
    >>> [(one.measure, one.from_bus) for one in case.projects]
    [('Stronger poles', '650')]
    """
    settings = grouped(grouped(grouped(settings, "case"), "hardening"), "storm")
    prepared = _prepared(study, **settings)
    return replace(make_case(prepared, first_answer, progress), study=prepared)


def site_switches(study: Input, count: int, **settings: Any) -> list[NewSwitch]:
    """The lines on which up to `count` more switches would cut the most harm, in `plan`'s units.

    >>> study = load("ieee13", damage={"645-646": 2}).edit(switches="listed", priority={})
    >>> [(site.line, site.harm_avoided) for site in site_switches(study, 1)]
    [('645-646', 6472.0)]
    """
    return propose_switches(
        _prepared(study, **grouped({**settings, "new_switches": count}, "hardening"))
    )


def grouped(settings: dict[str, Any], group: str) -> dict[str, Any]:
    """With the keys that belong to a group of settings moved into it."""
    own = type(getattr(Settings(Options(), Record()), group)).model_fields
    inner = {
        name: value
        for name, value in settings.items()
        if name in own and (value is not None or own[name].default is None)
    }
    outer = {name: value for name, value in settings.items() if name not in own}
    return {**outer, group: {**outer.get(group, {}), **inner}}


def with_travel_from(study: Study, settings: dict[str, Any]) -> Study:
    """Return the study with the travel that these settings name, and take that out of them.

    It goes before the others, which may name its depots or its roads. Only the scale goes sooner.
    """
    files = {name: settings.pop(name, None) for name in TRAVEL}
    if files["roads"] and settings.get("km_per_unit"):
        study = study.edit(km_per_unit=settings["km_per_unit"])
    return open_travel(study, **files)


def _prepared(given: Input, damage: Damage | None = None, **settings: Any) -> Study:
    study = given if isinstance(given, Study) else open_input(given, Choices())
    study = with_travel_from(study, settings)
    if isinstance(damage, str | Path):
        # A sheet's clock times need the storm's start.
        calendar = {name: settings.pop(name) for name in CALENDAR if settings.get(name)}
        study = open_list(damage, "damage", study.edit(**calendar) if calendar else study)
    else:
        settings["damage"] = damage
    # A roster's clock times need the storm's start, so its file is read last.
    roster = settings.pop("roster") if isinstance(settings.get("roster"), str | Path) else None
    # None clears a setting that may be empty, as it does in `edit`, and leaves any other alone.
    changes = {
        name: own for name, own in settings.items() if own is not None or name in MAY_BE_NONE
    }
    pins = changes.pop("pin", None)
    study = study.edit(**changes) if changes else study
    study = open_list(str(roster), "roster", study) if roster else study
    return study.edit(pin=pins) if pins else study
