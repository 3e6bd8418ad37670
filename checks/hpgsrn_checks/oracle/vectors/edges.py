"""Problems that put one comparison of the algorithm just on either side of its edge."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.linalg import block_diag

import hpgsrn

from ...cases.search import Case
from ...recompute.point import Point
from ..declared import Declared
from ..steps.step_one import trial_at
from ..steps.step_two import NewtonMove
from ..terms import EPSILON
from .aiming import Family, Named, in_units, tuned
from .small import BOLD, drawn

_SECTION_5 = hpgsrn.Parameters()
_BYSTANDERS = 33
"""Entries ahead of the one that decides, which a loop in blocks may then miss."""


def thresholds(family: Family) -> Named:
    """Entries of each sign, inside and outside the support, on each side of the threshold."""
    for name, offset in {"threshold": 5e-4, "threshold-close": 1e-9}.items():
        y = family.threshold * np.outer([1, -1, 1, -1], [1 + offset, 1 - offset]).ravel()
        yield name, family.through([*0 * y[:4], *2 * y[4:], 0.1], [*y, 0.25], 0.5)


def switches(family: Family) -> Named:
    """ω/ω̄ next to 1/2. μ̄ is not μ, and x and x̄ have their smallest entries in different places."""
    smallest_bar = 1.2 * family.jump
    for name, ratio in {"switch-newton": 0.501, "switch-pg": 0.499}.items():
        smallest = family.size_with(1 - ratio * (1 - family.concavity(smallest_bar)))
        case = _after_bystanders(family, [0.1, -smallest], [smallest_bar, -3 * family.jump])
        yield name, in_units(case, 10)


def signs(family: Family) -> Named:
    """Each way in which the first condition of (S3) can fail alone."""
    yield "sign-opposite", _after_bystanders(family, [0.1], [-0.1])
    yield "sign-enters", _after_bystanders(family, [0], [0.1])
    yield "sign-leaves", _after_bystanders(family, [0.1], [0])
    yield "sign-swaps", _after_bystanders(family, [0.1, 0], [0, 0.1])


def _after_bystanders(family: Family, x0: list[float], x_bar: list[float]) -> Case:
    start = np.linspace(0.15, 0.2, _BYSTANDERS) * (-1) ** np.arange(_BYSTANDERS)
    return family.towards([*start, *x0], [*(1.5 * start), *x_bar])


def stops(family: Family) -> Named:
    """A tie, a stop at 0, and a second iterate that misses (S2) by about half of ε."""
    yield "tie", family.through([0, 0], [family.threshold, -3 * family.threshold])
    yield "stop-at-zero", family.towards([0.1, -0.08], [0, 0], 0.9)
    yield "almost-stop", family.towards([0.1, 0.25], [0, 0.25 + 1.6 * EPSILON], [0.9, 0.1])


def tiny_entries(family: Family) -> Named:
    """Entries near 1e-8 and 1e-12. The second takes 23 trials, and its next μ_k is over μ_max."""
    case = family.towards([0.2, 0, -0.1, 0.1], [0.25, 0.1, -0.2, 0], [0.8, 0.6, 0.7, 0.9])
    yield "tiny", in_units(case, 1e7)
    yield "tinier", in_units(case, 1e11)


def newton_steps(family: Family) -> Named:
    yield "through-zero", family.towards([0.3], [0.15], 0.1)
    yield "indefinite", _concave(family, 0.1)
    yield "barely-indefinite", tuned(partial(_concave, family), _half_damped, 0.1, 0.5)
    faint = replace(family, threshold=1e-6)
    yield "all-damping", faint.towards([0.02, -0.03, 0.01], [0.021, -0.032, 0.009], 1e-5)
    if family.loss == "least-squares":
        huge = replace(family, threshold=1e8)
        yield "huge", huge.towards([2e9, -3e9, 1e9], [3e9, -2e9, 4e9], [0.8, 0.5, 0.3])
    # The step is along a zero column, so the Barzilai-Borwein quotient is 0, under μ_min.
    idle = family.through([0], [family.threshold / 2])
    yield "zero-column", idle | {"A": [[0, *row] for row in idle["A"]], "x0": [0.2, 0]}


def _concave(family: Family, curvature: float) -> Case:
    """A Newton step from a point at which the penalty bends F down by 0.3."""
    return family.towards([family.size_with(0.3)], [2 * family.threshold], curvature)


def _half_damped(here: Point) -> float:
    """0 where ζ is half of b₂‖r‖^σ, so that G would be definite without it."""
    return float(here.H[0, 0] + _SECTION_5.b2 * here.r_norm.value**_SECTION_5.sigma / 2)


def line_searches(family: Family) -> Named:
    """Each search, with a decrease just over and just under what it demands."""
    for name, m, share in (("armijo-accepts", 2, 1.02), ("armijo-rejects", 0, 0.98)):
        excess = partial(_armijo_excess, alpha=_SECTION_5.beta**m, share=share)
        yield name, tuned(partial(_concave, family), excess, 0.2, 0.95)
    for name, mu, share in (("search-accepts", 10, 1.05), ("search-rejects", 1, 0.99)):
        excess = partial(_search_excess, mu=mu, share=share)
        yield name, tuned(partial(_overshooting, family, mu), excess, 0.3, 30)


def _armijo_excess(here: Point, alpha: float, share: float) -> float:
    d, _ = NewtonMove(here, _SECTION_5, Declared(), here.x).own_direction
    demanded = -_SECTION_5.rho * alpha * (here.r @ d)
    return float(here.F.value - here.model.at(here.x + alpha * d).F.value - share * demanded)


def _search_excess(here: Point, mu: float, share: float) -> float:
    trial = trial_at(here, _SECTION_5, mu, 0, here.x)
    demanded = _SECTION_5.alpha / 2 * trial.distance.value**2
    return float(here.F.value - trial.F.value - share * demanded)


def _overshooting(family: Family, mu: float, scale: float) -> Case:
    """Two entries whose trial at this μ goes past the minimiser, the further the larger `scale`."""
    A, b, x0 = np.kron(np.eye(2), np.full((3, 1), scale)), [1, 1, -1] * 2, [0, 0]
    if family.loss == "logistic":
        # F enters only the searches, so a softplus that is cut short shows only on such an edge.
        margins = np.outer([1, -1], [10.5, 15.5, 20.5]).reshape(-1, 1)
        A, b, x0 = block_diag(A, margins / 30), b + [1] * len(margins), [*x0, 30]
    return in_units(family.case(A, b, x0, steps=6), mu**0.5)


def large_margins(family: Family) -> Named:
    """Right and wrong by up to 800, where exp overflows."""
    if family.loss == "logistic":
        margins = np.outer([1, -1], [0.5, 3, 12, 18, 25, 40, 110, 800]).ravel()
        x0, b = np.array([200, -300, 250]), (-1) ** np.arange(len(margins))
        A = np.random.RandomState(0).randint(-9, 10, (len(b), 3)) / 10
        A[:, 0] += (b * margins - A @ x0) / x0[0]
        yield "large-margins", family.case(A, b, x0, steps=6)


def other_parameters(family: Family) -> Named:
    """For a port with one of Section 5's values written in, or with a cap on its trials."""
    loss, q = family.loss, family.q
    others = {"tau": 1.7, "alpha": 9, "sigma": 0.4, "rho": 0.49, "beta": 0.3, "b1": 3, "b2": 0.6}
    yield "bold", drawn(30, loss, (7, 5), q, lam=0.1, mu=0.2, parameters=BOLD, steps=10)
    yield "bolder", drawn(31, loss, (5, 7), q, lam=0.1, mu=0.7, parameters=others, steps=10)
    narrow = {"mu_min": 0.7, "mu_max": 0.75}
    case = family.towards([0.2, 0, -0.1], [0.25, 0.1, -0.2], [0.3, 0.2, 0.4])
    yield "narrow-mu", case | {"parameters": narrow}
    yield "large-alpha", case | {"parameters": {"alpha": 4}}
    yield "large-rho", _concave(family, 0.7) | {"parameters": {"rho": 0.4}}
    yield "long-search", in_units(case, 1e5) | {"parameters": {"tau": 2}}
    yield "long-armijo", _concave(family, 0.1) | {"parameters": {"beta": 0.8}}
