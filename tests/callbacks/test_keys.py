"""A setting that changes a step's result changes the key under which that is kept."""

import json
from dataclasses import is_dataclass
from functools import cache
from math import inf

import numpy as np
import pytest

from callbacks.services.plans import plan_step
from callbacks.views import case, harden, uncertainty
from callbacks.views.asked import Asked
from gridmend import InputError
from gridmend.basics.checked import Checked
from gridmend.runtime.budget import TimeLimit
from gridmend.runtime.progress import silent
from tests.support.oracle import opened
from tests.support.streets import street_grid

FILES = {
    "lines.csv": "line,from,to,repair_hours,kw,weight,switch,normally_open\n"
    "a,S,A,2,5,1,yes,\nb,A,B,3,9,2,,\nc,A,C,4,2,7,,\nd,S,D,1,1,1,yes,\nt,B,D,,,,yes,yes\n",
    "buses.csv": "bus,x,y,area\nS,0,0,\nA,1,0,North\nB,2,1,\nC,2,-1,\nD,0,2,South\n",
    "streets.geojson": json.dumps({"type": "FeatureCollection", "features": street_grid(3)}),
}
START = {
    "crews": 2,
    "km_per_unit": 1,
    "time_limit": 0.05,
    "uncertainty": {"runs": 20},
    "storm": {"storms": 6, "shape": "centre", "width_km": 3, "peak_speed": 50},
    "case": {"storms": 20, "climate": [(35, 2)]},
}
OTHER_VALUES = {
    "damage": {"a": 5, "b": 1, "c": 4},
    "jobs": [{"line": "b", "hours": 1}, {"line": "b", "hours": 2}],
    "basis": "kw",
    "weights": {"D": 40},
    "priority": {"B": 9},
    "switches": "all",
    "custom_switches": ["c"],
    "crews": 1,
    "method": "most-weight",
    "time_limit": 0.06,
    "effort": 0.03,
    "seed": 1,
    "own_order": ["d"],
    "ties": "best",
    "added_ties": [("C", "D")],
    "limits": "off",
    "max_loading": 50,
    "min_voltage": 0.95,
    "load_factor": 2,
    "ratings": {"t": 0.1},
    "driving.enabled": True,
    "driving.depot": "C",
    "driving.speed_kmh": 2,
    "driving.detour": 3,
    "closed_roads": ["1"],
    "crew_changes": [(1, 3)],
    "roster": [{"crew": "A", "from_hour": 3}],
    "kw_per_customer": 2,
    "unplaced": [{"line": "", "hours": 1}],
    **{
        f"catalogue.{kind}": 7
        for kind in ("pole", "wire", "tree", "crossarm", "transformer", "unknown")
    },
    "catalogue.others": {"fuse": 1},
    "ticket_metres": 9,
    "labels": {"B": "Hospital"},
    "restore_by": {"D": 1},
    "restore_first": ["D"],
    "least_gain": 20,
    "shift": 2,
    "depots": {"Yard": (5, 5)},
    "time_zone": "Europe/Paris",
    "more_crews": 3,
    "lock_next": False,
    "area_crews": {"North": 2},
    "start_time": "2026-01-02T03:04",
    "km_per_unit": 2,
    "uncertainty.distribution": "uniform",
    "uncertainty.cv": 0.1,
    "uncertainty.line_cv": {"a": 0.1},
    "uncertainty.policy": "most-weight",
    "uncertainty.runs": 21,
    "storm.shape": "uniform",
    "storm.points": [(2, 1)],
    "storm.peak_speed": 45,
    "storm.width_km": 1,
    "storm.median_speed": 50,
    "storm.dispersion": 0.3,
    "storm.span_m": 90,
    "storm.hours_per_pole": 1,
    "storm.chances": {"a": 0.5},
    "storm.hours_if_damaged": {"a": 9},
    "storm.storms": 7,
    "storm.pole_curve": "quanta",
    "storm.span_curve": "quanta",
    "storm.hours_per_span": 9,
    "storm.trees": {"a": 20},
    "storm.gust_factor": 1,
    "storm.tower_median_speed": 50,
    "storm.tower_span_m": 90,
    "storm.hours_per_tower": 1,
    "case.climate": [(45, 3)],
    "case.prices": [
        {"customer_class": "All", "for_1_h": 1, "for_4_h": 2, "for_8_h": 3, "for_16_h": 4}
    ],
    "case.crew_hour_cost": 1,
    "case.switch_cost": 5,
    "case.switch_life_years": 2,
    "case.switch_upkeep": 9,
    "case.currency": "EUR",
    "case.storms": 21,
    "hardening.question": "lines",
    "hardening.threat": "storm",
    "hardening.budget": 1000,
    "hardening.method": "option1",
    "hardening.catalogue": [{"option": "Trim", "cost_per_km": 5, "effect": 0.5}],
    "hardening.forced": {"c": "Stronger poles"},
    "hardening.forbidden": [("a", "Stronger poles")],
    "hardening.new_switches": 1,
    "hardening.outage_cost": 1,
    "hardening.storms_per_year": 2,
    "hardening.lifetime": 5,
    "hardening.discount_percent": 1,
    "options": [{"line": "a", "option": "Brace", "cost": 1, "hours_saved": 0.1}],
}
SETTINGS_THAT_WAKE_OTHERS = {
    "plain": {},
    "field": {"driving": {"enabled": True}, "ties": "best", "hardening": {"threat": "storm"}},
    "own": {"method": "own", "switches": "custom", "storm": {"chances": {"a": 0.9}}},
}


def paths_in(record, group=""):
    for name, value in record:
        yield from paths_in(value, f"{name}.") if isinstance(value, Checked) else [group + name]


def steps_of(study):
    return {
        "plan": plan_step("base", study),
        "times": uncertainty.steps(Asked("base", study))["main"],
        "storms": uncertainty.steps(Asked("base", study, question="storms"))["main"],
        **harden.steps(Asked("base", study)),
        **{f"{name} case": step for name, step in case.steps(Asked("base", study)).items()},
    }


def plainly(result):
    """Without run times, and without the settings that a view puts back before it shows them."""
    if is_dataclass(result):
        result = vars(result)
    if isinstance(result, dict):
        return {k: plainly(v) for k, v in result.items() if k not in ("seconds", "economics")}
    return result.tolist() if isinstance(result, np.ndarray) else result


def result_of(step):
    try:
        return plainly(step.run(silent))
    except InputError as refusal:
        return refusal.problems


@cache
def starting_point(name):
    study = opened(FILES).edit(**START).edit(**SETTINGS_THAT_WAKE_OTHERS[name])
    return study, {step.key: result_of(step) for step in steps_of(study).values()}


def test_every_setting_is_tried():
    assert set(OTHER_VALUES) == set(paths_in(opened(FILES).settings))


@pytest.mark.parametrize("start", SETTINGS_THAT_WAKE_OTHERS)
@pytest.mark.parametrize("path", OTHER_VALUES)
def test_the_same_key_means_the_same_result(path, start, monkeypatch):
    monkeypatch.setattr(TimeLimit, "left", inf)  # A slow machine must not cut a search.
    study, kept = starting_point(start)
    group, _, name = path.rpartition(".")
    change = {name: OTHER_VALUES[path]}
    changed = study.edit(**({group: change} if group else change))
    if changed.settings != study.settings:
        for what, step in steps_of(changed).items():
            assert step.key not in kept or result_of(step) == kept[step.key], what


def test_steps_have_keys_of_their_own_and_money_reuses_them():
    study, kept = starting_point("plain")
    dearer = steps_of(study.edit(hardening={"outage_cost": 99}))
    assert len(kept) == len(dearer)
    assert {name for name, step in dearer.items() if step.key not in kept} == {
        "main case",
        "full case",
    }
