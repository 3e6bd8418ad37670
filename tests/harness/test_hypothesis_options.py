"""Seeds, profiles and the example database work as Hypothesis's users expect."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RECORDER = """
import os
from hypothesis import given, strategies as st, target

@given(st.integers(0, 10**9))
def test_draws(n):
    print("drew", n)
    target(n % 1000)
    assert not (os.environ.get("FAIL") and n > 1000)
"""


@pytest.fixture
def draws(tmp_path):
    (tmp_path / "test_recorder.py").write_text(RECORDER)
    plugins = ["-p", "_hypothesis_pytestplugin", "-p", "theory_tests.seeding"]
    environment = {name: value for name, value in os.environ.items() if name != "HPGSRN_SEED"}
    environment |= {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}

    def run(*options, **variables):
        command = [sys.executable, "-m", "pytest", "-sq", "--tb=no", *plugins, *options]
        ran = subprocess.run(
            command, cwd=tmp_path, env=environment | variables, capture_output=True, text=True
        )
        lines = ran.stdout.splitlines()
        return [int(line.split()[1]) for line in lines if line.startswith("drew")]

    return run


def test_the_default_is_seeded_and_another_seed_draws_other_cases(draws):
    first = draws()
    assert len(first) == 100
    assert draws() == first
    assert draws("--hypothesis-seed=7") != first
    assert draws(HPGSRN_SEED="7") != first


def test_a_failure_of_the_thorough_profile_is_tried_first_by_default(draws):
    assert draws("--hypothesis-profile=thorough", FAIL="1")[-1] == 1001
    assert draws()[0] == 1001
