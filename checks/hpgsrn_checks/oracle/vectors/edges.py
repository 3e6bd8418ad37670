"""Problems that put one comparison of the algorithm just on either side of its edge."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.linalg import block_diag

import hpgsrn
from hpgsrn.numerics.arithmetic import Number

from ...cases.search import Case
from ...recompute.minimiser import exact_prox
from ...recompute.point import Point, length
from ..portable import times
from ..steps.step_two import OwnStep
from ..terms import EPSILON
from .aiming import Family, in_units, rows_of, tuned
from .design import Design, Designs
from .small import BOLD, dense_case

_SECTION_5 = hpgsrn.Parameters()
_BYSTANDERS = 33
"""Entries ahead of the one that decides, which a loop in blocks may then miss."""


def thresholds(family: Family) -> Designs:
    """Entries of each sign, inside and outside the support, on each side of the threshold."""

    def straddling(offset: float) -> Case:
        y = family.threshold * np.outer([1, -1, 1, -1], [1 + offset, 1 - offset]).ravel()
        return family.through([0, 0, 0, 0, *(2 * y[4:]), 0.1], [*y, 0.25], 0.5)

    def keeps_every_other_entry(steps: list[OwnStep]) -> bool:
        return np.flatnonzero(steps[0].x_next).tolist() == [0, 2, 4, 6, 8]

    for name, offset in {"threshold": 5e-4, "threshold-close": 1e-9}.items():
        yield Design(name, straddling(offset), [{"pg"}], keeps_every_other_entry, "float64")


def switches(family: Family) -> Designs:
    """ω/ω̄ next to 1/2. μ̄ is not μ, and x and x̄ have their smallest entries in different places."""
    newton, pg = [{"newton", "backtracking"}], [{"second-condition-alone", "backtracking"}]
    smallest_bar = 1.2 * family.jump
    x_bar = [smallest_bar, -3 * family.jump]

    def x0_for(ratio: float) -> list[float]:
        omega_bar = 1 - family.concavity(smallest_bar)
        return [0.1, -family.size_with(1 - ratio * omega_bar)]

    for name, ratio, opening in (("switch-newton", 0.501, newton), ("switch-pg", 0.499, pg)):
        case = _after_bystanders(family, x0_for(ratio), x_bar)
        yield Design(name, in_units(case, 10), opening, precision="float64")
    # Further from the edge, and with shorter sums, for a port that works in float32.
    wide = _after_bystanders(family, x0_for(0.4), x_bar, count=1)
    yield Design("switch-pg-wide", in_units(wide, 10), pg)


def signs(family: Family) -> Designs:
    """Each way in which the first condition of (S3) can fail alone."""
    moves: dict[str, tuple[list[float], list[float]]] = {
        "sign-opposite": ([0.1], [-0.1]),
        "sign-enters": ([0], [0.1]),
        "sign-leaves": ([0.1], [0]),
        "sign-swaps": ([0.1, 0], [0, 0.1]),
    }
    for name, (x0, x_bar) in moves.items():
        yield Design(name, _after_bystanders(family, x0, x_bar), [{"pg"}])


def _after_bystanders(
    family: Family, x0: list[float], x_bar: list[float], count: int = _BYSTANDERS
) -> Case:
    start = np.linspace(0.15, 0.2, count)
    start[1::2] *= -1
    return family.towards([*start, *x0], [*(1.5 * start), *x_bar])


def stops(family: Family) -> Designs:
    """A tie, a stop at 0, and iterates that miss (S2) by about half of ε."""
    tie = family.through([0, 0], [family.threshold, -3 * family.threshold])
    yield Design("tie", tie, [{"prox-tie"}])
    to_zero = family.towards([0.1, -0.08], [0, 0], 0.9)
    yield Design("stop-at-zero", to_zero, [{"pg", "x-bar-zero"}, {"stop"}])

    def almost_stops(steps: list[OwnStep]) -> bool:
        return all(step.trial.gap.high < 2 * EPSILON for step in steps[1:])

    nearby = 0.25 + 1.6 * EPSILON
    once = family.towards([0.1, 0.25], [0, nearby], [0.9, 0.1])
    yield Design("almost-stop", once, [{"pg"}, {"newton"}], almost_stops, "float64")
    # With hardly any curvature, the damping keeps Newton steps short. A port that quits here
    # cannot pass for one that takes a last step and does not show it.
    twice = replace(family, threshold=1e-9).towards([-5e-3, 0.25], [5e-3, nearby], [1, 1e-7])
    yield Design("slow-stop", twice, [{"pg"}, {"newton"}, {"newton"}], almost_stops, "float64")


def tiny_entries(family: Family) -> Designs:
    """Entries near 1e-8 and 1e-12. The second takes 23 trials, and its next μ_k is over μ_max."""
    case = family.towards([0.2, 0, -0.1, 0.1], [0.25, 0.1, -0.2, 0], [0.8, 0.6, 0.7, 0.9])
    opening = [{"pg", "backtracking"}]
    yield Design("tiny", in_units(case, 1e7), opening, precision="float64")
    yield Design("tinier", in_units(case, 1e11), opening, _takes_over_20_trials, "float64")


def _takes_over_20_trials(steps: list[OwnStep]) -> bool:
    return steps[0].trial.l > 20


def newton_steps(family: Family) -> Designs:
    yield Design("through-zero", family.towards([0.3], [0.15], 0.1), [{"sign-flip"}])
    indefinite = {"newton", "negative-curvature"}
    yield Design("indefinite", _concave(family, 0.1), [indefinite | {"damped-newton"}])
    barely = tuned(partial(_concave, family), _half_damped, 0.1, 0.5)
    yield Design("barely-indefinite", barely, [indefinite], precision="float64")
    faint = replace(family, threshold=1e-6)
    damped = faint.towards([0.02, -0.03, 0.01], [0.021, -0.032, 0.009], 1e-5)
    yield Design("all-damping", damped, [{"newton"}], precision="float64")
    if family.loss == "least-squares":
        vast = replace(family, threshold=1e8)
        huge = vast.towards([2e9, -3e9, 1e9], [3e9, -2e9, 4e9], [0.8, 0.5, 0.3])
        yield Design("huge", huge, [{"newton"}])
    # The step is along a zero column, so the Barzilai-Borwein quotient is 0, under μ_min.
    idle = family.through([0], [family.threshold / 2])
    idle |= {"A": rows_of([[0, *row] for row in idle["A"]]), "x0": [0.2, 0]}
    yield Design("zero-column", idle, [{"newton"}], precision="float64")


def _concave(family: Family, curvature: float) -> Case:
    """A Newton step from a point at which the penalty bends F down by 0.3."""
    return family.towards([family.size_with(0.3)], [2 * family.threshold], curvature)


def _damping(here: Point) -> Number:
    return length(here.r) ** _SECTION_5.sigma * _SECTION_5.b2


def _half_damped(here: Point) -> Number:
    """0 where ζ is half of b₂‖r‖^σ, so that G would be definite without it."""
    return here.H[0, 0] + _damping(here) / 2


def line_searches(family: Family) -> Designs:
    """Each search, with a decrease just over and just under what it demands."""

    def armijo(name: str, edge_at: float, share: float, taken: float) -> Design:
        excess = partial(_armijo_excess, alpha=edge_at, share=share)
        case = tuned(partial(_concave, family), excess, 0.2, 0.95)
        return Design(name, case, [{"newton"}], lambda steps: steps[0].alpha == taken, "float64")

    def search(name: str, edge_at: float, share: float) -> Design:
        excess = partial(_search_excess, mu=edge_at, share=share)
        case = tuned(partial(_overshooting, family, edge_at), excess, 0.3, 30)
        return Design(name, case, [{"pg"}], lambda steps: steps[0].trial.mu == 10, "float64")

    yield armijo("armijo-accepts", edge_at=0.25, share=1.02, taken=0.25)
    yield armijo("armijo-rejects", edge_at=1, share=0.98, taken=0.5)
    yield search("search-accepts", edge_at=10, share=1.05)
    yield search("search-rejects", edge_at=1, share=0.99)


def _armijo_excess(here: Point, alpha: float, share: float) -> Number:
    """What the Newton step in one unknown gains at α, less this share of what (S5) demands."""
    H, r = here.H[0, 0], here.r[0]
    d = -r / (H + max(-H, 0) * _SECTION_5.b1 + _damping(here))
    demanded = -r * d * _SECTION_5.rho * alpha
    return here.F.value - here.model.at(here.x + d * alpha).F.value - demanded * share


def _search_excess(here: Point, mu: float, share: float) -> Number:
    """What the trial at μ gains, less this share of what Algorithm 3.1 demands."""
    y, weight, q = here.x - here.gradient / mu, here.model.lam / mu, here.model.q
    x_bar = exact_prox(y, weight, q)
    demanded = length(x_bar - here.x) ** 2 * _SECTION_5.alpha / 2
    return here.F.value - here.model.at(x_bar).F.value - demanded * share


def _overshooting(family: Family, mu: float, scale: float) -> Case:
    """Two entries whose trial at this μ goes past the minimiser, the further the larger `scale`."""
    A, b, x0 = np.kron(np.eye(2), np.full((3, 1), scale)), [1, 1, -1] * 2, [0, 0]
    if family.loss == "logistic":
        # F enters only the searches, so a softplus that is cut short shows only on such an edge.
        margins = np.outer([1, -1], [10.5, 15.5, 20.5]).reshape(-1, 1)
        A, b, x0 = block_diag(A, margins / 30), b + [1] * len(margins), [*x0, 30]
    return in_units(family.case(A, b, x0, steps=6), math.sqrt(mu))


def large_margins(family: Family) -> Designs:
    """Right and wrong by up to 800, where exp overflows."""
    if family.loss == "logistic":
        margins = np.outer([1, -1], [0.5, 3, 12, 18, 25, 40, 110, 800]).ravel()
        x0, b = np.array([200, -300, 250]), np.resize([1, -1], len(margins))
        A = np.random.RandomState(0).randint(-9, 10, (len(b), 3)) / 10
        A[:, 0] += (b * margins - times(A, x0)) / x0[0]
        case = family.case(A, b, x0, steps=6)
        yield Design("large-margins", case, [{"newton"}], precision="float64")


def other_parameters(family: Family) -> Designs:
    """For a port with one of Section 5's values written in, or with a cap on its trials."""
    others = {"tau": 1.7, "alpha": 9, "sigma": 0.4, "rho": 0.49, "beta": 0.3, "b1": 3, "b2": 0.6}
    random = partial(dense_case, loss=family.loss, q=family.q, lam=0.1, steps=10)
    yield Design("bold", random(30, shape=(7, 5), mu=0.2, parameters=BOLD))
    yield Design("bolder", random(31, shape=(5, 7), mu=0.7, parameters=others))

    def changed(case: Case, **parameters: float) -> Case:
        return case | {"parameters": parameters}

    def takes_over_20_reductions(steps: list[OwnStep]) -> bool:
        return steps[0].alpha is not None and steps[0].alpha < 0.8**20

    entering = family.towards([0.2, 0, -0.1], [0.25, 0.1, -0.2], [0.3, 0.2, 0.4])
    backtracks = [{"backtracking"}]
    yield Design("narrow-mu", changed(entering, mu_min=0.7, mu_max=0.75), [{"pg"}])
    yield Design("large-alpha", changed(entering, alpha=4), backtracks)
    long_search = changed(in_units(entering, 1e5), tau=2)
    yield Design("long-search", long_search, backtracks, _takes_over_20_trials, "float64")
    damped = [{"damped-newton"}]
    yield Design("large-rho", changed(_concave(family, 0.7), rho=0.4), damped)
    long_armijo = changed(_concave(family, 0.1), beta=0.8)
    yield Design("long-armijo", long_armijo, damped, takes_over_20_reductions, "float64")
    shifted = changed(_concave(family, 0.1), sigma=0.25, b1=1.5, b2=0.05, beta=0.7)
    yield Design("other-shift", shifted | {"mu": 0.9}, [{"negative-curvature"}])
