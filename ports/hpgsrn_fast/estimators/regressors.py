"""Sparse linear regression, for scikit-learn."""

from typing import Any

from sklearn.base import RegressorMixin
from sklearn.utils.validation import check_is_fitted

from hpgsrn import LeastSquares, Problem
from hpgsrn.porting import Array

from .base import Data, Estimator
from .fitting import GivenAlpha, ValidatedAlpha


class _Regressor(RegressorMixin, Estimator):  # type: ignore[misc]
    def predict(self, X: Any) -> Array:
        """Return `X @ coef_ + intercept_`."""
        return self._scores(X)

    def as_problem(self, X: Any, y: Any, sample_weight: Any = None) -> tuple[Problem, Array]:
        """Restate the fit as the paper's problem, so that `hpgsrn_checks.certify` can judge it.

        Parameters
        ----------
        X, y, sample_weight
            What `fit` was given.

        Returns
        -------
        problem : hpgsrn.Problem
            Its columns are scaled, and with an intercept some are shifted.
        x : ndarray
            The coefficients of those columns.
        """
        check_is_fitted(self, "coef_")
        data = self._read(X, y, sample_weight, reset=False)
        return self._as_problem(data, LeastSquares(data.y), self.coef_)

    def _learn_responses(self, data: Data) -> list[LeastSquares]:
        return [LeastSquares(data.y)]

    def _store(self, coefs: Array, intercepts: Array) -> None:
        self.coef_, self.intercept_ = coefs[0], float(intercepts[0])


class LqRegressor(_Regressor, GivenAlpha):
    """Linear regression with an ℓq penalty, which sets most coefficients to exactly 0.

    It finds a local minimiser, over the coefficients w and the intercept c, of::

        mean((y − Xw − c)²)/2 + alpha · Σ_j p_j |s_j w_j|^q

    Parameters
    ----------
    alpha : float, default 0.01
        The strength of the penalty, above 0. A larger one keeps fewer columns. If y is multiplied
        by k, the same model needs k^(2 − q) times the alpha. `LqRegressorCV` chooses it for you.
    q : float, default 0.5
        The exponent, strictly between 0 and 1. Near 1 the penalty is nearly the lasso's.
    fit_intercept : bool, default True
        If False, c is 0.
    standardize : bool, default True
        If True, s_j is the standard deviation of column j, or its root mean square if there is no
        intercept, so that the columns' units do not matter. If False, s_j is 1.
    penalty_factors : array of shape (n_features,), optional
        The p_j, which are 1 by default. A factor of 0 leaves its column unpenalised.
    warm_start : bool, default False
        If True, `fit` starts from the last `coef_`.
    tol : float, default 1e-9
        A fit ends when the loss's slope along each nonzero coefficient cancels the penalty's, to
        this relative error.
    max_iter : int, default 50000
        The most steps in a fit. Reaching it gives a `ConvergenceWarning`.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,)
        w, in the units of X and y.
    intercept_ : float
        c.
    n_iter_ : int
        The steps taken.
    n_features_in_, feature_names_in_
        The number of columns of X, and their names if it had any.

    Examples
    --------
    >>> import numpy as np
    >>> from hpgsrn_fast import LqRegressor
    >>> X = np.random.default_rng(0).standard_normal((100, 5))
    >>> y = 10 + 3 * X[:, 1] - 2 * X[:, 4]
    >>> model = LqRegressor(alpha=0.01).fit(X, y)
    >>> model.coef_.round(1), round(model.intercept_, 1)
    (array([ 0.,  3.,  0.,  0., -2.]), 10.0)
    """


class LqRegressorCV(_Regressor, ValidatedAlpha):
    """`LqRegressor`, with its alpha chosen by cross-validation.

    It takes the alpha with the least mean squared error on held-out rows, and then fits all the
    rows exactly as `LqRegressor(alpha_)` does.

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
        As in scikit-learn. The default is five folds, shuffled with a fixed seed.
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
        Half the mean squared error on the held-out rows. A fold without weight is NaN.
    coef_, intercept_, n_iter_, n_features_in_, feature_names_in_
        As in `LqRegressor`.

    Examples
    --------
    >>> import numpy as np
    >>> from hpgsrn_fast import LqRegressorCV
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((100, 5))
    >>> y = 3 * X[:, 1] + 2 * X[:, 4] + 0.01 * rng.standard_normal(100)
    >>> abs(LqRegressorCV().fit(X, y).coef_).round(1)
    array([0., 3., 0., 0., 2.])
    """
