"""The installed package: its programs, its description and the examples of its manual."""

import doctest
import importlib.metadata
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import nfn2dlp
import pytest

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = Path(sys.executable).parent
PAGES = [ROOT / "README.md", ROOT / "python/README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [code for page in PAGES for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)]


def run(*words, text=""):
    return subprocess.run([SCRIPTS / words[0], *words[1:]], input=text, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("code", EXAMPLES, ids=range(len(EXAMPLES)))
def test_an_example_of_the_docs_runs(code):
    assert "nfn2dlp" in code
    subprocess.run([sys.executable, "-W", "error", "-c", code], cwd=ROOT, check=True)


def test_the_module_s_own_example_runs():
    assert doctest.testmod(nfn2dlp) == (0, 3)


def test_the_package_comes_from_a_wheel_with_one_binary_and_no_relative_link():
    assert not Path(nfn2dlp.__file__).is_relative_to(ROOT)
    package = importlib.metadata.distribution("nfn2dlp")
    assert [file.suffix for file in package.files if file.size and file.size > 1 << 20] == [".so"]
    assert package.metadata["Requires-Python"]
    assert not re.search(r"\]\((?!https://)", package.read_text("METADATA"))


def test_the_programs_translate_solve_and_give_their_exit_codes():
    output = run("nfn2dlp", text="(a, b) v c :- (d v e), f. d. f. :- c.").stdout
    assert run("nfnsolve", "--filter", "a,b,c", text=output).stdout == "{a, b}\n"
    assert [run("nfn2dlp", text="p(").returncode, run("nfnsolve", "--nothing").returncode] == [1, 2]


def test_a_solver_does_not_outlive_nfnsolve(tmp_path):
    alive, solver = tmp_path / "alive", tmp_path / "solver"
    os.mkfifo(alive)
    solver.write_text(f"#!/bin/sh\nexec 3> '{alive}'\necho started >&3\nsleep 120 && echo outlived >&3\n")
    solver.chmod(0o755)
    (tmp_path / "a.lp").write_text("a.")
    with (
        subprocess.Popen([SCRIPTS / "nfnsolve", "--clingo", solver, tmp_path / "a.lp"]) as process,
        alive.open() as pipe,
    ):
        assert pipe.readline() == "started\n"
        process.send_signal(signal.SIGKILL)
        assert pipe.read() == ""
