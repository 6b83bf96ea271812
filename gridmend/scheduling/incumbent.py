"""The best plan and the best bound that a search has found so far."""

from gridmend.basics.arrays import Ints
from gridmend.scheduling.relaxation import Proposal, Relaxation
from gridmend.work.evaluator import Schedule, evaluate
from gridmend.work.problem import ROUNDING, Problem


class Incumbent:
    def __init__(self, problem: Problem, schedule: Schedule, bound: float) -> None:
        self.problem, self.schedule, self.bound = problem, schedule, bound

    @classmethod
    def of(cls, relaxation: Relaxation, order: Ints) -> "Incumbent":
        return cls(relaxation.problem, relaxation.evaluate(order), relaxation.quick_bound)

    @property
    def harm(self) -> float:
        return self.schedule.harm

    @property
    def is_proved(self) -> bool:
        return self.harm - self.bound <= ROUNDING * self.harm

    def offer(self, order: Ints, assigned: Ints | None = None) -> Schedule:
        """Keeps these decisions if they do less harm, and gives their schedule either way."""
        schedule = evaluate(self.problem, order, assigned)
        if schedule.harm < self.harm:
            self.schedule = schedule
        return schedule

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.harm))

    def proposal(self, status: str = "") -> Proposal:
        return Proposal(self.schedule.order, self.bound, status)
