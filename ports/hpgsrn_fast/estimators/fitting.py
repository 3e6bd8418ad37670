"""The two kinds of `fit`: at a given α, and at one that cross-validation chooses."""

import numbers
import warnings
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from sklearn import get_config
from sklearn.base import is_classifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import check_cv
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, process_routing

from hpgsrn import InputError, SolverWarning
from hpgsrn.porting import MAX_ITERATIONS, real_vector, require_between, require_count

from .base import Data, Estimator
from .folds import (
    FOLDS,
    Split,
    divides_a_group,
    fold_count,
    group_numbers,
    is_splitter_or_list,
    shuffled_folds,
)
from .model import TOL, Model
from .search import DEPTH, SIZE, AlphaGrid, Fold, geometric_grid, ran_out, search, usable_folds


@dataclass(eq=False, repr=False)
class GivenAlpha(Estimator):
    alpha: float = 0.01
    _: KW_ONLY
    q: float = 0.5
    fit_intercept: bool = True
    standardize: bool = True
    penalty_factors: Any = None
    warm_start: bool = False
    tol: float = TOL
    max_iter: int = MAX_ITERATIONS

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit the model.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Numbers, with none missing.
        y : array of shape (n_samples,)
            The responses or, for a classifier, the labels.
        sample_weight : array of shape (n_samples,), optional
            A weight counts as that many copies of its row.

        Returns
        -------
        self
        """
        require_between("alpha", self.alpha, 0)
        is_warm = self.warm_start and hasattr(self, "coef_")
        starts = self._starts() if is_warm else None
        models = self._models(self._read(X, y, sample_weight))
        return self._fit(models, float(self.alpha), starts)


@dataclass(eq=False, repr=False, kw_only=True)
class ValidatedAlpha(Estimator):
    alphas: Any = SIZE
    eps: float = DEPTH
    cv: Any = None
    n_jobs: int | None = None
    q: float = 0.5
    fit_intercept: bool = True
    standardize: bool = True
    penalty_factors: Any = None
    tol: float = TOL
    max_iter: int = MAX_ITERATIONS

    def fit(
        self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None, **params: Any
    ) -> Self:
        """Choose `alpha_` by cross-validation, and fit all the rows with it.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Numbers, with none missing.
        y : array of shape (n_samples,)
            The responses or, for a classifier, the labels.
        sample_weight : array of shape (n_samples,), optional
            A weight counts as that many copies of its row, in the fits and in the held-out loss.
        groups : array of shape (n_samples,), optional
            Rows with the same value, such as those of one patient, are held out together. If `cv`
            is a splitter or a list that divides a group, there is a warning.
        **params
            Other metadata for the splitter, if scikit-learn's metadata routing is enabled.

        Returns
        -------
        self
        """
        data = self._read(X, y, sample_weight, ensure_min_samples=2)
        models = self._models(data)
        splits = self._splits(data, groups, self._routed(sample_weight, groups, params))
        folds = usable_folds(models, splits)
        grid = self._grid(models, folds)
        *_, curve = search(folds, len(splits), grid, n_jobs=self.n_jobs)
        if curve.is_cut_short:
            message = "a fit in a fold ended as 'iteration-limit'; try a larger max_iter"
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        if ran_out(curve, grid):
            message = (
                f"the last alpha allowed is {curve.alphas[-1]:.3g}, and a smaller one might do "
                "better; give smaller alphas, or a smaller eps"
            )
            warnings.warn(message, SolverWarning, stacklevel=2)
        self.alphas_, self.loss_path_ = curve.alphas, curve.losses
        self.alpha_ = float(curve.alphas[curve.best])
        return self._fit(models, self.alpha_)

    def get_metadata_routing(self) -> Any:
        """Ask for what the splitter asks for, and for `groups` if `fit` makes the folds itself."""
        request = super().get_metadata_routing()
        if request.fit.requests.get("groups") is None:
            request.fit.add_request(param="groups", alias=not is_splitter_or_list(self.cv))
        router = MetadataRouter(owner=type(self).__name__).add_self_request(request)
        if hasattr(self.cv, "split"):
            fit_calls_split = MethodMapping().add(caller="fit", callee="split")
            router.add(splitter=self.cv, method_mapping=fit_calls_split)
        return router

    def _routed(self, sample_weight: Any, groups: Any, params: dict[str, Any]) -> dict[str, Any]:
        """The keywords of the splitter's `split`. It gets `groups` even if it did not ask."""
        if get_config()["enable_metadata_routing"] and hasattr(self.cv, "split"):
            if sample_weight is not None:
                params = params | {"sample_weight": sample_weight}
            return {"groups": groups, **process_routing(self, "fit", **params).splitter.split}
        if params:
            raise TypeError(
                f"fit got the unexpected keywords {sorted(params)}. Only a splitter takes more, "
                "and only with sklearn.set_config(enable_metadata_routing=True)"
            )
        return {"groups": groups}

    def _splits(self, data: Data, groups: Any, keywords: dict[str, Any]) -> list[Split]:
        rows = np.arange(len(data.y))
        classes = data.y if is_classifier(self) else np.zeros(len(rows))
        if groups is not None:
            groups = group_numbers(groups, len(rows))
            if not is_splitter_or_list(self.cv):
                return shuffled_folds(classes, fold_count(self.cv, groups), groups)
        if self.cv is None:
            return shuffled_folds(classes, min(FOLDS, len(rows)))
        splitter = check_cv(self.cv, data.y, classifier=is_classifier(self))
        pairs = splitter.split(data.X, data.y, keywords.pop("groups"), **keywords)
        splits = [Split(rows[train], rows[test]) for train, test in pairs]
        if groups is not None and any(divides_a_group(split, groups) for split in splits):
            message = (
                "cv trains on some rows of a group and holds out others, so the held-out loss "
                "may be too low; leave cv out, or give a number of folds or a GroupKFold"
            )
            warnings.warn(message, stacklevel=3)
        return splits

    def _grid(self, models: list[Model], folds: list[Fold]) -> AlphaGrid:
        if isinstance(self.alphas, numbers.Integral):
            require_count("alphas", self.alphas)
            require_between("eps", self.eps, 0, 1)
            return geometric_grid(models, folds, int(self.alphas), self.eps)
        increasing = np.unique(real_vector("alphas", self.alphas))
        if increasing[0] <= 0:
            raise InputError(f"alphas must be above 0, but one is {increasing[0]:g}")
        return AlphaGrid(increasing[::-1])
