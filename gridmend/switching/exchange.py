"""Improves a tree by closing one link and opening another on the loop that it makes."""

from dataclasses import dataclass
from math import prod

from gridmend.scheduling.problem import ROUNDING, Deadline
from gridmend.scheduling.rules import conversion
from gridmend.switching.islands import Islands, Tree
from gridmend.switching.strategies import STRATEGIES, nearest_normal

MOST_TREES_TO_LIST = 400
MOST_TRIED_ON_A_LOOP = 16


@dataclass(frozen=True)
class Shortlist:
    trees: list[Tree]
    """The best quick plan first."""
    bounds: dict[Tree, float]
    is_complete: bool


def shortlist(islands: Islands, deadline: Deadline) -> Shortlist:
    harms: dict[Tree, float] = {}
    bounds: dict[Tree, float] = {}

    def harm_of(tree: Tree) -> float:
        if tree not in harms:
            problem = islands.problem(tree)
            harms[tree], bounds[tree] = (
                problem.evaluate(conversion(problem).order).harm,
                problem.quick_bound,
            )
        return harms[tree]

    starts = [nearest_normal(islands), *(strategy(islands) for strategy in STRATEGIES.values())]
    if not starts[0]:
        return Shortlist(starts[:1], {starts[0]: 0.0}, is_complete=True)
    starts.sort(key=harm_of)
    # A tree opens one link of each loop, so this product is at least their number.
    is_complete = (
        prod(1 + len(loop) for loop in islands.loops(starts[0]).values()) <= MOST_TREES_TO_LIST
    )
    waiting = list(harms) if is_complete else []
    while waiting and (is_complete := bool(deadline.left)):
        for link, loop in islands.loops(tree := waiting.pop()).items():
            for neighbour in (tree - {link} | {closed} for closed in loop):
                if neighbour not in harms:
                    harm_of(neighbour)
                    waiting.append(neighbour)

    for tree in [] if is_complete else starts:
        turn = idle = 0
        while idle < len(tree) and deadline.left:
            link = sorted(tree)[turn % len(tree)]
            loop = islands.loops(tree)[link]
            stride = 1 + len(loop) // MOST_TRIED_ON_A_LOOP if len(islands.links) > 500 else 1
            tried = [tree - {link} | {closed} for closed in loop[turn % stride :: stride]]
            better = min((other for other in tried if deadline.left), key=harm_of, default=tree)
            gains = harm_of(better) < harm_of(tree) * (1 - ROUNDING)
            tree, idle, turn = (better, 0, turn + 1) if gains else (tree, idle + 1, turn + 1)
    return Shortlist(sorted(harms, key=harms.__getitem__), bounds, is_complete)
