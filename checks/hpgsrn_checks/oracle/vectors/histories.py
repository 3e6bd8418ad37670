"""Problems for a port that remembers: a cache of columns, a screen, or an earlier value of F."""

from dataclasses import replace

import numpy as np

from ...cases.search import Case
from ..steps.own import OwnStep
from .aiming import Family, rows_of
from .design import Design, Designs
from .sizes import LONG

_LINKS, _LATE_COLUMNS = 12, 67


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
