import pytest
from selenium.webdriver import Keys

from tests.support.streets import feature, write_roads

LINES = "line,from,to,length_km,kw,repair_hours\nfar,S,A,4,10,1\nside,S,B,3,1,\n"
BUSES = "bus,x,y\nS,0,0\nA,4,0\nB,0,3\n"
STREETS = [
    feature([(0, 0), (0, 1), (2, 1), (2, 0)], name="<b>Loop</b>", maxspeed=4),
    feature([(0, 0), (0, -0.5), (2, -0.5), (2, 0)], name="Slow Lane", maxspeed=1),
]
ON_SCREEN = """
const {x, y} = Gridmend.app.stage.viewport.view.toScreen(arguments[0]);
const {left, top} = document.getElementById("map").getBoundingClientRect();
return [Math.round(left + x), Math.round(top + y)];
"""


def drop(page, *paths):
    page.find("#file-input").send_keys("\n".join(map(str, paths)))
    page.press("Done", within="#report-dialog")
    page.finished()


def arrival(page):
    return page.finished().run("return Gridmend.app.stage.restoration.scene.repairs.start[0]")


@pytest.fixture
def town(page, tmp_path):
    """The map has 250 units to the km, and its corner is at bus B."""
    (tmp_path / "lines.csv").write_text(LINES)
    (tmp_path / "buses.csv").write_text(BUSES)
    drop(page.open(), tmp_path / "lines.csv", tmp_path / "buses.csv")
    return page


def test_crews_drive_along_dropped_roads_until_a_click_closes_one(town, tmp_path):
    drop(town, write_roads(tmp_path / "map.geojson", STREETS))
    town.shows("#answer-works", "driving along the roads in map.geojson")
    assert arrival(town) == pytest.approx(1)
    [crew] = town.run("return Gridmend.app.stage.restoration.crewsAt(0.5)")
    assert (crew["x"], crew["y"]) == pytest.approx((250, 500))
    assert "Slow Lane" not in str(town.stored)

    town.press("Close a road")
    town.point_at(*town.run(ON_SCREEN, {"x": 250, "y": 500})).click().perform()
    town.shows("#travel-panel", "Reopen <b>Loop</b>")
    assert arrival(town) == pytest.approx(3)
    town.driver.get(town.share())
    assert arrival(town.settled()) == pytest.approx(3)

    town.press("Remove")
    town.shows("#answer-works", "driving at 30 km/h")
    town.press("Undo")
    town.shows("#answer-works", "map.geojson, 1 closed")
    town.type('#travel-panel [data-edit="toggle_road"] input', "<b>Loop</b>" + Keys.ENTER)
    town.until(lambda: arrival(town) == pytest.approx(1))


def test_a_dropped_table_of_times_is_one_step_of_the_history(town, tmp_path):
    (tmp_path / "hours.csv").write_text("from,to,hours\nS,far,2.5\nS,side,1\n")
    drop(town, tmp_path / "hours.csv")
    assert arrival(town.reload()) == 2.5
    town.press("Undo")
    town.until(lambda: arrival(town) == 0)
