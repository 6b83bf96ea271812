"""Results by area and by feeder: their table, and the card of one."""

from dash.development.base_component import Component

from gridmend import InputError, Plan, Study
from gridmend.basics.errors import quoted
from gridmend.network.areas import Area, areas_of
from gridmend.output.phrases import harm_unit
from gridmend.output.tables import Table, area_table
from gridmend.output.wording import by_when, figure, percent
from gridmend.planning.results.areas import AreaResult, results_by_area
from layouts.charts.frame import AMBER, GREY, chart, figure_of, hours_axis
from layouts.charts.restoration import PERCENT_AXIS, curve_trace
from layouts.map_data import to_screen_map
from layouts.parts import Child, Json, facts, form, form_choice
from layouts.restore.jobs import crew_choices
from layouts.restore.selection import card
from layouts.restore.summary import MILESTONES


def areas_for_reading(plan: Plan) -> Table:
    columns = dict(area_table(plan).columns)
    columns["by"] = [by.capitalize() for by in columns["by"]]
    return Table(columns)


def result_of(plan: Plan, row: int) -> AreaResult:
    results = results_by_area(plan)
    if not 0 <= row < len(results):
        raise InputError(f"There is no area {quoted(row)}.")
    return results[row]


def box_round(plan: Plan, area: Area) -> Json:
    ground = plan.study.ground
    places = ground.buses[area.buses]
    near = to_screen_map(ground, complex(places.real.min(), places.imag.min()))
    far = to_screen_map(ground, complex(places.real.max(), places.imag.max()))
    # The card covers the right of the map.
    spare = 0.5 * (far["x"] - near["x"])
    return {"left": near["x"], "top": near["y"], "right": far["x"] + spare, "bottom": far["y"]}


def area_card(result: AreaResult) -> Component:
    plan, study = result.plan, result.plan.study
    curves = (("All", plan.curve, GREY), ("Here", result.curve, AMBER))
    traces = [
        curve_trace(
            curve,
            curve.restored,
            plan.finish,
            name=name,
            line={"shape": "hv", "color": colour, "width": 2},
            hovertemplate="%{y:.1%}",
        )
        for name, curve, colour in curves
    ]
    pairs: list[tuple[Child, Child]] = [
        (name, by_when(study, result.curve.hours_to(share))) for name, share in MILESTONES.items()
    ]
    share = percent(result.harm / (plan.harm or 1))
    pairs.append(("Harm", f"{figure(result.harm)} {harm_unit(study)} ({share})"))
    curve = figure_of(
        traces, hours_axis(plan.finish, plan.study.clock), {**PERCENT_AXIS, "dtick": 0.5}
    )
    drawn = chart("area-chart", "Restored", curve, clocked=True)
    return card(result.area.name, facts(pairs), drawn, _pin_form(study, result.area))


def _pin_form(study: Study, area: Area) -> Component:
    own_name = areas_of(study.built)[areas_of(study.feeder).index(area)].name
    crew = study.options.crews.area_crews.get(own_name, 0)
    choice = form_choice("crew", "All its jobs go to", crew_choices(study, None, "Any crew", crew))
    return form("pin_area", "Apply", choice, area=area.name, key=crew)
