"""Section 5's linear algebra: direct under |S| = 500, and by Lanczos and CG from there on."""

import numpy as np
import pytest
from scipy import sparse

import hpgsrn
from hpgsrn.numerics import newton_system
from hpgsrn.numerics.lanczos import lowest_ritz_value
from hpgsrn.numerics.newton_system import Hessian, lambda_min, solve_shifted
from hpgsrn.outcomes import Breakdown
from hpgsrn_checks.recompute.losses.nonconvex import Radial
from hpgsrn_checks.recompute.point import KnownProblem

LOGISTIC = hpgsrn.Logistic([1, -1, 1])


def hessian(size, rows=600, scale=1):
    """A sparse Hessian, and the same matrix written out."""
    rng = np.random.default_rng(size)
    A = sparse.random_array((rows, size), density=0.02, format="csc", random_state=rng)
    W, concavity = rng.uniform(0.5, 2, rows) * scale, rng.uniform(0, 1, size) ** 8 * scale
    dense = A.toarray()
    return Hessian(A, W, concavity), dense.T * W @ dense - np.diag(concavity)


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize("digits", [None, 30])
@pytest.mark.parametrize(
    "loss",
    [LOGISTIC, Radial([1, -1, 2]), hpgsrn.ModelLoss(LOGISTIC, intercept=True)],
)
def test_the_hessian_is_that_of_lemma_2_6_however_a_is_stored(store, digits, loss):
    A, x = np.array([[1, -2], [0, 1], [-3, 0.5]]), np.array([0.7, -1.1])
    problem = hpgsrn.Problem(store(A), loss, 0.01, digits=digits)
    newton = next(hpgsrn.iterate(problem, x, mu=1e3)).newton
    ours = KnownProblem(problem).at(problem.start(x))
    assert abs(newton.H - ours.H).max() <= ours.H_error
    assert abs(newton.G - ours.H - newton.xi * np.eye(2)).max() <= ours.H_error


@pytest.mark.parametrize(("size", "iterative"), [(499, False), (500, True)])
def test_the_switch_comes_at_500(size, iterative):
    H, _ = hessian(size)
    solve_shifted(H, 1 - lambda_min(H), np.ones(size))
    assert ("matrix" not in vars(H)) == iterative  # Lanczos and CG never form it.
    assert not Hessian(H.A_S, H.W, H.concavity.astype(object)).is_large  # mpmath solves directly.


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
@pytest.mark.parametrize("rows", [100, 600])
def test_lanczos_errs_downward_by_a_millionth_at_most(rows, scale):
    H, matrix = hessian(500, rows, scale)
    exact = np.linalg.eigvalsh(matrix)[0]
    assert -1e-12 <= (exact - lambda_min(H)) / abs(exact) <= 1e-6


def test_lanczos_is_not_misled_by_symmetry():
    # With equal columns and entries, the constant vector is an eigenvector, of the top eigenvalue.
    H = Hessian(np.ones((1, 500)), np.ones(1), np.full(500, 0.25))
    assert newton_system._lanczos(H)[0] == pytest.approx(-0.25)


def test_lanczos_ends_as_soon_as_its_residual_allows():
    eigenvalues, products = np.resize([-3.0, 1, 2], 30), []
    value, residual = lowest_ritz_value(
        lambda v: products.append(1) or eigenvalues * v, np.ones(30), 1e-9, 100
    )
    assert (value, residual, len(products)) == (pytest.approx(-3), pytest.approx(0, abs=1e-12), 3)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_residual_of_lanczos_is_that_of_its_ritz_pair(scale):
    # After one step the pair is the start vector with its Rayleigh quotient.
    eigenvalues, seen = np.linspace(-2, 1, 9) * scale, []
    found = lowest_ritz_value(lambda v: seen.append(v) or eigenvalues * v, np.ones(9), 1e-3, 1)
    (v,) = seen
    quotient = v @ (eigenvalues * v)
    assert found == pytest.approx((quotient, np.linalg.norm(eigenvalues * v - quotient * v)))


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_cg_stops_at_a_relative_residual_of_a_millionth(scale):
    H, matrix = hessian(500)
    xi, rhs = 0.1 - np.linalg.eigvalsh(matrix)[0], np.cos(np.arange(500)) * scale
    d, used = solve_shifted(H, xi, rhs)
    assert used == xi
    assert 5e-7 < np.linalg.norm(matrix @ d + xi * d - rhs) / np.linalg.norm(rhs) <= 1e-6


@pytest.mark.parametrize(("size", "given", "raised"), [(3, 1, 1 + 2**-52), (500, 0.5, 1.5)])
def test_an_indefinite_g_has_its_shift_raised_until_d_leads_downhill(size, given, raised):
    # H = −cI. An ulp of H mends a singular G, and Weyl's bound a miss of Lanczos.
    c = 2.0**70
    H, rhs = Hessian(np.zeros((1, size)), np.ones(1), np.full(size, c)), np.ones(size)
    d, xi = solve_shifted(H, given * c, rhs)
    assert xi == raised * c
    assert d * (xi - c) == pytest.approx(rhs)


def test_weyls_bound_uses_gershgorins_discs_for_a_full_w():
    # The discs of W reach down to −1 − 2, and ‖A‖² in the Frobenius norm is 14.
    W, A = np.array([[3, -2], [-2, -1.0]]), np.array([[1, -2], [0, 3.0]])
    assert Hessian(A, W, np.array([0.5, 0.25])).eigenvalue_floor() == -3 * 14 - 0.5
    assert Hessian(A, np.array([2, -0.5]), np.array([0.5, 0.25])).eigenvalue_floor() == -7.5


@pytest.mark.parametrize(
    ("residual", "estimate"), [(2e-6, 2 - 2e-6), (2.1e-6, -1), (1, -1)], ids=str
)
def test_lanczos_is_lowered_by_its_residual_or_replaced_by_weyls_bound(
    residual, estimate, monkeypatch
):
    monkeypatch.setattr(newton_system, "_lanczos", lambda H: (2, residual))
    assert lambda_min(Hessian(np.ones((1, 500)), np.ones(1), np.ones(500))) == estimate


def test_only_a_gradient_of_all_zeros_has_no_direction():
    H = Hessian(np.eye(2), np.full(2, 2.0), np.ones(2))
    assert list(solve_shifted(H, 1, np.array([4.0, 0]))[0]) == [2, 0]
    with pytest.raises(Breakdown), np.errstate(all="raise"):
        solve_shifted(H, 1, np.zeros(2))
