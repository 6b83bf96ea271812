"""Finds the reports that cannot both be true. Both stay, and the user is told."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

import numpy as np

from gridmend.basics.arrays import Flags
from gridmend.basics.errors import listed
from gridmend.planning.history import mending_of
from gridmend.study.state import JobState, busy_until
from gridmend.study.steps_taken import repaired_at, steps_so_far
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR

MIN_OVERLAP_HOURS = 0.25
"""Times are reported roughly, so a shorter overlap is no clash."""


def clashes(study: Study) -> list[str]:
    """Return a sentence for each."""
    if not study.record.log:
        return []
    reported = [state for state in study.record.states if state.work and state.word is None]
    of_jobs = [*_on_two_jobs(study, reported), *_out_of_order(study, reported)]
    return [*of_jobs, *_onto_damage(study)]


def _on_two_jobs(study: Study, reported: list[JobState]) -> Iterator[str]:
    by_crew = defaultdict[int, list[tuple[float, float, JobState]]](list)
    for state in reported:
        assert state.work
        begin = state.work.start if state.has_started else state.work.set_off
        by_crew[state.work.crew].append((begin, busy_until(state), state))
    for crew, spans in by_crew.items():
        spans.sort(key=lambda span: span[:2])
        _, latest, earlier = spans[0]
        for begin, end, state in spans[1:]:
            if min(end, latest) - begin > MIN_OVERLAP_HOURS:
                is_guess = {"crew", "start"} & {*earlier.assumed, *state.assumed}
                yield (
                    f"{study.roster[crew].crew} is on two jobs at {study.clock.hour_or_time(begin)}: "
                    f"{earlier.job.title} and {state.job.title}."
                    + (
                        " Part of that is assumed, so say who did each, and when."
                        if is_guess
                        else ""
                    )
                )
            if end > latest:
                latest, earlier = end, state


def _out_of_order(study: Study, reported: list[JobState]) -> Iterator[str]:
    with_trees = {state.job.line for state in study.record.placed if state.job.crew_kind == "tree"}
    for state in (one for one in reported if one.has_started and one.job.line):
        assert state.work
        start, title = state.work.start, state.job.title
        if state.job.failed > start + MIN_OVERLAP_HOURS:
            yield f"The work on {title} began before its line is said to have failed."
        if state.job.crew_kind == "line" and state.job.line in with_trees:
            others = (study.jobs[job] for job in study.jobs_on(state.job.line))
            trees = (
                one for one in others if one.job.crew_kind == "tree" and one.job.failed <= start
            )
            # Where the start is only a guess, the tree work need only have come before the finish.
            limit = min(busy_until(state), study.now) if "start" in state.assumed else start
            if any(busy_until(tree) > limit + MIN_OVERLAP_HOURS for tree in trees):
                yield f"The work on {title} began before the tree work on its line was done."


def _onto_damage(study: Study) -> Iterator[str]:
    """A switch that is reported closed must not have damage on its way, or joined to what it feeds."""
    lines, network = study.feeder.lines, study.network
    is_open = network.is_open.copy()
    for step, _, report in steps_so_far(study):
        line, damaged, was_open = lines.index[step.line], study.damage.line, is_open.copy()
        is_open[line] = step.action == "open"
        if not report or step.action == "open":
            continue
        zones = network.heads[[lines.from_bus[line], lines.to_bus[line]]]
        is_beside = np.isin(network.heads[lines.to_bus[damaged]], zones)
        beside = [lines.names[own] for own in damaged[is_beside & ~network.switched[damaged]]]
        down = [
            name
            for name in dict.fromkeys([step.line, *step.after, *beside])
            if repaired_at(study, name, step.hour + SAME_HOUR) > step.hour + MIN_OVERLAP_HOURS
        ]
        closed = f"{step.line} is reported closed at {study.clock.hour_or_time(step.hour)}"
        if down:
            yield f"{closed}, before the work on {listed(down)} was done."
            continue
        before, after = (_back_fed_damage(study, step.hour, one) for one in (was_open, is_open))
        if joined := [lines.names[own] for own in np.flatnonzero(after & ~before)]:
            yield f"{closed}, onto damage on {listed(joined)} that had not been isolated."


def _back_fed_damage(study: Study, hour: float, is_open: Flags) -> Flags:
    """Return for each line whether it is down at this hour, and no open switch parts it from a back-feed."""
    lines, network = study.feeder.lines, study.network
    finish = np.array([busy_until(state) for state in study.jobs])
    is_to_do = (study.failed < hour + SAME_HOUR) & (finish > hour + MIN_OVERLAP_HOURS)
    mending = mending_of(study, np.where(is_to_do, inf, 0.0))
    is_down = mending.mended > hour
    is_tied = mending.is_tied(mending.interval(hour, is_open | is_down).state_at(hour))
    is_reached = ~is_open & (is_tied[lines.from_bus] | is_tied[lines.to_bus])
    zones = network.heads[np.append(lines.from_bus[is_reached], lines.to_bus[is_reached])]
    is_in_zone = np.isin(network.heads[lines.to_bus], zones)
    return is_down & np.where(network.switched, is_reached, is_in_zone)
