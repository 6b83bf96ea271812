"""The study that a browser holds: the name of its starting point, and its settings."""

from dataclasses import replace

from gridmend import InputError, Plan, Study
from gridmend.errors import quoted
from gridmend.examples import EXAMPLES
from gridmend.formats.inputs import open_example
from gridmend.planning import plan_study
from gridmend.settings import Settings
from layouts.parts import Json


def base_study(base: str) -> Study:
    if base not in EXAMPLES:
        raise InputError(f"This server has no feeder {quoted(base)}.")
    return open_example(base)


def study_of(state: Json) -> Study:
    """A state with no settings stands for its starting point."""
    base = base_study(str(state.get("base")))
    settings = state.get("settings")
    return base if settings is None else replace(base, settings=Settings.of(settings))


def state_of(base: str, study: Study) -> Json:
    return {"base": base, "settings": study.settings.model_dump(mode="json")}


def shown_plan(shown: Json) -> tuple[Study, Plan]:
    """The study and plan that are on the screen."""
    study = study_of(shown)
    return study, plan_study(study)
