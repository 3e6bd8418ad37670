"""Lemma 2.6 and Proposition 2.9: F on a fixed support, and its KL property."""

from collections.abc import Iterator

import numpy as np

from hpgsrn.model.functions import Functions, Restriction
from hpgsrn.numerics.arithmetic import Array, Number

from ...cases.building import problem_of
from ...cases.fixed import EACH_LOSS
from ...cases.recipes import runs
from ...harness.claim import Case, Source, claim, given, known
from ...harness.comparison import Comparison, at_most, equal
from ...harness.runs.limit import Limit, Target
from ...harness.sources import LIMITS
from ...recompute.ball import Ball, greatest, least
from ...recompute.losses.planted import Valley
from ...recompute.point import KnownProblem, Point, length
from .stationarity import precise_target

_UNKNOWN = "the loss has no known constants"


def _start_point(case: Case) -> list[Point]:
    problem = problem_of(case, digits=60)
    return [KnownProblem(problem).at(problem.start(case["x0"]))]


_POINTS = Source(
    _start_point,
    fixed=EACH_LOSS,
    strategy=runs(largest=3),
    examples=50,
    enough=20,
    tags=lambda point: [point.model.loss.name],
)
_H = 1e-15
"""A relative step. A central difference then errs by about 1e-30 of the terms involved."""


def _neighbours(point: Point, direction: Array) -> tuple[Point, Point, Number]:
    h = point.sizes.min() * _H
    move = point.x * 0
    move[point.S] = direction * h
    return point.model.at(point.x + move), point.model.at(point.x - move), 2 * h


@claim(
    "lemma-2.6",
    _POINTS,
    "∇F_S and ∇²F_S are given by (2.1); ‖∇²F_S‖ ≤ L + λq(1−q)κ^(q−2); "
    "‖D³g_S‖ ≤ q(1−q)(2−q)κ^(q−3); and F falls fastest at the rate ‖r‖.",
    "x ≠ 0, S is its support and κ = |x|min.",
)
def derivatives_of_the_restriction(point: Point) -> Iterator[Comparison]:
    """The derivatives of F on a fixed support."""
    given(len(point.S), "x = 0")
    model, kappa = point.model, point.rounded(point.sizes.min())
    lam, q = model.lam, model.q
    F_S = Restriction(Functions(model.problem), point.S)
    r, H = F_S.gradient(point.u), F_S.hessian(point.u).matrix
    c2 = kappa ** (q - 2) * (lam * q * (1 - q)) + point.L(0)
    c3 = kappa ** (q - 3) * (q * (1 - q) * (2 - q))
    # Taylor's theorem, with L_H bounding the third derivative.
    L_H = known(point.L_H(kappa.high * _H, kappa / 2), _UNKNOWN).high
    for i, unit in enumerate(np.eye(len(point.S))):
        ahead, behind, width = _neighbours(point, unit)
        yield equal("∂F_S, a difference", r[i], (ahead.F - behind.F) / width, L_H * width**2)
        error = L_H * width + 2 * point.r_norm.radius / width
        for entry, change in zip(H[i], ahead.r - behind.r, strict=True):
            yield equal("∂²F_S, a difference", entry, change / width, error)
        third = abs(ahead.concavity[i] - behind.concavity[i]) / width / lam
        yield at_most("|D³g| ≤ ĉ₃", Ball(third, third * 20 * _H**2), c3)
    yield at_most("‖∇²F_S‖ ≤ ĉ₂", greatest(-point.spectrum[0], point.spectrum[1]), c2)
    if point.r_norm.low > 0:
        uphill, downhill, width = _neighbours(point, r / length(r))
        slope = (uphill.F - downhill.F) / width
        yield equal("the slope along r, ‖r‖", slope, point.r_norm, L_H * width**2)


def _kl_radius(target: Target) -> tuple[Number, Ball]:
    """An ε within which c is a KL constant of F_S at exponent 1/2, and c²."""
    star = target.point
    smallest, kappa = star.rounded(star.sizes.min()), target.curvature(star)
    radius = min(0.25, smallest.low / 2)
    L_H = known(star.L_H(radius, smallest / 2), _UNKNOWN)
    return min(radius, (kappa / (8 * L_H)).low), kappa


def _probes(star: Point, epsilon: Number) -> Iterator[Point]:
    """Both ways along each axis. On a large problem, along a few."""
    for unit in np.eye(len(star.x))[:5]:
        yield from (star.model.at(star.x + unit * step) for step in (epsilon, -epsilon))


@claim(
    "proposition-2.9",
    LIMITS,
    "If dist(0, ∂F_S) ≥ c√Δ near x*, then dist(0, ∂F) ≥ min(c, 1)√Δ; "
    "where x has a further nonzero, dist(0, ∂F) ≥ 1.",
    "F_S has the KL exponent 1/2 at the limit x* of a run, c² is its least curvature across the "
    "minimisers, x is within the proof's ε of x*, and 0 < Δ < 1/2.",
)
def kl_property_carries_over(limit: Limit) -> Iterator[Comparison]:
    """The KL exponent 1/2 passes from F_S to F."""
    target = precise_target(limit)
    given(target.power == 2, "the KL exponent is above 1/2")
    star, model = target.point, target.point.model
    radius, kappa = _kl_radius(target)
    steepest = abs(star.gradient).max() + known(star.L(radius), _UNKNOWN) * radius
    epsilon = min(radius, ((steepest + 1) / (model.lam * model.q)) ** (1 / (model.q - 1)))
    for probe in _probes(star, epsilon):
        if len(probe.S) > len(star.S):
            yield at_most("1 ≤ dist(0, ∂F) off the support", 1, probe.r_norm)
        if 0 < (gap := target.gap(probe)) < 0.5:
            yield at_most("min(c, 1)√Δ ≤ dist(0, ∂F)", (gap * least(kappa, 1)) ** 0.5, probe.r_norm)


@claim(
    "proposition-2.9-converse",
    LIMITS,
    "If dist(0, ∂F) ≥ c√Δ near x*, then ‖∇F_S‖ ≥ c√(F_S − F*) with the same c. Along a planted "
    "valley, where Δ = e^p, both quotients fall to 0 like e^(p/2−1): neither has the exponent 1/2.",
    "x* is the limit of a run. c is the least quotient for F on the probes, with any support. "
    "F is ours, and F_S is the reference's.",
)
def kl_property_comes_back(limit: Limit) -> Iterator[Comparison]:
    """The KL exponent 1/2 passes from F to F_S."""
    target = precise_target(limit)
    star = target.point
    F_S = Restriction(Functions(star.model.problem), star.S)

    def of_F(probe: Point) -> Ball:
        return probe.r_norm / target.gap(probe) ** 0.5

    def of_F_S(probe: Point) -> Ball:
        gap = Ball(F_S(probe.u) - F_S(star.u), target.gap(probe).radius)
        return Ball(length(F_S.gradient(probe.u)), probe.r_norm.radius) / gap**0.5

    if isinstance(valley := target.planted, Valley):
        direction = star.x * 0
        direction[star.S] = valley.direction(star.u)
        near, nearer = (star.model.at(star.x + direction / 10**k) for k in (2, 4))
        for name, quotient in (("F", of_F), ("F_S", of_F_S)):
            fall = quotient(near) / quotient(nearer)
            yield equal(f"the fall for {name}, its law", fall, 100 ** (valley.power // 2 - 1))
        return
    probes = [probe for probe in _probes(star, _kl_radius(target)[0]) if target.gap(probe) > 0]
    c = least(*map(of_F, given(probes, "F is constant on the probes")))
    for probe in probes:
        if len(probe.S) == len(star.S):
            yield at_most("c ≤ ‖∇F_S‖/√Δ", c, of_F_S(probe))
