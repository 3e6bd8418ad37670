"""What the four estimators share: reading the data, and one fit for each response."""

import numbers
import warnings
from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, is_classifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_array
from sklearn.utils.validation import check_is_fitted, validate_data

import hpgsrn
from hpgsrn import InputError, LeastSquares, Logistic, Status
from hpgsrn.porting import (
    Array,
    Matrix,
    require_between,
    require_count,
    require_nonnegative,
    require_unmasked,
)

from .model import Model


class Data(NamedTuple):
    X: Matrix
    y: Array
    weights: Array


class Estimator(BaseEstimator, ABC):  # type: ignore[misc]
    """A regressor or classifier supplies the abstract methods, and `fitting` supplies `fit`.

    Users' pickles hold `_alpha` and `_factors`, so those keep their names.
    """

    coef_: Array

    @abstractmethod
    def _learn_responses(self, data: Data) -> list[LeastSquares] | list[Logistic]:
        """Note what `predict` must know of y, and return a loss for each model to fit."""

    @abstractmethod
    def _store(self, coefs: Array, intercepts: Array) -> None:
        """Set `coef_` and `intercept_` from a row and an entry for each model."""

    def _starts(self) -> Array:
        """The rows of `coef_` that `_store` was given."""
        return np.atleast_2d(self.coef_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _read(self, X: Any, y: Any, sample_weight: Any, **options: Any) -> Data:
        require_unmasked("X", X)
        require_unmasked("y", y)
        X, y = validate_data(
            self,
            X,
            y,
            dtype=np.float64,
            accept_sparse="csc",
            order="F",
            y_numeric=not is_classifier(self),
            **options,
        )
        weights = nonnegative_vector("sample_weight", sample_weight, len(y), "samples")
        if not weights.any():
            raise InputError("every sample_weight is zero")
        return Data(X, y, weights)

    def _models(self, data: Data) -> list[Model]:
        require_between("q", self.q, 0, 1)
        require_nonnegative("tol", self.tol)
        require_count("max_iter", self.max_iter)
        for name in ("fit_intercept", "standardize"):
            if getattr(self, name) not in (False, True):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        columns = data.X.shape[1]
        factors = nonnegative_vector("penalty_factors", self.penalty_factors, columns, "features")
        return [
            Model(
                data.X,
                loss,
                float(self.q),
                data.weights,
                intercept=self.fit_intercept,
                standardize=self.standardize,
                factors=factors,
                tol=float(self.tol),
                max_iter=self.max_iter,
            )
            for loss in self._learn_responses(data)
        ]

    def _fit(self, models: list[Model], alpha: float, starts: Array | None = None) -> Self:
        shape = len(models), self.n_features_in_
        if starts is None or starts.shape != shape:
            starts = np.zeros(shape)
        fits = [model.fit(alpha, x0) for model, x0 in zip(models, starts, strict=True)]
        for status in {fit.status for fit in fits} - {Status.CONVERGED}:
            remedy = "max_iter" if status is Status.ITERATION_LIMIT else "tol or alpha"
            message = f"the solver ended as '{status}'; try a larger {remedy}"
            warnings.warn(message, ConvergenceWarning, stacklevel=3)
        self._alpha, self._factors = alpha, fits[0].factors
        self.n_iter_ = max(1, *(fit.iterations for fit in fits))
        self._store(np.array([fit.coef for fit in fits]), np.array([fit.intercept for fit in fits]))
        return self

    def _scores(self, X: Any) -> Array:
        check_is_fitted(self, "coef_")
        require_unmasked("X", X)
        X = validate_data(self, X, accept_sparse=("csr", "csc"), reset=False)
        return np.asarray(X @ self.coef_.T + self.intercept_)

    def _as_problem(
        self, data: Data, base: LeastSquares | Logistic, coef: Array
    ) -> tuple[hpgsrn.Problem, Array]:
        """The penalty factors become scales of the columns."""
        if not self._factors.all():
            raise InputError("with a penalty factor of 0, the model is not of the paper's form")
        X = _exactly_centred(data.X, data.weights) if self.fit_intercept else data.X
        scales = self._factors ** (1 / self.q)
        A = X @ sparse.diags_array(1 / scales) if sparse.issparse(X) else X / scales
        loss = hpgsrn.ModelLoss(base, weights=data.weights, intercept=self.fit_intercept)
        return hpgsrn.Problem(A, loss, self._alpha * data.weights.sum(), self.q), coef * scales


def _exactly_centred(X: Matrix, weights: Array) -> Matrix:
    """Move each column that lies far from 0, as timestamps do, by its entry that is nearest to 0.

    The intercept absorbs the move, and scaling the column then loses none of its variation. Floats
    within a factor of 2 of each other have an exact difference (Sterbenz's lemma).
    """
    counted = X[weights > 0]
    low, high = counted.min(axis=0), counted.max(axis=0)
    if sparse.issparse(X):
        low, high = low.toarray().ravel(), high.toarray().ravel()
    is_far_above, is_far_below = high / 2 <= low, high <= low / 2
    centres = np.select([is_far_above, is_far_below], [low, high], default=0)
    if sparse.issparse(X):
        return X - sparse.csc_array(np.ones((len(weights), 1))) @ sparse.csc_array([centres])
    return X - centres


def nonnegative_vector(name: str, values: Any, size: int, of: str) -> Array:
    """A number stands for `size` copies of itself, and None for ones."""
    if values is None:
        return np.ones(size)
    if isinstance(values, numbers.Real):
        values = np.full(size, values)
    require_unmasked(name, values)
    array = check_array(values, ensure_2d=False, dtype=np.float64, input_name=name)
    if array.shape != (size,):
        raise InputError(f"{name} has shape {array.shape}, but there are {size} {of}")
    if array.min() < 0:
        raise InputError(f"{name} must be 0 or more, but one entry is {array.min():g}")
    return np.asarray(array)
