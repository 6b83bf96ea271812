"""The switching that has been done by the hour of re-planning, and the state that it has left."""

from functools import lru_cache
from itertools import groupby
from math import inf

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.network.zones import Configuration
from gridmend.study.study import Study
from gridmend.switching.moves import Mending, Move, Past, Spell
from gridmend.work.problem import SAME_HOUR
from gridmend.work.situation import Situation, Step


def earlier_steps(study: Study) -> tuple[Step, ...]:
    """Those of the plan before, taken or not."""
    if not (situation := study.record.situation):
        return ()
    return _steps_of_format_1(study, situation) if situation.steps is None else situation.steps


@lru_cache(maxsize=4)
def taken_steps(study: Study) -> tuple[Step, ...]:
    """The list is followed in order, so a late repair holds up its step and all that come after."""
    if not (situation := study.record.situation) or not (steps := earlier_steps(study)):
        return ()
    mended, index = _mending_so_far(study).mended, study.feeder.lines.index
    taken, hour = list[Step](), 0.0
    for planned, group in groupby(steps, key=lambda step: step.hour):
        together = [*group]
        ready = max([hour, *(mended[index[line]] for step in together for line in step.after)])
        hour = float(ready) if ready > planned + SAME_HOUR else planned
        if not situation.has_passed(hour):
            break
        taken += (step.model_copy(update={"hour": hour}) for step in together)
    return tuple(taken)


def moves_of(study: Study, steps: tuple[Step, ...]) -> list[Move]:
    index = study.feeder.lines.index
    return sorted(
        (Move(step.hour, index[step.line], step.action == "close") for step in steps),
        key=lambda move: move.hour,
    )


def _steps_of_format_1(study: Study, situation: Situation) -> tuple[Step, ...]:
    """That kept one tree, opened its lines at once, and closed each tie as its far end was lit."""
    lines, buses = study.feeder.lines, study.feeder.buses.names
    changed = dict.fromkeys([*(situation.opened or ()), *situation.closed_at])
    steps = [
        Step(hour=0, action="open", line=name)
        for name in changed
        if not lines.normally_open[lines.index[name]]
    ]
    for name, hour in situation.closed_at.items():
        ends = (buses[end[lines.index[name]]] for end in (lines.from_bus, lines.to_bus))
        hour = max(hour, *(situation.promised.get(bus, 0) for bus in ends))
        steps.append(Step(hour=hour, action="close", line=name))
    return tuple(sorted(steps, key=lambda step: step.hour))


def mending_of(study: Study, finish: Floats) -> Mending:
    """From the hour at which each job ends."""
    mended = np.zeros(len(study.feeder.lines))
    np.maximum.at(mended, study.damage.line, finish)
    return Mending(study.network, mended)


@lru_cache(maxsize=4)
def past_of(study: Study) -> Past | None:
    """By the steps taken and the work as it really went. Damage found since was there all along."""
    if not (situation := study.record.situation):
        return None
    return Past.of(_mending_so_far(study), moves_of(study, taken_steps(study)), situation.hour)


def _mending_so_far(study: Study) -> Mending:
    """A job that no crew has begun never ends."""
    finish, situation = np.full(len(study.damage.line), inf), study.record.situation
    for work in situation.work if situation else ():
        job = study.jobs_on(work.line)[work.job - 1]
        finish[job] = work.end(study.damage.hours[job])
    return mending_of(study, finish)


def present_spell(study: Study, mending: Mending) -> Spell:
    """The switches as they stand, with the repairs to come."""
    past = past_of(study)
    return mending.spell(study.now, past.spell.is_open if past else study.network.is_open)


def has_tie_closed(study: Study) -> bool:
    past = past_of(study) if taken_steps(study) else None
    return past is not None and bool((study.network.is_open & ~past.spell.is_open).any())


def present_network(study: Study) -> Configuration:
    """The tree that needs no new tie: what is lit is fed as it is now, and the rest as normal."""
    past = past_of(study) if taken_steps(study) else None
    return study.network.with_open(past.open_lines(study.network)) if past else study.network


def earlier_network(study: Study) -> Configuration | None:
    """The tree of the plan before, for all that is still dark."""
    situation, past, lines = study.record.situation, past_of(study), study.feeder.lines
    if situation is None or past is None or situation.opened is None:
        return None
    is_open = lines.normally_open.copy()  # A tie that was added since is open too.
    closed = [
        *situation.closed_at,
        *(step.line for step in earlier_steps(study) if step.action == "close"),
    ]
    is_open[[lines.index[name] for name in closed]] = False
    is_open[[lines.index[name] for name in situation.opened]] = True
    # A switch that has been taken away since cannot be opened.
    tree = study.network.with_open(is_open & study.switched)
    is_whole = tree.feeder.in_service.sum() == study.feeder.in_service.sum()
    is_same = np.array_equal(tree.feeder.supply.connected, study.feeder.supply.connected)
    return study.network.with_open(past.open_lines(tree)) if is_whole and is_same else None
