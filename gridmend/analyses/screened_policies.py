"""Policies for ties that have limits: in each run, the operator's rule switches as the screen allows."""

from dataclasses import dataclass, field, replace

import numpy as np

from gridmend.basics.arrays import Floats, Ints
from gridmend.planning.history import past_of
from gridmend.planning.operation import Operation
from gridmend.planning.results.plan import Plan
from gridmend.switching.control_room import ControlRoom
from gridmend.switching.operator import Tactics
from gridmend.uncertainty.policies import Policy


@dataclass(frozen=True, eq=False)
class ScreenedPolicy(Policy):
    """Its problem's zones are the room's places, of which only the sections have weight."""

    room: ControlRoom = field(kw_only=True)
    tactics: Tactics = field(kw_only=True)
    past: Floats = field(kw_only=True)
    """Per section: when it was lit, or 0 if it is still dark."""

    def energized(self, varied: Ints, hours: Floats) -> Floats:
        ready = super().energized(varied, hours)
        lit = self.room.hours(ready, self.tactics) + self.past
        return np.pad(lit, ((0, 0), (0, ready.shape[1] - lit.shape[1])))

    def hours_by_bus(self, by_zone: Floats) -> Floats:
        return np.append(by_zone, np.nan)[self.room.sections.of_bus]

    def following(self, policy: Policy) -> "ScreenedPolicy":
        return replace(self, order=policy.order, assigned=policy.assigned)


def screened_policy(plan: Plan) -> ScreenedPolicy:
    """With the plan's order and tactics."""
    operation, past = Operation(plan.study), past_of(plan.study)
    room, problem = operation.room, operation.search.problem
    weight = np.pad(room.context.layout.weight, (0, room.sections.places - len(room.sections)))
    lit_at = np.zeros(len(room.sections))
    if past:
        lit_at[room.sections.of_bus[past.lit]] = past.hours[past.lit]
    return ScreenedPolicy(
        replace(problem, zones=problem.zones._replace(weight=weight)),
        plan.schedule.order,
        room=room,
        tactics=room.tactics_from(plan.decisions.switching.tactics or []),
        past=lit_at,
    )
