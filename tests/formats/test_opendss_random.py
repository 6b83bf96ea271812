"""Random scripts, read by Gridmend and run as they are written by the real engine."""

import random

import networkx as nx
import pytest
from dss import DSS
from pytest import approx

import gridmend
from gridmend.electrical.power_flow import PowerFlow
from tests.support.direct_engine import direct_voltages, state_with
from tests.support.opendss_features import HARMLESS, KEPT, NAMED, on_laterals
from tests.support.oracle import opened

KM = {"mi": 1.609344, "kft": 0.3048, "km": 1, "m": 0.001, "ft": 0.0003048}
UNIT_CODES = {1: "mi", 2: "kft", 3: "km", 4: "m", 5: "ft"}
START = """Clear
New Circuit.r bus1=b0 basekv=12.47
New LineCode.three nphases=3 r1=.3 x1=.1 units=kft
New LineCode.one nphases=1 r1=.3 x1=.1 units=mi
New WireData.w diam=1 gmrac=.03 rac=.1 runits=mi radunits=in gmrunits=ft
New LineGeometry.g nconds=2 nphases=1 reduce=y cond=1 wire=w x=0 h=30 units=ft cond=2 wire=w x=1 h=25
New LineSpacing.sp nconds=1 nphases=1 x=[0] h=[30] units=ft
New LoadShape.s0 npts=3 interval=1 mult=[30 80 50] useactual=yes
New LoadShape.s1 2 1 (4, 9, 70) qmult=[1 2 3]
~ use=true
New LoadShape.s2 npts=2 mult=[.5 .7]
New LoadShape.s3 pmax=12 useactual=y
New LoadShape.s4 like=s0 npts=1
"""


class Writer:
    def __init__(self, seed, count=80):
        self.random = random.Random(seed)
        self.rows, self.loads, self.lines, self.plain = [], [], [], []
        self.single = set()
        for number in range(1, count):
            self.line(number)
            self.load(number)
            if self.random.random() < 0.6:
                self.change(number)

    def one(self, *choices):
        return self.random.choice(choices)

    def say(self, command, *given):
        text = command
        for word in filter(None, given):
            # After like=, the engine takes a continuation to be of the element that was copied.
            can_break = command.lower().startswith("ne") and "like" not in text
            breaks = ["\n~ ", " ! note\nmore ", "\nM "] if can_break else []
            text += self.one(*[" "] * 9, ", ", "\t", *breaks)
            text += word.replace("=", self.one("=", "=", " = "))
        is_pattern = command.startswith("Ba")
        self.rows.append(text if is_pattern else self.one(str, str.upper, str.lower)(text))

    def line(self, number):
        trunk = [at for at in range(number) if at not in self.single]
        near, name = self.one(*trunk[:6], trunk[-1]), f"l{number}"
        size = self.random.randint(1, 99)
        length = f"{self.one('length', 'len')}={self.one(size, f'({size} 2 /)', f'[{size}]')}"
        units = f"{self.one('units', 'un')}={self.one(*KM)}"
        new = self.one("New Line.", "ne line.", "New object=Line.") + name
        ends = self.one(f"b{near} b{number}", f'bus1=b{near} bus2="b{number}"')
        style = self.random.randrange(7)
        if style == 0:
            self.single.add(number)
            code = self.one("geometry=g", "linec=one", "spacing=sp wires=[w]", "ph=1")
            self.say(new, f"b{near}.1 b{number}.1", code, length, units)
        elif style == 1 and self.plain:
            like = f"like={self.one(*self.plain)}"
            self.say(new, like, f"bus1=b{near} b{number}", length, units)
        elif style == 2:
            self.say(new, f"{ends} three {size}", self.one(units, ""))
        else:
            self.say(new, ends, self.one("", "r1=.1 x1=.2"), length, units)
            self.plain.append(name)
        self.lines.append(name)

    def load(self, number):
        size = self.random.randint(1, 200)
        sizing = self.one(
            f"kw={size}",
            f"kva={size} pf=.8",
            f"kw={size} kvar=3",
            f"xfkva={size}",
            f"xf={size} alloc=.3 pf=.9",
            f"kwh={size * 500}",
            f"kwh={size * 500} kwhd=20 cf=3",
            f"kv=12.47 {size} .9",
            f"like={self.one(*self.loads or ['x'])}" if self.loads else "",
        )
        shape = f"{self.one('yearly', 'daily', 'duty', 'y', 'da')}=s{self.random.randrange(5)}"
        given = [sizing, self.one("", "", shape)]
        if "like" not in sizing:
            self.random.shuffle(given)
        name = f"{self.one('p', 'Q')}{self.one('', 'x')}{number}"
        self.say(f"New Load.{name}", *given, f"bus1=b{number}.1", "phases=1")
        self.loads.append(name)

    def change(self, number):
        line, load = f"Line.{self.one(*self.lines[-8:])}", f"Load.{self.one(*self.loads)}"
        state, end = self.one("open", "close"), self.one(1, 2)
        pattern = self.one(r"p\D", r"q\d$", "X1", r"^\S\d\d", "2$")
        self.say(
            *self.one(
                (f"{self.one('Open', 'op')} {line} {end}", self.one("", "1")),
                (f"{self.one('Close', 'cl')} {line} term={end}",),
                (f"{self.one('Disable', 'Enable', 'disa')} {self.one(line, load)}",),
                (f"Edit {self.one(line, load)}", f"enabled={self.one('no', 'false', 'y')}"),
                (f"{load}.kw={number}",),
                (f"Edit {load}", self.one("pf=.7", "kvar=5", "daily=s0", "alloc=.7", "kva=33")),
                (f"Select {load}\n~ kw={number}",),
                (f"Set object={load}\n~ kw={number}",),
                (f"Edit {line}", f"length={number}"),
                (f"BatchEdit Load.{pattern}", self.one("kw=5", "yearly=s1", "pf=.95")),
                (f"Set {self.one('allocationfactors', 'alloc', 'cf', 'cfactors')}=.{number}",),
                (f"New SwtControl.c{number} {line} {end} state={state}",),
                (f"New Recloser.c{number} {line} {end} {self.one('state', 'action')}={state}",),
                (f"New Relay.c{number} monitoredobj={line}",),
                (f"New Fuse.c{number} {line} {end}",),
            )
        )


def as_the_engine_reads(script):
    """The connected buses, their load, the open lines and each line's length."""
    dss = DSS.NewContext()
    for row in script.splitlines():
        dss.Text.Command = row
    circuit, graph = dss.ActiveCircuit, nx.empty_graph(["b0"])
    element, open_lines, km = circuit.ActiveCktElement, set(), {}
    for name in circuit.Lines.AllNames:
        circuit.Lines.Name = name
        phases = range(1, element.NumPhases + 1)
        if not element.Enabled or any(all(element.IsOpen(t, p) for p in phases) for t in (1, 2)):
            open_lines.add(name)
        else:
            graph.add_edge(*(bus.split(".")[0] for bus in element.BusNames))
        # With no unit of its own, a line has that of its code.
        km[name] = circuit.Lines.Length * KM[UNIT_CODES.get(int(circuit.Lines.Units), "kft")]
    kw = {}
    for name in circuit.Loads.AllNames:
        circuit.Loads.Name = name
        if element.Enabled:
            kw[element.BusNames[0].split(".")[0]] = circuit.Loads.kW
    connected = nx.node_connected_component(graph, "b0")
    return {"b0", *graph, *kw}, connected, kw, open_lines, km


@pytest.mark.parametrize("seed", range(4))
def test_a_random_script_reads_as_in_the_engine(seed):
    script = START + "\n".join(Writer(seed).rows) + "\n"
    names, connected, kw, open_lines, km = as_the_engine_reads(script)
    # Every other script has a fault in its electrical data, which leaves only its topology.
    study = opened({"a.dss": script + "Edit WireData.w rac=unknown\n" * (seed % 2)})
    buses, lines = study.feeder.buses, study.feeder.lines
    assert any("could not be read" in words for words in study.warnings) == bool(seed % 2)
    assert set(buses.names) == names
    assert dict(zip(buses.names, buses.kw, strict=True)) == approx({n: kw.get(n, 0) for n in names})
    assert gridmend.inspect(study).total_kw == approx(sum(kw.get(bus, 0) for bus in connected))
    assert km.keys() - set(lines.names) <= open_lines
    for name, is_open, length in zip(
        lines.names, lines.normally_open, lines.length_km, strict=True
    ):
        assert (name, is_open, length) == (name, name in open_lines, approx(km[name]))


TIE = "New Line.spare s e c .1\nNew Line.tie e trunk3 c .1 enabled=no"


def voltages(feeder, reading):
    pairs = zip(feeder.buses.names, reading.voltage, strict=True)
    return {name: per_unit for name, per_unit in pairs if per_unit == per_unit}


@pytest.mark.parametrize(
    ("seed", "first", "last"),
    [
        (0, "", ""),
        (1, "Set defaultbasefrequency=50\n", ""),
        (2, "", "\nEdit Vsource.source angle=30 isc3=9e4 isc1=7e4 x1r1=9\nSet earthmodel=carson"),
        (3, "", "\nSet controlmode=off"),
    ],
)
def test_a_random_script_has_the_voltages_of_the_engine(seed, first, last):
    draw, features = random.Random(seed), KEPT + HARMLESS
    if "50" in first:
        features = [feature for feature in features if "basefreq=60" not in feature]
    if "off" in last:
        features = [feature for feature in features if "action=" not in feature]
    draw.shuffle(features)
    script = first + on_laterals(features, draw, TIE) + last
    study = opened({"a.dss": script})
    feeder = study.feeder
    assert feeder.circuit.dropped == ()
    with PowerFlow(feeder, study.limits) as flow:
        normal, tied = flow.normal, flow.read(state_with(feeder, ["trunk3"], ["tie"]))
    assert voltages(feeder, normal) == approx(direct_voltages(script), abs=1e-4)
    expected = direct_voltages(script, "Open Line.trunk3 2\nEnable Line.tie")
    assert voltages(feeder, tied) == approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_what_a_random_script_sets_and_the_circuit_lacks_is_named(seed):
    draw = random.Random(seed)
    features = [*NAMED, *draw.sample(KEPT, 10)]
    draw.shuffle(features)
    study = opened({"a.dss": on_laterals(features, draw)})
    dropped = study.feeder.circuit.dropped
    assert set(dropped) <= set(study.warnings)
    for number, feature in enumerate(features):
        words = [word.replace("#", str(number)) for word in NAMED.get(feature, [""])]
        assert any(all(word in warning for word in words) for warning in dropped), feature
