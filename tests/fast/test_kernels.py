"""The kernels that stand in for a library's routine, against that library."""

import mpmath
import numpy as np
import pytest
from scipy import sparse

from hpgsrn import Logistic, Problem
from hpgsrn.porting import lowest_ritz_value
from hpgsrn_fast.numerics import columns
from hpgsrn_fast.numerics.losses import TERMS
from hpgsrn_fast.numerics.machine import solving
from hpgsrn_fast.numerics.objective import Objective
from hpgsrn_fast.solver.moves.coordinates import coordinate_steps

EPS = np.finfo(float).eps


def test_each_logistic_term_is_right_to_a_few_ulps():
    margins = np.geomspace(1e-12, 700, 300) * [[1], [-1]]
    objective = Objective(Problem(margins.reshape(-1, 1), Logistic(np.ones(600)), 1))
    terms = objective.at(objective.all, np.ones(1)).fit[TERMS]
    with mpmath.workdps(30):
        exact = [float(mpmath.log1p(mpmath.exp(-z))) for z in margins.ravel().tolist()]
    # One rounding each in exp, 2 + t, the quotient, the series, the product and the sum.
    np.testing.assert_allclose(terms, exact, rtol=6 * EPS)


@pytest.mark.parametrize("seed", [0, 1, 42])
def test_lanczos_is_not_misled_by_data_from_a_common_seed(seed):
    # The eigenvalue is 1 along v and −1 across it. A search that starts from v would find 1.
    v = np.random.default_rng(seed).standard_normal(50)
    v /= np.linalg.norm(v)
    lowest, _ = lowest_ritz_value(lambda x: 2 * (v @ x) * v - x, np.ones(50), 1e-7, 50)
    assert lowest == pytest.approx(-1)


@pytest.mark.parametrize("density", [0.05, 0.6, 1])
def test_the_gram_matrix_over_several_blocks_of_rows(monkeypatch, density):
    monkeypatch.setattr(columns, "_BLOCK_ENTRIES", 100)
    rng = np.random.default_rng(0)
    A = rng.integers(1, 9, (77, 9)) * (rng.random((77, 9)) < density)
    A[:, 2], A[:, 3] = rng.integers(1, 9, 77), density == 1
    J, w = np.array([0, 2, 3, 4, 8]), rng.integers(4, size=77) ** 2.0
    found = columns.gram(columns.Columns.of(sparse.csc_array(A)), J, w)
    np.testing.assert_array_equal(found, A[:, J].T @ (w[:, None] * A[:, J]))  # Whole numbers.


def test_a_column_enters_though_rounding_hides_the_gain_of_its_shortest_paying_step():
    # The slope is 20, so a step pays from t = (λ/20)^10 = 1e-10 on, and gains 3 at t = 0.4.
    problem = Problem(np.ones((200, 1)), Logistic(np.repeat([1, -1], [120, 80])), 2, q=0.9)
    with solving():
        objective = Objective(problem)
        objective.noise = lambda point: 1e-8
        assert list(coordinate_steps(objective, objective.zero).S) == [0]
