"""Refine x by Newton's method, then trap a minimiser in a small ellipsoid around the result.

Let r be the gradient at the centre, and the ellipsoid Σ N_j·y_j² ≤ ρ². If the Hessian exceeds
θ·Diag(N) throughout it, and Σ r_j²/N_j ≤ θ²ρ², then F_S is strictly convex there and rises outward
all over its surface. So it has exactly one critical point inside, a strict minimiser. That is a
strict local minimiser of F too: off the support, λ|t|^q outgrows any slope of f.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.validation import as_floats

from .balls import Enclosure, above, ball, balls, below, length, middles, widened, working_at
from .restriction import Restriction, terms_of

LARGEST_SUPPORT = 5000
"""The Hessian is held dense."""
_NEWTON_STEPS = 30
_SHARE = 0.9
"""Of the estimated λ_min, this share is proved. The rest pays for θ, the slack and the drift."""
_ROOM = 32
"""The scaled λ_min is this many times θ, and must be as many times the slack."""


@dataclass(frozen=True)
class Certificate:
    """If `ok`, it is proved that F has a strict local minimiser with x's signs near x."""

    ok: bool
    radius: float = math.inf
    """A bound on the Euclidean distance from x to the minimiser."""
    lambda_min: float = -math.inf
    """A lower bound on the eigenvalues of ∇²F_S at the minimiser. For x = 0 there are none: ∞."""
    reason: str = ""
    """Why there is no proof. Up to the colon, it is one of a few fixed phrases."""

    def as_json(self) -> dict[str, Any]:
        """The fields, with None for an infinite number."""
        return {k: None if v in (math.inf, -math.inf) else v for k, v in asdict(self).items()}


def certify(problem: hpgsrn.Problem, x: Any) -> Certificate:
    """Prove that a strict local minimiser with the signs of x lies near it, or say why not."""
    if not isinstance(problem, hpgsrn.Problem):
        raise hpgsrn.InputError(f"problem must be an hpgsrn.Problem, not {type(problem).__name__}")
    floats, n = as_floats("x", x), problem.A.shape[1]
    if floats.shape not in [(n,), (n, 1), (1, n)]:
        raise hpgsrn.InputError(f"shapes differ: A has {n} columns, x has shape {floats.shape}")
    if not np.isfinite(floats).all():
        return _declined("not finite: x has an entry that is NaN or beyond float64")
    entries = np.ravel(x if isinstance(x, np.ndarray) else np.array(x, dtype=object))
    S = np.flatnonzero(entries != 0)
    if len(S) == 0:
        return Certificate(True, 0.0, math.inf)
    if (terms := terms_of(problem)) is None:
        return _declined("unknown loss: the checks cannot enclose its derivatives")
    if len(S) > (rank := terms.rank):
        return _declined(
            f"negative curvature: x has {len(S)} nonzeros, and ∇²f rank {rank} at most"
        )
    if len(S) > LARGEST_SUPPORT:
        return _declined(f"too large: x has {len(S)} nonzeros, and the limit is {LARGEST_SUPPORT}")
    bits = problem.arithmetic.bits
    with working_at(2 * bits + 128):
        return _refined(
            Restriction(problem, terms, S, balls(entries[S].tolist())), ball(2) ** -bits
        )


def _declined(reason: str) -> Certificate:
    return Certificate(False, reason=reason)


def _refined(F_S: Restriction, resolution: Enclosure) -> Certificate:
    """Take Newton steps until the ellipsoid is small beside its distance from x, and is proved."""
    size, centre = F_S.size, middles(F_S.start)
    u = F_S.start[:size]
    for step in range(_NEWTON_STEPS):
        r, H = F_S.derivatives(centre)
        if H.lowest < -H.slack and step == 0:
            return _declined("negative curvature: the Hessian on the support is indefinite at x")
        if H.lowest < -H.slack:
            return _declined("no critical point near: Newton's method meets negative curvature")
        if not H.lowest > _ROOM * H.slack:
            return _declined("too ill-conditioned: rounding hides the Hessian's least eigenvalue")
        theta, roots = ball(H.lowest / _ROOM), np.sqrt(H.diagonal)
        # The second term keeps the ellipsoid from being a point.
        rho = (
            length(r / roots) / theta + min(middles(abs(u) * roots[:size])) * resolution**2
        ).upper()
        widths, moved = rho / roots, length(centre[:size] - u)
        reach = length(widths[:size])
        if 8 * reach < moved + resolution * length(u):
            box = widened(centre, widths)
            lambda_min = (_SHARE * H.lambda_min(size)).mid()
            shift = H.diagonal * theta
            shift[:size] += lambda_min
            if (box[:size] / u > 0).all() and F_S.curvature(box).exceeds(shift):
                return Certificate(True, above(moved + reach), below(lambda_min))
        centre = middles(centre - H.solve(r))
        if not (2 * abs(centre[:size] - u) < abs(u)).all():
            return _declined("no critical point near: Newton's method moves an entry by over half")
    return _declined("no critical point near: Newton's method does not settle")
