"""The other orders of summation reach the code, and change nothing but rounding."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]

# Each line is Σ t_i for the same terms. Their sizes span 20 orders of magnitude, and those of each
# pair cancel, so the exact sum is 0 and what a program finds is all rounding.
SUMS = """
import json
import numpy as np
import hpgsrn
from hpgsrn_checks.recompute.point import KnownProblem
from tests.oracle.zoo import port

halves = np.random.RandomState(0).rand(30, 200) * np.logspace(0, 20, 200)
terms, ones = np.hstack([halves, -halves]), np.ones(400)
problem = hpgsrn.Problem(terms, hpgsrn.LeastSquares(np.zeros(30)), 1)
in_zoo = port("def prox(", "def times(A, x):\\n    return A @ x\\ndef prox(", function="times")
sums = {
    "reference": problem.arithmetic.product(terms, ones),
    "checks": KnownProblem(problem).at(ones).z,
    "zoo": in_zoo(terms, ones),
    "whole numbers": in_zoo(np.arange(400.0)[None], np.arange(400.0)),
}
print(json.dumps({name: found.tolist() for name, found in sums.items()}))
"""
FROM_ANOTHER_FOLDER = f"""
import subprocess, sys
subprocess.run([sys.executable, "-c", {SUMS!r}], cwd="docs", check=True)
"""


def sums_under(seed, script=SUMS):
    settings = {"HPGSRN_ROUNDING": str(seed), "PYTHONPATH": f"tests/rounding{os.pathsep}."}
    command = [sys.executable, "-c", script]
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=os.environ | settings))


def test_a_seed_changes_the_rounding_of_sums_even_in_a_subprocess_elsewhere():
    usual, reordered = sums_under(0), sums_under(1, FROM_ANOTHER_FOLDER)
    assert usual["whole numbers"] == reordered["whole numbers"] == [399 * 400 * 799 / 6]
    for place in ("reference", "checks", "zoo"):
        assert reordered[place] != usual[place], place
        # N terms, in any order, are off by at most N·eps times the sum of their sizes.
        assert np.abs(reordered[place]).max() <= 400 * np.finfo(float).eps * 400 * 1e20
