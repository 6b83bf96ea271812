"""Plans a study whose ties must keep to what the wires can carry.

The plans that ignore the limits, and that leave the ties open, give the first orders. A search then varies
order and switching together under the screen. A judge has the last word on each state, and where it
refuses one, the screen is tightened and the search goes on.
"""

from dataclasses import replace

import numpy as np

from gridmend.electrical.readings import Fault, State
from gridmend.planning.checking import Judge, tied_states
from gridmend.planning.fixed_tree import earlier_decisions, plan_on_tree
from gridmend.planning.history import (
    coming_steps,
    earlier_network,
    has_tie_closed,
    moves_of,
    present_network,
)
from gridmend.planning.operation import Operation
from gridmend.planning.results.plan import Plan
from gridmend.planning.with_ties import (
    bound_within_limits,
    harm_without_ties,
    is_no_worse,
    plans_on_trees,
    usable_islands,
)
from gridmend.runtime import clock
from gridmend.runtime.clock import Deadline
from gridmend.scheduling.methods import METHODS, QUICK_METHOD
from gridmend.study.study import Study
from gridmend.switching.enumeration import enumerated
from gridmend.switching.feeding_trees import best_trees
from gridmend.switching.islands import Islands
from gridmend.switching.search import Choice
from gridmend.work.problem import ROUNDING, SAME_HOUR

TREES_SHARE, BOUND_SHARE, EXCHANGE_SHARE, SEARCH_SHARE, LAST_SHARE = 0.25, 0.08, 0.2, 0.45, 0.15
MOST_ROUNDS, ROUND_SHARE, ROUND_HEAT = 12, 0.06, 0.003
MOST_STARTS, FIRST_JUDGED = 3, 4
NO_WORSE = 0.005
GAVE_UP = "The power flow refused every way of using the ties that was tried."


def plan_within_limits(study: Study, method: str, deadline: Deadline, judge: Judge | None) -> Plan:
    began, is_tied = clock.now(), has_tie_closed(study)
    free, unchanged, islands = _without_limits(study, method, deadline)
    if free is unchanged and not is_tied:
        plan = _searched_in_full(unchanged, deadline)
        return replace(
            plan, bound=min(free.bound, plan.harm), harm_with_ties_open=harm_without_ties(plan)
        )

    normal = judge.verdict(State.normal(study.feeder)) if judge else None
    trees = [free.network, *filter(None, [earlier_network(study)])]
    measured = normal.reading if normal and normal.is_power_flow else None
    operation = Operation(study, trees, METHODS[method].searches_routes, measured)
    choice, is_proved = _searched(operation, free, unchanged, islands, deadline)
    plan = operation.plan(choice, method)
    if (earlier := _as_before(operation, method)) and is_no_worse(earlier, plan):
        plan = earlier
    # Once a tie is closed, the plan that needs no new one has not been screened, and cannot be used.
    if not is_tied and plan.harm >= unchanged.lower_bound and not is_proved:
        unchanged = _searched_in_full(unchanged, deadline)
    if not is_tied and is_no_worse(unchanged, plan):
        plan = unchanged
    bound = plan.harm if is_proved else free.bound
    seconds = clock.now() - began

    if judge and plan is not unchanged:
        accepted = _accepted(operation, plan, choice, judge, deadline.seconds)
        if is_tied:
            plan = accepted or plan
        elif accepted is None:
            plan = replace(unchanged, status=GAVE_UP)
        else:
            plan = unchanged if is_no_worse(unchanged, accepted) else accepted
    return replace(
        plan,
        bound=min(bound, plan.harm),
        seconds=seconds,
        harm_with_ties_open=harm_without_ties(unchanged),
        harm_ignoring_limits=min(free.harm, plan.harm),
    )


def _without_limits(
    study: Study, method: str, deadline: Deadline
) -> tuple[Plan, Plan, Islands | None]:
    """As `plans_on_trees`, with the first one's bound raised, and the islands if any tie may close."""
    if study.options.network.ties == "open":
        plan = plan_on_tree(study, present_network(study), method, deadline.share(TREES_SHARE))
        return plan, plan, None
    free, unchanged = plans_on_trees(study, method, deadline.share(TREES_SHARE))
    if not deadline.left:
        return free, unchanged, None
    islands, left_out = usable_islands(study)
    if free is unchanged and free.is_unbeatable:
        return free, unchanged, islands
    bound = bound_within_limits(free, islands, left_out, deadline.share(BOUND_SHARE))
    raised = replace(free, bound=max(free.bound, bound))
    return raised, raised if free is unchanged else unchanged, islands


def _searched_in_full(unchanged: Plan, deadline: Deadline) -> Plan:
    """Where ties gain little or nothing, this plan gets the search that it would have without them."""
    if not (METHODS[unchanged.method].seconds and deadline.left) or unchanged.is_unbeatable:
        return unchanged
    searched = plan_on_tree(unchanged.study, unchanged.network, unchanged.method, deadline)
    return min(unchanged, searched, key=lambda found: found.harm)


def _searched(
    operation: Operation, free: Plan, unchanged: Plan, islands: Islands | None, deadline: Deadline
) -> tuple[Choice, bool]:
    """Also gives whether it is proved that no plan within the limits is better."""
    study, search, method = operation.study, operation.search, METHODS[free.method]
    bound = free.bound - operation.harm_of_the_lit

    def may_gain(choice: Choice) -> bool:
        return choice.harm > bound * (1 + ROUNDING) and search.affords_a_run(deadline)

    starts = [operation.choice_like(unchanged)]
    if free is not unchanged and may_gain(starts[0]):
        starts.append(operation.choice_like(free))
    if islands and method.exchanges_trees and all(map(may_gain, starts)):
        starts += best_trees(search, islands, deadline.share(EXCHANGE_SHARE))
    starts = sorted(starts, key=lambda start: start.harm)[:MOST_STARTS]
    choice = search.improved(starts, bound, deadline.share(SEARCH_SHARE))
    if may_gain(choice):
        # The method orders the repairs again, for the feeds that the limits have led to.
        tree = study.network.with_open(operation.room.first_feeds(choice.course)[0])
        name = free.method if deadline.left or not method.seconds else QUICK_METHOD
        own = plan_on_tree(study, tree, name, deadline.share(LAST_SHARE / 2))
        again = operation.choice_like(own, choice.tactics)
        choice = search.improved([choice, again], bound, deadline.share(LAST_SHARE))
    reorders = method.searches_routes and search.problem.crews_are_alike
    best = enumerated(search, choice, reorders, deadline) if may_gain(choice) else None
    # With a circuit the screen is an estimate, which proves nothing.
    is_exact = reorders and operation.tries_every_switch and not study.feeder.kept_circuit
    return best or choice, best is not None and is_exact


def _as_before(operation: Operation, method: str) -> Plan | None:
    """The plan before with its own switching, if that still holds, so that a re-plan is never worse."""
    study, coming = operation.study, coming_steps(operation.study)
    if not coming or study.options.network.ties == "open":
        return None
    if (
        study.now and coming[0].hour <= study.now + SAME_HOUR
    ):  # It has been held up by a late repair.
        return None
    if (decisions := earlier_decisions(study, method, np.arange(len(study.damage.line)))) is None:
        return None
    plan = operation.following(*decisions, moves_of(study, coming), method)
    if plan is None or any(abs(move) > SAME_HOUR for move in plan.moved_hours.values()):
        return None
    return plan


def _accepted(
    operation: Operation, plan: Plan, choice: Choice, judge: Judge, seconds: float
) -> Plan | None:
    """The plan, or the first after it that the judge passes. None if it refuses them all."""
    room, search, timeline = operation.room, operation.search, plan.timeline
    at_first = timeline.first.state_at(room.now)
    inherited = judge.verdict(at_first).faults if has_tie_closed(operation.study) else ()
    for _ in range(MOST_ROUNDS):
        refused = _refused(operation, plan, judge, inherited)
        if not refused:
            return plan
        for _, state in refused:
            verdict = judge.verdict(state)
            room.tighten(state, verdict.reading, verdict.bar)
        for hour, _ in refused:
            room.refuse(plan.timeline.spell_at(hour).state_at(hour))
        choice = search.annealed(
            search.again(choice), 0.0, Deadline(ROUND_SHARE * seconds), ROUND_HEAT
        )
        plan = operation.plan(choice, plan.method)
    return None


def _refused(
    operation: Operation, plan: Plan, judge: Judge, inherited: tuple[Fault, ...]
) -> list[tuple[float, State]]:
    """Some of the plan's states that have a new fault, if any has, with their hours."""
    # Those nearest to a limit are the likeliest to be refused, which spares solving the rest.
    states = sorted(tied_states(plan.timeline), key=lambda pair: -operation.room.stress(pair[1]))
    judge.expect(len(states))
    refused: list[tuple[float, State]] = []
    for count, (hour, state) in enumerate(states):
        if refused and count >= FIRST_JUDGED:
            break
        if any(_is_new(fault, inherited) for fault in judge.verdict(state).faults):
            refused.append((hour, state))
    return refused


def _is_new(fault: Fault, inherited: tuple[Fault, ...]) -> bool:
    """A state that was past a limit before this plan began cannot be put right without darkening someone."""
    sign = -1 if fault.kind == "voltage" else 1
    return not any(
        fault.kind == old.kind and sign * (fault.value - old.value) <= NO_WORSE * old.value
        for old in inherited
    )
