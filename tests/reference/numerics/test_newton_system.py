"""The linear algebra of (S4). G stays positive definite, whatever Lanczos does."""

import numpy as np
import pytest
from scipy import sparse

import hpgsrn
from hpgsrn.numerics import newton_system
from hpgsrn.numerics.arithmetic import with_digits
from hpgsrn.numerics.newton_system import Hessian, is_indefinite, lambda_min, solve_shifted
from hpgsrn.numerics.vectors import private_generator
from hpgsrn.outcomes import Breakdown


def newton_step(size, loss=None):
    rng = np.random.default_rng(0)
    A, x0 = rng.standard_normal((40, size)), rng.uniform(1, 2, size)
    problem = hpgsrn.Problem(A, loss or hpgsrn.LeastSquares(A @ x0 + 1), 1)
    return next(hpgsrn.iterate(problem, x0, mu=1e4)).newton


def require_sound(newton):
    assert np.linalg.eigvalsh(newton.G)[0] > 0
    assert np.linalg.norm(newton.G @ newton.d + newton.r) <= 2e-6 * np.linalg.norm(newton.r)


@pytest.mark.parametrize(("size", "iterative"), [(499, False), (500, True)])
def test_lanczos_and_cg_start_at_500(size, iterative, monkeypatch):
    calls, cg = [], newton_system.cg
    monkeypatch.setattr(newton_system, "cg", lambda *a, **k: calls.append(1) or cg(*a, **k))
    newton = newton_step(size)
    require_sound(newton)
    assert bool(calls) == iterative


def test_when_lanczos_fails(monkeypatch):
    monkeypatch.setattr(newton_system, "_LANCZOS_STEPS", 1)
    newton = newton_step(600)
    require_sound(newton)
    assert newton.zeta == pytest.approx(newton.u.min() ** -1.5 / 4, 1e-14)  # Weyl's bound.


def test_when_lanczos_fails_on_a_nonconvex_loss(monkeypatch):
    monkeypatch.setattr(newton_system, "_LANCZOS_STEPS", 1)
    waves = hpgsrn.SmoothLoss(lambda z: np.sin(z).sum(), np.cos, lambda z: np.diag(-np.sin(z)))
    require_sound(newton_step(600, waves))


def test_when_lanczos_finds_the_wrong_eigenvalue(monkeypatch):
    monkeypatch.setattr(newton_system, "lowest_ritz_value", lambda *arguments: (50.0, 0.0))
    require_sound(newton_step(600))


def test_when_the_shift_is_lost_to_rounding():
    # Equal columns at this scale make H + ξI singular in float64.
    problem = hpgsrn.Problem([[1e12, 1e12]], hpgsrn.LeastSquares([3e12]), 1e-6)
    step = next(hpgsrn.iterate(problem, [1, 1], hpgsrn.Parameters(mu_max=1e30), mu=4e24))
    assert step.newton.r @ step.newton.d < 0


def diagonal_hessian(gram, concavity):
    return Hessian(
        sparse.eye_array(len(gram), format="csc"), np.array(gram) * 1.0, np.array(concavity)
    )


@pytest.mark.parametrize("digits", [None, 30])
@pytest.mark.parametrize("store", [np.array, sparse.csc_array])
@pytest.mark.parametrize(
    ("W", "matrix", "floor"),
    [
        (np.array([2.0, 3]), [[0, 4], [4, 32]], -3),
        (np.array([2.0, -1]), [[0, 4], [4, -4]], -17),
        (np.array([[2.0, 3], [3, -1]]), [[0, 13], [13, 32]], -59),
        (sparse.csr_array([[2.0, -1], [-1, 1.5]]), [[0, 1], [1, 6.5]], -3),
    ],
)
def test_a_hessian_by_hand(W, matrix, floor, store, digits):
    # The floor is 14 = ‖A‖_F² times the lowest of W's discs, if that is negative, less 3.
    array = with_digits(digits).array
    H = Hessian(store([[1.0, 2], [0, 3]]), W, array([2, 3]))
    assert H.matrix.tolist() == matrix
    assert list(H @ array([1, 2])) == list(np.array(matrix) @ [1, 2])
    assert H.eigenvalue_floor() == floor
    assert float(lambda_min(H)) == pytest.approx(np.linalg.eigvalsh(matrix)[0], 1e-13)


def test_lambda_min_errs_downward_on_a_large_support():
    H = diagonal_hessian(np.linspace(0, 5, 600), np.linspace(20, 22, 600))
    assert -20 * (1 + 1e-6) <= lambda_min(H) < -20


def test_lambda_min_when_the_start_is_an_eigenvector():
    # H = I − 2(I − vvᵀ) has the eigenvalue 1 along the start v, and −1 across it.
    v = private_generator().standard_normal(500)
    H = Hessian(v[None] / np.linalg.norm(v), np.array([2.0]), np.ones(500))
    assert lambda_min(H) == pytest.approx(-1, 1e-6)


def test_lambda_min_is_never_under_weyls_bound():
    assert lambda_min(diagonal_hessian(np.zeros(600), np.linspace(20, 22, 600))) == -22


@pytest.mark.parametrize("size", [2, 600])
def test_an_infinite_concavity_ends_the_run(size):
    with pytest.raises(Breakdown) as caught:
        lambda_min(diagonal_hessian(np.ones(size), np.full(size, np.inf)))
    assert caught.value.status == "non-finite"


@pytest.mark.parametrize("size", [2, 600])
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize(("lowest", "expected"), [(-1e-3, True), (-1e-15, False), (1e-3, False)])
def test_only_curvature_beyond_rounding_is_indefinite(size, scale, lowest, expected):
    gram = np.r_[1 + lowest, np.full(size - 1, 3)]
    assert is_indefinite(diagonal_hessian(scale * gram, np.full(size, scale))) == expected


def test_a_large_column_hides_no_negative_curvature():
    assert is_indefinite(diagonal_hessian([1e30, 0.5], [1.0, 1]))


@pytest.mark.parametrize("size", [2, 600])
def test_a_hessian_that_overflows_is_not_called_indefinite(size):
    with np.errstate(all="ignore"):
        assert not is_indefinite(diagonal_hessian(np.full(size, np.inf), np.ones(size)))


def test_the_shift_grows_by_doubling_amounts():
    # H = −2I, and its floor is −2 too: ξ goes −7, −5, −1, 7.
    d, xi = solve_shifted(
        diagonal_hessian(np.zeros(500), np.full(500, 2.0)), -7, np.full(500, 10.0)
    )
    assert (xi, d) == (7, pytest.approx(np.full(500, 2), 1e-14))
    # On a small support the unit is eps·max|H|, and the first try is singular.
    d, xi = solve_shifted(diagonal_hessian([0], [4.0]), 4, np.array([1.0]))
    assert (xi, d[0]) == (4 + 2.0**-50, 2.0**50)


@pytest.mark.parametrize("digits", [None, 30])
def test_a_singular_system_is_reported_alike(digits):
    arithmetic = with_digits(digits)
    with pytest.raises(np.linalg.LinAlgError, match=r"(?i)singular"):
        arithmetic.solve(arithmetic.array([[1, 1], [1, 1]]), arithmetic.array([1, 2]))


@pytest.mark.parametrize(("xi", "rhs"), [(9, 0.0), (-1e9, 1.0)])
def test_a_system_with_no_descent_direction_stalls(xi, rhs):
    with pytest.raises(Breakdown) as caught:
        solve_shifted(diagonal_hessian([0], [4.0]), xi, np.array([rhs]))
    assert caught.value.status == "stalled"


@pytest.mark.parametrize("size", [1, 500])
@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_right_side_may_have_any_scale(size, scale):
    H = diagonal_hessian(np.full(size, 0.75), np.full(size, 0.5))
    d, xi = solve_shifted(H, 0.25, np.full(size, scale))
    assert (xi, d / scale) == (0.25, pytest.approx(np.full(size, 2), 1e-14))


def test_cg_that_does_not_finish_gets_a_larger_shift(monkeypatch):
    unfinished, cg = iter([1, 0]), newton_system.cg
    monkeypatch.setattr(newton_system, "cg", lambda *a, **k: (cg(*a, **k)[0], next(unfinished)))
    assert (
        solve_shifted(diagonal_hessian(np.full(500, 9), np.full(500, 2.0)), 1, np.ones(500))[1] == 3
    )


def test_a_large_support_repeats_bit_for_bit():
    # Few distinct eigenvalues exhaust the Krylov space. That is when ARPACK draws at random.
    H = diagonal_hessian(np.resize([1, 5, 9], 600), np.full(600, 2.0))
    assert len({lambda_min(H) for _ in range(5)}) == 1
    first, second = newton_step(600), newton_step(600)
    assert (first.zeta, list(first.d)) == (second.zeta, list(second.d))


def test_lanczos_leans_towards_the_most_concave_entries(monkeypatch):
    leans = []
    monkeypatch.setattr(
        newton_system, "lowest_ritz_value", lambda _, lean, *rest: leans.append(lean) or (0, 0)
    )
    lambda_min(diagonal_hessian(np.ones(500), np.resize([3.0, 6], 500)))
    assert list(leans[0][:2]) == [1 / 16 + 1e-4, 1 + 1e-4]
