"""Finite support identification (Lemma 4.5): the zeros settle, and then every step is Newton's.

Step k of Algorithm 3.2 finds a proximal gradient point x̄ from x, with the step size 1/μ̄. It goes
on to x⁺, which is x̄ or the end of a Newton step. The lemma says that from some step on, x and x̄
have the support of the limit, and every step is a Newton step.

No finite run can refute "from some step on", so we say from which. The nonzero entries of x̄ are
at least ν = [2λ(1 − q)/μ̄]^(1/(2−q)) in size. Call the larger of ‖x̄ − x‖ and ‖x⁺ − x‖ the length
of a step. Then, with the smaller ν of the two,

    if two steps in a row are shorter than ν/3, the second is a Newton step and changes no sign.

Lengths tend to 0 (Lemmas 4.3 and 4.4) and μ̄ is bounded (Lemma 3.3), so the lemma follows.
"""

from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
from hypothesis import assume, example, given, target
from hypothesis import strategies as st

from hpgsrn import LeastSquares, Problem, iterate
from theory_tests.support import FiniteRun, counted, distance, long_run, runs, signs


def nu(run, step):
    return (2 * run.lam * (1 - run.q) / step.mu_bar) ** (1 / (2 - run.q))


def length(step):
    return max(distance(step.x_bar, step.x), distance(step.x_next, step.x))


def is_settled(step):
    return step.kind == "newton" and signs(step.x) == signs(step.x_bar) == signs(step.x_next)


def skip_ahead(run):
    """Go quickly, in float64, to the step before the first short one, and start there."""
    x0 = run.x0
    for step in islice(iterate(run.problem, x0, run.parameters, mu=run.mu), 50):
        if length(step) < nu(run, step) / 3:
            break
        x0 = list(step.x)
    return replace(run, x0=x0, max_steps=4)


def overshoot(q, stride, others):
    """With ν = 1, a Newton step of this length takes an entry from 1.01 to where it is dropped.

    At 1/2 both steps have the length ν/2, so the ratio comes to 2/3. We know of none higher.
    The other entries start near their limits, and make the short steps that follow.
    """
    mu, x = 2 * (1 - q), 1.01
    slope = mu * (x - 1.000001) - q  # So that x̄ is just over ν.
    a = np.sqrt(q * (1 - q) * x ** (q - 2) + (slope + q * x ** (q - 1)) / stride)
    limits = np.array(others, dtype=float)
    b = [a * x - slope / a, *(a * limits + q * abs(limits) ** q / limits / a)]
    problem = Problem(a * np.eye(len(b)), LeastSquares(b), lam=1, q=q)
    return FiniteRun(problem, [x, *limits + 0.01], mu=mu, max_steps=4)


overshoots = st.builds(
    overshoot,
    q=st.integers(10, 90).map(lambda percent: percent / 100),
    stride=st.integers(30, 70).map(lambda percent: percent / 100),
    others=st.lists(st.sampled_from([3, -3, 5, -8]), min_size=1, max_size=4),
)


@counted(share=0.5)
@given(overshoots | runs(max_steps=1).map(skip_ahead))
# The first Newton step changes a sign.
@example(FiniteRun(Problem([[1]], LeastSquares([-3]), lam=1), x0=[1], mu=10))
# The first step is short and must change the support, which is why it takes two.
@example(FiniteRun(Problem(np.eye(2), LeastSquares([1.5, 0]), lam=1), x0=[1.01, 1e-6], mu=2))
@example(overshoot(q=0.5, stride=0.5, others=[3, -3, 5]))
@example(long_run())
@example(long_run(digits=None))
def test_after_two_short_steps_the_signs_are_settled(run):
    meets_the_hypothesis, ratios = False, [0]
    for before, step in pairwise(run.steps()):
        short = min(nu(run, before), nu(run, step)) / 3
        longer = max(length(before), length(step))
        meets_the_hypothesis |= longer < short
        if not is_settled(step):
            assert longer >= short
            ratios.append(short / longer)
    assume(meets_the_hypothesis)
    target(float(max(ratios)))


weak = st.integers(-10, 10)
strong = st.integers(20, 50) | st.integers(-50, -20)
tenths = st.tuples(weak | strong, st.integers(-50, 50))


@counted(share=0.25)
@given(st.lists(tenths, min_size=1, max_size=4))
@example([(30, 0), (-30, 10), (10, 50), (0, -1)])  # Every entry starts with the wrong sign.
@example([(30, 30), (30, 0)])  # Newton steps alone would never bring the second entry in.
def test_a_support_that_is_known_beforehand_is_found(entries):
    """Take F(x) = ‖x − b‖²/2 + Σ√|x_i| and μ = 2, so that each entry has a problem of its own.

    If |b_i| ≤ 1, its only critical point is 0. If |b_i| ≥ 2, the prox step leaves 0, and every
    other critical point has the sign of b_i. So the limit's signs do not depend on the start.
    """
    b, x0 = np.transpose(entries) / 10
    expected = signs(np.where(abs(b) >= 2, b, 0))
    assume(any(expected))
    run = FiniteRun(Problem(np.eye(len(b)), LeastSquares(b), lam=1), x0, mu=2, max_steps=100)
    last = run.steps()[-1]

    assert run.is_critical(last.x_next)
    assert signs(last.x_next) == expected
    assert is_settled(last)
