"""Plan a distribution feeder's storm repairs. The names below are the whole public API."""

from gridmend.api import inspect, load, plan
from gridmend.errors import InputError
from gridmend.scheduling.plan import Plan, Repair
from gridmend.study import Study

__all__ = ["InputError", "Plan", "Repair", "Study", "inspect", "load", "plan"]
