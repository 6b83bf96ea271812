"""The Uncertainty view: this storm with random repair times, or many storms to come."""

from typing import Any

from callbacks.services.config import current_site
from callbacks.services.steps import Step
from callbacks.views.asked import Asked
from gridmend import Study
from gridmend.analyses.repair_times import repair_times
from gridmend.analyses.risk import assess_risk
from gridmend.analyses.simulation import Simulation, simulate_study
from gridmend.runtime.progress import Progress
from layouts.content import Content
from layouts.uncertainty.repair_times import simulation_content
from layouts.uncertainty.storms import risk_content


def steps(asked: Asked) -> dict[str, Step]:
    if asked.question == "storms":
        return {"main": asked.step("risk", "Drawing storms", ("storm",), assess_risk)}
    repair_times(asked.study)  # Refuses impossible times at once, and not after a job.
    most = current_site().caps.solver_seconds

    def simulate(study: Study, progress: Progress) -> Simulation:
        return simulate_study(study, True, progress, most)

    reads = ("record", "planning", "effort", "time_limit", "uncertainty")
    return {"main": asked.step("simulation", "Simulating", reads, simulate)}


def content(asked: Asked, results: dict[str, Any]) -> Content:
    show: Any = risk_content if asked.question == "storms" else simulation_content
    return show(asked.study, results["main"])
