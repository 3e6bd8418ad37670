"""The estimators for scikit-learn. docs/estimators.md describes their parameters."""

from typing import Any

import numpy as np
from scipy.special import log_expit, log_softmax
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from hpgsrn import InputError, LeastSquares, Logistic, Problem
from hpgsrn.porting import Array

from .base import Estimator, GivenAlpha, ValidatedAlpha


class _Regressor(RegressorMixin, Estimator):  # type: ignore[misc]
    def predict(self, X: Any) -> Array:
        return self._scores(X)

    def as_problem(self, X: Any, y: Any, sample_weight: Any = None) -> tuple[Problem, Array]:
        """Problem (1.1) for the data of the fit, and the model as its x, for `certify`."""
        return self._as_problem(X, y, sample_weight, 0)

    def _learn_responses(self, y: Array, weights: Array) -> None:
        pass

    def _losses(self, y: Array) -> list[LeastSquares]:
        return [LeastSquares(y)]

    def _store(self, coefs: Array, intercepts: Array) -> None:
        self.coef_, self.intercept_ = coefs[0], float(intercepts[0])


class _Classifier(ClassifierMixin, Estimator):  # type: ignore[misc]
    def decision_function(self, X: Any) -> Array:
        """The log odds of the second class or, if there are more, of each against the rest."""
        scores = self._scores(X)
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: Any) -> Array:
        best = self._log_odds(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def predict_log_proba(self, X: Any) -> Array:
        return np.asarray(log_softmax(log_expit(self._log_odds(X)), axis=1))

    def predict_proba(self, X: Any) -> Array:
        """Each class's probability against the rest, scaled so that they sum to 1."""
        return np.asarray(np.exp(self.predict_log_proba(X)))

    def as_problem(
        self, X: Any, y: Any, sample_weight: Any = None, *, label: Any = None
    ) -> tuple[Problem, Array]:
        """Problem (1.1) for the data of the fit, and the model as its x, for `certify`.

        With more than two classes there is one problem for each, which `label` names.
        """
        check_is_fitted(self, "coef_")
        if len(classes := self.classes_.tolist()) > 2 and label not in classes:
            raise InputError(f"label must name one of the classes {classes}, not {label!r}")
        return self._as_problem(
            X, y, sample_weight, classes.index(label) if len(classes) > 2 else 0
        )

    def _log_odds(self, X: Any) -> Array:
        scores = self._scores(X)
        return np.hstack([-scores, scores]) if len(self.classes_) == 2 else scores

    def _learn_responses(self, y: Array, weights: Array) -> None:
        check_classification_targets(y)
        if len(classes := np.unique(y[weights > 0])) < 2:
            raise InputError(f"y needs two classes with weight, but has 1 class: {classes[0]}")
        self.classes_ = classes

    def _losses(self, y: Array) -> list[Logistic]:
        positives = self.classes_[1:] if len(self.classes_) == 2 else self.classes_
        return [Logistic(np.where(y == label, 1, -1)) for label in positives]

    def _store(self, coefs: Array, intercepts: Array) -> None:
        self.coef_, self.intercept_ = coefs, intercepts


class LqRegressor(_Regressor, GivenAlpha):
    """Minimise mean((y − Xw − c)²)/2 + alpha·Σ_j p_j|s_j w_j|^q over w and c.

    p is `penalty_factors`. With `standardize`, s_j is column j's standard deviation, or its root
    mean square if there is no intercept; otherwise it is 1. `coef_` and `intercept_` are w and c.
    """


class LqClassifier(_Classifier, GivenAlpha):
    """`LqRegressor`'s penalty on the mean log loss; one against the rest, for over two classes."""


class LqRegressorCV(_Regressor, ValidatedAlpha):
    """`LqRegressor` at the `alpha_` of `alphas_` whose held-out loss, in `loss_path_`, is least.

    `alphas` is a list, or the size of a grid that falls by the factor `eps` from the least α at
    which no column enters. `cv` is as in scikit-learn, but None gives five shuffled folds.
    """


class LqClassifierCV(_Classifier, ValidatedAlpha):
    """`LqClassifier` with α chosen as by `LqRegressorCV`, on the log loss. Classes share one α."""
