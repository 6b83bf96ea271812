"""What a storm room reads out: estimates, promised times, and what a re-plan changed."""

from math import inf

import numpy as np

from gridmend.analyses.estimates import Estimate, Estimates
from gridmend.basics.errors import counted, listed
from gridmend.network.feeder import NONE
from gridmend.output.phrases import change, harm_unit
from gridmend.output.step_progress import not_yet_sentence, skipped_sentence
from gridmend.output.wording import percent, when
from gridmend.planning.results.plan import Plan
from gridmend.planning.stages.rows import meets_deadlines
from gridmend.storm_room.clashes import clashes
from gridmend.storm_room.tickets import doubtful
from gridmend.study.orders import hours_of_buses
from gridmend.study.study import Study
from gridmend.work.problem import ROUNDING, SAME_HOUR
from gridmend.work.shifts import DAY

COUNTED = {"customers": "90% of customers", "kw": "90% of the load", "weight": "90% of the weight"}
MOST_DEADLINES, MAX_CLASHES = 6, 3
NOTABLE_SHARE = 0.03


def estimate_sentence(found: Estimates, one: Estimate) -> str:
    study, who = found.plan.study, COUNTED[found.counts]
    if one.p50 is None or one.p90 is None:
        waiting = one.name if one.scope == "bus" else who
        return f"There is no time yet for {waiting}, since a job that it waits for is on hold."
    if one.scope == "bus" and one.p90 <= study.now:
        return (
            f"{one.name} has had power since {when(study, one.p90)}."
            if one.p90
            else f"{one.name} has power."
        )
    sure, likely = when(study, one.p90, "by"), when(study, one.p50, "by")
    if one.scope == "bus":
        rest = DAY - max(hours for _, hours in study.shifts)
        resting = " The crews rest in between." if 0 < rest < one.p90 - one.p50 else ""
        return f"{one.name} is 90% sure to be back {sure}, and as likely as not {likely}.{resting}"
    if one.all_back_p90 is None:
        most = (
            f"is on for {who}"
            if one.p90 <= study.now
            else f"is 90% sure to be back for {who} {sure}"
        )
        return f"Power {most}. Some of the rest wait for a job on hold."
    everyone = when(study, one.all_back_p90, "by")
    if one.p90 <= study.now:
        return f"Power is on for {who}. It is 90% sure to be back for all {everyone}."
    return f"Power is 90% sure to be back for {who} {sure}, and for all {everyone}."


def issue_sentence(plan: Plan) -> str:
    """Say whether the crews have this plan, once any has been given out."""
    study = plan.study
    if not study.record.issues or study.is_over:
        return ""
    last = when(study, study.record.issues[-1].at, "at")
    return (
        f"Given out {last}."
        if plan.is_given_out
        else f"Not given out yet. The crews last had orders {last}."
    )


def cost_of_locks(plan: Plan) -> str:
    """Return what it costs that each crew keeps its next job, if that is much."""
    free, suffered = plan.harm_ignoring_locks, plan.harm_suffered
    if free is None or plan.harm - free <= NOTABLE_SHARE * (plan.harm - suffered):
        return ""
    less = percent((plan.harm - free) / (plan.harm - suffered))
    return f"Each crew keeps its next job. Freeing them would cut the harm to come by {less}."


def deadline_sentences(plan: Plan) -> list[str]:
    study, options, buses = plan.study, plan.study.options, plan.feeder.buses
    wanted, found = {**options.loads.restore_by, **dict.fromkeys(options.loads.restore_first)}, []
    is_heeded = meets_deadlines(plan.method)
    for bus, due in [*wanted.items()][:MOST_DEADLINES]:
        name, hour = (
            buses.labels[buses.index[bus]] or f"Bus {bus}",
            plan.bus_hours[buses.index[bus]],
        )
        if not hour > 0:
            found.append(
                f"{name} {'never loses power' if hour == 0 else 'has no path to a source'}."
            )
        elif due is None:
            first = "comes first, and " if is_heeded else ""
            found.append(f"{name} {first}is back {when(study, hour, 'at')}.")
        elif hour <= due + 2 * SAME_HOUR:
            found.append(
                f"{name} is back {when(study, hour, 'at')}, in time for {when(study, due)}."
            )
        else:
            soonest = (
                "The earliest found is" if is_heeded else "This method ignores that, and has it at"
            )
            found.append(
                f"{name} is not back {when(study, due, 'by')}. {soonest} {when(study, hour)}."
            )
    if (free := plan.harm_ignoring_deadlines) is not None:
        is_free = plan.harm <= free * (1 + ROUNDING)
        cost = "nothing" if is_free else f"{change(free, plan.harm, harm_unit(study))} harm in all"
        if not misses_a_deadline(plan):
            found.append(f"That costs {cost}.")
        elif not is_free:
            found.append(f"Coming this close costs {cost}.")
    return found


def misses_a_deadline(plan: Plan) -> bool:
    index = plan.feeder.buses.index
    return any(
        plan.bus_hours[index[bus]] > due + 2 * SAME_HOUR
        for bus, due in plan.study.options.loads.restore_by.items()
    )


def changed_orders_sentence(plan: Plan) -> str:
    if not (orders := plan.study.record.orders) or not orders.jobs or plan.study.is_over:
        return ""
    if not (changes := plan.changed_orders):
        return "No crew's orders change."
    crews = sorted({crew for one in changes for crew in (one.crew, one.crew_before) if crew})
    names = [crew.crew for crew in plan.study.roster.crews]
    told = listed([names[crew - 1] for crew in crews if crew <= len(names)], 6)
    words = {"new": "new", "other crew": "with another crew", "other place": "in another order"}
    counts = {kind: sum(one.change == kind for one in changes) for kind in words}
    parts = [f"{counted(count, 'job')} {words[kind]}" for kind, count in counts.items() if count]
    return f"Orders change for {told}: {', '.join(parts)}."


def revised_past_sentence(plan: Plan) -> str:
    """Say why the curve has changed before the present hour."""
    study = plan.study
    if not (orders := study.record.orders):
        return ""
    # A job on hold is in no orders either, so it is new only if it has just been entered.
    known = set(orders.jobs)
    new = [one for one in study.jobs if one.job.id not in known and one.job.at == study.now]
    first_failure = min((one.job.failed for one in new if one.job.failed), default=inf)
    bus, off, on = plan.interruptions
    was_promised = hours_of_buses(study.feeder, orders.promised)[bus] <= study.now
    had_power = was_promised | (off >= first_failure - SAME_HOUR)
    is_out = (off <= study.now) & (on > study.now + SAME_HOUR) & had_power
    if not is_out.any():
        return ""
    has_failed_since = (off[is_out] > 0).all()
    buses = counted(int(is_out.sum()), "bus", "buses")
    words = f"Still dark: {buses} that the plan before had on by now."
    if has_failed_since:
        words = f"Dark again: {buses} that had power."
    found = [one.job for one in new if one.stage == "not started"]
    if names := [job.ticket or job.line for job in found if not job.failed]:
        words += (
            f" New damage ({listed(names, 4)}) has no time of failure, so it dates from the storm."
        )
    return words


def hold_sentence(plan: Plan) -> str:
    """Say what is on hold, and what the plan's times assume of that."""
    study, held = plan.study, np.flatnonzero(plan.problem.is_on_hold)
    if not len(held):
        return ""
    names = listed(
        [*dict.fromkeys(study.jobs[job].job.ticket or study.jobs[job].job.line for job in held)], 4
    )
    start = when(study, float(plan.schedule.start[held].min()), "at")
    return (
        f"On hold, with no crew: {names}. Times for the loads that wait for "
        f"{'it' if len(held) == 1 else 'them'} only assume that the work starts {start}."
    )


def long_jump_sentence(plan: Plan, hour: float) -> str:
    study, finish = plan.study, plan.schedule.finish[plan.order]
    done = counted(int(((finish > study.now) & (finish <= hour)).sum()), "more job")
    days = (hour - study.now) / DAY
    return f"That is {days:,.1f} days on, {when(study, hour, 'at')}, and takes {done} as done."


def later_failures_sentence(study: Study) -> str:
    if not study.has_failures_to_come:
        return ""
    later = study.failed[study.failed > study.now]
    switching = " Their feeders are not switched until then." * (
        study.options.network.ties != "open"
    )
    return (
        f"{counted(len(later), 'job')} cannot start yet, since the sheet has lines failing as late as "
        f"{when(study, float(later.max()))}. If that has passed, say what time it is now.{switching}"
    )


def unkept_pins_sentence(plan: Plan) -> str:
    pinned, crew = plan.problem.jobs.pinned, plan.schedule.crew
    unkept = np.flatnonzero((pinned != NONE) & (pinned != crew) & plan.problem.is_to_come)
    names = [plan.study.jobs[job].job.ticket or plan.study.jobs[job].job.line for job in unkept]
    return f"Given to others, since their own crews are released first: {listed(names, 4)}." * bool(
        names
    )


def record_warnings(plan: Plan) -> list[str]:
    """Return all that a user should know of the storm's record before trusting this plan."""
    found = clashes(plan.study)
    if len(found) > MAX_CLASHES:
        found[MAX_CLASHES:] = [f"{counted(len(found) - MAX_CLASHES, 'more report')} clash."]
    others = [hold_sentence(plan), later_failures_sentence(plan.study), unkept_pins_sentence(plan)]
    others += [skipped_sentence(plan.study), not_yet_sentence(plan)]
    if any(crew.awaits_clock for crew in plan.study.roster.rows):
        others.append(
            "The shifts take hour 0 as midnight, until you say when the storm's work began."
        )
    return [*(f"Reports clash. {one}" for one in found[:1]), *found[1:], *filter(None, others)]


def tickets_to_settle(study: Study) -> str:
    unplaced = len(study.record.unplaced)
    parts = (
        [f"{counted(unplaced, 'ticket')} not placed, and so not in the plan"] if unplaced else []
    )
    if in_doubt := len(doubtful(study)) - unplaced:
        parts.append(f"{counted(in_doubt, 'ticket')} placed in doubt")
    return f"{'; '.join(parts)}." if parts else ""
