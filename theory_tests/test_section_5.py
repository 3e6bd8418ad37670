"""Section 5: the rule for μ_k. The tables are in tests/test_tables.py, as they need data."""

from itertools import islice, pairwise

import numpy as np
import pytest

import hpgsrn


def test_mu_starts_at_one_and_follows_barzilai_and_borwein():
    A = np.array([[1, 2, 0], [3, -1, 1], [0, 1, 4]])
    problem = hpgsrn.Problem(A, hpgsrn.LeastSquares([5, -4, 7]), 0.1)
    steps = list(islice(hpgsrn.iterate(problem), 4))
    assert (len(steps), steps[0].mu) == (4, 1)
    for before, step in pairwise(steps):
        s = step.x - before.x  # For least squares the quotient is ‖As‖²/‖s‖².
        assert step.mu == pytest.approx(np.sum((A @ s) ** 2) / (s @ s))
