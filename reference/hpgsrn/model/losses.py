"""The loss f, and the two that Section 5 uses."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ..numerics.arithmetic import Array, Matrix, Number, arithmetic_of
from ..numerics.matrix_norms import column_sums
from ..outcomes import InputError
from ..validation import real_vector

_DOMAIN_WORDS = ("domain", "pole", "complex", "mpc")
"""Only its message tells an error of `math` or mpmath about a domain from a mistake in the loss."""


class Loss(ABC):
    """The base class of a loss f, which is a function of z = Ax.

    f must be bounded below and have continuous second derivatives. A subclass defines `value`,
    `gradient` and `hessian`. Their z holds float64 numbers, or mpmath's if the problem has
    `digits`. `SmoothLoss` builds a loss from three functions, without a subclass.

    Attributes
    ----------
    lipschitz : float or None
        A Lipschitz constant of ∇f, if one is known. The stopping rule of `solve` uses it.
    size : int or None
        The length of z, if it is fixed.
    """

    lipschitz: float | None = None
    size: int | None = None

    @abstractmethod
    def value(self, z: Array) -> Number:
        """Evaluate the loss.

        Parameters
        ----------
        z : ndarray of shape (m,)
            The product Ax.

        Returns
        -------
        float
            f(z).
        """

    @abstractmethod
    def gradient(self, z: Array) -> Array:
        """Evaluate the first derivatives.

        Parameters
        ----------
        z : ndarray of shape (m,)
            The product Ax.

        Returns
        -------
        ndarray of shape (m,)
            ∇f(z).
        """

    @abstractmethod
    def hessian(self, z: Array) -> Matrix:
        """Evaluate the second derivatives.

        Parameters
        ----------
        z : ndarray of shape (m,)
            The product Ax.

        Returns
        -------
        ndarray or sparse matrix
            ∇²f(z), of shape (m, m). If it is diagonal, the diagonal alone will do.
        """

    def lam_scale(self, A: Matrix) -> float:
        """Measure the scale of the data, which `Problem.from_ratio` multiplies to get λ.

        Parameters
        ----------
        A : ndarray or sparse matrix of shape (m, n)
            The matrix, as a `Problem` holds it.

        Returns
        -------
        float
            The scale. A loss that defines none raises `InputError`.
        """
        raise InputError("a ratio for lam is defined for the least-squares and logistic losses")


def real_or_nan(function: Callable[[Array], Any], z: Array, shape: tuple[int, ...] = ()) -> Any:
    """A loss or its derivative at z. Outside its domain it is NaN of this shape, as in NumPy.

    There mpmath turns complex, or raises an error.
    """
    try:
        result = function(z)
        if z.dtype != object or not any(hasattr(entry, "_mpc_") for entry in np.ravel(result)):
            return result
    except ArithmeticError:
        pass
    except (ValueError, TypeError) as error:
        if not any(word in str(error) for word in _DOMAIN_WORDS):
            raise
    return arithmetic_of(z).array(np.full(shape, np.nan))[()]


class LeastSquares(Loss):
    """The loss f(z) = ‖z − b‖²/2, for regression.

    Parameters
    ----------
    b : array_like of shape (m,)
        The responses, one for each row of A.

    Examples
    --------
    >>> import numpy as np, hpgsrn
    >>> print(hpgsrn.LeastSquares([1, 2]).value(np.array([4, 6])))
    12.5
    """

    lipschitz: float = 1.0
    size: int

    def __init__(self, b: Any) -> None:
        self.b = real_vector("b", b)
        self.size = len(self.b)

    def terms(self, z: Array) -> Array:
        """Each row's share of f(z), as an array of the shape of z."""
        return np.asarray((z - self.b) ** 2 / 2)

    def value(self, z: Array) -> Number:
        misfit = z - self.b
        return misfit @ misfit / 2

    def gradient(self, z: Array) -> Array:
        return np.asarray(z - self.b)

    def hessian(self, z: Array) -> Matrix:
        return np.ones(len(z))

    def lam_scale(self, A: Matrix) -> float:
        return float(abs(A.T @ self.b).max())


class Logistic(Loss):
    """The loss f(z) = Σ log(1 + exp(−b_i z_i)), for two classes. No size of z makes it overflow.

    Parameters
    ----------
    b : array_like of shape (m,)
        The labels, one for each row of A. Each is −1 or +1.

    Examples
    --------
    >>> import numpy as np, hpgsrn
    >>> hpgsrn.Logistic([1, -1]).gradient(np.zeros(2)).tolist()
    [-0.5, 0.5]
    """

    lipschitz: float = 0.25
    size: int

    def __init__(self, b: Any) -> None:
        self.b = real_vector("b", b)
        self.size = len(self.b)
        if (abs(self.b) != 1).any():
            i = np.argmax(abs(self.b) != 1)
            raise InputError(f"logistic labels must be -1 or +1, but b[{i}] is {self.b[i]:g}")

    def terms(self, z: Array) -> Array:
        """Each row's share of f(z), as an array of the shape of z."""
        return np.asarray(np.maximum(-self.b * z, 0) + arithmetic_of(z).apply("log1p", _decay(z)))

    def value(self, z: Array) -> Number:
        return self.terms(z).sum()

    def gradient(self, z: Array) -> Array:
        decay = _decay(z)
        return np.asarray(-self.b * np.where(self.b * z > 0, decay, 1) / (1 + decay))

    def hessian(self, z: Array) -> Matrix:
        decay = _decay(z)
        return decay / (1 + decay) ** 2

    def lam_scale(self, A: Matrix) -> float:
        return float(column_sums(A, np.abs).max())


def _decay(z: Array) -> Array:
    return arithmetic_of(z).apply("exp", -abs(z))
