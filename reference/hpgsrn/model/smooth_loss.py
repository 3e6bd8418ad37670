"""A loss of the user's, from callables or from a SymPy expression."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import mpmath
import numpy as np
from scipy import sparse

from ..numerics.arithmetic import Array, Matrix, Number, arithmetic_of, at_precision
from ..outcomes import InputError
from ..validation import require_between
from .losses import Loss, real_or_nan


class SmoothLoss(Loss):
    """A loss of your own, given as three functions of z = Ax.

    It must be bounded below and have continuous second derivatives, but need not be convex.
    `solve` compares the derivatives with finite differences, and warns if they disagree.

    Parameters
    ----------
    value : callable
        Returns the number f(z).
    gradient : callable
        Returns ∇f(z), of shape (m,).
    hessian : callable
        Returns ∇²f(z) as a dense or sparse matrix, or as its diagonal alone.
    lipschitz : float, optional
        A Lipschitz constant of ∇f, for the stopping rule of `solve`.

    Notes
    -----
    If the problem has `digits`, z holds mpmath numbers. The global `mpmath.mp` is set to their
    precision while your functions run, so other threads should not use it meanwhile.

    Examples
    --------
    (t − 5/4)² + √|t| has a minimiser at 1.

    >>> import hpgsrn
    >>> loss = hpgsrn.SmoothLoss(lambda z: (z - 1.25) ** 2, lambda z: 2 * z - 2.5, lambda z: [2])
    >>> hpgsrn.solve(hpgsrn.Problem([[1]], loss, lam=1), x0=[2]).x.round(2).tolist()
    [1.0]
    """

    def __init__(
        self,
        value: Callable[[Array], Any],
        gradient: Callable[[Array], Any],
        hessian: Callable[[Array], Any],
        *,
        lipschitz: float | None = None,
    ) -> None:
        if lipschitz is not None:
            require_between("lipschitz", lipschitz, 0)
        self._value, self._gradient, self._hessian = value, gradient, hessian
        self.lipschitz = lipschitz

    @classmethod
    def from_sympy(cls, expression: Any, z: Any, *, lipschitz: float | None = None) -> "SmoothLoss":
        """Build a loss from a SymPy expression, which is differentiated for you.

        Parameters
        ----------
        expression : sympy.Expr
            The formula. `Abs`, `Max`, `Min`, `sign` and `Heaviside` are differentiated piece by
            piece, with no check that the pieces join smoothly.
        z : list of sympy.Symbol, or one sympy.Symbol
            A symbol for each entry of z. A single symbol stands for each entry in turn, and then
            the loss is the sum over the entries.
        lipschitz : float, optional
            A Lipschitz constant of ∇f.

        Returns
        -------
        SmoothLoss

        Examples
        --------
        >>> import numpy as np, sympy, hpgsrn
        >>> t = sympy.Symbol("t")
        >>> hpgsrn.SmoothLoss.from_sympy(t**4, t).gradient(np.array([1.0, 2.0])).tolist()
        [4.0, 32.0]
        """
        from .formula import value_and_derivatives  # SymPy is slow to load.

        value, gradient, hessian, size = value_and_derivatives(expression, z)
        loss = cls(value, gradient, hessian, lipschitz=lipschitz)
        loss.size = size
        return loss

    def value(self, z: Array) -> Number:
        return _call("value", self._value, z, [(), (1,)]).flat[0]

    def gradient(self, z: Array) -> Array:
        return np.asarray(_call("gradient", self._gradient, z, [z.shape]))

    def hessian(self, z: Array) -> Matrix:
        return _call("hessian", self._hessian, z, [z.shape, z.shape * 2])


def _call(
    name: str, function: Callable[[Array], Any], z: Array, shapes: list[tuple[int, ...]]
) -> Matrix:
    arithmetic = arithmetic_of(z)
    with at_precision(arithmetic.bits, mpmath.mp) if z.dtype == object else nullcontext():
        result = real_or_nan(function, z, shapes[0])
        result = sparse.csr_array(result) if sparse.issparse(result) else arithmetic.array(result)
    if result.shape not in shapes:
        raise InputError(f"the loss's {name} has shape {result.shape} where z has {len(z)} entries")
    return result
