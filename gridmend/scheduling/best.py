"""The default method, which is not in the thesis.

It starts from the quick lists, and raises a Lagrangian bound. It proves a small storm by
enumeration, and improves a large one by annealing. It stops as soon as its plan meets its bound.
"""

from gridmend.runtime.budget import Budget
from gridmend.scheduling.bounds.enumeration import enumerate_plans
from gridmend.scheduling.bounds.lagrangian import Lagrangian, volume_algorithm
from gridmend.scheduling.incumbent import Incumbent
from gridmend.scheduling.local_search import anneal
from gridmend.scheduling.relaxation import Proposal, Relaxation
from gridmend.scheduling.thesis import rules

MAX_ROUNDS = 150
"""Of the Lagrangian bound, which gains next to nothing after them."""
MAX_REPAIRS_TO_ENUMERATE, MAX_STATE_CELLS = 60, 2e7
FIRST_WIDTH, WIDENING = 200, 8
"""The states that an enumeration keeps at each depth, and the factor from one try to the next."""
STATE_WORK_PER_SECOND = 4e6
REPAIRS_PER_SECOND_FOR_LP = 1000


def best(relaxation: Relaxation, budget: Budget) -> Proposal:
    quick = relaxation.evaluate(rules.conversion(relaxation).order)
    incumbent, count = Incumbent(quick, relaxation.quick_bound), len(relaxation.tree)
    if incumbent.is_proved or not budget.left:
        return Proposal(quick.order, incumbent.bound)
    for start in rules.OF_PRACTICE:
        incumbent.offer(relaxation.evaluate(start(relaxation).order))
    is_small = count <= MAX_REPAIRS_TO_ENUMERATE
    affords_lp = count <= REPAIRS_PER_SECOND_FOR_LP * budget.seconds

    lagrangian, dual = Lagrangian.of(relaxation), None
    if lagrangian and budget.left:
        dual = volume_algorithm(
            lagrangian, incumbent, min(MAX_ROUNDS, 5 * count), budget.share(0.4)
        )

    def enumerate_within(part: Budget, width: int) -> int:
        """Widen the enumeration for as long as the work allows, and return the first width not tried."""
        while is_small and lagrangian and dual and not incumbent.is_proved:
            cells = count * lagrangian.crews + lagrangian.last_step
            seconds = width * count * cells / 10 / STATE_WORK_PER_SECOND
            if seconds > part.left or width * cells > MAX_STATE_CELLS:
                break
            enumerate_plans(lagrangian, dual, incumbent, width, part)
            part.spend(seconds)
            width *= WIDENING
        return width

    width = enumerate_within(budget.share(0.3), FIRST_WIDTH)
    if affords_lp and not incumbent.is_proved and budget.left:
        from gridmend.scheduling.thesis.linear_program import lp

        relaxed = lp(relaxation, budget.share(0.3))
        incumbent.offer(relaxation.evaluate(relaxed.order))
        incumbent.raise_bound(relaxed.lower_bound)
    anneal(incumbent, relaxation.seed, budget.share(0.4 if is_small else 1))
    # A better plan prunes more, so the last width that was tried may now be enough.
    enumerate_within(budget, max(FIRST_WIDTH, width // WIDENING))
    return Proposal(incumbent.best.order, incumbent.bound)
