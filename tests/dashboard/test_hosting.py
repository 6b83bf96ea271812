import json
import os
import shutil
import time

import pytest
from requests import HTTPError

import gridmend
from gridmend.formats.stored import stored_form
from tests.release.test_promises import assert_settings_kept
from tests.support.servers import (
    COMMAND,
    PROJECT,
    environment,
    free_port,
    new_cache,
    redis_server,
    running,
    serving,
    wsgi_server,
)
from tests.support.small_storm import ONE_CREW, STORM
from tests.support.stored import flat
from tests.support.visitor import Visitor

LINES = b"from,to,hours,kw\nS,A,2,10\nA,B,3,30\n"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("public")


@pytest.fixture(scope="module")
def public(data):
    caps = environment(
        data=data, max_upload_mb=0.01, max_stored_mb=0.1, max_requests_per_minute=200, proxies=1
    )
    with serving("--public", "--url-prefix", "storms", env=caps) as address:
        yield address


def test_prefix_health_and_headers(public):
    visitor = Visitor(public)
    assert public.endswith("/storms/")
    assert visitor.get("health").status_code == 200
    assert visitor.get("../health").status_code == 404
    headers = visitor.get("").headers
    scripts = next(p for p in headers["Content-Security-Policy"].split("; ") if "script-src" in p)
    assert "unsafe" not in scripts
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "Set-Cookie" not in headers
    assert "deleted 30 days after" in visitor.get("parts").text


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"uncertainty": {"runs": 10_001}}, "at most 10,000 runs"),
        ({"storm": {"storms": 1001}}, "at most 1,000 storms"),
        ({"time_limit": 11}, "at most 10 seconds"),
        ({"crews": 501}, "at most 500 crews"),
    ],
)
def test_caps_hold_for_an_edit_and_for_a_study_that_the_browser_brings(public, settings, words):
    visitor = Visitor(public)
    assert words in visitor.edit({"kind": "merge", "settings": settings})["problems"][0]
    visitor.shown["settings"] = stored_form(gridmend.load("ieee13").edit(**settings))
    assert words in visitor.start_job("uncertainty").status["problems"][0]


def test_each_address_has_its_own_request_rate_and_polls_are_counted_apart(public):
    busy, other = Visitor(public), Visitor(public)
    busy.web.headers["X-Forwarded-For"] = "192.0.2.1"
    statuses = [busy.get("share/none").status_code for _ in range(201)]
    assert statuses == [200] * 200 + [429]
    with pytest.raises(HTTPError) as refusal:
        busy.set("crews", 2)
    assert "200 requests a minute from one network address" in refusal.value.response.text
    assert busy.get("jobs/none").json() == {"unknown": True}
    assert flat(other.set("crews", 2)["state"]["settings"])["crews"] == 2


def test_stored_data_is_private_capped_and_expires(public, data):
    owner, other = Visitor(public), Visitor(public)
    assert "limit" in owner.upload("big.csv", LINES + b"\n" * 10_000)["problems"][0]
    base, link = owner.upload("north.csv", LINES)["base"], owner.share()["id"]
    assert len(link) == 32
    assert base not in json.dumps(other.edit(None)) + other.get("_dash-layout").text
    for route in ("share/", "share/..%2Fsecret", f"share/{base}", f"feeders/{base}.json"):
        assert '"settings"' not in other.get(route).text
    other.state = {"base": f"../shares/{link}", "settings": None}
    assert "has no feeder" in other.edit(None)["problems"][0]

    answers = [owner.share() for _ in range(30)]
    assert "storage is full" in answers[-1]["problems"][0]
    assert sum(file.stat().st_size for file in data.rglob("*.json")) <= 100_000
    for file in data.glob("shares/*"):
        os.utime(file, (0, time.time() - 31 * 86_400))
    assert "no longer kept" in other.get(f"share/{link}").json()["problems"][0]
    assert [owner.share()["id"]] == [file.stem for file in data.glob("shares/*")]


def test_no_uploads_a_job_that_overruns_and_a_share_of_the_first_format(tmp_path):
    (tmp_path / "shares").mkdir()
    shutil.copy(
        PROJECT / "tests/formats/samples/share-1.json", tmp_path / f"shares/{'a' * 32}.json"
    )
    with serving("--no-uploads", env=environment(data=tmp_path, max_job_seconds=1)) as address:
        visitor = Visitor(address, "ieee9500", time_limit=30, seed=7)
        assert "turned off" in visitor.upload("north.csv", LINES)["problems"][0]
        stopped = visitor.start_job("compare").until()
        assert stopped["problems"] == ["This site stops a calculation after 1 s."]
        stored = visitor.state = visitor.get(f"share/{'a' * 32}").json()["state"]
        assert_settings_kept(stored["settings"], visitor.edit(None)["state"]["settings"])


def test_two_web_processes_and_a_worker_serve_one_site(tmp_path):
    with redis_server(free_port()) as url:
        one, two, three = (
            environment(redis_url=url, cache=new_cache(tmp_path / name)) for name in "123"
        )
        with (
            running(*COMMAND, "worker", env=three),
            serving(env=one) as first,
            wsgi_server(env=two) as second,
        ):
            visitor = Visitor(first, **STORM)
            assert visitor.view("compare")["pending"]
            job, base = visitor.start_job("compare"), visitor.upload("a.csv", LINES)["base"]
            visitor.address = second
            assert job.until()["ended"]
            shown = visitor.view("compare")
            assert not shown["pending"]
            assert ONE_CREW in json.dumps(shown)
            visitor.state = {"base": base, "settings": None}
            assert visitor.edit(None)["title"] == "a"
