"""Lemmas 4.3 to 4.5 on whole runs: D, r and d fall to 0, and the support settles.

Each step must lower F by an amount that is fixed at x before it is taken: its promised decrease.
F is bounded below, so these amounts have a finite sum. That holds a slow run as strictly as a fast.
"""

from collections.abc import Iterator
from itertools import pairwise

import mpmath

from ...harness.claim import claim, given, known
from ...harness.comparison import Comparison, at_most, fact
from ...harness.runs.limit import Limit, Stride
from ...harness.runs.newton import Promise
from ...harness.sources import LIMITS
from ...recompute.ball import Ball, greatest, least
from ..section_2.stationarity import is_fixed

_LEAST_ALPHA = "α̲ is Lemma 4.2's bound for ‖d‖ = ‖r‖/λmin(G), with the G that (S4) prescribes."


def promise_of(stride: Stride) -> Promise:
    return known(stride.promise, "the loss has no known constants, or the method gives no α")


def never_sticks(limit: Limit) -> Iterator[Comparison]:
    """A run that stops lowering F, where rounding is not the cause, has no stationary limit."""
    if limit.stuck:
        k, owed = len(limit.strides), mpmath.nstr(mpmath.mpf(limit.stuck.value), 2)
        yield fact(f"the run goes on at k = {k}, where a step lowers F by {owed}", False)


@claim(
    "lemma-4.3-limit",
    LIMITS,
    "γ_k D_k²/2 ≤ F(x^k) − F(x^{k+1}), so the least D² before step k is at most "
    "2(F(x⁰) − F(x^k))/Σγ_j. Where D has fallen to 1e-25 of |x|min, x is within 2μ̄D/κ of a fixed "
    "point of the prox step at μ̄, whose least curvature is κ.",
    f"γ is α̃ on a PG step and 2ϱα̲C(q)²ω̄²/Λ on a Newton step. {_LEAST_ALPHA}",
)
def steps_fall_to_a_stationary_point(limit: Limit) -> Iterator[Comparison]:
    """‖x − x̄‖ falls to 0, and the limit is L-stationary."""
    yield from never_sticks(limit)
    smallest, gammas, fall = None, Ball(0), Ball(0)
    for stride in limit.strides:
        gamma = promise_of(stride).gamma
        yield at_most("γD²/2 ≤ the decrease", gamma * stride.D**2 / 2, stride.decrease)
        smallest = least(smallest or stride.D, stride.D)
        gammas, fall = gammas + max(gamma.low, 0), fall + stride.decrease
        yield at_most("min D² ≤ 2(F(x⁰) − F(x^k))/Σγ", smallest**2, 2 * fall / gammas)
    limit.require_endless()
    if (arrival := limit.arrival) and limit.target.power == 2:
        target = limit.target
        yield fact("x* is a fixed point at μ̄", is_fixed(target.point, arrival.step.mu_bar))
        reach = 2 * arrival.mu_bar * arrival.D / target.curvature(target.point)
        yield at_most("e ≤ 2μ̄D/κ", target.distance(arrival.here), reach)


@claim(
    "lemma-4.4-limit",
    LIMITS,
    "Each Newton step lowers F by ϱα̲‖r‖²/Λ and by ϱα̲λmin(G)‖d‖², so both are summable.",
    _LEAST_ALPHA,
)
def gradient_and_direction_fall(limit: Limit) -> Iterator[Comparison]:
    """The gradient and the Newton direction fall to 0."""
    yield from never_sticks(limit)
    newton_steps = [stride for stride in limit.strides if stride.kind == "newton"]
    for stride in given(newton_steps, "no Newton step"):
        promise = promise_of(stride)
        yield at_most("ϱα̲‖r‖²/Λ ≤ the decrease", promise.decrease, stride.decrease)
        yield at_most("ϱα̲λmin(G)‖d‖² ≤ the decrease", promise.by_direction, stride.decrease)


@claim(
    "lemma-4.5",
    LIMITS,
    "From some step k̂ on, every step is a Newton step that keeps the signs. Call a Newton step "
    "short if ‖r‖ < λmin(G)|x|min/3. It keeps the signs, and two thirds of |x|min. A Newton step "
    "that is not short lowers F by a fixed amount, so there are finitely many, and as few PG steps "
    "right after one. Any other PG step but the first has D ≥ min{2χ, 1}ν/3, so it too lowers F by "
    "a fixed amount. A step's length is the larger of D and ‖x⁺ − x‖. Of two steps in a row with "
    "lengths under ν/3, the second is a Newton step and changes no sign: they settle.",
    "The promised decrease is α̃D²/2 on a PG step and ϱα̲‖r‖²/Λ on a Newton step. "
    f"{_LEAST_ALPHA} ν is for the larger μ̄ of the step and the one before.",
)
def support_is_identified(limit: Limit) -> Iterator[Comparison]:
    """Finite support identification."""
    yield from never_sticks(limit)
    for stride in limit.strides:
        if stride.is_short_newton and stride.x_min:
            yield fact("a short Newton step keeps the signs", stride.is_settled)
            kept = stride.next_x_min or 0
            yield at_most("2|x|min/3 ≤ |x⁺|min on a short Newton step", stride.x_min * 2 / 3, kept)
    for before, stride in pairwise(limit.strides):
        nu = least(before.nu, stride.nu)
        if not (stride.is_settled and stride.has_same_signs):
            longer = greatest(before.length, stride.length)
            yield at_most("ν/3 ≤ the longer of two steps that do not settle", nu / 3, longer)
        # A long Newton step can land as near 0 as it likes, and then D has no floor.
        starts_away_from_zero = before.kind == "pg" or before.is_short_newton
        if stride.kind == "pg" and starts_away_from_zero:
            floor = least(2 * limit.run.chi, 1) * nu / 3
            yield at_most("min{2χ, 1}ν/3 ≤ D on such a PG step", floor, stride.D)
    for stride in limit.strides:
        promised = promise_of(stride).decrease
        yield at_most("the promised decrease ≤ the decrease", promised, stride.decrease)
    limit.require_endless()
    if arrival := limit.arrival:
        yield fact("the run arrives on a Newton step", arrival.step.kind != "pg")
        if limit.nearby and limit.nearby.power == 2:
            is_final = is_fixed(limit.nearby.point, arrival.step.mu_bar)
            yield fact("the prox step at μ̄ keeps the limit's support", is_final)
