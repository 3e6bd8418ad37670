"""The initialization of Algorithm 3.2."""

from dataclasses import dataclass

from ..numerics.arithmetic import Arithmetic, Number
from ..outcomes import InputError
from ..validation import require_between


@dataclass(frozen=True)
class Parameters:
    """The constants of Algorithms 3.1 and 3.2.

    The defaults are those of the paper's Section 5, except that its β = 2 is a misprint for 1/2.
    A value outside its range raises `InputError`.

    Parameters
    ----------
    tau : float, default 10
        τ̃ > 1. Algorithm 3.1 multiplies μ by it after each rejected trial.
    alpha : float, default 1e-8
        α̃ > 0. Algorithm 3.1 accepts a trial x̄ that lowers F by (α̃/2)‖x̄ − x‖².
    sigma : float, default 0.5
        σ in (0, 1/2]. The Newton step adds b₁ζ + b₂‖r‖^σ to the Hessian's diagonal, where r is the
        gradient and ζ is the size of the most negative eigenvalue, or 0.
    rho : float, default 1e-4
        ϱ in (0, 1/2). A Newton step must achieve this share of the decrease that r predicts.
    beta : float, default 0.5
        β in (0, 1). A rejected Newton step is shortened by this factor.
    b1 : float, default 1 + 1e-8
        b₁ > 1; see `sigma`.
    b2 : float, default 1e-3
        b₂ > 0; see `sigma`.
    mu_min, mu_max : float, default 1e-20 and 1e20
        The range of μ_k, the inverse step size with which each line search starts.

    Examples
    --------
    >>> import hpgsrn
    >>> gentle = hpgsrn.Parameters(tau=2)
    >>> gentle.tau, gentle.beta
    (2, 0.5)
    """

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
