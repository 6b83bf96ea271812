"""Scenarios side by side in the Compare view."""

from dataclasses import replace

import pytest
from plotly.io.json import to_json_plotly

from callbacks.analysis import content_of, steps_of
from callbacks.services.cache import remember
from callbacks.services.config import current_site
from callbacks.services.plans import known_plan
from callbacks.services.state import study_of
from callbacks.services.steps import missing
from callbacks.views import scenarios
from gridmend.runtime.progress import silent
from layouts.compare.differences import differences
from tests.support.small_storm import STORM


def state(base="ieee13", **changes):
    return {"base": base, "settings": {**STORM, "time_limit": 0.1, **changes}}


def compared(shown, **others):
    """The page's words and the table's columns, once every job is done."""
    listed = [{"name": name, "state": one} for name, one in {"Open": None, **others}.items()]
    request = {"view": "compare", "shown": shown, "scenarios": listed}
    for step in missing({n: step for n, step in steps_of(request).items() if " of " in n}):
        remember(step.key, step.run(silent))
    content, _ = content_of(request)
    return to_json_plotly(content.panel), content.tables["second"][1].columns


def test_figures_and_differences():
    words, columns = compared(state(), Two=state(crews=2, seed=3))
    assert columns["harm"] == [2 * 3466 + 3 * 230, 2 * 3466 + 230]
    assert (columns["hours_to_100"], columns["seed"]) == ([5, 3], ["0", "3"])
    assert "method" not in columns
    assert "does the least harm: 460 kWh" in words
    assert "like for like" not in words


def test_a_searched_plan_is_the_one_that_restore_shows():
    other = state("ieee123", damage=study_of({"base": "ieee123"}).settings.damage, crews=4)
    assert known_plan("ieee123", study_of(other)).is_stand_in
    _, columns = compared(state(), Other=other)
    plan = known_plan("ieee123", study_of(other))
    assert (plan.is_stand_in, plan.harm) == (False, columns["harm"][1])


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (state(basis="equal"), "weigh buses differently"),
        (state(priority={"611": 5}), "weigh buses differently"),
        (state(damage={"650-632": 1}), "have different damage"),
        (state("ieee34", damage={}), "are on different feeders"),
    ],
)
def test_harms_that_are_not_like_for_like_are_not_ranked(other, cause):
    words, _ = compared(state(), Other=other)
    assert cause in words
    assert "the least harm" not in words


def test_one_that_does_not_open_spoils_no_other():
    words, columns = compared(state(), Gone=state("gone"), Bad=state(crews=0), Two=state(crews=2))
    assert columns["scenario"] == ["Open", "Two"]
    assert words.count("is left out") == 2


def test_edits_that_were_never_answered_are_warned_of():
    listed = [{"name": "Open", "state": None}, {"name": "Late", "state": state(), "unanswered": 1}]
    content, _ = content_of({"view": "compare", "shown": state(), "scenarios": listed})
    assert "is shown without its last edits" in to_json_plotly(content.panel)


def test_harden_shows_its_choice_before_the_simulation():
    request = {"view": "harden", "shown": state(hardening={"budget": 8123, "question": "lines"})}
    for name, words in (("main", "is still to come"), ("simulated", "Simulated on the same")):
        step = steps_of(request)[name]
        remember(step.key, step.run(silent))
        assert words in to_json_plotly(content_of(request)[0].panel)


def test_the_cap(monkeypatch):
    site = replace(current_site(), caps=replace(current_site().caps, scenarios=2.0))
    monkeypatch.setattr(scenarios, "current_site", lambda: site)
    words, columns = compared(state(), Two=state(crews=2), Three=state(crews=3))
    assert columns["scenario"] == ["Open", "Two"]
    assert "at most 2 scenarios" in words


def test_budgets_show_what_they_buy():
    _, columns = compared(state(hardening={"budget": 0}), Rich=state(hardening={"budget": 1e6}))
    assert columns["hardening: budget"] == ["0", "1,000,000"]
    assert columns["hardening_cut"][0] == 0 < columns["hardening_cut"][1]


def test_lists_of_one_length_are_told_apart():
    studies = [study_of(state(priority={bus: 5})) for bus in ("611", "652", "611")]
    assert differences(studies) == {"Priorities": [f"1 entry (set {n})" for n in (1, 2, 1)]}
