"""The four estimators: what they minimise, and how they behave within scikit-learn."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.special import expit
from sklearn.base import clone
from sklearn.datasets import load_iris
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_selection import SelectFromModel
from sklearn.utils import compute_sample_weight
from sklearn.utils.estimator_checks import check_estimator

import hpgsrn
from hpgsrn_checks.certificate import certify
from hpgsrn_fast import LqClassifier, LqClassifierCV, LqRegressor, LqRegressorCV, Validation

from .table import TRUTH, labels

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")


@pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize(
    "estimator",
    [
        LqRegressor(),
        LqClassifier(),
        LqRegressorCV(alphas=6, eps=1e-3),
        LqClassifierCV(alphas=4, eps=1e-2, cv=2),
    ],
    ids=lambda estimator: type(estimator).__name__,
)
def test_scikit_learn_finds_no_fault(estimator):
    check_estimator(estimator)


@pytest.mark.parametrize("kind", [LqRegressor, LqClassifier])
@pytest.mark.parametrize(("intercept", "standardize"), [(1, 1), (1, 0), (0, 1), (0, 0)])
def test_the_documented_objective_is_stationary(table, kind, intercept, standardize):
    X, y = table
    y = y - 1e4 if kind is LqRegressor else labels(y)
    weights, factors, q = np.arange(200) % 3, np.linspace(0.5, 2, 8), 0.6
    options = {"fit_intercept": intercept, "standardize": standardize, "penalty_factors": factors}
    model = kind(0.003, q=q, **options).fit(X, y, weights)
    w, shares = model.coef_.ravel(), weights / weights.sum()
    z = X @ w + model.intercept_
    slopes = shares * (z - y if kind is LqRegressor else expit(z) - (y == "yes"))
    scales = np.sqrt(shares @ (X - intercept * shares @ X) ** 2) if standardize else 1
    penalties, S = 0.003 * factors * abs(scales * w) ** q, w != 0
    assert S.sum() >= 2
    np.testing.assert_allclose(-(slopes @ X)[S], q * penalties[S] / w[S], rtol=1e-4)
    assert slopes.sum() == pytest.approx(0, abs=1e-10) if intercept else model.intercept_ == 0
    assert certify(*model.as_problem(X, y, weights)).radius < 1e-5


@pytest.mark.parametrize("store", [np.array, sparse.csr_matrix, pd.DataFrame])
def test_the_defaults_find_the_model(table, store):
    X, y = table
    model = LqRegressorCV().fit(store(X), y)
    np.testing.assert_allclose(model.coef_ * X.std(axis=0), TRUTH * X.std(axis=0), atol=0.06)
    assert model.score(store(X), y) > 0.99
    assert LqClassifierCV().fit(store(X), labels(y)).score(store(X), labels(y)) > 0.9
    assert certify(*model.as_problem(store(X), y)).radius < 1e-6
    assert (model.coef_ == LqRegressor(model.alpha_).fit(store(X), y).coef_).all()


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_change_no_prediction(table, unit):
    X, y = table
    other = X * np.geomspace(unit, 1 / unit, 8)
    for given, rescaled in [
        (LqRegressor(0.02), LqRegressor(0.02 * unit**1.5)),
        [LqRegressorCV()] * 2,
    ]:
        expected = given.fit(X, y).predict(X)
        np.testing.assert_allclose(
            rescaled.fit(other, unit * y).predict(other) / unit, expected, 1e-11
        )
    chances = [LqClassifierCV().fit(M, labels(y)).predict_proba(M) for M in (X, other)]
    np.testing.assert_allclose(*chances, atol=1e-7)


def test_three_classes_are_each_fitted_against_the_rest():
    iris = load_iris(as_frame=True)
    X, y = iris.data, iris.target_names[iris.target]
    model = LqClassifier().fit(X, y)
    assert list(model.feature_names_in_) == list(X.columns)
    for label, coef in zip(model.classes_, model.coef_, strict=True):
        assert (coef == LqClassifier().fit(X, y == label).coef_).all()
        assert certify(*model.as_problem(X, y, label=label)).ok
    with pytest.raises(hpgsrn.InputError, match="label must name"):
        model.as_problem(X, y)


def test_a_constant_column_or_response_gets_no_coefficient(table):
    X, y = table
    rounding_noise = np.where(y > np.median(y), 0.1 + 0.2, 0.3)
    X = np.c_[X, np.zeros(200), np.full(200, 0.1), rounding_noise]
    assert not LqRegressor(1e-6).fit(X, y).coef_[8:].any()
    flat = LqRegressorCV().fit(X, np.full(200, 0.7))
    assert (flat.coef_.any(), flat.intercept_) == (False, pytest.approx(0.7))


def test_a_warm_start_is_used_and_a_limit_is_reported(table):
    X, y = table
    model = LqClassifier(warm_start=True).fit(X, labels(y))
    assert model.n_iter_ > 3
    assert model.fit(X, labels(y)).n_iter_ == 1
    with pytest.warns(ConvergenceWarning, match="max_iter"):
        clone(model).set_params(max_iter=1).fit(X, labels(y))


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (LqRegressor(0), "alpha must"),
        (LqRegressor(q=1), "q must"),
        (LqRegressor(standardize="no"), "standardize must"),
        (LqRegressor(penalty_factors=[1, 2]), "8 features"),
        (LqRegressor(penalty_factors=-np.ones(8)), "0 or more"),
        (LqRegressorCV(alphas=[1, 0]), "above 0"),
        (LqRegressorCV(eps=2), "eps must"),
        (LqClassifier(class_weight="even"), "class_weight must be 'balanced'"),
        (LqClassifier(class_weight={0: -1}), "class_weight must be 0 or more"),
        (LqClassifier(class_weight={"0": 2}), r"names \['0'\], but the classes are \[0, 1\]"),
        (LqClassifier(class_weight={0: 0}), "two classes with weight"),
        (LqClassifier(class_weight={0: 0, 1: 0}), "two classes with weight"),
    ],
)
def test_a_bad_parameter_is_named(table, estimator, message):
    with pytest.raises(hpgsrn.InputError, match=message):
        estimator.fit(table[0], np.arange(200) % 2)


@pytest.mark.parametrize("name", ["X", "y", "sample_weight"])
def test_what_a_mask_hides_is_not_fitted(table, name):
    data = dict(zip("Xy", table, strict=True), sample_weight=np.ones(200))
    data[name] = np.ma.masked_equal(data[name], data[name].max())
    with pytest.raises(hpgsrn.InputError, match=f"{name} has masked"):
        LqRegressor().fit(**data)


def test_what_a_mask_hides_is_not_predicted_from(table):
    with pytest.raises(hpgsrn.InputError, match="X has masked"):
        LqRegressor().fit(*table).predict(np.ma.masked_greater(table[0], 0))


@pytest.mark.parametrize("kind", [LqClassifier, LqClassifierCV])
@pytest.mark.parametrize("class_weight", ["balanced", {"yes": 5}])
def test_a_class_weight_multiplies_the_sample_weights(table, kind, class_weight):
    X, y, copies = table[0], labels(table[1]), 1 + np.arange(200) % 3
    of_copies = compute_sample_weight(class_weight, y.repeat(copies))
    weights = copies * of_copies[copies.cumsum() - 1]
    model, expected = kind(class_weight=class_weight).fit(X, y, copies), kind().fit(X, y, weights)
    np.testing.assert_allclose(model.predict_proba(X), expected.predict_proba(X), atol=1e-6)
    problem, x = model.as_problem(X, y, copies)
    np.testing.assert_allclose(problem.loss.weights, weights)
    assert certify(problem, x).radius < 1e-5


@pytest.mark.parametrize(
    "model", [LqClassifier(warm_start=True), LqClassifierCV(alphas=8, class_weight="balanced")]
)
def test_a_class_without_weight_is_kept_and_never_predicted(model):
    X, y = load_iris(return_X_y=True)
    for _ in range(2):
        model.fit(X, y, sample_weight=1.0 * (y != 1))
    assert model.classes_.tolist() == [0, 1, 2]
    assert (model.predict(X)[y != 1] == y[y != 1]).all()
    assert not model.predict_proba(np.r_[X, 1e4 * X, -1e4 * X])[:, 1].any()
    assert np.isfinite(model.decision_function(X)).all()
    assert certify(*model.as_problem(X, y, 1.0 * (y != 1), label=2)).ok
    with pytest.raises(hpgsrn.InputError, match="has no weight"):
        model.as_problem(X, y, label=1)


@pytest.mark.parametrize("kind", [LqRegressor, LqClassifier])
@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize(("offset", "missing"), [(1.7e9, [7]), (-1.7e15, [])])
def test_timestamps_are_certified(table, kind, store, offset, missing):
    X, y = table
    y = y if kind is LqRegressor else labels(y)
    X[:, 0] = X[:, 0].round()  # So that adding the offset is exact.
    far, weights = X + offset * np.eye(8)[0], np.ones(200)
    far[missing, 0] = weights[missing] = 0  # A missing time, in a row that does not count.
    near_problem, near_x = kind().fit(X, y, weights).as_problem(X, y, weights)
    with warnings.catch_warnings():
        if missing and store is not np.array:
            # A sparse column with a gap is not centred, so rounding decides whether tol is met.
            warnings.filterwarnings("ignore", "the solver ended as 'stalled'")
        problem, x = kind().fit(store(far), y, weights).as_problem(store(far), y, weights)
    assert x[0] != 0
    assert certify(problem, x).radius < 1e-5
    loss = problem.loss.value(problem.A @ x)
    assert loss == pytest.approx(near_problem.loss.value(near_problem.A @ near_x), rel=1e-6)


@pytest.mark.parametrize(("alpha", "support"), [(0.01, [0, 2, 5]), (100, [])])
def test_the_documented_threshold_selects_exactly_the_support(table, alpha, support):
    X, y = table
    selector = SelectFromModel(LqRegressor(alpha), threshold=np.finfo(float).tiny)
    assert selector.fit(X * 1e9, y).get_support(indices=True).tolist() == support


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
def test_pickles_from_the_first_release_of_the_estimators_still_work():
    """The sample has each class, fitted by that release, with its y and its predictions."""
    stored = pickle.loads((Path(__file__).parents[2] / "samples/estimators.pickle").read_bytes())
    X = stored["X"]
    assert type(stored["validation"]) is Validation
    kinds = [type(model) for model, _, _ in stored["fits"]]
    assert kinds == [LqRegressor, LqRegressorCV, LqClassifier, LqClassifierCV]
    for model, y, predictions in stored["fits"]:
        np.testing.assert_allclose(model.predict(X) * 1.0, predictions * 1.0)
        assert repr(clone(model)) == repr(model)
        label = {"label": 0} if type(model) is LqClassifierCV else {}
        assert certify(*model.as_problem(X, y, **label)).ok
        assert (clone(model).fit(X, y).coef_ == model.fit(X, y).coef_).all()
