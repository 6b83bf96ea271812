"""Networks from GIS layers, and mappings of columns."""

import io
import json
import random
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapely
from pyogrio.raw import read, write
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.formats.mapping import Mapping
from gridmend.formats.study_file import write_study
from tests.dashboard.test_cli import run
from tests.support.drawings import Drawn, as_file, degrees, feature
from tests.support.oracle import opened

INPUTS = Path(__file__).parent / "inputs"
SOURCE = feature("Point", degrees(0j), bus="sub", source=True)


def line(name, *places, **properties):
    return feature("LineString", [*map(degrees, map(complex, places))], line=name, **properties)


def dark_kw(study, name):
    return gridmend.plan(study, damage={name: 1}, method="conversion").kwh_not_served


def case(name, **choices):
    folder = INPUTS / name
    feeder = next(path for path in folder.iterdir() if path.stem in ("f", "lines"))
    return gridmend.load(feeder, damage=next(folder.glob("d.*"), None), **choices)


@pytest.mark.parametrize(
    ("name", "harm", "words"),
    [
        ("geo-line-drawn-backwards", 600, ""),
        ("geo-t-junction", 180, "middle of another: 'tap'"),
        ("geo-gap-1-5-m", 180, "'tap' (1.6 m)"),
        ("geo-source-5-m-off", 180, "'sub', was 5.56 m"),
        ("geo-multilinestring-feeder", 0, "4 buses, 3 lines"),
        ("geo-multilinestring-part-order", 2 * 20 + 3 * 40, ""),
        ("geo-short-jumper", 60, ""),
        ("geo-repeated-name", 4, "share a name"),
        ("geo-osm-power-tag", 0, ""),
        ("geo-feature-id", 20, ""),
        ("geo-source-guessed", 2, "source is a guess"),
        ("table-typo-makes-source", 40, "For 'P1O': Did you mean 'P10'?"),
        ("table-switch-types", 2 * 10 + 3 * 500, ""),
        ("sheet-two-row-header", 8 * 30 + 9 * 40, "Crew size"),
        ("sheet-hhmm-header", 4.5 * 70, ""),
        ("sheet-time-cell-over-24h", 26 * 70, ""),
        ("sheet-ticket-id-column", 2 * 30 + 3 * 40, ""),
    ],
)
def test_files_that_were_once_misread(name, harm, words):
    study = case(name)
    assert study.feeder.supply.connected.all()
    assert gridmend.plan(study).harm == approx(harm)
    assert words in " ".join(study.notes + study.warnings)


def test_a_row_written_backwards_keeps_its_load():
    study = case("table-row-backwards", source="sub")
    assert gridmend.plan(study).harm == 600
    assert "towards the source: 3" in study.warnings[0]


def test_another_kind_of_spreadsheet_is_named():
    with pytest.raises(InputError, match="Save it as XLSX"):
        case("sheet-ods")


@pytest.mark.parametrize("seed", range(25))
def test_a_tree_drawn_with_flaws_comes_back(seed):
    drawn = Drawn(seed, noise=seed % 3 / 2)
    study = opened(as_file(drawn.features()))
    assert gridmend.inspect(study).total_kw == sum(drawn.kw.values())
    assert not study.feeder.lines.normally_open.any()
    assert {name: dark_kw(study, name) for name in drawn.runs} == {
        name: drawn.darkened_by(name) for name in drawn.runs
    }


def test_lines_that_only_cross_are_not_joined_until_told():
    files = as_file([SOURCE, line("a", 0, 100, kw=1), line("b", 50 - 8j, 50 + 50j, kw=2)])
    study = opened(files)
    assert gridmend.inspect(study).total_kw == 1
    assert "'b' is 8 m from 'a'" in study.warnings[-1]
    for told in ({"snap": 9}, {"joins": [[degrees(50 - 8j), degrees(50 + 0j)]]}):
        assert gridmend.inspect(opened(files, mapping=Mapping.of(told))).total_kw == 3


def test_switches_that_are_points():
    features = [
        SOURCE,
        line("trunk", 0, 200, kw=1),
        line("tap", 100, 100 + 100j, kw=10),
        line("ring", 200, 200 + 100j, 100 + 100j),
        feature("Point", degrees(100 + 0j), name="fuse", switch="Fuse"),
        feature("Point", degrees(201 + 50j), name="tie", normally_open=True),
    ]
    study = opened(as_file(features))
    assert (dark_kw(study, "tap"), dark_kw(study, "trunk")) == (10, 11)
    lines = study.feeder.lines
    assert [lines.names[at] for at in np.flatnonzero(lines.normally_open)] == ["tie"]
    assert gridmend.plan(study, damage={"tap": 1}, ties="best").ties_closed == []


def test_a_short_open_line_is_not_joined_past():
    study = opened(
        as_file(
            [
                SOURCE,
                line("a", 0, 100),
                line("gap", 100.2, 101, open=True),
                line("b", 101.3, 200, kw=5),
            ]
        )
    )
    assert gridmend.inspect(study).total_kw == 0


def test_a_feature_fed_in_its_middle_is_darkened_whole():
    loads = [feature("Point", degrees(100 + side), kw=1) for side in (50j, -50j)]
    assert (
        dark_kw(
            opened(
                as_file([SOURCE, line("stem", 0, 100), line("bar", 100 - 50j, 100 + 50j), *loads])
            ),
            "bar",
        )
        == 2
    )


def test_a_path_goes_through_a_study_file_and_both_exports(tmp_path):
    bent = line("a", 100 + 100j, 100, 0, kw=5, repair_hours=2)
    study = opened({"a.json": write_study(opened(as_file([SOURCE, bent])))})
    for name in ("plan.geojson", "plan.gpkg"):
        gridmend.export(gridmend.plan(study), tmp_path / name)
        again = gridmend.load(tmp_path / name)
        assert again.feeder.path_of(0) == approx(np.array(bent["geometry"]["coordinates"][::-1]))
        assert (gridmend.plan(again).harm, again.warnings) == (10, ())


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("driver", "ending"), [("ESRI Shapefile", ".shp"), ("OpenFileGDB", ".gdb")]
)
def test_zipped_layers_in_feet(driver, ending, tmp_path):
    east, north = 1_500_000, 500_000
    wires = shapely.linestrings(
        [[[east, north], [east + 500, north]], [[east + 200, north + 6], [east + 200, north + 400]]]
    )
    layers = {
        "wires": (wires, "LineString", {"name": ["a", "b"], "kw": [1.0, 2.0]}),
        "substations": (shapely.points([[east, north]]), "Point", {"name": ["sub"]}),
    }
    for name, (shapes, kind, columns) in layers.items():
        path = tmp_path / (f"{name}.shp" if ending == ".shp" else "net.gdb")
        fields = [
            np.array(cells, dtype=object if title == "name" else float)
            for title, cells in columns.items()
        ]
        write(
            str(path),
            shapely.to_wkb(shapes),
            fields,
            [*columns],
            layer=name,
            driver=driver,
            geometry_type=kind,
            crs="EPSG:2264",
        )
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for path in filter(Path.is_file, tmp_path.rglob("*")):
            archive.write(path, path.relative_to(tmp_path))
    study = opened({"net.zip": saved.getvalue()})
    assert (dark_kw(study, "a"), gridmend.inspect(study).sources) == (3, ("sub",))
    assert (
        gridmend.inspect(opened({"net.zip": saved.getvalue()}, mapping=Mapping(snap=1))).total_kw
        == 1
    )


def test_gdal_follows_no_link_to_another_file(tmp_path):
    (other := tmp_path / "other.geojson").write_text(as_file([line("a", 0, 100)])["map.geojson"])
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    link = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    with pytest.raises(InputError, match="not what its name says"):
        opened({"a.gpkg": link})


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr("gridmend.formats.gis.gdal.find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"gridmend\[gis\]"):
        opened({"a.gpkg": "x"})


def test_a_section_table_in_another_language(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("netz.csv").write_text(
        "Abschnitt;Von;Nach;Länge;Kunden;Art;Zustand\n"
        "A1;UW;K1;1200,5;10;Freileitung;geschlossen\nA2;K1;K2;300;20;Kabel;geschlossen\n"
        "A3;K2;K3;80;5;Kabel;geschlossen\nA4;K1;K3;90;0;Kabel;offen\n",
        "utf-8",
    )
    assert "gridmend columns" in run("inspect", "netz.csv").output
    assert run("columns", "netz.csv", "--out", "columns.json").exit_code == 0
    study = gridmend.load("netz.csv", columns="columns.json")
    lines = study.feeder.lines
    assert (lines.length_km[0], lines.underground.sum(), lines.normally_open.sum()) == (
        approx(1.2005),
        3,
        1,
    )
    assert gridmend.plan(study, damage={"A2": 2}).harm == 50


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"columns": {"colour": "a"}}, "no column meaning 'colour'"),
        ({"units": {"kw": "hp"}}, "not a unit"),
    ],
)
def test_a_faulty_mapping_is_refused(table, words, tmp_path):
    (path := tmp_path / "columns.json").write_text(
        json.dumps({"tables": [{"role": "lines", **table}]})
    )
    with pytest.raises(InputError, match=words):
        gridmend.load("ieee13", columns=path)


def test_customers_are_estimated_only_where_none_are_given():
    text = "from,to,kw,repair_hours\nS,A,52,2\nS,B,1,\n"
    plan = gridmend.plan(opened({"a.csv": text}), kw_per_customer=5, basis="customers")
    assert (plan.harm, plan.customers.saifi) == (20, approx(10 / 11))


def test_a_real_utility_by_its_end_names(feeders):
    feeder = gridmend.load(feeders.parent / "gis" / "mux.gpkg").feeder
    totals = [
        feeder.connected_total(values) for values in (feeder.buses.customers, feeder.buses.kw)
    ]
    assert (feeder.supply.connected.sum(), *totals) == (2357, 13_300, approx(4711.75))
    assert feeder.lines.normally_open.sum() == 32


def bare_geometry(path, seed):
    """Shuffled, reversed, and with every point moved by up to a metre."""
    chance, features = random.Random(seed), []

    def moved(point):
        step = chance.random() * np.exp(2j * np.pi * chance.random()) / 111_195
        return [point[0] + step.real / np.cos(np.radians(point[1])), point[1] + step.imag]

    for shape in shapely.from_wkb(read(path, layer="SSDMT")[2]):
        points = shapely.get_coordinates(shape).tolist()
        features.append(feature("LineString", [*map(moved, points)][:: chance.choice([1, -1])]))
    _, _, shapes, fields = read(path, layer="UNTRMT")
    for point, kw in zip(
        shapely.get_coordinates(shapely.from_wkb(shapes)).tolist(), fields[-1], strict=True
    ):
        features.append(feature("Point", moved(point), kw=kw))
    feeder = gridmend.load(path).feeder
    features += [
        feature("Point", moved([feeder.buses.x[bus], feeder.buses.y[bus]]), source=True)
        for bus in feeder.sources
    ]
    return as_file(chance.sample(features, len(features)))


def test_a_real_utility_as_bare_geometry(feeders):
    study = opened(bare_geometry(feeders.parent / "gis" / "mux.gpkg", 0))
    assert gridmend.inspect(study).total_kw >= 0.99 * 4711.75


@pytest.mark.parametrize("place", [100 + 10j, 100.5 + 0.1j])
def test_a_fuse_near_a_tap_protects_its_lateral(place):
    fuse = feature("Point", degrees(place), switch="Fuse 65K")
    features = [SOURCE, line("trunk", 0, 200, kw=1), line("tap", 100, 100 + 400j, kw=10), fuse]
    assert dark_kw(opened(as_file(features)), "tap") == 10


def test_a_source_far_from_every_line_is_refused():
    with pytest.raises(InputError, match="m from the nearest line"):
        opened(as_file([line("a", 0, 100)]), sources=["-70 45"])


def test_parents_and_loads_by_phase_are_suggested(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Element Name,Fed By Parent,kW A,kW B\nOH1,SUB,1,2\nOH2,OH1,4,8\nOH3,OH2,,\n"
    )
    run("columns", str(path), "--out", str(tmp_path / "m.json"))
    found = gridmend.inspect(gridmend.load(path, columns=tmp_path / "m.json"))
    assert (found.sources, found.total_kw) == (("SUB",), 15)
