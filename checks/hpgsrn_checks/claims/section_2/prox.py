"""Lemma 2.2: a nonzero prox is never small."""

from collections.abc import Iterator

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Number, with_digits

from ...harness.claim import Case, claim, each, given
from ...harness.comparison import Comparison, at_most, equal, fact
from ...harness.sources import PROXES
from ...recompute.ball import Ball
from ...recompute.minimiser import contest

PRECISE = with_digits(50)
PROX_ULPS = 16
"""The prox is a dozen operations on numbers of order one, scaled by y."""


def scalar_prox(case: Case) -> tuple[Ball, Ball, Number]:
    """|ȳ| from the reference in float64, with the weight and q in mpmath."""
    size = abs(PRECISE.number(hpgsrn.prox(case["y"], case["weight"], case["q"])))
    error = PROX_ULPS * np.finfo(float).eps * abs(case["y"])
    weight, q = PRECISE.number(case["weight"]), PRECISE.number(case["q"])
    return Ball(given(size, "the prox is 0"), error), Ball(weight), q


@claim("lemma-2.2", PROXES, given="ȳ = prox_{μg}(y) is nonzero.")
def prox_bound(case: Case) -> Iterator[Comparison]:
    """The prox lower bound."""
    size, mu, q = scalar_prox(case)
    yield at_most("[2μ(1−q)]^(1/(2−q)) ≤ |ȳ|", (2 * mu * (1 - q)) ** (1 / (2 - q)), size)


@claim("lemma-2.2-printed", PROXES, given="ȳ = prox_{μg}(y) is nonzero.")
def printed_prox_bound(case: Case) -> Iterator[Comparison]:
    """The prox lower bound, as printed."""
    size, mu, q = scalar_prox(case)
    yield at_most("[μq(1−q)]^(1/(2−q)) ≤ |ȳ|", (mu * q * (1 - q)) ** (1 / (2 - q)), size)


@claim(
    "lemma-2.2-minimiser",
    PROXES,
    "Our prox returns the global minimiser to rounding, in float64 and at 24 digits. Ties give 0.",
    about_code=True,
)
def prox_is_the_minimiser(case: Case) -> Iterator[Comparison]:
    """Our prox is the global minimiser."""
    y, weight, q = case["y"], case["weight"], case["q"]
    best = contest(y, weight, q, digits=26).winner
    trials = [(with_digits(None), q, best), (with_digits(24), q, best)]
    if q == 2 / 3:  # In mpmath only 2/3 at the working precision reaches the closed form.
        two_thirds = with_digits(24).number(2) / 3
        trials.append((with_digits(24), two_thirds, contest(y, weight, two_thirds, 26).winner))
    for arithmetic, exact_q, best in trials:
        found = hpgsrn.prox(arithmetic.number(y), weight, exact_q)
        error = PROX_ULPS * arithmetic.eps * abs(y) if best else 0
        yield equal("prox, the minimiser by bisection", PRECISE.number(found), best, within=error)


@claim(
    "lemma-2.2-attained",
    each(q=[0.1, 0.5, 2 / 3, 0.9]),
    "The sharp bounds of Lemmas 2.2, 3.4 and 3.5 (i)-(ii) are met with equality at the threshold.",
)
def bounds_are_attained(case: Case) -> Iterator[Comparison]:
    """The prox bound and the curvature bound are met at the threshold."""
    q = PRECISE.number(case["q"])
    mu = 2 * (1 - q)  # With λ = 1 the tie is then between 0 and 1.
    threshold, gap = (2 - q) / (2 - 2 * q), PRECISE.number(1e-40)
    t = hpgsrn.prox(threshold * (1 + gap), 1 / mu, q)
    yield fact("ȳ = 0 just under the threshold", hpgsrn.prox(threshold * (1 - gap), 1 / mu, q) == 0)
    omega = mu + q * (q - 1) * t ** (q - 2)
    # y is 1e-40 past the threshold, and neither t nor ω moves a hundred times as far.
    yield equal("ȳ, its bound", t, 1, within=1e-38)
    yield equal("ω̄, (1 − q/2)μ̄", omega, (1 - q / 2) * mu, within=1e-38)
    yield equal("ω̄, ϖ", omega, (1 - q) * (2 - q) * t ** (q - 2), within=1e-38)
