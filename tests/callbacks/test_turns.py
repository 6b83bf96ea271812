from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack

import pytest

from callbacks.services.turns import Turns
from gridmend import InputError


def take(turns):
    try:
        with turns.taken():
            return "served"
    except InputError:
        return "busy"


def test_behind_slow_work_only_those_with_a_seat_wait():
    turns = Turns(at_once=1, seats=2, patience=60, stall=0.05)
    with ThreadPoolExecutor(5) as pool, ExitStack() as slow_work:
        slow_work.enter_context(turns.taken())
        answers = as_completed([pool.submit(take, turns) for _ in range(5)], timeout=30)
        assert [next(answers).result() for _ in range(3)] == ["busy"] * 3
        slow_work.close()
        assert [answer.result() for answer in answers] == ["served"] * 2


def test_patience_ends_and_a_fault_gives_the_turn_back():
    turns = Turns(at_once=1, seats=1, patience=0.05, stall=60)
    with turns.taken():
        assert take(turns) == "busy"
    with pytest.raises(KeyError), turns.taken():
        raise KeyError
    assert take(turns) == "served"
