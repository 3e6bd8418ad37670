"""What the oracle is told."""

from dataclasses import dataclass

from hpgsrn.numerics.arithmetic import Array


@dataclass(frozen=True, eq=False)
class Iterate:
    """x^k and μ_k. The rest is optional, and sharpens the diagnosis."""

    k: int
    x: Array
    mu: float | None = None
    x_bar: Array | None = None
    mu_bar: float | None = None
    alpha: float | None = None
