"""The rate for every KL exponent θ, from both sides, at minimisers and at saddles."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile, islice

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Number

from ...cases.corners import WITNESS_PARAMETERS
from ...cases.search import Draw
from ...harness.claim import Case, Source, claim, known
from ...harness.comparison import Comparison, at_most, fact
from ...harness.runs.audit import audits, is_far_above_rounding
from ...harness.runs.following import ARRIVED
from ...harness.runs.methods import Declined, Method
from ...harness.runs.run import Run
from ...recompute.ball import Ball
from ...recompute.losses.planted import Trough
from ...recompute.point import length

_SETTLING = 4
"""Across the trough the gradient starts at most 1e14 times that along it. Each of these steps
multiplies that quotient by (‖H along‖ + ξ)/stiffness < 2e-5."""
_UNSETTLED = 1e-9
"""More than the square of the quotient that is left, which is what it adds to C, relatively."""
_JUDGED = 2
_MOST_STEPS = 30
"""A reader's method may wait a while before its first Newton step."""


def gamma_for(theta: Number, sigma: Number, is_saddle: bool) -> Number:
    """The rate is geometric if γ ≤ 1. Otherwise e_k ~ k^(−(1−θ)/(γ−1))."""
    return 2 * theta if is_saddle else theta * (2 - sigma)


def trough(theta: float, zeta: float = 0, start: float = 0.5, **changes: Number) -> Case:
    """A run from `start` along the trough, towards a saddle if ζ > 0."""
    case = {"theta": theta, "zeta": zeta, "start": start, "direction": [2, -1, 3]}
    return case | {"parameters": WITNESS_PARAMETERS | changes}


def trough_run(case: Case, method: Method | None = None, digits: int | None = None) -> Run:
    loss = Trough(case["theta"], case["direction"], case["zeta"])
    offset = case["start"] * loss.axis(loss.centre)
    offset[0] += 1 / loss.STIFFNESS
    problem = hpgsrn.Problem(np.eye(len(offset)), loss, loss.lam, loss.q, digits=digits)
    parameters = hpgsrn.Parameters(**case["parameters"])
    return Run(problem, loss.centre + offset, parameters, 10 * loss.STIFFNESS, method)


def _troughs(draw: Draw) -> Case:
    size = draw.one_of("size", [1, 2, 3, 4])
    return trough(
        draw.between("theta", 0.5, 0.88),
        draw.between("zeta", 0.1, 1) if draw.chance("saddle") else 0,
        draw.between("start", 0.01, 0.5),
        sigma=draw.between("sigma", 0.05, 0.5),
        rho=draw.between("rho", 0.001, 0.49),
        b1=draw.between("b1", 1.1, 4),
        b2=draw.power_of_ten("b2", -1, 1),
    ) | {"direction": [draw.one_of(f"w{i}", [1, 2, 3, -1, -2, -3]) for i in range(size)]}


def _precise_runs(case: Case, method: Method | None = None) -> Iterator[Run]:
    """In float64 if the method cannot do better."""
    run = trough_run(case, method)
    if run.replay.run and run.replay.step(0):
        yield run.replay.run
        return
    with suppress(Declined):
        next(run.steps(), None)
        yield run


_TROUGHS = Source(
    _precise_runs,
    fixed=[trough(theta, zeta) for theta in (0.5, 0.6, 2 / 3, 0.75) for zeta in (0, 0.5)],
    strategy=_troughs,
    examples=40,
    enough=4,
    takes_method=True,
)


@claim(
    "theorem-4.7-rates",
    _TROUGHS,
    "Each step removes the share 1/(p − 1 + CΔ^(1−γ)) of e. At a minimiser γ = θ(2 − σ) and "
    "C = b₂p^(σ−1); at a saddle γ = 2θ and C = (b₁ζ + b₂‖r‖^σ)/p. So the rate is geometric or "
    "better if γ ≤ 1, and otherwise e_k ~ k^(−(1−θ)/(γ−1)). The paper gives no rate for θ > 1/2.",
    "A trough in two to five dimensions, along which Δ = e^p: the KL exponent is θ = 1 − 1/p. "
    f"The first {_SETTLING} Newton steps bring the run to its floor. For 1/2 < θ < 2/3 the Hessian "
    "is not Lipschitz, and the law is derived for this problem alone.",
)
def rate_is_set_by_the_exponent(run: Run) -> Iterator[Comparison]:
    """Every KL exponent has its rate, and the run is neither slower nor faster."""
    loss, parameters = run.problem.loss, run.p
    assert isinstance(loss, Trough)
    theta, sigma = run.model.arithmetic.number(loss.theta), parameters.sigma
    p, gamma = 1 / (1 - theta), gamma_for(theta, sigma, loss.zeta > 0)
    after_waiting = dropwhile(lambda audit: not audit.is_newton, islice(audits(run), _MOST_STEPS))
    steps = list(islice(after_waiting, _SETTLING + _JUDGED))
    has_arrived = steps and steps[-1].after.r_norm < ARRIVED
    if run.problem.digits and not has_arrived:
        yield fact("the run goes on by Newton steps", len(steps) == _SETTLING + _JUDGED)
    resolved = [a for a in steps[_SETTLING:] if is_far_above_rounding(a.decrease.value, a.decrease)]
    for audit in known(resolved or None, "rounding hides the steps"):
        e, e_next = (
            Ball(length(point.x - loss.centre), point.rounding * length(point.x))
            for point in (audit.here, audit.after)
        )
        gap, r = e**p, audit.here.r_norm
        C = parameters.b2 * p ** (sigma - 1)
        if loss.zeta > 0:
            C = (parameters.b1 * loss.zeta + parameters.b2 * r**sigma) / p
        share = 1 / (p - 1 + C * gap ** (1 - gamma) * Ball(1, _UNSETTLED))
        # The step solves Gd = −r, up to the rounding of r and of Hd.
        error = r.radius + audit.here.H_error * abs(e - e_next).high
        removed = (e - e_next) / e * Ball(1, error / r.value)
        yield at_most("no slower: the law's share ≤ the share removed", share, removed)
        yield at_most("no faster: the share removed ≤ the law's share", removed, share)
