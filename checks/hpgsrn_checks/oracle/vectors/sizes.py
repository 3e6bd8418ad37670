"""Problems for the faults that need size, or a history: blocks, screening, caches, Krylov methods.

Their sides are primes, so that no size of block divides them.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ...cases.building import problem_of, steps_of
from ...cases.search import Case
from .aiming import Family, Named, start_of
from .small import drawn

LARGE_SUPPORT, _LONG = 523, 1031
_SEEDS = 60


def blocks(family: Family) -> Named:
    """Dense data and a dense x⁰, so that the last row and the last column count."""
    for m, n, steps in ((67, 37, 20), (37, 67, 10), (_LONG, 5, 4)):
        case = drawn(m, family.loss, (m, n), family.q, lam=0.05, steps=steps)
        yield f"{m}-by-{n}", case | {"x0": [entry / 4 or 0.3 for entry in case["x0"]]}
    yield "late-columns", _first_seed(lambda seed: _wide(family, seed), _enters_after_newton)


def changes(family: Family) -> Named:
    """Supports that change when a port that remembers the last one does not expect it."""
    yield "chain", _chain(family)

    def small(seed: int) -> Case:
        return drawn(seed, family.loss, (7, 11), family.q, lam=0.5, steps=20)

    yield "same-size", _first_seed(small, _swaps_between_newton_steps)


def _wide(family: Family, seed: int) -> Case:
    draw = np.random.RandomState(seed).randint
    A, b = draw(-20, 21, (13, _LONG)) / 200, 2 * draw(0, 2, 13) - 1
    steepest = abs(start_of(family.case(A, b, np.zeros(_LONG))).gradient).max()
    return replace(family, threshold=0.25 * steepest).case(A, b, np.zeros(_LONG), steps=20)


def _chain(family: Family, links: int = 12) -> Case:
    """A column enters on each step, and until then its gradient is exactly 0."""
    pulls = np.zeros((links, _LONG))
    pulls[:, np.linspace(0, _LONG - 1, links, dtype=int)] = np.eye(links) - np.eye(links, k=-1)
    A, b = pulls / 2, np.eye(links)[0]
    if family.loss == "logistic":  # Two rows with opposite labels pull to 0.
        A, b = np.vstack([A, A[1:]]), [1] * links + [-1] * (links - 1)
    return replace(family, threshold=1e-10).case(A, b, np.zeros(_LONG), steps=links)


def _first_seed(make: Callable[[int], Case], suits: Callable[[list[hpgsrn.Step]], bool]) -> Case:
    """The first case whose run suits, or else the last that was tried."""
    for case in map(make, range(_SEEDS)):
        if suits(list(islice(steps_of(case, problem_of(case)), case["steps"]))):
            break
    return case


def _enters_after_newton(steps: list[hpgsrn.Step]) -> bool:
    return any(
        before.newton and after.x_bar[after.x == 0].any() for before, after in pairwise(steps[4:])
    )


def _swaps_between_newton_steps(steps: list[hpgsrn.Step]) -> bool:
    supports = [set(step.newton.S) for step in steps if step.newton]
    return any(len(one) == len(other) and one != other for one, other in pairwise(supports))


def large_indefinite(family: Family) -> Named:
    """A Newton step with ζ > 0, past Section 5's switch to Lanczos and CG."""
    draw, m, x0 = np.random.RandomState(1).randint, 97, _large_start()
    # Rows of many sizes spread the spectrum, so that CG needs over a hundred steps.
    A = draw(-20, 21, (m, LARGE_SUPPORT)) * draw(2, 30, (m, 1)) / 10_000
    if family.loss == "logistic":  # Its curvature is at most 1/4, and needs Ax⁰ to be small.
        A = (2 * A - 1.7 * np.outer(A @ x0, x0) / (x0 @ x0)).round(4)
    case = replace(family, threshold=0.6).case(A, 2 * draw(0, 2, m) - 1, x0, steps=3)
    yield "large-indefinite", case


def large_supports(family: Family) -> Named:
    """Two such steps in a row, with ζ > 0 and with ζ = 0. They are few because they are slow."""
    bold = {"mu": 1, "parameters": {"sigma": 0.25, "b1": 1.5, "b2": 1}, "steps": 2}
    for _, case in large_indefinite(family):
        yield "large-bold", case | bold
    n, x0 = LARGE_SUPPORT, _large_start()
    banded = (0.5 * np.eye(n) + 0.25 * np.eye(n, k=1)) * np.sign(x0)
    # A weak column and a strong one set the ends of the spectrum apart, where Lanczos finds them.
    banded[:, -1], x0[-1] = banded[:, -1] / 4, x0[-1] * 4
    banded[:, 0] *= 1.7
    yield "large-definite", replace(family, threshold=1e-3).case(banded, [1] * n, x0, steps=2)


def _large_start() -> Array:
    """Its smallest entries set the low end of the spectrum, close enough to keep Lanczos busy."""
    random = np.random.RandomState(0)
    sizes = random.permutation(2 + 2 * np.linspace(0, 1, LARGE_SUPPORT) ** 0.7).round(4)
    return np.asarray(sizes * (2 * random.randint(0, 2, LARGE_SUPPORT) - 1))
