"""Algorithms 3.1 and 3.2 as printed, for either arithmetic. docs/reference.md is the map."""

from collections.abc import Iterator
from functools import partial
from itertools import count

from ..model.functions import Functions, Restriction
from ..numerics.arithmetic import Array, Number
from ..numerics.newton_system import lambda_min, solve_shifted
from ..numerics.vectors import abs_min, embed, norm, norm_inf, same_signs, supp
from ..outcomes import Breakdown, Status
from .parameters import Parameters
from .proximal import unchecked_prox as prox
from .safeguards import trials, trials_that_move
from .step import NewtonStep, Step
from .step_size import MuRule


def algorithm_3_1(
    functions: Functions, x: Array, mu: Number, p: Parameters
) -> tuple[Array, Number, int]:
    """One proximal gradient step with a monotone line search: x⁺, μ₊ and the count l."""
    F, grad_psi, lam, q = functions.F, functions.grad_psi, functions.lam, functions.q
    mu_l = mu
    for l in trials():
        x_l = prox(x - grad_psi(x) / mu_l, lam / mu_l, q)
        if F(x_l) <= F(x) - p.alpha / 2 * norm(x_l - x) ** 2:
            return x_l, mu_l, l
        mu_l = p.tau * mu_l
    raise Breakdown(Status.STALLED)


def algorithm_3_2(
    functions: Functions, x: Array, p: Parameters, choose_mu: MuRule, epsilon: Number
) -> Iterator[Step]:
    """HpgSRN, one `Step` for each k."""
    F, grad_psi, lam, q = functions.F, functions.grad_psi, functions.lam, functions.q
    step = None
    for k in count():
        # (S1)
        mu = choose_mu(step, x, grad_psi(x))
        x_bar, mu_bar, l = algorithm_3_1(functions, x, mu, p)
        record = partial(Step, k, x, F(x), grad_psi(x), mu, x_bar, mu_bar, l)
        # (S2)
        if mu_bar * norm_inf(x - x_bar) <= epsilon:
            yield record("stop", x)
            return
        # (S3)
        omega_bar = mu_bar + lam * q * (q - 1) * abs_min(x_bar) ** (q - 2)
        omega = mu_bar + lam * q * (q - 1) * abs_min(x) ** (q - 2)
        if not (same_signs(x, x_bar) and omega >= omega_bar / 2):
            step = record("pg", x_bar, omega_bar)
        else:
            # (S4)
            S = supp(x)
            F_S, u = Restriction(functions, S), x[S]
            r, H = F_S.gradient(u), F_S.hessian(u)
            zeta = max(-lambda_min(H), 0)
            d, xi = solve_shifted(H, p.b1 * zeta + p.b2 * norm(r) ** p.sigma, -r)
            # (S5)
            m = armijo(F_S, u, r, d, p)
            # (S6)
            alpha = p.beta**m
            newton = NewtonStep(S, u, r, H, zeta, xi, d, m, alpha)
            step = record("newton", x + alpha * embed(d, S, len(x)), omega_bar, newton)
        yield step
        x = step.x_next


def armijo(F_S: Restriction, u: Array, r: Array, d: Array, p: Parameters) -> int:
    """The smallest m ≥ 0 that satisfies (3.4)."""
    for m in trials_that_move(u, d, p.beta):
        if F_S(u + p.beta**m * d) <= F_S(u) + p.rho * p.beta**m * (r @ d):
            return m
    raise Breakdown(Status.STALLED)
