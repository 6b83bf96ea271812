"""The default method, which is not in the thesis.

It starts from the quick lists, and raises a Lagrangian bound. It proves a small storm by
enumeration, and improves a large one by annealing. It stops as soon as its plan meets its bound.
"""

from gridmend.runtime.clock import Deadline
from gridmend.scheduling.bounds.enumeration import enumerate_plans
from gridmend.scheduling.bounds.lagrangian import Lagrangian, volume_algorithm
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.local_search import anneal
from gridmend.scheduling.relaxation import Proposal, Relaxation
from gridmend.scheduling.thesis import rules

MOST_ROUNDS = 150
CELLS_PER_SECOND, CELLS_PER_ROW = 1.2e7, 600
"""How much of the Lagrangian bound a second of the time limit buys."""
MOST_REPAIRS_TO_ENUMERATE = 60
FIRST_WIDTH, WIDENING = 200, 8
STATE_WORK_PER_SECOND = 4e6
MOST_STATE_CELLS = 2e7
MOST_REPAIRS_PER_SECOND_FOR_LP = 1000


def best(relaxation: Relaxation, deadline: Deadline) -> Proposal:
    incumbent = Incumbent.of(relaxation, rules.conversion(relaxation).order)
    count = len(relaxation.tree)
    if incumbent.is_proved:
        return incumbent.proposal()
    for start in rules.OF_PRACTICE:
        if deadline.left:
            incumbent.offer(start(relaxation).order)
    is_small = count <= MOST_REPAIRS_TO_ENUMERATE

    lagrangian = Lagrangian.of(relaxation) if deadline.left else None
    dual = None
    if lagrangian:
        cells = count * (lagrangian.last_step + CELLS_PER_ROW)
        rounds = min(MOST_ROUNDS, 5 * count, int(CELLS_PER_SECOND * deadline.seconds / cells))
        dual = volume_algorithm(lagrangian, incumbent, rounds, deadline.share(0.4))

    def enumerate_within(share: float, width: int) -> int:
        """Widen the enumeration for as long as this share of the work allows."""
        if not (is_small and lagrangian and dual):
            return width
        while not incumbent.is_proved:
            cells = count * lagrangian.crews + lagrangian.last_step
            work = width * count * cells / 10
            most_work = STATE_WORK_PER_SECOND * share * deadline.seconds
            if work > most_work or width * cells > MOST_STATE_CELLS:
                break
            enumerate_plans(lagrangian, dual, incumbent, width, deadline.share(share))
            width *= WIDENING
        return width

    width = enumerate_within(0.25, FIRST_WIDTH)
    affords_lp = count <= MOST_REPAIRS_PER_SECOND_FOR_LP * deadline.seconds
    if affords_lp and deadline.left and not incumbent.is_proved:
        from gridmend.scheduling.thesis.linear_program import lp

        relaxed = lp(relaxation, deadline.share(0.25))
        incumbent.offer(relaxed.order)
        incumbent.raise_bound(relaxed.lower_bound)
    anneal(incumbent, relaxation.seed, deadline.share(0.4 if is_small else 1))
    # A better plan prunes more, so the last width that was tried may now be enough.
    enumerate_within(1, width // WIDENING if width > FIRST_WIDTH else width)
    return incumbent.proposal()
