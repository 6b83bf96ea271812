"""The Uncertainty view: this storm with random repair times, or many storms to come."""

from typing import Any

from callbacks.services.config import current_site
from callbacks.services.steps import Step
from callbacks.views.asked import Asked
from gridmend.analyses.repair_times import repair_times
from gridmend.analyses.risk import assess_risk
from gridmend.analyses.simulation import simulate_study
from layouts.content import Content
from layouts.uncertainty.repair_times import simulation_content
from layouts.uncertainty.storms import risk_content

RISK_IGNORES = (
    "damage",
    "jobs",
    "unplaced",
    "situation",
    "uncertainty",
    "hardening",
    "options",
    "time_limit",
)
SIMULATION_IGNORES = ("storm", "hardening", "options")


def steps(asked: Asked) -> dict[str, Step]:
    study = asked.study
    if asked.question == "storms":
        key = asked.key("risk", RISK_IGNORES)
        return {"main": Step("Drawing storms", key, lambda progress: assess_risk(study, progress))}
    repair_times(study)  # Refuses impossible times at once, and not after a job.
    key = asked.key("simulation", SIMULATION_IGNORES)
    most = current_site().caps.solver_seconds
    return {
        "main": Step(
            "Simulating", key, lambda progress: simulate_study(study, True, progress, most)
        )
    }


def content(asked: Asked, results: dict[str, Any]) -> Content:
    show: Any = risk_content if asked.question == "storms" else simulation_content
    return show(asked.study, results["main"])
