"""Plans that OpenDSS has judged, against closed forms and against a replay that shares no code."""

import json
import sys
from math import sqrt
from pathlib import Path

import numpy as np
import pytest
from dss import DSS
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.electrical import power_flow
from gridmend.electrical.power_flow import PowerFlow
from gridmend.electrical.screen import screen_of
from gridmend.formats.study_file import write_study
from gridmend.output.results import plan_as_json
from gridmend.planning import checking
from gridmend.switching.control_room import ControlRoom
from tests.support import replay_plan
from tests.support.oracle import CASES, opened

STORMS = Path(__file__).parents[2] / "benchmarks" / "storms"
# The tie has 10 ohms. Through it, 1 MW at 10 kV falls to 0.887 pu, and 0.5 MW to 0.947.
MODEL = """New Circuit.two bus1=s basekv=10 pu=1 r1=0 x1=1e-6 r0=0 x0=1e-6
New Linecode.short r1=1e-4 x1=0 r0=1e-4 x0=0 c1=0 c0=0
New Line.main s a linecode=short
New Line.b a b linecode=short
New Line.c a c linecode=short
New Line.other s d linecode=short
New Line.tie d a r1=10 x1=0 r0=10 x0=0 c1=0 c0=0 length=1 enabled=no {tie}
New Load.b bus1=b kv=10 kw=500 kvar=0 vminpu=0.6
New Load.c bus1=c kv=10 kw=500 kvar=0 vminpu=0.6
"""


def volts_at(megawatts):
    return (1 + sqrt(1 - 4 * 10 * megawatts / 100)) / 2


def model(tie="", more=""):
    return opened({"two.dss": MODEL.format(tie=tie) + more}).edit(
        damage={"main": 4}, priority={"c": 2}, ties="best", effort=0.3
    )


@pytest.fixture(scope="module")
def two():
    return model()


def test_voltage_stops_half_of_a_back_feed(two):
    plan = gridmend.plan(opened({"saved.json": write_study(two)}))
    check = plan.electrical_check
    assert (plan.restoration_hours["b"], plan.restoration_hours["c"]) == (4, 0)
    assert (check.level, check.violations) == ("power flow", ())
    assert (
        check.lowest_voltage == plan.switching[2].lowest_voltage == approx(volts_at(0.5), abs=1e-3)
    )
    assert check.highest_loading is None  # OpenDSS's 600 A is no rating.
    assert check.held_back[0].reason.endswith(f"would be {volts_at(1):.3f} pu")
    assert not plan.proved_optimal
    assert gridmend.plan(two, min_voltage=0.85).harm == 0


def test_a_rating_from_the_model_and_a_thesis_tree():
    check = gridmend.plan(model("emergamps=50"), ties="spt").electrical_check
    assert check.highest_loading == approx(1000 / sqrt(3) / 10 / volts_at(1) / 50, rel=2e-3)
    assert [words.split(" is ")[0] for words in check.violations] == [
        "From hour 0, line 'tie'",
        "From hour 0, the voltage at bus 'b'",
    ]


def test_the_power_flow_overrules_a_screen_that_is_too_kind(two, monkeypatch):
    made = ControlRoom.__init__

    def too_kind(room, *given):
        made(room, *given)
        room.context.net.nodes.floor[:] *= 0.8

    monkeypatch.setattr(ControlRoom, "__init__", too_kind)
    plan = gridmend.plan(two)
    assert (plan.harm, plan.electrical_check.violations) == (2000, ())


@pytest.mark.parametrize("fault", ["crash", "no time"])
def test_without_a_power_flow_the_level_is_lower(fault, two, monkeypatch):
    if fault == "crash":
        monkeypatch.setattr(power_flow, "COMMAND", (sys.executable, "-c", "pass"))
    else:
        monkeypatch.setattr(checking, "MAX_SECONDS", 0)
    check = gridmend.plan(two).electrical_check
    assert (check.level, check.lowest_voltage) == ("ratings", None)
    assert "power flow" in check.notes[0]


def test_an_added_tie_is_built_into_the_circuit():
    study = gridmend.load("ieee13").edit(
        damage={"671-684": 5}, priority={}, ties="best", effort=0.2
    )
    plan = gridmend.plan(study, added_ties=[("646", "611")])
    # 646 has phases B and C. 611 is on C, and 652 on A.
    assert (plan.restoration_hours["611"], plan.restoration_hours["652"]) == (0, 5)
    assert plan.electrical_check.level == "power flow"
    assert 0.9 < plan.electrical_check.lowest_voltage < 1


def test_a_model_whose_impedances_are_faulty_keeps_its_topology():
    study = model(more="New Line.e a e geometry=missing\n")
    assert study.feeder.circuit is None
    assert "could not be read" in " ".join(study.warnings)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda c: c["designs"][0]["values"].append(["yearly", 1]), "has no property 'yearly'"),
        (
            lambda c: c["designs"][0]["values"].append(["pu", "1\nexport voltages"]),
            "circuit.designs",
        ),
        (lambda c: c["designs"][0].update(kind="generator"), "circuit.designs"),
        (lambda c: c["elements"][1][1][0].insert(0, 99), "Element 2 of the circuit"),
        (lambda c: c["buses"][0].__setitem__(0, "nowhere"), "has a bus 'nowhere'"),
    ],
)
def test_a_study_files_circuit_is_numbers_and_known_words(change, words, two):
    document = json.loads(write_study(two))
    change(document["circuit"])
    with pytest.raises(InputError, match=words):
        opened({"s.json": json.dumps(document)})


def test_phases_on_separate_paths_are_no_loop():
    case = CASES / "dss-phase-loop"
    plan = gridmend.plan(case / "master.dss", damage=case / "d.csv")
    assert (plan.harm, gridmend.inspect(plan.study).ties) == (500, 0)


@pytest.mark.parametrize("line", ["a1", "a2", "b1", "b2"])
def test_where_phases_join_again_each_path_is_needed(line):
    rows = "l,s,a,ABC,\na1,a,p,A,\na2,p,m,A,\nb1,a,q,B,\nb2,q,m,B,\non,m,n,AB,100\n"
    study = opened({"t.csv": f"line,from,to,phases,kw\n{rows}"})
    assert (gridmend.plan(study, damage={line: 5}).harm, gridmend.inspect(study).ties) == (500, 0)


@pytest.mark.parametrize("name", ["ieee13", "ieee34", "ieee123"])
def test_a_kept_circuit_solves_as_its_model_does(name, feeders):
    master = feeders / json.loads((feeders / "expected.json").read_text())[name]["master"]
    study, engine = gridmend.load(feeders / name, master=master.name), DSS.NewContext()
    with PowerFlow(study.feeder, study.limits) as flow:
        found = flow.normal
    engine.AllowChangeDir = False
    engine.Text.Command = f'redirect "{master}"'
    circuit, lowest = engine.ActiveCircuit, {}
    circuit.Solution.Solve()
    for node, volts in zip(circuit.AllNodeNames, circuit.AllBusVmagPu, strict=True):
        lowest[node.split(".")[0]] = min(volts, lowest.get(node.split(".")[0], volts))
    # Regulators may rest anywhere in their band.
    assert np.nanmin(found.voltage) == approx(min(lowest.values()), abs=0.01)
    assert np.nanmedian(
        found.voltage - [lowest[bus] for bus in study.feeder.buses.names]
    ) == approx(0, abs=0.01)


@pytest.mark.parametrize("keep_secondaries", [False, True])
def test_the_screen_is_near_the_power_flow_behind_service_transformers(keep_secondaries, feeders):
    study = gridmend.load(feeders / "ieee8500", keep_secondaries=keep_secondaries)
    with PowerFlow(study.feeder, study.limits) as flow:
        estimate = screen_of(study.feeder, study.limits).normal
        assert estimate.lowest_voltage == approx(flow.normal.lowest_voltage, abs=0.03)


def test_missing_line_codes_leave_no_power_flow():
    study = model(more="New Line.e a e linecode=elsewhere\n")
    assert study.feeder.circuit is None
    assert "not among the files: elsewhere" in " ".join(study.warnings)


@pytest.mark.parametrize(("storm", "baseline"), [("a", 16_929), ("c", 76_996), ("d", 174_512)])
def test_the_replay_finds_no_fault_in_a_plan_for_ieee9500(storm, baseline, feeders):
    damage = STORMS / f"ieee9500-{storm}.csv"
    plan = gridmend.plan(
        "ieee9500", damage=damage, crews=3, switches="listed", ties="best", effort=1
    )
    grid = replay_plan.Grid(feeders / "ieee9500" / "Master.dss")
    assert list(replay_plan.replay(grid, plan_as_json(plan))) == []
    assert plan.harm <= baseline + 1
    assert (plan.electrical_check.level, plan.electrical_check.violations) == ("power flow", ())


def test_the_check_flags_what_the_replay_does(feeders):
    damage = STORMS / "ieee9500-e.csv"
    plan = gridmend.plan(
        "ieee9500", damage=damage, crews=3, switches="listed", ties="spt", method="conversion"
    )
    faults = list(
        replay_plan.replay(
            replay_plan.Grid(feeders / "ieee9500" / "Master.dss"), plan_as_json(plan)
        )
    )
    assert plan.electrical_check.violations[0].startswith(f"From hour {faults[0][0]:g},")
