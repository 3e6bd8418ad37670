"""Edge cases that each installed solver must get right."""

import warnings
from importlib.metadata import entry_points

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import brentq

from hpgsrn import LeastSquares, Logistic, Problem, SolverWarning
from hpgsrn_checks.recompute.point import KnownProblem
from hpgsrn_checks.recompute.residual import section_5_residual

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=entry_points(group="hpgsrn.solvers"), ids=lambda entry: entry.name)
def solve(request):
    def checked(problem, tol=1e-3, ends="converged"):
        result = request.param.load()(problem, tol)
        assert result.status == ends
        F = KnownProblem(problem).at(result.x).F
        assert abs(result.objective - F.value) <= 2 * F.radius
        assert ends != "converged" or section_5_residual(problem, result.x) <= tol
        return result

    return checked


def test_a_scalar_problem_leaves_zero(solve):
    root = brentq(lambda t: t - 3 + 0.5 / t**0.5, 1, 3)
    assert solve(Problem([[1]], LeastSquares([3]), 1), 1e-6).x == pytest.approx([root], abs=2e-6)


def test_a_tiny_matrix(solve):
    # The best nonzero point would be near 3e5, where the penalty exceeds F(0) = 4.5.
    with pytest.warns(SolverWarning):
        assert solve(Problem([[1e-5]], LeastSquares([3]), 1)).objective == 4.5


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize(("A", "b"), [(np.zeros((2, 3)), [1, 2]), (np.eye(2), [0, 0])])
def test_nothing_to_fit(solve, store, A, b):
    with pytest.warns(SolverWarning, match="all zeros"):
        assert not solve(Problem(store(A), LeastSquares(b), 1)).x.any()


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_empty_and_duplicate_columns(solve, regression, store):
    A, b = regression
    warnings.filterwarnings("ignore", "the result is not a local minimiser")  # Twins stay equal.
    wider = np.column_stack([np.zeros(30), A, A[:, 4], np.zeros(30)])
    x = solve(Problem(store(wider), LeastSquares(b), 1)).x
    assert x[0] == x[-1] == 0
    assert x[5] + x[13] == pytest.approx(-3, abs=0.1)


@pytest.mark.parametrize(("A", "b"), [([[1, 2, 3]], [9]), ([[1], [2], [3]], [2, 4, 6])])
def test_one_row_or_one_column(solve, A, b):
    x = solve(Problem(A, LeastSquares(b), 0.1)).x
    assert A @ x == pytest.approx(b, abs=0.1)


def test_separable_classes(solve, regression):
    A, b = regression
    x = solve(Problem(A, Logistic(np.sign(b)), 0.05)).x
    assert (np.sign(A @ x) == np.sign(b)).all()


@pytest.mark.parametrize("dtype", [np.uint8, np.float32, bool])
@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_other_number_types(solve, dtype, store):
    A = np.array([[200, 0, 1], [0, 130, 1], [255, 255, 0], [1, 0, 90]]).astype(dtype)
    given, plain = (Problem(store(M), LeastSquares([5, -7, 2, 9]), 0.1) for M in (A, A * 1.0))
    assert solve(given).x.any()
    assert (solve(given).x == solve(plain).x).all()


def test_b_as_a_column_or_a_list(solve, regression):
    A, b = regression
    first, *others = (solve(Problem(A, LeastSquares(v), 1)).x for v in (b, b[:, None], list(b)))
    assert all((x == first).all() for x in others)


@pytest.mark.parametrize("q", [0.01, 0.99])
def test_extreme_exponents_recover_the_support(solve, regression, q):
    A, b = regression
    assert list(np.flatnonzero(solve(Problem(A, LeastSquares(b), 3, q)).x)) == [1, 4, 9]


def test_tolerance_zero_ends_at_the_working_precision(solve, regression):
    A, b = regression
    result = solve(Problem(A, LeastSquares(b), 1), tol=0, ends="stalled")
    assert result.residual < 1e-5  # Values of F resolve a gradient down to about √eps·‖A‖.
