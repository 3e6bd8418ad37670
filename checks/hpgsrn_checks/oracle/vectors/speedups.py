"""Problems for a port's speed-ups: blocked products, Krylov methods, caches and screening.

Their sides are primes, so that no size of block divides them.
"""

from dataclasses import replace

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ...cases.search import Case
from ..portable import dot, power, times
from ..steps.step_two import OwnStep
from .aiming import Family, rows_of
from .design import Design, Designs
from .small import dense_case

LARGE_SUPPORT, LONG = 523, 1031
_LINKS, _LATE_COLUMNS = 12, 67


def blocks(family: Family) -> Designs:
    """Dense data and a dense x⁰, so that the last row and the last column count at once."""
    for m, n, steps in ((67, 37, 20), (37, 67, 10), (LONG, 5, 4)):
        case = dense_case(m, family.loss, (m, n), family.q, lam=0.05, steps=steps)
        yield Design(f"{m}-by-{n}", case | {"x0": [entry / 4 or 0.3 for entry in case["x0"]]})
    yield Design(f"13-by-{LONG}", _wide(family))


def _wide(family: Family) -> Case:
    """A run from 0 whose threshold is a quarter of the steepest slope there."""
    draw = np.random.RandomState(0).randint
    A, b = draw(-20, 21, (13, LONG)) / 200, 2 * draw(0, 2, 13) - 1
    slope_of_f = {"least-squares": 1, "logistic": 0.5}[family.loss]
    steepest = slope_of_f * float(abs(times(A.T, b)).max())
    return replace(family, threshold=steepest / 4).case(A, b, np.zeros(LONG), steps=20)


def large_indefinite(family: Family) -> Designs:
    """A Newton step with ζ > 0, past Section 5's switch to Lanczos and CG."""
    opening = [{"newton", "negative-curvature"}]
    yield Design("large-indefinite", _indefinite(family), opening, precision="float64")


def _indefinite(family: Family) -> Case:
    draw, m, x0 = np.random.RandomState(1).randint, 97, _large_start()
    # Rows of many sizes spread the spectrum, so that CG needs over a hundred steps.
    A = draw(-20, 21, (m, LARGE_SUPPORT)) * draw(2, 30, (m, 1)) / 10_000
    if family.loss == "logistic":  # Its curvature is at most 1/4, and needs Ax⁰ to be small.
        A = (2.6 * A - 2.2 * np.outer(times(A, x0), x0) / dot(x0, x0)).round(4)
    return replace(family, threshold=0.6).case(A, 2 * draw(0, 2, m) - 1, x0, steps=3)


def large_supports(family: Family) -> Designs:
    """Two such steps in a row, with ζ > 0 and with ζ = 0. They are few because they are slow."""
    bold = {"mu": 1, "parameters": {"sigma": 0.25, "b1": 1.5, "b2": 1}, "steps": 2}
    yield Design("large-bold", _indefinite(family) | bold, [{"newton"}], precision="float64")
    n, x0 = LARGE_SUPPORT, _large_start()
    banded = (0.5 * np.eye(n) + 0.25 * np.eye(n, k=1)) * np.sign(x0)
    # A weak column and a strong one set the ends of the spectrum apart, where Lanczos finds them.
    banded[:, -1] /= 4
    x0[-1] *= 4
    banded[:, 0] *= 1.7
    definite = replace(family, threshold=1e-3).case(banded, [1] * n, x0, steps=2)
    yield Design("large-definite", definite, [{"newton"}])


def _large_start() -> Array:
    """Its smallest entries set the low end of the spectrum, close enough to keep Lanczos busy."""
    random = np.random.RandomState(0)
    sizes = [2 + 2 * power(place, 0.7) for place in np.linspace(0, 1, LARGE_SUPPORT).tolist()]
    shuffled = random.permutation(sizes).round(4)
    return np.asarray(shuffled * (2 * random.randint(0, 2, LARGE_SUPPORT) - 1))


def after_a_newton_step(family: Family) -> Designs:
    """The support changes in the step after a Newton step."""

    def swaps_a_column(steps: list[OwnStep]) -> bool:
        return [step.trial.here.S.tolist() for step in steps] == [[0, 2], [0, 2], [0, 1]]

    opening = [{"newton"}, {"pg"}, {"newton"}]
    yield Design("same-size", _driven(family, 0.5, 0.6), opening, swaps_a_column)
    # μ₁ is near the driver's curvature, too small for the follower. So the first trial raises F,
    # though by less than the Newton step lowered it.
    opening = [{"newton"}, {"pg", "backtracking"}]
    yield Design("overshoot", _driven(family, 0.25, 0.8), opening)


def _driven(family: Family, curvature: float, follower_curvature: float) -> Case:
    """Three entries: a driver, a follower that starts at 0, and one whose minimiser is 0.

    The follower's column includes half of the driver's, and its gradient at x⁰ is 0. The Newton
    step moves the driver by 0.2 and the third entry nearly to 0. The follower's gradient is then
    far over the threshold, so that it enters as the third entry leaves.
    """
    x0 = np.array([0.1, 0, 0.05])
    curvatures = [curvature, follower_curvature, 0.7]
    gradient = np.array([-0.2 * curvature, 0.1 * curvature, 0.7 * x0[2]])
    case = replace(family, threshold=2e-3).through(x0, x0 - gradient, curvatures)
    A = np.array(case["A"], dtype=float)
    A[:, 1] += A[:, 0] / 2
    return case | {"A": rows_of(A)}


def late_columns(family: Family) -> Designs:
    """Many columns of a wide A enter at once, just after a Newton step."""
    case = _driven(family, 0.5, 0.375)
    driver, follower, _ = np.transpose(case["A"])
    A, x0 = np.zeros((len(driver), LONG)), np.zeros(LONG)
    A[:, 0], x0[0] = driver, case["x0"][0]
    places = np.linspace(1, LONG - 1, _LATE_COLUMNS, dtype=int)
    A[:, places] = np.outer(follower, np.linspace(0.1, 0.14, _LATE_COLUMNS))

    def all_enter(steps: list[OwnStep]) -> bool:
        return bool(steps[1].x_next[places].all())

    wide = case | {"A": rows_of(A), "x0": x0.tolist()}
    yield Design("late-columns", wide, [{"newton"}, {"pg"}], all_enter)


def chain(family: Family) -> Designs:
    """A column enters on each step, and until then its gradient is exactly 0."""
    places = np.linspace(0, LONG - 1, _LINKS, dtype=int)
    A, b = np.zeros((_LINKS, LONG)), np.eye(_LINKS)[0]
    A[:, places] = (np.eye(_LINKS) - np.eye(_LINKS, k=-1)) / 2
    if family.loss == "logistic":  # Two rows with opposite labels pull to 0.
        A, b = np.vstack([A, A[1:]]), np.repeat([1, -1], [_LINKS, _LINKS - 1])

    def each_enters_in_turn(steps: list[OwnStep]) -> bool:
        return all(step.x_next[place] != 0 for step, place in zip(steps, places, strict=True))

    case = replace(family, threshold=1e-10).case(A, b, np.zeros(LONG), steps=_LINKS)
    yield Design("chain", case, [{"pg"}] * _LINKS, each_enters_in_turn, "float64")
