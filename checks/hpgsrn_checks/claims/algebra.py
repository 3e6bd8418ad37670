"""The algebra of the proofs in docs/claims.md, for symbolic q, and of the closed-form proxes.

SymPy proves the identities and signs. The prose that joins them into proofs is not machine-checked.
"""

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import sqrt

from hpgsrn.method.proximal import cubic_root, quartic_root, threshold

from ..harness.claim import ALGEBRA, Case, claim
from ..harness.comparison import Comparison, fact

t, a, lam, mu, odds = sympy.symbols("t a lambda mu odds", positive=True)
q, s = sympy.symbols("q s", real=True)
h = mu / 2 * (t - s) ** 2 + lam * t**q
K = 2 * lam * (1 - q)


def identity(what: str, left: Any, right: Any) -> Comparison:
    return fact(what, sympy.simplify(sympy.expand(left - right)) == 0)


def positive(what: str, expression: Any) -> Comparison:
    """For every q in (0, 1), written as 1/(1 + odds)."""
    return fact(what, sympy.factor(sympy.simplify(expression).subs(q, 1 / (1 + odds))).is_positive)


def _at_stationary_point(expression: Any) -> Any:
    return expression.subs(s, sympy.solve(h.diff(t), s)[0])


@claim(
    "lemma-2.2-algebra",
    ALGEBRA,
    "At a stationary t > 0 of h, h(0) − h(t) = t²(μ − Kt^(q−2))/2. It vanishes at the threshold "
    "that `prox` uses, and the sharp bound exceeds the printed one.",
)
def sharp_prox_bound(_: Case) -> Iterator[Comparison]:
    advantage = _at_stationary_point(mu / 2 * s**2 - h)
    yield identity("h(0) − h(t)", advantage, t**2 * (mu - K * t ** (q - 2)) / 2)
    tie = _at_stationary_point(s).subs(lam, mu * t ** (2 - q) / (2 - 2 * q))
    # The weight that makes a tie at t = a^(1/(2−q)) is a/(2 − 2q).
    ours = threshold(a / (2 - 2 * q), q).replace(lambda e: e.is_Mul, sympy.cancel)
    yield identity("the threshold", sympy.simplify(tie).subs(t, a ** (1 / (2 - q))) / ours, 1)
    yield positive("2(1−q) exceeds q(1−q)", 2 * (1 - q) - q * (1 - q))


@claim(
    "lemma-2.2-closed-forms",
    ALGEBRA,
    "The formulas that `prox` evaluates for q = 1/2 and q = 2/3 solve its equation.",
)
def closed_forms_are_roots(_: Case) -> Iterator[Comparison]:
    # Each radical is named, and the remainder is reduced by the equations that define the names.
    theta, relations = sympy.Symbol("theta", positive=True), []

    def apply(function: str, argument: Any) -> Any:
        name = sympy.Dummy(positive=True)
        if function == "acos":
            return sympy.acos(argument)
        if function == "cos":
            relations.append(sympy.chebyshevt(3, name) - sympy.cos(3 * argument))
        elif (root := sqrt(argument)).is_polynomial() and function == "sqrt":
            return root
        else:
            relations.append(name ** {"sqrt": 2, "cbrt": 3}[function] - argument)
        return name

    v = cubic_root(theta, apply)
    yield fact("q = 1/2", sympy.rem(sympy.expand(v**3 - v + theta / 2), relations[0]) == 0)

    relations.clear()
    v = quartic_root(theta, apply)
    yield fact("q = 2/3", _follows(v**4 - v + 2 * theta / 3, relations, theta))


def _follows(goal: Any, relations: list[Any], theta: Any) -> bool:
    """Whether goal = 0 wherever the relations vanish and the radicals do not."""
    numerators = [sympy.numer(sympy.together(relation)) for relation in relations]
    names = sorted(set().union(*(n.free_symbols for n in numerators)) - {theta}, key=str)[::-1]
    inverse = sympy.Dummy()
    nonzero = inverse * sympy.prod(names) - 1
    basis = sympy.groebner(
        [*numerators, nonzero], inverse, *names, theta, domain="QQ", order="grevlex"
    )
    return bool(basis.contains(sympy.expand(goal)))


@claim(
    "lemma-2.6-algebra",
    ALGEBRA,
    "The three derivative formulas, for any 2×2 A and all signs.",
    "f is a general quadratic, which matches any C² function to second order at a point.",
)
def derivative_formulas(_: Case) -> Iterator[Comparison]:
    A, c = sympy.Matrix(2, 2, sympy.symbols("A:4")), sympy.symbols("c:5")
    z, sizes = sympy.symbols("z:2"), (t, a)
    f = c[0] * z[0] + c[1] * z[1] + c[2] * z[0] ** 2 + c[3] * z[0] * z[1] + c[4] * z[1] ** 2
    for signs in ((1, 1), (1, -1), (-1, -1)):
        # u_i = sign_i·size_i, so ∂/∂u_i = sign_i·∂/∂size_i.
        u = sympy.Matrix([sign * size for sign, size in zip(signs, sizes, strict=True)])
        at_u = dict(zip(z, A * u, strict=True))
        g = t**q + a**q
        F = f.subs(at_u) + lam * g
        slopes = A.T * sympy.Matrix([f.diff(entry) for entry in z]).subs(at_u)
        bends = A.T * sympy.hessian(f, z).subs(at_u) * A
        for i, (sign, size) in enumerate(zip(signs, sizes, strict=True)):
            yield identity(
                "(2.1a)", sign * F.diff(size), slopes[i] + lam * q * sign * size ** (q - 1)
            )
            yield identity(
                "(2.1b)", F.diff(size, 2), bends[i, i] + lam * q * (q - 1) * size ** (q - 2)
            )
            third = q * (q - 1) * (q - 2) * sign * size ** (q - 3)
            yield identity("(2.2)", sign * g.diff(size, 3), third)
        yield identity("(2.1b), off the diagonal", sympy.prod(signs) * F.diff(t, a), bends[0, 1])


@claim(
    "lemma-3.4-algebra",
    ALGEBRA,
    "h″(t) − λ(1−q)(2−q)t^(q−2) = μ − Kt^(q−2), which Lemma 2.2 makes nonnegative; "
    "and that bound falls as t grows.",
)
def sharp_curvature(_: Case) -> Iterator[Comparison]:
    varpi = lam * (1 - q) * (2 - q) * t ** (q - 2)
    yield identity("h″ − ϖ", h.diff(t, 2) - varpi, mu - K * t ** (q - 2))
    yield positive("ϖ falls", -varpi.diff(t))


@claim(
    "lemma-3.5-algebra",
    ALGEBRA,
    "h″(t) − (1 − q/2)μ = (q/2)(μ − Kt^(q−2)); h″(t) = (1 − q/2)μ/2 at the bound of part (i); "
    "and h‴ = λq(1−q)(2−q)t^(q−3) is positive and falling.",
)
def sharp_switching(_: Case) -> Iterator[Comparison]:
    bend = h.diff(t, 2)
    yield identity("(ii)", bend - (1 - q / 2) * mu, q / 2 * (mu - K * t ** (q - 2)))
    mu_at_bound = 4 * lam * q * (1 - q) / (2 + q) * t ** (q - 2)
    yield identity("(i)", (bend - (1 - q / 2) * mu / 2).subs(mu, mu_at_bound), 0)
    yield identity("(iii)", h.diff(t, 3), lam * q * (1 - q) * (2 - q) * t ** (q - 3))
    yield positive("h‴ falls", -h.diff(t, 4))


def _gradient_is_a_difference() -> Comparison:
    """With s = u − ψ′/μ for u = t, and h′(ū) = 0, the entry of r is h′(u) − h′(ū)."""
    slope = sympy.Symbol("slope", real=True)
    r = slope + lam * q * t ** (q - 1)
    return identity("r_i = h′(u_i)", h.diff(t).subs(s, t - slope / mu), r)


@claim("lemma-4.1-algebra", ALGEBRA, "r_i = h′(u_i) − h′(ū_i), and h″ rises with |t|.")
def gradient_from_below(_: Case) -> Iterator[Comparison]:
    yield _gradient_is_a_difference()
    yield positive("h″ rises", h.diff(t, 3))


@claim(
    "lemma-4.4-algebra",
    ALGEBRA,
    "r_i = h′(u_i) − h′(ū_i), and h″ < μ̄ with the limit μ̄ as λ → 0: no smaller factor will do.",
)
def gradient_from_above(_: Case) -> Iterator[Comparison]:
    yield _gradient_is_a_difference()
    yield positive("h″ < μ̄", mu - h.diff(t, 2))
    yield identity("the limit", h.diff(t, 2).subs(lam, 0), mu)
