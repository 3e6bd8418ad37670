"""What a port tells the oracle: its iterates, and how exact its arithmetic is."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.numerics.newton_system import CG_TOLERANCE, ITERATIVE_FROM
from hpgsrn.validation import require_nonnegative

ZETA_ACCURACY = 1e-5
_ZETAS = ("exact", "estimate", "upper-bound")
"""From the strictest to the loosest."""
_SAMPLED = 8
_SINGLE_DIGITS = 9
"""So many digits tell any two float32 numbers apart."""
_DOUBLE_DIGITS = 15


@dataclass(frozen=True, eq=False)
class Iterate:
    """x^k and μ_k. The rest is optional, and sharpens the diagnosis."""

    k: int
    x: Array
    mu: float | None = None
    x_bar: Array | None = None
    mu_bar: float | None = None
    alpha: float | None = None
    seconds: float | None = None
    """The port's own clock, which only the timing report reads."""


@dataclass(frozen=True)
class Declared:
    precision: str = "float64"
    solve_tolerance: float = 0
    """‖Gd + r‖ may be this fraction of ‖r‖."""
    zeta: str = "exact"
    """"estimate" lets ζ be off by a relative `ZETA_ACCURACY`. "upper-bound" lets it be
    overestimated, up to twice max_i λq(1−q)|u_i|^(q−2)."""
    inexact_from: int = 1
    """The last two apply to supports of this size or more."""

    def __post_init__(self) -> None:
        if self.precision not in ("float64", "float32"):
            raise InputError(f'precision must be "float64" or "float32", not {self.precision!r}')
        if self.zeta not in _ZETAS:
            raise InputError(
                f'zeta must be "exact", "estimate" or "upper-bound", not {self.zeta!r}'
            )
        require_nonnegative("solve_tolerance", self.solve_tolerance)
        if self.solve_tolerance >= 1:
            raise InputError("solve_tolerance must be below 1, which even d = 0 would meet")
        require_nonnegative("inexact_from", self.inexact_from)

    @property
    def eps(self) -> float:
        """Twice the machine's, which also covers numbers printed with a digit or two too few."""
        return 2 * float(np.finfo(self.precision).eps)

    @property
    def departures(self) -> dict[str, Any]:
        """The fields that are not at their defaults."""
        defaults = asdict(Declared())
        return {name: value for name, value in asdict(self).items() if value != defaults[name]}

    def equates(self, written: Any, given: Any) -> bool:
        """Whether numbers are those given, but for reading, holding and printing them."""
        if written is None or np.shape(written) != np.shape(given):
            return False
        is_sparse = sparse.issparse(written) or sparse.issparse(given)
        written, given = map(sparse.csc_array if is_sparse else np.asarray, (written, given))
        return bool((abs(written - given) - 16 * self.eps * abs(given)).max() <= 0)

    def on_support(self, size: int) -> "Declared":
        return self if size >= self.inexact_from else Declared(self.precision)


REFERENCE = Declared(solve_tolerance=CG_TOLERANCE, zeta="upper-bound", inexact_from=ITERATIVE_FROM)


def loosest(declarations: Sequence[Declared]) -> Declared:
    """One declaration that covers them all."""
    has_single = any(d.precision == "float32" for d in declarations)
    inexact = [d for d in declarations if d.solve_tolerance or d.zeta != "exact"]
    return Declared(
        precision="float32" if has_single else "float64",
        solve_tolerance=max((d.solve_tolerance for d in inexact), default=0),
        zeta=max((d.zeta for d in inexact), key=_ZETAS.index, default="exact"),
        inexact_from=min((d.inexact_from for d in inexact), default=1),
    )


@dataclass
class Digits:
    """How a port's numbers are written, judged from a few entries of each iterate."""

    most: int = 0
    not_single: float | None = None
    """A value that no float32 number gives, however many digits it is printed with."""

    def see(self, values: Array) -> None:
        if self.most >= _DOUBLE_DIGITS and self.not_single is not None:
            return  # There is no more to learn.
        stride = len(values) // _SAMPLED + 1
        for value in values[::stride].tolist():
            written = Decimal(repr(value)).normalize()
            digits = len(written.as_tuple().digits)
            self.most = max(self.most, digits)
            last_place = float(Decimal(1).scaleb(written.adjusted() - digits + 1))
            if digits > _SINGLE_DIGITS and abs(float(np.float32(value)) - value) > last_place:
                self.not_single = value

    @property
    def advice(self) -> str:
        """For a port that declared nothing and broke a rule."""
        could_be_single = self.most <= _SINGLE_DIGITS
        if not could_be_single and self.not_single is None:
            return 'the values are float32 numbers: declare "precision": "float32"'
        looks_cut_short = 5 < self.most < _DOUBLE_DIGITS  # Fewer digits suggest round numbers.
        if not looks_cut_short:
            return ""
        advice = f"the values have at most {self.most} digits: print 17"
        return (
            f"{advice}, or declare float32 if the port works in it" if could_be_single else advice
        )
