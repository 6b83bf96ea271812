"""The loadings and voltages by which the map can be coloured."""

from math import inf

from callbacks.services.effort import expect_effort
from callbacks.services.plans import shown_plan
from gridmend.analyses.flows import flows_of
from layouts.map_flows import flow_data
from layouts.parts import Json


def answer(request: Json) -> Json:
    expect_effort(inf)  # This always goes to a helper, as it may run a power flow.
    plan = shown_plan(request["shown"])
    return flow_data(plan.study, flows_of(plan))
