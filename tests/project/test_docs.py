"""The docs' examples run, and the public names are all there and documented."""

import doctest
import inspect
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest
import typer.main
from typer.testing import CliRunner

import dfjsp
from support.cases import ROOT
from support.commands import app

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = typer.main.get_command(app).commands
REFERENCE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
PUBLIC = re.findall(r"^::: (\S+)", REFERENCE, re.MULTILINE)
MAIN_CLASSES = [dfjsp.Instance, dfjsp.Schedule, dfjsp.GASettings, dfjsp.Result, dfjsp.Front]
MAIN_CLASSES += dfjsp.Goal.__args__


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```(?:{language})\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def without_seconds(text):
    return re.sub(r" in \S+ s\b", "", text).split()


@pages_with("python")
def test_python_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    script = tmp_path / "example.py"
    script.write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    outcome = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stderr


@pages_with("sh|bash|console")
def test_shown_commands_and_their_options_exist(page):
    text = "".join(blocks(page, "sh|bash|console")).replace("\\\n", " ")
    for line in re.findall(r"^(?:\$ )?dfjsp ([a-z].*)", text, re.MULTILINE):
        name, *words = shlex.split(re.split(r" [|&>]", line)[0], comments=True)
        known = {"--help", *(o for p in COMMANDS[name].params for o in p.opts + p.secondary_opts)}
        assert {word.partition("=")[0] for word in words if word.startswith("--")} <= known, line


@pytest.mark.parametrize(
    "page", ["README.md", "docs/due-dates.md", "docs/explain.md", "docs/constraints.md"]
)
def test_a_first_example_shows_real_output(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    command, shown = blocks(ROOT / page, "console")[0].split("\n", 1)
    printed = CliRunner().invoke(app, shlex.split(command)[2:]).stdout
    expected = without_seconds(shown.removesuffix("...\n"))
    assert without_seconds(printed)[: len(expected)] == expected


def test_every_command_is_in_the_manual():
    manual = (ROOT / "docs" / "index.md").read_text(encoding="utf-8")
    assert [name for name in COMMANDS if f"`dfjsp {name}" not in manual] == []


@pytest.mark.parametrize("name", dfjsp.__all__)
def test_every_public_name_loads_and_is_in_the_reference(name):
    assert getattr(dfjsp, name)
    assert f"::: dfjsp.{name}\n" in REFERENCE


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_examples_exist_and_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = pkgutil.resolve_name(name)
    test = doctest.DocTestParser().get_doctest(thing.__doc__, {"dfjsp": dfjsp}, name, None, None)
    if inspect.isroutine(thing) or thing in MAIN_CLASSES:
        assert test.examples, f"{name} has no example"
    failures = []
    doctest.DocTestRunner(verbose=False).run(test, out=failures.append)
    plt.close("all")
    assert not failures, "".join(failures)
