import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from tests.support import costly_files
from tests.support.servers import environment, server, serving
from tests.support.stored import flat
from tests.support.visitor import Visitor

LINES = b"from,to,hours,kw\nS,A,2,10\nA,B,3,30\n"
ENDLESS = (costly_files.MODEL + f"New Load.{'a' * 60} bus1=a\nBatchEdit Load.(a+)+b kw=1").encode()
"""A pattern that keeps the engine's process in compiled code."""
STATE = {"base": "ieee13", "settings": None}
DEEP = "[" * 100_000 + "]" * 100_000


@pytest.fixture(scope="module")
def visitor():
    with serving("--public") as address:
        yield Visitor(address)


def post_upload(visitor, asked):
    form = (
        {} if asked is None else {"asked": asked if isinstance(asked, str) else json.dumps(asked)}
    )
    headers = {"X-Gridmend": "upload"}
    return visitor.post("upload", data=form, files={"file": LINES}, headers=headers).json()


def post_share(visitor, body):
    text = body if isinstance(body, str | bytes) else json.dumps(body)
    return visitor.post("share", data=text, headers={"Content-Type": "application/json"}).json()


def eventually(condition):
    latest = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < latest
        time.sleep(0.1)
    return found


def living(processes, word=""):
    found = []
    for process in processes:
        with suppress(psutil.Error):
            if process.status() != psutil.STATUS_ZOMBIE and word in " ".join(process.cmdline()):
                found.append(process)
    return found


def busy_engines(web):
    engines = living(web.children(recursive=True), "opendss.engine")
    return [engine for engine in engines if engine.cpu_times().user > 2]


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (None, "'asked' is missing"),
        ("{", "not valid JSON"),
        pytest.param(DEEP, "nested too deeply", id="deep"),
        ([], "should be a valid dictionary"),
        ({}, "'paths' is missing"),
        ({"paths": [1]}, "should be a valid string"),
        ({"paths": ["a.csv", "b.csv"]}, "has 1 file, but names 2"),
        ({"paths": ["a.csv"], "source": []}, "'source' should be"),
        ({"paths": ["a.csv"], "list": {}}, "'list' should be"),
        ({"paths": ["a.csv"], "shown": 1}, "'shown' should be"),
        ({"paths": ["a.csv"], "list": "damage"}, "Open one first"),
    ],
)
def test_a_malformed_upload_is_refused(visitor, asked, words):
    assert words in post_upload(visitor, asked)["problems"][0]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("", "is empty"),
        (b"\xff", "not UTF-8"),
        pytest.param(DEEP, "nested too deeply", id="deep"),
        ({"state": STATE}, "'place' is missing"),
        ({"state": [], "place": {}}, "'state' should be"),
        ({"state": {"base": 1}, "place": {}}, "'state.base' should be"),
        ({"state": {"base": "none"}, "place": {}}, "has no feeder"),
        ({"state": STATE | {"settings": {"crews": 0}}, "place": {}}, "1 or more"),
        ({"state": STATE, "pinned": "x", "place": {}}, "'pinned' should be"),
        ({"state": STATE, "place": {"hour": float("nan")}}, "view cannot be shared"),
        ({"state": STATE, "place": {"a": json.loads("[" * 99 + "]" * 99)}}, "cannot be shared"),
        ({"state": STATE, "place": {}, "name": "n" * 201}, "at most 200 characters"),
        ({"state": STATE, "place": {}, "name": 7}, "'name' should be"),
        pytest.param(" " * 4_100_000, "4.1 MB, and the limit is 4 MB", id="large"),
    ],
)
def test_a_malformed_share_is_refused(visitor, body, words):
    assert words in post_share(visitor, body)["problems"][0]


def test_a_share_keeps_its_name(visitor):
    body = {
        "state": visitor.state,
        "pinned": visitor.state,
        "place": {"hour": 2},
        "name": "é" * 200,
    }
    assert visitor.get(f"share/{post_share(visitor, body)['id']}").json() == body | {"version": 1}


def test_the_sites_caps_hold_while_reading(visitor):
    [problem] = visitor.upload("a.csv", costly_files.chain(70_000).encode())["problems"]
    assert "over 60,000 rows" in problem
    assert "limit is 50 MB" in visitor.upload("a.zip", costly_files.many_rows(13))["problems"][0]
    long_names = "from,to\n" + "".join(f"S,{'a' * 1900}{n}\n" for n in range(2000))
    assert "study in these files is 11" in visitor.upload("a.csv", long_names)["problems"][0]


def test_a_new_feeder_opens_though_the_one_shown_is_lost(visitor):
    assert "base" in post_upload(visitor, {"paths": ["a.csv"], "shown": {"base": "0" * 64}})


def test_a_list_changes_the_study_that_is_shown(visitor):
    answer = visitor.upload("a.csv", b"line,hours\n650-632,2\n")
    assert (flat(answer["settings"])["damage"], answer["settings"]["options"]) == (
        {"650-632": 2},
        {},
    )


def test_uploads_that_come_together_take_turns(visitor):
    others = [Visitor(visitor.address) for _ in range(5)]
    table = costly_files.chain(5000).encode()
    with ThreadPoolExecutor(5) as pool:
        answers = pool.map(lambda other: other.upload("a.csv", table), others)
    assert [answer.get("problems") for answer in answers] == [None] * 5


def test_the_street_credit_links_to_its_licence(visitor):
    assert "www.openstreetmap.org" in visitor.get("_dash-layout").text


def test_a_reading_that_overruns_is_ended_with_its_engine():
    with server(env=environment(max_read_seconds=3)) as (address, web):
        visitor = Visitor(address)
        assert "stops reading after 3 s" in visitor.upload("a.dss", ENDLESS)["problems"][0]
        eventually(lambda: not living(web.children(recursive=True), "opendss.engine"))
        assert "base" in visitor.upload("a.csv", LINES)


def test_a_reading_that_takes_too_much_memory_is_ended():
    with serving(env=environment(max_read_memory_mb=300)) as address:
        visitor, empty_lists = Visitor(address), b"[" + b"[]," * 10_000_000 + b"[]]"
        assert "at 300 MB of memory" in visitor.upload("a.json", empty_lists)["problems"][0]
        assert "base" in visitor.upload("a.csv", LINES)


@pytest.mark.parametrize(
    ("victim", "ending"), [("web", "kill"), ("web", "terminate"), ("reader", "kill")]
)
def test_no_reader_or_engine_outlives_its_parent(victim, ending):
    with ThreadPoolExecutor(1) as pool, server() as (address, web):
        answer = pool.submit(Visitor(address).upload, "a.dss", ENDLESS)
        eventually(lambda: busy_engines(web))
        assert flat(Visitor(address).set("crews", 2)["state"]["settings"])["crews"] == 2
        reader = living(web.children(recursive=True), "reader_process")[0]
        family = [reader, *reader.children(recursive=True)]
        try:
            getattr(web if victim == "web" else reader, ending)()
            eventually(lambda: not living(family))
        finally:
            for process in living(family):
                process.kill()
        if victim == "reader":
            assert "reader crashed" in answer.result()["problems"][0]
