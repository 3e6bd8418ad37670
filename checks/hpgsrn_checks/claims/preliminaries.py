"""Section 2: the prox, the subdifferential, F_S and its KL property."""

from collections.abc import Iterator

import numpy as np
from hypothesis import strategies as st

import hpgsrn
from hpgsrn.model.functions import Functions, Restriction
from hpgsrn.numerics.arithmetic import Array, Number, with_digits

from ..harness.claim import Case, Source, claim, each
from ..harness.comparison import Comparison, at_most, equal, fact
from ..harness.limit import Limit
from ..harness.sources import LIMITS, PROXES
from ..harness.strategies import exponents, grid, powers_of_ten, problem_of, runs
from ..independent.ball import Ball, greatest, surely_below
from ..independent.minimiser import contest
from ..independent.model import Model, Point, length

PRECISE = with_digits(50)
PROX_ULPS = 16
"""The prox is a dozen operations on numbers of order one, scaled by y."""


def precise(number: Number) -> Ball:
    """A number from a short formula at 50 digits, whose powers may cost 1000 eps each."""
    return Ball(number, abs(number) * PRECISE.eps * 10**4)


def scalar_prox(case: Case) -> tuple[Ball, Number, Number] | None:
    """|ȳ| from the reference in float64, with the weight and q in mpmath. None if ȳ = 0."""
    size = abs(PRECISE.number(hpgsrn.prox(case["y"], case["weight"], case["q"])))
    error = PROX_ULPS * np.finfo(float).eps * abs(case["y"])
    weight, q = PRECISE.number(case["weight"]), PRECISE.number(case["q"])
    return (Ball(size, error), weight, q) if size else None


@claim("lemma-2.2", PROXES, "|ȳ| ≥ [2μ(1−q)]^(1/(2−q)).", "ȳ = prox_{μg}(y) is nonzero.")
def prox_bound(case: Case) -> Iterator[Comparison]:
    if found := scalar_prox(case):
        size, mu, q = found
        yield at_most("the sharp bound, |ȳ|", (2 * mu * (1 - q)) ** (1 / (2 - q)), size)


@claim("lemma-2.2-printed", PROXES, "|ȳ| ≥ [μq(1−q)]^(1/(2−q)).", "ȳ = prox_{μg}(y) is nonzero.")
def printed_prox_bound(case: Case) -> Iterator[Comparison]:
    if found := scalar_prox(case):
        size, mu, q = found
        yield at_most("the printed bound, |ȳ|", (mu * q * (1 - q)) ** (1 / (2 - q)), size)


@claim(
    "lemma-2.2-minimiser",
    PROXES,
    "`prox` returns the global minimiser to rounding, in float64 and at 24 digits; a tie gives 0.",
    about_code=True,
)
def prox_is_the_minimiser(case: Case) -> Iterator[Comparison]:
    y, weight, q = case["y"], case["weight"], case["q"]
    best = contest(y, weight, q, digits=26).winner
    trials = [(with_digits(None), q, best), (with_digits(24), q, best)]
    if q == 2 / 3:  # In mpmath only 2/3 at the working precision reaches the closed form.
        two_thirds = with_digits(24).number(2) / 3
        trials.append((with_digits(24), two_thirds, contest(y, weight, two_thirds, 26).winner))
    for arithmetic, exact_q, best in trials:
        found = hpgsrn.prox(arithmetic.number(y), weight, exact_q)
        error = PROX_ULPS * arithmetic.eps * abs(y) if best else 0
        yield equal("prox, the minimiser by bisection", PRECISE.number(found), best, within=error)


@claim(
    "lemma-2.2-attained",
    each(q=[0.1, 0.5, 2 / 3, 0.9]),
    "The sharp bounds of Lemmas 2.2, 3.4 and 3.5 (i)-(ii) are met with equality at the threshold.",
)
def bounds_are_attained(case: Case) -> Iterator[Comparison]:
    q = PRECISE.number(case["q"])
    mu = 2 * (1 - q)  # With λ = 1 the tie is then between 0 and 1.
    y = (2 - q) / (2 - 2 * q) * (1 + PRECISE.number(1e-40))
    t = hpgsrn.prox(y, 1 / mu, q)
    omega = mu + q * (q - 1) * t ** (q - 2)
    # y is 1e-40 past the threshold, and neither t nor ω moves a hundred times as far.
    yield equal("ȳ, its bound", t, 1, within=1e-38)
    yield equal("ω̄, (1 − q/2)μ̄", omega, (1 - q / 2) * mu, within=1e-38)
    yield equal("ω̄, ϖ", omega, (1 - q) * (2 - q) * t ** (q - 2), within=1e-38)


_SLOPES = Source(
    fixed=(),
    strategy=st.fixed_dictionaries(
        {"q": exponents, "v": powers_of_ten(-8, 8), "fraction": grid(-1, 1)}
    ),
    examples=200,
    enough=50,
)


@claim(
    "lemma-2.3",
    _SLOPES,
    "Every v is a subgradient of |t|^q at 0: |t|^q ≥ vt.",
    "0 < |t| ≤ |v|^(−1/(1−q)).",
)
def every_slope_is_a_subgradient(case: Case) -> Iterator[Comparison]:
    q, v = PRECISE.number(case["q"]), PRECISE.number(case["v"])
    if t := case["fraction"] * v ** (-1 / (1 - q)):
        yield at_most("vt, |t|^q", precise(v * t), precise(abs(t) ** q))


@claim(
    "remark-2.5",
    LIMITS,
    "A critical x is a fixed point of the prox step iff μ ≥ max{K|x|min^(q−2), "
    "[2(1−q)‖∇ψ(x) off S‖∞/(2−q)]^((2−q)/(1−q)) K^(−1/(1−q))}.",
    "x is the limit of a run; μ is one part in 1e9 above that value, then below it.",
)
def critical_points_are_stationary(limit: Limit | None) -> Iterator[Comparison]:
    if limit:
        mu = stationarity_threshold(limit.point)
        yield fact("x stays put just above", is_fixed(limit.point, mu * (1 + 1e-9)))
        yield fact("x moves just below", not is_fixed(limit.point, mu * (1 - 1e-9)))


def stationarity_threshold(point: Point) -> Number:
    lam, q = point.model.lam, point.model.q
    K = 2 * lam * (1 - q)
    outside = abs(np.delete(point.gradient, point.S)).max(initial=0)
    to_stay_out = (2 * (1 - q) * outside / (2 - q)) ** ((2 - q) / (1 - q)) * K ** (-1 / (1 - q))
    return max(K * point.sizes.min() ** (q - 2), to_stay_out)


def is_fixed(point: Point, mu: Number) -> bool:
    """Whether the prox step keeps a critical point. If not, an entry jumps to or from 0."""
    moved = hpgsrn.prox(point.x - point.gradient / mu, point.model.lam / mu, point.model.q)
    return bool((abs(moved - point.x) <= abs(point.x) * 1e-30).all())


def _start_point(case: Case) -> list[Point | None]:
    problem = problem_of(case, digits=60)
    return [Model(problem).at(problem.start(case["x0"])) if any(case["x0"]) else None]


_POINTS = Source(
    _start_point,
    fixed=(),
    strategy=runs(largest=3),
    examples=60,
    enough=20,
    tags=lambda point: [point.model.loss.name] if point else [],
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
def derivatives_of_the_restriction(point: Point | None) -> Iterator[Comparison]:
    if point is None:
        return
    model, kappa = point.model, point.rounded(point.sizes.min())
    lam, q = model.lam, model.q
    F_S = Restriction(Functions(model.problem), point.S)
    r, H = F_S.gradient(point.u), F_S.hessian(point.u).matrix
    c2 = kappa ** (q - 2) * (lam * q * (1 - q)) + model.L
    c3 = kappa ** (q - 3) * (q * (1 - q) * (2 - q))
    # Taylor's theorem, with L_H bounding the third derivative.
    L_H = model.L_H(kappa).high
    for i, unit in enumerate(np.eye(len(point.S))):
        ahead, behind, width = _neighbours(point, unit)
        yield equal("∂F_S, a difference", r[i], (ahead.F - behind.F) / width, L_H * width**2)
        error = L_H * width + 2 * point.r_norm.radius / width
        for entry, change in zip(H[i], ahead.r - behind.r, strict=True):
            yield equal("∂²F_S, a difference", entry, change / width, error)
        third = abs(ahead.concavity[i] - behind.concavity[i]) / width / lam
        yield at_most("|D³g|, ĉ₃", Ball(third, third * 20 * _H**2), c3)
    yield at_most("‖∇²F_S‖, ĉ₂", greatest(-point.spectrum[0], point.spectrum[1]), c2)
    if point.r_norm.low > 0:
        uphill, downhill, width = _neighbours(point, r / length(r))
        slope = (uphill.F - downhill.F) / width
        yield equal("the slope along r, ‖r‖", slope, point.r_norm, L_H * width**2)


@claim(
    "proposition-2.9",
    LIMITS,
    "If dist(0, ∂F_S) ≥ c√Δ near x*, then dist(0, ∂F) ≥ min(c, 1)√Δ; "
    "where x has a further nonzero, dist(0, ∂F) ≥ 1.",
    "x* is a limit with a positive definite Hessian, c² is its least eigenvalue, "
    "x is within the proof's ε of x*, and 0 < Δ < 1/2.",
)
def kl_property_carries_over(limit: Limit | None) -> Iterator[Comparison]:
    if limit is None:
        return
    star, model = limit.point, limit.point.model
    smallest = star.sizes.min()
    steepest = abs(star.gradient).max() + model.L
    epsilon = min(
        0.25,
        smallest / 2,
        limit.kappa / (8 * model.L_H(smallest)),  # Within this, c is a KL constant of F_S.
        ((steepest + 1) / (model.lam * model.q)) ** (1 / (model.q - 1)),
    )
    for j, unit in enumerate(np.eye(len(star.x))):
        for probe in (model.at(star.x + unit * epsilon), model.at(star.x - unit * epsilon)):
            if j not in star.S:
                yield at_most("1, dist(0, ∂F)", 1, probe.r_norm)
            gap = limit.gap(probe)
            if surely_below(0, gap) and surely_below(gap, 0.5):
                bound = (gap * min(limit.kappa, 1)) ** 0.5
                yield at_most("min(c, 1)√Δ, dist(0, ∂F)", bound, probe.r_norm)
