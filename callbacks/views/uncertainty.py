"""The Uncertainty view: this storm with random repair times, or many storms to come."""

from typing import Any

from callbacks.services.steps import Step
from callbacks.views.asked import Asked
from gridmend.analyses.risk import assess_risk
from gridmend.analyses.simulation import repair_times, simulate_study
from layouts.content import Content
from layouts.uncertainty.repair_times import simulation_content
from layouts.uncertainty.storms import risk_content


def steps(asked: Asked) -> dict[str, Step]:
    study, key = asked.study, asked.key
    if asked.question == "storms":
        return {
            "main": Step(
                "Drawing storms", key("storm", "km_per_unit"), lambda p: assess_risk(study, p)
            )
        }
    repair_times(study)  # Refuses impossible times at once, and not after a job.
    inputs = key("damage", "uncertainty", "time_limit")
    return {"main": Step("Simulating", inputs, lambda p: simulate_study(study, True, p))}


def content(asked: Asked, results: dict[str, Any]) -> Content:
    show: Any = risk_content if asked.question == "storms" else simulation_content
    return show(asked.study, results["main"])
