"""Jobs and large studies on a real server. Workers are spawned afresh on every system."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from callbacks.services.redis_link import LOST
from tests.support.servers import COMMAND, environment, free_port, running, server, serving
from tests.support.small_storm import STORM
from tests.support.stored import flat
from tests.support.visitor import Visitor

ENDLESS = {"time_limit": 600, "crews": 7}


@pytest.fixture(scope="module")
def site():
    with server(env=environment(max_jobs=1)) as served:
        yield served


def test_a_cancel_frees_the_same_worker_for_the_next_in_line(site):
    address, process = site
    slow = Visitor(address, "ieee9500", **ENDLESS).start_job("restore").running()
    workers = process.children()
    dropped, last = (Visitor(address, "ieee34", seed=seed) for seed in (11, 12))
    jobs = [visitor.start_job("restore") for visitor in (dropped, last)]
    assert [job.poll()["place"] for job in jobs] == [1, 2]
    jobs[0].cancel()
    slow.cancel()
    assert jobs[1].until()["ended"]
    assert [visitor.edit(None)["pending"] for visitor in (dropped, last)] == [True, False]
    assert process.children() == workers


def test_a_solver_that_will_not_stop_is_killed(site):
    stubborn = Visitor(site[0], "ieee123", crews=6, method="exact", time_limit=600)
    stubborn.edit({"kind": "thesis_storm", "seed": 0})
    job = stubborn.start_job("restore")
    job.until(lambda status: status["share"] > 4 / 600)
    job.cancel()
    assert Visitor(site[0], **STORM).start_job("compare").until()["ended"]


@pytest.fixture
def own_site():
    """No other test has made it start a helper."""
    with server() as started:
        yield started


def test_a_large_study_is_answered_outside_the_web_process_and_only_once(own_site):
    address, process = own_site
    before = set(process.children())
    visitor = Visitor(address, "ieee9500", ties="best")
    request = {"state": visitor.state, "edit": {"kind": "thesis_storm", "seed": 0}}

    def answer(_):
        own = Visitor(address)
        while (response := own.post("ask/edit", json=request)).status_code == 202:
            assert own.get("health").status_code == 200
        return response.text

    with ThreadPoolExecutor(8) as pool:
        [reply] = set(pool.map(answer, range(8)))
    assert "2,751 broken lines" in reply
    # A second piece of work at the same time would have started a second helper.
    assert len(set(process.children()) - before) == 1


def test_a_helper_that_was_ended_while_idle_is_replaced(own_site):
    address, process = own_site
    visitor = Visitor(address, "ieee9500", ties="best")
    before = set(process.children())
    visitor.edit({"kind": "thesis_storm", "seed": 0})
    [helper] = set(process.children()) - before
    helper.kill()
    helper.wait(10)
    assert flat(visitor.set("crews", 9)["state"]["settings"])["crews"] == 9


@pytest.mark.parametrize("body", ["[" * 100_000, "null", '{"state": 3}', "{"])
@pytest.mark.parametrize("route", ["ask/edit", "ask/view", "jobs/a"])
def test_a_malformed_request_is_refused(site, route, body):
    response = Visitor(site[0]).post(route, data=body, headers={"Content-Type": "application/json"})
    assert (response.status_code, list(response.json())) == (200, ["problems"])


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_no_child_outlives_the_server(ending):
    with server() as (address, process):
        visitor = Visitor(address, "ieee9500", **ENDLESS)
        visitor.edit({"kind": "thesis_storm", "seed": 0})
        visitor.start_job("restore").running()
        children = process.children(recursive=True)
        assert len(children) >= 2
        getattr(process, ending)()
        alive = psutil.wait_procs(children, timeout=10)[1]
        assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []


def test_a_cache_folder_that_cannot_be_written_to_is_named_at_once(tmp_path):
    (tmp_path / "cache").write_text("A file is in the way.")
    with serving(env=environment(cache=tmp_path / "cache")) as address:
        visitor = Visitor(address, "ieee34")
        assert visitor.reply["pending"]
        [problem] = visitor.start_job("restore").status["problems"]
        assert "cannot write to its cache folder" in problem


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="It needs to freeze a process")
def test_a_hung_redis_leaves_quick_plans_and_says_so():
    port = free_port()
    site = environment(redis_url=f"redis://127.0.0.1:{port}/0", max_requests_per_minute=1000)
    command = ("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "")
    with running(*command) as redis, serving(env=site) as address:
        assert any("Ready to accept" in line for line in redis.stdout)
        visitor = Visitor(address, "ieee34")
        redis.send_signal(signal.SIGSTOP)
        assert flat(visitor.set("crews", 3)["state"]["settings"])["crews"] == 3
        assert visitor.start_job("restore").status == {"problems": [LOST]}


def test_a_job_that_is_cancelled_before_a_worker_comes_never_runs():
    port = free_port()
    site = environment(redis_url=f"redis://127.0.0.1:{port}/0")
    command = ("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "")
    with running(*command) as redis, serving(env=site) as address:
        assert any("Ready to accept" in line for line in redis.stdout)
        dropped, kept = (Visitor(address, "ieee34", seed=seed) for seed in (1, 2))
        dropped.start_job("restore").cancel()
        job = kept.start_job("restore")
        with running(*COMMAND, "worker", "--jobs", "1", env=site):
            assert job.until()["ended"]
        assert [visitor.edit(None)["pending"] for visitor in (dropped, kept)] == [True, False]


def test_a_public_site_works_out_the_first_plan_unasked():
    with serving("--public") as address:
        visitor = Visitor(address, "ieee9500")
        for _ in range(240):
            if not (reply := visitor.edit(None))["pending"]:
                break
            time.sleep(0.25)
        assert reply["shown"]["outcome"]["method"] == "best"
