"""The linear algebra of (S4): direct on small supports, by Lanczos and CG on large ones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from ..outcomes import Breakdown, Status
from .arithmetic import Array, Matrix, Number, arithmetic_of, frozen
from .lanczos import lowest_ritz_value
from .rank_one import DiagonalPlusRankOne
from .vectors import norm, unit_vector

ITERATIVE_FROM = 500
"""Section 5's switch: supports of this size or more use Lanczos and CG."""
CG_TOLERANCE = 1e-6
"""The relative residual at which CG stops. The paper states none."""
_LANCZOS_TOLERANCE = 1e-6
_LANCZOS_STEPS = 600


@dataclass(frozen=True, eq=False)
class Hessian:
    """∇²F_S(u) = A_Sᵀ W A_S − Diag(concavity), with W = ∇²f given whole or by its diagonal."""

    A_S: Matrix
    W: Matrix
    concavity: Array

    def __matmul__(self, v: Array) -> Array:
        product = arithmetic_of(v).product
        z = product(self.A_S, v)
        weighted = self.W * z if self.W.ndim == 1 else product(self.W, z)
        return np.asarray(product(self.A_S.T, weighted) - self.concavity * v)

    @cached_property
    def matrix(self) -> Array:
        if self.concavity.dtype == object:
            identity = arithmetic_of(self.concavity).array(np.eye(len(self.concavity)))
            return frozen(np.array([self @ column for column in identity]))
        if isinstance(self.W, DiagonalPlusRankOne):
            return frozen(self.W.between(self.A_S) - np.diag(self.concavity))
        if self.W.ndim == 2:
            weighted = self.W @ self.A_S
        elif sparse.issparse(self.A_S):
            weighted = sparse.diags_array(self.W) @ self.A_S
        else:
            weighted = self.W[:, None] * self.A_S
        gram = self.A_S.T @ weighted
        return frozen((gram.toarray() if sparse.issparse(gram) else gram) - np.diag(self.concavity))

    @property
    def is_large(self) -> bool:
        return len(self.concavity) >= ITERATIVE_FROM and self.concavity.dtype != object

    def eigenvalue_floor(self) -> Number:
        """A proved lower bound on λ_min, from Gershgorin's discs for W and Weyl's inequality."""
        W = self.W
        discs = W if W.ndim == 1 else W.diagonal() + abs(W.diagonal()) - abs(W).sum(axis=1)
        from_loss = discs.min() * (self.A_S**2).sum() if discs.min() < 0 else 0
        return from_loss - self.concavity.max()


def lambda_min(H: Hessian) -> Number:
    """The smallest eigenvalue of H. On a large support, an estimate that errs downward."""
    arithmetic = arithmetic_of(H.concavity)
    if not arithmetic.is_finite(H.concavity if H.is_large else H.matrix):
        raise Breakdown(Status.NON_FINITE)
    if not H.is_large:
        return arithmetic.smallest_eigenvalue(H.matrix)
    value, residual = _lanczos(H)
    if residual > _LANCZOS_TOLERANCE * abs(value):
        return H.eigenvalue_floor()
    return max(value - residual, H.eigenvalue_floor())


def is_indefinite(H: Hessian) -> bool:
    """Whether H has negative curvature that its rounding cannot account for."""
    rows, size = H.A_S.shape
    arithmetic = arithmetic_of(H.concavity)
    rounding = arithmetic.eps * size * (rows + size)
    if H.is_large:
        value, _ = _lanczos(H)
        return bool(-np.inf < value < -rounding * abs(H @ np.ones(size)).max())
    # Scaling to a unit diagonal keeps a column in large units from hiding the others.
    scale = (abs(H.matrix.diagonal()) + H.concavity) ** -0.5
    scaled = H.matrix * np.outer(scale, scale)
    return arithmetic.is_finite(scaled) and arithmetic.smallest_eigenvalue(scaled) < -rounding


def _lanczos(H: Hessian) -> tuple[float, float]:
    # Negative curvature sits mostly on the smallest entries of u, so the start leans that way.
    lean = (H.concavity / H.concavity.max()) ** 4 + 1e-4
    probe = unit_vector(H.concavity.argmax(), len(lean))
    return lowest_ritz_value(H.__matmul__, lean, _LANCZOS_TOLERANCE, _LANCZOS_STEPS, probe)


def solve_shifted(H: Hessian, xi: Number, rhs: Array) -> tuple[Array, Number]:
    """Solve (H + ξI)d = rhs. Returns d and ξ, which is raised only if H + ξI proves indefinite."""
    arithmetic = arithmetic_of(rhs)
    if not rhs.any():
        raise Breakdown(Status.STALLED)
    for attempt in range(arithmetic.bits):
        try:
            return (_conjugate_gradients if H.is_large else _direct)(H, xi, rhs), xi
        except np.linalg.LinAlgError:
            # Either Lanczos missed λ_min, or ξ drowned in the rounding of H.
            least = -H.eigenvalue_floor() if H.is_large else arithmetic.eps * abs(H.matrix).max()
            xi = xi + least * 2**attempt
    raise Breakdown(Status.STALLED)


def _direct(H: Hessian, xi: Number, rhs: Array) -> Array:
    d = arithmetic_of(rhs).solve(H.matrix + np.eye(len(rhs)) * xi, rhs)
    if not (rhs / norm(rhs)) @ d > 0:
        raise np.linalg.LinAlgError("not a descent direction")
    return d


def _conjugate_gradients(H: Hessian, xi: Number, rhs: Array) -> Array:
    def times_G(direction: Array) -> Array:
        # CG cannot reduce the residual along a negative eigenvalue without meeting one of these.
        image = H @ direction + xi * direction
        if not direction @ image > 0:
            raise np.linalg.LinAlgError("negative curvature")
        return np.asarray(image)

    G = LinearOperator((len(rhs), len(rhs)), times_G, dtype=np.float64)
    d, unfinished = cg(G, rhs / norm(rhs), rtol=CG_TOLERANCE)
    if unfinished:
        raise np.linalg.LinAlgError("CG did not converge")
    return np.asarray(d * norm(rhs))
