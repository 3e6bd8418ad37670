"""Verify a prox alone, at all scales and around its threshold."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array
from hpgsrn.validation import require_between

from ..independent.minimiser import contest, tie_point
from .declared import Declared
from .verdict import Verdict, Violation, mismatch

DEFAULT_QS = (0.5, 2 / 3, 0.05, 0.3, 0.9)
PROX_RULES = ("threshold", "root", "crash")
_SCALES = (1, 0.01, 100, 0.1, 10, 1e-5, 1e5, 1e-12, 1e12, 1e-40, 1e40, 1e-100, 1e100)
_MULTIPLES = (0, 0.5, -0.9, 0.999, 1 - 1e-9, 1, 1 + 1e-9, -1.001, 1.1, -2, 30, 1e6)
_ULPS = 2048
"""Closed forms raise y and the weight to rounded powers, at up to |log| ulps each."""

_contest = cache(contest)


def probes(q: float, largest: float = np.inf) -> Iterator[tuple[float, list[float]]]:
    """A weight for each scale, with values of y that are multiples of its threshold."""
    for scale in _SCALES:
        if max(scale, 1 / scale) <= largest:
            weight = float(f"{scale ** (2 - q):.3g}")
            yield weight, [float(f"{times * tie_point(weight, q):.13g}") for times in _MULTIPLES]


def verify_prox(
    prox: Callable[[Array, float, float], Any],
    qs: Iterable[float] | None = None,
    *,
    precision: str = "float64",
    known_deviations: Mapping[str, str] | None = None,
) -> Verdict:
    """Hold prox(y, weight, q), for a 1-D array y, against bisection in mpmath.

    The rules are "threshold" (zero or not), "root" (the nonzero value) and "crash".
    """
    declared = Declared(precision)
    verdict = Verdict(declared.departures, known_deviations or {})
    for q in DEFAULT_QS if qs is None else qs:
        require_between("q", q, 0, 1)
        for weight, ys in probes(float(q), np.inf if precision == "float64" else 1e5):
            setting = f"weight = {weight:g}, q = {float(q):.6g}"
            try:
                with np.errstate(all="ignore"):
                    found = np.asarray(prox(np.array(ys), weight, q), dtype=float).reshape(len(ys))
            except Exception as error:
                verdict.add(Violation("crash", f"{len(ys)} values for {setting}", repr(error), 1))
                continue
            tolerance = declared.eps * (_ULPS if precision == "float64" else 128)
            for y, t in zip(ys, found, strict=True):
                if violation := _judge(y, weight, float(q), t, tolerance):
                    verdict.add(replace(violation, expected=f"{violation.expected} for {setting}"))
                else:
                    verdict.decided += 1
    return verdict


def _judge(y: float, weight: float, q: float, found: float, tolerance: float) -> Violation | None:
    best = _contest(y, weight, q)
    local, winner = float(best.local), float(best.winner)
    may_tie = abs(abs(y) / tie_point(weight, q) - 1) <= tolerance
    is_local = local != 0 and abs(found - local) <= tolerance * abs(y)
    if (is_local and (winner or may_tie)) or (found == 0 and (not winner or may_tie)):
        return None
    rule = "root" if winner and found != 0 else "threshold"
    why = "a local minimiser where 0 is the global one" if is_local else ""
    return mismatch(rule, f"prox({y!r})", winner, found, why)
