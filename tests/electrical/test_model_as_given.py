"""A plan's check solves the model that was given, or says what it left out."""

import json

import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.formats.study_file import write_study
from tests.support.direct_engine import direct_voltages
from tests.support.oracle import opened

MODEL = """New Circuit.t basekv=12.47 bus1=s
New Linecode.c r1=0.3 x1=0.6 r0=0.6 x0=1.5 units=km
New Line.main s b c 2
New Line.spare s e c 9
New Line.tie e b c 3 enabled=no
New Load.b bus1=b kv=12.47 kw=2500 pf=0.9
New Capacitor.k bus1=b kv=12.47 kvar=1800
"""


def back_fed(more):
    """Return the check of a back-feed, in a study that was saved and opened again."""
    study = opened({"saved.json": write_study(opened({"m.dss": MODEL + more}))})
    plan = gridmend.plan(study, damage={"main": 4}, ties="spt", method="conversion")
    return plan.electrical_check


def test_an_opened_capacitor_does_not_lift_a_back_feed():
    check = back_fed("Open Capacitor.k 1")
    expected = direct_voltages(MODEL + "Open Capacitor.k 1\nDisable Line.main\nEnable Line.tie")
    assert check.lowest_voltage == approx(expected["b"], abs=1e-4)
    assert check.violations
    assert not back_fed("").violations


def test_what_was_left_out_is_among_the_notes_of_the_check():
    check = back_fed("New Isource.boost bus1=b amps=20")
    assert check.level == "power flow"
    assert any("isource.boost" in note for note in check.notes)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("Redirect RegControls.dss", "redirect regcontrols.dss"),
        ("MakePosSeq", "makeposseq"),
        ("Rep StartLine=Line.main", "rephase"),
        ("Remove Line.spare", "remove line.spare"),
        ("Set novelty=3", "set.novelty"),
        ("New CapControl.q Line.main 1 k usermodel=own.dll", "'usermodel'"),
        ("New Novelty.n", "novelty.n"),
        ("New SwtControl.w Line.spare 1 action=open\nSet controlmode=off", "swtcontrol.w"),
    ],
)
def test_what_is_not_carried_out_is_named(more, words):
    assert words in " ".join(opened({"m.dss": MODEL + more}).feeder.circuit.dropped)


@pytest.mark.parametrize("conductor", [[99, 1, 1], [1, 1, 1], [4, 3, 1], [4, 1, 9]])
def test_a_study_file_can_open_only_a_conductor_of_a_shunt(conductor):
    document = json.loads(write_study(opened({"m.dss": MODEL})))
    document["circuit"]["opened"] = [conductor]
    with pytest.raises(InputError, match="no conductor to open"):
        opened({"s.json": json.dumps(document)})
