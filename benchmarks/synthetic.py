"""The studies' synthetic problems. They have only their shapes from real data sets."""

import numpy as np
from scipy import sparse

import hpgsrn
from hpgsrn_timing.problems import with_response


def gaussian_design(
    m: int, n: int, rng: np.random.Generator, chain: float = 0, common: float = 0
) -> np.ndarray:
    """Columns i and j have the correlation common + (1 − common)·chain^|i − j|."""
    A = rng.standard_normal((n, m)).T
    for j in range(1, n if chain else 0):
        A[:, j] = chain * A[:, j - 1] + (1 - chain**2) ** 0.5 * A[:, j]
    if common:
        A = (1 - common) ** 0.5 * A + common**0.5 * rng.standard_normal((m, 1))
    return A


def gaussian_problem(
    m: int, n: int, loss: type, active: int = 30, density: float = 1, **correlations: float
) -> hpgsrn.Problem:
    """The `active` columns carry a signal, which has three times the size of the noise."""
    rng = np.random.default_rng(0)
    if density < 1:
        A = sparse.random(m, n, density, "csc", random_state=rng, data_rvs=rng.standard_normal)
    else:
        A = gaussian_design(m, n, rng, **correlations)
    signal = A[:, rng.choice(n, active, replace=False)] @ rng.standard_normal(active)
    return with_response(A, signal, loss, rng, noise=1 / 3)


def one_hot_problem(m: int, groups: int, seed: int = 0) -> hpgsrn.Problem:
    """Each row is of one of twelve kinds, which sets its label and sways its levels."""
    rng = np.random.default_rng(seed)
    kinds, blocks = rng.integers(12, size=m), []
    for _ in range(groups):
        chances = rng.dirichlet(np.full(rng.integers(2, 8), 0.1), 12)
        levels = (chances[kinds].cumsum(axis=1) > rng.random((m, 1))).argmax(axis=1)
        blocks.append(levels[:, None] == np.unique(levels))
    A = sparse.csc_array(np.hstack(blocks), dtype=float)
    return hpgsrn.Problem.from_ratio(A, hpgsrn.Logistic(2 * (kinds % 2) - 1), 1e-2)
