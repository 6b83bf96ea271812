import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from dashboard.cli import main
from tests.support.oracle import CASES


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def as_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_inspect():
    found = as_json("inspect", "ieee13")
    keys = ("buses", "lines", "sources", "total_kw", "warnings")
    assert [found[key] for key in keys] == [13, 12, ["650"], 3466, []]
    assert "3,466 kW" in run("inspect", "ieee13").stdout


def test_plan():
    plan = as_json("plan", CASES / "chain.csv", "--crews", 4, "--method", "conversion")
    assert (plan["harm"], plan["lower_bound"], plan["method"]) == (130, 130, "conversion")
    assert {"line", "crew", "start", "finish", "energized"} <= set(plan["repairs"][0])
    assert "Proved optimal" in run("plan", CASES / "chain.csv").stdout


def test_compare():
    found = as_json("compare", CASES / "hidden-hospital.csv", "--crews", 1, "--time-limit", 5)
    harms = {plan["method"]: plan["harm"] for plan in found["plans"]}
    assert harms == {
        **dict.fromkeys(("best", "conversion", "lp", "exact", "most-downstream"), 288),
        **dict.fromkeys(("most-weight", "weight-per-hour"), 2 * 3 + 2 * 6 + 50 * 11),
    }
    assert {plan["lower_bound"] for plan in found["plans"]} == {288}
    assert "at most 97.3%" in run("compare", CASES / "hidden-hospital.csv").stdout


def test_simulate_and_risk():
    found = as_json(
        "simulate", CASES / "chain.csv", "--cv", 0, "--runs", 10, "--seed", 1, "--policy", "lp"
    )
    assert [found["expected_harm"], *found["ci95"]] == pytest.approx([230] * 3)
    assert 130 <= found["lower_bound"] <= 230
    assert (
        "would go below 0"
        in run("simulate", "ieee13", "--distribution", "uniform", "--cv", 1).stderr
    )
    assert as_json("risk", "ieee13", "--wind", 0, "--storms", 5)["expected_harm"] == 0


def test_harden():
    arguments = (
        "harden",
        CASES / "envelope.csv",
        "--options",
        CASES / "envelope-options.csv",
        "--budget",
    )
    found = as_json(*arguments, 10, "--method", "option1")
    assert [found[key] for key in ("cost", "harm_before", "harm_after")] == pytest.approx(
        [9.5, 10, 5.8]
    )
    assert {choice["line"]: choice["option"] for choice in found["choices"]} == {
        "L1": "level 2",
        "L2": "level 2",
    }
    assert "9.5 spent on 2 lines cuts the harm by 42%" in run(*arguments, 10).stdout
    assert "budget must be 0 or more" in run(*arguments, -1).stderr


def test_ties_driving_and_replanning(tmp_path):
    assert as_json("plan", CASES / "tie.csv", "--ties", "best")["harm"] == 44
    assert (
        "Not checked: the feeder has no ratings"
        in run("plan", CASES / "tie.csv", "--ties", "spt").stdout
    )
    assert (
        as_json("plan", "ieee13", "--speed", 1, "--method", "conversion")["repairs"][0]["start"] > 0
    )
    (tmp_path / "status.csv").write_text("line,status,hours_left\nL1,under way,5\n")
    late = as_json("plan", CASES / "chain.csv", "--now", 8, "--status", tmp_path / "status.csv")
    assert (late["harm"], late["harm_suffered"]) == (230 + 4 * 3, 4 * 8)


def test_damage_and_switches(tmp_path):
    (tmp_path / "damage.csv").write_text("from,to,repair_hours\n646,645,2\n")
    arguments = ("plan", "ieee13", "--damage", tmp_path / "damage.csv", "--switches")
    assert as_json(*arguments, "all")["kwh_not_served"] == 2 * 230
    assert as_json(*arguments, "listed")["kwh_not_served"] == 2 * 3466


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("ieee13", "--crews", 0), "crews must be 1 or more"),
        (("ieee13", "--crews", "many"), "crews must be a number"),
        (("ieee14",), "ieee14: there is no such file"),
        (("ieee13", "--damage", "bad.csv"), "bad.csv, row 2: The feeder has no line 'nowhere'"),
        (("ieee13", "--damage", "absent.csv"), "absent.csv: "),
        (("ieee13", "--source", "Z"), "source 'Z' is not a bus"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.csv").write_text("line,repair_hours\nnowhere,1\n")
    result = run("plan", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_planning_does_not_load_the_web_stack():
    program = (
        "import sys; from dashboard.cli import main;"
        "main(['plan', 'ieee13'], standalone_mode=False);"
        "print({'dash', 'flask', 'plotly', 'networkx', 'dss', 'pulp', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).endswith("set()\n")
