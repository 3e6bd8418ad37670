"""The recipes of docs/contributing.md work, each followed in a copy of the checks."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

ROOT = Path(__file__).parents[1]


def example_under(heading):
    page = (ROOT / "docs/contributing.md").read_text(encoding="utf-8")
    return re.search(r"```python\n(.*?)```", page[page.index(heading) :], re.S)[1]


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def checks(tmp_path):
    return shutil.copytree(ROOT / "checks/hpgsrn_checks", tmp_path / "hpgsrn_checks")


def command(checks, words):
    search_path = os.pathsep.join([str(checks.parent), os.environ.get("PYTHONPATH", "")])
    ran = subprocess.run(
        [sys.executable, "-m", "hpgsrn_checks", *words.split(), "--json"],
        cwd=checks.parent,
        env=os.environ | {"PYTHONPATH": search_path},
        capture_output=True,
    )
    assert ran.returncode == 0, (ran.stdout + ran.stderr).decode(errors="replace")
    return json.loads(ran.stdout)


def test_a_loss_is_one_file_and_one_entry(checks):
    losses = checks / "recompute/losses"
    (losses / "pseudo_huber.py").write_text(example_under("## Adding a loss"), encoding="utf-8")
    added = "from .pseudo_huber import KnownPseudoHuber\nRECORDS: "
    edit(losses / "registry.py", "RECORDS: ", added)
    edit(
        losses / "registry.py", "    KnownPoisson,\n", "    KnownPoisson,\n    KnownPseudoHuber,\n"
    )
    b = np.array([1.0, 2.0, 3.0, 40.0])
    (checks.parent / "data.csv").write_text("a,y\n" + "".join(f"1,{y}\n" for y in b))

    options = "--loss pseudo-huber --lam 0.1 --tol 1e-6 --trace run.jsonl --certify"
    fit = command(checks, f"solve data.csv {options}")
    # Least squares would give about 11.5, the mean.
    root = brentq(lambda t: ((t - b) / np.hypot(1, t - b)).sum() + 0.05 / np.sqrt(t), 1, 9)
    assert fit["certificate"]["ok"]
    assert abs(fit["coefficients"]["a"] - root) <= fit["certificate"]["radius"] + 1e-11 < 1e-5
    assert command(checks, "verify run.jsonl")["ok"]
    (claim, _) = command(checks, "check --claim lemma-2.6")["claims"]
    assert claim["reached"]["pseudo-huber"] > 0


def test_a_claim_with_a_new_number_is_one_function(checks):
    example = example_under("## Adding a claim").replace("lemma-3.5-ii-upper", "lemma-3.9")
    with (checks / "claims/section_3/switching.py").open("a", encoding="utf-8") as file:
        file.write(example)
    script = (
        "from theory_tests.claims_as_tests import for_section;"
        "assert list(for_section(3))[-1] == 'test_lemma-3.9'"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", script], cwd=checks.parent, env=environment, check=True)
    options = "--dataset diabetes --loss least-squares --lam-ratio 0.1 --claim lemma-3.9"
    (claim,) = command(checks, f"check {options}")["claims"]
    assert (claim["verdict"], claim["statement"]) == ("holds", "ω̄ ≤ μ̄")
