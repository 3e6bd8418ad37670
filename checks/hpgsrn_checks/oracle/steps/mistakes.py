"""Familiar mistakes, each as the x̄ or the G that it would produce."""

from collections.abc import Iterator

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball
from ...recompute.minimiser import stationary_points
from ...recompute.point import length
from .step_one import Prox, Trial
from .step_two import NewtonMove


def wrong_proxes(trial: Trial) -> Iterator[tuple[str, Array]]:
    here, mu = trial.here, trial.mu
    lam, q = here.model.lam, here.model.q
    weights = {
        "half the prox weight": lam / mu / 2,
        "twice the prox weight": 2 * lam / mu,
        "the prox weight λ is not divided by μ": lam,
        "the prox weight is λμ, not λ/μ": lam * mu,
    }
    for name, weight in weights.items():
        yield name, Prox(here, mu, weight).nonzero
    y, weight = here.forward(mu)[0], lam / mu
    inflection = (weight * q * (1 - q)) ** (1 / (2 - q))
    exists = abs(y) > inflection * (2 - q) / (1 - q)
    local = np.zeros(len(y))
    local[exists] = stationary_points(y[exists], weight, q)
    yield "a local minimiser of the prox problem where 0 is the global one", local
    yield "soft thresholding, the prox for q = 1", np.sign(y) * np.maximum(abs(y) - weight, 0)
    yield "entries beyond the threshold are not shrunk", np.where(trial.x != 0, y, 0)
    yield "the prox loses the sign of y", abs(trial.x)


def wrong_matrices(move: NewtonMove) -> Iterator[tuple[str, Ball, Array]]:
    """Each mistake in words, with the shift ξ and the product H·s that it gives."""
    here, p, zeta, damping = move.here, move.p, move.zeta, move.damping
    shifts = {
        "Newton step without the regulariser": Ball(0),
        "G lacks the term b₁ζ": damping,
        "G lacks the term b₂‖r‖^σ": zeta * p.b1,
        "ζ is not multiplied by b₁": zeta + damping,
        "‖r‖ is not raised to the power σ": zeta * p.b1 + here.r_norm * p.b2,
        "‖r‖^σ is not multiplied by b₂": zeta * p.b1 + damping / p.b2,
    }
    for name, xi in shifts.items():
        yield name, xi, move.Hs
    bend = here.concavity * move.s
    yield "the Hessian lacks the penalty's term", damping, move.Hs + bend
    yield "the penalty's term in the Hessian has the wrong sign", damping, move.Hs + 2 * bend
    yield "d solves Gd = r, not Gd = −r", -move.xi, -move.Hs


def wrong_updates(move: NewtonMove, trial: Trial) -> Iterator[tuple[str, Array]]:
    """Each mistake in words, with the x^{k+1} that the port would have had without it."""
    x, x_next = move.here.x, move.x_next
    yield "the step is added to x̄, not to x", x_next - trial.x + x
    yield "entries outside the support move", np.where(x != 0, x_next, 0)
    if (zeroed := (x != 0) & (x_next == 0)).any():
        d = np.zeros(len(x))
        d[move.here.S] = move.own_direction[0]
        for alpha in move.p.beta ** np.arange(30):
            unclipped = x + alpha * d
            changes_sign = unclipped * x < 0
            if np.array_equal(changes_sign, zeroed):
                yield "entries that change sign are set to 0", np.where(zeroed, unclipped, x_next)


def fitted_alpha(move: NewtonMove) -> float:
    """The power of β nearest to the α for which (H + ξI)s + αr is least, over ξ too."""
    columns = np.column_stack([move.s / length(move.s), move.here.r / length(move.here.r)])
    weights, _, rank, _ = np.linalg.lstsq(columns, -move.Hs, rcond=1e-6)
    alpha = weights[1] / length(move.here.r)
    if rank < 2 or not alpha > 0:
        return move.own_step[0]
    power = np.log(alpha) / np.log(move.p.beta)
    return float(move.p.beta ** max(np.round(power), 0))


def fitted_mu(move: NewtonMove) -> float:
    """The μ for which x_next is most nearly stationary in the prox problem."""
    here, there = move.here, move.x_next
    S, q = np.flatnonzero(there), here.model.q
    force = here.gradient[S] + here.model.lam * q * abs(there[S]) ** q / there[S]
    return float(length(force) / length((there - here.x)[S]))
