"""What a port says about its own arithmetic."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.newton_system import CG_TOLERANCE, ITERATIVE_FROM
from hpgsrn.validation import require_nonnegative


@dataclass(frozen=True)
class Declared:
    precision: str = "float64"
    solve_tolerance: float = 0
    """‖Gd + r‖ may be this fraction of ‖r‖."""
    zeta: str = "exact"
    """"upper-bound" lets ζ be overestimated, up to twice max_i λq(1−q)|u_i|^(q−2)."""
    inexact_from: int = 1
    """The last two apply to supports of this size or more."""

    def __post_init__(self) -> None:
        if self.precision not in ("float64", "float32"):
            raise InputError(f'precision must be "float64" or "float32", not {self.precision!r}')
        if self.zeta not in ("exact", "upper-bound"):
            raise InputError(f'zeta must be "exact" or "upper-bound", not {self.zeta!r}')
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
        return {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}

    def on_support(self, size: int) -> "Declared":
        return self if size >= self.inexact_from else Declared(self.precision)


REFERENCE = Declared(solve_tolerance=CG_TOLERANCE, zeta="upper-bound", inexact_from=ITERATIVE_FROM)
