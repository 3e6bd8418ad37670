"""Example 1: Assumption 2 holds although ‖d‖ is not bounded by a multiple of ‖x − x̄‖."""

from collections.abc import Iterator

import sympy

from ...harness.claim import ALGEBRA, WITNESS, Case, claim
from ...harness.comparison import Comparison, equal, fact
from ..symbolic import identity
from ..witnesses import EXAMPLE_1_PIECES, example_1, t
from .rate_witnesses import required

_STEPS = 200


@claim(
    "example-1",
    WITNESS,
    "Every step is a unit Newton step with 1/e⁺ − 1/e = 4/(8e + 4^(1/3)). So k·e → 4^(−2/3), "
    "|d|/e² → 4^(2/3) and |t − t̄|/e³ → 4/(μ − 2^(−7/2)): |d|/|t − t̄| is unbounded, "
    "while the cosine of Assumption 2 is 1.",
    f"σ = 1/3, μ = 40 and t⁰ = 2.1, for {_STEPS} steps at 120 digits.",
)
def example_runs_as_derived(_: Case) -> Iterator[Comparison]:
    """Example 1 runs as derived."""
    steps = example_1(_STEPS)
    newtons = [step.newton for step in steps if step.newton and step.newton.m == 0]
    yield from required("every step is a unit Newton step", len(newtons) == _STEPS)
    c = steps[0].x[0].context.cbrt(4)
    for step, newton in zip(steps, newtons, strict=True):
        e, e_next = step.x[0] - 2, step.x_next[0] - 2
        # r = 4e³ ≥ 1e-9 is a difference of terms near 1, which costs a dozen of the 120 digits.
        yield equal("1/e⁺ − 1/e, its formula", 1 / e_next - 1 / e, 4 / (8 * e + c), 1e-100)
        yield fact("the cosine is 1", newton.r[0] > 0 > newton.d[0])
        # |F′|/|t − t̄| is a mean of the prox's curvature, which lies between μ − 1/4 and μ.
        ratio = abs(newton.d[0] / (step.x[0] - step.x_bar[0])) * e * (12 * e + c)
        yield equal("e(12e + 4^(1/3))·|d|/|t − t̄|, μ − 1/8", ratio, 40 - 1 / 8, 1 / 8)

    # Each allowance is the first-order term in e of the exact formula.
    last, d = steps[-1], abs(newtons[-1].d[0])
    e, path = last.x[0] - 2, sum(step.x[0] - 2 for step in steps)
    yield equal("k·e, its limit", last.k * e, c / 4, e * (10 + 32 / c**2 * path) * c / 4)
    yield equal("|d|/e², its limit", d / e**2, 4 / c, 48 * e / c**2)
    gap = abs(last.x[0] - last.x_bar[0])
    yield equal("|t − t̄|/e³, its limit", gap / e**3, 4 / (40 - 2**-3.5), e / 1000)


@claim(
    "example-1-algebra",
    ALGEBRA,
    "f is C² at both joints, and a unit Newton step gives 1/e⁺ − 1/e = 4/(8e + 4^(1/3)).",
)
def example_is_smooth(_: Case) -> Iterator[Comparison]:
    """The algebra of Example 1."""
    left, middle, right = EXAMPLE_1_PIECES
    for outer, joint in ((left, 1), (right, 4)):
        for order in range(3):
            jump = (outer - middle).diff(t, order).subs(t, joint)
            yield identity(f"derivative {order} is continuous at {joint}", jump, 0)
    e = sympy.Symbol("e", positive=True)
    F = (middle + sympy.sqrt(t)).subs(t, 2 + e)
    e_next = e - F.diff(e) / (F.diff(e, 2) + sympy.cbrt(F.diff(e)))
    yield identity("the recurrence", 1 / e_next - 1 / e, 4 / (8 * e + sympy.cbrt(4)))
