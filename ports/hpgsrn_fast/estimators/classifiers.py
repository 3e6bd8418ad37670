"""Sparse logistic regression, for scikit-learn."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_expit, log_softmax
from sklearn.base import ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from hpgsrn import InputError, Logistic, Problem
from hpgsrn.porting import Array

from .base import Data, Estimator, nonnegative_vector
from .fitting import GivenAlpha, ValidatedAlpha

_NEVER = -1e30
"""The log odds of a class without weight. Scikit-learn's metrics would refuse −∞."""


class _Classifier(ClassifierMixin, Estimator):  # type: ignore[misc]
    class_weight: Any

    def decision_function(self, X: Any) -> Array:
        """The log odds of the second class or, if there are more, of each against the rest."""
        scores = self._scores(X)
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: Any) -> Array:
        """The likeliest class of each row."""
        best = self._log_odds(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def predict_proba(self, X: Any) -> Array:
        """Each class's probability against the rest, scaled so that a row's sum to 1."""
        return np.asarray(np.exp(self.predict_log_proba(X)))

    def predict_log_proba(self, X: Any) -> Array:
        """The logarithm of `predict_proba`."""
        return np.asarray(log_softmax(log_expit(self._log_odds(X)), axis=1))

    def as_problem(
        self, X: Any, y: Any, sample_weight: Any = None, *, label: Any = None
    ) -> tuple[Problem, Array]:
        """Restate the fit as the paper's problem, so that `hpgsrn_checks.certify` can judge it.

        Parameters
        ----------
        X, y, sample_weight
            What `fit` was given.
        label : optional
            With more than two classes there is a problem for each, and this names one.

        Returns
        -------
        problem : hpgsrn.Problem
            Its columns are scaled, and with an intercept some are shifted.
        x : ndarray
            The coefficients of those columns.
        """
        check_is_fitted(self, "coef_")
        labels = self._positive_labels().tolist()
        if len(labels) == 1:
            label = labels[0]
        if label not in labels:
            raise InputError(f"label must name one of the classes {labels}, not {label!r}")
        row = labels.index(label)
        if self.intercept_[row] == _NEVER:
            raise InputError(f"the class {label!r} has no weight, so no model was fitted for it")
        data = self._read(X, y, sample_weight, reset=False)
        return self._as_problem(data, _against_the_rest(data.y, label), self.coef_[row])

    def _log_odds(self, X: Any) -> Array:
        scores = self._scores(X)
        return np.hstack([-scores, scores]) if len(self.classes_) == 2 else scores

    def _positive_labels(self) -> Array:
        """The class of each row of `coef_`."""
        return np.asarray(self.classes_[1:] if len(self.classes_) == 2 else self.classes_)

    def _read(self, X: Any, y: Any, sample_weight: Any, **options: Any) -> Data:
        X, y, weights = super()._read(X, y, sample_weight, **options)
        check_classification_targets(y)
        classes, row_classes = np.unique(y, return_inverse=True)
        totals = np.bincount(row_classes, weights)
        return Data(X, y, weights * _class_weights(self.class_weight, classes, totals)[row_classes])

    def _learn_responses(self, data: Data) -> list[Logistic]:
        weighted = np.unique(data.y[data.weights > 0])
        if len(weighted) == 0:
            raise InputError("y needs two classes with weight, but class_weight leaves none")
        if len(weighted) == 1:
            raise InputError(f"y needs two classes with weight, but has 1 class: {weighted[0]}")
        self.classes_ = np.unique(data.y)
        labels = self._positive_labels()
        self._has_weight = np.isin(labels, weighted)
        return [_against_the_rest(data.y, label) for label in labels[self._has_weight]]

    def _store(self, coefs: Array, intercepts: Array) -> None:
        self.coef_ = np.zeros((len(self._has_weight), coefs.shape[1]))
        self.intercept_ = np.full(len(self._has_weight), _NEVER)
        self.coef_[self._has_weight] = coefs
        self.intercept_[self._has_weight] = intercepts

    def _starts(self) -> Array:
        return np.asarray(self.coef_[self.intercept_ != _NEVER])


def _against_the_rest(y: Array, label: Any) -> Logistic:
    return Logistic(np.where(y == label, 1, -1))


def _class_weights(class_weight: Any, classes: Array, totals: Array) -> Array:
    """A multiplier for each class, given the total sample weight of each."""
    if class_weight is None:
        return np.ones(len(classes))
    if isinstance(class_weight, str) and class_weight == "balanced":
        equal_share = totals.sum() / np.count_nonzero(totals)
        return np.asarray(equal_share / np.where(totals > 0, totals, np.inf))
    if not isinstance(class_weight, Mapping):
        raise InputError(f"class_weight must be 'balanced', a dict or None, not {class_weight!r}")
    labels = classes.tolist()
    strangers = [label for label in class_weight if label not in labels]
    unnamed = [label for label in labels if label not in class_weight]
    # A stranger alone is no mistake: a fold of an outer cross-validation may lack a class.
    if strangers and unnamed:
        raise InputError(f"class_weight names {strangers}, but the classes are {labels}")
    multipliers = [class_weight.get(label, 1) for label in labels]
    return nonnegative_vector("class_weight", multipliers, len(labels), "classes")


@dataclass(eq=False, repr=False, kw_only=True)
class LqClassifier(_Classifier, GivenAlpha):
    """Logistic regression with an ℓq penalty, which sets most coefficients to exactly 0.

    With the labels as y = ±1, it finds a local minimiser, over the coefficients w and the intercept
    c, of::

        mean(log(1 + exp(−y·(Xw + c)))) + alpha · Σ_j p_j |s_j w_j|^q

    With more than two classes, each is fitted against the rest.

    Parameters
    ----------
    alpha : float, default 0.01
        The strength of the penalty, above 0. A larger one keeps fewer columns. `LqClassifierCV`
        chooses it for you.
    q : float, default 0.5
        The exponent, strictly between 0 and 1. Near 1 the penalty is nearly the lasso's.
    fit_intercept : bool, default True
        If False, c is 0.
    standardize : bool, default True
        If True, s_j is the standard deviation of column j, or its root mean square if there is no
        intercept, so that the columns' units do not matter. If False, s_j is 1.
    penalty_factors : array of shape (n_features,), optional
        The p_j, which are 1 by default. A factor of 0 leaves its column unpenalised. If such a
        column separates the classes, there is no minimiser, and the fit ends at a large w_j.
    class_weight : "balanced" or dict, optional
        A dict from labels to numbers multiplies each row's sample weight by its class's number, or
        by 1 if it has none. "balanced" gives every class the same total weight.
    warm_start : bool, default False
        If True, `fit` starts from the last `coef_`.
    tol : float, default 1e-9
        A fit ends when the loss's slope along each nonzero coefficient cancels the penalty's, to
        this relative error.
    max_iter : int, default 50000
        The most steps in a fit. Reaching it gives a `ConvergenceWarning`.

    Attributes
    ----------
    classes_ : ndarray
        The labels in y, sorted. One whose rows have no weight is kept, with the probability 0.
    coef_ : ndarray of shape (1, n_features) or (n_classes, n_features)
        w, in the units of X. With two classes, a positive entry favours `classes_[1]`.
    intercept_ : ndarray of shape (1,) or (n_classes,)
        c.
    n_iter_ : int
        The most steps that a class took.
    n_features_in_, feature_names_in_
        The number of columns of X, and their names if it had any.

    Examples
    --------
    >>> import numpy as np
    >>> from hpgsrn_fast import LqClassifier
    >>> X = np.random.default_rng(0).standard_normal((200, 5))
    >>> y = np.where(X[:, 2] > 0, "high", "low")
    >>> model = LqClassifier(alpha=0.05).fit(X, y)
    >>> np.flatnonzero(model.coef_)
    array([2])
    >>> model.predict([[0, 0, 1, 0, 0]]).tolist()
    ['high']
    """

    class_weight: Any = None


@dataclass(eq=False, repr=False, kw_only=True)
class LqClassifierCV(_Classifier, ValidatedAlpha):
    """`LqClassifier`, with its alpha chosen by cross-validation.

    It takes the alpha with the least log loss on held-out rows, and then fits all the rows exactly
    as `LqClassifier(alpha_)` does. The classes share one alpha.

    Parameters
    ----------
    alphas : int or list of float, default 50
        The values to try, or the size of a geometric grid. A grid starts where every fold's model
        is empty, and ends early if the held-out loss turns upward. A `hpgsrn.SolverWarning` says
        when the values ran out while a smaller one might have done better.
    eps : float, default 1e-5
        The grid's last value over its first. Above 1e-5, the grid never goes past it. Otherwise
        it goes on while a smaller alpha could predict clearly better.
    cv : int, splitter or list of (train, test), optional
        As in scikit-learn. The default is five folds, shuffled with a fixed seed, each with its
        share of every class.
    n_jobs : int, optional
        How many folds are fitted at once. The default is one.
    q : float, default 0.5
        The penalty's exponent, strictly between 0 and 1.
    fit_intercept : bool, default True
        Whether the model has an intercept.
    standardize : bool, default True
        Whether the penalty is that of columns scaled to a standard deviation of 1.
    penalty_factors : array of shape (n_features,), optional
        A multiplier for each column's penalty.
    class_weight : "balanced" or dict, optional
        As in `LqClassifier`. It is worked out on all the rows, and weights the held-out loss too.
    tol : float, default 1e-9
        The relative accuracy of each fit, in the folds too.
    max_iter : int, default 50000
        The most steps in each fit, in the folds too.

    Attributes
    ----------
    alpha_ : float
        The chosen value.
    alphas_ : ndarray
        The values that were tried, decreasing.
    loss_path_ : ndarray of shape (len(alphas_), n_folds)
        The mean log loss on the held-out rows. With more than two classes, it is summed over the
        classes in the fold's training rows. A fold that trains on one class is NaN, and left out.
    classes_, coef_, intercept_, n_iter_, n_features_in_, feature_names_in_
        As in `LqClassifier`.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from hpgsrn_fast import LqClassifierCV
    >>> X, y = load_iris(return_X_y=True)
    >>> model = LqClassifierCV(class_weight="balanced").fit(X, y)
    >>> model.coef_.shape, model.score(X, y) > 0.9
    ((3, 4), True)
    """

    class_weight: Any = None
