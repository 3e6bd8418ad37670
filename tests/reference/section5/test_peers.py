"""PGls, the authors' variant and ZeroFPR, step by step against their definitions.

Everything here is written from docs/tables.md with plain NumPy. Only the prox is shared.
"""

from dataclasses import astuple, replace
from inspect import signature
from itertools import islice, pairwise

import numpy as np
import pytest
from numpy.linalg import norm

import hpgsrn
from hpgsrn import LeastSquares, Logistic, ModelLoss, Parameters, Problem, prox
from hpgsrn.model.functions import Functions
from hpgsrn.section5 import authors_variant, pgls, zerofpr
from hpgsrn.section5.authors_variant import AUTHORS, Departures, variant_steps

pytestmark = pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
SOLVERS = [pgls.solve, authors_variant.solve, zerofpr.solve]


def drawn(seed, loss=LeastSquares, lam=0.3):
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((8, 12)) + 0.7 * rng.standard_normal((8, 1))
    return Problem(A, loss(np.resize([1, -1], 8)), lam)


def psi(problem, x):
    return problem.loss.value(problem.A @ x)


def gradient(problem, x):
    return problem.A.T @ problem.loss.gradient(problem.A @ x)


def F(problem, x):
    return psi(problem, x) + problem.lam * np.sqrt(abs(x)).sum()


def T(problem, x, mu):
    return prox(x - gradient(problem, x) / mu, problem.lam / mu, 0.5)


def close(values):
    """A step is a few dozen operations, on systems whose condition is under 1e6."""
    return pytest.approx(values, rel=1e-8, abs=1e-12)


def steps_of(solve, problem, **options):
    steps = []
    solve(problem, callback=lambda now: steps.append(now.step), **options)
    return steps


def require_line_searches(problem, steps, tau, decrease):
    """Each μ is Barzilai and Borwein's, and each x̄ the first trial to lower F by `decrease`."""
    assert (steps[0].mu, steps[0].x.any()) == (1, False)
    for before, step in pairwise(steps):
        s, y = step.x - before.x, gradient(problem, step.x) - gradient(problem, before.x)
        assert (step.mu, list(step.x)) == (close(max(s @ y / (s @ s), 1e-20)), list(before.x_next))
    for k, step in enumerate(steps):
        x, trials = step.x, [step.mu * tau**l for l in range(step.backtracks + 1)]
        points = [T(problem, x, mu) for mu in trials]
        *rejected, taken = (F(problem, t) + decrease(norm(t - x)) - F(problem, x) for t in points)
        rounding = 2.0**-52 * 40 * F(problem, x)  # Two sums of 20 terms.
        assert taken <= rounding
        assert all(excess > -rounding for excess in rejected)
        assert (step.k, step.mu_bar, step.objective) == close((k, trials[-1], F(problem, x)))
        assert (step.x_bar, step.gradient) == (close(points[-1]), close(gradient(problem, x)))
    assert any(step.backtracks for step in steps)


@pytest.mark.parametrize(
    ("parameters", "tau", "alpha"), [(None, 2, 1e-8), (Parameters(3, 4), 3, 4)]
)
def test_pgls(parameters, tau, alpha):
    problem = drawn(0)
    steps = steps_of(pgls.solve, problem, parameters=parameters)
    require_line_searches(problem, steps, tau, lambda length: alpha / 2 * length**2)
    assert all(step.kind == "pg" and (step.x_next == step.x_bar).all() for step in steps)


def test_the_variant():
    seen = set()
    for seed in range(12):
        problem, p = drawn(seed, lam=0.1), Parameters(alpha=1e-3, b1=1.5, b2=0.1, sigma=0.4)
        steps = steps_of(authors_variant.solve, problem, tol=0.02, parameters=p)
        require_line_searches(problem, steps, 10, lambda length: 1e-3 * length)
        kept = [k > 0 and (np.sign(s.x) == np.sign(s.x_bar)).all() for k, s in enumerate(steps)]
        for k, step in enumerate(steps):
            assert (step.kind == "stop") == (step.x == step.x_bar).all()
            if k == 0 or step.kind == "stop":
                continue
            omega, omega_bar = (
                step.mu_bar - problem.lam / 4 * abs(v[v != 0]).min() ** -1.5
                for v in (step.x, step.x_bar)
            )
            waited = k > 3 and all(kept[k - 3 : k + 1])
            assert step.kind == ("newton" if waited and omega >= omega_bar / 10 else "pg")
            assert step.omega_bar == close(omega_bar)
            if step.kind == "pg":
                assert (step.x_next == step.x_bar).all()
            else:
                seen.add(require_variants_newton_step(problem, step, p))
    assert (
        {definite for definite, _ in seen} == {shortened for _, shortened in seen} == {True, False}
    )


def require_variants_newton_step(problem, step, p):
    S, new = np.flatnonzero(step.x), step.newton
    u, A_S = step.x[S], problem.A[:, S]
    r = gradient(problem, step.x)[S] + problem.lam / 2 * np.sign(u) * abs(u) ** -0.5
    H = A_S.T @ A_S - np.diag(problem.lam / 4 * abs(u) ** -1.5)
    lowest = np.linalg.eigvalsh(H)[0]
    xi = 0 if lowest > 0 else -p.b1 * lowest + p.b2 * norm(r) ** p.sigma
    d = np.zeros(len(step.x))
    d[S] = -np.linalg.solve(H + xi * np.eye(len(S)), r)
    ceiling = F(problem, step.x)
    m = next(
        m for m in range(99) if F(problem, step.x + d / 2**m) <= ceiling + 1e-4 * r @ d[S] / 2**m
    )
    assert (new.zeta, new.xi, new.m, new.alpha) == close((max(-lowest, 0), xi, m, 0.5**m))
    assert (new.S, new.u, new.r, new.d, new.H) == tuple(map(close, (S, u, r, d[S], H)))
    assert new.G == close(H + xi * np.eye(len(S)))
    assert step.x_next == close(step.x + d / 2**m)
    return lowest > 0, m > 0


def kinds(problem, x0, mu, departures, count):
    steps = variant_steps(
        Functions(problem), problem.start(x0), Parameters(), lambda *_: mu, departures
    )
    return [step.kind for step in islice(steps, count)]


def test_the_first_pass_never_counts_towards_the_four():
    problem = Problem([[1]], LeastSquares([3]), 1)
    assert kinds(problem, [2], 9, AUTHORS, 5) == ["pg"] * 4 + ["newton"]
    assert kinds(problem, [2], 9, Departures(), 1) == ["newton"]


def test_the_unsquared_test_asks_for_more_on_a_short_step():
    # From 2.3 at μ = 1, x̄ = 2.25 lowers F by 0.00116: between α̃·0.05²/2 and α̃·0.05 for α̃ = 0.1.
    problem = Problem([[1]], LeastSquares([2.25 + 1 / 3]), 1)
    for unsquared in (False, True):
        arguments = problem.start([2.3]), Parameters(alpha=0.1), lambda *_: 1, Departures(unsquared)
        assert (next(variant_steps(Functions(problem), *arguments)).backtracks > 0) == unsquared


def test_the_constant_of_s3():
    # From 0.3 at μ = 8, x̄ is 2.25. So ω/ω̄ = (8 − 0.3^−1.5)/(8 − 2.25^−1.5) = 0.2485.
    problem = Problem([[2]], LeastSquares([2 * (2 * 2.25 + 1 / 3 - 0.3)]), 4)
    assert kinds(problem, [0.3], 8, Departures(theta=0.248), 1) == ["newton"]
    assert kinds(problem, [0.3], 8, Departures(theta=0.249), 1) == ["pg"]
    assert kinds(problem, [0.3], 8, replace(AUTHORS, stable_passes=0), 1) == ["newton"]
    assert (astuple(AUTHORS), astuple(Departures())) == (
        (True, 4, 0.1, True),
        (False, 0, 0.5, False),
    )


@pytest.mark.parametrize("seed", range(3))
def test_with_no_departures_the_variant_is_algorithm_3_2(seed):
    problem = drawn(seed)
    variant = variant_steps(Functions(problem), problem.start(), Parameters(), None, Departures())
    # The variant has no ε. Past Algorithm 3.2's stop, rounding decides whether it can go on.
    steps = [step for step in hpgsrn.iterate(problem, epsilon=1e-5) if step.kind != "stop"]
    for printed, ours in zip(steps, islice(variant, len(steps)), strict=True):
        assert (ours.kind, *ours.x_next) == (printed.kind, *printed.x_next)
    assert {step.kind for step in steps} == {"pg", "newton"}


def forbes(problem, adaptive):
    """x, T(x) and 1/γ on each pass, with the L-BFGS matrix formed whole."""
    x = np.zeros(problem.A.shape[1])
    L = norm(problem.A, 2) ** 2
    if adaptive:
        # A difference over 1e-12 keeps four digits. So we share the estimate, and test it apart.
        L = zerofpr._probed(Functions(problem), problem.start())
    mu, pairs = L / 0.95, []

    def gap(x, share):
        """The quadratic model of ψ at T(x), less ψ there."""
        R = x - T(problem, x, mu)
        return (
            psi(problem, x)
            - gradient(problem, x) @ R
            + share * mu * R @ R / 2
            - psi(problem, x - R)
        )

    def envelope(x):
        return gap(x, 1) + F(problem, T(problem, x, mu))

    while True:
        while adaptive and gap(x, 0.95) < -1e-6 * psi(problem, x):
            mu, pairs = 2 * mu, []
        x_bar = T(problem, x, mu)
        yield x, x_bar, mu
        H = np.eye(len(x)) * (pairs[-1][0] @ pairs[-1][1] / norm(pairs[-1][1]) ** 2 if pairs else 1)
        for s, y in pairs[-10:]:
            V = np.eye(len(x)) - np.outer(y, s) / (s @ y)
            H = V.T @ H @ V + np.outer(s, s) / (s @ y)
        R_bar = x_bar - T(problem, x_bar, mu)
        s = -H @ R_bar
        while envelope(x_bar + s) > envelope(x) - 0.0125 * mu * norm(x - x_bar) ** 2:
            s = s / 2
        x = x_bar + s
        if s @ (y := x - T(problem, x, mu) - R_bar) > 0:
            pairs.append((s, y))


class Raised(Logistic):
    """So high that a millionth of ψ decides whether the step size is halved."""

    def value(self, z):
        return super().value(z) + 1e5


def stiffening(b):
    """Its curvature grows on the way to its minimiser, so the step size is halved mid-run too."""
    return hpgsrn.SmoothLoss(
        lambda z: (z**4 / 4 + z**2 / 2 - 2 * b * z).sum() + 10,
        lambda z: z**3 + z - 2 * b,
        lambda z: 3 * z**2 + 1,
    )


@pytest.mark.parametrize("seed", [0, 7, 12, 14, 25])  # Each constant decides a pass on one of them.
@pytest.mark.parametrize(
    ("loss", "adaptive"),
    [
        (LeastSquares, False),
        (lambda b: ModelLoss(LeastSquares(b)), False),
        (Logistic, True),
        (Raised, True),
        (stiffening, True),
    ],
)
def test_zerofpr(loss, adaptive, seed):
    problem = drawn(seed, loss, lam=0.05)
    if seed % 2:  # Rows that nearly sum to 0 make the first estimate of L far too low.
        problem = replace(problem, A=problem.A - 0.99 * problem.A.mean(axis=1, keepdims=True))
    steps = steps_of(zerofpr.solve, problem, max_iterations=20)
    assert len(steps) > 12
    for k, (step, (x, x_bar, mu)) in enumerate(zip(steps, forbes(problem, adaptive), strict=False)):
        # Rounding differs from the first pass on, and L-BFGS magnifies it.
        assert np.r_[step.x, step.x_bar, step.x_next] == pytest.approx(
            np.r_[x, x_bar, x_bar], abs=1e-7
        )
        assert (step.k, step.mu, step.mu_bar, step.backtracks) == close((k, mu, mu, 0))
        assert (step.kind, step.objective) == ("pg", close(F(problem, step.x)))
        assert step.gradient == close(gradient(problem, step.x))


def test_zerofprs_first_estimate_of_L():
    # The gradient is 0 at 0, so nothing cancels. At 1e-12·(1, 1) it is 1e-12·(1 + 1, 9 + 5).
    linear, square = np.array([1, 9]), np.array([1e12, 5e12])
    loss = hpgsrn.SmoothLoss(np.sum, lambda z: linear * z + square * z**2, np.ones_like)
    problem = Problem(np.eye(2), loss, 1)
    assert zerofpr._probed(Functions(problem), problem.start()) == pytest.approx(10, 1e-14)


def test_zerofpr_when_the_probe_sees_no_curvature():
    problem = Problem([[2, -2]], Logistic([1]), 0.01)
    assert steps_of(zerofpr.solve, problem)[0].mu == close(8 / 4 / 0.95)


def test_zerofpr_needs_no_lipschitz_constant():
    loss = hpgsrn.SmoothLoss(lambda z: (z - 1.25) ** 2, lambda z: 2 * z - 2.5, lambda z: [2])
    assert zerofpr.solve(Problem([[1]], loss, 1), 1e-7).x == pytest.approx([1], abs=1e-7)


@pytest.mark.parametrize(
    ("solve", "lag"), [(hpgsrn.solve, 0), *zip(SOLVERS, [0, 1, 1], strict=True)]
)
@pytest.mark.parametrize("options", [{}, {"tol": 0.02}, {"tol": 0.3}, {"tol": 0.1}])
def test_each_stops_on_the_first_pass_that_its_rule_allows(solve, lag, options):
    problem = drawn(0)
    gamma, tol = norm(problem.A, 2) ** 2 / 0.95, options.get("tol", 1e-3)
    met = [
        all(gamma * abs(x - T(problem, x, gamma)).max() <= tol for x in [s.x_next, s.x][: 1 + lag])
        for s in steps_of(solve, problem, **options)
    ]
    assert met == [False] * (len(met) - 1) + [True]


@pytest.mark.parametrize("solve", SOLVERS)
def test_each_obeys_its_limit_and_stops_at_a_fixed_point(solve):
    assert solve(drawn(0), max_iterations=3).iterations == 3
    (step,) = steps_of(solve, drawn(0, lam=1e3), tol=0)
    assert (step.kind, step.x_next.any(), len(step.x_next)) == ("stop", False, 12)


@pytest.mark.parametrize("solve", [hpgsrn.solve, *SOLVERS])
def test_the_default_limits_are_section_5s(solve):
    defaults = signature(solve).parameters
    assert (defaults["tol"].default, defaults["max_iterations"].default) == (1e-3, 50_000)
    assert solve(drawn(0)).residual <= 1e-3


@pytest.mark.parametrize(("ratio", "kind"), [(0.099, "pg"), (0.101, "newton")])
def test_the_variant_switches_at_a_tenth(ratio, kind):
    # With μ = 1, x̄ = 4 from any x. So ω̄ = 31/32, and ω = 1 − x^(−3/2)/4.
    x = np.array([(4 - 4 * ratio * 31 / 32) ** (-2 / 3)])
    functions = Functions(Problem([[1]], LeastSquares([4.25]), 1))
    at_once = replace(AUTHORS, stable_passes=0)
    assert next(variant_steps(functions, x, Parameters(), None, at_once)).kind == kind
