"""Slow work, as steps that a job runs and the cache keeps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from callbacks.services.cache import is_kept, recall, remember
from callbacks.services.keys import study_key
from gridmend import Study
from gridmend.runtime.budget import watching_limits
from gridmend.runtime.progress import Progress


@dataclass(frozen=True)
class Step:
    title: str
    key: str
    run: Callable[[Progress], Any]

    def run_and_keep(self, progress: Progress) -> Any:
        """Run the step and cache its result, which is not final if a time limit cut a search short."""
        with watching_limits() as limits:
            result = self.run(progress)
        remember(self.key, result, is_final=not any(limit.was_hit for limit in limits))
        return result


def step_on(
    base: str,
    study: Study,
    name: str,
    title: str,
    reads: Sequence[str],
    work: Callable[[Study, Progress], Any],
) -> Step:
    """Return a step that is handed only the parts of the study that it `reads`.

    Its key is made of the same parts, so nothing else can change its result.
    """
    key = study_key(name, base, study, reads)
    return Step(title, key, lambda progress: work(study.only(reads), progress))


@dataclass(frozen=True)
class Refusal:
    """The result of a step that raised InputError."""

    problems: list[str]


def results_of(steps: Mapping[str, Step]) -> dict[str, Any]:
    """By name, for the steps that are done."""
    return {name: found for name, step in steps.items() if (found := recall(step.key)) is not None}


def missing(steps: Mapping[str, Step]) -> list[Step]:
    return list({step.key: step for step in steps.values() if not is_kept(step.key)}.values())
