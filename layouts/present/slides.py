"""Slides for the Present mode: a large map or two, one sentence, three figures and the curve."""

from collections.abc import Mapping, Sequence

from gridmend import Plan
from gridmend.analyses.case.example import example_plans
from gridmend.analyses.case.findings import HardeningCase
from gridmend.analyses.investment import Investment
from gridmend.analyses.paired_storms import plans_without_and_with
from gridmend.output.case_phrases import (
    break_even_sentence,
    case_sentence,
    example_storm,
    interval_words,
    ratio_words,
    what_is_built,
)
from gridmend.output.investment_phrases import investment_sentence, why_quick_plans
from gridmend.output.phrases import harm_unit, storm_caveats
from gridmend.output.wording import figure, percent, span_or_time
from gridmend.study.study import Study
from gridmend.work.problem import ROUNDING
from layouts.charts.frame import AMBER, GREY
from layouts.charts.restoration import curves_figure
from layouts.harden.case import project_overlay
from layouts.map_data import network_data, scene_data
from layouts.parts import Json
from layouts.restore.summary import result_sentence

DECKS = {
    "study": "Your study",
    "order": "Why order matters",
    "switches": "What switches buy",
    "ties": "What a tie can carry",
    "field": "Sleep and distance",
    "certainty": "How sure is an estimate?",
    "budget": "What a budget buys",
}
SAME = "the same harm"


def deck(study: Study, slides: Sequence[Json]) -> Json:
    return {"network": network_data(study.feeder), "slides": slides}


def slide(
    sentence: str, plans: Mapping[str, Plan], caption: str = "", overlay: Json | None = None
) -> Json:
    """With two plans, the second is the one to look at."""
    colours = [GREY, AMBER][-len(plans) :]
    curves = {
        name: (plan, colour) for (name, plan), colour in zip(plans.items(), colours, strict=True)
    }
    shown = list(plans.values())
    figures = {
        "Half back": [span_or_time(plan.study, plan.hours_to(0.5)) for plan in shown],
        "90% back": [span_or_time(plan.study, plan.hours_to(0.9)) for plan in shown],
        f"Harm, in {harm_unit(shown[0].study)}": [figure(plan.harm, 3) for plan in shown],
    }
    return {
        "sentence": sentence,
        "caption": caption,
        "panes": [
            {"title": name, "scene": scene_data(plan), "overlay": overlay}
            for name, plan in plans.items()
        ],
        "figures": list(figures.items()),
        "chart": curves_figure(dict(reversed(curves.items()))),
    }


def plan_slide(plan: Plan, caption: str = "") -> Json:
    return slide(result_sentence(plan), {plan.study.name: plan}, caption)


def against(before: Plan, after: Plan) -> str:
    """'4% less harm', or 'the same harm'."""
    if abs(after.harm - before.harm) <= ROUNDING * before.harm or not before.harm:
        return SAME if after.harm <= before.harm * (1 + ROUNDING) else "more harm"
    way = "less" if after.harm < before.harm else "more"
    return f"{percent(abs(1 - after.harm / before.harm))} {way} harm"


def practice_slide(practice: Plan, plan: Plan, caption: str = "") -> Json:
    change = against(practice, plan)
    sentence = (
        "On this storm, today's practice does just as well."
        if change == SAME
        else f"With the same crews, this order does {change} than today's practice."
    )
    return slide(
        sentence, {"Today's practice: most load first": practice, "Gridmend": plan}, caption
    )


def hardening_slide(
    study: Study, investment: Investment, own: Plan | None = None, caption: str = ""
) -> Json:
    before, after = plans_without_and_with(study, investment.hours_after, investment.check)
    return slide(
        investment_sentence(investment),
        {"Without hardening": before, "With hardening": after},
        " ".join(filter(None, [caption, why_quick_plans(investment, own), storm_caveats(study)])),
    )


def case_slides(study: Study, case: HardeningCase) -> list[Json]:
    before, after = example_plans(study, case)
    ratio = case.money and case.money.benefit_cost_ratio
    worth = (
        f"The benefit-cost ratio is {ratio_words(ratio.value)} ({interval_words(ratio)})."
        if ratio
        else ""
    )
    storm = f"{example_storm(case)}. Any default storm, cost or price is illustrative."
    built = slide(
        case_sentence(case),
        {"What is built": after},
        " ".join(filter(None, [what_is_built(case), worth, break_even_sentence(case)])),
        project_overlay(study, case),
    )
    compared = slide(
        f"In one storm, the projects mean {against(before, after)}.",
        {"Without hardening": before, "With hardening": after},
        f"{storm} {storm_caveats(study)}".strip(),
    )
    return [built, compared]
