"""The Uncertainty view: this storm with random repair times, or many storms to come."""

from typing import Any

from callbacks.cache import content_key
from callbacks.steps import Step
from callbacks.views.asked import Asked
from gridmend.planning.risk import assess_risk
from gridmend.planning.simulation import repair_times, simulate_study
from layouts.views.content import Content
from layouts.views.uncertainty import risk_content, simulation_content

SHARED = {"basis", "weights", "priority", "switches", "custom_switches", "crews", "seed"}


def steps(asked: Asked) -> dict[str, Step]:
    study = asked.study

    def key(*own: str) -> str:
        return content_key(
            own, asked.base, study.settings.model_dump(mode="json", include={*SHARED, *own})
        )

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
