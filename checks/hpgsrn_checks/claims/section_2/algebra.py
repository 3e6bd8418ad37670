"""The algebra of Lemmas 2.2 and 2.6, and of the closed-form proxes."""

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import sqrt

from hpgsrn.method.proximal import cubic_root, quartic_root, threshold

from ...harness.claim import ALGEBRA, Case, claim
from ...harness.comparison import Comparison, fact
from ..symbolic import K, a, h, identity, lam, mu, positive, q, s, t


def _at_stationary_point(expression: Any) -> Any:
    return expression.subs(s, sympy.solve(h.diff(t), s)[0])


@claim(
    "lemma-2.2-algebra",
    ALGEBRA,
    "At a stationary t > 0 of h, h(0) − h(t) = t²(μ − Kt^(q−2))/2. It vanishes at the threshold "
    "that our prox uses, and the sharp bound exceeds the printed one.",
)
def sharp_prox_bound(_: Case) -> Iterator[Comparison]:
    """The algebra of the sharp prox bound."""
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
    "The formulas that our prox evaluates for q = 1/2 and q = 2/3 solve its equation.",
)
def closed_forms_are_roots(_: Case) -> Iterator[Comparison]:
    """The closed-form proxes solve their equations."""
    # Each radical is named, and the remainder is reduced by the equations that define the names.
    theta, relations = sympy.Symbol("theta", positive=True), []

    def apply(function: str, argument: Any) -> Any:
        name = sympy.Dummy(positive=True)
        if function == "acos":
            return sympy.acos(argument)
        if function == "sqrt" and sqrt(argument).is_polynomial():
            return sqrt(argument)
        if function == "cos":
            relations.append(sympy.chebyshevt(3, name) - sympy.cos(3 * argument))
        else:
            degree = {"sqrt": 2, "cbrt": 3}[function]
            relations.append(name**degree - argument)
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
    """The algebra of the derivatives of F_S."""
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
