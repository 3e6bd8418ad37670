"""Rates measured on problems where they can be derived, and where a hypothesis is dropped."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice, takewhile

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Number

from ...cases.corners import planted_limits
from ...cases.fixed import PLANTED
from ...harness.claim import WITNESS, Case, Source, claim, each, known
from ...harness.comparison import Comparison, at_most, equal, fact
from ...harness.rates import estimate_rate
from ...harness.runs.run import Run
from ...recompute.losses.planted import Ellipsoid, Valley
from ...recompute.point import length
from .. import witnesses as witness
from ..witnesses import errors, run, t

_FLAT = "F = (t − 2)^p near its minimiser, so the KL exponent is 1 − 1/p: 3/4, 5/6 and 7/8."
_THREE_DIGITS = 5e-4
SUBLINEAR_STEPS = 300


def required(what: str, is_true: object) -> Iterator[Comparison]:
    """A fact without which the claim, now refuted, can measure nothing more."""
    yield fact(what, is_true)
    known(is_true or None, f"it is false that {what}")


def _has_rate(
    found: Sequence[Number], kind: str, value: Number, within: Number
) -> Iterator[Comparison]:
    try:
        rate = estimate_rate(found)
    except hpgsrn.InputError as refusal:
        yield from required(f"the run shows a rate ({refusal})", False)
    else:
        yield fact(f"the rate is {kind}", rate.kind == kind)
        yield equal(f"the measured {kind} rate, the derived one", rate.value, value, within)


@claim(
    "theorem-4.9-order",
    each(sigma=["1/4", "1/3", "1/2"]),
    "The order is 1+σ to three digits, and e⁺/e^(1+σ) tends to b₂H^(σ−1).",
    "f = (z − 3/2)²/2: an isolated minimiser with H = 3/4, KL exponent 1/2.",
)
def order_at_an_isolated_minimiser(case: Case) -> Iterator[Comparison]:
    """The measured order is 1 + σ at an isolated minimiser."""
    sigma = Fraction(case["sigma"])
    e, s = errors(witness.isolated(sigma), 1), float(sigma)
    yield from _has_rate(e, "superlinear", 1 + s, _THREE_DIGITS)
    yield equal("e⁺/e^(1+σ), its limit", e[-1] / e[-2] ** (1 + s), 0.75 ** (s - 1), 1e-6)


@claim(
    "theorem-4.9-curve",
    WITNESS,
    "The order is still 1+σ, with the constant b₂h^(σ−1) for h = 2x₁*² + 8x₂*².",
    "F = (z₁² + 2z₂² − 12)²/4: a curve of minimisers, a singular Hessian, ζ > 0 throughout.",
)
def order_on_a_curve_of_minimisers(_: Case) -> Iterator[Comparison]:
    """The measured order is 1 + σ on a curve of minimisers."""
    *steps, last = witness.ellipse()
    star = last.x_next
    e = [length(step.x - star) for step in steps]
    yield fact("ζ > 0 throughout", all(step.newton and step.newton.zeta > 0 for step in steps))
    yield from _has_rate(e, "superlinear", 1.5, _THREE_DIGITS)
    h = 2 * star[0] ** 2 + 8 * star[1] ** 2
    yield equal("e⁺/e^(3/2), its limit", e[-1] / e[-2] ** 1.5, h**-0.5, 1e-6)


@claim(
    "lemma-4.8-curve",
    WITNESS,
    "0 < ζ ≤ c_H·dist(u, U*) where U* is a curve.",
    "F = c²/4 with c = z₁² + 2z₂² − 12, for which ζ ≤ 2|c| and |c| ≤ 14·dist(u, U*) inside U*.",
)
def negative_curvature_fades_on_a_curve(_: Case) -> Iterator[Comparison]:
    """Negative curvature fades on a curve of minimisers."""
    for step in witness.ellipse():
        # ‖∇c‖ ≤ 4√6 < 14 inside the ellipse, so this is a lower bound on the distance.
        distance = abs(step.x[0] ** 2 + 2 * step.x[1] ** 2 - 12) / 14
        yield fact("ζ > 0", step.newton and step.newton.zeta > 0)
        yield at_most("ζ ≤ 28·dist", step.newton.zeta if step.newton else 0, 28 * distance)


@claim(
    "theorem-4.9-saddle",
    WITNESS,
    "Without a semidefinite Hessian the rate can be linear: here the ratio is b₁ζ/(7/4 + b₁ζ).",
    "A = [1 1] and f = (z − 5/2)²/2, from (1.2, 1.2) to the saddle (1, 1), where ζ = 1/4.",
)
def saddle_is_approached_linearly(_: Case) -> Iterator[Comparison]:
    """A saddle is approached only linearly."""
    # Rounding breaks the symmetry, and each step doubles the breach: 100 digits outlast 40 steps.
    problem = hpgsrn.Problem([[1, 1]], hpgsrn.LeastSquares([2.5]), 1, 0.5, digits=100)
    yield from _has_rate(errors(run(problem, ["1.2", "1.2"], 4, 40), 1), "linear", 2 / 9, 1e-6)


@claim(
    "theorem-4.9-no-error-bound",
    WITNESS,
    "Without the error bound the rate can be linear: where F = w·e³ + O(e⁴), the ratio is "
    "1 − 3w/(6w + √(3w)).",
    "F = (t − 2)³ + (t − 2)⁴ from 2.1, with w = 1. Least squares: F = (t − 3)²/2 + 4√t from 1.2, "
    "with the limit 1 and w = 1/4.",
)
def inflection_is_approached_linearly(_: Case) -> Iterator[Comparison]:
    """Without the error bound the rate is only linear."""
    cubic = witness.problem_for((t - 2) ** 3 + (t - 2) ** 4 - witness.smooth_root(t), 100)
    fold = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([3]), 4, 0.5, digits=100)
    for problem, start, limit, w in ((cubic, "2.1", 2, 1), (fold, "1.2", 1, 1 / 4)):
        ratio = 1 - 3 * w / (6 * w + (3 * w) ** 0.5)
        yield from _has_rate(errors(run(problem, [start], 40, 40), limit), "linear", ratio, 1e-6)


def _follows_power_law(
    e: Sequence[Number], a: float, c: float, bias: Number
) -> Iterator[Comparison]:
    """e⁺ = e − c·e^a(1 ± bias) makes e^(1−a) grow by (a − 1)c a step, so e ~ k^(−1/(a−1))."""
    yield from _has_rate(e, "sublinear", 1 / (a - 1), 0.05 / (a - 1))
    growth, limit = e[-1] ** (1 - a) - e[-2] ** (1 - a), (a - 1) * c
    within = limit * (bias + a * c * e[-2] ** (a - 1))
    yield equal("the growth of e^(1−a), its limit", growth, limit, within)


@claim(
    "theorem-4.7-sublinear",
    each(p=[4, 6, 8]),
    "e_k ~ [b₂/((a−1)p^(1−σ)k)]^(1/(a−1)) with a = (p−1)(1−σ). The paper proves no rate here.",
    _FLAT,
)
def flat_minimisers_are_approached_sublinearly(case: Case) -> Iterator[Comparison]:
    """KL exponents above 1/(2 − σ) give sublinear rates."""
    p = case["p"]
    # The power is read to 5%, which takes longest next to the threshold.
    count = SUBLINEAR_STEPS if p == 4 else SUBLINEAR_STEPS // 2
    e = errors(run(witness.flat(p), ["2.5"], 40, count), 2)
    yield from required("the run goes on", len(e) == count)
    a, c = (p - 1) / 2, p**0.5
    # The bias is H over the regulariser.
    yield from _follows_power_law(e, a, c, bias=(p - 1) * c * e[-2] ** (a - 1))


@claim(
    "theorem-4.7-sublinear-pg",
    each(p=[4, 6, 8]),
    "Proximal gradient steps alone give only e_k ~ k^(−1/(p−2)).",
    _FLAT,
)
def proximal_gradient_is_slower(case: Case) -> Iterator[Comparison]:
    """PG steps alone are slower still."""
    p = case["p"]
    e = witness.proximal_gradient_errors(p, SUBLINEAR_STEPS)
    # The step is F′/(μ + the penalty's second derivative), which lies in [−2^(−7/2), 0].
    yield from _follows_power_law(e, p - 1, p / 40, bias=2**-3.5 / 39)


@claim(
    "theorem-4.7-sublinear-disguised",
    each(p=[4, 6, 8]),
    "With b₂ = 1e-20 the first 20 steps look linear, with plain Newton's ratio (p−2)/(p−1).",
    _FLAT,
)
def weak_damping_looks_linear(case: Case) -> Iterator[Comparison]:
    """Weak damping makes a sublinear rate look linear."""
    p = case["p"]
    e = errors(run(witness.flat(p), ["2.5"], 40, 20, b2=1e-20), 2)
    yield from _has_rate(e, "linear", (p - 2) / (p - 1), 1e-6)


def _planted(loss: str, fixed: Case, examples: int) -> Source:
    strategy = partial(planted_limits, loss=loss)
    return Source(fixed=[fixed], strategy=strategy, examples=examples, enough=examples // 2)


def _cosine(newton: hpgsrn.NewtonStep | None) -> Number:
    return -(newton.r @ newton.d) / (length(newton.r) * length(newton.d)) if newton else 0


@claim(
    "theorem-4.9-manifold",
    _planted("manifold", PLANTED[0], examples=12),
    "The distance to the minimisers falls at order 1+σ, with the constant b₂h^(σ−1) for the one "
    "nonzero eigenvalue h. Though G tends to a singular matrix, Assumption 2's cosine tends to 1.",
    "A drawn ellipsoid of minimisers in two to four dimensions, at 200 digits.",
)
def order_on_drawn_manifolds(case: Case) -> Iterator[Comparison]:
    """The measured order is 1 + σ on drawn ellipsoids of minimisers."""
    planted = Run.of(case, digits=200)
    loss, p = planted.problem.loss, planted.p
    assert isinstance(loss, Ellipsoid)

    def distance(step: hpgsrn.Step) -> Number:
        return loss.distance(step.x[:-1]).value

    steps = list(takewhile(lambda step: distance(step) > 1e-60, islice(planted.steps(), 60)))
    e = list(map(distance, steps))
    yield from required("the distance falls", len(e) >= 3 and e[-3] > e[-2] > e[-1])
    h = 2 * length(loss.Q @ steps[-1].x[:-1]) ** 2
    order = math.log(e[-1] / e[-2]) / math.log(e[-2] / e[-3])
    # The next terms are smaller by e^σ, and e is under 1e-17 on these steps.
    yield equal("the measured order, 1 + σ", order, 1 + p.sigma, _THREE_DIGITS)
    law = p.b2 * h ** (p.sigma - 1)
    yield equal("e⁺/e^(1+σ), its limit", e[-1] / e[-2] ** (1 + p.sigma), law, law * _THREE_DIGITS)
    yield equal("the cosine, its limit", _cosine(steps[-1].newton), 1, _THREE_DIGITS)


@claim(
    "theorem-4.7-valley",
    _planted("valley", PLANTED[1], examples=6),
    "Each step covers c·e^a, with a = (p−1)(1−σ) and c = (pw)^(1−σ)/b₂, so e_k ~ k^(−1/(a−1)). "
    "The paper proves no rate here.",
    "A drawn valley in two to four dimensions, along which F = w·e^p: KL exponent 1 − 1/p.",
)
def rate_in_drawn_valleys(case: Case) -> Iterator[Comparison]:
    """The measured rate follows the KL exponent in drawn valleys."""
    planted = Run.of(case, digits=40)
    loss, sigma, count = planted.problem.loss, planted.p.sigma, 120
    assert isinstance(loss, Valley)
    steps = list(islice(planted.steps(), count))
    yield from required("the run goes on by Newton steps", len(steps) == count and steps[-1].newton)
    p, w = loss.power, length(loss.direction(steps[0].x[:-1])) ** -loss.power
    a, c = (p - 1) * (1 - sigma), (p * w) ** (1 - sigma) / planted.p.b2
    stiffness = 2 * np.linalg.svd(loss.forms[:-1], compute_uv=False)[-1] ** 2

    def shortfall(step: hpgsrn.Step) -> tuple[Number, Number]:
        """The stride over its law, and the bias: H over the damping, and the valley's own bend."""
        e, e_next = (loss.distance(x[:-1]).value for x in (step.x, step.x_next))
        bend = p * (p - 1) * w * e ** (p - 2) * length(loss.forms[-1]) ** 2 / stiffness
        return (e - e_next) / (c * e**a), (p - 1) * c * e ** (a - 1) + 2 * p * bend

    for step in (steps[count // 2], steps[-1]):
        stride, bias = shortfall(step)
        yield equal("the stride over c·e^a, 1", stride, 1, bias)
    yield equal("the cosine, its limit", _cosine(steps[-1].newton), 1, bias)
