"""Name the rate of a sequence of errors, or decline to."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Number, at_precision

FEWEST_POINTS = 8
_BITS = 128
"""Enough to give the logarithm of a quotient near 1 to the precision of a float."""
_STEADY = 0.05
"""Two estimates from different stretches must agree this well, relatively, to name a rate."""


@dataclass(frozen=True)
class Rate:
    kind: Literal["sublinear", "linear", "superlinear", "quadratic"]
    value: float
    """The p of k^(−p), the linear ratio, or the order."""


def estimate_rate(errors: Sequence[Number]) -> Rate:
    """Name the rate at which a sequence of errors falls.

    It looks at the drops log(e_k/e_{k+1}), which no constant factor affects. They grow by the
    factor p at order p, stay constant at a linear rate, and fall like p/k when e_k ~ k^(−p).

    Parameters
    ----------
    errors : sequence of float or of mpmath numbers
        Eight or more. The later half must be positive and falling.

    Returns
    -------
    Rate
        Its `kind` is "sublinear", "linear", "superlinear" or "quadratic". Its `value` is the p of
        k^(−p), the linear ratio, or the order.

    Raises
    ------
    hpgsrn.InputError
        If the errors have not settled into one rate.

    Examples
    --------
    >>> from hpgsrn_checks import estimate_rate
    >>> estimate_rate([0.5**k for k in range(10)])
    Rate(kind='linear', value=0.5)
    """
    if len(errors) < FEWEST_POINTS:
        raise InputError(f"a rate needs {FEWEST_POINTS} errors or more, not {len(errors)}")
    tail = errors[len(errors) // 2 - 1 :]
    if not all(earlier > later > 0 for earlier, later in pairwise(tail)):
        raise InputError("the later errors must be positive and falling")
    with at_precision(_BITS) as mp:
        ratios = [mp.fdiv(later, earlier) for earlier, later in pairwise(tail)]
        drops = [-float(mp.log(ratio)) for ratio in ratios]
    if not all(drops):
        raise InputError("the later errors have all but stopped falling")

    order, order_before = drops[-1] / drops[-2], drops[-2] / drops[-3]
    if order > 1 + _STEADY and _agree(order - 1, order_before - 1):
        return Rate("quadratic" if abs(order - 2) < _STEADY / 2 else "superlinear", order)
    if _agree(min(drops), max(drops)):
        return Rate("linear", float(ratios[-1]))
    half = (len(drops) - 1) // 2
    first, middle, last = (1 / drops[-1 - i * half] for i in (2, 1, 0))
    if last > middle and _agree(last - middle, middle - first):
        return Rate("sublinear", half / (last - middle))
    raise InputError("the errors have not settled into one rate")


def _agree(a: float, b: float) -> bool:
    return abs(a - b) <= _STEADY * max(abs(a), abs(b))
