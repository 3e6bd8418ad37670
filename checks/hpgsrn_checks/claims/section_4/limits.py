"""Lemmas 4.3 to 4.5 on whole runs: D, r and d fall to 0, and the support settles.

F is bounded below, so anything that each step pays for out of F is summable. The prices are fixed
at x before the step is taken, which holds a slow run to them as strictly as a fast one.
"""

from collections.abc import Iterator

from ...harness.claim import claim, given, known
from ...harness.comparison import Comparison, at_most, fact
from ...harness.runs.limit import Limit, Promise, Stride
from ...harness.sources import LIMITS
from ...recompute.ball import Ball, least
from ..section_2.stationarity import is_fixed

_PRICES = "α̲ is Lemma 4.2's bound for ‖d‖ = ‖r‖/λmin(G), with the G that (S4) prescribes."


def promise_of(stride: Stride) -> Promise:
    return known(stride.promise, "the loss has no known constants, or the method gives no α")


@claim(
    "lemma-4.3-limit",
    LIMITS,
    "γ_k D_k²/2 ≤ F(x^k) − F(x^{k+1}), so the least D² before step k is at most "
    "2(F(x⁰) − F(x^k))/Σγ_j. Where D has fallen to 1e-25 of |x|min, x is within 2μ̄D/κ of a fixed "
    "point of the prox step at μ̄, whose least curvature is κ.",
    f"γ is α̃ on a PG step and 2ϱα̲C(q)²ω̄²/Λ on a Newton step. {_PRICES}",
)
def steps_fall_to_a_stationary_point(limit: Limit) -> Iterator[Comparison]:
    """D falls to 0, and the limit is L-stationary."""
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
    _PRICES,
)
def gradient_and_direction_fall(limit: Limit) -> Iterator[Comparison]:
    """The gradient and the Newton direction fall to 0."""
    for stride in given([s for s in limit.strides if s.kind == "newton"], "no Newton step"):
        promise = promise_of(stride)
        yield at_most("ϱα̲‖r‖²/Λ ≤ the decrease", promise.decrease, stride.decrease)
        yield at_most("ϱα̲λmin(G)‖d‖² ≤ the decrease", promise.by_direction, stride.decrease)


@claim(
    "lemma-4.5",
    LIMITS,
    "Call a step quiet if D < min{|x̄|min/3, |x|min} and ‖r‖ < λmin(G)|x|min. A quiet step is a "
    "Newton step that keeps the signs. Any other has a price that is bounded below, so there are "
    "finitely many, and k̂ follows the last.",
    f"The price is α̃D²/2 on a PG step and ϱα̲‖r‖²/Λ on a Newton step. {_PRICES}",
)
def support_is_identified(limit: Limit) -> Iterator[Comparison]:
    """Finite support identification."""
    for stride in limit.strides:
        if stride.is_quiet:
            yield fact("a quiet step is a Newton step that keeps the signs", stride.is_settled)
        else:
            price = promise_of(stride).decrease
            yield at_most("its price ≤ the decrease, unless quiet", price, stride.decrease)
    limit.require_endless()
    if limit.arrival:
        yield fact("the run arrives on a Newton step", limit.arrival.step.kind != "pg")
