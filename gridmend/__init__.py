"""Plan a distribution feeder's storm repairs. The names below are the whole public API."""

from gridmend.api import (
    compare,
    estimates,
    export,
    give_out,
    harden,
    hardening_case,
    inspect,
    load,
    more_crews,
    plan,
    replan,
    report,
    review,
    risk,
    save,
    simulate,
    site_switches,
)
from gridmend.basics.errors import InputError
from gridmend.planning.results.plan import Plan, Repair
from gridmend.study.study import Study

__all__ = [
    "InputError",
    "Plan",
    "Repair",
    "Study",
    "compare",
    "estimates",
    "export",
    "give_out",
    "harden",
    "hardening_case",
    "inspect",
    "load",
    "more_crews",
    "plan",
    "replan",
    "report",
    "review",
    "risk",
    "save",
    "simulate",
    "site_switches",
]
