"""A feeder's risk: many storms, each planned afresh."""

from dataclasses import dataclass

import numpy as np

from gridmend.arrays import Floats
from gridmend.network.repair_tree import build_repair_tree
from gridmend.progress import Progress, silent
from gridmend.scheduling.problem import Problem
from gridmend.scheduling.rules import conversion
from gridmend.study import Study
from gridmend.uncertainty.statistics import Harms
from gridmend.uncertainty.wind import storm_generator
from gridmend.work.evaluator import Schedule, harm_by_repair


@dataclass(frozen=True, eq=False)
class Risk(Harms):
    """The harm of each storm."""

    mean_damaged_lines: float
    lines: tuple[str, ...]
    harm_by_line: Floats
    """Each line's part of the expected harm."""
    assumptions: tuple[str, ...]

    @property
    def line_shares(self) -> dict[str, float]:
        """Each line's share of the expected harm, the largest first, for those that have any."""
        shares = self.harm_by_line / (self.expected_harm or 1)
        return {
            self.lines[at]: float(shares[at])
            for at in np.argsort(-shares, kind="stable")
            if shares[at]
        }


def quick_schedule(study: Study, hours: Floats) -> tuple[Problem, Schedule]:
    """The conversion plan for other repair hours than the study's."""
    tree = build_repair_tree(study.feeder, hours, study.weights, study.zone_heads)
    problem = Problem(tree, study.settings.crews)
    return problem, problem.evaluate(conversion(problem).order)


def assess_risk(study: Study, progress: Progress = silent) -> Risk:
    threat, count = study.threat, study.settings.storm.storms
    harms, by_line, damaged = np.empty(count), np.zeros(len(study.feeder.lines)), 0
    for number in range(count):
        problem, schedule = quick_schedule(
            study, threat.draw(storm_generator(study.settings.seed, number))
        )
        harms[number], damaged = schedule.harm, damaged + len(problem.tree)
        by_line[problem.tree.line] += harm_by_repair(problem.tree, schedule)
        progress((number + 1) / count)
    return Risk(
        harms, damaged / count, study.feeder.lines.names, by_line / count, threat.assumptions
    )
