"""Lemma 2.3 and Remark 2.5: subgradients at 0, and critical points as fixed points."""

from collections.abc import Iterator

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Number

from ...cases.recipes import exponent
from ...cases.search import Draw
from ...harness.claim import Case, Source, Undecided, claim, given
from ...harness.comparison import Comparison, at_most, fact
from ...harness.runs.limit import Limit, Target
from ...harness.sources import LIMITS
from ...recompute.ball import Ball
from ...recompute.point import Point
from .prox import PRECISE


def _slopes(draw: Draw) -> Case:
    v, fraction = draw.power_of_ten("v", -8, 8), draw.between("fraction", -1, 1)
    return {"q": exponent(draw), "v": v, "fraction": fraction}


@claim(
    "lemma-2.3",
    Source(fixed=[{"q": 0.5, "v": 1.0, "fraction": 1}], strategy=_slopes, examples=200, enough=50),
    "For any v, |t|^q ≥ vt for small t.",
    "0 < |t| ≤ |v|^(−1/(1−q)).",
)
def every_slope_is_a_subgradient(case: Case) -> Iterator[Comparison]:
    """Every slope is a subgradient of |t|^q at 0."""
    q, v = PRECISE.number(case["q"]), Ball(PRECISE.number(case["v"]))
    t = given(case["fraction"], "t = 0") * v ** (-1 / (1 - q))
    yield at_most("vt ≤ |t|^q", v * t, abs(t) ** q)


def precise_target(limit: Limit) -> Target:
    if limit.target.point.x.dtype != object:
        raise Undecided("the limit is known only in float64")
    return limit.target


@claim(
    "remark-2.5",
    LIMITS,
    "A critical x is a fixed point of the prox step iff μ ≥ max{K|x|min^(q−2), "
    "[2(1−q)‖∇ψ(x) off S‖∞/(2−q)]^((2−q)/(1−q)) K^(−1/(1−q))}.",
    "x is the limit of a run; μ is one part in 1e9 above that value, then below it.",
)
def critical_points_are_stationary(limit: Limit) -> Iterator[Comparison]:
    """Critical points are the L-stationary points."""
    star = precise_target(limit).point
    mu = _stationarity_threshold(star)
    yield fact("x stays put just above", is_fixed(star, mu * (1 + 1e-9)))
    yield fact("x moves just below", not is_fixed(star, mu * (1 - 1e-9)))


def _stationarity_threshold(point: Point) -> Number:
    lam, q = point.model.lam, point.model.q
    K = 2 * lam * (1 - q)
    outside = abs(np.delete(point.gradient, point.S)).max(initial=0)
    to_stay_out = (2 * (1 - q) * outside / (2 - q)) ** ((2 - q) / (1 - q)) * K ** (-1 / (1 - q))
    return max(K * point.sizes.min() ** (q - 2), to_stay_out)


def is_fixed(point: Point, mu: Number) -> bool:
    """Whether the prox step keeps a critical point. If not, an entry jumps to or from 0."""
    moved = hpgsrn.prox(point.x - point.gradient / mu, point.model.lam / mu, point.model.q)
    return bool((abs(moved - point.x) <= abs(point.x) * 1e-30).all())
