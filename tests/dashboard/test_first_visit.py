"""What a browser is sent before the first plan shows."""

import gzip
import mimetypes
import re

import pytest

from dashboard.server.app import create_app

GZIP = {"Accept-Encoding": "gzip"}


@pytest.fixture(scope="module")
def client():
    for suffix in (".js", ".css", ".svg"):
        mimetypes.add_type("text/plain", suffix)  # As some Windows registries have it.
    return create_app().server.test_client()


def linked(client):
    index = client.get("/").text
    return [f"/{path.lstrip('/')}" for path in re.findall(r'(?:src|href)="([^"]+)"', index)]


def test_each_file_has_its_own_type_whatever_the_system_says(client):
    types = set()
    for address in linked(client):
        with client.get(address) as response:
            types.add((address.partition("?")[0].rpartition(".")[2], response.mimetype))
    assert types == {("js", "text/javascript"), ("css", "text/css"), ("svg", "image/svg+xml")}


def test_the_first_screen_is_light_and_arrives_whole(client):
    total = len(client.get("/", headers=GZIP).data)
    for address in ("/_dash-layout", *linked(client)):
        with client.get(address, headers=GZIP) as packed, client.get(address) as plain:
            assert (
                gzip.decompress(packed.data) if packed.content_encoding else packed.data
            ) == plain.data
            total += len(packed.data)
    first_plan = client.post("/ask/edit", json={"state": {"base": "ieee9500"}}, headers=GZIP)
    assert b"126 broken lines" in gzip.decompress(first_plan.data)
    assert total + len(first_plan.data) < 1_000_000


def test_something_shows_before_any_script_has_run(client):
    assert "Planning the repairs" in client.get("/").text.partition("<script")[0]
