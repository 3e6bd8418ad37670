"""What the four estimators share: one fit for each response, at a given α or a validated one."""

import numbers
import warnings
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, is_classifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import check_cv
from sklearn.utils import check_array
from sklearn.utils.validation import check_is_fitted, validate_data

import hpgsrn
from hpgsrn import InputError, LeastSquares, Logistic, Status
from hpgsrn.porting import (
    MAX_ITERATIONS,
    Array,
    Matrix,
    real_vector,
    require_between,
    require_count,
    require_nonnegative,
    require_unmasked,
)

from . import validation
from .model import Model

_TOL = 1e-9


class Estimator(BaseEstimator, ABC):  # type: ignore[misc]
    coef_: Array

    @abstractmethod
    def _learn_responses(self, y: Array, weights: Array) -> None: ...

    @abstractmethod
    def _losses(self, y: Array) -> list[LeastSquares] | list[Logistic]: ...

    @abstractmethod
    def _store(self, coefs: Array, intercepts: Array) -> None: ...

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _read(
        self, X: Any, y: Any, sample_weight: Any, **options: Any
    ) -> tuple[Matrix, Array, Array]:
        require_unmasked("X", X)
        require_unmasked("y", y)
        options |= {"accept_sparse": "csc", "order": "F", "y_numeric": not is_classifier(self)}
        X, y = validate_data(self, X, y, dtype=np.float64, **options)
        weights = _nonnegative("sample_weight", sample_weight, len(y), "samples")
        if not weights.any():
            raise InputError("every sample_weight is zero")
        return X, y, weights

    def _models(self, X: Matrix, y: Array, weights: Array) -> list[Model]:
        require_between("q", self.q, 0, 1)
        require_nonnegative("tol", self.tol)
        require_count("max_iter", self.max_iter)
        for name in ("fit_intercept", "standardize"):
            if getattr(self, name) not in (False, True):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        factors = _nonnegative("penalty_factors", self.penalty_factors, X.shape[1], "features")
        self._learn_responses(y, weights)
        options = float(self.q), weights, self.fit_intercept, self.standardize, factors
        return [Model(X, loss, *options) for loss in self._losses(y)]

    def _fit(self, models: list[Model], alpha: float, starts: Array | None = None) -> Self:
        coefs = np.zeros((len(models), self.n_features_in_))
        starts = starts if starts is not None and starts.shape == coefs.shape else coefs.copy()
        self.n_iter_, self._alpha = 1, float(alpha)
        for model, coef, x0 in zip(models, coefs, starts, strict=True):
            end, self._factors = model.fit(self._alpha, x0, float(self.tol), self.max_iter)
            coef[end.point.S], self.n_iter_ = end.point.u, max(self.n_iter_, end.iterations)
            if end.status is not Status.CONVERGED:
                remedy = "max_iter" if end.status is Status.ITERATION_LIMIT else "tol or alpha"
                message = f"the solver ended as '{end.status}'; try a larger {remedy}"
                warnings.warn(message, ConvergenceWarning, 3)
        self._store(coefs, np.array(list(map(Model.intercept_at, models, coefs))))
        return self

    def _scores(self, X: Any) -> Array:
        check_is_fitted(self, "coef_")
        require_unmasked("X", X)
        X = validate_data(self, X, accept_sparse=("csr", "csc"), reset=False)
        return np.asarray(X @ self.coef_.T + self.intercept_)

    def _as_problem(
        self, X: Any, y: Any, sample_weight: Any, k: int
    ) -> tuple[hpgsrn.Problem, Array]:
        check_is_fitted(self, "coef_")
        if not self._factors.all():
            raise InputError("with a penalty factor of 0, the model is not of the paper's form")
        X, y, weights = self._read(X, y, sample_weight, reset=False)
        loss = hpgsrn.ModelLoss(self._losses(y)[k], weights=weights, intercept=self.fit_intercept)
        scales = self._factors ** (1 / self.q)
        A = X @ sparse.diags_array(1 / scales) if sparse.issparse(X) else X / scales
        problem = hpgsrn.Problem(A, loss, self._alpha * weights.sum(), self.q)
        return problem, np.atleast_2d(self.coef_)[k] * scales


class GivenAlpha(Estimator):
    def __init__(
        self,
        alpha: float = 0.01,
        *,
        q: float = 0.5,
        fit_intercept: bool = True,
        standardize: bool = True,
        penalty_factors: Any = None,
        warm_start: bool = False,
        tol: float = _TOL,
        max_iter: int = MAX_ITERATIONS,
    ) -> None:
        self.alpha, self.warm_start = alpha, warm_start
        self.q, self.fit_intercept, self.standardize = q, fit_intercept, standardize
        self.penalty_factors, self.tol, self.max_iter = penalty_factors, tol, max_iter

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """X is an array, a sparse matrix or a DataFrame. A weight counts as that many copies."""
        require_between("alpha", self.alpha, 0)
        starts = np.atleast_2d(self.coef_) if self.warm_start and hasattr(self, "coef_") else None
        return self._fit(self._models(*self._read(X, y, sample_weight)), self.alpha, starts)


class ValidatedAlpha(Estimator):
    def __init__(
        self,
        *,
        alphas: Any = validation.GRID,
        eps: float = validation.DEPTH,
        cv: Any = None,
        n_jobs: int | None = None,
        q: float = 0.5,
        fit_intercept: bool = True,
        standardize: bool = True,
        penalty_factors: Any = None,
        tol: float = _TOL,
        max_iter: int = MAX_ITERATIONS,
    ) -> None:
        self.alphas, self.eps, self.cv, self.n_jobs = alphas, eps, cv, n_jobs
        self.q, self.fit_intercept, self.standardize = q, fit_intercept, standardize
        self.penalty_factors, self.tol, self.max_iter = penalty_factors, tol, max_iter

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        """Choose `alpha_`, and fit all the rows with it. `groups` goes to the splitter."""
        X, y, weights = self._read(X, y, sample_weight, ensure_min_samples=2)
        models = self._models(X, y, weights)
        if self.cv is None:
            classes = y if is_classifier(self) else np.zeros(len(y))
            splits = validation.shuffled_folds(classes, min(validation.FOLDS, len(y)))
        else:
            splitter, rows = check_cv(self.cv, y, classifier=is_classifier(self)), np.arange(len(y))
            splits = [(rows[train], rows[test]) for train, test in splitter.split(X, y, groups)]
        if is_automatic := isinstance(self.alphas, numbers.Integral):
            require_count("alphas", self.alphas)
            require_between("eps", self.eps, 0, 1)
            alphas = validation.grid(models, int(self.alphas), self.eps)
        elif (alphas := np.unique(real_vector("alphas", self.alphas))[::-1]).min() <= 0:
            raise InputError(f"alphas must be above 0, but one is {alphas.min():g}")
        self.alphas_, self.loss_path_ = validation.validate(
            models, splits, alphas, may_stop=is_automatic, n_jobs=self.n_jobs
        )
        self.alpha_ = float(self.alphas_[validation.best_of(self.loss_path_)])
        return self._fit(models, self.alpha_)


def _nonnegative(name: str, values: Any, size: int, of: str) -> Array:
    if values is None or isinstance(values, numbers.Real):
        values = np.full(size, 1 if values is None else values)
    require_unmasked(name, values)
    array = check_array(values, ensure_2d=False, dtype=np.float64, input_name=name)
    if array.shape != (size,):
        raise InputError(f"{name} has shape {array.shape}, but there are {size} {of}")
    if array.min() < 0:
        raise InputError(f"{name} must be 0 or more, but one entry is {array.min():g}")
    return np.asarray(array)
