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
"""The entries of `Board.counts`."""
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


class Board(NamedTuple):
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


class Desk(NamedTuple):
    layout: Layout
    tactics: Tactics
    board: Board
    net: Net
    flows: Flows


@compilable_apart
def operate(desk: Desk, ready: Floats, now: float) -> float:
    """Gives the harm of the sections that are still dark. `ready` has the hour of each place."""
    layout, board = desk.layout, desk.board
    board.is_closed[:], board.is_blocked[:], board.fate[:] = False, False, UNUSED
    board.feed[:], board.hours[:] = NONE, 0.0
    board.counts[CHANGES] = board.counts[UNUSUAL_CHANGES] = 0
    _set_all(board, layout.start)
    harm, hour = 0.0, now
    while hour < inf:
        following = inf
        for mended in ready:
            if mended <= hour + SAME_HOUR:
                hour = max(hour, mended)
            else:
                following = min(following, mended)
        _copy(board.feed, board.before)
        _switch(desk, ready, hour)
        for section in range(len(board.feed)):
            if board.feed[section] != board.before[section]:
                _log(desk, hour, section)
                if board.before[section] == NONE:
                    board.hours[section] = hour
                    harm += layout.weight[section] * hour
        board.counts[WORK] += 4 * len(ready)
        hour = following
    return harm


@compilable
def _log(desk: Desk, hour: float, section: int) -> None:
    board, row = desk.board, desk.board.counts[CHANGES]
    if row < len(board.log):
        board.log[row, 0], board.log[row, 1], board.log[row, 2] = hour, section, board.feed[section]
    board.counts[CHANGES] += 1
    board.counts[UNUSUAL_CHANGES] += board.feed[section] != desk.layout.normal[section]


@compilable
def _switch(desk: Desk, ready: Floats, hour: float) -> None:
    """Each step is first tried whole, since that takes the screen once."""
    board = desk.board
    _copy(board.feed, board.saved)
    is_changed, is_moved = _return_to_normal(desk, ready, hour)
    is_back = not is_changed or _passes_or_reverts(desk)
    if is_back and is_moved:
        board.is_blocked[:] = False
    while True:
        _copy(board.feed, board.saved)
        if _pick_up(desk, ready, hour, False) and not _passes_or_reverts(desk):
            _pick_up(desk, ready, hour, True)
        if is_back or not _return_one_by_one(desk):
            break
        board.is_blocked[:] = False
    _copy(board.feed, board.saved)
    if _drop_idle_ties(desk):
        _passes_or_reverts(desk)


@compilable
def _return_to_normal(desk: Desk, ready: Floats, hour: float) -> tuple[bool, bool]:
    """Gives whether any feed changed, and whether that of a lit section did."""
    layout, board, is_changed, is_moved = desk.layout, desk.board, False, False
    board.is_normal[SOURCE] = True
    for section in range(1, len(board.feed)):
        arc = layout.normal[section]
        is_whole_above = board.is_normal[layout.tail[arc]]
        board.is_normal[section] = is_whole_above and _is_mended(layout, ready, arc, hour)
        if board.is_normal[section] and board.feed[section] != arc:
            is_changed, is_moved = True, is_moved or board.feed[section] != NONE
            board.stack[section] = arc
        else:
            board.stack[section] = board.feed[section]
    if is_changed:
        board.stack[SOURCE] = NONE
        _set_all(board, board.stack)
    return is_changed, is_moved


@compilable
def _return_one_by_one(desk: Desk) -> bool:
    layout, board, is_moved = desk.layout, desk.board, False
    for section in range(1, len(board.feed)):
        arc, present = layout.normal[section], board.feed[section]
        if board.is_normal[section] and present != NONE and present != arc:
            above = layout.tail[arc]
            if _is_lit(board, above) and not _feeds(layout, board, section, above):
                _set(board, section, arc)
                if _excess(desk, NONE) <= 0:
                    is_moved = True
                else:
                    _set(board, section, present)
    return is_moved


@compilable_apart
def _pick_up(desk: Desk, ready: Floats, hour: float, is_careful: bool) -> bool:
    """Lights all the sections that it can reach, by rank. If it is careful, it screens each."""
    layout, tactics, board, is_changed = desk.layout, desk.tactics, desk.board, False
    while True:
        best = NONE
        for arc in range(len(layout.tail)):
            if (
                not _is_lit(board, layout.tail[arc ^ 1])
                and _is_lit(board, layout.tail[arc])
                and (best == NONE or tactics.rank[arc] > tactics.rank[best])
                and not board.is_blocked[arc]
                and _may_use(desk, ready, arc, hour)
            ):
                best = arc
        board.counts[WORK] += len(layout.tail)
        if best == NONE:
            return is_changed
        section = layout.tail[best ^ 1]
        _set(board, section, best)
        board.fate[best] = max(board.fate[best], TAKEN)
        excess = _excess(desk, _head_of(layout, board, section)) if is_careful else 0.0
        if 0 < excess < IMPOSSIBLE / 2:
            board.fate[best] = REFUSED
            if tactics.insists[best] and _make_room(desk, ready, hour, excess):
                board.is_blocked[:], excess = False, 0.0
        if excess > 0:
            _set(board, section, NONE)
            board.is_blocked[best] = True
        else:
            is_changed = True


@compilable
def _may_use(desk: Desk, ready: Floats, arc: int, hour: float) -> bool:
    layout, wait, section = desk.layout, desk.tactics.wait[arc], desk.layout.tail[arc ^ 1]
    if desk.board.is_normal[section] and layout.normal[section] == arc:
        return True
    is_due = wait == NONE or (wait != NEVER and ready[wait] <= hour)
    return is_due and layout.is_usable[arc] and _is_mended(layout, ready, arc, hour)


@compilable
def _make_room(desk: Desk, ready: Floats, hour: float, excess: float) -> bool:
    """Tries each open link between lit sections, taking over ever more of the path behind it."""
    layout, board = desk.layout, desk.board
    _copy(board.feed, board.saved)
    for opening in range(len(layout.tail)):
        giver, section = layout.tail[opening], layout.tail[opening ^ 1]
        is_between_lit = _is_lit(board, giver) and _is_lit(board, section)
        if not is_between_lit or board.is_closed[opening >> 1]:
            continue
        arc, last = opening, excess
        while not _feeds(layout, board, section, giver) and _may_use(desk, ready, arc, hour):
            present = board.feed[section]
            _set(board, section, arc)
            tried = _excess(desk, NONE)
            if tried <= 0:
                return True
            if tried > last + 0.01:
                break
            arc, section, last = present ^ 1, layout.tail[present], tried
        _set_all(board, board.saved)
    return False


@compilable
def _drop_idle_ties(desk: Desk) -> bool:
    """A tie that has just closed, and lights nobody, is left open after all."""
    layout, board, is_changed = desk.layout, desk.board, False
    for top in range(1, len(board.feed)):
        if board.before[top] == NONE and board.feed[top] != NONE and layout.is_tie[board.feed[top]]:
            count, is_idle = _list_below(layout, board, top), True
            for section in board.stack[:count]:
                is_idle &= layout.weight[section] == 0 and board.before[section] == NONE
            if is_idle:
                for section in board.stack[:count]:
                    _set(board, section, NONE)
                is_changed = True
    return is_changed


@compilable
def _passes_or_reverts(desk: Desk) -> bool:
    if _excess(desk, NONE) <= 0:
        return True
    _set_all(desk.board, desk.board.saved)
    return False


@compilable_apart
def _excess(desk: Desk, only: int) -> float:
    """The most stress past what is allowed, under this arc out of a source, or with NONE under any."""
    layout, board, worst = desk.layout, desk.board, -1.0
    for head in layout.arcs[layout.first[SOURCE] : layout.first[SOURCE + 1]]:
        top = layout.tail[head ^ 1]
        if board.feed[top] != head or (only != NONE and head != only):
            continue
        count, key, has_tie = _list_below(layout, board, top), 0, False
        for section in board.stack[:count]:
            key ^= layout.key[board.feed[section]]
            has_tie |= layout.is_tie[board.feed[section]]
        board.counts[WORK] += 4 * count
        if has_tie:
            slot = key % len(board.known_state)
            if board.known_state[slot] != key:
                desk.flows.visited[0] = 0
                board.known_stress[slot] = stress_of(
                    desk.net, desk.flows, board.is_closed, layout.way[head]
                )
                board.known_state[slot] = key
                board.counts[WORK] += WORK_PER_NODE * desk.flows.visited[0]
            worst = max(worst, board.known_stress[slot] - layout.allowed[head])
    return worst


@compilable
def _list_below(layout: Layout, board: Board, top: int) -> int:
    """Puts this section and all that it feeds on the stack, and gives their number."""
    board.stack[0], place, count = top, 0, 1
    while place < count:
        section = board.stack[place]
        for slot in range(layout.first[section], layout.first[section + 1]):
            arc = layout.arcs[slot]
            if board.feed[layout.tail[arc ^ 1]] == arc:
                board.stack[count] = layout.tail[arc ^ 1]
                count += 1
        place += 1
    return count


@compilable
def _head_of(layout: Layout, board: Board, section: int) -> int:
    while layout.tail[board.feed[section]] != SOURCE:
        section = layout.tail[board.feed[section]]
    return board.feed[section]


@compilable
def _feeds(layout: Layout, board: Board, upper: int, section: int) -> bool:
    """Whether `upper` is this lit section, or on its way to a source."""
    while section != upper and section != SOURCE:
        section = layout.tail[board.feed[section]]
    return section == upper


@compilable
def _is_lit(board: Board, section: int) -> bool:
    return section == SOURCE or board.feed[section] != NONE


@compilable
def _is_mended(layout: Layout, ready: Floats, arc: int, hour: float) -> bool:
    """Both the arc's link and the section that it leads to."""
    return max(ready[len(layout.normal) + (arc >> 1)], ready[layout.tail[arc ^ 1]]) <= hour


@compilable
def _set(board: Board, section: int, arc: int) -> None:
    if board.feed[section] != NONE:
        board.is_closed[board.feed[section] >> 1] = False
    board.feed[section] = arc
    if arc != NONE:
        board.is_closed[arc >> 1] = True


@compilable
def _set_all(board: Board, feed: Ints) -> None:
    board.is_closed[:] = False
    for section in range(len(board.feed)):
        board.feed[section] = feed[section]
        if feed[section] != NONE:
            board.is_closed[feed[section] >> 1] = True


@compilable
def _copy(source: Ints, target: Ints) -> None:
    for place in range(len(source)):
        target[place] = source[place]
