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
from .verdict import Verdict, Violation, mismatch, without_size

DEFAULT_QS = (0.5, 2 / 3, 0.05, 0.3, 0.9)
PROX_RULES = ("threshold", "root", "crash")
_SCALES = (1, 0.01, 100, 0.1, 10, 1e-5, 1e5, 1e-12, 1e12, 1e-40, 1e40, 1e-100, 1e100)
_EDGES = (0, 0.5, -0.9, 0.999, 1 - 1e-9, 1, 1 + 1e-9, -1.001, 1.1, -2, 30, 1e6, -1 - 1e-9, -1e6)
_SWEEP = (0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 500, 20_000)
"""Each scale raises these by a share of an octave, so that from 1/4 to 128 no gap is over 6%."""
_ULPS = 2048
"""Closed forms raise y and the weight to rounded powers, at up to |log| ulps each."""

_SINGLE_ULPS = 128
_SINGLE_RANGE = 1e10
"""A float32 prox is not asked about a weight beyond this, or under its inverse."""

cached_contest = cache(contest)


def probes(q: float) -> Iterator[tuple[float, list[float]]]:
    """A weight for each scale, with values of y that are multiples of its threshold."""
    for place, scale in enumerate(_SCALES):
        weight = short(power(scale, 2 - q), digits=3)
        jump = power(2 * weight * (1 - q), 1 / (2 - q))
        threshold = jump + jump * q / (2 - 2 * q)
        sweep = [times * power(2, (place + 0.5) / len(_SCALES)) for times in _SWEEP]
        multiples = [*_EDGES, *sweep, *(-times for times in sweep)]
        yield weight, [short(times * threshold, digits=13) for times in multiples]


def is_in_range(weight: float, declared: Declared) -> bool:
    return declared.precision == "float64" or 1 / _SINGLE_RANGE <= weight <= _SINGLE_RANGE


@np.errstate(all="ignore")
def verify_prox(
    prox: Callable[[Array, float, float], Any],
    qs: Iterable[float] | None = None,
    *,
    precision: str = "float64",
    known_deviations: Mapping[str, str] | None = None,
) -> Verdict:
    """Test a prox: the minimiser over t of (t − y)²/2 + weight·|t|^q, for each entry of y.

    It is compared with bisection in mpmath at 468 points for each q: of both signs, from 1e-100 to
    1e100, and on both sides of the threshold, the |y| under which the minimiser is 0. At a tie
    either minimiser is right.

    Parameters
    ----------
    prox : callable
        ``prox(y, weight, q)`` takes a 1-D array and two numbers, and returns an array like y.
    qs : iterable of float, optional
        The exponents to try. The default is 1/2, 2/3, 0.05, 0.3 and 0.9.
    precision : {"float64", "float32"}
        What the prox works in. In float32, only weights from 1e-10 to 1e10 are tried.
    known_deviations : dict, optional
        Maps each rule that the prox breaks on purpose to the reason. These are counted, but do
        not fail.

    Returns
    -------
    Verdict
        Its rules are "threshold" (0 in place of a nonzero value, or the reverse), "root" (the
        wrong nonzero value) and "crash" (an exception, or a result of the wrong size). The worst
        error comes first.

    Examples
    --------
    >>> import hpgsrn
    >>> verify_prox(hpgsrn.prox, qs=[0.5]).ok
    True
    >>> verify_prox(lambda y, weight, q: 0.99 * hpgsrn.prox(y, weight, q), qs=[0.5]).rule
    'root'
    """
    declared = Declared(precision)
    verdict = Verdict(declared.departures, known_deviations or {})
    values: list[tuple[float, float, float, float]] = []
    for q in DEFAULT_QS if qs is None else qs:
        require_between("q", q, 0, 1)
        for weight, ys in probes(float(q)):
            if not is_in_range(weight, declared):
                continue
            try:
                found = np.asarray(prox(np.array(ys), weight, q), dtype=float).reshape(len(ys))
            except Exception as error:
                wanted = f"{len(ys)} values for {_setting(weight, float(q))}"
                verdict.add(without_size("crash", wanted, repr(error)))
                continue
            values += ((y, weight, float(q), t) for y, t in zip(ys, found, strict=True))
    judge_prox(values, declared, verdict)
    return verdict


def judge_prox(
    values: Iterable[tuple[float, float, float, float]], declared: Declared, verdict: Verdict
) -> None:
    """Add values of a port's prox to a verdict, each after its y, weight and q."""
    rulings = [_violation(*each, declared) for each in values]
    violations = [violation for violation in rulings if violation]
    verdict.prox_values += len(rulings)
    verdict.decided += len(rulings) - len(violations)
    for violation in sorted(violations, key=lambda violation: -violation.size):
        verdict.add(violation)


def _violation(
    y: float, weight: float, q: float, found: float, declared: Declared
) -> Violation | None:
    tolerance = declared.eps * (_ULPS if declared.precision == "float64" else _SINGLE_ULPS)
    best = cached_contest(y, weight, q)
    local, winner = float(best.local), float(best.winner)
    may_tie = abs(abs(y) / tie_point(weight, q) - 1) <= tolerance
    is_local = local != 0 and abs(found - local) <= tolerance * abs(y)
    may_be_nonzero, may_be_zero = winner != 0 or may_tie, winner == 0 or may_tie
    if (is_local and may_be_nonzero) or (found == 0 and may_be_zero):
        return None
    is_on_the_wrong_side = np.isfinite(found) and (winner == 0 or found == 0)
    rule = "threshold" if is_on_the_wrong_side else "root"
    why = "a local minimiser where 0 is the global one" if is_local else ""
    violation = mismatch(rule, "the prox", winner, found, why)
    return replace(violation, expected=f"{violation.expected} for y = {y!r}, {_setting(weight, q)}")


def _setting(weight: float, q: float) -> str:
    return f"weight = {weight:g}, q = {q:.6g}"
