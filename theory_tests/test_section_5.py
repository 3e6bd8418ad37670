"""Section 5's choices. Its tables are in tests/test_tables.py, as they need data."""

import math
from dataclasses import astuple
from inspect import signature
from itertools import islice, pairwise

import numpy as np
import pytest
from scipy import sparse

import hpgsrn
from hpgsrn.numerics import matrix_norms
from hpgsrn.section5 import pgls
from hpgsrn_checks.recompute.losses.nonconvex import Cauchy
from hpgsrn_checks.recompute.residual import section_5_residual

A = np.array([[1, 2, 0], [-3, -1, 1], [0, 1, 4], [-2, 0, 1]])
B, LABELS = np.array([5, 4, -7, 1]), np.array([1, -1, -1, 1])
STORES = pytest.mark.parametrize("store", [np.array, sparse.csr_array])


def test_the_parameters():
    # τ̃, α̃, σ, ϱ, β, b₁, b₂, μ_min and μ_max. The printed β = 2 is an erratum.
    assert astuple(hpgsrn.Parameters()) == (10, 1e-8, 0.5, 1e-4, 0.5, 1 + 1e-8, 1e-3, 1e-20, 1e20)
    assert hpgsrn.Problem(A, hpgsrn.LeastSquares(B), 1).q == 0.5


@pytest.mark.parametrize(
    ("name", "refused", "accepted"),
    [
        ("tau", [1], [1.001]),
        ("alpha", [0], [1e-300]),
        ("sigma", [0, 0.501], [0.001, 0.5]),
        ("rho", [0, 0.5], [1e-300, 0.499]),
        ("beta", [0, 1, 2], [0.001, 0.999]),
        ("b1", [1], [1.001]),
        ("b2", [0], [1e-300]),
        ("mu_min", [0, 1e20], [1e-300, 9e19]),
        ("mu_max", [1e-20, math.inf], [2e-20]),
    ],
)
def test_each_parameter_has_the_range_that_algorithm_3_2_allows(name, refused, accepted):
    for value in refused:
        with pytest.raises(hpgsrn.InputError, match=name):
            hpgsrn.Parameters(**{name: value})
    assert [getattr(hpgsrn.Parameters(**{name: value}), name) for value in accepted] == accepted


@pytest.mark.parametrize("solve", [hpgsrn.solve, pgls.solve])
def test_a_run_starts_at_zero_and_ends_at_a_thousandth_or_after_50000_steps(solve):
    defaults, seen = signature(solve).parameters, []
    assert (defaults["tol"].default, defaults["max_iterations"].default) == (1e-3, 50_000)
    solve(hpgsrn.Problem(A, hpgsrn.LeastSquares(B), 0.1), callback=seen.append)
    assert not seen[0].step.x.any()
    assert [now.residual <= 1e-3 for now in seen] == [False] * (len(seen) - 1) + [True]


@STORES
def test_lambda_is_a_fraction_of_the_largest_slope_or_column(store):
    # Aᵀb = (−9, −1, −23), and the columns' 1-norms are 6, 4 and 6, with sums of −4, 2 and 6.
    least_squares = hpgsrn.Problem.from_ratio(store(A), hpgsrn.LeastSquares(B), 0.01)
    logistic = hpgsrn.Problem.from_ratio(store(A[:, :2]), hpgsrn.Logistic(LABELS), 0.01)
    assert (least_squares.lam, logistic.lam) == pytest.approx((0.23, 0.06))
    assert logistic.q == 0.5


@STORES
@pytest.mark.parametrize("loss", [hpgsrn.LeastSquares(B), hpgsrn.Logistic(LABELS)])
def test_the_stopping_rule_uses_gamma_equal_to_l_over_095(store, loss):
    problem, seen = hpgsrn.Problem(store(A), loss, 0.3), []
    hpgsrn.solve(problem, x0=[2, -0.01, 1], callback=seen.append)
    for now in seen[:4]:
        assert now.residual == pytest.approx(
            section_5_residual(problem, now.x), rel=1e-7, abs=1e-12
        )


@STORES
@pytest.mark.parametrize("shape", [(3, 5), (70, 90), (90, 70)])
def test_the_norm_of_a(store, shape):
    matrix = np.random.default_rng(0).standard_normal(shape)
    problem = hpgsrn.Problem(store(matrix), hpgsrn.LeastSquares(np.ones(shape[0])), 1)
    assert problem.norm_squared == pytest.approx(np.linalg.norm(matrix, 2) ** 2, rel=1e-12)


@STORES
@pytest.mark.parametrize("entries", [1, 25, 2**16])
def test_column_norms_are_the_same_block_by_block(store, entries, monkeypatch):
    monkeypatch.setattr(matrix_norms, "_BLOCK_ENTRIES", entries)
    rng = np.random.default_rng(0)
    matrix, weights = rng.integers(-3, 4, (4, 30)) * (rng.random((4, 30)) < 0.5), np.arange(1, 5)
    stored = hpgsrn.Problem(store(matrix), hpgsrn.Logistic(LABELS), 1).A
    assert list(matrix_norms.column_sums(stored, np.abs, weights)) == list(weights @ abs(matrix))


@pytest.mark.parametrize("scale", [1e-4, 1e4])
def test_a_norm_that_lanczos_cannot_finish_is_raised_by_a_thousandth(scale):
    # The eigenvalues of this blur are 2 + 2cos(kπ/(n + 1)).
    n = 2000
    blur = sparse.diags_array([1.0, 2, 1], offsets=[-1, 0, 1], shape=(n, n)) * scale
    exact = (scale * (2 + 2 * math.cos(math.pi / (n + 1)))) ** 2
    found = hpgsrn.Problem(blur, hpgsrn.LeastSquares(np.ones(n)), 1).norm_squared
    assert 1.0009 < found / exact <= 1.001


def test_mu_starts_at_one_and_follows_barzilai_and_borwein():
    steps = list(islice(hpgsrn.iterate(hpgsrn.Problem(A, hpgsrn.LeastSquares(B), 0.1)), 4))
    assert (len(steps), steps[0].mu) == (4, 1)
    for before, step in pairwise(steps):
        s = step.x - before.x  # For least squares the quotient is ‖As‖²/‖s‖².
        assert step.mu == pytest.approx(np.sum((A @ s) ** 2) / (s @ s))


def test_the_quotient_is_clipped_at_both_ends():
    # log(1 + (t − 9)²) is concave near t = 2, so the quotient is negative there.
    concave = hpgsrn.Problem([[1]], Cauchy([9]), 0.01)
    steep = hpgsrn.Problem([[10]], hpgsrn.LeastSquares([9]), 0.01)
    parameters = hpgsrn.Parameters(mu_min=1e-3, mu_max=50, b2=10)
    runs = (list(islice(hpgsrn.iterate(p, [2], parameters), 2)) for p in (concave, steep))
    assert [run[1].mu for run in runs] == [1e-3, 50]


def test_where_the_quotient_is_undefined_mu_stays():
    step = next(hpgsrn.iterate(hpgsrn.Problem(A, hpgsrn.LeastSquares(B), 0.1), mu=7))
    with np.errstate(all="ignore"):
        for move in (0, 1e-200, 1e200):  # 0/0, then y/0 by underflow, then ∞/∞.
            assert hpgsrn.barzilai_borwein(step, step.x + move, step.gradient + move + 1) == 7


def test_the_losses_are_the_sums_of_their_terms():
    z = np.array([0.3, -2, 1.5, 0])
    assert hpgsrn.LeastSquares(B).terms(z) == pytest.approx((z - B) ** 2 / 2)
    assert hpgsrn.Logistic(LABELS).terms(z) == pytest.approx(np.log(1 + np.exp(-LABELS * z)))


def test_pgls_is_step_one_alone_with_tau_two():
    problem, seen = hpgsrn.Problem(A, hpgsrn.LeastSquares(B), 0.1), []
    pgls.solve(problem, callback=seen.append)
    steps = [now.step for now in seen]
    assert steps[0].backtracks > 0
    for k, step in enumerate(steps):
        ours = next(hpgsrn.iterate(problem, step.x, hpgsrn.Parameters(tau=2), mu=step.mu))
        assert (step.k, step.kind, step.mu_bar) == (k, "pg", ours.mu_bar)
        assert list(step.x_next) == list(ours.x_bar)
        assert step.mu == hpgsrn.barzilai_borwein(
            steps[k - 1] if k else None, step.x, step.gradient
        )


def test_pgls_stops_at_a_fixed_point_and_takes_other_parameters():
    seen = []
    with pytest.warns(hpgsrn.SolverWarning):
        pgls.solve(hpgsrn.Problem(A, hpgsrn.LeastSquares(B), 1e3), callback=seen.append)
    parameters = hpgsrn.Parameters(tau=100)
    problem = hpgsrn.Problem(A, hpgsrn.LeastSquares(B), 0.1)
    pgls.solve(problem, parameters=parameters, max_iterations=1, callback=seen.append)
    assert [(now.step.kind, now.step.mu_bar) for now in seen] == [("stop", 1), ("pg", 100)]
