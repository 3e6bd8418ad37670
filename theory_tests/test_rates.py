"""Rates by KL exponent (Theorems 4.7 and 4.9): how fast the iterates approach their limit x*.

F has the Kurdyka-Łojasiewicz (KL) exponent θ at x* if, nearby, its gradient r on the support is at
least a multiple of Δ^θ, where Δ = F(x) − F(x*). The flatter F is, the larger θ. Write e for
‖x − x*‖, and e⁺ for the next e. The Newton step adds b₁ζ + b₂‖r‖^σ to the Hessian's diagonal, where
ζ is the size of the Hessian's most negative eigenvalue, or 0.

The paper assumes that the Hessian of f is locally Lipschitz, and that the Newton steps keep away
from a right angle with −r. It then promises the following, and no rate for θ > 1/2.

    Theorem 4.7   For any θ the path has finite length. For θ = 1/2, e falls at least geometrically.
    Theorem 4.9   e⁺ ≤ C·e^(1+σ), if the Hessian at x* is semidefinite and an error bound holds:
                  ‖r‖ is at least a multiple of the distance to the critical points of that kind.

The first half of this file tests those promises. The second has what we derive and measure beyond
them: θ = 1/2 alone does not give order 1 + σ, and θ > 1/2 need not be sublinear.
"""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import assume, example, given, target
from hypothesis import strategies as st

from hpgsrn import LeastSquares, Parameters, Problem, SmoothLoss
from hpgsrn_checks import strategies
from theory_tests.support import ROUNDING, FiniteRun, counted, distance, mp, precise

# What the theorems promise


def planted(x_star, offset, row, lam, q, parameters):
    """A run from x* + offset, on least squares with A = [I; row] and the minimiser x*.

    With λ ≤ 1 and every |x_i| ≥ 1, the Hessian's eigenvalues lie between 3/4 and L = 1 + ‖row‖²,
    and its Lipschitz constant is under 1/2. So θ = 1/2, with ‖r‖² ≥ 3Δ/2, and the error bound
    holds. From within 0.1 of x*, every pass is a whole Newton step.
    """
    x, A = precise(x_star), np.vstack([np.eye(len(row)), row])
    b = np.append(x + abs(x) ** q / x * lam * q, mp.fdot(row, x))
    # LeastSquares would round b to float64, and so move x*.
    f = SmoothLoss(lambda z: (z - b) @ (z - b) / 2, lambda z: z - b, np.ones_like)
    return FiniteRun(Problem(A, f, lam, q), x + offset, parameters, mu=100, max_steps=8)


near_a_minimiser = given(
    x_star=st.tuples(st.floats(2, 4), st.floats(-4, -2)),
    offset=st.tuples(st.floats(-0.05, 0.05), st.floats(-0.05, 0.05)),
    row=st.tuples(st.floats(-3, 3), st.floats(-3, 3)),
    lam=st.floats(0.01, 1),
    q=st.floats(0.05, 0.95),
    parameters=strategies.parameters(),
)


@counted(share=0.25)
@near_a_minimiser
@example((2, -2), (0.05, 0.05), (3, 3), 1, 0.5, Parameters(sigma=0.05, rho=0.49, b2=90))
def test_theorem_4_7_finite_length_and_a_geometric_rate(x_star, offset, row, lam, q, parameters):
    run = planted(x_star, offset, row, lam, q, parameters)
    steps = run.steps()
    assume(steps)

    L, rho = 1 + np.dot(row, row), parameters.rho
    gap = run.F(run.x0) - run.F(x_star)
    cosine = (3 / 4) / L  # The least that the angle between a Newton step and −r can have.
    lambda_max = L + parameters.b2 * mp.sqrt(2 * L * gap) ** parameters.sigma
    factor = 1 - rho * (3 / 2) / lambda_max  # Each pass multiplies Δ by this at most.

    path = sum(distance(step.x_next, step.x) for step in steps)
    longest = mp.sqrt(8 / 3 * gap) / (rho * cosine)
    target(float(path / longest))
    assert path <= longest
    for k, step in enumerate(steps, start=1):
        assert run.F(step.x_next) - run.F(x_star) <= gap * factor**k
        assert distance(step.x_next, x_star) <= mp.sqrt(8 / 3 * gap * factor**k)


@counted(share=0.25)
@near_a_minimiser
@example((2, -2), (0.05, 0.05), (0, 0), 1, 0.5, Parameters())
def test_theorem_4_9_order_one_plus_sigma(x_star, offset, row, lam, q, parameters):
    steps = planted(x_star, offset, row, lam, q, parameters).steps()
    assume(steps)

    L, sigma = 1 + np.dot(row, row), parameters.sigma
    ratios = []
    for step in steps:
        e, e_next = distance(step.x, x_star), distance(step.x_next, x_star)
        # The shift b₂‖r‖^σ costs the first term, and the change in the Hessian the second.
        bound = (parameters.b2 * (L * e) ** sigma * e + e**2 / 4) / (3 / 4)

        assert e_next <= bound
        ratios.append(e_next / bound)
    target(float(max(ratios)))


@pytest.mark.parametrize("sigma", [Fraction(1, 3), Fraction(1, 2)], ids=str)
def test_the_order_is_attained_on_a_curve_of_minimisers(sigma):
    """F = (u² + 2v² − 12)²/4 is least on an ellipse. Its curvature across it is h = 2u² + 8v²."""
    u, v = sympy.symbols("u v")
    f = (u**2 + 2 * v**2 - 12) ** 2 / 4 - sympy.sqrt(u) - sympy.sqrt(v)
    problem = Problem(np.eye(2), SmoothLoss.from_sympy(f, [u, v]), lam=1)
    *_, step, last = FiniteRun(
        problem, [2, 1.9], Parameters(sigma=sigma, b2=1), 100, max_steps=30
    ).steps()

    limit = last.x_next
    e, e_next = distance(step.x, limit), distance(step.x_next, limit)
    h, sigma = 2 * limit[0] ** 2 + 8 * limit[1] ** 2, mp.convert(sigma)
    # Both e^σ and e^(1−σ) are under 1e-5 by now, and the constant is off by about as much.
    assert e_next / e ** (1 + sigma) == pytest.approx(h ** (sigma - 1), rel=1e-4)


# What the theorems leave open


def power(p):
    """The problem with F(t) = |t − 2|^p for t > 0, whose KL exponent is θ = 1 − 1/p."""
    p = mp.mpf(p)
    f = SmoothLoss(
        lambda t: abs(t - 2) ** p - t**0.5,
        lambda t: abs(t - 2) ** p / (t - 2) * p - t**-0.5 / 2,
        lambda t: abs(t - 2) ** (p - 2) * p * (p - 1) + t**-1.5 / 4,
    )
    return Problem([[1]], f, lam=1)


@counted(share=0.25)
@given(
    p=st.floats(2.5, 8), sigma=st.floats(0.05, 0.5), b2=st.floats(1e-3, 10), max_steps=st.just(5)
)
@example(p=2.5, sigma=0.5, b2=1, max_steps=20)  # θ = 0.6: linear, and the ratio tends to 1/3.
@example(p=6, sigma=0.5, b2=1, max_steps=120)  # θ = 5/6: sublinear.
def test_the_rate_is_sublinear_only_above_one_over_two_minus_sigma(p, sigma, b2, max_steps):
    """On |t − 2|^p, a pass removes the share 1/(p − 1 + b₂p^(σ−1)·e^c) of e.

    The power c = 1 − (p − 1)(1 − σ) is negative just when θ > 1/(2 − σ). Then the share tends to
    0 with e, and the rate is sublinear. Otherwise it stays away from 0 and 1: the rate is linear.
    """
    p, sigma = precise([p, sigma])
    steps = FiniteRun(
        power(p), [2.5], Parameters(sigma=sigma, b2=b2), mu=40, max_steps=max_steps
    ).steps()
    assert len(steps) == max_steps

    c = 1 - (p - 1) * (1 - sigma)
    for step in steps:
        e, e_next = step.x[0] - 2, step.x_next[0] - 2
        share = 1 / (p - 1 + b2 * p ** (sigma - 1) * e**c)
        assert abs(e_next - (1 - share) * e) <= ROUNDING


def final_ratio(run, x_star):
    """e⁺/e on the pass that arrives. It differs from its limit by about e^σ at most."""
    last = run.steps()[-1]
    assert run.is_critical(last.x_next)
    return distance(last.x_next, x_star) / distance(last.x, x_star)


def test_a_strict_minimiser_with_exponent_two_thirds_is_approached_linearly():
    """F = e³ has r = 3e² and the Hessian 6e, to which the step adds b₂√3·e. The ratio is 0.50."""
    run = FiniteRun(power(3), [2.5], Parameters(b2=1e-3), mu=40, max_steps=60)
    assert final_ratio(run, [2]) == pytest.approx(1 - 3 / (6 + 1e-3 * 3**0.5), rel=1e-12)


def test_a_fold_with_exponent_two_thirds_is_approached_linearly():
    """F = (t − 3)²/2 + 4√t has F′ = F″ = 0 at 1, and F − F(1) ≈ e³/4. The ratio is 0.683."""
    fold = Problem([[1]], LeastSquares([3]), lam=4)
    run = FiniteRun(fold, [1.2], Parameters(b2=1), mu=40, max_steps=120)
    assert final_ratio(run, [1]) == pytest.approx(1 - (3 / 4) / (3 / 2 + (3 / 4) ** 0.5), rel=1e-12)


def test_a_saddle_with_exponent_one_half_is_approached_only_linearly():
    """F = (u + v − 5/2)²/2 + √u + √v has curvature 7/4 along u = v at (1, 1), and −1/4 across.

    So ζ = 1/4, and with b₁ = 2 the ratio is b₁ζ/(7/4 + b₁ζ) = 2/9. Should rounding part u from v,
    each pass doubles the gap. From 1e-100, 60 passes leave it far below the last e, near 1e-30.
    """
    saddle = Problem([[1, 1]], LeastSquares([2.5]), lam=1)
    run = FiniteRun(saddle, [1.2, 1.2], Parameters(b1=2, b2=1), mu=4, max_steps=60)
    assert final_ratio(run, [1, 1]) == pytest.approx(2 / 9, rel=1e-12)
