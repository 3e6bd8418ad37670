"""Seeds, profiles and the example database work as expected, and a failure can be run again."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RECORDER = """
from hypothesis import given, settings, strategies as st, target

@given(st.integers(0, 10**9))
def test_draws(n):
    print("drew", n)
    target(n % 1000)
    assert settings.default.deadline is None
"""
FAILS_ABOVE_1000 = """
from hypothesis import given, strategies as st
from theory_tests.support import counted, mp

@counted()
@given(st.integers(0, 10**9))
def test_draws(n):
    print("drew", n)
    assert mp.mpf(n) / 3 <= mp.mpf(1000.5) / 3
"""
ENDLESS_SEARCH = """
from hpgsrn import LeastSquares, Problem
from hpgsrn.method import algorithms
from theory_tests.support import FiniteRun

def test_run(monkeypatch):
    monkeypatch.setattr(algorithms, "prox", lambda y, *_: print("drew 1") or 0 * y - 1)
    FiniteRun(Problem([[1]], LeastSquares([3]), lam=1), [2], mu=2, digits=None).steps()
"""


@pytest.fixture
def run(tmp_path):
    """Run pytest beside theory_tests/conftest.py, in a folder with a database of its own."""
    shutil.copy(ROOT / "theory_tests/conftest.py", tmp_path)
    plugins = ["-p", "_hypothesis_pytestplugin", "-p", "theory_tests.seeding"]
    environment = {name: value for name, value in os.environ.items() if name != "HPGSRN_SEED"}
    environment |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONUTF8": "1"}
    environment["PYTHONPATH"] = os.pathsep.join([str(ROOT), str(tmp_path)])

    def run(source, *options, **variables):
        (tmp_path / "test_recorder.py").write_text(source)
        command = [sys.executable, "-m", "pytest", "-sq", *plugins, *options]
        return subprocess.run(
            command,
            cwd=tmp_path,
            env=environment | variables,
            capture_output=True,
            encoding="utf-8",
        )

    return run


def drawn_in(ran):
    return [int(line.split()[1]) for line in ran.stdout.splitlines() if line.startswith("drew")]


def test_the_seed_alone_fixes_the_cases(run, tmp_path):
    (tmp_path / "constants.py").write_text(f"NUMBERS = {list(range(10**6, 10**6 + 50))}")
    first, other = drawn_in(run(RECORDER)), drawn_in(run(RECORDER, "--hypothesis-seed=7"))

    assert len(first) == 100
    assert other != first
    assert drawn_in(run(RECORDER, HPGSRN_SEED="")) == first
    assert drawn_in(run("import constants" + RECORDER, HPGSRN_SEED="7")) == other


def test_no_profile_has_a_deadline(run):
    assert run(RECORDER, "--hypothesis-profile=default").returncode == 0


def test_an_endless_line_search_is_given_up_soon_and_named(run):
    ran = run(ENDLESS_SEARCH)
    assert "a line search found no point" in ran.stdout
    assert len(drawn_in(ran)) == 5000


def test_the_rerun_starts_from_the_users_folder_and_not_from_the_root(run):
    ran = run("def test_false(): assert False", "--rootdir=..", "test_recorder.py")
    assert "pytest test_recorder.py::test_false" in ran.stdout.splitlines()


def test_a_failure_is_short_and_stored_and_its_rerun_fails(run):
    ran = run(FAILS_ABOVE_1000, "--hypothesis-profile=thorough")
    lines = ran.stdout.partition("FAILURES")[2].partition("warnings summary")[0].splitlines()

    assert len(lines) < 24
    assert "assert 333.666666667 <= 333.5" in ran.stdout
    assert "n=1001" in ran.stdout
    assert drawn_in(run(FAILS_ABOVE_1000))[0] == 1001

    (command,) = (line for line in lines if line.startswith("HPGSRN_SEED="))
    seed, _, *options = shlex.split(command)
    again = run(FAILS_ABOVE_1000, *options, HPGSRN_SEED=seed.split("=")[1])
    assert again.returncode == 1
    assert command in again.stdout
