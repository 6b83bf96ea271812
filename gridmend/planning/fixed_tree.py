"""Plans a study whose switches are settled."""

from dataclasses import replace

import numpy as np

from gridmend.arrays import Flags, Ints
from gridmend.network.feeder import NONE
from gridmend.network.repair_tree import RepairTree, build_repair_tree
from gridmend.planning.conditions import field_of, hours_left, most_crews
from gridmend.planning.plan import Plan
from gridmend.scheduling.methods import METHODS, QUICK_METHOD
from gridmend.scheduling.problem import ROUNDING, Deadline, Incumbent, Problem
from gridmend.study import Study

SHARE_BEFORE_ROUTES = 0.35


def problem_of(study: Study, tree: RepairTree | None = None, crews: int | None = None) -> Problem:
    """With no field: by default, the plain study's."""
    settings, tree = study.settings, study.repair_tree if tree is None else tree
    wanted = [study.feeder.lines.index[name] for name in dict.fromkeys(settings.own_order)]
    own_order = tree.repairs_on(wanted) if wanted else ()
    return Problem(tree, crews or settings.crews, settings.seed, tuple(own_order))


def real_problem(study: Study, operated: Study) -> Problem:
    return replace(problem_of(study, operated.repair_tree), field=field_of(study, operated))


def plan_on_tree(study: Study, is_open: Flags, deadline: Deadline) -> Plan:
    """Its bound holds for this tree alone."""
    operated, name = study.operated_with(is_open), study.settings.method
    problem = real_problem(study, operated)
    if problem.field is None:
        proposal = METHODS[name].propose(problem, deadline)
        schedule = problem.evaluate(_spare_last(operated, proposal.order))
        bound = max(proposal.lower_bound, problem.quick_bound)
        return Plan(study, operated, problem, schedule, name, bound, proposal.status)

    # The methods know only the plain problem. They order the work that is left as if every crew
    # were free and on the spot, which can only do better, so their bounds hold in the field too.
    left = build_repair_tree(operated.feeder, hours_left(study), study.weights, operated.zone_heads)
    plain = problem_of(study, left, most_crews(study))
    proposal = METHODS[name].propose(
        plain, deadline.share(SHARE_BEFORE_ROUTES) if name == "best" else deadline
    )
    order = _completed(problem.tree, left.line[proposal.order].tolist())
    incumbent = Incumbent(problem, _spare_last(operated, order))
    blind = Plan(study, operated, problem, incumbent.schedule, name, 0.0, proposal.status)
    incumbent.bound = blind.harm_suffered + max(proposal.lower_bound, plain.quick_bound)

    situation = study.settings.situation
    if situation and name != "own" and name in (situation.method, "best", QUICK_METHOD):
        index = study.feeder.lines.index
        crew_on = {index[line]: crew - 1 for line, crew in situation.planned if line in index}
        assigned = np.array(
            [crew_on.get(line, NONE) for line in problem.tree.line.tolist()], dtype=np.int64
        )
        incumbent.offer(
            _completed(problem.tree, [*crew_on, *problem.tree.line[order].tolist()]), assigned
        )
    if name == "best" and not incumbent.is_proved:
        from gridmend.scheduling.routes import improve_routes

        improve_routes(incumbent, problem.field, deadline.share(1 - SHARE_BEFORE_ROUTES))
        # The search is blind to what restores nobody, so that goes to whichever crew is free.
        found, is_needed = incumbent.schedule, operated.feeder.in_service[problem.tree.line]
        tidy = problem.evaluate(
            _spare_last(operated, found.order), np.where(is_needed, found.crew, NONE)
        )
        incumbent.schedule = tidy if tidy.harm <= found.harm * (1 + ROUNDING) else found
    is_routed = name == "best" and study.settings.driving.enabled
    return replace(
        blind,
        schedule=incumbent.schedule,
        bound=incumbent.bound,
        harm_ignoring_travel=blind.harm if is_routed else None,
    )


def _completed(tree: RepairTree, lines: list[int]) -> Ints:
    """The repairs on these lines, then the others."""
    return np.array([*dict.fromkeys([*tree.repairs_on(lines), *range(len(tree))])], dtype=np.int64)


def _spare_last(operated: Study, order: Ints) -> Ints:
    """Repairs that supply does not need go last, unless the user has ordered them."""
    is_spare = ~operated.feeder.in_service[operated.repair_tree.line[order]]
    if operated.settings.method == "own" or not is_spare.any():
        return order
    return order[np.argsort(is_spare, kind="stable")]
