import doctest
import inspect
import re
import shlex

import pytest

import gridmend
from tests.dashboard.test_cli import run
from tests.support.servers import PROJECT

API = PROJECT / "docs" / "api.md"
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]


def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(API), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("command", re.findall(r"^gridmend (.+)", API.read_text("utf-8"), re.M))
def test_the_commands(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(*shlex.split(command))
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text("utf-8")):
        titles = re.findall(
            r"^#+ (.*)", (page.parent / (link or page.name)).read_text("utf-8"), re.M
        )
        assert anchor in [
            re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in titles
        ]


@pytest.mark.parametrize(
    "module", [gridmend.api, gridmend.study.study, gridmend.planning.results.plan]
)
def test_the_docstrings_examples(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(module, extraglobs={"load": gridmend.load, "plan": gridmend.plan})
    assert outcome.attempted
    assert not outcome.failed


def test_every_public_function_has_an_example():
    functions = filter(inspect.isfunction, map(vars(gridmend).get, gridmend.__all__))
    assert [function.__name__ for function in functions if ">>>" not in function.__doc__] == []


def test_the_tutorial_from_start_to_end(tmp_path, monkeypatch):
    """Each block of text is part of what the commands before it print."""
    monkeypatch.chdir(tmp_path)
    printed, text = "", (PROJECT / "docs" / "tutorial.md").read_text("utf-8")
    for kind, block in re.findall(r"```(sh|text)\n(.*?)```", text, re.S):
        if kind == "text":
            assert [line for line in block.splitlines() if line not in printed] == [], printed
            continue
        results = [run(*shlex.split(command)[1:]) for command in block.splitlines()]
        assert [result.output for result in results if result.exit_code] == []
        printed = "".join(result.output for result in results)
    assert (tmp_path / "case.html").exists()
