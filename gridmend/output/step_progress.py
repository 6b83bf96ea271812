"""Where each switching step stands, and when it is due, in words."""

from gridmend.basics.errors import listed
from gridmend.output.wording import when
from gridmend.planning.results.plan import Plan
from gridmend.storm_room.holds import holds_awaited
from gridmend.study.steps_taken import TakenStep, step_keys, step_reports, steps_so_far
from gridmend.study.study import Study

NO_TIME = "No time yet"


def taken_words(plan: Plan) -> list[str]:
    """Return such as 'done (assumed)' or 'not yet' for each step. One that waits its turn has none."""
    taken, reports = steps_so_far(plan.study), step_reports(plan.study)
    coming = step_keys(plan.switching)[len(taken) :]
    return [*map(_taken_word, taken), *("not yet" * reports.is_not_yet(key) for key in coming)]


def _taken_word(taken: TakenStep) -> str:
    if taken.report is None:
        return "done (assumed)"
    return "done" if taken.has_reported_time else "done (time assumed)"


def time_words(plan: Plan) -> list[str]:
    """Return each step's time, such as 'Mon 18:30' or 'Hour 2'. One that waits for a hold has none."""
    times = (when(plan.study, step.hour) for step in plan.switching)
    return [
        NO_TIME if held else time[0].upper() + time[1:]
        for time, held in zip(times, holds_awaited(plan), strict=True)
    ]


def skipped_sentence(study: Study) -> str:
    """Name the steps that have just been skipped, since they have left the list."""
    skipped = step_reports(study).skipped
    if not skipped:
        return ""
    words = f"Skipped: {listed([f'{action} {line}' for line, action, _ in skipped], 4)}."
    if any(action == "open" for _, action, _ in skipped):
        words += " Later steps on those feeders count as taken only if you report them."
    return words


def not_yet_sentence(plan: Plan) -> str:
    """Name the steps that hold up the rest of their lists."""
    reports = step_reports(plan.study)
    if not any(map(reports.is_not_yet, reports.latest)):
        return ""
    keys = filter(reports.is_not_yet, step_keys(plan.switching))
    names = [f"{action} {line}" for line, action, _ in keys]
    words = f"Not taken yet: {listed(names, 4)}. Later steps on those feeders wait for your report."
    return words if names else ""
