"""The cross-validated estimators beside scikit-learn's ℓ1 ones, on rows that neither has seen.

Run `pytest benchmarks/fast/models.py`.
"""

import time
from typing import Any

import numpy as np
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.linear_model import LassoCV, LogisticRegressionCV
from sklearn.metrics import accuracy_score, r2_score
from sklearn.model_selection import KFold, ShuffleSplit, StratifiedKFold, StratifiedShuffleSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from benchmarks.fast.problems import REAL
from hpgsrn import Logistic
from hpgsrn_fast import LqClassifierCV, LqRegressorCV
from hpgsrn_timing import data

REGRESSIONS = ("bodyfat", "cars", "housing", "red wine", "triazines")
GENE_SETS = ("colon-cancer", "duke", "leu")
SETS = (*REGRESSIONS, "heart_scale", "small_train", *GENE_SETS)
PENALTIES = {"q=0.5": 0.5, "q=0.99": 0.99, "lasso": 1}
SPLITS, GENE_SPLITS = 4, 10
"""A gene set has so few rows that its error needs more splits."""


def loaded(name: str) -> tuple[Any, Any, bool]:
    """X, y, and whether y holds labels."""
    if name in REAL:
        loss, load = REAL[name]
        X, y = load()
    else:
        problem = data.problem(name, 1)
        loss, X, y = type(problem.loss), problem.A, problem.loss.b
    if sparse.issparse(X):
        X = sparse.csr_matrix(X)
        X.indices, X.indptr = np.int32(X.indices), np.int32(X.indptr)  # For liblinear.
        is_worth_keeping_sparse = X.shape[1] > 1000 and name not in GENE_SETS
        X = X if is_worth_keeping_sparse else X.toarray()
    return X, y, loss is Logistic


def pipeline(q: float, is_logistic: bool, is_sparse: bool) -> Any:
    """Ours as it comes, or theirs on standardised columns. They get the same five folds."""
    folds = (StratifiedKFold if is_logistic else KFold)(5, shuffle=True, random_state=0)
    if q < 1:
        return make_pipeline((LqClassifierCV if is_logistic else LqRegressorCV)(cv=folds, q=q))
    theirs = LassoCV(cv=folds)
    if is_logistic:
        Cs = np.geomspace(1e-3, 10, 17)
        theirs = LogisticRegressionCV(Cs=Cs, cv=folds, solver="liblinear", scoring="neg_log_loss")
        # scikit-learn 1.8 changed how ℓ1 is asked for.
        l1 = {"penalty": "l1"} if theirs.get_params().get("penalty") == "l2" else {"l1_ratios": [1]}
        theirs.set_params(random_state=0, **l1)
    return make_pipeline(StandardScaler(with_mean=not is_sparse), theirs)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.benchmark(timer=time.process_time)
@pytest.mark.parametrize("penalty", PENALTIES)
@pytest.mark.parametrize("name", SETS)
def test_held_out_error(benchmark, report, name, penalty):
    benchmark.group = f"a cross-validated fit of {name}"
    try:
        X, y, is_logistic = loaded(name)
    except data.NoData as reason:
        pytest.skip(str(reason))
    model = pipeline(PENALTIES[penalty], is_logistic, sparse.issparse(X))
    count = GENE_SPLITS if name in GENE_SETS else SPLITS
    splitter = StratifiedShuffleSplit if is_logistic else ShuffleSplit
    splits = splitter(count, test_size=0.25, random_state=0).split(X, y)
    score = accuracy_score if is_logistic else r2_score
    errors, nonzeros = [], []

    def fit_the_next_split() -> None:
        train, test = next(splits)
        fitted = clone(model).fit(X[train], y[train])
        errors.append(1 - score(y[test], fitted.predict(X[test])))
        nonzeros.append(np.count_nonzero(fitted[-1].coef_))

    benchmark.pedantic(fit_the_next_split, rounds=count)
    cells = {
        "data": "{}, {} x {}".format(name, *X.shape),
        "penalty": penalty,
        "error is": "misclassified" if is_logistic else "1 − R²",
        "error": f"{np.mean(errors):.3f}",
        "± s.e.": f"{np.std(errors) / np.sqrt(count - 1):.3f}",
        "nonzeros": f"{np.mean(nonzeros):.0f}",
        "seconds": f"{benchmark.stats['median']:.2f}" if benchmark.enabled else "-",
    }
    report("Error on a held-out quarter of the rows, as a mean over random splits", cells)
    assert np.mean(errors) < (0.5 if is_logistic else 1.1), "worse than a guess"
