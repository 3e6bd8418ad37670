"""Weights and an intercept, against formulas worked by hand."""

import itertools
import tracemalloc
from fractions import Fraction
from math import log

import numpy as np
import pytest
from scipy import sparse
from scipy.special import expit

import hpgsrn
from hpgsrn import InputError, LeastSquares, Logistic, ModelLoss, Problem
from hpgsrn.numerics.arithmetic import with_digits
from hpgsrn_command.solvers import load_solver


def test_least_squares_by_hand():
    loss = ModelLoss(LeastSquares([1, 4, 9]), weights=[1, 1, 2], intercept=True)
    z = np.array([2.0, 1, 2])  # b − z = (−1, 3, 7), whose weighted mean is 4.
    assert (loss.intercept_at(z), loss.value(z), list(loss.gradient(z))) == (4, 22, [5, 1, -6])
    assert (loss.lipschitz, loss.size, loss.intercept) == (2, 3, True)
    assert (4 * (loss.hessian(z) @ np.eye(3))).tolist() == [[3, -1, -2], [-1, 3, -2], [-2, -2, 4]]


def test_a_row_of_weight_zero_drops_out_of_the_hessian():
    W = ModelLoss(LeastSquares([0, 0, 0]), weights=[2, 0, 2], intercept=True).hessian(np.ones(3))
    assert (W @ np.eye(3)).tolist() == [[1, 0, -1], [0, 0, 0], [-1, 0, 1]]


def test_the_hessian_acts_as_the_matrix_that_it_stands_for():
    W = ModelLoss(LeastSquares([0, 0, 0]), weights=[2, 2, 4], intercept=True).hessian(np.ones(3))
    full = np.array([[3, -1, -2], [-1, 3, -2], [-2, -2, 4]]) / 2
    A = np.array([[1.0, 0], [0, 5], [-3, 2]])
    assert (W @ A[:, 0] == full @ A[:, 0]).all()
    assert (W.ndim, *W.diagonal()) == (2, *full.diagonal())
    fine = with_digits(30)
    assert (fine.product(W, fine.array(A[:, 0])) == full @ A[:, 0]).all()
    assert (abs(W) @ A == abs(full) @ A).all()
    assert (list(abs(W).sum(axis=1)), abs(W).sum(), W.sum()) == ([3, 3, 4], 10, 0)
    for store in (np.array, sparse.csc_array):
        assert (W.between(store(A)) == A.T @ full @ A).all()


@pytest.mark.parametrize("base", [LeastSquares, Logistic])
def test_whole_weights_repeat_rows(base):
    b, z, rows = np.array([1, -1, 1]), np.array([0.5, 2, -1]), [0, 0, 0, 2]
    loss, repeated = ModelLoss(base(b), weights=[3, 0, 1]), base(b[rows])
    assert loss.intercept_at(z) == 0
    assert loss.value(z) == pytest.approx(repeated.value(z[rows]), 1e-15)
    assert list(loss.gradient(z)) == list(np.bincount(rows, repeated.gradient(z[rows])))
    assert list(loss.hessian(z)) == list(np.bincount(rows, repeated.hessian(z[rows])))
    assert loss.lipschitz == 3 * base.lipschitz
    assert list(ModelLoss(base(b)).weights) == [1, 1, 1]


@pytest.mark.parametrize("digits", [None, 60])
@pytest.mark.parametrize(
    ("z", "weights", "odds", "shift"),
    [
        ([7, 7], [3, 1], 3, -7),  # Equal z: the log odds, less z.
        ([-7, -7], [1, 2**40], Fraction(1, 2**40), 7),
        ([5, -1], [2, 2], 1, -2),  # Equal weights: the two margins are equal.
        ([600, -100], [1, 1], 1, -250),
    ],
)
def test_the_logistic_intercept(z, weights, odds, shift, digits):
    arithmetic = with_digits(digits)
    loss = ModelLoss(Logistic([1, -1]), weights=weights, intercept=True)
    exact = arithmetic.apply("log", arithmetic.array([odds]))[0] + shift
    assert abs(loss.intercept_at(arithmetic.array(z)) - exact) <= 8 * arithmetic.eps * abs(exact)


@pytest.mark.parametrize("spread", [0.1, 3, 100])
def test_the_logistic_intercept_makes_the_slopes_cancel(spread):
    rng = np.random.default_rng(0)
    for _ in range(20):
        b, w, z = np.resize([1, -1], 9), rng.uniform(0, 1, 9) ** 4, spread * rng.normal(1, 1, 9)
        c = ModelLoss(Logistic(b), weights=w, intercept=True).intercept_at(z)
        slopes = w * b * expit(-b * (z + c))
        assert abs(slopes.sum()) <= 2**-52 * (9 + abs(z).max()) * abs(slopes).sum()


@pytest.mark.filterwarnings("error")
def test_margins_beyond_underflow():
    loss, z = ModelLoss(Logistic([1, -1]), intercept=True), np.array([1e300, -1e300])
    assert (loss.value(z), list(loss.gradient(z)), list(loss.hessian(z))) == (0, [0, 0], [0, 0])
    assert np.isnan(loss.value(np.array([np.nan, 1])))
    assert loss.value(np.zeros(2)) == pytest.approx(2 * log(2), 1e-15)


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_the_ratio_for_lam(store):
    A, w = store([[1, -3], [0, 0], [2, 1]]), [2, 1, 1]
    squares = ModelLoss(LeastSquares([1, 2, 8]), weights=w, intercept=True)  # ∇f(0) = (4, 1, −5).
    assert Problem.from_ratio(A, squares, 2).lam == 34
    assert Problem.from_ratio(A, ModelLoss(Logistic([1, 1, -1]), weights=w), 2).lam == 14


@pytest.mark.parametrize("solver", ["hpgsrn", "authors-variant", "pgls", "zerofpr"])
@pytest.mark.parametrize("digits", [None, 25])
@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_every_solver_finds_the_slope_and_the_intercept(solver, digits, store):
    # Centred, this is (t − 9/2)² + 4√t, which is stationary at 4.
    loss = ModelLoss(LeastSquares([100, 109, 0]), weights=[1, 1, 0], intercept=True)
    problem = Problem(store([[0], [2], [1]]), loss, 4, digits=digits)
    result = load_solver(solver)(problem, 1e-5)
    assert (result.status, float(result.x[0])) == ("converged", pytest.approx(4, abs=1e-5))
    assert float(loss.intercept_at(result.x[0] * np.array([0, 2, 1]))) == pytest.approx(100.5, 1e-7)


@pytest.mark.parametrize("size", [100, 600])
def test_nothing_of_the_size_of_a_dense_A_is_formed(size):
    m = 20_000
    b = np.r_[np.linspace(15, 19, size), np.full(m - size, 10)]
    problem = Problem(sparse.eye_array(m, size), ModelLoss(LeastSquares(b), intercept=True), 1)
    tracemalloc.start()
    result = hpgsrn.solve(problem, 1e-5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.status, np.count_nonzero(result.x)) == ("converged", size)
    assert result.newton_steps
    assert peak < 8 * m * size / 4


@pytest.mark.parametrize(
    ("base", "options", "message"),
    [
        (ModelLoss(Logistic([1])), {}, "base must be a LeastSquares or Logistic, not ModelLoss"),
        (Logistic([1, -1]), {"intercept": 2.5}, "intercept must be True or False, not 2.5"),
        (Logistic([1, -1]), {"weights": [1]}, "b has 2 entries, weights 1"),
        (Logistic([1, -1]), {"weights": [1, -0.5]}, "weights must be 0 or more.*-0.5"),
        (Logistic([1, -1]), {"weights": [0, 0]}, "not all 0"),
        (Logistic([1, -1]), {"weights": [1, np.nan]}, r"weights\[1\] is NaN"),
        (Logistic([1, -1]), {"weights": [1, 0], "intercept": True}, "needs both labels"),
    ],
)
def test_bad_arguments_are_refused_by_name(base, options, message):
    with pytest.raises(InputError, match=message):
        ModelLoss(base, **options)


@pytest.mark.parametrize("z", [[0, 1, 2], [600, -100, 500], [-9, 3, 1e4]])
def test_the_intercept_costs_few_evaluations(z, monkeypatch):
    # Bisection to a width of 1 and then six Newton steps. Either alone would take 50 or more.
    calls, base = [], Logistic([1, -1, 1])
    monkeypatch.setattr(base, "gradient", lambda z: calls.append(z) or Logistic.gradient(base, z))
    ModelLoss(base, intercept=True).intercept_at(np.array(z, dtype=float))
    assert len(calls) <= np.log2(np.ptp(z) + 2) + 6


def test_the_intercept_is_found_when_rounding_keeps_the_slope_from_changing(monkeypatch):
    # Terms of ±1 that cancel can swallow the others, so that Newton's steps never shrink.
    base, calls = hpgsrn.Logistic([1, -1]), itertools.count()

    def gradient(z):
        assert next(calls) < 1000
        return np.array([1e-33 * np.sign(z[0] - 3), 0])

    monkeypatch.setattr(base, "gradient", gradient)
    monkeypatch.setattr(base, "hessian", lambda z: np.array([1e-26, 0]))
    loss = hpgsrn.ModelLoss(base, intercept=True)
    assert loss.intercept_at(np.array([0.0, -10])) == pytest.approx(3)
