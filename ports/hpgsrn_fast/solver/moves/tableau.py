"""A quadratic model of the loss in which the support's entries refit themselves after each change.

This is the sweep operator of stepwise regression (Goodnight, "A tutorial on the SWEEP operator",
1979), applied to the Hessian G for each column of the support S. The operation is called a pivot
here, because a sweep is a cycle of coordinate descent.
"""

from typing import NamedTuple

from hpgsrn.porting import Array

from ...numerics.compiling import plus, subroutine
from ...numerics.proximal import power

DEPENDENT = 1e-11
"""A column is a combination of others if less than this share of its curvature remains."""
NO_COLUMN = -1
_MOST_REFITS = 30


class Tableau(NamedTuple):
    G: Array
    T: Array
    """G after the pivots. Only the rows in S are kept current.

    T[S, S] is −G_SS⁻¹, and T[S, j] is column j as a combination of the support's columns.
    """
    diagonal: Array
    """On S, the diagonal of T. Off S, the curvature that remains once the support is refitted."""
    inside: Array
    """Whether each column is in S."""
    x: Array
    g: Array
    """The model's gradient at x."""
    lam: Array
    q: float


@subroutine
def pivot_on_support(t: Tableau) -> None:
    """Start from T = G and an empty S. A dependent column hands its coefficient to the others."""
    for j in range(len(t.x)):
        if t.x[j] == 0:
            continue
        if t.diagonal[j] > DEPENDENT * t.G[j, j]:
            pivot(t, j)
        else:
            _load_row(t, j)
            _follow(t, t.T[j], -t.x[j])
            t.x[j] = 0.0


@subroutine
def pivot(t: Tableau, j: int) -> None:
    """Bring column j into the support, or take it out if it is there."""
    T, inside, diagonal = t.T, t.inside, t.diagonal
    is_entering = not inside[j]
    if is_entering:
        _load_row(t, j)
    sign = 1.0 if is_entering else -1.0
    inverse = 1 / diagonal[j]
    inside[j] = False
    for k in range(len(T)):
        if inside[k]:
            _subtract(T[k], T[j, k] * inverse, T[j])
            T[k, j] = sign * T[j, k] * inverse
    for k in range(len(T)):
        diagonal[k] -= T[j, k] * (T[j, k] * inverse)
        T[j, k] *= sign * inverse
    T[j, j] = diagonal[j] = -inverse
    inside[j] = is_entering


@subroutine
def put(t: Tableau, k: int, value: float) -> None:
    """Set x_k on the support. The other entries follow, so that their slopes stay."""
    step = (t.x[k] - value) / t.diagonal[k]
    _follow(t, t.T[k], step)
    t.x[k] = value
    t.g[k] += step


@subroutine
def refit(t: Tableau, least_gain: float, slopes: Array, row: Array) -> None:
    """Minimise under the penalty's tangent, again and again. An entry that reaches 0 is dropped.

    `slopes` and `row` are scratch space.
    """
    refits = 0
    while refits < _MOST_REFITS:
        gain = _newton_step(t, slopes, row)
        first, length = _first_to_reach_zero(t, row)
        _follow(t, row, length)
        _subtract(t.g, length, slopes)
        if first != NO_COLUMN:
            t.x[first] = 0.0
            pivot(t, first)
        elif gain > least_gain:
            refits += 1
        else:
            return


@subroutine
def _newton_step(t: Tableau, slopes: Array, row: Array) -> float:
    """Fill `slopes` with ∇F_S, and `row` with what `_follow` needs to cancel it. Gives F's fall."""
    x = t.x
    for k in range(len(x)):
        row[k] = slopes[k] = 0.0
    for k in range(len(x)):
        if t.inside[k] and x[k] != 0:
            slopes[k] = t.g[k] + t.lam[k] * t.q * power(abs(x[k]), t.q) / x[k]
            _subtract(row, slopes[k], t.T[k])
    gain = 0.0
    for k in range(len(x)):
        gain = plus(gain, slopes[k] * row[k] / 2)
    return gain


@subroutine
def _first_to_reach_zero(t: Tableau, row: Array) -> tuple[int, float]:
    """The first entry of x − length·row to vanish as the length grows to 1, and that length."""
    first, length = NO_COLUMN, 1.0
    for k in range(len(row)):
        if not t.inside[k]:
            continue
        if t.x[k] == 0:
            first, length = k, 0.0
        elif length * row[k] / t.x[k] >= 1:
            first, length = k, t.x[k] / row[k]
    return first, length


@subroutine
def _load_row(t: Tableau, j: int) -> None:
    """Compute T[j] for a column off the support."""
    G, T, inside = t.G, t.T, t.inside
    for l in range(len(G)):
        T[j, l] = G[j, l]
    for k in range(len(G)):
        if inside[k]:
            _subtract(T[j], G[j, k], T[k])
    for k in range(len(G)):
        if inside[k]:
            T[j, k] = T[k, j]


@subroutine
def _follow(t: Tableau, row: Array, step: float) -> None:
    """Update x on S and g off it, when g_k on S or x_k off it moves by `step`, for row = T[k]."""
    x, g, inside = t.x, t.g, t.inside
    for l in range(len(row)):  # Without a branch, so that it is vectorised.
        x[l] -= step * row[l] if inside[l] else 0.0
        g[l] += 0.0 if inside[l] else step * row[l]


@subroutine
def _subtract(target: Array, factor: float, row: Array) -> None:
    for l in range(len(row)):
        target[l] -= factor * row[l]
