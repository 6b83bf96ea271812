"""The rule by which an operator lights sections as repairs end, within the limits. It runs compiled.

At each hour at which something is mended, all that can go back to its normal feed does. Then dark
sections are picked up one by one, for as long as the screen allows. A lit section stays lit. What a search
may vary are the tactics: which section goes first, which waits, and for which one load is moved aside.
"""

from math import inf
from typing import NamedTuple

from gridmend.basics.arrays import Flags, Floats, Ints
from gridmend.electrical.sweep import IMPOSSIBLE, Flows, Net, stress_of
from gridmend.network.feeder import NONE
from gridmend.runtime.compiling import compilable, compilable_apart
from gridmend.switching.sections import SOURCE
from gridmend.work.problem import SAME_HOUR

NEVER = -2
UNUSED, TAKEN, REFUSED = 0, 1, 2
"""What became of an arc under the limits."""
CHANGES, UNUSUAL_CHANGES, WORK = range(3)
"""The entries of `SwitchingState.counts`."""
WORK_PER_NODE = 100
"""Sweeping a node takes about as long as looking at this many arcs."""


class Layout(NamedTuple):
    """The sections and arcs, as `Sections` numbers them. Arc a is on link a >> 1, opposite arc a ^ 1."""

    tail: Ints
    """Per arc: the section that it leaves. It leads to the tail of its opposite."""
    first: Ints
    """Section s's arcs out are those in `arcs` from first[s] up to first[s + 1]."""
    arcs: Ints
    normal: Ints
    weight: Floats
    start: Ints
    """Per section: the arc that feeds it now."""
    is_tie: Flags
    """Per arc, as are the rest."""
    is_usable: Flags
    way: Ints
    """The same in the screen's net."""
    key: Ints
    """Random bits. Those of the arcs in use together name a state."""
    allowed: Floats
    """For an arc out of a source: the most stress in all that it feeds."""


class Tactics(NamedTuple):
    """Per arc. None of them holds up a section whose normal path is whole."""

    rank: Floats
    """The highest goes first."""
    wait: Ints
    """A place that must be mended before the arc is used, or NONE, or NEVER."""
    insists: Flags
    """Whether lit sections are moved to another feed to make room for it."""


class SwitchingState(NamedTuple):
    """All that the rule writes to."""

    feed: Ints
    """Per section: the arc that feeds it, or NONE."""
    before: Ints
    """The feeds before this hour's switching."""
    saved: Ints
    """The feeds to go back to if the screen refuses a step."""
    stack: Ints
    is_normal: Flags
    """Per section: whether all of its normal path is mended."""
    hours: Floats
    """Per section: when it is lit."""
    is_closed: Flags
    """Per link."""
    is_blocked: Flags
    """Per arc."""
    fate: Ints
    known_state: Ints
    known_stress: Floats
    """The screen's answers, in a table by the states' keys."""
    log: Floats
    """A row of hour, section and arc for each change of feed, if there is room."""
    counts: Ints
    """Changes of feed, those to another than the normal one, and work."""


class OperatorContext(NamedTuple):
    layout: Layout
    tactics: Tactics
    switches: SwitchingState
    net: Net
    flows: Flows


@compilable_apart
def operate(context: OperatorContext, ready: Floats, now: float) -> float:
    """Gives the harm of the sections that are still dark. `ready` has the hour of each place."""
    layout, switches = context.layout, context.switches
    switches.is_closed[:], switches.is_blocked[:], switches.fate[:] = False, False, UNUSED
    switches.feed[:], switches.hours[:] = NONE, 0.0
    switches.counts[CHANGES] = switches.counts[UNUSUAL_CHANGES] = 0
    _set_all(switches, layout.start)
    harm, hour = 0.0, now
    while hour < inf:
        following = inf
        for mended in ready:
            if mended <= hour + SAME_HOUR:
                hour = max(hour, mended)
            else:
                following = min(following, mended)
        _copy(switches.feed, switches.before)
        _switch(context, ready, hour)
        for section in range(len(switches.feed)):
            if switches.feed[section] != switches.before[section]:
                _log(context, hour, section)
                if switches.before[section] == NONE:
                    switches.hours[section] = hour
                    harm += layout.weight[section] * hour
        switches.counts[WORK] += 4 * len(ready)
        hour = following
    return harm


@compilable
def _log(context: OperatorContext, hour: float, section: int) -> None:
    switches, row = context.switches, context.switches.counts[CHANGES]
    if row < len(switches.log):
        switches.log[row, 0], switches.log[row, 1] = hour, section
        switches.log[row, 2] = switches.feed[section]
    switches.counts[CHANGES] += 1
    switches.counts[UNUSUAL_CHANGES] += switches.feed[section] != context.layout.normal[section]


@compilable
def _switch(context: OperatorContext, ready: Floats, hour: float) -> None:
    """Each step is first tried whole, since that takes the screen once."""
    switches = context.switches
    _copy(switches.feed, switches.saved)
    is_changed, is_moved = _return_to_normal(context, ready, hour)
    is_back = not is_changed or _passes_or_reverts(context)
    if is_back and is_moved:
        switches.is_blocked[:] = False
    while True:
        _copy(switches.feed, switches.saved)
        if _pick_up(context, ready, hour, False) and not _passes_or_reverts(context):
            _pick_up(context, ready, hour, True)
        if is_back or not _return_one_by_one(context):
            break
        switches.is_blocked[:] = False
    _copy(switches.feed, switches.saved)
    if _drop_idle_ties(context):
        _passes_or_reverts(context)


@compilable
def _return_to_normal(context: OperatorContext, ready: Floats, hour: float) -> tuple[bool, bool]:
    """Gives whether any feed changed, and whether that of a lit section did."""
    layout, switches, is_changed, is_moved = context.layout, context.switches, False, False
    switches.is_normal[SOURCE] = True
    for section in range(1, len(switches.feed)):
        arc = layout.normal[section]
        is_whole_above = switches.is_normal[layout.tail[arc]]
        switches.is_normal[section] = is_whole_above and _is_mended(layout, ready, arc, hour)
        if switches.is_normal[section] and switches.feed[section] != arc:
            is_changed, is_moved = True, is_moved or switches.feed[section] != NONE
            switches.stack[section] = arc
        else:
            switches.stack[section] = switches.feed[section]
    if is_changed:
        switches.stack[SOURCE] = NONE
        _set_all(switches, switches.stack)
    return is_changed, is_moved


@compilable
def _return_one_by_one(context: OperatorContext) -> bool:
    layout, switches, is_moved = context.layout, context.switches, False
    for section in range(1, len(switches.feed)):
        arc, present = layout.normal[section], switches.feed[section]
        if switches.is_normal[section] and present != NONE and present != arc:
            above = layout.tail[arc]
            if _is_lit(switches, above) and not _feeds(layout, switches, section, above):
                _set(switches, section, arc)
                if _excess(context, NONE) <= 0:
                    is_moved = True
                else:
                    _set(switches, section, present)
    return is_moved


@compilable_apart
def _pick_up(context: OperatorContext, ready: Floats, hour: float, is_careful: bool) -> bool:
    """Lights all the sections that it can reach, by rank. If it is careful, it screens each."""
    layout, tactics, switches, is_changed = context.layout, context.tactics, context.switches, False
    while True:
        best = NONE
        for arc in range(len(layout.tail)):
            if (
                not _is_lit(switches, layout.tail[arc ^ 1])
                and _is_lit(switches, layout.tail[arc])
                and (best == NONE or tactics.rank[arc] > tactics.rank[best])
                and not switches.is_blocked[arc]
                and _may_use(context, ready, arc, hour)
            ):
                best = arc
        switches.counts[WORK] += len(layout.tail)
        if best == NONE:
            return is_changed
        section = layout.tail[best ^ 1]
        _set(switches, section, best)
        switches.fate[best] = max(switches.fate[best], TAKEN)
        excess = _excess(context, _head_of(layout, switches, section)) if is_careful else 0.0
        if 0 < excess < IMPOSSIBLE / 2:
            switches.fate[best] = REFUSED
            if tactics.insists[best] and _make_room(context, ready, hour, excess):
                switches.is_blocked[:], excess = False, 0.0
        if excess > 0:
            _set(switches, section, NONE)
            switches.is_blocked[best] = True
        else:
            is_changed = True


@compilable
def _may_use(context: OperatorContext, ready: Floats, arc: int, hour: float) -> bool:
    layout, wait, section = context.layout, context.tactics.wait[arc], context.layout.tail[arc ^ 1]
    if context.switches.is_normal[section] and layout.normal[section] == arc:
        return True
    is_due = wait == NONE or (wait != NEVER and ready[wait] <= hour)
    return is_due and layout.is_usable[arc] and _is_mended(layout, ready, arc, hour)


@compilable
def _make_room(context: OperatorContext, ready: Floats, hour: float, excess: float) -> bool:
    """Tries each open link between lit sections, taking over ever more of the path behind it."""
    layout, switches = context.layout, context.switches
    _copy(switches.feed, switches.saved)
    for opening in range(len(layout.tail)):
        giver, section = layout.tail[opening], layout.tail[opening ^ 1]
        is_between_lit = _is_lit(switches, giver) and _is_lit(switches, section)
        if not is_between_lit or switches.is_closed[opening >> 1]:
            continue
        arc, last = opening, excess
        while not _feeds(layout, switches, section, giver) and _may_use(context, ready, arc, hour):
            present = switches.feed[section]
            _set(switches, section, arc)
            tried = _excess(context, NONE)
            if tried <= 0:
                return True
            if tried > last + 0.01:
                break
            arc, section, last = present ^ 1, layout.tail[present], tried
        _set_all(switches, switches.saved)
    return False


@compilable
def _drop_idle_ties(context: OperatorContext) -> bool:
    """A tie that has just closed, and lights nobody, is left open after all."""
    layout, switches, is_changed = context.layout, context.switches, False
    for top in range(1, len(switches.feed)):
        if (
            switches.before[top] == NONE
            and switches.feed[top] != NONE
            and layout.is_tie[switches.feed[top]]
        ):
            count, is_idle = _list_below(layout, switches, top), True
            for section in switches.stack[:count]:
                is_idle &= layout.weight[section] == 0 and switches.before[section] == NONE
            if is_idle:
                for section in switches.stack[:count]:
                    _set(switches, section, NONE)
                is_changed = True
    return is_changed


@compilable
def _passes_or_reverts(context: OperatorContext) -> bool:
    if _excess(context, NONE) <= 0:
        return True
    _set_all(context.switches, context.switches.saved)
    return False


@compilable_apart
def _excess(context: OperatorContext, only: int) -> float:
    """The most stress past what is allowed, under this arc out of a source, or with NONE under any."""
    layout, switches, worst = context.layout, context.switches, -1.0
    for head in layout.arcs[layout.first[SOURCE] : layout.first[SOURCE + 1]]:
        top = layout.tail[head ^ 1]
        if switches.feed[top] != head or (only != NONE and head != only):
            continue
        count, key, has_tie = _list_below(layout, switches, top), 0, False
        for section in switches.stack[:count]:
            key ^= layout.key[switches.feed[section]]
            has_tie |= layout.is_tie[switches.feed[section]]
        switches.counts[WORK] += 4 * count
        if has_tie:
            slot = key % len(switches.known_state)
            if switches.known_state[slot] != key:
                context.flows.visited[0] = 0
                switches.known_stress[slot] = stress_of(
                    context.net, context.flows, switches.is_closed, layout.way[head]
                )
                switches.known_state[slot] = key
                switches.counts[WORK] += WORK_PER_NODE * context.flows.visited[0]
            worst = max(worst, switches.known_stress[slot] - layout.allowed[head])
    return worst


@compilable
def _list_below(layout: Layout, switches: SwitchingState, top: int) -> int:
    """Puts this section and all that it feeds on the stack, and gives their number."""
    switches.stack[0], place, count = top, 0, 1
    while place < count:
        section = switches.stack[place]
        for slot in range(layout.first[section], layout.first[section + 1]):
            arc = layout.arcs[slot]
            if switches.feed[layout.tail[arc ^ 1]] == arc:
                switches.stack[count] = layout.tail[arc ^ 1]
                count += 1
        place += 1
    return count


@compilable
def _head_of(layout: Layout, switches: SwitchingState, section: int) -> int:
    while layout.tail[switches.feed[section]] != SOURCE:
        section = layout.tail[switches.feed[section]]
    return switches.feed[section]


@compilable
def _feeds(layout: Layout, switches: SwitchingState, upper: int, section: int) -> bool:
    """Whether `upper` is this lit section, or on its way to a source."""
    while section != upper and section != SOURCE:
        section = layout.tail[switches.feed[section]]
    return section == upper


@compilable
def _is_lit(switches: SwitchingState, section: int) -> bool:
    return section == SOURCE or switches.feed[section] != NONE


@compilable
def _is_mended(layout: Layout, ready: Floats, arc: int, hour: float) -> bool:
    """Both the arc's link and the section that it leads to."""
    return max(ready[len(layout.normal) + (arc >> 1)], ready[layout.tail[arc ^ 1]]) <= hour


@compilable
def _set(switches: SwitchingState, section: int, arc: int) -> None:
    if switches.feed[section] != NONE:
        switches.is_closed[switches.feed[section] >> 1] = False
    switches.feed[section] = arc
    if arc != NONE:
        switches.is_closed[arc >> 1] = True


@compilable
def _set_all(switches: SwitchingState, feed: Ints) -> None:
    switches.is_closed[:] = False
    for section in range(len(switches.feed)):
        switches.feed[section] = feed[section]
        if feed[section] != NONE:
            switches.is_closed[feed[section] >> 1] = True


@compilable
def _copy(source: Ints, target: Ints) -> None:
    for place in range(len(source)):
        target[place] = source[place]
