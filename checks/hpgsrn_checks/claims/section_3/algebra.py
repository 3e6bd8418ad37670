"""The algebra of the sharp Lemmas 3.4 and 3.5 and Corollary 3.6."""

from collections.abc import Iterator

import sympy

from ...cases.corners import switch_fraction
from ...harness.claim import ALGEBRA, Case, claim
from ...harness.comparison import Comparison, fact
from ..symbolic import K, a, h, identity, lam, mu, positive, q, t


@claim(
    "lemma-3.4-algebra",
    ALGEBRA,
    "h″(t) − λ(1−q)(2−q)t^(q−2) = μ − Kt^(q−2), which Lemma 2.2 makes nonnegative; "
    "and that bound falls as t grows.",
)
def sharp_curvature(_: Case) -> Iterator[Comparison]:
    """The algebra of the sharp ϖ."""
    varpi = lam * (1 - q) * (2 - q) * t ** (q - 2)
    yield identity("h″ − ϖ", h.diff(t, 2) - varpi, mu - K * t ** (q - 2))
    yield positive("ϖ falls", -varpi.diff(t))


@claim(
    "lemma-3.5-algebra",
    ALGEBRA,
    "h″(t) − (1 − q/2)μ = (q/2)(μ − Kt^(q−2)); h″(χν) = (1 − q/2)μ/2; "
    "and h″(ya) − h″(a)/2 = (μ − Ka^(q−2))/2, which Lemma 2.2 makes nonnegative.",
)
def sharp_switching(_: Case) -> Iterator[Comparison]:
    """The algebra of the floors, the curvature bound and the switch."""
    bend, half = h.diff(t, 2), sympy.Rational(1, 2)
    yield identity("(ii)", bend - (1 - q / 2) * mu, q / 2 * (mu - K * t ** (q - 2)))
    base, exponent = switch_fraction(q, half).args
    yield identity("χ^(q−2) = 1/base", exponent * (q - 2), -1)
    at_ya = mu - (mu - bend).subs(t, a) / base
    yield identity("(i)", (at_ya - (1 - q / 2) * mu / 2).subs(mu, K * a ** (q - 2)), 0)
    yield identity("(iii)", at_ya - bend.subs(t, a) / 2, (mu - K * a ** (q - 2)) / 2)
    yield positive("h″ rises", h.diff(t, 3))


@claim("corollary-3.6-algebra", ALGEBRA, "χ < 2/3 for every q, so 1 − χ > 1/3 and 1/χ − 1 > 1/2.")
def switch_fraction_is_under_two_thirds(_: Case) -> Iterator[Comparison]:
    """The switch fraction χ stays under 2/3."""
    two_thirds = sympy.Rational(2, 3)
    base = switch_fraction(q, sympy.Rational(1, 2)).base
    excess = sympy.log(base) - (2 - q) * sympy.log(two_thirds)  # (2 − q) log(χ/(2/3)).
    yield identity("the excess vanishes at q = 1", excess.subs(q, 1), 0)
    yield positive("it rises faster than c", excess.diff(q) - two_thirds - sympy.log(two_thirds))
    yield fact("c = 2/3 + log(2/3) > 0", (two_thirds + sympy.log(two_thirds)).is_positive)
