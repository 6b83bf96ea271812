"""Guided stories on the built-in feeders. Every number in them is worked out when they are told."""

from collections.abc import Callable

import numpy as np

import gridmend
from gridmend import Plan, Study
from gridmend.analyses.case.example import example_plans
from gridmend.analyses.simulation import sampled_plan, simulate_study
from gridmend.basics.errors import counted
from gridmend.output.case_phrases import example_storm
from gridmend.output.phrases import check_sentence, field_remarks, quality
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

TRUNK_DOWN = {"ln6044631-1": 8}
SHIFT_HOURS = 16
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
            f"An invented storm leaves {dark} of this network dark. Each cross is a broken line. "
            "As in the thesis, every line has a switch and the crews never rest.",
        ),
        slide(
            f"The same crews and the same repairs, in a better order, do {against(greedy, best)}.",
            {"Most restored first": greedy, "Gridmend": best},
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


def ties(plan_of: Planner, most_seconds: float) -> Json:
    study = gridmend.load("ieee9500").edit(
        damage=TRUNK_DOWN, switches="listed", crews=1, priority={}
    )
    waiting, on_paper, workable = (
        plan_of("ieee9500", study.edit(ties=strategy)) for strategy in ("open", "spt", "best")
    )
    dark, check = percent(1 - waiting.curve.restored[0]), workable.electrical_check
    fault = next(iter(on_paper.electrical_check.violations), "A power flow finds no fault in it.")
    held = max(check.held_back, key=lambda one: one.kw or 0, default=None)
    why = f" Line {held.line} stays open, since {held.reason}." if held else ""
    slides = [
        plan_slide(
            waiting,
            f"One break near a substation darkens {dark} of the load. Ties, the open squares, could "
            "feed it from its neighbours.",
        ),
        slide(
            f"On paper, closing ties means {against(waiting, on_paper)}.",
            {"Ties left open": waiting, "Any tie carries anything": on_paper},
            f"But the wires have limits. {fault}",
        ),
        slide(
            f"Within what the wires can carry, it means {against(waiting, workable)}.",
            {"Ties left open": waiting, "Within the limits": workable},
            f"{check_sentence(workable)}{why}",
        ),
    ]
    return deck(study, slides)


def field(plan_of: Planner, most_seconds: float) -> Json:
    study = gridmend.load("ieee9500")
    resting = study.edit(shift=SHIFT_HOURS)
    tireless, rested, driven = (
        plan_of("ieee9500", own)
        for own in (study, resting, resting.edit(driving={"enabled": True}))
    )
    longest = hours(float(np.bincount(tireless.schedule.crew, tireless.study.damage.hours).max()))
    slides = [
        plan_slide(
            tireless,
            f"That is the thesis's model, in which one crew works {longest} without sleep.",
        ),
        slide(
            f"Crews who work {SHIFT_HOURS} hours a day do {against(tireless, rested)}.",
            {"Never resting": tireless, "On shifts": rested},
            f"Each night is a flat step in the curve. The last light comes on "
            f"{hours(rested.hours_to(1) - tireless.hours_to(1))} later.",
        ),
        slide(
            f"Driving between the jobs as well means {against(rested, driven)}.",
            {"On shifts": rested, "On shifts, and driving": driven},
            field_remarks(driven)["driving"],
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
    story.__name__: story for story in (order, switches, ties, field, certainty, budget)
}
