"""The data of problem (1.1), checked once."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.arithmetic import Arithmetic, Array, Matrix, Number, frozen, with_digits
from ..numerics.matrix_norms import spectral_norm_squared
from ..outcomes import InputError
from ..validation import real_matrix, real_vector, require_between, require_count
from .losses import Loss

MAX_DIGITS = 100_000


@dataclass(frozen=True, eq=False)
class Problem:
    """The problem of minimising F(x) = f(Ax) + λ Σ|x_i|^q.

    Parameters
    ----------
    A : array_like or SciPy sparse matrix of shape (m, n)
        The data, with a column for each entry of x. It is held in float64 by columns, so another
        type or layout costs one copy. A sparse A stays sparse, and yours is never written to.
    loss : Loss
        The function f, such as `LeastSquares(b)` or `Logistic(b)`.
    lam : float
        λ > 0. A larger λ tends to leave fewer nonzeros. `from_ratio` scales it to the data.
    q : float, default 0.5
        The exponent, strictly between 0 and 1.
    digits : int, optional
        Run the algorithms in mpmath with this many decimal digits. A stays float64. Give λ and q as
        `Fraction`s if no float equals them.

    Raises
    ------
    InputError
        If shapes differ, a number is out of range, an entry is masked or not finite, or the indices
        of a sparse A are damaged.

    Examples
    --------
    >>> import hpgsrn
    >>> problem = hpgsrn.Problem([[1, 0, 2], [0, 3, 1]], hpgsrn.LeastSquares([5, 1]), lam=0.1)
    >>> problem.A.shape, problem.q
    ((2, 3), 0.5)
    """

    A: Matrix = field(repr=False)
    loss: Loss
    lam: Number
    q: Number = 0.5
    digits: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_between("lam", self.lam, 0)
        require_between("q", self.q, 0, 1)
        if self.digits is not None:
            _require_feasible(self.digits)
        if not isinstance(self.loss, Loss):
            raise InputError(f"loss must be an hpgsrn.Loss, not {type(self.loss).__name__}")
        object.__setattr__(self, "A", real_matrix(self.A))
        if self.loss.size not in (None, rows := self.A.shape[0]):
            raise InputError(f"shapes differ: A has {rows} rows, b or the loss {self.loss.size}")

    @classmethod
    def from_ratio(cls, A: Any, loss: Loss, ratio: float, q: Number = 0.5) -> "Problem":
        """Build a problem whose λ is a share of the data's scale, as the paper's Section 5 does.

        Parameters
        ----------
        A, loss, q
            As in `Problem`. The loss is a `LeastSquares`, `Logistic` or `ModelLoss`.
        ratio : float
            The paper's λc, for which it uses 1e-2 and less. λ is ratio·‖Aᵀb‖∞ for least squares,
            and ratio·max_j Σ_i |A_ij| for the logistic loss.

        Returns
        -------
        Problem

        Examples
        --------
        >>> import hpgsrn
        >>> hpgsrn.Problem.from_ratio([[1, 2], [0, 3]], hpgsrn.LeastSquares([1, 2]), 0.25).lam
        2.0
        """
        require_between("the ratio for lam", ratio, 0)
        problem = cls(A, loss, 1, q)
        lam = ratio * loss.lam_scale(problem.A)
        if not 0 < lam < np.inf:
            raise InputError(f"on this data the ratio gives lam = {lam:g}; give lam itself")
        return cls(problem.A, loss, lam, q)

    @property
    def arithmetic(self) -> Arithmetic:
        """The numbers that the algorithms work in: float64, or mpmath's at `digits`."""
        return with_digits(self.digits)

    @cached_property
    def norm_squared(self) -> float:
        """‖A‖², the square of the largest singular value. It is estimated on first use."""
        return spectral_norm_squared(self.A)

    def start(self, x0: Any = None) -> Array:
        """Check a starting point, and convert it to the numbers that the algorithms work in.

        Parameters
        ----------
        x0 : array_like of shape (n,), optional
            The point. The default is 0.

        Returns
        -------
        ndarray of shape (n,)
            A read-only copy.
        """
        n = self.A.shape[1]
        if x0 is not None and len(checked := real_vector("x0", x0)) != n:
            raise InputError(f"shapes differ: A has {n} columns, x0 has {len(checked)} entries")
        return frozen(self.arithmetic.zeros(n) if x0 is None else self.arithmetic.array(x0).ravel())


def _require_feasible(digits: int) -> None:
    require_count("digits", digits)
    if digits > MAX_DIGITS:
        size = digits * 5 // 12
        raise InputError(f"digits = {digits} needs {size:,} bytes a number; limit {MAX_DIGITS:,}")
