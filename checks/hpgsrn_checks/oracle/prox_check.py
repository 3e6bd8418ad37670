"""Verify a prox alone, at all scales and around its threshold."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array
from hpgsrn.validation import require_between

from ..cases.search import short
from ..recompute.minimiser import contest, tie_point
from .declared import Declared
from .portable import power
from .verdict import Verdict, Violation, mismatch

DEFAULT_QS = (0.5, 2 / 3, 0.05, 0.3, 0.9)
PROX_RULES = ("threshold", "root", "crash")
_SCALES = (1, 0.01, 100, 0.1, 10, 1e-5, 1e5, 1e-12, 1e12, 1e-40, 1e40, 1e-100, 1e100)
_MULTIPLES = (0, 0.5, -0.9, 0.999, 1 - 1e-9, 1, 1 + 1e-9, -1.001, 1.1, -2, 30, 1e6)
_ULPS = 2048
"""Closed forms raise y and the weight to rounded powers, at up to |log| ulps each."""

_SINGLE_RANGE = 1e10
"""A float32 prox is not asked about a weight beyond this, or under its inverse."""

cached_contest = cache(contest)


def probes(q: float) -> Iterator[tuple[float, list[float]]]:
    """A weight for each scale, with values of y that are multiples of its threshold."""
    for scale in _SCALES:
        weight = short(power(scale, 2 - q), digits=3)
        jump = power(2 * weight * (1 - q), 1 / (2 - q))
        threshold = jump + jump * q / (2 - 2 * q)
        yield weight, [short(times * threshold, digits=13) for times in _MULTIPLES]


def is_in_range(weight: float, declared: Declared) -> bool:
    return declared.precision == "float64" or 1 / _SINGLE_RANGE <= weight <= _SINGLE_RANGE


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
        for weight, ys in probes(float(q)):
            if not is_in_range(weight, declared):
                continue
            try:
                with np.errstate(all="ignore"):
                    found = np.asarray(prox(np.array(ys), weight, q), dtype=float).reshape(len(ys))
            except Exception as error:
                wanted = f"{len(ys)} values for {_setting(weight, float(q))}"
                verdict.add(Violation("crash", wanted, repr(error), 1, measure=""))
                continue
            for y, t in zip(ys, found, strict=True):
                judge_prox(y, weight, float(q), t, declared, verdict)
    return verdict


def judge_prox(
    y: float, weight: float, q: float, found: float, declared: Declared, verdict: Verdict
) -> None:
    """Add one value of a port's prox to a verdict."""
    tolerance = declared.eps * (_ULPS if declared.precision == "float64" else 128)
    best = cached_contest(y, weight, q)
    local, winner = float(best.local), float(best.winner)
    may_tie = abs(abs(y) / tie_point(weight, q) - 1) <= tolerance
    is_local = local != 0 and abs(found - local) <= tolerance * abs(y)
    if (is_local and (winner or may_tie)) or (found == 0 and (not winner or may_tie)):
        verdict.decided += 1
        return
    rule = "root" if winner and found != 0 else "threshold"
    why = "a local minimiser where 0 is the global one" if is_local else ""
    violation = mismatch(rule, f"prox({y!r})", winner, found, why)
    verdict.add(replace(violation, expected=f"{violation.expected} for {_setting(weight, q)}"))


def _setting(weight: float, q: float) -> str:
    return f"weight = {weight:g}, q = {q:.6g}"
