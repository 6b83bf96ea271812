"""Small storms to live through, and a naive judge of whether crews could follow a plan."""

from collections import defaultdict
from itertools import pairwise

import gridmend
from gridmend.output.progress_words import progress_word
from gridmend.storm_room.replanning import study_at
from tests.support.oracle import opened, study_from

MONDAY = "2026-09-14T06:00"
FAN = "line,from,to,kw,customers\n" + "".join(
    f"{bus.lower()},S,{bus},{kw},{kw // 10}\n"
    for bus, kw in zip("ABCDEF", (100, 80, 60, 40, 20, 10), strict=True)
)
"""Six lines from one source, so that each repair lights one bus."""
SLACK = 1e-6


def with_sheet(study, text, name="sheet.csv"):
    return opened({name: text}, study)


def fan(tickets, **settings):
    """The fan with these rows of `ticket,line,hours`, or with a whole sheet."""
    sheet = tickets if tickets.startswith("ticket,") else "ticket,line,hours\n" + tickets
    return with_sheet(study_from(FAN).edit(**{"crews": 1} | settings), sheet)


def at(study, hour):
    """The study at this hour, if its plan has been followed."""
    return study_at(gridmend.plan(study), hour)


def job(study, ticket):
    """The state of a ticket's latest job."""
    return getattr(study, "study", study).record.called(ticket)[-1]


def word(study, ticket):
    study = getattr(study, "study", study)
    return progress_word(job(study, ticket), study.now)


def repair(plan, ticket):
    return [one for one in plan.repairs if one.ticket == ticket][-1]


def times(plan, ticket):
    return repair(plan, ticket).start, repair(plan, ticket).finish


def routes(plan):
    """Each crew's tickets, in order."""
    found = defaultdict(list)
    for one in plan.repairs:
        found[one.crew_name].append(one.ticket)
    return dict(found)


def reopened(study, folder):
    """The study, saved and opened again."""
    gridmend.save(study, folder / "study.json")
    return gridmend.load(folder / "study.json")


def assert_workable(plan):
    """Every open job has one crew that is free for it, once the job is ready. Reports may clash."""
    study, now = plan.study, plan.study.now
    states = {state.job.id: state for state in study.jobs}
    assert sorted(one.id for one in plan.repairs) == sorted(
        id for id, state in states.items() if state.stage != "on hold"
    )
    by_crew = defaultdict(list)
    for one in plan.repairs:
        state, crew = states[one.id], study.roster.crews[one.crew - 1]
        by_crew[one.crew].append(one)
        assert one.energized >= one.finish - SLACK
        if state.has_started:
            assert crew.id == state.work.crew
            assert abs(one.start - state.work.start) < SLACK
            assert abs(one.finish - state.work.finish) < SLACK
            continue
        assert one.start >= max(now, crew.from_hour, state.job.not_before) - SLACK
        assert one.finish >= one.start + state.hours - SLACK
        assert crew.kind == (one.crew_kind if study.roster.count_of("tree") else "line")
        for tree in plan.repairs if one.crew_kind == "line" else ():
            if (tree.line, tree.crew_kind) == (one.line, "tree"):
                assert one.start >= tree.finish - SLACK
    for own in by_crew.values():
        own.sort(key=lambda one: (not states[one.id].has_started, one.start))
        free = 0
        for before, after in pairwise(own):
            free = max(free, before.finish)
            if not states[after.id].is_reported:
                assert after.start >= free - SLACK or states[after.id].has_started
