"""How α is chosen: the folds, the grid, and the held-out losses."""

from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy import sparse
from sklearn import model_selection
from sklearn.datasets import load_diabetes
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import log_loss
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, LeaveOneGroupOut
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import hpgsrn
from hpgsrn_fast import (
    LqClassifier,
    LqClassifierCV,
    LqRegressor,
    LqRegressorCV,
    cross_validate,
    solve,
)
from hpgsrn_fast.estimators.folds import shuffled_folds

from .table import labels

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")
without_a_warning = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def patients():
    """Six nearly equal rows for each of 30 patients, whose responses are pure noise."""
    rng, groups = np.random.default_rng(1), np.repeat(np.arange(30), 6)
    X = rng.standard_normal((30, 60))[groups] + 0.05 * rng.standard_normal((180, 60))
    return X, np.sign(rng.standard_normal(30))[groups], groups


def least_share(model):
    """The least held-out loss over the empty model's. If groups leak, it is under 0.05."""
    means = model.loss_path_.mean(axis=1)
    return means.min() / means[0]


@pytest.mark.parametrize("kind", [LqRegressorCV, LqClassifierCV])
@pytest.mark.parametrize("cv", [None, 3, GroupKFold(4)], ids=str)
@pytest.mark.parametrize("routing", [False, True])
@without_a_warning
def test_whole_groups_are_held_out(patients, kind, cv, routing):
    X, y, groups = patients
    order = np.random.default_rng(0).permutation(180)
    names = pd.Series([f"patient {k}" for k in groups[order]], index=order)
    with sklearn.config_context(enable_metadata_routing=routing):
        model = kind(alphas=12, cv=cv).fit(sparse.csr_array(X[order]), y[order], 1 + order, names)
    assert least_share(model) > 0.4


@pytest.mark.parametrize(
    "inner",
    [
        LqRegressorCV(alphas=12),
        LqRegressorCV(alphas=12, cv=3),
        LqRegressorCV(alphas=12, cv=GroupKFold(3)),
    ],
    ids=lambda inner: str(inner.cv),
)
def test_routed_groups_reach_the_folds_unasked(patients, inner):
    X, y, groups = patients
    with sklearn.config_context(enable_metadata_routing=True):
        outer = model_selection.cross_validate(
            make_pipeline(inner),
            X,
            y,
            cv=GroupKFold(2),
            params={"groups": groups},
            return_estimator=True,
        )
    assert all(least_share(pipeline[-1]) > 0.2 for pipeline in outer["estimator"])


def test_a_splitter_gets_metadata_under_its_alias(patients):
    X, y, groups = patients
    with sklearn.config_context(enable_metadata_routing=True):
        splitter = LeaveOneGroupOut().set_split_request(groups="ward")
        model = LqRegressorCV(alphas=5, cv=splitter).fit(X, y, ward=groups % 3)
    assert model.loss_path_.shape[1] == 3
    with pytest.raises(TypeError, match="ward"):
        model.fit(X, y, ward=groups % 3)


@pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
@pytest.mark.parametrize("cv", [KFold(4), [(np.arange(100), np.arange(100, 180))]])
@pytest.mark.parametrize("routing", [False, True])
def test_a_cv_that_divides_a_group_is_warned_of(patients, cv, routing):
    X, y, groups = patients
    setting = sklearn.config_context(enable_metadata_routing=routing)
    with setting, pytest.warns(UserWarning, match="some rows of a group"):
        LqRegressorCV(alphas=3, cv=cv).fit(X, y, groups=groups)


@pytest.mark.parametrize(
    ("cv", "groups", "message"),
    [
        (None, np.arange(199), "there are 200 samples"),
        (KFold(3), np.arange(201), "there are 200 samples"),
        (None, np.zeros(200), "two groups or more"),
        (4, np.arange(200) % 3, "the 3 groups"),
        (None, [*"ab" * 99, None, "a"], "missing value, at index 198"),
    ],
)
def test_bad_groups_are_refused(table, cv, groups, message):
    with pytest.raises(hpgsrn.InputError, match=message):
        LqRegressorCV(cv=cv).fit(*table, groups=groups)


def test_the_groups_that_hold_a_rare_class_are_spread_over_the_folds():
    groups, classes = np.arange(200) // 4, np.zeros(200)
    classes[[1, 42, 83, 121, 162]] = 1
    folds = shuffled_folds(classes, 5, groups)
    assert [classes[test].sum() for _, test in folds] == [1] * 5
    assert sorted(np.concatenate([test for _, test in folds])) == list(range(200))
    assert not any(set(groups[train]) & set(groups[test]) for train, test in folds)


def test_a_fold_counts_for_the_classes_that_it_can_train_on(table):
    X, y = table[0], labels(table[1])
    y[:2] = "A", "B"
    splits = [(np.flatnonzero(np.arange(200) % 2 != k), np.arange(k, 200, 2)) for k in (0, 1)]
    model = LqClassifierCV(alphas=[0.05], cv=splits).fit(X, y)
    for (train, test), found in zip(splits, model.loss_path_[0], strict=True):
        expected = 0
        for label in np.unique(y[train]):
            alone = LqClassifier(0.05).fit(X[train], y[train] == label)
            expected += log_loss(y[test] == label, alone.predict_proba(X[test]), labels=[0, 1])
        assert found == pytest.approx(expected, rel=1e-6)


def test_a_fold_with_one_class_to_train_on_is_left_out(table):
    model = LqClassifierCV(alphas=[10]).fit(table[0], np.arange(200) == 0)
    assert np.isnan(model.loss_path_).sum() == 1


@pytest.mark.parametrize("factors", [None, [1, 0, 1, 1, 1, 1, 1, 2]])
@pytest.mark.parametrize(
    ("kind", "fixed"), [(LqRegressorCV, LqRegressor), (LqClassifierCV, LqClassifier)]
)
def test_the_grid_starts_at_the_least_alpha_that_empties_every_fold(table, kind, fixed, factors):
    X, y = table
    y = y if fixed is LqRegressor else labels(y)
    top = kind(alphas=1, cv=KFold(3), penalty_factors=factors).fit(X, y).alphas_[0]

    def columns_used(alpha):
        row_sets = [np.arange(200), *(train for train, _ in KFold(3).split(X))]
        fits = [fixed(alpha, penalty_factors=factors).fit(X[rows], y[rows]) for rows in row_sets]
        return {j for fit in fits for j in np.flatnonzero(fit.coef_)}

    assert columns_used(top) == ({1} if factors else set())
    assert columns_used(top / 1.02) > columns_used(top)


def test_the_empty_model_is_scored():
    X, y = np.random.default_rng(4).standard_normal((50, 300)), np.arange(50) % 2
    np.testing.assert_allclose(LqClassifierCV().fit(X, y).loss_path_[0], np.log(2))
    found = cross_validate(hpgsrn.Problem(X, hpgsrn.Logistic(2 * y - 1), 1))
    np.testing.assert_allclose(found.losses[0], np.log(2))


@pytest.mark.parametrize(("dominant", "shape"), [(1e9, (120, 8)), (1e4, (80, 300))])
@without_a_warning
def test_the_grid_goes_on_past_a_column_that_dominates(dominant, shape):
    rng = np.random.default_rng(1)
    X = rng.standard_normal(shape)
    y = X[:, :4] @ [dominant, 3, -2, 1] + 0.1 * rng.standard_normal(len(X))
    found = cross_validate(hpgsrn.Problem(X, hpgsrn.LeastSquares(y), 1))
    for x in (LqRegressorCV().fit(X, y).coef_, found.path[found.best].x):
        np.testing.assert_allclose(x[:4], [dominant, 3, -2, 1], atol=0.1, rtol=0)


@pytest.mark.parametrize("factor", [1e-6, 1e-15])
@without_a_warning
def test_the_grid_goes_on_past_a_column_that_is_favoured(factor):
    X, y = load_diabetes(return_X_y=True)
    factors = [factor] + [1] * 9
    # All ten columns, without a penalty, give an R² of 0.518; the first alone gives 0.035.
    assert LqRegressorCV(penalty_factors=factors).fit(X, y).score(X, y) > 0.49
    assert LqClassifierCV(penalty_factors=factors).fit(X, y > 140).score(X, y > 140) > 0.7


def test_a_favoured_column_that_misleads_does_not_end_the_grid(table):
    X, y = table
    blurred = y - y.mean() + y.std() * np.random.default_rng(2).standard_normal(200)
    X[:, 1] = blurred * np.repeat([1, -1], 100)  # Each half teaches the other's opposite.
    model = LqRegressorCV(cv=2, penalty_factors=np.where(np.arange(8) == 1, 1e-6, 1)).fit(X, y)
    assert model.loss_path_.mean(axis=1)[10:20].min() > 2 * model.loss_path_[0].mean()
    assert model.score(X, y) > 0.99


@pytest.mark.parametrize("kind", [LqRegressorCV, LqClassifierCV])
@without_a_warning
def test_a_perfect_fit_ends_the_grid_without_a_warning(table, kind):
    X = table[0]
    X[:100, 1] += 100
    y = X[:, 1] if kind is LqRegressorCV else X[:, 1] > 50
    model = kind().fit(X, y)
    assert np.flatnonzero(model.coef_).tolist() == [1]
    assert model.score(X, y) > 1 - 1e-12


@pytest.mark.parametrize(
    "options",
    [
        {"alphas": [2, 1, 0.5]},
        {"alphas": [1e3, 1e2]},
        {"eps": 0.1},
        {"eps": 1e-3, "penalty_factors": [1, 1e-9, 1, 1, 1, 1, 1, 1]},
        {"penalty_factors": [1, 1e-40, 1, 1, 1, 1, 1, 1]},
    ],
)
def test_a_grid_that_runs_out_is_warned_of(table, options):
    with pytest.warns(hpgsrn.SolverWarning, match="a smaller one might do better"):
        model = LqRegressorCV(**options).fit(*table)
    assert model.alphas_[-1] / model.alphas_[0] > 0.99 * options.get("eps", 1e-30)


@pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
def test_tol_and_max_iter_reach_the_folds(table):
    X, y = table[0], labels(table[1])

    def losses(**options):
        return LqClassifierCV(alphas=[1e-2, 1e-3], **options).fit(X, y).loss_path_

    assert abs(losses(tol=0.5) - losses()).max() > 1e-5
    with pytest.warns(ConvergenceWarning) as caught:
        assert abs(losses(max_iter=1) - losses()).max() > 1e-2
    assert "in a fold" in str(caught[0].message)


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("backend", ["threading", "multiprocessing"])
def test_no_backend_of_joblib_changes_anything(table, backend):
    alone = LqRegressorCV(alphas=12).fit(*table)
    with joblib.parallel_config(backend, max_nbytes=100):  # So processes get read-only arrays.
        shared = LqRegressorCV(alphas=12, n_jobs=2).fit(*table)
    np.testing.assert_allclose(shared.loss_path_, alone.loss_path_, rtol=1e-7)


def test_the_chosen_lam_is_enough_to_get_the_chosen_model():
    """The columns are so alike that a path ends at other minimisers than single solves do."""
    rng = np.random.default_rng(0)
    for _ in range(5):
        A = rng.standard_normal((40, 200)) + rng.standard_normal((40, 1))
        b = A[:, :8].sum(axis=1) + rng.standard_normal(40)
        found = cross_validate(problem := hpgsrn.Problem(A, hpgsrn.LeastSquares(b), 1))
        again = solve(replace(problem, lam=found.lams[found.best]))
        np.testing.assert_allclose(found.path[found.best].x, again.x, rtol=1e-6)


@pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
def test_the_held_out_losses_are_those_of_separate_fits(table):
    X, y = table
    alphas, groups = [1, 0.1, 0.01], np.arange(200) // 10
    model = LqRegressorCV(alphas=alphas, cv=GroupKFold(3)).fit(X, y, groups=groups)
    search = GridSearchCV(
        make_pipeline(StandardScaler(), LqRegressor(standardize=False)),
        {"lqregressor__alpha": alphas},
        cv=GroupKFold(3),
        scoring="neg_mean_squared_error",
    ).fit(X, y, groups=groups)
    expected = -search.cv_results_["mean_test_score"] / 2
    np.testing.assert_allclose(model.loss_path_.mean(axis=1), expected, rtol=1e-4)
    assert model.alpha_ == search.best_params_["lqregressor__alpha"]


def test_a_grid_ends_early_only_if_it_is_automatic_and_overfits():
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((40, 200)), rng.standard_normal(40)
    assert len(LqRegressorCV().fit(X, y).alphas_) < 50
    assert len(LqRegressorCV(alphas=np.geomspace(1, 1e-3, 35)).fit(X, y).alphas_) == 35


def test_cross_validate_speaks_in_the_problems_own_lam(table):
    X, y = table
    X, ticks = X / X.std(axis=0), []
    problem = hpgsrn.Problem(X, hpgsrn.ModelLoss(hpgsrn.LeastSquares(y), intercept=True), 1)
    found = cross_validate(problem, callback=lambda *counts: ticks.append(counts))
    model = LqRegressorCV(standardize=False).fit(X, y)
    assert found.lams[found.best] == pytest.approx(200 * model.alpha_)
    np.testing.assert_allclose(found.path[found.best].x, model.coef_, rtol=1e-6)
    assert ticks[-1] == (found.losses.size, 250)
    with pytest.raises(hpgsrn.InputError, match="200 rows"):
        cross_validate(problem, 201)
