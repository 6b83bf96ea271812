"""The switching that has been done by now, the state that it has left, and who has been without power."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from math import inf
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from gridmend.basics.arrays import Floats, rows_of
from gridmend.network.zones import Configuration
from gridmend.planning.interruptions import Failures, Interruptions, replayed
from gridmend.study.orders import Step
from gridmend.study.reports import StepReport, standing
from gridmend.study.state import busy_until
from gridmend.study.study import Study
from gridmend.switching.moves import Mending, Move, Past, Spell
from gridmend.work.problem import SAME_HOUR

if TYPE_CHECKING:
    from gridmend.planning.results.switching_order import SwitchingStep

StepKey = tuple[str, Literal["open", "close"], int]
"""A step's line, its action, and how many steps before it have the same two."""


class TakenStep(NamedTuple):
    step: Step
    """With the hour at which it was taken."""
    place: int
    """In the orders, from 0."""
    is_reported: bool


def earlier_steps(study: Study) -> tuple[Step, ...]:
    """Return the steps of the plan before, taken or not."""
    return study.record.orders.steps if study.record.orders else ()


def step_keys(steps: Iterable["Step | SwitchingStep"]) -> list[StepKey]:
    """Return the names by which reports know these steps, which a re-plan does not change."""
    seen, keys = Counter[tuple[str, str]](), list[StepKey]()
    for step in steps:
        keys.append((step.line, step.action, seen[step.line, step.action]))
        seen[step.line, step.action] += 1
    return keys


@lru_cache(maxsize=4)
def steps_so_far(study: Study) -> tuple[TakenStep, ...]:
    """Return the steps that were reported as taken, or that the plan's word has as taken, by hour.

    The list is followed in order. So a late repair holds up its step, and all that come after it on
    the feeders that the list ties together.
    """
    steps, told = earlier_steps(study), _reported_steps(study)
    if not steps and not told:
        return ()
    keys = step_keys(steps)
    group_of, reached = _groups_of_feeders(study, steps), dict[int, float]()
    taken = [
        TakenStep(Step(hour=hour, action=action, line=line), len(steps), True)
        for (line, action, occurrence), hour in told.items()
        if hour < inf and (line, action, occurrence) not in keys
    ]
    places = sorted(range(len(steps)), key=group_of.__getitem__)
    for (group, planned), together in groupby(places, lambda at: (group_of[at], steps[at].hour)):
        own = [*together]
        awaited = [_repaired_at(study, line, planned) for at in own for line in steps[at].after]
        ready = max([reached.get(group, 0.0), *awaited])
        due, latest = ready if ready > planned + SAME_HOUR else planned, 0.0
        for place in own:
            hour = told.get(keys[place], max(due, latest))
            latest = max(latest, hour)
            # At hour 0, nothing has happened yet unless somebody says so.
            if hour <= study.now + SAME_HOUR and (study.now or keys[place] in told):
                step = steps[place].model_copy(update={"hour": hour})
                taken.append(TakenStep(step, place, keys[place] in told))
        reached[group] = max(reached.get(group, 0.0), latest)
    return tuple(sorted(taken, key=lambda one: (one.step.hour, one.place)))


def _reported_steps(study: Study) -> dict[StepKey, float]:
    """Return the hour at which each was taken. It is never, for one that is said not to have been by now."""
    told = dict[StepKey, float]()
    for entry in standing(study.record.log):
        if isinstance(entry, StepReport):
            key = (entry.line, entry.action, entry.occurrence)
            told[key] = inf if entry.taken_at is None else entry.taken_at
            if entry.taken_at is None and entry.at < study.now:
                del told[key]  # There have been new orders since.
    return told


def _groups_of_feeders(study: Study, steps: tuple[Step, ...]) -> list[int]:
    """Return a number for each step that is the same wherever these steps tie feeders together."""
    feeder, lines = study.feeder, study.feeder.lines
    feeder_of = feeder.supply.nearest_marked(np.isin(feeder.supply.parent, feeder.sources))
    worked = [lines.index[step.line] for step in steps]
    ends = feeder_of[np.column_stack([lines.from_bus, lines.to_bus])[worked]]
    for tie in np.flatnonzero(lines.normally_open[worked]).tolist():
        ends[ends == ends[tie, 0]] = ends[tie, 1]
    return ends[:, 1].tolist()


def _repaired_at(study: Study, line: str, hour: float) -> float:
    """Return when the damage that a line had by this hour is repaired. That may be never."""
    states = (study.jobs[job] for job in study.jobs_on(line))
    return max((busy_until(one) for one in states if one.job.failed < hour), default=0.0)


def taken_steps(study: Study) -> tuple[Step, ...]:
    return tuple(one.step for one in steps_so_far(study))


def coming_steps(study: Study) -> tuple[Step, ...]:
    """Return the steps of the plan before that have not been taken."""
    taken = {one.place for one in steps_so_far(study)}
    return tuple(step for place, step in enumerate(earlier_steps(study)) if place not in taken)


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


@lru_cache(maxsize=4)
def _history(study: Study) -> tuple[Past, Interruptions]:
    now, feeder = study.now, study.feeder
    finish = np.array([busy_until(state) for state in study.jobs], dtype=np.float64)
    mending = mending_of(study, finish)
    moves = moves_of(study, taken_steps(study))
    spells = [*mending.spells(mending.spell(0.0, study.network.is_open), moves)]
    finish[finish > now + SAME_HOUR] = inf
    failures = Failures(study.damage.line, np.minimum(study.failed, now), finish)
    found = replayed(study.network, failures, spells)
    hours = np.where(feeder.supply.connected, found.last_on(len(feeder.buses)), inf)
    return Past(spells[-1]._replace(start=now), hours), found


def harm_spared(study: Study) -> float:
    """Return the weight times the hours for which buses had power before they last lost it."""
    if (past := past_interruptions(study)) is None:
        return 0.0
    buses, now = len(study.feeder.buses), study.now
    return float(
        study.weights @ (past.last_on(buses).clip(max=now) - past.hours_by_bus(buses, now))
    )


def present_spell(study: Study, mending: Mending) -> Spell:
    """Return the switches as they stand, with the repairs to come."""
    past = _past_if_switched(study)
    return mending.spell(study.now, past.spell.is_open if past else study.network.is_open)


def _past_if_switched(study: Study) -> Past | None:
    return past_of(study) if taken_steps(study) else None


def has_tie_closed(study: Study) -> bool:
    past = _past_if_switched(study)
    return past is not None and bool((study.network.is_open & ~past.spell.is_open).any())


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
