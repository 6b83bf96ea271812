"""Looks for the tree whose quick order does best once the limits are kept.

To repair towards another tie changes much of an order at once, which small moves seldom find. So this
exchanges branches, as for the thesis's one tree, and has the operator's rule judge each tree's order.
"""

import numpy as np

from gridmend.basics.arrays import Flags, Ints, copy_of
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree
from gridmend.network.zones import Zones
from gridmend.runtime.budget import Budget
from gridmend.scheduling.relaxation import Relaxation
from gridmend.scheduling.thesis.rules import conversion
from gridmend.switching.islands import Islands, Tree
from gridmend.switching.operator import NEVER, WORK
from gridmend.switching.search import MIN_RUNS, WORK_PER_SECOND, Choice, SwitchingSearch
from gridmend.switching.sections import SOURCE
from gridmend.switching.strategies import STRATEGIES, nearest_normal
from gridmend.work.problem import ROUNDING

WORK_PER_TREE, WORK_PER_SECTION = 3e5, 1500
MAX_TRIED_ON_A_LOOP = 8


def best_trees(search: SwitchingSearch, islands: Islands, budget: Budget) -> list[Choice]:
    """A choice from each of several starts, the best first."""
    if not search.affords(2 * MIN_RUNS, budget):
        return []
    trees = _Trees(search, islands, budget)
    starts = [*dict.fromkeys([nearest_normal(islands), STRATEGIES["spt"](islands)])]
    found = dict.fromkeys(map(trees.descend, sorted(starts, key=trees.harm_of)))
    return sorted((trees.choices[tree] for tree in found), key=lambda choice: choice.harm)


class _Trees:
    def __init__(self, search: SwitchingSearch, islands: Islands, budget: Budget) -> None:
        self._search, self._islands, self._budget = search, islands, budget
        self.choices: dict[Tree, Choice] = {}

    @property
    def _may_go_on(self) -> bool:
        return self._budget.left > 0

    def descend(self, tree: Tree) -> Tree:
        turn = idle = 0
        while idle < 2 * len(tree) and self._may_go_on:
            link = sorted(tree)[turn % len(tree)]
            loop = self._islands.loops(tree)[link]
            stride = 1 + len(loop) // MAX_TRIED_ON_A_LOOP
            tried = (
                tree - {link} | {closed} for closed in loop[turn // len(tree) % stride :: stride]
            )
            better = min((one for one in tried if self._may_go_on), key=self.harm_of, default=tree)
            if self.harm_of(better) < self.harm_of(tree) * (1 - ROUNDING):
                tree, idle = better, 0
            else:
                idle += 1
            turn += 1
        return tree

    def harm_of(self, tree: Tree) -> float:
        if tree not in self.choices:
            room = self._search.room
            is_open = self._islands.open_lines(tree)[room.sections.links]
            order, counts = self._quick_order(is_open), room.context.switches.counts
            # A tie that the tree does without may take up room that another needs.
            sparing = copy_of(room.usual_tactics)
            sparing.wait[np.repeat(is_open, 2) & room.context.layout.is_tie] = NEVER
            counts[WORK] = 0
            both = [self._search.tried(order, None, own) for own in (sparing, room.usual_tactics)]
            work = counts[WORK] + WORK_PER_TREE + WORK_PER_SECTION * len(room.sections)
            self._budget.spend(work / WORK_PER_SECOND)
            self.choices[tree] = min(both, key=lambda choice: choice.harm)
        return self.choices[tree].harm

    def _quick_order(self, is_open: Flags) -> Ints:
        """By conversion, with the jobs that the tree does without at the end."""
        problem, layout = self._search.problem, self._search.room.context.layout
        tail, arcs, first = layout.tail.tolist(), layout.arcs.tolist(), layout.first.tolist()
        sections, parent, zone_of = [SOURCE], [NONE], np.full(len(problem.zones.parent), NONE)
        zone_of[SOURCE] = 0
        for zone, section in enumerate(sections):
            for arc in arcs[first[section] : first[section + 1]]:
                if not is_open[arc >> 1] and zone_of[tail[arc ^ 1]] == NONE:
                    place_of_link = len(layout.normal) + (arc >> 1)
                    zone_of[tail[arc ^ 1]] = zone_of[place_of_link] = len(sections)
                    sections.append(tail[arc ^ 1])
                    parent.append(zone)
        of_job, hours = zone_of[problem.jobs.zone], problem.hours_left
        is_needed = (of_job != NONE) & (hours > 0)
        needed = np.flatnonzero(is_needed)
        tree = RepairTree.of(
            Zones.of(np.array(parent), layout.weight[sections]),
            of_job[needed],
            hours[needed],
            needed,
        )
        relaxation = Relaxation(tree, problem.crews)
        return np.append(
            relaxation.jobs_of(conversion(relaxation).order), np.flatnonzero(~is_needed)
        )
