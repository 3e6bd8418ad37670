"""A trial point outside the loss's domain is rejected, in either arithmetic."""

import math

import mpmath
import numpy as np
import pytest
import sympy

import hpgsrn
from hpgsrn.model.losses import real_or_nan
from hpgsrn.numerics.arithmetic import with_digits

T = sympy.Symbol("t")
BARRIER = T - 3 * sympy.log(T)


class Root(hpgsrn.Loss):
    """Σ z_i − 4√z_i."""

    def value(self, z):
        return (z - 4 * z**0.5).sum()

    def gradient(self, z):
        return 1 - 2 * z**-0.5

    def hessian(self, z):
        return z**-1.5


def barrier_by(log):
    return hpgsrn.SmoothLoss(
        lambda z: z[0] - 3 * log(z[0]), lambda z: 1 - 3 / z, lambda z: 3 / z**2
    )


# With the penalty √t and s = √t, the slopes vanish at s² + s/2 = 3 and at s = 3/2.
@pytest.mark.parametrize(
    ("loss", "digits"),
    [
        (hpgsrn.SmoothLoss.from_sympy(BARRIER, T), None),
        (hpgsrn.SmoothLoss.from_sympy(BARRIER, T), 50),
        (hpgsrn.SmoothLoss.from_sympy(BARRIER.subs(T, sympy.Symbol("u")), [sympy.Symbol("u")]), 50),
        (barrier_by(math.log), None),
        (barrier_by(mpmath.log), 50),
        (barrier_by(lambda t: min(mpmath.log(t), 9)), 50),
        (Root(), None),
        (Root(), 50),
    ],
)
def test_a_run_that_overshoots_the_domain_reaches_the_minimiser(loss, digits):
    tol = 1e-20 if digits else 1e-6
    problem = hpgsrn.Problem([[1]], loss, 1, digits=digits)
    # The first trial point is near 20 − 0.6/μ, far below 0.
    result = hpgsrn.solve(problem, tol, x0=[20], mu=1e-3)
    assert result.status == "converged"
    assert abs(result.x[0] - 2.25) < 10 * tol


@pytest.mark.parametrize("digits", [None, 30])
@pytest.mark.parametrize("x0", [0, -1])
@pytest.mark.parametrize("loss", [hpgsrn.SmoothLoss.from_sympy(BARRIER, T), Root()])
def test_a_start_outside_the_domain_ends_as_non_finite(loss, x0, digits):
    problem = hpgsrn.Problem([[1]], loss, 1, digits=digits)
    assert hpgsrn.solve(problem, x0=[x0]).status == "non-finite"


@pytest.mark.parametrize("function", [mpmath.gamma, mpmath.acosh, lambda t: 1 / t])
def test_poles_and_branch_cuts_are_nan(function):
    assert mpmath.isnan(real_or_nan(lambda z: function(z[0]), with_digits(30).zeros(1)))


def test_a_mistake_in_the_loss_is_not_hidden():
    loss = hpgsrn.SmoothLoss(lambda z: z @ np.ones(2), lambda z: z, lambda z: z)
    with pytest.raises(ValueError, match="mismatch"):
        hpgsrn.solve(hpgsrn.Problem([[1]], loss, 1, digits=30), x0=[1])
