"""The line of jobs, on a clock that the tests turn."""

import pytest

from callbacks.services.board import MemoryBoard
from callbacks.services.queue import NO_WORKER, STOPPED, JobQueue
from layouts.site import Caps


class Site:
    def __init__(self, **caps):
        self.now = 1000.0
        self.queue = JobQueue(MemoryBoard(lambda: self.now), Caps(**caps))
        self.running = []

    def submit(self, token, keys=None, address="class"):
        """A job's one step is named after it, unless it is given others."""
        self.now += 0.001
        self.queue.submit(
            token, {"of": token}, [[key, key.upper()] for key in keys or token], address
        )

    def turn(self, idle=1):
        self.now += 0.001
        orders = self.queue.take_orders(dict.fromkeys(self.running, 0.5), idle)
        self.running = [key for key in self.running if key not in orders.stop]
        self.running += [key for key, _ in orders.start]
        return orders

    def run_all(self):
        """One at a time. Gives the steps in the order that they ran."""
        ran = []
        while self.turn().start:
            self.now += 0.01
            ran.append(self.running.pop())
            self.queue.finish(ran[-1], [])
        return "".join(ran)

    def wait(self, seconds, asking=""):
        for _ in range(seconds):
            self.now += 1
            self.turn(idle=0)
            for token in asking:
                self.queue.status(token)


@pytest.fixture
def site():
    return Site(jobs=2, job_seconds=90)


def test_jobs_start_in_order_of_arrival_and_know_their_place(site):
    for token in "ecadb":
        site.submit(token)
    assert [key for key, _ in site.turn(idle=4).start] == ["e", "c"]
    assert [site.queue.status(token).get("place") for token in "ecadb"] == [None, None, 1, 2, 3]
    assert site.queue.status("e")["title"] == "E"


def test_a_long_job_takes_turns_with_the_others(site):
    site.submit("long", "xyz")
    site.submit("a")
    site.submit("b")
    assert site.run_all() == "xabyz"
    assert site.queue.status("long") == {"title": "", "share": 0, "done": 3, "ended": True}


def test_one_address_cannot_crowd_out_another(site):
    for token in "abc":
        site.submit(token, address="flood")
    site.submit("z", address="home")
    assert site.run_all() == "azbc"


def test_equal_steps_are_run_once_and_outlive_one_cancel(site):
    for token in ("one", "two", "three"):
        site.submit(token, "pq")
    assert [key for key, _ in site.turn(idle=2).start] == ["p"]
    site.queue.cancel("one")
    assert site.turn(idle=0).stop == []
    site.queue.finish(site.running.pop(), [])
    assert site.run_all() == "q"
    assert all(site.queue.status(token)["ended"] for token in ("two", "three"))


def test_a_cancelled_job_never_runs_even_if_its_cancel_came_first(site):
    site.submit("a")
    site.queue.cancel("a")
    site.queue.cancel("b")
    site.submit("b")
    site.submit("c")
    assert site.run_all() == "c"
    assert site.queue.request_of("a") is None


def test_a_running_step_that_nobody_wants_is_stopped(site):
    site.submit("a")
    site.turn()
    site.queue.cancel("a")
    assert site.turn().stop == ["a"]


def test_waiting_is_neither_death_nor_counted_against_the_cap(site):
    site.submit("a")
    site.wait(300, asking="a")
    site.turn()
    site.wait(89, asking="a")
    assert site.queue.status("a")["share"] == 0.5
    site.wait(2, asking="a")
    assert site.queue.status("a")["problems"] == ["This site stops a calculation after 90 s."]
    assert site.running == []


def test_a_hidden_tab_keeps_its_place_and_a_closed_one_loses_it(site):
    for token in "abc":
        site.submit(token)
    site.wait(60, asking="c")
    assert site.queue.status("c")["place"] == 0
    site.queue.status("a")
    assert site.run_all() == "ac"
    site.wait(40)
    assert (site.queue.status("b"), site.queue.request_of("b")) == (None, None)


def test_a_dead_runner_and_a_missing_one_are_told_apart(site):
    site.submit("a")
    site.submit("b")
    site.turn()
    site.now += 11
    assert [site.queue.status(token)["problems"] for token in "ab"] == [[STOPPED], [NO_WORKER]]


def test_the_sites_own_jobs_use_only_an_idle_site(site):
    site.submit("s", address="")
    site.submit("a")
    assert [key for key, _ in site.turn(idle=2).start] == ["a"]
    site.wait(200)
    assert site.run_all() == "s"
