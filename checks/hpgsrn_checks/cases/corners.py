"""Runs that chance does not find: attained bounds, extreme scales, planted limits, large sizes.

A corner is scalar least squares with λ = 1, placed by solving for the slope of ψ at the start.
`side_by_side` takes it into more dimensions.
"""

import math
from typing import Any

import numpy as np

from ..recompute.losses.registry import LOSSES
from .recipes import exponent, parameters
from .search import Case, Draw, short

LONG_RUN = 130
"""The steps that are audited of a run that is built to be long."""
WITNESS_PARAMETERS = {
    "tau": 2,
    "alpha": 1,
    "b1": 2,
    "b2": 1,
    "sigma": 0.5,
    "rho": 1e-4,
    "beta": 0.5,
}


def scalar_run(b: float, x0: float, mu: float, **changes: Any) -> Case:
    """The run on (t − b)²/2 + √|t|."""
    problem = {"loss": "least-squares", "A": [[1.0]], "b": [b], "lam": 1.0, "q": 0.5}
    return {**problem, "x0": [x0], "mu": mu, "parameters": WITNESS_PARAMETERS | changes}


def switch_fraction(q: Any, share: Any = 0.5) -> Any:
    """χ: at a tie, the condition ω ≥ share·ω̄ of (S3) reads |x|min ≥ χ·|x̄|min."""
    return (q / (2 - share * (2 - q))) ** (1 / (2 - q))


def placed(q: float, x: float, slope: float, curvature: float, mu: float, **changes: Any) -> Case:
    """The run from x on the quadratic ψ that has this slope and curvature there."""
    a = math.sqrt(curvature)
    problem = {"loss": "least-squares", "A": [[a]], "b": [a * x - slope / a], "lam": 1.0, "q": q}
    return {**problem, "x0": [x], "mu": mu, "parameters": changes}


def toward_one(q: float, x: float, over: float = 1e-6, bend: float = 0.5, **changes: Any) -> Case:
    """A step from x with x̄ = 1. μ is 1 + `over` times that of a tie, and ψ″ is `bend` times μ."""
    mu = 2 * (1 - q) * (1 + over)
    return placed(q, x, mu * (x - 1) - q, bend * mu, mu, **changes)


def after_a_tie(case: Case, over: float = 1e-6) -> Case:
    """The same step, reached by a PG step that lands on a tie of its own."""
    q, (x,), ((a,),), (b,) = case["q"], case["x0"], case["A"], case["b"]
    if x == 0:
        return case | {"x0": [-1.0]}
    mu = 2 * (1 - q) * x ** (q - 2) * (1 + over)
    start = x + (a * (a * x - b) + q * x ** (q - 1)) / (mu - a**2)
    # An entry that has to be dropped makes that step a PG step.
    return case | {"A": [[a, 0.0]], "x0": [start, x / 1000], "mu": [mu, case["mu"]]}


def held_back(case: Case, steps: int) -> Case:
    """The same step after some too short to matter, for a method that waits to switch."""
    return case | {"mu": [1e9 * case["mu"]] * steps + [case["mu"]]}


def barely_rejected(q: float, rho: float = 1e-4, d: float = 1e-3, margin: float = 3e-3) -> Case:
    """H = 0 at x = 1, and the cubic term of F outweighs the damping along d by `margin`."""
    damping = q * (1 - q) * (2 - q) * d / (6 * (1 - rho) * (1 + margin))
    r = damping * d
    return placed(q, 1, -r - q, q * (1 - q), 4, rho=rho, b2=damping / math.sqrt(r))


def barely_accepted(margin: float = 1e-4) -> Case:
    """At the corner of Lemma 4.1, with ϱ just under the share of −⟨r, d⟩ that a unit step gains."""
    x, bend, damping = switch_fraction(0.5) * (1 + margin), 0.9, 0.1
    slope = x - 1.5
    r = slope + 0.5 / math.sqrt(x)
    d = -r / (bend - x**-1.5 / 4 + damping)
    change = slope * d + bend * d**2 / 2 + math.sqrt(x + d) - math.sqrt(x)
    rho = change / (r * d) * (1 - margin)
    return toward_one(0.5, x, bend=bend, rho=rho, b2=damping / math.sqrt(-r))


def side_by_side(case: Case, copies: int) -> Case:
    """Copies of a least-squares problem that share no row and no column."""
    A = np.kron(np.eye(copies), case["A"]).tolist()
    return case | {"A": A, "b": case["b"] * copies, "x0": case["x0"] * copies}


def beside_a_settled_entry(case: Case, size: float) -> Case:
    """A least-squares problem with one more row and column, stationary at an entry of this size."""
    q, a = case["q"], case["A"][0][0]
    A = [*([*row, 0.0] for row in case["A"]), [0.0] * len(case["x0"]) + [a]]
    b = a * size + case["lam"] * q * size ** (q - 1) / a
    return case | {"A": A, "b": [*case["b"], b], "x0": [*case["x0"], size]}


def near_a_corner(draw: Draw) -> Case:
    case = _near_a_scalar_corner(draw)
    if draw.chance("copied", 0.3):
        case = side_by_side(case, draw.one_of("copies", [2, 3, 5]))
    if draw.chance("accompanied", 0.2):
        case = beside_a_settled_entry(case, draw.power_of_ten("settled", 0.1, 3))
    return case


def _near_a_scalar_corner(draw: Draw) -> Case:
    q, over = exponent(draw), draw.power_of_ten("over", -8, 1)
    if draw.chance("rejected", 0.1):
        rho, d = draw.between("rho", 0.001, 0.499), draw.power_of_ten("d", -3, -0.5)
        return barely_rejected(q, rho, d, draw.power_of_ten("margin", -3, 1))
    off = 1 + draw.one_of("side", [1, -1]) * draw.power_of_ten("off", -6, -0.1)
    chi = switch_fraction(q, 0.5 if draw.chance("(S3)", 0.8) else draw.between("(S3)", 0, 1))
    x = off * draw.one_of("x", [chi, chi, chi, chi, 1, 0, draw.power_of_ten("far", -2, 1)])
    changes = parameters(draw, mu_unit=1 - q) | {"mu_max": 1e20}
    case = toward_one(q, x, over, draw.between("bend", 0.01, 0.99), **changes)
    if x < 1 and draw.chance("led in", 0.3):
        return after_a_tie(case, over)
    return case


def planted(loss: str, forms: Any, centre: Any, offset: Any, **changes: Any) -> Case:
    """A run that starts at centre + offset, with one more entry, too small to survive."""
    case = {"loss": loss, "forms": forms, "centre": centre, "lam": 0.01, "q": 0.5, "mu": 1000.0}
    case |= {"parameters": WITNESS_PARAMETERS} | changes
    floor = (2 * case["lam"] * (1 - case["q"]) / case["mu"]) ** (1 / (2 - case["q"]))
    start = [round(c + e, 6) for c, e in zip(centre, offset, strict=True)]
    return case | {"x0": [*start, short(floor / 2)]}


def planted_limits(draw: Draw, loss: str = "") -> Case:
    """A manifold of minimisers, or a valley of a chosen KL exponent, in two to four dimensions."""
    loss = loss or draw.one_of("planted", ["manifold", "valley"])
    size = range(draw.one_of("size", [2, 3, 4]))
    # Diagonally dominant, and so independent.
    noise = [[draw.between(f"W{i},{j}", -0.2, 0.2) for j in size] for i in size]
    forms = (np.eye(len(size)) + noise).tolist()
    centre = [draw.between(f"centre{i}", 2.5, 4) for i in size]
    offset = [draw.one_of(f"side{i}", [1, -1]) * draw.between(f"off{i}", 0.2, 0.5) for i in size]
    chosen = parameters(draw, brisk=True) | {"mu_max": 1e20}
    chosen["b2"] = draw.power_of_ten("b2", -1, 0)
    changes = {"power": draw.one_of("power", [4, 6, 8])} if loss == "valley" else {}
    lam, q = draw.power_of_ten("lam", -3, 0), exponent(draw)
    return planted(loss, forms, centre, offset, lam=lam, q=q, parameters=chosen, **changes)


def generated(
    loss: str, shape: tuple[int, int], support: int, density: float, **changes: Any
) -> Case:
    recipe = {"rows": shape[0], "columns": shape[1], "support": support, "density": density}
    recipe["seed"] = changes.pop("seed", 0)
    case = {"loss": loss, "generate": recipe, "lam": 0.01, "q": 0.5, "mu": 10.0, "parameters": {}}
    return case | changes


def sizable(draw: Draw) -> Case:
    """Sparse or dense with n ≫ m, and now and then a support that calls for Lanczos and CG."""
    if draw.chance("large", 0.08):
        support = draw.one_of("support", range(500, 560))
        shape = draw.one_of("m", range(100, 600)), support + draw.one_of("n", range(40))
        density, mu = draw.one_of("density", [0.02, 0.1]), 10.0
    else:
        shape = draw.one_of("m", range(3, 20)), draw.one_of("n", range(100, 1000))
        support, density = draw.one_of("support", range(12)), draw.one_of("density", [0.2, 0.5, 1])
        mu = None
    return generated(
        draw.one_of("loss", list(LOSSES)),
        shape,
        support,
        density,
        seed=draw.one_of("seed", range(10**6)),
        lam=draw.power_of_ten("lam", -2.5, -0.5),
        q=exponent(draw),
        mu=mu,
        parameters=parameters(draw),
    )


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
