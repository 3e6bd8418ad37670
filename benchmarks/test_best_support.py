"""How often a solver ends at the lowest objective over all 4096 supports of 12 columns."""

from functools import cache
from itertools import product

import numpy as np
import pytest

import hpgsrn
import hpgsrn_fast
from hpgsrn_checks.recompute.point import KnownProblem

from .synthetic import gaussian_design

ROWS, COLUMNS, ACTIVE, DRAWS = 30, 12, 5, 10
CORRELATIONS = ({"chain": 0.7}, {"chain": 0.95}, {"common": 0.5}, {"common": 0.9})
RATIOS = (3e-2, 1e-2, 3e-3)
SUPPORTS = np.array(list(product([0.0, 1.0], repeat=COLUMNS)))
SAME = 1e-6
"""Objectives this close, relatively, count as equal. The solvers' tolerance allows far less."""
FLOOR = 114
"""The fast solver's count in an earlier release, below which it must not fall."""


@cache
def problems() -> list[hpgsrn.Problem]:
    rng, drawn = np.random.default_rng(0), []
    for correlations, ratio, _ in product(CORRELATIONS, RATIOS, range(DRAWS)):
        A = gaussian_design(ROWS, COLUMNS, rng, **correlations)
        signal = A[:, rng.choice(COLUMNS, ACTIVE, replace=False)] @ rng.standard_normal(ACTIVE)
        b = signal + signal.std() / 3 * rng.standard_normal(ROWS)
        drawn.append(hpgsrn.Problem.from_ratio(A, hpgsrn.LeastSquares(b), ratio))
    return drawn


@cache
def lowest_objective(problem: hpgsrn.Problem) -> float:
    """Descend from the least-squares fit on every support, by reweighted ridge regression.

    It shares no code with the solvers. Each step minimises a quadratic that lies above F.
    """
    A, b, lam, q = problem.A, problem.loss.b, problem.lam, problem.q
    gram, identity = A.T @ A, np.eye(COLUMNS)

    def ridge(scales: np.ndarray, diagonals: np.ndarray) -> np.ndarray:
        """For each row, x = scales·u, where u minimises the loss + Σ diagonals·u²/2."""
        systems = scales[:, :, None] * gram * scales[:, None] + diagonals[:, None] * identity
        return scales * np.linalg.solve(systems, (scales * (A.T @ b))[:, :, None])[:, :, 0]

    def losses(X: np.ndarray) -> np.ndarray:
        return ((X @ A.T - b) ** 2).sum(axis=1) / 2

    def objectives(X: np.ndarray) -> np.ndarray:
        return losses(X) + lam * (abs(X) ** q).sum(axis=1)

    X = ridge(SUPPORTS, 1 - SUPPORTS)
    # A nonzero of the global minimiser is its own prox, so Lemma 2.2 bounds it from below. That
    # rules out most supports.
    least_entries = (2 * lam * (1 - q) / gram.diagonal()) ** (1 / (2 - q))
    may_be_best = losses(X) + lam * SUPPORTS @ least_entries**q <= objectives(X).min()
    X, supports = X[may_be_best], SUPPORTS[may_be_best]
    for _ in range(60):
        X = ridge(abs(X) ** (1 - q / 2), np.full(X.shape, lam * q))
        # A descent that is leaving its support for a smaller one is left to that one's own.
        stays = (abs(X) >= supports * least_entries / 10).all(axis=1)
        X, supports = X[stays], supports[stays]
    return float(objectives(X).min())


@pytest.mark.parametrize("solver", ["fast", "hpgsrn"])
def test_best_support(benchmark, report, solver):
    benchmark.group = f"{len(problems())} problems with {COLUMNS} columns"
    solve = hpgsrn_fast.solve if solver == "fast" else hpgsrn.solve
    solve(problems()[0])  # A warm-up.
    results = benchmark.pedantic(lambda: [solve(p, 1e-4) for p in problems()], rounds=3)
    answers = zip(problems(), results, strict=True)
    found = np.array([KnownProblem(p).at(result.x).F.value for p, result in answers])
    excess = found / [lowest_objective(problem) for problem in problems()] - 1
    reached = int((excess < SAME).sum())
    cells = {"solver": solver, "reached": reached, "of": len(excess)}
    title = "How often the lowest objective over all supports is reached"
    report(title, cells | {"worst excess": f"{excess.max():.2%}"})
    assert excess.min() > -SAME, "the search over all supports missed a lower point"
    if solver == "fast":
        assert reached >= FLOOR
