"""Runs at extremes that small drawn problems miss: of scale, of length, and of nearness to 0."""

import math

from .corners import placed
from .recipes import exponent
from .search import Case, Draw, short

LONG_RUN = 130
"""The steps that are audited of a run that is built to be long."""


def landing_near_zero(q: float, gap: float) -> Case:
    """A unit Newton step from x = 1 to x⁺ = gap, which may be negative."""
    curvature, damping = 2, 0.1
    r = (1 - gap) * (curvature - q * (1 - q) + damping)
    return placed(q, 1, r - q, curvature, 100, b2=damping / math.sqrt(r))


def lopsided(q: float, stiffness: float, misfit: float = 1) -> Case:
    """Two columns whose norms differ by `stiffness`. The large one is nearly fitted at the start.

    So r points along the first column, and d along the second.
    """
    return {
        "loss": "least-squares",
        "A": [[stiffness, 0.0], [0.0, 1.0]],
        "b": [stiffness, 10.0],
        "lam": 1e-3,
        "q": q,
        "x0": [1 + misfit / stiffness, 9.0],
        "mu": 2 * stiffness**2,
        "parameters": {},
    }


def long_walk(q: float, entry: int, rho: float = 0.4) -> Case:
    """Heavily damped Newton steps of length near 1, toward a minimiser that is 1000 away.

    The walk pulls on a second column, which enters by a PG step at about step `entry`. Every step
    promises far more than rounding, so a method cannot stick here unseen.
    """
    mu = 4.0
    pull_to_enter = mu * (2 - q) / (2 - 2 * q) * (2 * (1 - q) / mu) ** (1 / (2 - q))
    coupling = short(pull_to_enter / entry)
    return {
        "loss": "least-squares",
        "A": [[1.0, 0.0], [coupling, 1.0]],
        "b": [1010.0, 10 * coupling],
        "lam": 1.0,
        "q": q,
        "x0": [10.0, 0.0],
        "mu": mu,
        "parameters": {"b2": 30.0, "rho": rho},
        "passes": LONG_RUN,
    }


def in_mixed_units(draw: Draw, case: Case) -> Case:
    """The run with each column in a unit of its own, and the start changed to keep Ax⁰."""
    units = [10.0 ** draw.between(f"unit{j}", -4, 4, 0) for j in range(len(case["x0"]))]
    A = [[short(a * unit) for a, unit in zip(row, units, strict=True)] for row in case["A"]]
    x0 = [short(x / unit) for x, unit in zip(case["x0"], units, strict=True)]
    return case | {"A": A, "x0": x0}


def at_an_extreme(draw: Draw) -> Case:
    q = exponent(draw)
    if draw.chance("long walk", 0.1):
        entry = draw.one_of("entry", range(20, LONG_RUN - 10))
        return long_walk(q, entry, draw.between("rho", 0.001, 0.499))
    if draw.chance("lopsided"):
        stiffness = draw.power_of_ten("stiffness", 1, 6)
        return lopsided(q, stiffness, draw.power_of_ten("misfit", -3, 1))
    return landing_near_zero(q, draw.one_of("side", [1, -1]) * draw.power_of_ten("gap", -14, -1))
