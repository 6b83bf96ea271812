import json
import sys

import numpy as np
import pytest
from dss import DSS
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.formats.opendss import child, syntax
from gridmend.formats.opendss.commands import ALLOWED, CONTROLS, Rewriter
from gridmend.formats.opendss.engine import property_names
from gridmend.formats.opendss.master import AmbiguousMasterError
from tests.formats.test_studies_and_geojson import zipped
from tests.support.oracle import opened

SMALL = """New Circuit.small bus1=s basekv=12.47
New Line.one s a length=1 units=km
New Load.a bus1=a kw=10
"""


@pytest.mark.parametrize("name", ["ckt5", "ieee13", "ieee34", "ieee37", "ieee123", "ieee8500"])
def test_public_models_agree_with_the_engine(name, feeders):
    expected = json.loads((feeders / "expected.json").read_text())[name]
    folded = gridmend.inspect(feeders / name)
    assert (folded.buses, folded.sources) == (expected["buses_above_1kv"], (expected["source"],))
    assert folded.total_kw == approx(expected["total_kw"], abs=0.01)
    feeder = gridmend.load(feeders / expected["master"], keep_secondaries=True).feeder
    assert len(feeder.buses) == expected["buses"]
    assert feeder.in_service.sum() == expected["closed_bus_pairs"]
    assert np.isnan(feeder.buses.x).sum() == expected["buses_without_coordinates"]
    assert not feeder.geographic


def test_a_model_as_it_comes_from_windows():
    files = {
        "Model/Run.dss": "Compile (Master.dss)\nBuscoords points.txt\nSolve mode=yearly\nPlot circuit",
        "Model/Master.dss": 'Clear\nRedirect "..\\Common Files\\SUB.DSS"\nred lines\n',
        "Common Files/sub.dss": "New object=circuit.x\n~ bus1=Büs basekv=12.47".encode("cp1252"),
        "Model/Lines.dss": """/* New Line.hidden büs z
            */
            var @far=2
            New Linecode.c nphases=3 units=mi
            New Line.L1 Büs a c @far ! positional
            New Line.L1 colour=red
            New Line.L2 bus1=a.1 bus2=b.1 len=(3 1000 *) unit=m ph=1
            New Line.L2b like=L2 bus1=a.2 bus2=b.2
            New Line.fused bus1=a bus2=c
            New Fuse.f Line.fused
            New Transformer.t phases=1 windings=3 buses=[c.1 low.1.0 low.0.2] kvs=[7.2 .12 .12]
            New Line.drop bus1=low bus2=house
            New Load.h bus1=house kva=10 pf=0.8
            New Reactor.series bus1=b bus2=d
            New Reactor.shunt bus1=b
            New Load.d bus1=d kw=1
            Load.d.kw=5
            New Line.t1 bus1=b bus2=c enabled=false
            New Line.t2 bus1=d bus2=c
            Open Line.t2 1
            New Line.t3 bus1=d bus2=a
            New SwtControl.s SwitchedObj=Line.t3 Action=open
            New Line.t4 bus1=d bus2=büs_OPEN
            Open Line.fused 1 1
            New Load.island bus1=island kw=7
        """,
        "Model/points.txt": "büs 0 0\na, 1, 0\nb 2 0\nc 1 1\n",
    }
    study = opened({"model.zip": zipped(files)})
    found, lines = gridmend.inspect(study), study.feeder.lines
    assert (found.sources, found.total_kw) == (("büs",), approx(8 + 5))
    assert set(study.feeder.buses.names) == {"büs", "a", "b", "c", "d", "büs_open", "island"}
    assert {n for n in lines.names if lines.normally_open[lines.index[n]]} == {
        "t1",
        "t2",
        "t3",
        "t4",
    }
    assert lines.switch[lines.index["fused"]]
    assert lines.length_km[[lines.index["l1"], lines.index["l2"]]] == approx([2 * 1.609344, 3])
    assert (study.feeder.buses.x[0], study.feeder.buses.customers) == (0, None)
    for words in ("Defined twice", "line.colour", "(7 kW)"):
        assert words in " ".join(found.warnings)


def test_a_wholly_low_voltage_feeder_is_not_folded():
    model = """New Circuit.lv bus1=grid basekv=11
        New Transformer.t buses=[grid a] kvs=[11 0.416]
        New Line.l bus1=a bus2=b length=111 units=m
        New Load.b bus1=b kw=3 numcust=4
        SetBusXY a 4 50
        SetBusXY b 4 50.001"""
    feeder = opened({"lv.dss": model}).feeder
    assert (len(feeder.buses), feeder.buses.customers.sum(), feeder.geographic) == (3, 4, True)


def test_several_models_are_a_question():
    files = {"summer.dss": SMALL, "winter.dss": SMALL.replace("kw=10", "kw=20")}
    with pytest.raises(AmbiguousMasterError, match=r"summer\.dss, winter\.dss"):
        opened(files)
    assert gridmend.inspect(opened(files, master="winter.dss")).total_kw == 20


def test_a_model_cannot_write_or_run_anything(tmp_path):
    target = tmp_path / "out"
    actions = f"""Set datapath="{tmp_path}" editor="touch {target}" tracecontrol=yes
        Solve
        Export voltages "{target}"
        exp cur "{target}"
        Save circuit dir="{target}"
        Show voltages
        Dump
        DOScmd touch "{target}"
        New Loadshape.s npts=1 mult=[1] action=dblsave
        New Generator.g bus1=a debugtrace=yes usermodel="{target}.so"
    """
    assert gridmend.inspect(opened({"a.dss": SMALL + actions})).total_kw == 10
    assert list(tmp_path.iterdir()) == []


def test_only_allowed_properties_reach_the_engine():
    rewriter = Rewriter(property_names(DSS.NewContext()))
    script = """New Circuit.x
        New Generator.g usermodel=evil.so
        New Relay.r debugtrace=yes
        New Load.l bus1="a debug=yes" yearly=(file=secret) kw=(file=secret)
        New Transformer.t kvs=[sngfile=secret]
        Set editor=evil"""
    sent = [text for _, *command in syntax.commands(script) for text in rewriter.rewrite(*command)]
    assert sent == [
        "new circuit.model",
        "new load.l bus1=a%20debug%3Dyes kw=filesecret",
        "new transformer.t kvs=sngfilesecret",
    ]
    assert all(ALLOWED[kind] <= set(rewriter.properties[kind]) for kind in ALLOWED)
    assert all(rewriter.properties[kind] for kind in CONTROLS)


@pytest.mark.parametrize("route", ["../secret.dss", "{folder}/secret.dss", "link.dss"])
def test_a_model_cannot_read_outside_its_folder(route, tmp_path):
    (tmp_path / "secret.dss").write_text("New Line.secret a hidden\n")
    (model := tmp_path / "model").mkdir()
    (model / "link.dss").symlink_to(tmp_path / "secret.dss")
    (model / "master.dss").write_text(f'{SMALL}Redirect "{route.format(folder=tmp_path)}"\n')
    for path in (model, model / "master.dss"):
        with pytest.raises(InputError, match=r"master\.dss, line 4: .* outside the files opened"):
            gridmend.load(path)


def test_a_file_that_includes_itself_is_refused():
    with pytest.raises(InputError, match="includes itself"):
        opened({"a.dss": SMALL + "Redirect a.dss"})


def test_the_engines_errors_come_with_their_lines():
    with pytest.raises(InputError, match=r"a\.dss, line 4: .*\na\.dss, line 5: "):
        opened({"a.dss": SMALL + "New Load.b bus1=a kw=lots\nNew Line.c a b length=far"})


@pytest.mark.parametrize(
    ("program", "words"),
    [("import os; os._exit(139)", "crashed"), ("import time; time.sleep(60)", "stopped after 1 s")],
)
def test_a_crash_or_hang_stays_in_the_child(program, words, monkeypatch):
    monkeypatch.setattr(child, "COMMAND", (sys.executable, "-c", program))
    monkeypatch.setattr(child, "MOST_SECONDS", 1)
    with pytest.raises(InputError, match=words):
        opened({"a.dss": SMALL})


def test_abbreviations_are_the_engines():
    names = [DSS.Executive.Command(n + 1).lower() for n in range(DSS.Executive.NumCommands)]
    for name, shortest in syntax.SHORTEST.items():
        assert shortest == name or next(n for n in names if n.startswith(shortest)) == name
