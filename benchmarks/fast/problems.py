"""The problems on which the fast solver is measured, and which of them were set aside."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import io
from sklearn import datasets
from sklearn.preprocessing import PolynomialFeatures, StandardScaler, normalize

import hpgsrn
from hpgsrn import LeastSquares, Logistic
from hpgsrn_timing import data
from hpgsrn_timing.problems import cubic_diabetes, odd_digits, sparse_problem, standardised

from ..synthetic import gaussian_problem, one_hot_problem


def _file(name: str) -> Path:
    if path := data.local(name):
        return path
    raise data.NoData(f"{name} is not in HPGSRN_DATA")


def _libsvm(name: str) -> tuple[Any, Any]:
    return datasets.load_svmlight_file(str(_file(name)))


def _matlab(name: str, *variables: str) -> tuple[Any, Any]:
    A, b = map(io.loadmat(_file(name)).get, variables)
    return A.astype(float), b.ravel()


def _table(name: str, target: Any = -1, **options: Any) -> tuple[Any, Any]:
    frame = pd.read_csv(_file(name), **options)
    b = frame.pop(frame.columns[target] if isinstance(target, int) else target)
    return pd.get_dummies(frame).to_numpy(float), b.to_numpy()


def _well1850() -> tuple[Any, Any]:
    A, b = (io.mmread(_file(f"well1850{part}.mtx.gz")) for part in ("", "_rhs1"))
    return A.toarray(), b.ravel()


def _news20() -> tuple[Any, Any]:
    A, topics = _libsvm("news20_multiclass.gz")
    return normalize(A), topics <= 10


def _auto() -> tuple[Any, Any]:
    frame = pd.read_csv(_file("Auto.csv"), na_values="?").dropna().drop(columns="name")
    return frame.drop(columns="mpg").to_numpy(float), frame["mpg"].to_numpy()


def _two_newsgroups() -> tuple[Any, Any]:
    A, topics = _libsvm("news20_multiclass.gz")
    is_kept = np.isin(topics, (4, 5))
    return normalize(A[is_kept]), topics[is_kept]


def _quadratic_wine() -> tuple[Any, Any]:
    A, cultivars = datasets.load_wine(return_X_y=True)
    A = StandardScaler().fit_transform(A)
    return PolynomialFeatures(2, include_bias=False).fit_transform(A), cultivars == 1


_SPACES = {"sep": r"\s+", "header": None}
REAL: dict[str, tuple[type, Callable[[], tuple[Any, Any]]]] = {
    "a1a": (Logistic, partial(_libsvm, "a1a")),
    "adult": (Logistic, partial(_table, "adult.data.gz", header=None)),
    "auto": (LeastSquares, _auto),
    "BASEHOCK": (Logistic, partial(_matlab, "BASEHOCK.mat", "X", "Y")),
    "bodyfat": (LeastSquares, partial(_libsvm, "bodyfat_scale.txt")),
    "breast cancer": (Logistic, partial(datasets.load_breast_cancer, return_X_y=True)),
    "cars": (LeastSquares, partial(_table, "04cars-fixed.csv", "Retail")),
    "credit": (LeastSquares, partial(_table, "Credit.csv", "Balance", index_col=0)),
    "diabetes": (LeastSquares, partial(datasets.load_diabetes, return_X_y=True)),
    "diabetes3": (LeastSquares, cubic_diabetes),
    "digits": (Logistic, odd_digits),
    "duke": (Logistic, partial(_matlab, "duke.mat", "features", "labels")),
    "heart_scale": (Logistic, partial(_libsvm, "heart_scale")),
    "housing": (LeastSquares, partial(_table, "housing.data", **_SPACES)),
    "mushrooms": (Logistic, partial(_libsvm, "mushrooms")),
    "news20_multiclass": (Logistic, _news20),
    "prostate": (LeastSquares, partial(_matlab, "prostate.mat", "X", "y")),
    "red wine": (LeastSquares, partial(_table, "winequality-red.csv", sep=";")),
    "small_train": (Logistic, partial(_libsvm, "small_train.dat")),
    "spam": (Logistic, partial(_table, "spam.data", **_SPACES)),
    "triazines": (LeastSquares, partial(_table, "triazines_scale.csv", 0, header=None)),
    "two newsgroups": (Logistic, _two_newsgroups),
    "well1850": (LeastSquares, _well1850),
    "wine2": (Logistic, _quadratic_wine),
}
SYNTHETIC = {
    "wide": partial(gaussian_problem, 400, 4000, LeastSquares),
    "wide, chained": partial(gaussian_problem, 300, 3000, LeastSquares, chain=0.9),
    "wide, common": partial(gaussian_problem, 200, 5000, LeastSquares, common=0.6),
    "wide, chained, logistic": partial(gaussian_problem, 200, 2000, Logistic, chain=0.7),
    "square, common": partial(gaussian_problem, 1000, 1000, LeastSquares, common=0.5),
    "square, chained, logistic": partial(gaussian_problem, 1000, 1000, Logistic, chain=0.5),
    "tall": partial(gaussian_problem, 5000, 500, LeastSquares),
    "tall, chained": partial(gaussian_problem, 20000, 200, LeastSquares, chain=0.8),
    "tall, logistic": partial(gaussian_problem, 10000, 100, Logistic),
    "one-hot": partial(one_hot_problem, 3000, 15),
    "sparse": partial(sparse_problem, 5000, 20000, 300_000, LeastSquares),
    "sparse, logistic": partial(sparse_problem, 8000, 30000, 400_000, Logistic),
    "crowded": partial(gaussian_problem, 4000, 800, LeastSquares, 800),
    "crowded, sparse": partial(gaussian_problem, 20000, 20000, LeastSquares, 3000, 1e-3),
    "crowded, sparse, logistic": partial(gaussian_problem, 20000, 10000, Logistic, 1000, 3e-3),
    "gene-like": partial(gaussian_problem, 80, 6000, Logistic, chain=0.6, common=0.2),
    "many groups": partial(one_hot_problem, 5000, 25, seed=1),
    "packed, chained": partial(gaussian_problem, 3000, 600, LeastSquares, 500, chain=0.4),
    "packed, sparse": partial(gaussian_problem, 10000, 8000, LeastSquares, 2000, 2e-3),
}

HARD = {
    "colon-cancer": (1e-2, 1e-3),
    "leu": (1e-2, 1e-3),
    "space_ga9": (1e-3, 1e-4),
    "housing7": (1e-3, 1e-4),
    "small_train": (1e-2, 1e-3),
    "news20_multiclass": (1e-3,),
}
"""Problems of the paper's kind, with their λc."""
SET_ASIDE = (
    *("auto", "credit", "diabetes", "prostate", "two newsgroups", "wine2"),
    *("gene-like", "many groups", "packed, chained", "packed, sparse"),
)
"""These were named before the solver was last tuned. Do not tune on them."""
SMALL = ("bodyfat", "cars", "heart_scale", "housing", "red wine", "triazines")
"""Tables on which Python, not arithmetic, takes most of the time."""
CROWDED = tuple(name for name in SYNTHETIC if name.startswith("crowded"))
"""Their solutions have from hundreds to thousands of nonzeros."""
ORDINARY = tuple(
    name for name in REAL | SYNTHETIC if name not in (*HARD, *SET_ASIDE, *SMALL, *CROWDED)
)
PATHS = (
    *("a1a", "breast cancer", "duke", "heart_scale", "housing", "mushrooms", "triazines"),
    *("well1850", "wide, chained", "tall, chained", "one-hot"),
)
"""The sets, among those tuned on, on which a whole path of λ is measured too."""


def ratios_for(name: str) -> tuple[float, ...]:
    return HARD.get(name, (1e-2, 1e-3))


def problem_named(name: str) -> hpgsrn.Problem:
    """The problem at λc = 1."""
    if name in data.FILES:
        return data.problem(name, 1)
    if name in SYNTHETIC:
        drawn = SYNTHETIC[name]()
        return hpgsrn.Problem.from_ratio(drawn.A, drawn.loss, 1)
    loss, load = REAL[name]
    return standardised(loss, *load(), ratio=1)
