"""Symbols and judgements for the `-algebra` claims, which hold for every q.

SymPy proves the identities and signs, and no more. Coq checks whole proofs of some lemmas, and
docs/proofs.md joins the algebra of the others into proofs.
"""

from typing import Any

import sympy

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
