"""Each comparison in Algorithms 3.1 and 3.2, at equality.

Sampling never lands there, so these cases are built to, from numbers that are exact in binary.
"""

from itertools import islice

import numpy as np
import pytest
from hypothesis import assume, example, given

import hpgsrn
from hpgsrn.method import algorithms, safeguards
from hpgsrn.method.algorithms import armijo
from hpgsrn.numerics.arithmetic import with_digits
from hpgsrn.outcomes import Breakdown
from theory_tests.support import FiniteRun, counted, runs

FLOAT64 = with_digits(None)


def scalar(b, lam=1):
    return hpgsrn.Problem([[1]], hpgsrn.LeastSquares([b]), lam, 0.5)


def test_algorithm_3_1_accepts_equality():
    # From x = 1 with μ = 1, x̄ = 0 and F falls from 3/2 to 0, which is α̃/2 for α̃ = 3.
    step = next(hpgsrn.iterate(scalar(0), [1], hpgsrn.Parameters(alpha=3), mu=1))
    assert (step.x_bar[0], step.backtracks) == (0, 0)


def test_s2_accepts_equality_and_ends_the_run():
    # From x = 1 with μ = 1/2, x̄ = 0, so μ̄‖x − x̄‖∞ = 1/2.
    steps = list(hpgsrn.iterate(scalar(0), [1], mu=0.5, epsilon=0.5))
    assert [(step.kind, step.x_next[0]) for step in steps] == [("stop", 1)]
    assert next(hpgsrn.iterate(scalar(0), [1], mu=0.5, epsilon=0.49)).kind == "pg"


def test_s3_accepts_equality(monkeypatch):
    # With λ = 4, b = 13.5, x = 1/4 and μ = 15, x̄ is 1, so ω = 15 − 8 and ω̄ = 15 − 1.
    # The computed prox is an ulp away from 1, which rounding to 12 places undoes.
    monkeypatch.setattr(algorithms, "prox", lambda *given: hpgsrn.prox(*given).round(12))
    step = next(hpgsrn.iterate(scalar(13.5, lam=4), [0.25], mu=15))
    assert (step.x_bar[0], step.omega_bar, step.kind) == (1, 14, "newton")


def test_s3_refuses_a_little_less():
    # As above but from x = 0.249, which gives ω/ω̄ = 0.4966.
    assert next(hpgsrn.iterate(scalar(13.5, lam=4), [0.249], mu=15)).kind == "pg"


def test_s2_measures_the_step():
    # From x = 4 on (t − 4.25)²/2 + √t, which is stationary there.
    assert next(hpgsrn.iterate(scalar(4.25), [4], mu=2, epsilon=1e-9)).kind == "stop"


def test_s2_takes_the_largest_entry():
    # From x = (1, 1) with μ = 1/2, x̄ = 0. The Euclidean norm would give 0.707.
    problem = hpgsrn.Problem([[1, 0], [0, 1]], hpgsrn.LeastSquares([0, 0]), 1)
    assert next(hpgsrn.iterate(problem, [1, 1], mu=0.5, epsilon=0.5)).kind == "stop"


@counted(share=0.25)
@given(runs(max_steps=4))
# The line search has to raise μ, and the largest move is in the last entry.
@example(FiniteRun(hpgsrn.Problem(9 * np.eye(3), hpgsrn.LeastSquares([1] * 3), 1), [1, 1, 3], mu=1))
@example(FiniteRun(hpgsrn.Problem([[100]], hpgsrn.LeastSquares([1]), 0.1), [0], mu=10001))
def test_s2_stops_at_the_first_step_within_epsilon(run):
    """The claims' runs all have ε = 0. Put ε on either side of each step's size."""

    def steps(epsilon, count):
        whole = hpgsrn.iterate(run.problem, run.x0, run.parameters, mu=run.mu, epsilon=epsilon)
        return list(islice(whole, count))

    # Rounding may end this run early, in (S5). The size of that last step is then unknown.
    sizes = [step.mu_bar * max(abs(step.x - step.x_bar)) for step in steps(0, run.max_steps)]
    assume(sizes and all(sizes))
    # Runs repeat to the bit, and a size is two roundings from its exact value.
    for epsilon in (size * factor for size in sizes for factor in (1 - 1e-9, 1 + 1e-9)):
        expected = [k for k, size in enumerate(sizes) if size <= epsilon][:1]
        assert [step.k for step in steps(epsilon, len(sizes)) if step.kind == "stop"] == expected


def test_s5_accepts_equality():
    # For F = u² from u = 1 along d = −3/2, both sides are 1/4 when ϱ = 1/4.
    u, r, d = FLOAT64.array([[1], [2], [-1.5]])
    assert armijo(lambda v: v @ v, u, r, d, hpgsrn.Parameters(rho=0.25)) == 0


def test_s5_gives_up_when_no_trial_passes():
    u, r, d = FLOAT64.array([[1], [-2], [1]])  # r has the wrong sign, so d leads uphill.
    with pytest.raises(Breakdown) as caught:
        armijo(lambda v: v @ v - 1, u, r, d, hpgsrn.Parameters())
    assert caught.value.status == "stalled"


def test_algorithm_3_1_gives_up_when_no_trial_passes(monkeypatch):
    monkeypatch.setattr(safeguards, "MAX_TRIALS", 10)
    parameters = hpgsrn.Parameters(tau=1.001)
    assert hpgsrn.solve(scalar(3), x0=[1], parameters=parameters, mu=0.1).status == "stalled"
