"""Branch exchange: improves a tree by closing one link and opening another on the loop it makes.

Trees are ranked by the harm of their quick plans. A small feeder has few enough to list them all.
"""

from dataclasses import dataclass
from math import prod

from gridmend.runtime.budget import Budget
from gridmend.scheduling.thesis.rules import conversion
from gridmend.switching.islands import Islands, Tree
from gridmend.switching.strategies import STRATEGIES, nearest_normal
from gridmend.work.problem import ROUNDING

MAX_TREES_TO_LIST = 400
MAX_TRIED_ON_A_LOOP, MAX_LINKS_TO_TRY_ALL = 16, 500
LINKS_PER_SECOND, OVERHEAD_IN_LINKS = 3e5, 80
"""The work of ranking a tree."""
FREE_LINKS, FREE_OVERHEAD = 600, 15
"""Trees times links that are tried even with no budget at all. That takes a few milliseconds."""


@dataclass(frozen=True)
class Shortlist:
    trees: list[Tree]
    """The best quick plan first."""
    bounds: dict[Tree, float]
    is_complete: bool


def shortlist(islands: Islands, budget: Budget) -> Shortlist:
    normal = nearest_normal(islands)
    if not normal:
        return Shortlist([normal], {normal: 0.0}, is_complete=True)
    search = _Search(islands, budget)
    starts = [normal]
    for strategy in STRATEGIES.values():
        # On a very large storm, even these take longer than a short limit allows.
        if len(starts) == 1 or len(islands.links) <= MAX_LINKS_TO_TRY_ALL or budget.left:
            starts.append(strategy(islands))
    starts.sort(key=search.harm_of)
    # A tree opens one link of each loop, so this product is at least their number.
    loops = islands.loops(starts[0]).values() if search.may_go_on else None
    is_few = loops is not None and prod(1 + len(loop) for loop in loops) <= MAX_TREES_TO_LIST
    is_complete = is_few and search.list_all()
    if not is_complete:
        for start in starts:
            search.descend(start)
    return Shortlist(sorted(search.harms, key=search.harm_of), search.bounds, is_complete)


class _Search:
    def __init__(self, islands: Islands, budget: Budget) -> None:
        self._islands, self._budget = islands, budget
        self.harms: dict[Tree, float] = {}
        self.bounds: dict[Tree, float] = {}

    @property
    def may_go_on(self) -> bool:
        work = len(self.harms) * (len(self._islands.links) + FREE_OVERHEAD)
        return work < FREE_LINKS or self._budget.left > 0

    def harm_of(self, tree: Tree) -> float:
        if tree not in self.harms:
            self._budget.spend((len(self._islands.links) + OVERHEAD_IN_LINKS) / LINKS_PER_SECOND)
            relaxation = self._islands.relaxation(tree)
            self.harms[tree] = relaxation.evaluate(conversion(relaxation).order).harm
            self.bounds[tree] = relaxation.quick_bound
        return self.harms[tree]

    def list_all(self) -> bool:
        """Whether there was time to."""
        waiting = list(self.harms)
        while waiting:
            tree = waiting.pop()
            for link, loop in self._islands.loops(tree).items():
                for neighbour in (tree - {link} | {closed} for closed in loop):
                    if neighbour in self.harms:
                        continue
                    if not self.may_go_on:
                        return False
                    self.harm_of(neighbour)
                    waiting.append(neighbour)
        return True

    def descend(self, tree: Tree) -> None:
        """Moves each open link in turn to its loop's best place, until no move gains."""
        turn = idle = 0
        while idle < len(tree) and self.may_go_on:
            link = sorted(tree)[turn % len(tree)]
            loop = self._islands.loops(tree)[link]
            is_large = len(self._islands.links) > MAX_LINKS_TO_TRY_ALL
            stride = 1 + len(loop) // MAX_TRIED_ON_A_LOOP if is_large else 1
            tried = (tree - {link} | {closed} for closed in loop[turn % stride :: stride])
            better = min((one for one in tried if self.may_go_on), key=self.harm_of, default=tree)
            if self.harm_of(better) < self.harm_of(tree) * (1 - ROUNDING):
                tree, idle = better, 0
            else:
                idle += 1
            turn += 1
