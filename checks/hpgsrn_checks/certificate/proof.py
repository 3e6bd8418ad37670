"""Refine x by Newton's method, then trap a minimiser in a small ellipsoid around the result.

Let r be the gradient at the centre, and the ellipsoid Σ N_j·v_j² ≤ ρ². If the Hessian exceeds
κ·Diag(N) throughout it, and Σ r_j²/N_j ≤ κ²ρ², then F_S is strictly convex there and rises outward
all over its surface. So it has exactly one critical point inside, a strict minimiser. That is a
strict local minimiser of F too: off the support, λ|t|^q outgrows any slope of f.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.validation import as_floats

from .curvature import Curvature
from .enclosures import (
    Enclosure,
    above,
    below,
    enclosure,
    enclosures,
    length,
    middles,
    widened,
    working_at,
)
from .restriction import EnclosedRestriction, terms_of

LARGEST_SUPPORT = 5000
"""The Hessian is held dense."""
_NEWTON_STEPS = 30
_SHARE = 0.9
"""Of the estimated λ_min, this share is proved. The rest pays for κ, the slack and the drift."""
_ROOM = 32
"""The scaled λ_min is this many times κ, and must be as many times the slack."""


@dataclass(frozen=True)
class Certificate:
    """What `certify` proved about a point x, or why it proved nothing.

    Attributes
    ----------
    ok : bool
        Whether it is proved that F has a strict local minimiser near x, with the signs of x.
    radius : float
        An upper bound on the Euclidean distance from x to that minimiser. Without a proof it is ∞.
    lambda_min : float
        A lower bound on the eigenvalues of F's Hessian in the nonzero entries, at the minimiser.
        It is ∞ for x = 0, which has no such entries, and −∞ without a proof.
    reason : str
        Why there is no proof, or "" if there is one. It is a diagnosis, and is not itself proved.
        Up to its colon, it is one of these:

        - "negative curvature": the Hessian is indefinite at x, so x is no minimiser.
        - "no critical point near": Newton's method from x meets negative curvature, moves an entry
          by over half its size, or does not settle in 30 steps.
        - "too ill-conditioned": scaled to a unit diagonal, the Hessian has an eigenvalue under
          about 32·s·(m + 2s)·2⁻⁵², for s nonzeros and m rows. More `digits` do not help.
        - "unknown loss": the loss is not exactly a `LeastSquares`, `Logistic` or `ModelLoss`.
        - "too large": x has over 5000 nonzeros.
        - "not finite": an entry of x is NaN or beyond float64.
    """

    ok: bool
    radius: float = math.inf
    lambda_min: float = -math.inf
    reason: str = ""

    def as_json(self) -> dict[str, Any]:
        """The fields as a dict for `json.dumps`, with None for an infinite number."""
        fields = asdict(self)
        for name in ("radius", "lambda_min"):
            if math.isinf(fields[name]):
                fields[name] = None
        return fields


def certify(problem: hpgsrn.Problem, x: Any) -> Certificate:
    """Prove that a strict local minimiser of F with the signs of x lies near x, or say why not.

    Parameters
    ----------
    problem : hpgsrn.Problem
        The problem. Its λ and q are taken exactly, also as `Fraction`s or mpmath numbers.
    x : array_like of shape (n,)
        A point from any solver. It is taken exactly too.

    Returns
    -------
    Certificate
        If its `ok` is true, the minimiser is within `radius` of x. If not, `reason` says why.
        x = 0 is a strict local minimiser for every loss, and is always `ok`.

    Examples
    --------
    (t − 3/2)²/2 + √|t| has a minimiser at 1, and a maximiser near 0.134.

    >>> import hpgsrn
    >>> from hpgsrn_checks import certify
    >>> problem = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([1.5]), lam=1)
    >>> proof = certify(problem, [1.001])
    >>> proof.ok, round(proof.radius, 3)
    (True, 0.001)
    >>> certify(problem, [0.134]).reason
    'negative curvature: the Hessian on the support is indefinite at x'
    """
    if not isinstance(problem, hpgsrn.Problem):
        raise hpgsrn.InputError(f"problem must be an hpgsrn.Problem, not {type(problem).__name__}")
    floats = as_floats("x", x)
    n = problem.A.shape[1]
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
    if len(S) > terms.rank:
        return _declined(
            f"negative curvature: x has {len(S)} nonzeros, and ∇²f has rank {terms.rank} at most"
        )
    if len(S) > LARGEST_SUPPORT:
        return _declined(f"too large: x has {len(S)} nonzeros, and the limit is {LARGEST_SUPPORT}")
    bits = problem.arithmetic.bits
    with working_at(2 * bits + 128):
        F_S = EnclosedRestriction(problem, terms, S, enclosures(entries[S].tolist()))
        return _refined(F_S, resolution=enclosure(2) ** -bits)


def _declined(reason: str) -> Certificate:
    return Certificate(False, reason=reason)


def _refined(F_S: EnclosedRestriction, resolution: Enclosure) -> Certificate:
    """Take Newton steps from x, until a minimiser is proved to lie by the last of them."""
    u = F_S.start[: F_S.size]
    centre = middles(F_S.start)
    for step in range(_NEWTON_STEPS):
        r, H = F_S.derivatives(centre)
        is_indefinite = H.lowest < -H.slack
        if is_indefinite and step == 0:
            return _declined("negative curvature: the Hessian on the support is indefinite at x")
        if is_indefinite:
            return _declined("no critical point near: Newton's method meets negative curvature")
        if not H.lowest > _ROOM * H.slack:
            return _declined("too ill-conditioned: rounding hides the Hessian's least eigenvalue")
        if certificate := _trapped(F_S, centre, r, H, resolution):
            return certificate
        centre = middles(centre - H.solve(r))
        stays_near = 2 * abs(centre[: F_S.size] - u) < abs(u)
        if not stays_near.all():
            return _declined("no critical point near: Newton's method moves an entry by over half")
    return _declined("no critical point near: Newton's method does not settle")


def _trapped(
    F_S: EnclosedRestriction, centre: Array, r: Array, H: Curvature, resolution: Enclosure
) -> Certificate | None:
    """The proof for an ellipsoid around `centre`, where the gradient is r and the Hessian H."""
    size = F_S.size
    u = F_S.start[:size]
    kappa = enclosure(H.lowest / _ROOM)
    scales = np.sqrt(H.diagonal)
    # This keeps the ellipsoid from being a point.
    least_rho = min(middles(abs(u) * scales[:size])) * resolution**2
    rho = (length(r / scales) / kappa + least_rho).upper()
    widths = rho / scales

    moved = length(centre[:size] - u)
    reach = length(widths[:size])
    is_tight = 8 * reach < moved + resolution * length(u)
    if not is_tight:  # Another Newton step would give a markedly smaller radius.
        return None

    box = widened(centre, widths)
    lambda_min = (_SHARE * H.lambda_min(size)).mid()
    shift = H.diagonal * kappa
    shift[:size] += lambda_min
    keeps_signs = (box[:size] / u > 0).all()
    if keeps_signs and F_S.curvature(box).exceeds(shift):
        return Certificate(True, above(moved + reach), below(lambda_min))
    return None
