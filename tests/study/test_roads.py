"""Travel along roads, against networkx and closed forms. Plane coordinates are in km."""

import json
import random
from itertools import pairwise
from math import inf, radians

import networkx as nx
import numpy as np
import pytest
import shapely
from click.testing import CliRunner

import gridmend
from benchmarks.utility import star_of
from callbacks.services.effort import MOST_EFFORT, effort_of
from dashboard.cli import main
from gridmend import InputError
from gridmend.formats.inputs import open_travel
from gridmend.roads import known_times
from gridmend.roads.kernels import search_roads
from gridmend.study import road_times
from gridmend.study.driving import sites_of, travel_warnings, ways_by_road
from tests.support.streets import feature, graph_of, street_grid, write_roads

RING = [
    feature([(0, 0), (4, 0)], name="High Street", maxspeed="40", oneway="yes"),
    feature([(4, 0), (4, 3), (0, 3), (0, 0)], name="Back Lane", maxspeed="20"),
]


@pytest.fixture
def town(tmp_path):
    """Gives a study with a depot at 0 and a job at each site. Off the road, crews do 1 km/h."""

    def made(features, *sites):
        roads = write_roads(tmp_path / "streets.geojson", features)
        return open_travel(star_of(np.array([0, *sites], complex)), roads=roads)

    return made


def hours(study):
    """The depot is the last site."""
    return sites_of(study).travel.table


def random_town(town, seed, count=25):
    streets = street_grid(7, seed, one_way=0.4, missing=0.15)
    streets.append(feature([(0, 0), (-1, 0)], maxspeed=10, oneway="no"))
    graph = graph_of(streets)
    sites = random.Random(seed).sample([node for node in graph if node], count)
    return town(streets, *sites), graph, [*sites, 0j]


@pytest.mark.parametrize("seed", range(6))
def test_times_and_ways_are_those_of_networkx(town, seed):
    study, graph, sites = random_town(town, seed)
    least = [nx.single_source_dijkstra_path_length(graph, site) for site in sites]
    expected = np.array([[own.get(site, inf) for site in sites] for own in least])
    straight = np.abs(np.subtract.outer(sites, sites))
    assert hours(study) == pytest.approx(np.where(np.isinf(expected), 3 * straight, expected))

    pairs = np.argwhere(np.isfinite(expected) & (straight > 0))[::7]
    for pair, way in zip(pairs, ways_by_road(study, *pairs.T), strict=True):
        way = way.conjugate().round(6)
        steps = [
            np.linspace(*ends, round(4 * abs(ends[1] - ends[0])) + 1) for ends in pairwise(way)
        ]
        assert (way[0], way[-1]) == (sites[pair[0]], sites[pair[1]])
        driven = sum(nx.path_weight(graph, step.tolist(), "weight") for step in steps)
        assert driven == pytest.approx(expected[tuple(pair)])


def test_the_compiled_search_gives_what_python_does(town, monkeypatch):
    monkeypatch.setattr("gridmend.roads.routing.searcher", lambda *_: search_roads.plain)
    plain = hours(random_town(town, 1, 100)[0])
    monkeypatch.setattr("gridmend.roads.routing.searcher", lambda *_: search_roads)
    assert (hours(random_town(town, 1, 100)[0]) == plain).all()


def test_a_one_way_street_sends_a_crew_round_the_block(town):
    drives = hours(town(RING, 1, 3 - 0.25j))
    assert drives[0, 1] == pytest.approx(2 / 40 + 0.25)
    assert drives[1, 0] == pytest.approx(0.25 + 1 / 40 + 10 / 20 + 1 / 40)


def test_a_closed_road_is_driven_round_and_stays_closed_in_a_file(town, tmp_path):
    study = town(RING, 4 + 1j)
    assert hours(study)[1, 0] == pytest.approx(4 / 40 + 1 / 20)
    gridmend.save(study.edit(closed_roads=["High Street"]), tmp_path / "study.json")
    assert gridmend.plan(tmp_path / "study.json").repairs[0].start == pytest.approx(9 / 20)
    removed = gridmend.plan(tmp_path / "study.json", roads="")
    assert removed.repairs[0].start == pytest.approx(17**0.5)
    with pytest.raises(InputError, match="Did you mean 'High Street'"):
        study.edit(closed_roads=["High Stret"])
    with pytest.raises(InputError, match="one road must stay open"):
        study.edit(closed_roads=["High Street", "Back Lane"])


def test_far_and_cut_off_jobs_are_named(town):
    crossing = feature([(2, 2), (2, 8)], maxspeed=50)
    study = town([*RING, crossing], 1, 6, 2 + 7j, 6 + 0.5j)
    far, cut_off = travel_warnings(study)
    assert "2 places lie far from any open road: '2' (2.0 km), '4' (2.0 km)." in far
    assert "from the depot to '3' and back" in cut_off
    assert hours(study)[1, 3] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("properties", "kmh"),
    [
        ({"maxspeed": "30 mph"}, 48.28032),
        ({"SPEED_MPH": 30}, 48.28032),
        ({"speed_kmh": 50.0, "ONEWAY": "FT"}, 50),
        ({"maxspeed": "50;70", "oneway": True}, 50),
        ({"maxspeed": "signals"}, 1),
        ({"maxspeed": 0}, 1),
        ({}, 1),
        ({"maxspeed": 50, "ONEWAY": "TF"}, 1 / 3),
        ({"maxspeed": 50, "oneway": -1}, 1 / 3),
    ],
)
def test_speeds_and_directions_as_sources_write_them(town, properties, kmh):
    assert hours(town([feature([(0, 0), (4, 0)], **properties)], 2))[1, 0] == pytest.approx(2 / kmh)


def test_a_footpath_is_no_short_cut(town):
    path = feature([(0, 0), (4, 3)], highway="footway", maxspeed=100)
    assert hours(town([*RING, path], 4 + 3j))[1, 0] == pytest.approx(4 / 40 + 3 / 20)


def test_projected_roads_meet_a_feeder_in_degrees(tmp_path):
    (tmp_path / "lines.csv").write_text("line,from,to,repair_hours\nL,S,A,1\n")
    (tmp_path / "buses.csv").write_text("bus,longitude,latitude\nS,10,0\nA,10.2,0\n")
    road = feature([(6378137 * radians(east), 0) for east in (10, 10.3)], maxspeed=60)
    system = {"type": "name", "properties": {"name": "EPSG:3857"}}
    write_roads(tmp_path / "map.geojson", [road], crs=system)
    assert gridmend.plan(tmp_path).repairs[0].start == pytest.approx(6371.0088 * radians(0.1) / 60)
    study = gridmend.load(tmp_path)
    with pytest.raises(InputError, match="Give both a coordinate system"):
        gridmend.plan(study, roads=write_roads(tmp_path / "plain.json", [road]))


def test_times_are_searched_for_once(town, monkeypatch, tmp_path):
    searches, real = [], known_times.road_hours

    def counting(graph, origins, destinations):
        searches.append(min(len(origins.link), len(destinations.link)))
        return real(graph, origins, destinations)

    study, _, _ = random_town(town, 2)
    whole = hours(study)
    monkeypatch.setattr(known_times, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(known_times, "road_hours", counting)
    monkeypatch.setattr(known_times, "MIN_VISITS_TO_SAVE", 0)
    road_times._known_times.cache_clear()
    hours(study.edit(damage={**study.settings.damage, "3": 0}))
    assert sum(searches) == 25
    # A new process starts from the file, and the one more ticket costs a search each way.
    road_times._known_times.cache_clear()
    assert (hours(study.edit(crews=2)) == whole).all()
    assert sum(searches) == 27

    [file] = (tmp_path / "roads").iterdir()
    file.write_bytes(file.read_bytes()[:500])
    road_times._known_times.cache_clear()
    assert (hours(study.edit(crews=3)) == whole).all()


def test_forgetting_old_sites_changes_no_time(town, monkeypatch):
    study, _, _ = random_town(town, 3)
    whole = hours(study)
    monkeypatch.setattr(known_times, "MAX_SITES", 12)
    road_times._known_times.cache_clear()
    for first in (0, 5, 15):
        sites = [*range(first, first + 10), 25]
        storm = study.edit(damage={str(site + 1): 1 for site in sites[:-1]})
        assert (hours(storm) == whole[np.ix_(sites, sites)]).all()


def test_a_closure_in_mid_storm_leaves_the_past_alone(town, tmp_path):
    gridmend.save(town(RING, 4 + 1j).edit(damage={"1": 5}), tmp_path / "study.json")
    arguments = [
        str(tmp_path / "study.json"),
        "--now",
        "1",
        "--close-road",
        "High Street",
        "--json",
    ]
    [repair] = json.loads(CliRunner().invoke(main, ["plan", *arguments]).stdout)["repairs"]
    assert repair["start"] == pytest.approx(4 / 40 + 1 / 20)


def test_a_geopackage_gives_its_layer_of_roads(tmp_path):
    raw = pytest.importorskip("pyogrio.raw")
    shapes = shapely.to_wkb([shapely.LineString([(10, 0), (10.3, 0)])])
    for name, title in (("wires", "kv"), ("transport", "SPEED_KPH")):
        options = {"layer": name, "geometry_type": "LineString", "crs": "EPSG:4326"}
        raw.write(tmp_path / "town.gpkg", shapes, [np.array([60.0])], [title], **options)
    (tmp_path / "lines.csv").write_text(
        "line,from,to,lon,lat,repair_hours\nK,S,A,10,0,\nL,A,B,10.2,0,1\n"
    )
    plan = gridmend.plan(
        tmp_path / "lines.csv", roads=tmp_path / "town.gpkg", driving={"depot": "A"}
    )
    assert plan.repairs[0].start == pytest.approx(6371.0088 * radians(0.1) / 60)


def test_the_web_process_leaves_a_large_search_to_a_helper(town):
    assert (
        effort_of(town(RING, 1, 2)) < MOST_EFFORT < effort_of(town(street_grid(40), *range(1, 20)))
    )
