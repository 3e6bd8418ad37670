"""A reader's own inequality, put to the same search as the paper's."""

import numbers
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hpgsrn import InputError

from ..harness.claim import Case, Claim, given
from ..harness.comparison import Comparison, at_most
from ..harness.outcome import Outcome
from ..harness.runs.audit import Audit
from ..harness.runs.methods import Method, method_from
from ..harness.sources import STEPS
from ..recompute.ball import Ball, ball
from .runner import on_source, under

_QUANTITIES: dict[str, Callable[[Audit], Any]] = {
    "k": lambda a: a.step.k,
    "kind": lambda a: a.step.kind,
    "previous_kind": lambda a: a.previous and a.previous.kind,
    "same_signs": lambda a: a.same_signs,
    "nonzeros": lambda a: len(a.here.S),
    "q": lambda a: a.model.q,
    "lam": lambda a: a.model.lam,
    "parameters": lambda a: a.p,
    "mu": lambda a: a.here.rounded(a.step.mu),
    "mu_bar": lambda a: a.mu_bar,
    "previous_mu_bar": lambda a: a.here.rounded(given(a.previous, "the first step").mu_bar),
    "omega": lambda a: a.omega,
    "omega_bar": lambda a: a.omega_bar,
    "nu": lambda a: a.nu,
    "chi": lambda a: a.run.chi,
    "y": lambda a: a.run.chi,  # Its first name, which conjectures may still use.
    "C": lambda a: a.run.C,
    "D": lambda a: a.D,
    "x_min": lambda a: given(a.x_min, "x = 0"),
    "x_bar_min": lambda a: given(a.x_bar_min, "x̄ = 0"),
    "F": lambda a: a.here.F,
    "F_bar": lambda a: a.bar.F,
    "decrease": lambda a: a.decrease,
    "r_norm": lambda a: a.here.r_norm,
    "next_r_norm": lambda a: a.after.r_norm,
    "alpha": lambda a: a.newton.alpha,
    "d_norm": lambda a: a.newton.d,
    "zeta": lambda a: a.newton.zeta,
    "Lambda": lambda a: a.newton.Lambda,
    "lambda_min": lambda a: a.newton.lowest + a.newton.shift,
    "cosine": lambda a: a.newton.cosine,
}


class Quantities:
    """One step, as a conjecture sees it. Asking for what the step lacks sets it aside."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit

    def __getattr__(self, name: str) -> Any:
        if name not in _QUANTITIES:
            raise AttributeError(f"a step has no {name!r}; it has {', '.join(_QUANTITIES)}")
        return _QUANTITIES[name](self._audit)


def conjecture(
    sides: Callable[[Quantities], tuple[Any, Any]],
    where: Callable[[Quantities], object] | None = None,
    *,
    method: Method | str | None = None,
    seed: int = 0,
    cases: Iterable[Case] | None = None,
) -> Outcome:
    """Search for a step of the method that breaks your own inequality, left ≤ right.

    Parameters
    ----------
    sides : callable
        Given a step, it returns the pair (left, right). docs/your-questions.md lists the
        quantities of a step, such as `D`, `r_norm` and `mu_bar`.
    where : callable, optional
        Given a step, it says whether the inequality is claimed there. By default it always is.
    method : Variant, callable or "authors-variant", optional
        A method to run in place of Algorithm 3.2, as in `check`.
    seed : int, default 0
        It fixes the drawn cases.
    cases : iterable of dict, optional
        Cases to try in place of the search, such as an earlier `Outcome.counterexample`.

    Returns
    -------
    Outcome
        If it is "refuted", its `counterexample` has been made as simple as the search can.

    Examples
    --------
    Does every Newton step take the full step length?

    >>> from hpgsrn_checks import conjecture
    >>> conjecture(lambda step: (1, step.alpha)).verdict
    'refuted'
    """
    if not callable(sides) or not (where is None or callable(where)):
        raise InputError("give functions of a step, such as lambda s: (s.r_norm, s.mu_bar * s.D)")

    def measure(audit: Audit) -> Iterator[Comparison]:
        step = Quantities(audit)
        given(audit.step.kind != "stop", "the run has stopped")
        given(where is None or where(step), "`where` is false")
        pair = sides(step)
        if not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise InputError(f"a conjecture returns the pair (left, right), not {pair!r}")
        yield at_most("left ≤ right", *map(_side, pair))

    source = replace(under(STEPS, method_from(method)), reproducible=False)
    if cases is not None:
        source = replace(source, fixed=list(cases), strategy=None, enough=1)
    claim = Claim("conjecture", "", "", "", source, measure)
    return on_source([claim], source, seed)[0]


def _side(number: Any) -> Ball:
    if isinstance(number, bool | np.bool_):
        return Ball(int(number))
    if not isinstance(number, Ball | numbers.Real):
        raise InputError(f"each side of a conjecture is a number, not {number!r}")
    return ball(number) * 1  # A plain number has its own rounding too.
