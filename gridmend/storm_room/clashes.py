"""Finds the reports that cannot both be true. Both stay, and the user is told."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gridmend.basics.errors import listed
from gridmend.planning.history import repaired_at, steps_so_far
from gridmend.study.state import JobState, busy_until
from gridmend.study.study import Study
from gridmend.work.problem import SAME_HOUR

MIN_OVERLAP_HOURS = 0.25
"""Times are reported roughly, so a shorter overlap is no clash."""


def clashes(study: Study) -> list[str]:
    """Return a sentence for each."""
    if not study.record.log:
        return []
    reported = [state for state in study.record.states if state.work and state.word is None]
    return [*_on_two_jobs(study, reported), *_out_of_order(study, reported), *_onto_damage(study)]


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
    """A switch that is reported closed must not have damage on its line, in its zones or on its way."""
    lines, network = study.feeder.lines, study.network
    for step, _, report in steps_so_far(study):
        if report and step.action == "close":
            line, damaged = lines.index[step.line], study.damage.line
            zones = network.heads[[lines.from_bus[line], lines.to_bus[line]]]
            is_beside = np.isin(network.heads[lines.to_bus[damaged]], zones)
            beside = [lines.names[own] for own in damaged[is_beside & ~network.switched[damaged]]]
            down = [
                name
                for name in dict.fromkeys([step.line, *step.after, *beside])
                if repaired_at(study, name, step.hour + SAME_HOUR) > step.hour + MIN_OVERLAP_HOURS
            ]
            if down:
                yield (
                    f"{step.line} is reported closed at {study.clock.hour_or_time(step.hour)}, "
                    f"before the work on {listed(down)} was done."
                )
