import re
from base64 import b64decode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from math import asinh, pi, radians, tan
from threading import Thread

import pytest

from tests.formats.test_opendss import SMALL
from tests.support.servers import serving

PIXEL = b64decode("R0lGODlhAQABAIAAAP///wAAACwAAAAAAQABAAACAkQBADs=")
LINES = 'From Bus;To Bus;Repair time (h);kW\nS;"<img src=x>";1,5;10\n"<img src=x>";B;;30\n'


@pytest.fixture
def drop(page, tmp_path):
    """Writes the files, and drags their top-level files and folders onto the page."""

    def dropped(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        paths = list({str(tmp_path / name.split("/")[0]) for name in files})
        data = {"items": [], "files": paths, "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            event = {"type": kind, "x": 700, "y": 300, "data": data}
            page.driver.execute_cdp_cmd("Input.dispatchDragEvent", event)

    return dropped


def test_drop_a_table_then_damage_then_save_and_reopen(page, drop, downloaded):
    page.open("ieee13")
    page.press("Open")
    page.press("Templates to fill in")
    page.press("XLSX")
    assert downloaded("Template lines.xlsx").read_bytes().startswith(b"PK")
    drop({"north.csv": LINES})
    page.shows("#report-dialog[open]", "Read 2 lines from north.csv")
    page.press("Done")
    page.shows("#figures", "60 kWh")
    page.point_at(*page.place("bus", "<img src=x>")).perform()
    page.shows(".tooltip", "Bus <img src=x>")

    drop({"bad.csv": "line,hours\nnowhere,1\nS-<img src=x>,-1\n"})
    page.shows(".problems", "row 2: The feeder has no line 'nowhere'")
    page.shows(".problems", "row 3: Repair hours must be 0 or more")
    page.press("Done")
    page.reload().shows("#figures", "60 kWh")
    drop({"storm.csv": "from,to,hours\nb,<IMG src=x>,3\n"})
    page.press("Done")
    page.shows("#figures", "90 kWh")

    page.press("Export")
    page.press("CSV", within="#export-dialog")
    assert "crew,line" in downloaded("north work-orders.csv").read_text("utf-8-sig")
    page.press("Close")
    page.press("Save")
    saved, before = downloaded("north.gridmend.json"), page.settings
    page.pick("IEEE 34", "built-in")
    page.shows("#answer-broke", "11 lines")
    page.find("#file-input").send_keys(str(saved))
    page.shows("#figures", "90 kWh")
    assert page.settings == before


def test_drop_a_folder_with_two_models(page, drop):
    page.open("ieee13")
    drop(
        {
            "m/summer.dss": SMALL,
            "m/winter.dss": SMALL + "Redirect sub\\more.dss",
            "m/more.dss": "New Load.b bus1=a kw=5",
        }
    )
    page.press("m/winter.dss")
    page.shows("#report-dialog[open]", "Read the OpenDSS model m/winter.dss")
    page.press("Done")
    page.press("Draw a storm")
    page.shows(".running", "15 kW")


def test_street_tiles_come_only_when_asked_for_and_line_up(page, monkeypatch):
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(PIXEL)

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as tiles:
        Thread(target=tiles.serve_forever, daemon=True).start()
        monkeypatch.setenv(
            "GRIDMEND_TILE_URL", f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}"
        )
        monkeypatch.setenv("GRIDMEND_TILE_ATTRIBUTION", "Test tiles")
        with serving() as page.address:
            page.open("ieee9500", basis="kw")
            assert asked == []
            page.press("Show or hide streets")
            page.shows(".attribution", "Test tiles")
            page.until(lambda: len(asked) == len(page.all(".tiles img")))
            zoom = int(re.match(r"/(\d+)", asked[0])[1])
            x = (180 - 119.0696656) / 360 * 2**zoom
            y = (0.5 - asinh(tan(radians(46.6965308))) / (2 * pi)) * 2**zoom
            image = page.find(f'.tiles img[src$="/{zoom}/{int(x)}/{int(y)}"]')
            tile = page.run("return arguments[0].getBoundingClientRect()", image)
            on_tile = [tile["x"] + x % 1 * tile["width"], tile["y"] + y % 1 * tile["height"]]
            assert page.place("bus", "sourcebus") == pytest.approx(on_tile, abs=2)
            page.driver.get("about:blank")
        tiles.shutdown()
