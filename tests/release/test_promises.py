"""Programs written against a release keep working, and what it stored opens whole."""

import json
from pathlib import Path

import pytest
from pytest import approx

import gridmend
from gridmend.study.record import Record
from tests.release import answers
from tests.release.cases import SAME, SEARCHED
from tests.support.stored import flat

RECORDS = {path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")}
SEARCH_TOLERANCE = 0.01
"""A search is cut by the clock on a slow machine."""
UNSTEADY = {"seconds", "status", "notes"}
"""Run times, and sentences for people."""
KEYED_BY_FINDINGS = {"moved_hours", "line_shares"}


def recorded(section):
    return pytest.mark.parametrize(
        ("release", "name", "then"),
        [
            pytest.param(release, name, then, id=f"{release} {name}")
            for release, record in RECORDS.items()
            for name, then in record[section].items()
        ],
    )


@pytest.fixture(autouse=True)
def among_the_releases_files(release, tmp_path, monkeypatch):
    answers.write_files(RECORDS[release]["files"], tmp_path)
    monkeypatch.chdir(tmp_path)


def is_thinned_list(then):
    return isinstance(then, dict) and set(then) == {"length", "at"}


def assert_holds(then, now, place="answer"):
    """All that was in `then` is in `now`, which may have more keys."""
    if is_thinned_list(then):
        assert len(now) == then["length"], place
        for at, entry in then["at"].items():
            assert_holds(entry, now[int(at)], f"{place}[{at}]")
    elif isinstance(then, dict):
        assert set(then) <= set(now), place
        if "gap" in then and "lower_bound" in then:  # A bound may get tighter.
            assert (
                then["lower_bound"] * (1 - 1e-6) <= now["lower_bound"] <= then["harm"] * (1 + 1e-6)
            )
            then = {key: then[key] for key in then if key not in ("gap", "lower_bound")}
        for key in set(then) - UNSTEADY:
            assert_holds(then[key], now[key], f"{place}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for at, entry in enumerate(then):
            assert_holds(entry, now[at], f"{place}[{at}]")
    else:
        assert now == (approx(then, rel=1e-6, abs=1e-6) if isinstance(then, float) else then), place


def assert_settings_kept(then, now):
    """`then` has an earlier release's flat settings, and `now` is today's stored form."""
    if "version" in then:
        assert_holds(then, now)
        return
    # Beside a roster, the number of crews meant nothing.
    unread = {"situation", "crews"} if then.get("roster") else {"situation"}
    assert_progress_kept(then.get("situation"), Record.of(now["record"]))
    assert_holds({name: then[name] for name in then if name not in unread}, flat(now))


def assert_progress_kept(then, record):
    assert record.is_running == bool(then)
    if not then:
        return
    assert (record.now, len(record.orders.jobs)) == (then["hour"], len(then["planned"]))
    assert_holds(
        then.get("steps") or [],
        [
            dict(step) | {"after": [*step.after]}
            for step in record.orders.steps
            if then.get("steps")
        ],
    )
    assert sum(bool(state.work) for state in record.states) == len(then["work"])
    for old in then["work"]:
        state = [one for one in record.placed if one.job.line == old["line"]][old.get("job", 1) - 1]
        assert (state.work.crew, state.is_reported) == (old["crew"], old.get("is_reported", False))
        assert (state.work.set_off, state.stage == "done") == (
            old["departure"],
            bool(old["finish"]),
        )
        assert not state.has_started or state.work.start == old["start"]
        assert not old["finish"] or state.work.finish == approx(old["finish"])


def assert_same_shape(then, now, place="answer"):
    if is_thinned_list(then):
        then = list(then["at"].values())
    if isinstance(then, dict):
        assert set(then) <= set(now), place
        for key in set(then) - KEYED_BY_FINDINGS:
            assert_same_shape(then[key], now[key], f"{place}.{key}")
    elif isinstance(then, list):
        assert isinstance(now, list), place
        if then and now:
            assert_same_shape(then[0], now[0], f"{place}[0]")
    elif then is not None:
        assert isinstance(now, int | float if isinstance(then, float) else type(then)), place


def assert_no_worse(then, now):
    if "plans" in then:
        plans = {plan["method"]: plan for plan in now["plans"]}
        for plan in then["plans"]:
            assert_no_worse(plan, plans[plan["method"]])
    elif "expected_harm" in then:
        assert now["expected_harm"] <= then["expected_harm"] * (1 + SEARCH_TOLERANCE)
    else:
        assert now["harm"] <= then["harm"] * (1 + SEARCH_TOLERANCE)
        # Each release's bound holds for the other's plan.
        assert now["lower_bound"] <= then["harm"] * (1 + 1e-6)
        assert then["lower_bound"] <= now["harm"] * (1 + 1e-6)


def without_corrected(release, name, then):
    """Less the figures that release e2d277f had wrong. Their keys must still be there."""
    if release != "e2d277f":
        return then
    # Its risk depended on how finely lines were drawn.
    if "--threat storm" in name or (name.startswith("risk") and "--chances" not in name):
        return {key: then[key] for key in ("storms", "method") if key in then}
    wrong = {
        "simulate": ["restoration_hours"],  # Its quantiles could be several times too late.
        "harden": ["money", "new_switches"],  # Priorities were priced, and switches over-credited.
    }
    return {key: then[key] for key in then if key not in wrong.get(name.split()[0], ())}


@recorded("commands")
def test_a_command_answers_as_it_did(release, name, then):
    # Release e2d277f had no limits on ties, which made some of its plans unworkable.
    is_unlimited = release == "e2d277f" and "--ties best" in name
    now, answer = answers.printed(name + " --limits off" * is_unlimited), then["answer"]
    assert_same_shape(answer, now)
    # Its quick plan ignored the drive. Today's counts it, and must be no worse.
    is_driven = release == "e2d277f" and "conversion" in name and "--speed" in name
    if is_driven or name == "plan field.json":
        assert_no_worse(answer, now)
    elif then["holds"] == SAME:
        holding = without_corrected(release, name, answer)
        assert_holds({key: holding[key] for key in holding if key != "switching"}, now)
        assert_switched_alike(answer.get("switching", []), now.get("switching", []))
    elif then["holds"] == SEARCHED:
        assert_no_worse(answer, now)


def assert_switched_alike(then, now):
    """The steps go on to the normal state now, and each closing gives only the load that it lights."""
    then = then["at"].values() if is_thinned_list(then) else then
    assert bool(then) == bool(now)
    for step in then:
        hours = [
            own["hour"]
            for own in now
            if (own["action"], own["line"]) == (step["action"], step["line"])
        ]
        assert step["action"] == "open" or approx(float(step["hour"])) in [*map(float, hours)], step


@recorded("exports")
def test_an_export_keeps_its_columns_and_cells(release, name, then):
    now = answers.exported(name)
    if "--table switching" in name:
        assert list(now[0])[: len(then[0])] == list(then[0])
        assert_switched_alike(then, now)
    else:
        assert_holds(then, now)


@recorded("values")
def test_a_call_gives_what_it_did(release, name, then):
    now = answers.value_of(name)
    if release == "e2d277f" and ("with_wind_storm" in name or "risk(" in name):
        # Its poles were rounded line by line, so the same seed now draws another storm.
        assert (type(now), bool(now)) == (type(then), True)
    else:
        assert_holds(then, now)


@recorded("flags")
def test_every_flag_is_still_taken(release, name, then):
    now = answers.flags()[name]
    for flag, (values, repeats, choices) in then.items():
        assert now[flag][:2] == [values, repeats], flag
        assert set(choices) <= set(now[flag][2]), flag


def assert_same_call_works(then, now):
    assert then.items() <= now.items()
    assert all("optional" in now[added] for added in set(now) - set(then))
    positional = [name for name in then if then[name].startswith("positional")]
    assert list(now)[: len(positional)] == positional


@recorded("functions")
def test_a_function_takes_the_same_arguments(release, name, then):
    assert_same_call_works(then, answers.functions()[name])


@recorded("members")
def test_a_result_keeps_its_members(release, name, then):
    for member, now in answers.kinds_of_members(name, then).items():
        if isinstance(now, dict):
            assert_same_call_works(then[member], now)
        else:
            assert now == then[member], member


@pytest.mark.parametrize(
    ("release", "name"),
    [
        (release, name)
        for release, record in RECORDS.items()
        for name in record["files"]
        if '"gridmend-study"' in record["files"][name]
    ],
)
def test_a_saved_study_opens_whole(release, name):
    then = json.loads(RECORDS[release]["files"][name])
    gridmend.save(gridmend.load(name), "again.json")
    now = json.loads(Path("again.json").read_text())
    assert now["notes"] == then["notes"]
    assert_holds({key: then[key] for key in then if key not in ("version", "settings")}, now)
    assert_settings_kept(then["settings"], now["settings"])
