"""The initialization of Algorithm 3.2."""

from dataclasses import dataclass

from ..numerics.arithmetic import Arithmetic, Number
from ..outcomes import InputError
from ..validation import require_between


@dataclass(frozen=True)
class Parameters:
    """τ̃, α̃, σ, ϱ, β, b₁, b₂ and the range of μ_k. The defaults are Section 5's, but β = 1/2."""

    tau: Number = 10.0
    alpha: Number = 1e-8
    sigma: Number = 0.5
    rho: Number = 1e-4
    beta: Number = 0.5
    b1: Number = 1 + 1e-8
    b2: Number = 1e-3
    mu_min: Number = 1e-20
    mu_max: Number = 1e20

    def __post_init__(self) -> None:
        if self.beta == 2:
            raise InputError(
                "beta must be strictly between 0 and 1: Section 5's beta = 2 is a misprint for 1/2"
            )
        require_between("tau", self.tau, 1)
        require_between("alpha", self.alpha, 0)
        require_between("sigma", self.sigma, 0)
        if self.sigma > 0.5:
            raise InputError(f"sigma must be at most 1/2, not {self.sigma!r}")
        require_between("rho", self.rho, 0, 0.5)
        require_between("beta", self.beta, 0, 1)
        require_between("b1", self.b1, 1)
        require_between("b2", self.b2, 0)
        require_between("mu_min", self.mu_min, 0)
        require_between("mu_max", self.mu_max, 0)
        if not self.mu_min < self.mu_max:
            raise InputError(f"mu_max must exceed mu_min = {self.mu_min}, but is {self.mu_max}")


def converted(parameters: Parameters, arithmetic: Arithmetic) -> Parameters:
    """The same parameters as numbers of the working arithmetic."""
    return Parameters(**{name: arithmetic.number(v) for name, v in vars(parameters).items()})
