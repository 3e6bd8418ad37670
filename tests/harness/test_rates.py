from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from hpgsrn import InputError, iterate
from hpgsrn_checks import Variant, estimate_rate, recheck
from hpgsrn_checks.claims.section_4.rate_law import trough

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
        ([1 + Fraction(1, 10 ** (10 * k)) for k in range(12)], "stopped falling"),
        ([0.5**k for k in range(9)] + [0], "positive"),
        ([0.5**k * (1 + 0.4 * (k % 2)) for k in range(30)], "not settled"),
    ],
)
def test_it_declines_to_guess(errors, reason):
    with pytest.raises(InputError, match=reason):
        estimate_rate(errors)


@pytest.mark.parametrize("in_float64", [False, True])
@pytest.mark.parametrize(
    "case",
    [trough(0.75, b2=10), trough(0.75, zeta=0.5), trough(0.8, b2=0.1) | {"direction": [1]}],
    ids=["minimiser", "saddle", "no stiff direction"],
)
@pytest.mark.parametrize(
    ("name", "factor", "broken"),
    [("sigma", 1, None), ("sigma", 1 / 4, "no slower"), ("b2", 1 / 2, "no faster")],
)
def test_the_law_of_rates_binds_a_method_from_both_sides(name, factor, broken, case, in_float64):
    def method(problem, x0, parameters, mu):
        changed = replace(parameters, **{name: getattr(parameters, name) * factor})
        return iterate(replace(problem, digits=None) if in_float64 else problem, x0, changed, mu=mu)

    outcome = recheck("theorem-4.7-rates", case, method=method)
    assert outcome.verdict == ("refuted" if broken else "holds")
    if broken:
        assert outcome.tally.counterexample.what.startswith(broken)


def test_a_method_that_waits_to_switch_has_the_same_rate():
    outcome = recheck("theorem-4.7-rates", trough(0.75), method=Variant(stable_passes=5))
    assert outcome.verdict == "holds"
    assert outcome.parts
