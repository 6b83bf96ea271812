"""Models that are easy to misread, each with other spellings of the same thing."""

from pathlib import Path

import numpy as np
import pytest
from dss import DSS
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.formats.opendss import syntax
from tests.support.oracle import opened

INPUTS = Path(__file__).parent / "inputs"
BASE = """New Circuit.c basekv=12.47 bus1=s
New Line.a bus1=s bus2=a length=1 units=km
New Line.b bus1=a bus2=b length=2 units=km
New Load.la bus1=a kv=12.47 kw=100
New Load.lb bus1=b kv=12.47 kw=200
"""


def model(name):
    return gridmend.load(INPUTS / f"dss-{name}" / "master.dss")


def varied(more, **files):
    return opened({"master.dss": BASE + more, **files})


def kw(study):
    return gridmend.inspect(study).total_kw


def warned(study, *words):
    return any(all(word in warning for word in words) for warning in study.warnings)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("useactual-loadshape", 85),
        ("allocation-factor", 390),
        ("batchedit-pattern", 17),
        ("open-one-phase-geometry", 300),
        ("control-then-close", 300),
        ("clearall-at-end", 70),
    ],
)
def test_connected_load(name, expected):
    study = model(name)
    assert kw(study) == approx(expected)
    assert ("load shape gave" in " ".join(study.notes)) == ("shape" in name)


@pytest.mark.parametrize(
    ("given", "km"),
    [
        ("switch=y length=3 units=km", 3),
        ("units=mi switch=y length=2", 3.218688),
        ("length=3 units=km switch=y", 0),
        ("switch=y", 0),
    ],
)
def test_a_switch_has_the_length_that_is_given_after_it(given, km):
    lines = varied(f"New Line.x b x {given}").feeder.lines
    assert lines.switch[lines.index["x"]]
    assert lines.length_km[lines.index["x"]] == approx(km)


def test_cables_by_linetype():
    study = model("underground-as-overhead")
    assert study.feeder.lines.underground.all()
    assert "by linetype: l1, l2" in " ".join(study.notes)
    assert not warned(study, "Guessed")


def test_cables_by_geometry_data_and_name():
    study = varied("""New LineCode.UG_1/0
        New LineCode.750xlpe linetype=oh
        New LineCode.doug_plug
        New CNData.cn diam=.4 gmrac=.01 rac=.1 k=13 diastrand=.06 rstrand=14 diacable=1.3
        ~ diains=1 inslayer=.2
        New WireData.w diam=1 gmrac=.03 rac=.1
        New LineGeometry.data nconds=1 nphases=1 cond=1 cncable=cn x=0 h=-4
        New LineGeometry.typed nconds=1 nphases=1 cond=1 wire=w x=0 h=4 linet=ug_ts
        New Line.named b c UG_1/0
        New Line.stated b d 750xlpe
        New Line.plain b e doug_plug
        New Line.data b.1 f.1 geometry=data
        New Line.typed b.1 g.1 geometry=typed
        New Line.raised b.1 h.1 geometry=typed linetype=oh""")
    lines = study.feeder.lines
    assert set(np.array(lines.names)[lines.underground]) == {"named", "data", "typed"}
    assert warned(study, "Guessed", "ug_1/0", "1 line", "named")
    assert "by cable data: data" in " ".join(study.notes)


@pytest.mark.parametrize(
    ("code", "is_cable"),
    [("1P_1/0_AXNJ_DB", True), ("4_dbl", False), ("a_db_b", False), ("acsr_DB", False)],
)
def test_a_code_that_ends_in_db_is_direct_buried(code, is_cable):
    study = varied(f"New LineCode.{code}\nNew Line.named b c {code}")
    lines = study.feeder.lines
    assert lines.underground[lines.index["named"]] == is_cable
    assert bool(warned(study, "Guessed", code.lower())) == is_cable


@pytest.mark.parametrize(
    ("values", "content"),
    [
        ("mult=(file=p.csv)", b"3\n80\n5\n900\n"),
        ("mult=[File=P.csv, col=2, header=yes]", b"h,kw\n1,3\n2,80\n3,5\n"),
        ("interval=0 csvfile=p.csv", b"100,3\n200,80\n300,5\n"),
        ("pqcsv=p.csv", b"3,1\n80,2\n5,90\n"),
        ("mult=(sngfile=p.csv)", np.array([3, 80, 5], "<f4").tobytes()),
    ],
)
def test_a_load_shape_from_a_file(values, content):
    script = f"New LoadShape.s npts=3 {values}\nBatchEdit LoadShape..* usea=y\nLoad.lb.daily=s"
    assert kw(varied(script, **{"p.csv": content})) == approx(100 + 80)


def test_a_load_shape_cannot_read_outside_the_files_opened(tmp_path):
    (tmp_path / "p.csv").write_text("80\n")
    (folder := tmp_path / "model").mkdir()
    shape = f"New LoadShape.far npts=1 mult=(file={tmp_path}/p.csv) useactual=y\nLoad.lb.duty=far"
    (folder / "master.dss").write_text(BASE + shape)
    study = gridmend.load(folder)
    assert kw(study) == 300
    assert warned(study, "Load shapes", "far")


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("New SwtControl.s Line.b 1 action=open\nClose Line.b 1", 300),
        ("New SwtControl.s Line.b 1 normal=open\nClose Line.b 2", 100),
        ("Close Line.b 1\nNew SwtControl.s Line.b 1 action=open", 100),
        ("New SwtControl.s Line.b 1 state=closed\nOpen Line.b 1", 100),
        ("New SwtControl.s Line.b 1\nOpen Line.b 1\nSwtControl.s.state=closed", 300),
        ("New SwtControl.s Line.b 1 action=open enabled=no", 300),
        ("New Fuse.f Line.b state=[open open open]", 100),
        ("New Fuse.f Line.b action=open\nClose Line.b 1", 300),
    ],
)
def test_the_later_of_a_control_and_a_command_wins(more, expected):
    assert kw(varied(more)) == expected


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("Open Line.b 1 2", ("only some phases", "line.b")),
        ("Open Line.b 1\nNew Recloser.r Line.b", ("closed again", "line.b by recloser.r")),
        ("New Fuse.f Line.typo", ("do not exist", "fuse.f")),
        ("New Load.bare bus1=b", ("no size", "bare")),
        ("New Line.spare a b enabled=no", ("beside a closed one", "spare")),
        ("New Load.copy like=lb\n~ bus1=a", ("like=", "load.copy")),
        ("Buscoords lost.csv", ("coordinates", "lost.csv")),
        ("Clear\n" + BASE.replace("Circuit.c", "Circuit.d"), ("last circuit", "circuit.c")),
    ],
)
def test_what_is_guessed_or_dropped_is_named(more, words):
    assert warned(varied(more), *words)


@pytest.mark.parametrize(
    "code",
    [
        "New LineCode.k nphases=1\nNew Line.x b.1 x.1 k",
        "New LineCode.k nphases=2 kron=yes\nNew Line.x b.1 x.1 k",
        "New Line.x b.1 x.1 linecode=lost",
        "New Line.x b.1 x.1 geometry=lost",
    ],
)
def test_phases_from_a_code_when_only_topology_is_read(code):
    study = varied(f"{code}\nNew Load.x bus1=x.1 kw=5\nOpen Line.x 1 1\nLine.a.r1=unknown")
    assert kw(study) == 300


def test_a_dropped_backup_path_is_a_warning():
    assert warned(model("secondary-network"), "backup path", "main (between a and b)")


def test_lumped_loads_however_they_are_split():
    assert warned(model("lumped-loads"), "24,000 of 24,070 kW sits on one bus", "sub")
    spread = "".join(f"New Line.x{n} s x{n}\nNew Load.x{n} bus1=x{n} kw=20000\n" for n in range(8))
    assert warned(varied(spread), "160,000 of 160,300 kW sits on 8 buses")
    assert not warned(varied("New Load.more bus1=s kw=1500"), "dwarf")


def test_the_origin_among_far_degrees_is_no_position():
    study = model("zero-coordinates")
    buses = study.feeder.buses
    assert study.feeder.geographic
    assert np.array(buses.names)[np.isnan(buses.x)].tolist() == ["b"]
    assert warned(study, "(0, 0)", ": b")
    sketch = varied("SetBusXY s 0 0\nSetBusXY a 10 0\nSetBusXY b 30 0")
    assert not np.isnan(sketch.feeder.buses.x).any()


def damaged(name):
    folder = INPUTS / f"dss-{name}"
    return opened({"d.csv": (folder / "d.csv").read_bytes()}, model(name))


def test_damage_on_a_merged_line():
    assert gridmend.plan(damaged("damage-on-merged-line")).harm == approx(3 * 20)


def test_each_phase_has_its_own_path():
    assert gridmend.plan(damaged("phase-loop")).harm == approx(500)


def test_damage_on_a_folded_transformer():
    with pytest.raises(InputError, match=r"folded into bus .b.*--keep-secondaries"):
        damaged("damage-on-folded-transformer")


def test_abbreviated_options_are_the_engines():
    names = [DSS.Executive.Option(n + 1).lower() for n in range(DSS.Executive.NumOptions)]
    for name, shortest in syntax.SHORTEST_OPTIONS.items():
        assert next(n for n in names if n.startswith(shortest)) == name
        assert len(shortest) == 1 or next(n for n in names if n.startswith(shortest[:-1])) != name
