import io
import json
import random
import zipfile
from pathlib import Path

import pytest
from pytest import approx

import gridmend
from gridmend import InputError
from gridmend.basics import limits
from gridmend.formats.study_file import VERSION, write_study
from tests.release.test_promises import assert_settings_kept
from tests.support.oracle import opened, random_rows, study_from, study_of

SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize("seed", range(25))
def test_a_saved_study_opens_the_same(seed, tmp_path):
    chance, rows = random.Random(seed), random_rows(seed)
    study = (study_of(rows) if seed else gridmend.load("ieee123")).with_thesis_storm(seed)
    lines, buses = study.feeder.lines.names, study.feeder.buses.names
    study = study.edit(
        crews=chance.randint(1, 4),
        method="conversion",
        priority={chance.choice(buses): chance.random()},
        switches=chance.choice(["all", "listed", "custom"]),
        custom_switches=chance.sample(lines, 3),
        start_time="2026-01-02T03:04",
    )
    gridmend.save(study, tmp_path / "study.json")
    again = gridmend.load(tmp_path / "study.json")
    assert again.settings == study.settings
    assert write_study(again) == write_study(study)
    assert gridmend.plan(again).repairs == gridmend.plan(study).repairs


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_format_version_opens_whole(version):
    path = SAMPLES / f"study-{version}.json"
    study, stored = gridmend.load(path), json.loads(path.read_text())
    assert_settings_kept(stored["settings"], json.loads(write_study(study))["settings"])
    assert gridmend.plan(study, crews=1).kwh_not_served == 640 * 10 + 400 * 2.5


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": VERSION + 1}, f"a.json: .*version {VERSION + 1}, from a newer Gridmend"),
        ({"version": "one"}, "not a study file version"),
        ({"format": "other"}, "neither a Gridmend study nor GeoJSON"),
        ({"sources": ["Z"]}, "source 'Z'"),
        ({"settings": {"crews": 0}}, "crews must be 1 or more"),
        ({"lines": {}}, "'lines.name' is missing"),
    ],
)
def test_a_bad_study_is_refused(change, words):
    stored = json.loads((SAMPLES / "study-1.json").read_text())
    with pytest.raises(InputError, match=words):
        opened({"a.json": json.dumps(stored | change)})


def collection(*features, **members):
    made = [
        {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": at}}
        for kind, at, properties in features
    ]
    return {"map.geojson": json.dumps({"type": "FeatureCollection", "features": made, **members})}


@pytest.mark.parametrize("name", ["ieee13", "ieee9500"])
def test_a_plan_goes_to_geojson_and_back(name, tmp_path):
    study = gridmend.load(name).edit(method="conversion", switches="listed", crews=1)
    plan = gridmend.plan(study)
    gridmend.export(plan, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert sum("crew" in feature["properties"] for feature in features) == len(plan.repairs)
    again = gridmend.load(tmp_path / "plan.geojson")
    assert (again.feeder.geographic, again.warnings) == (study.feeder.geographic, ())
    assert gridmend.plan(again).harm == approx(plan.harm)


def test_lines_without_bus_names_are_joined_by_position():
    study = opened(
        collection(
            ("LineString", [[10, 1], [10, 0.5], [10, 0]], {"Repair time (h)": 2}),
            ("MultiLineString", [[[10, 1.000001], [11, 1]]], None),
            ("Point", [10, 0], {"name": "Plant", "source": True}),
            ("Point", [11, 1], {"name": "Town", "Load (MW)": 1.5}),
        )
    )
    assert gridmend.plan(study).restoration_hours == {"Plant": 0, "n1": 2, "Town": 2}
    assert gridmend.inspect(study).total_kw == 1500
    assert study.feeder.lines.length_km[0] == approx(111.2, abs=0.01)


def test_a_projected_layer_is_turned_into_degrees():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32631"}}
    study = opened(collection(("LineString", [[500000, 0], [500000, 1000]], {}), crs=crs))
    assert (study.feeder.buses.x[0], study.feeder.buses.y.min()) == approx((3, 0))


def test_faulty_features_are_named():
    with pytest.raises(InputError, match=r"feature 1: .*\n.*feature 2: "):
        opened(collection(("LineString", [[1, 2]], {}), ("Point", "here", {})))


def zipped(files):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return saved.getvalue()


def test_the_limits():
    with pytest.raises(InputError, match="limit is 50 MB"):
        opened({"a.csv": bytes(limits.MOST_UPLOAD_BYTES + 1)})
    with limits.limited_to(lines=1, unpacked_bytes=limits.MEGABYTE):
        with pytest.raises(InputError, match=r"2\.0 MB unpacked"):
            opened({"a.zip": zipped({"a.csv": bytes(2 * limits.MEGABYTE)})})
        with pytest.raises(InputError, match="2 lines, and the limit is 1"):
            study_from("from,to\nS,A\nA,B\n")


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.zip", "a.json", "a.dss", "a.pdf"])
@pytest.mark.parametrize(
    "content",
    [b"", b"PK\x03\x04junk", bytes(range(256)), b"[" * 10**5],
    ids=lambda content: str(len(content)),
)
def test_junk_is_refused_without_a_crash(name, content):
    with pytest.raises(InputError):
        opened({name: content})


def test_a_storm_in_format_3_opens_with_its_record_and_its_plan():
    path = SAMPLES / "study-3-mid-storm.json"
    plan, stored = gridmend.plan(path), json.loads(path.read_text())["settings"]
    assert_settings_kept(stored, json.loads(write_study(plan.study))["settings"])
    kept = stored["record"]["kept"]
    assert (plan.is_given_out, plan.harm) == (True, kept["harm"])
    assert [repair.id for repair in plan.repairs] == kept["orders"]["jobs"]
