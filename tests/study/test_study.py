import numpy as np
import pytest

import gridmend
from gridmend import InputError
from gridmend.network.positions import map_positions
from tests.support.oracle import study_from


@pytest.mark.parametrize(
    ("name", "buses", "lines", "ties", "source", "kw"),
    [
        ("ieee13", 13, 12, 0, "650", 3466),
        ("ieee34", 34, 33, 0, "800", 1769),
        ("ieee123", 130, 131, 2, "150", 3490),
        ("ieee9500", 2752, 2760, 9, "sourcebus", 13669),
    ],
)
def test_built_in_feeders_match_the_published_figures(name, buses, lines, ties, source, kw):
    found = gridmend.inspect(name)
    assert (found.buses, found.lines, found.ties, found.sources) == (buses, lines, ties, (source,))
    assert round(found.total_kw) == kw
    assert found.damaged_lines
    assert not found.warnings
    assert "invented" in found.notes[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"crews": 0}, "crews must be 1 or more, not 0"),
        ({"crews": 1.5}, "crews must be a whole number"),
        ({"crews": True}, "crews must be a number"),
        ({"damage": {"650-632": -1}}, "Line '650-632': Repair hours must be 0 or more, not -1"),
        ({"damage": {"650-632": "soon"}}, "must be a number, not 'soon'"),
        ({"damage": {"650-632": float("nan")}}, "must be a number"),
        ({"damage": {"650-632": float("inf")}}, "at most"),
        ({"damage": {"650-63": 1}}, "no line '650-63'. Did you mean '650-632'"),
        ({"priority": {"nowhere": 2}}, "no bus 'nowhere'"),
        ({"basis": "customers"}, "no customer counts"),
        ({"switches": "some"}, "'switches' should be"),
        ({"method": "magic"}, "no method 'magic'"),
        ({"crew": 2}, "no setting 'crew'"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(changes, words):
    with pytest.raises(InputError, match=words):
        gridmend.load("ieee13").edit(**changes)


def test_a_study_cannot_be_changed_in_place():
    damage = {"650-632": 2}
    study = gridmend.load("ieee13").edit(damage=damage)
    damage["650-632"] = 9
    assert study.settings.damage == {"650-632": 2}
    with pytest.raises(TypeError):
        study.settings.damage["650-632"] = 1


def test_a_random_storm_is_seeded_and_spares_cables_and_devices():
    study = gridmend.load("ieee13")
    storms = [study.with_random_storm(50, seed).settings.damage for seed in (1, 1, 2)]
    assert storms[0] == storms[1] != storms[2]
    spared = {"633-634", "671-692", "692-675", "684-652"}
    assert set(study.with_random_storm(100).settings.damage) == {*study.feeder.lines.names} - spared


def test_the_thesis_recipe():
    settings = gridmend.load("ieee123").with_thesis_storm(3).settings
    assert len(settings.damage) == 129
    assert set(settings.damage.values()) == set(range(1, 11))
    assert [weight for weight in settings.weights.values() if weight > 1] == [5]


def test_a_feeder_without_coordinates_is_laid_out_with_no_bus_on_another():
    x, y = map_positions(study_from("from,to\nS,A\nA,B\nA,C\nC,D\nT,E\n").feeder)
    assert len(set(zip(x, y, strict=True))) == 7
    assert x[0] < x[1] < x[2]


def test_a_bus_without_coordinates_goes_between_its_neighbours():
    feeder = study_from("from,to,x,y\nS,A,0,0\nA,B,,\nB,C,10,-4\nC,D,,\n").feeder
    x, y = map_positions(feeder)
    assert (x[2], y[2]) == (5, 2)
    assert np.isfinite([x, y]).all()
