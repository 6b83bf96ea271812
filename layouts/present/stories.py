"""Guided stories on the built-in feeders. Every number in them is worked out when they are told."""

from collections.abc import Callable

import numpy as np

import gridmend
from gridmend import Plan, Study
from gridmend.analyses.case.example import example_plans
from gridmend.analyses.simulation import sampled_plan, simulate_study
from gridmend.errors import counted
from gridmend.output.case_phrases import example_storm
from gridmend.output.phrases import quality
from gridmend.output.wording import hours, percent
from gridmend.scheduling.methods import DEFAULT_METHOD, PRACTICE
from layouts.parts import Json
from layouts.present.slides import (
    against,
    case_slides,
    deck,
    plan_slide,
    practice_slide,
    slide,
)
from layouts.uncertainty.repair_times import confidence_overlay

Planner = Callable[[str, Study], Plan]
"""Gives a study of a built-in feeder the plan that Restore does, so that their figures agree."""


def order(plan_of: Planner, most_seconds: float) -> Json:
    study = gridmend.load("ieee9500")
    best, greedy, practice = (
        plan_of("ieee9500", study.edit(method=name))
        for name in (DEFAULT_METHOD, "most-weight", PRACTICE)
    )
    dark = percent(1 - best.curve.restored[0])
    slides = [
        plan_slide(
            best,
            f"An invented storm leaves {dark} of this network dark. Each cross is a broken line.",
        ),
        slide(
            f"The same crews and the same repairs, in a better order, do {against(greedy, best)}.",
            {"Most customers first": greedy, "Gridmend": best},
            "The obvious rule takes the repair that restores most at once. It overlooks lines that "
            "restore nobody by themselves, but stand in the way of thousands.",
        ),
        practice_slide(
            practice,
            best,
            "A wiser rule counts all the load behind a line. "
            f"Gridmend also weighs the hours. {quality(best)}",
        ),
    ]
    return deck(study, slides)


def switches(plan_of: Planner, most_seconds: float) -> Json:
    study = gridmend.load("ieee123").edit(switches="listed")
    built, everywhere = plan_of("ieee123", study), plan_of("ieee123", study.edit(switches="all"))
    sites = [site.line for site in gridmend.site_switches(study, 3)]
    present = [study.feeder.lines.names[line] for line in np.flatnonzero(study.switched)]
    more = plan_of("ieee123", study.edit(switches="custom", custom_switches=present + sites))
    zones = counted(int((study.switched & study.feeder.in_service).sum()), "zone")
    slides = [
        plan_slide(
            built,
            f"Switches cut this feeder into {zones}. A zone stays dark until its last repair is done.",
        ),
        slide(
            f"A switch on every line would mean {against(built, everywhere)}.",
            {"As built": built, "A switch on every line": everywhere},
            "Then each street comes back as soon as its own path is whole. Nobody can afford that many.",
        ),
        slide(
            f"Just {counted(len(sites), 'more switch', 'more switches')} "
            f"in the right places mean {against(built, more)}.",
            {"As built": built, "With the new switches": more},
            f"They go on lines {', '.join(sites)}, and were chosen for this storm.",
        ),
    ]
    return deck(study, slides)


def certainty(plan_of: Planner, most_seconds: float) -> Json:
    study = gridmend.load("ieee123")
    plan, runs = plan_of("ieee123", study), simulate_study(study, most_seconds=most_seconds)
    lucky, unlucky = (sampled_plan(study, runs.followed, runs.run_at(level)) for level in (10, 90))
    slides = [
        plan_slide(plan, "That is, if every repair takes just as long as its estimate. None will."),
        slide(
            f"With one list of repairs, a bad day does {against(lucky, unlucky)} than a good one.",
            {"A good day": lucky, "A bad day": unlucky},
            f"These are two of {len(runs.values):,} runs with random repair times. "
            "One in ten is better, and one in ten worse.",
        ),
        slide(
            f"The estimate says {hours(plan.hours_to(1))}. "
            f"To be 90% sure, say {hours(runs.details.all_back_p90)}.",
            {study.name: plan},
            "The map shows the hour that can be promised to each street with the same confidence.",
            confidence_overlay(study, runs),
        ),
    ]
    return deck(study, slides)


def budget(plan_of: Planner, most_seconds: float) -> Json:
    study = gridmend.load("ieee123").edit(switches="listed", hardening={"budget": 400_000})
    case = gridmend.hardening_case(study, storms=400)
    before, _ = example_plans(study, case)
    hours_dark = case.outages.before / gridmend.inspect(study).total_kw
    caption = (
        f"{example_storm(case)}. Over all storms, large and small, the average load is dark for "
        f"{hours(round(hours_dark, 1))} a year."
    )
    return deck(study, [plan_slide(before, caption), *case_slides(study, case)])


STORIES: dict[str, Callable[[Planner, float], Json]] = {
    story.__name__: story for story in (order, switches, certainty, budget)
}
