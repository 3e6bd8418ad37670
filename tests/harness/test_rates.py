from fractions import Fraction

import mpmath
import numpy as np
import pytest

from hpgsrn import InputError
from hpgsrn_checks import estimate_rate

HALF = mpmath.mpf(0.5)


@pytest.mark.parametrize("constant", [1e-6, 1, 1e6])
@pytest.mark.parametrize(
    ("error", "count", "kind", "value"),
    [
        (lambda k: 1 / (k + 5), 100, "sublinear", 1),
        (lambda k: (k + 1) ** -0.25, 100, "sublinear", 0.25),
        (lambda k: (k + 20) ** -4.0, 100, "sublinear", 4),
        (lambda k: 0.999**k, 100, "linear", 0.999),
        (lambda k: 0.1**k + 0.01**k, 20, "linear", 0.1),
        (lambda k: HALF ** (1.25**k), 20, "superlinear", 1.25),
        (lambda k: HALF ** (1.5**k), 12, "superlinear", 1.5),
        (lambda k: HALF ** (2**k), 8, "quadratic", 2),
    ],
)
def test_known_rates_are_told_apart(error, count, kind, value, constant):
    rate = estimate_rate([constant * error(k) for k in range(count)])
    assert (rate.kind, rate.value) == (kind, pytest.approx(value, rel=1e-3))


@pytest.mark.parametrize("number", [float, np.float64, Fraction, mpmath.mpf])
@pytest.mark.parametrize(
    ("error", "value"), [(lambda k: 0.5**1.5**k, 1.5), (lambda k: 0.7**k, 0.7)]
)
def test_the_global_precision_of_mpmath_does_not_matter(error, value, number):
    errors = [number(error(k)) for k in range(14)]
    with mpmath.workdps(3):
        rate = estimate_rate(errors)
    assert rate.value == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("errors", "reason"),
    [
        ([0.5**k for k in range(7)], "needs 8"),
        ([1, 0.5] * 6, "falling"),
        ([0.5**k for k in range(9)] + [0], "positive"),
        ([0.5**k * (1 + 0.4 * (k % 2)) for k in range(30)], "not settled"),
    ],
)
def test_it_declines_to_guess(errors, reason):
    with pytest.raises(InputError, match=reason):
        estimate_rate(errors)
