"""Runs the examples of the README and the manual."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import desc
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def fenced(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.M)


def examples(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(fenced(page, language), start=1)
    ]


@pytest.mark.parametrize("text", examples("yaml"))
def test_whole_specs_run_and_meet_what_they_expect(text, tmp_path):
    (tmp_path / "example.yaml").write_text(text, encoding="utf-8")
    assert desc.validate(tmp_path / "example.yaml") == []
    result = desc.run(tmp_path / "example.yaml", engine="python")
    assert [str(verdict) for verdict in result.expectations if not verdict.met] == []


@pytest.mark.skipif(not shutil.which("sh"), reason="the examples are written for a POSIX shell")
@pytest.mark.parametrize("text", examples("sh"))
def test_commands_succeed(text, tmp_path):
    """Installing is left to CI, and so are the benchmarks to those who want figures."""
    for folder in ("specs", "generated"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    lines = [line for line in text.splitlines() if not re.match("make|pip|.*benchmarks/", line)]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "NUMBA_BOUNDSCHECK": "0"}
    command = ["sh", "-ec", "\n".join(lines)]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_readme_shows_the_bank_and_its_real_output():
    spec = ROOT / "specs" / "bank.yaml"
    assert fenced(PAGES[0], "yaml")[0] == spec.read_text("utf-8")
    assert fenced(PAGES[0], "text")[0] == f"{desc.run(spec, engine='python')}\n"
