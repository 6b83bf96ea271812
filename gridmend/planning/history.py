"""The state that the switching so far has left, and who has been without power."""

from functools import lru_cache
from math import inf

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.network.zones import Configuration
from gridmend.planning.interruptions import Failures, Interruptions, replayed
from gridmend.study.orders import Step
from gridmend.study.state import busy_until
from gridmend.study.steps_taken import taken_steps
from gridmend.study.study import Study
from gridmend.switching.moves import Interval, Mending, Move, Past
from gridmend.work.problem import SAME_HOUR


def moves_of(study: Study, steps: tuple[Step, ...]) -> list[Move]:
    index = study.feeder.lines.index
    return sorted(
        (Move(step.hour, index[step.line], step.action == "close") for step in steps),
        key=lambda move: move.hour,
    )


def mending_of(study: Study, finish: Floats) -> Mending:
    """Return when each line is repaired, given the hour at which each job ends."""
    mended = np.zeros(len(study.feeder.lines))
    np.maximum.at(mended, study.damage.line, finish)
    return Mending(study.network, mended)


def past_of(study: Study) -> Past | None:
    """Return the switches as they stand and who has power, once the storm is being run."""
    return _history(study)[0] if study.record.is_running else None


def past_interruptions(study: Study) -> Interruptions | None:
    """Return those that have begun by now, or None if each bus has had only one, from hour 0.

    A line that is still to fail counts as down from now.
    """
    return _history(study)[1] if study.failed.any() or taken_steps(study) else None


def interruptions_so_far(study: Study) -> Interruptions:
    """Return those that began before now. One that has not ended has no hour `on`."""
    found = _history(study)[1]
    return rows_of(found, np.flatnonzero(found.off < study.now - SAME_HOUR))


def interruptions_if(study: Study, finish: Floats) -> Interruptions:
    """Return those that the steps taken would have left, had each job ended at this hour."""
    return _replay(study, finish)[1]


def _replay(study: Study, finish: Floats) -> tuple[list[Interval], Interruptions]:
    mending, moves = mending_of(study, finish), moves_of(study, taken_steps(study))
    intervals = [*mending.intervals(mending.interval(0.0, study.network.is_open), moves)]
    so_far = np.where(finish > study.now + SAME_HOUR, inf, finish)
    failures = Failures(study.damage.line, np.minimum(study.failed, study.now), so_far)
    return intervals, replayed(study.network, failures, intervals)


@lru_cache(maxsize=4)
def _history(study: Study) -> tuple[Past, Interruptions]:
    feeder, finish = study.feeder, np.array([*map(busy_until, study.jobs)], dtype=np.float64)
    intervals, found = _replay(study, finish)
    hours = np.where(feeder.supply.connected, found.last_on(len(feeder.buses)), inf)
    return Past(intervals[-1]._replace(start=study.now), hours), found


def harm_spared(study: Study) -> float:
    """Return the weight times the hours for which buses had power before they last lost it."""
    if (past := past_interruptions(study)) is None:
        return 0.0
    buses, now = len(study.feeder.buses), study.now
    return float(
        study.weights @ (past.last_on(buses).clip(max=now) - past.hours_by_bus(buses, now))
    )


def present_interval(study: Study, mending: Mending) -> Interval:
    """Return the switches as they stand, with the repairs to come."""
    past = _past_if_switched(study)
    return mending.interval(study.now, past.interval.is_open if past else study.network.is_open)


def _past_if_switched(study: Study) -> Past | None:
    return past_of(study) if taken_steps(study) else None


def has_tie_closed(study: Study) -> bool:
    past = _past_if_switched(study)
    return past is not None and bool((study.network.is_open & ~past.interval.is_open).any())


def present_network(study: Study) -> Configuration:
    """Return the tree that needs no new tie: what has power is fed as it is now, and the rest as normal."""
    past = _past_if_switched(study)
    return study.network.with_open(past.open_lines(study.network)) if past else study.network


def earlier_network(study: Study) -> Configuration | None:
    """Return the tree of the plan before, for all that is still without power."""
    orders, lines = study.record.orders, study.feeder.lines
    if orders is None or orders.opened is None or (past := past_of(study)) is None:
        return None
    is_open = lines.normally_open.copy()  # A tie that was added since is open too.
    is_open[[lines.index[step.line] for step in orders.steps if step.action == "close"]] = False
    is_open[[lines.index[name] for name in orders.opened]] = True
    # A switch that has been taken away since cannot be opened.
    tree = study.network.with_open(is_open & study.switched)
    is_whole = tree.feeder.in_service.sum() == study.feeder.in_service.sum()
    is_same = np.array_equal(tree.feeder.supply.connected, study.feeder.supply.connected)
    return study.network.with_open(past.open_lines(tree)) if is_whole and is_same else None
