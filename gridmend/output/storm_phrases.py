"""What a storm room reads out: estimates, promised times, and what a re-plan changed."""

from gridmend.analyses.estimates import Estimate, Estimates
from gridmend.basics.errors import counted, listed
from gridmend.output.phrases import change, harm_unit
from gridmend.output.wording import when
from gridmend.planning.results.plan import Plan
from gridmend.scheduling.methods import METHODS
from gridmend.storm_room.tickets import doubtful
from gridmend.study.study import Study
from gridmend.work.problem import ROUNDING, SAME_HOUR
from gridmend.work.shifts import DAY

COUNTED = {"customers": "90% of customers", "kw": "90% of the load", "weight": "90% of the weight"}
MOST_DEADLINES = 6


def estimate_sentence(found: Estimates, one: Estimate) -> str:
    study = found.plan.study
    if one.scope == "bus" and one.p90 <= study.now:
        return (
            f"{one.name} has had power since {when(study, one.p90)}."
            if one.p90
            else f"{one.name} has power."
        )
    sure, likely = when(study, one.p90, "by"), when(study, one.p50, "by")
    if one.scope == "bus":
        return f"{one.name} is 90% sure to be back {sure}, and as likely as not {likely}.{_rest(study, one)}"
    everyone = when(study, one.all_back_p90, "by")
    if one.p90 <= study.now:
        return f"Power is on for {COUNTED[found.counts]}. It is 90% sure to be back for all {everyone}."
    return (
        f"Power is 90% sure to be back for {COUNTED[found.counts]} {sure}, and for all {everyone}."
    )


def _rest(study: Study, one: Estimate) -> str:
    rest = DAY - max(hours for _, hours in study.shifts)
    return " The crews rest in between." if 0 < rest < one.p90 - one.p50 else ""


def deadline_sentences(plan: Plan) -> list[str]:
    study, options, buses = plan.study, plan.study.options, plan.feeder.buses
    wanted, found = {**options.loads.restore_by, **dict.fromkeys(options.loads.restore_first)}, []
    is_heeded = METHODS[plan.method].meets_deadlines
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
    if not (situation := plan.study.record.situation) or not situation.planned:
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
    """Why the curve has changed before the present hour."""
    _options, index = plan.study.options, plan.feeder.buses.index
    promised = plan.study.record.situation.promised if plan.study.record.situation else {}
    back = [index[bus] for bus, hour in promised.items() if hour <= plan.study.now and bus in index]
    if not (dark := int((plan.bus_hours[back] > plan.study.now + SAME_HOUR).sum())):
        return ""
    words = f"Still dark: {counted(dark, 'bus', 'buses')} that the plan before had back by now."
    found = []
    for new in (one for one in plan.changed_orders if one.change == "new"):
        job = plan.study.job_details[plan.study.jobs_on(new.line)[new.job - 1]]
        found.append(job.ticket if job and job.ticket else new.line)
    why = f" New damage ({listed(found, 4)}) is taken to date from the storm."
    return words + why * bool(found)


def tickets_to_settle(study: Study) -> str:
    unplaced = len(study.record.unplaced)
    parts = (
        [f"{counted(unplaced, 'ticket')} not placed, and so not in the plan"] if unplaced else []
    )
    if in_doubt := len(doubtful(study)) - unplaced:
        parts.append(f"{counted(in_doubt, 'ticket')} placed in doubt")
    return f"{'; '.join(parts)}." if parts else ""
