"""Prove H = AᵀWA − Diag(concavity) definite, with its large products done in float64.

Every float that enters is exact or rounded to the safe side. Let G be the computed Gram matrix and
N its diagonal. A sum of k products, in any order, errs by at most k·eps/2 times the sum of their
sizes, which in G and in LLᵀ is at most √(N_i·N_j). And a matrix of order n whose entries are under
t·√(N_i·N_j) lies between ±n·t·Diag(N). So one share of N, the `slack`, covers all the rounding.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from hpgsrn.numerics.arithmetic import Array, Matrix

from .enclosures import Enclosure, above, below, enclosure, length, middles

_EPS = 2.0**-52
_FLOOR = 2.0**-900
"""Added to N, so that the slack covers underflow too."""


class Curvature:
    """H, for Aᵀ in CSR format and balls that hold the diagonal of W and the concavity."""

    def __init__(self, transposed: Matrix, W: Array, concavity: Array) -> None:
        order = len(concavity)
        terms = np.diff(transposed.indptr)  # The number of entries in each column of A.
        # Scaled so that the largest entry of W, and of each column, is near 1: nothing overflows.
        _, exponents = np.frexp(abs(transposed).max(axis=1).toarray().ravel())
        largest = max(abs(middles(W)))
        scaled = transposed.copy()
        scaled.data = np.ldexp(scaled.data, np.repeat(-exponents, terms))
        self._G = _gram(scaled, np.array([below(w / largest) for w in W]))
        self._N = self._G.diagonal() + _FLOOR
        self._units = np.array([largest * enclosure(4) ** int(e) for e in exponents])
        self._concavity = concavity
        # In units of eps/2: k + 1 for G, 1 for its shift, n for LLᵀ and 2n + 4 for the misfit.
        self.slack = order * (terms.max() + 2 * order + 8) * _EPS
        self.diagonal = middles(self._units * self._N)
        """About that of AᵀWA. It sets the scale of each variable."""

    def exceeds(self, shift: Array) -> bool:
        """Whether H − Diag(shift) is proved positive definite, for a shift that is not negative."""
        lowered = (self._concavity + shift) / self._units + self._N * self.slack
        M = self._G - np.diag([above(entry) for entry in lowered])
        try:
            L = np.linalg.cholesky(M)
        except np.linalg.LinAlgError:
            return False
        roots = np.sqrt(self._N)
        misfit = abs(M - L @ L.T)
        allowed = (len(M) + 2) * _EPS * np.outer(roots, roots)
        return bool((misfit <= allowed).all())

    # The rest only guides the proof, and needs no rigour.

    @cached_property
    def _spectrum(self) -> tuple[Array, Array]:
        """Of H with each variable in its own scale."""
        roots = np.sqrt(self._N)
        shares = np.fmin((self._concavity / self.diagonal).astype(np.float64), 2)
        return np.linalg.eigh(self._G / np.outer(roots, roots) - np.diag(shares))

    @property
    def lowest(self) -> float:
        """About the largest t for which H exceeds t·Diag(`diagonal`)."""
        return float(self._spectrum[0][0])

    def solve(self, rhs: Array) -> Array:
        """About H⁻¹·rhs. The right side is scaled to length 1, so that float64 can hold it."""
        values, vectors = self._spectrum
        roots = np.sqrt(self.diagonal)
        size = length(rhs / roots)
        unit = np.nan_to_num((rhs / roots / size).astype(np.float64))
        solution = vectors @ (unit @ vectors / values)
        return middles(solution.astype(object) * size / roots)

    def lambda_min(self, size: int) -> Enclosure:
        """About the least eigenvalue on the first `size` variables, minimising over the rest."""
        values, vectors = self._spectrum
        least = min(self.diagonal[:size])
        scales = np.sqrt((least / self.diagonal[:size]).astype(np.float64))
        half = scales[:, None] * vectors[:size] / np.sqrt(values)
        return least / float(np.linalg.eigvalsh(half @ half.T)[-1])


def _gram(transposed: Matrix, W: Array) -> Array:
    density = transposed.nnz / np.prod(transposed.shape)
    if density > 0.1:
        dense = transposed.toarray()
        return np.asarray((dense * W) @ dense.T)
    return np.asarray((transposed @ sparse.diags_array(W) @ transposed.T).toarray())
