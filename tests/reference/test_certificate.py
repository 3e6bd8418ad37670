"""`certify` proves what is true, on problems whose minimisers are known, and nothing else."""

import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from scipy import sparse

import hpgsrn
from hpgsrn import InputError, LeastSquares, Logistic, ModelLoss, Problem
from hpgsrn_checks.certificate import Certificate, certify, proof
from hpgsrn_checks.certificate.curvature import Curvature
from hpgsrn_checks.certificate.enclosures import enclosure, enclosures, widened, working_at
from hpgsrn_checks.certificate.restriction import centred

pytestmark = pytest.mark.filterwarnings("error", "ignore::hpgsrn.SolverWarning")

# (t − 3/2)²/2 + √t has its minimiser at 1, with curvature 3/4, and a maximiser at 1 − √3/2.
SCALAR = Problem([[1]], LeastSquares([1.5]), 1)


def refusal(problem, x):
    found = certify(problem, x)
    assert (found.ok, found.radius, found.lambda_min) == (False, np.inf, -np.inf)
    return found.reason.partition(":")[0]


@pytest.mark.parametrize("t", [1, 1 + 2**-52, 1 - 1e-9, 1.001, 0.8, 1.9, Fraction(10, 9)])
def test_both_bounds_are_true_and_close(t):
    found = certify(SCALAR, [t])
    assert (found.ok, found.reason) == (True, "")
    assert abs(t - 1) <= found.radius <= 1.3 * abs(t - 1) + 2**-55
    assert 0.6 < found.lambda_min <= 0.75


@pytest.mark.parametrize(
    ("t", "reason"),
    [
        (1 - 3**0.5 / 2, "negative curvature"),
        (5e-324, "negative curvature"),
        (-1, "no critical point near"),
        (1e300, "no critical point near"),
        (np.nan, "not finite"),
        (-np.inf, "not finite"),
        (mpmath.mpf("1e-400"), "negative curvature"),
    ],
)
def test_other_points_are_declined(t, reason):
    assert refusal(SCALAR, [t]) == reason


def test_zero_is_always_a_strict_local_minimiser():
    found = certify(SCALAR, [0]).as_json()
    assert found == {"ok": True, "radius": 0, "lambda_min": None, "reason": ""}


def test_zero_needs_no_knowledge_of_the_loss():
    loss = hpgsrn.SmoothLoss(lambda z: np.sin(z).sum(), np.cos, lambda z: -np.sin(z))
    assert certify(Problem([[1]], loss, 1e-9), [0]) == Certificate(True, 0, np.inf)


def test_the_json_has_no_infinities():
    for x in ([1], [-1]):
        found = certify(SCALAR, x)
        back = json.loads(json.dumps(found.as_json(), allow_nan=False))
        assert (back["ok"], back["radius"]) == (found.ok, found.radius if found.ok else None)


@pytest.mark.parametrize("scale", [1, 1e6])
def test_the_saddle_of_equal_columns(scale):
    # Stationary at (1, 1), with curvature −1/4 along (1, −1).
    problem = Problem([[scale, scale], [0, 0]], LeastSquares([2 * scale + 0.5 / scale, 0]), 1)
    assert refusal(problem, [1, 1]) == "negative curvature"


def test_more_nonzeros_than_rows():
    assert "2 nonzeros" in certify(Problem([[1, 2]], LeastSquares([9]), 1), [1, 4]).reason


@pytest.mark.parametrize("digits", [None, 60])
@pytest.mark.parametrize("t", [1, 1 + 1e-12, 1 + 1e-6, 1.01, 1.4])
def test_at_a_fold_and_just_past_it(t, digits):
    # (t − 3)²/2 + 4√t has slope and curvature 0 at 1. With a larger λ it has no critical point.
    for lam in (4, 4 + Fraction(1, 10**40), 4 + 1e-9, 4.01):
        refusal(Problem([[1]], LeastSquares([3]), lam, digits=digits), [t])


def test_just_before_a_fold():
    # With s = √t the critical points solve 2s(3 − s²) = λ. The curvature is 1 − λ/(4s³).
    s = 1 + Fraction(1, 10**8)
    found = certify(Problem([[1]], LeastSquares([3]), 2 * s * (3 - s**2)), [1.001])
    assert found.ok
    assert found.radius >= Fraction(1.001) - s**2
    assert 2e-8 < found.lambda_min <= 1 - (3 - s**2) / (2 * s**2)


def test_fractions_are_not_rounded():
    # (t − b)²/2 + λ·t^(1/3) is stationary at 8 if λ = 12(b − 8). No float is 1/3.
    exact = Problem([[1]], LeastSquares([9]), Fraction(12), Fraction(1, 3), digits=50)
    assert certify(exact, [8]).radius < 1e-50
    rounded = Problem([[1]], LeastSquares([9]), 12, 1 / 3, digits=50)
    assert 1e-17 < certify(rounded, [8]).radius < 1e-15


def test_a_solution_keeps_its_digits():
    problem = Problem([[1]], LeastSquares([-1.5]), 1, digits=120)
    x = hpgsrn.solve(problem, 1e-50, x0=[-1.1], mu=2).x
    assert abs(x[0] + 1) <= certify(problem, x).radius < 1e-50
    assert 1e-100 <= certify(problem, x * 0 - 1 - 1.0001e-100).radius < 2e-100


@pytest.mark.parametrize(("a", "t"), [(-500, 1000), (500, -1000), (900, 0), (-900, 0), (0, -600)])
def test_any_scale(a, t):
    # SCALAR with its column times 2^a and its minimiser at 2^t.
    two = Fraction(2)
    problem = Problem([[2.0**a]], LeastSquares([1.5 * 2.0 ** (a + t)]), two ** (2 * a + 3 * t // 2))
    found = certify(problem, [1.25 * 2.0**t])
    assert found.ok
    assert 0.25 <= found.radius / 2.0**t < 0.3
    assert Fraction(found.lambda_min) <= Fraction(3, 4) * two ** (2 * a)


def test_columns_in_very_different_units():
    found = certify(Problem(np.diag([1, 1e12]), LeastSquares([1.5, 1e12]), 1), [1, 1])
    assert found.ok
    assert 0.6 < found.lambda_min <= 0.75


def test_rounding_that_hides_the_curvature_is_admitted():
    problem = Problem([[1, 1], [0, 1e-9]], LeastSquares([2, 1e-9]), 1e-30)
    assert refusal(problem, [1, 1]) == "too ill-conditioned"


def true_minimiser(problem, loss, x):
    """The critical point near x, with the least eigenvalue there, by mpmath's own differences."""
    S, A = np.flatnonzero(x), sparse.csr_array(problem.A).toarray()
    b, size = loss.base.b, len(S)

    def F(*v):
        z = A[:, S] @ np.array(v[:size]) + sum(v[size:])
        terms = (z - b) ** 2 / 2
        if isinstance(loss.base, Logistic):
            terms = np.array([mpmath.log(1 + mpmath.exp(-margin)) for margin in b * z])
        return loss.weights @ terms + problem.lam * sum(abs(t) ** problem.q for t in v[:size])

    v = [*x[S], loss.intercept_at(A @ x)][: size + loss.intercept]
    unit, v = np.eye(len(v), dtype=int), mpmath.matrix(v)
    H = mpmath.matrix([[mpmath.diff(F, list(v), list(i + j)) for i in unit] for j in unit])
    for _ in range(3):
        v -= mpmath.lu_solve(H, [mpmath.diff(F, list(v), list(i)) for i in unit])
    return mpmath.norm(v[:size] - mpmath.matrix(x[S])), 1 / max(
        mpmath.eigsy((H**-1)[:size, :size])[0]
    )


@pytest.mark.parametrize("base", [LeastSquares, Logistic])
@pytest.mark.parametrize(
    ("weighted", "intercept", "q", "store"),
    [(0, False, 0.5, np.array), (1, False, 0.1, sparse.csr_array), (1, True, 0.9, np.array)],
)
def test_against_mpmath(base, weighted, intercept, q, store):
    rng = np.random.default_rng(0)
    A = rng.standard_normal((14, 3)) + np.array([1, 0, 0])
    b = np.sign(A @ [2, -2, 0] + rng.normal(-1, 2, 14))
    loss = ModelLoss(base(b), weights=np.arange(14) % 4 if weighted else None, intercept=intercept)
    problem = Problem(store(A), loss if weighted else loss.base, 0.1, q)
    x = hpgsrn.solve(problem, 1e-6).x * (1 + 1e-4)
    with mpmath.workdps(30):
        distance, lambda_min = true_minimiser(problem, loss, x)
    found = certify(problem, x)
    assert found.ok
    assert distance <= found.radius <= 1.3 * distance
    assert 0.85 * lambda_min <= found.lambda_min <= lambda_min
    refusal(problem, -x)


def test_an_intercept_takes_the_curvature_of_a_constant_column():
    squares = LeastSquares([1.5, 0])
    assert certify(Problem([[1], [0]], squares, 1), [1]).ok
    flat = Problem([[1], [1]], ModelLoss(squares, intercept=True), 1)
    assert refusal(flat, [1]) == "negative curvature"


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize("offset", [0, 1.7e9, -1.7e9, 2.0**53 - 2])
@pytest.mark.parametrize("b_offset", [0, 1e15])
def test_an_intercept_absorbs_the_offset_of_a_timestamp(store, offset, b_offset):
    # Centred, this is SCALAR. The last row has no weight, and must not spoil the centring.
    column = np.array([offset - 1, offset + 1, 0])
    squares = LeastSquares(np.array([-1.5, 1.5, 7]) + b_offset)
    loss = ModelLoss(squares, weights=[0.5, 0.5, 0], intercept=True)
    found = certify(Problem(store(column[:, None]), loss, 1), [1.001])
    assert found.ok
    assert 1.001 - 1 <= found.radius <= 0.0013
    assert 0.6 < found.lambda_min <= 0.75


def test_timestamps_in_a_logistic_model():
    A = np.column_stack([np.arange(12.0), np.arange(12) % 3 - 1])
    loss = ModelLoss(Logistic([-1, -1, 1, -1, -1, 1, -1, 1, 1, 1, -1, 1]), intercept=True)
    plain = Problem(A, loss, 0.01)
    x = hpgsrn.solve(plain, 1e-6, x0=[0.3, 1]).x * (1 + 1e-4)
    with mpmath.workdps(30):
        distance, lambda_min = true_minimiser(plain, loss, x)
    found = certify(Problem(A + np.array([1.7e12, 0]), loss, 0.01), x)
    assert (found.ok, np.count_nonzero(x)) == (True, 2)
    assert distance <= found.radius <= 1.3 * distance
    assert 0.85 * lambda_min <= found.lambda_min <= lambda_min


@pytest.mark.parametrize("sign", [1, -1])
def test_a_column_is_centred_only_where_that_is_exact(sign):
    # In the last two columns a subtraction would round.
    A = sign * np.array([[4, 0.1, -0.1], [8, 3, 3], [5, 7, 3]])
    expected = sign * np.array([[-1, 0.1, -0.1], [3, 3, 3], [0, 7, 3]])
    assert (centred(sparse.csc_array(A)).toarray() == expected).all()


def test_a_large_sparse_problem():
    # 200 copies of SCALAR, among empty rows and columns.
    b, x = np.zeros(3000), np.zeros(100_000)
    b[:200], x[:200] = 1.5, 1.01
    found = certify(Problem(sparse.eye_array(3000, 100_000), LeastSquares(b), 1), x)
    assert 0.01 * 200**0.5 <= found.radius < 0.013 * 200**0.5
    assert 0.6 < found.lambda_min <= 0.75


def test_definiteness_is_never_claimed_for_a_singular_matrix():
    """Rounding makes about half of these pass a bare Cholesky factorisation."""
    rng = np.random.default_rng(0)
    with working_at(200):
        for _ in range(50):
            transposed = sparse.csr_array(rng.standard_normal((4, 3)))
            H = Curvature(transposed, enclosures([1, 1, 1]), enclosures([0] * 4))
            assert not H.exceeds(enclosures([0] * 4))


def test_definiteness_holds_for_every_value_in_the_balls():
    with working_at(200):
        W, concavity = (
            widened(enclosures([4]), enclosures([1])),
            widened(enclosures([2]), enclosures([1])),
        )
        H = Curvature(sparse.csr_array([[2.0]]), W, concavity)  # At least 2·3·2 − 3.
        assert H.exceeds(enclosures([8.99]))
        assert not H.exceeds(enclosures([9]))
        assert enclosure(Fraction(1, 3)).rad() > 0


def test_what_cannot_be_enclosed_is_declined(monkeypatch):
    class Shifted(LeastSquares):
        def value(self, z):
            return super().value(z + 1)

    smooth = hpgsrn.SmoothLoss(np.sum, np.ones_like, np.zeros_like)
    for loss in (Shifted([1.5]), smooth):
        assert refusal(Problem([[1]], loss, 1), [1]) == "unknown loss"
    monkeypatch.setattr(proof, "LARGEST_SUPPORT", 0)
    assert refusal(SCALAR, [1]) == "too large"


@pytest.mark.parametrize("x", [[1, 1], [], 1, ["1"], [1j], np.ma.masked_all(1)])
def test_a_bad_x_is_refused(x):
    with pytest.raises(InputError, match=r"\bx "):
        certify(SCALAR, x)


def test_threads_leave_arbs_precision_alone():
    before = flint.ctx.prec
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: certify(SCALAR, [1.1]), range(16)))) == 1
    assert flint.ctx.prec == before
