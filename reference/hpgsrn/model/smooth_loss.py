"""A loss of the user's, from callables or from a SymPy expression."""

from collections.abc import Callable
from functools import cache
from typing import Any

import mpmath
import numpy as np
from scipy import sparse

from ..numerics.arithmetic import Array, Matrix, Number, arithmetic_of
from ..outcomes import InputError
from ..validation import require_between
from .losses import Loss


class SmoothLoss(Loss):
    """Any C² loss that is bounded below; it need not be convex or separable.

    Each callable takes z. `hessian` returns a matrix, dense or sparse, or the diagonal alone.
    In a multiprecision run z holds mpmath numbers, and `mpmath.mp` is set to their precision.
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
        """Differentiate an expression in the symbols z = [z_1, ..., z_m].

        A single symbol in place of the list stands for each entry in turn, and the loss is the sum.
        """
        import sympy  # Slow to load, and needed nowhere else in this package.

        separable = isinstance(z, sympy.Symbol)
        symbols = [z] if separable else list(z)
        if not isinstance(expression, sympy.Expr):
            raise InputError(f"the loss must be a SymPy expression, not {expression!r}")
        if unknown := expression.free_symbols - set(symbols):
            raise InputError(f"the loss has symbols that are not in z: {sorted(map(str, unknown))}")
        reals = [sympy.Dummy(real=True) for _ in symbols]
        f = expression.xreplace(dict(zip(symbols, reals, strict=True)))
        gradient = [f.diff(s) for s in reals]
        hessian = [[entry.diff(s) for s in reals] for entry in gradient]

        def compiled(formula: Any) -> Callable[[Array], Any]:
            in_module = cache(lambda module: sympy.lambdify(reals, formula, module))

            def evaluate(point: Array) -> Any:
                function = in_module("mpmath" if point.dtype == object else "scipy")
                return [function(entry) for entry in point] if separable else function(*point)

            return evaluate

        if separable:
            terms, slopes, bends = compiled(f), compiled(gradient[0]), compiled(hessian[0][0])
            return cls(lambda point: sum(terms(point)), slopes, bends, lipschitz=lipschitz)
        loss = cls(compiled(f), compiled(gradient), compiled(hessian), lipschitz=lipschitz)
        loss.size = len(symbols)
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
    with mpmath.workprec(arithmetic.bits):
        result = function(z)
    result = sparse.csr_array(result) if sparse.issparse(result) else arithmetic.array(result)
    if result.shape not in shapes:
        raise InputError(f"the loss's {name} has shape {result.shape} where z has {len(z)} entries")
    return result
