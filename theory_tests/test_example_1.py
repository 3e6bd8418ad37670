"""Example 1: Assumption 2 can hold although the Newton step dwarfs the proximal gradient step.

At an iterate t, let d be the Newton step and t̄ the proximal gradient point. Lemma 4.11 says that
if |d|/|t − t̄| is bounded, then Assumption 2 holds: d keeps away from a right angle with −F′(t).
The example refutes the converse. It minimises F(t) = f(t) + √|t|, with f chosen so that
F(t) = (t − 2)⁴ on [1, 4].

Write e = |t − 2|. With σ = 1/3 and b₂ = 1, every step is a whole Newton step towards 2, and

    |d| = 4e²/(12e + ∛4),   while   |t − t̄| ≈ 4e³/μ.

So |d|/|t − t̄| grows like 1/e, although the angle is always 0. After k steps e is about 1/(∛16·k).
"""

from fractions import Fraction
from operator import truediv

import sympy
from hypothesis import example, given, target
from hypothesis import strategies as st

from hpgsrn import Parameters, Problem, SmoothLoss
from theory_tests.support import ROUNDING, FiniteRun, counted, mp

z = sympy.Symbol("z")
LEFT = (49 * z**2 - 134 * z + 85) / 8
MIDDLE = (z - 2) ** 4 - sympy.sqrt(z)
RIGHT = (1537 * z**2 - 10264 * z + 17360) / 64
f = sympy.Piecewise((LEFT, z < 1), (MIDDLE, z < 4), (RIGHT, True))

PROBLEM = Problem([[1]], SmoothLoss.from_sympy(f, z), lam=1, q=0.5)
PARAMETERS = Parameters(tau=2, alpha=1, sigma=Fraction(1, 3), b2=1, rho=1e-4, beta=0.5)


@counted(share=0.25)
@given(
    side=st.sampled_from([1, -1]),
    e0=st.builds(truediv, st.integers(1, 5), st.sampled_from([10, 10**3, 10**6, 10**9])),
    mu=st.integers(40, 48).map(float),  # The paper's constants allow these.
    max_steps=st.just(3),
)
@example(side=1, e0=0.1, mu=40, max_steps=120)  # The paper's run.
@example(side=-1, e0=1e-9, mu=48, max_steps=3)
def test_the_ratio_of_the_steps_is_unbounded_and_the_angle_is_zero(side, e0, mu, max_steps):
    steps = FiniteRun(PROBLEM, [2 + side * e0], PARAMETERS, mu, max_steps=max_steps).steps()
    assert len(steps) == max_steps

    ratios = []
    for step in steps:
        (t,), (t_bar,), (t_next,) = step.x, step.x_bar, step.x_next
        d, e = t_next - t, abs(t - 2)
        growth = 1 / (e * (12 * e + mp.cbrt(4)))

        assert step.kind == "newton"
        assert d * (t - 2) < 0
        assert abs(abs(d) - 4 * e**3 * growth) <= ROUNDING
        # |F′(t)|/|t − t̄| is a mean of the prox's curvature, which lies between μ − 1/4 and μ.
        assert (mu - 1 / 4) * growth <= abs(d) / abs(t - t_bar) <= mu * growth
        ratios.append(abs(d) / abs(t - t_bar))
    target(float(mp.log10(max(ratios))), label="digits in |d|/|t − t̄|")
