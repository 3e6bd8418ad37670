"""The rule by which every answer is said to have converged, or not."""

import numpy as np
import pytest

import hpgsrn
from hpgsrn_checks.recompute.point import KnownProblem
from hpgsrn_checks.recompute.residual import meets, residual_at

# (t − 4.25)²/2 + √|t| is stationary at 4, where its second derivative is 1 − 1/32.
SCALAR = KnownProblem(hpgsrn.Problem([[1]], hpgsrn.LeastSquares([4.25]), lam=1))


@pytest.mark.parametrize(("share", "is_met"), [(0, True), (0.999, True), (1.001, False)])
def test_the_tolerance_is_sharp(share, is_met):
    gamma = 1 / 0.95
    residual_per_error = (1 - 1 / 32) * gamma / (gamma - 1 / 32)
    point = SCALAR.at(np.array([4 + share * 1e-3 / residual_per_error]))
    assert residual_at(point) == pytest.approx(share * 1e-3, abs=1e-7)
    assert meets(point, 1e-3) == is_met


@pytest.mark.parametrize("t", [0, np.nan, np.inf])
def test_zero_and_what_is_no_number_miss_it(t):
    with np.errstate(all="ignore"):
        assert not meets(SCALAR.at(np.array([t], float)), 1e-3)


def test_a_point_so_large_that_rounding_hides_its_residual_misses_it():
    logistic = KnownProblem(hpgsrn.Problem([[1]], hpgsrn.Logistic([1]), lam=0.1))
    point = logistic.at(np.array([-1e30]))  # The slope there is −1.
    assert residual_at(point) == 0
    assert not meets(point, 1e-3)
