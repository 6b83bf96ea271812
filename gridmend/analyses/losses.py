"""What an outage really takes away. Money comes from this, and never from priorities."""

import numpy as np

from gridmend.basics.arrays import Floats
from gridmend.planning.results.plan import Plan
from gridmend.study.study import Study


def real_load(study: Study) -> tuple[Floats, str]:
    """Per bus: its kW, or else its customers, or else its bare weight. Also the unit of an hour of that."""
    buses = study.built.buses
    if buses.kw is not None:
        return buses.kw, "kWh"
    if buses.customers is not None:
        return buses.customers, "customer-hour"
    return study.basis_values, "bus-hour" if study.options.loads.basis == "equal" else "weight-hour"


def dark_hours(plan: Plan) -> Floats:
    """Per bus. One that never had supply loses nothing."""
    return np.nan_to_num(plan.bus_hours if plan.study.record.is_plain else plan.outage_hours)


def real_loss(plan: Plan) -> float:
    return float(dark_hours(plan) @ real_load(plan.study)[0])
