"""The optimal one-crew order, used as the list for m crews (Algorithms 3 and 7)."""

from gridmend.scheduling.problem import Problem, Proposal


def conversion(problem: Problem) -> Proposal:
    return Proposal(problem.tree.repairs_of(problem.one_crew.zones))
