"""A state's reading is the same whatever was solved before it."""

import numpy as np
import pytest
from pytest import approx

from gridmend.electrical.power_flow import PowerFlow
from tests.support.direct_engine import direct_voltages, state_with
from tests.support.oracle import opened

MODEL = """New Circuit.t basekv=12.47 bus1=s pu=1.0 mvasc3=2000 mvasc1=2000
New Linecode.c r1=0.3 x1=0.6 r0=0.6 x0=1.5 c1=0 c0=0 units=km
New Line.head s a c 4
New Transformer.r buses=[a m] kvs=[12.47 12.47] kvas=[9000 9000] xhl=0.01 taps=[1 1.0125]
New Line.main m b c 6
New Line.near s b c 0.5 enabled=no
New Line.far s e c 14
New Line.tie e b c 1 enabled=no
New Load.a bus1=a kv=12.47 kw=300 pf=0.9
New Load.b bus1=b kv=12.47 kw=2500 pf=0.9
New Capacitor.k bus1=b kv=12.47 kvar=900
"""
CAPACITOR = "New CapControl.k capacitor=k element=line.main terminal=2 type=voltage ptratio=60"
CONTROLS = {
    "capacitor": f"{CAPACITOR} on=100 off=119",
    "hunting capacitor": f"{CAPACITOR} on=119.5 off=119.6",
    "reversible regulator": "New RegControl.r transformer=r winding=2 vreg=124 band=2 "
    "reversible=yes revvreg=118 revthreshold=50",
    "regulator that only a back-feed turns": "New RegControl.r transformer=r winding=2 vreg=124 "
    "band=2 reversible=yes revvreg=118 revthreshold=50\nLoad.b.kw=20\nCapacitor.k.kvar=50",
    "regulator for cogeneration": "New RegControl.r transformer=r winding=2 vreg=124 band=2 "
    "cogen=yes revvreg=118 revthreshold=50",
    "regulator with a remote bus": "New RegControl.r transformer=r winding=2 vreg=120 bus=b",
}


def states_of(feeder):
    return [
        state_with(feeder),
        state_with(feeder, opened=["head"], closed=["near"]),
        state_with(feeder, opened=["head"], closed=["tie"]),
        state_with(feeder, opened=["head", "r"], closed=["tie"]),
        state_with(feeder, opened=["head"]),
    ]


def test_a_capacitor_that_one_state_switched_off_is_on_in_the_next():
    script = MODEL + CONTROLS["capacitor"]
    study = opened({"m.dss": script})
    _, near, far, *_ = states_of(study.feeder)
    expected = direct_voltages(script, "Open Line.head 2\nEnable Line.tie")
    with PowerFlow(study.feeder, study.limits) as flow:
        first, _, again = (flow.read(state).lowest_voltage for state in (far, near, far))
    assert first == again
    assert first == approx(min(expected["a"], expected["b"]), abs=2e-4)


@pytest.mark.parametrize("control", CONTROLS)
def test_each_state_reads_as_if_it_were_the_first(control):
    study = opened({"m.dss": MODEL + CONTROLS[control]})
    states = states_of(study.feeder)
    for state in states[:4]:
        with PowerFlow(study.feeder, study.limits) as flow:
            first = flow.read(state).voltage
            for before in states:
                flow.read(before)
                np.testing.assert_allclose(flow.read(state).voltage, first, atol=1e-9)
