"""The algebra of the sharp Lemmas 4.1 to 4.4 and 4.11."""

from collections.abc import Iterator

import sympy

from ...cases.corners import switch_fraction
from ...harness.claim import ALGEBRA, Case, claim
from ...harness.comparison import Comparison, fact
from ...harness.runs.run import best_constant
from ..symbolic import K, a, h, identity, lam, mu, odds, positive, q, s, t


def _gradient_is_a_difference() -> Comparison:
    """With s = u − ψ′/μ for u = t, and h′(ū) = 0, the entry of r is h′(u) − h′(ū)."""
    slope = sympy.Symbol("slope", real=True)
    r = slope + lam * q * t ** (q - 1)
    return identity("r_i = h′(u_i)", h.diff(t).subs(s, t - slope / mu), r)


@claim(
    "lemma-4.1-algebra",
    ALGEBRA,
    "r_i = h′(u_i) − h′(ū_i); h″ is rising and concave; where h″(t) = h″(1)/2, the mean of h″ on "
    "[t, 1] is (1 − Φ(t)/2)h″(1); (1 − w)^(q−2) has a positive power series, which makes Φ rise; "
    "and 1 − Φ(χ)/2 = C(q), which tends to 2 − 3 log(3/2) as q → 1.",
)
def gradient_from_below(_: Case) -> Iterator[Comparison]:
    """The algebra of the best constant C(q)."""
    yield _gradient_is_a_difference()
    yield positive("h″ rises", h.diff(t, 3))
    yield positive("h″ is concave", -h.diff(t, 4))
    slope, bend = h.diff(t), h.diff(t, 2)
    mean = (slope.subs(t, 1) - slope) / (1 - t) / bend.subs(t, 1)
    Phi = ((t ** (q - 1) - 1) / ((1 - q) * (1 - t)) - 1) / (t ** (q - 2) - 1)
    halving_mu = sympy.solve(2 * bend - bend.subs(t, 1), mu)[0]
    yield identity("the mean", sympy.together(mean.subs(mu, halving_mu) - 1 + Phi / 2), 0)
    # Each derivative of (1 − w)^(q−2) is the one before times (2 − q + k)/(1 − w).
    k = sympy.Symbol("k", nonnegative=True)
    term = t ** (q - 2 - k)
    yield positive("the series is positive", -term.diff(t) / term)
    yield identity("C(q)", mean.subs(mu, K), best_constant(q, t))
    chi = switch_fraction(q, sympy.Rational(1, 2))
    # Only (χ^(q−1) − 1)/(1 − q) is singular at q = 1, and its limit is a derivative.
    C, regular = best_constant(q, chi), sympy.Dummy()
    at_one = C.subs(chi ** (q - 1), 1 + (1 - q) * regular).subs(chi, chi.subs(q, 1))
    limit = sympy.cancel(at_one).subs(q, 1).subs(regular, -(chi ** (q - 1)).diff(q).subs(q, 1))
    yield identity("the limit", sympy.expand_log(limit), 2 - 3 * (sympy.log(3) - sympy.log(2)))


@claim(
    "lemma-4.2-algebra",
    ALGEBRA,
    "The penalty lies under its cubic Taylor polynomial, and the cubic model of F passes (3.4) "
    "up to α² = 6(1−ϱ)δ/(L₃‖d‖), where δ is the damping.",
)
def cubic_model_passes(_: Case) -> Iterator[Comparison]:
    """The algebra of the least step length."""
    yield positive("the quartic remainder is negative", -(lam * t**q).diff(t, 4))
    yield positive("the cubic term is largest at |x|min", h.diff(t, 3))
    alpha, rho, delta, L, d, more_G, more_xi = sympy.symbols("α ϱ δ L d G ξ", positive=True)
    dGd, xi = (delta + more_G) * d**2, delta + more_xi
    change = -alpha * dGd + alpha**2 * (dGd - xi * d**2) / 2 + L * (alpha * d) ** 3 / 6
    room = (-rho * alpha * dGd - change) / (alpha * d**2)
    spare = more_G * (1 - rho - alpha / 2) + more_xi * alpha / 2
    yield identity("the room in (3.4)", room, spare + (1 - rho) * delta - L * d * alpha**2 / 6)
    at_worst = (1 - rho - alpha / 2).subs({alpha: 1, rho: 1 / (2 + odds)})
    yield fact("α ≤ 1 and ϱ < 1/2 leave room to spare", sympy.factor(at_worst).is_positive)


def _descent_is_enough() -> Comparison:
    """Along an eigenvector of G with the eigenvalue t ≤ Λ, where r has the component s."""
    return fact("rᵀG⁻¹r ≥ ‖r‖²/Λ", sympy.factor(s**2 / t - s**2 / (t + a)).is_nonnegative)


@claim("lemma-4.3-algebra", ALGEBRA, "−⟨r, d⟩ ≥ ‖r‖²/Λ, and (3ω̄D/4)² = (9/16)ω̄²D².")
def decrease_from_the_gradient(_: Case) -> Iterator[Comparison]:
    """The algebra of the decrease on a Newton step."""
    yield _descent_is_enough()
    omega_bar, D = t, a
    by_lemma_4_1 = (omega_bar / 2 + omega_bar) * D / 2
    yield identity("9/16", by_lemma_4_1**2, 9 * omega_bar**2 * D**2 / 16)


@claim(
    "lemma-4.11-algebra",
    ALGEBRA,
    "Along each eigenvector of G, −⟨r, d⟩ ≥ ‖r‖²/Λ. That inequality, ‖r‖ ≥ Cω̄D and ‖d‖ ≤ ĉD give a "
    "cosine of Cω̄/(Λĉ) or more. SymPy checks these two steps only. It takes Lemma 4.1 as given, "
    "and the bounds on ω̄ and Λ along the run, which the lemma also needs.",
)
def cosine_from_the_gradient(_: Case) -> Iterator[Comparison]:
    """Two steps of algebra towards the least cosine, and not the lemma itself."""
    yield _descent_is_enough()
    C, omega_bar, D, Lambda, c = sympy.symbols("C ω̄ D Λ ĉ", positive=True)
    room = sympy.symbols("room:3", nonnegative=True)  # In each of the three inequalities.
    r, d = C * omega_bar * D + room[0], c * D / (1 + room[1])
    cosine = (r**2 / Lambda + room[2]) / (r * d)
    excess = sympy.factor(cosine - C * omega_bar / (Lambda * c))
    yield fact("the cosine is Cω̄/(Λĉ) or more", excess.is_nonnegative)


@claim(
    "lemma-4.4-algebra",
    ALGEBRA,
    "r_i = h′(u_i) − h′(ū_i), and h″ < μ̄ with the limit μ̄ as λ → 0: no smaller factor will do.",
)
def gradient_from_above(_: Case) -> Iterator[Comparison]:
    """The algebra of ‖r‖ ≤ μ̄D."""
    yield _gradient_is_a_difference()
    yield positive("h″ < μ̄", mu - h.diff(t, 2))
    yield identity("the limit", h.diff(t, 2).subs(lam, 0), mu)
