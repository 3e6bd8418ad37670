"""The problems of the timing report: two synthetic, three of scikit-learn's, two of the paper's."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse
from sklearn import datasets
from sklearn.preprocessing import PolynomialFeatures, StandardScaler

import hpgsrn
from hpgsrn import LeastSquares, Logistic
from hpgsrn.numerics.arithmetic import Array, Matrix

from . import data

_BLOCK = 50_000


def usual_problems(for_a_program: bool = False) -> dict[str, hpgsrn.Problem]:
    """The paper's are among them if their files are at hand."""
    cancer = datasets.load_breast_cancer(return_X_y=True)
    problems = {
        "synthetic-dense": dense_problem(200, 1000),
        "synthetic-sparse-logistic": sparse_problem(1000, 3000, 30_000, Logistic),
        "breast-cancer-1e-2": standardised(Logistic, *cancer),
        "diabetes3-1e-2": standardised(LeastSquares, *cubic_diabetes()),
        "digits-1e-2": standardised(Logistic, *odd_digits()),
    }
    with suppress(data.NoData):
        problems["colon-cancer-1e-2"] = data.problem("colon-cancer", 1e-2)
    if not for_a_program:  # Its file and its trace would have 15 million numbers each.
        with suppress(data.NoData):
            problems["space_ga9-1e-3"] = data.problem("space_ga9", 1e-3)
    return problems


def dense_problem(m: int, n: int, loss: type = hpgsrn.LeastSquares) -> hpgsrn.Problem:
    rng = np.random.default_rng(0)
    A = rng.standard_normal((m, n))
    return with_response(A, A[:, :10] @ rng.uniform(1, 3, 10), loss, rng)


def sparse_problem(m: int, n: int, nonzeros: int, loss: type) -> hpgsrn.Problem:
    """Column lengths follow a power law, as word counts do. A is built in place, as CSC."""
    rng = np.random.default_rng(0)
    weights = (np.arange(n) + n / 1000) ** -0.7
    counts = np.clip(np.rint(nonzeros * weights / weights.sum()), 1, m).astype(np.int64)
    bounds = np.append(0, counts.cumsum()).astype(np.int32)
    rows, values = np.empty(bounds[-1], np.int32), rng.exponential(size=bounds[-1])
    for start in range(0, n, _BLOCK):
        lengths = counts[start : start + _BLOCK]
        span = slice(bounds[start], bounds[start + len(lengths)])
        rank = np.arange(span.start, span.stop) - np.repeat(bounds[start:][: len(lengths)], lengths)
        # One row from each of a column's equal stretches keeps its rows sorted and distinct.
        length = np.repeat(lengths, lengths)
        rows[span] = rng.integers(rank * m // length, (rank + 1) * m // length)
    A = sparse.csc_array((values, rows, bounds), (m, n))
    return with_response(A, A[:, :200] @ rng.standard_normal(200), loss, rng)


def with_response(
    A: Matrix, signal: Array, loss: type, rng: np.random.Generator, noise: float = 0.1
) -> hpgsrn.Problem:
    b = signal + noise * signal.std() * rng.standard_normal(len(signal))
    return hpgsrn.Problem.from_ratio(A, loss(np.sign(b) if loss is hpgsrn.Logistic else b), 1e-2)


def cubic_diabetes() -> tuple[Any, Any]:
    A, b = datasets.load_diabetes(return_X_y=True)
    return PolynomialFeatures(3, include_bias=False).fit_transform(A), b


def odd_digits() -> tuple[Any, Any]:
    A, digits = datasets.load_digits(return_X_y=True)
    return A, digits % 2


def standardised(loss: type, A: Matrix, b: Array, ratio: float = 1e-2) -> hpgsrn.Problem:
    """Dense tables are standardised, and sparse ones are taken as they are."""
    if sparse.issparse(A) and 2 * A.nnz > A.shape[0] * A.shape[1]:
        A = A.toarray()
    elif not sparse.issparse(A):
        A = StandardScaler().fit_transform(A[:, np.ptp(A, axis=0) > 0])
    b = np.where(b == max(b), 1, -1) if loss is Logistic else (b - b.mean()) / b.std()
    return hpgsrn.Problem.from_ratio(A, loss(b), ratio)
