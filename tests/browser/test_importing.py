from pytest import approx
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from tests.support.drawings import as_file, degrees, feature

DIALOG = "#preview-dialog"
MAP_WIDTH = """
const [west, east] = document.querySelector(".gap-map").layout?.xaxis.range ?? [0, 0];
return east - west;
"""
SECTIONS = "Tramo;Desde;Hasta;Casas;Posición\nT1;SE;N1;10;cerrado\nT2;N1;N2;{};cerrado\nT3;N2;N3;5;cerrado\n"


def test_a_table_is_mapped_once_and_next_months_opens_by_itself(page, tmp_path):
    (path := tmp_path / "red.csv").write_text(SECTIONS.format(10), "utf-8")
    page.open("ieee13").find("#file-input").send_keys(str(path))
    page.shows(DIALOG, "4 of 4 buses")
    assert page.text("#scenario") == "IEEE 13"
    Select(page.find('[aria-label="Meaning of Casas"]')).select_by_visible_text("Customers")
    page.shows(DIALOG, "all 25 customers")
    page.press("Open", within=DIALOG)
    page.press("Done")
    path.write_text(SECTIONS.format(20), "utf-8")
    page.reload().find("#file-input").send_keys(str(path))
    page.shows("#report-dialog", "Used the mapping")
    page.press("Done")
    page.amend(damage={"T2": 2}).shows("#headline", "50")


def test_gaps_are_shown_and_closed_before_opening(page, tmp_path):
    lines = {"trunk": [0, 60j + 50, 100], "near": [105, 200], "far": [240, 300]}
    features = [
        feature("LineString", [*map(degrees, map(complex, at))], name=name, kw=1)
        for name, at in lines.items()
    ]
    features.append(feature("Point", degrees(0j), source=True))
    (path := tmp_path / "map.geojson").write_text(as_file(features)["map.geojson"])
    page.open("ieee13").find("#file-input").send_keys(str(path))
    page.shows(DIALOG, "'near' is 5 m from 'trunk'")
    whole = page.until(lambda: page.run(MAP_WIDTH))
    page.press("Zoom in", within=DIALOG)
    page.until(lambda: page.run(MAP_WIDTH) == approx(whole / 2, rel=0.01))
    page.press("Show all", within=DIALOG)
    page.until(lambda: page.run(MAP_WIDTH) == approx(whole, rel=0.01))
    page.type('[aria-label="Tolerance"]', "6" + Keys.ENTER)
    page.shows(DIALOG, "'far' is 40 m from 'near'")
    page.press("Join")
    page.shows(DIALOG, "all 3 kW")
    page.press("Open", within=DIALOG)
    page.press("Done")
    # The middle of the trunk is at its bend, well off the straight line.
    page.settled().until(lambda: page.colour_of("trunk") == page.theme_colour("energized"))
