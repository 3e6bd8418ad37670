"""Hypothesis strategies for scalar cases and for runs, and how a case becomes a run.

Numbers are drawn on decimal grids, which shrink well and print briefly.
"""

from collections.abc import Generator
from typing import Any

from hypothesis import strategies as st

import hpgsrn

from ..independent.losses import RobustLoss
from .claim import Case

LOSSES = ("least-squares", "logistic", "cauchy", "radial")


def grid(low: float, high: float, step: float = 1e-3) -> st.SearchStrategy[float]:
    return st.integers(round(low / step), round(high / step)).map(lambda i: round(i * step, 12))


def powers_of_ten(low: float, high: float) -> st.SearchStrategy[float]:
    return grid(low, high, 0.01).map(lambda exponent: _short(10**exponent))


def _short(number: float) -> float:
    return float(f"{number:.4g}")


exponents = st.one_of(st.sampled_from([0.5, 2 / 3]), grid(0.01, 0.99, 0.01))
_entries = st.one_of(grid(-3, 3, 1), grid(-3, 3))


@st.composite
def prox_cases(draw: st.DrawFn) -> Case:
    """y from 1e-100 to 1e100: far from the threshold, near it, and within ulps of it."""
    q = draw(st.one_of(exponents, st.sampled_from([1e-9, 1 - 1e-9])))
    scale = draw(st.one_of(powers_of_ten(-2, 2), powers_of_ten(-100, 100)))
    near = st.tuples(st.sampled_from([1, -1]), powers_of_ten(-16, -0.1))
    over = draw(st.one_of(powers_of_ten(-1, 20), near.map(lambda pair: 1 + pair[0] * pair[1])))
    # At this weight the nonzero minimiser of a tie is `scale`.
    weight = scale ** (2 - q) / (2 - 2 * q)
    y = draw(st.sampled_from([1, -1])) * over * scale * (2 - q) / (2 - 2 * q)
    return {"y": y, "weight": weight, "q": q}


@st.composite
def _matrices(draw: st.DrawFn, largest: int) -> list[list[float]]:
    m, n = draw(st.integers(1, largest)), draw(st.integers(1, largest))
    A = [[draw(_entries) for _ in range(n)] for _ in range(m)]
    shape = draw(st.sampled_from(["plain", "plain", "duplicate column", "dependent row"]))
    if shape == "duplicate column":
        return [[*row[:-1], row[0]] for row in A]
    return [*A[:-1], [2 * entry for entry in A[0]]] if shape == "dependent row" else A


@st.composite
def runs(
    draw: st.DrawFn, losses: tuple[str, ...] = LOSSES, *, largest: int = 5, brisk: bool = False
) -> Case:
    """A problem, a start and parameters, all in units that suit the scale of A and b.

    A `brisk` run has parameters under which it reaches its limit within a few dozen steps.
    """
    loss, q = draw(st.sampled_from(losses)), draw(exponents)
    A = draw(_matrices(largest))
    A_unit = 10.0 ** draw(st.integers(-4, 4))
    b_unit = 10.0 ** draw(st.integers(-4, 4)) if loss == "least-squares" else 1.0
    x_unit, mu_unit = b_unit / A_unit, A_unit**2
    labels = st.sampled_from([1.0, -1.0]) if loss == "logistic" else _entries
    starts = st.one_of(_entries, powers_of_ten(-4, 1))
    sigma = draw(st.one_of(st.just(0.5), grid(0.3 if brisk else 0.01, 0.5, 0.01)))
    b2_unit = mu_unit / (A_unit * b_unit) ** sigma
    parameters = {
        "tau": draw(st.one_of(st.just(10.0), grid(1.1, 30, 0.1))),
        "alpha": _short(mu_unit * draw(powers_of_ten(-8, 1))),
        "sigma": sigma,
        "rho": draw(st.one_of(st.just(1e-4), grid(0.001, 0.499))),
        "beta": draw(st.one_of(st.just(0.5), grid(0.05, 0.95, 0.01))),
        "b1": round(1 + draw(powers_of_ten(-8, 1)), 12),
        "b2": _short(b2_unit * draw(powers_of_ten(-4, -1 if brisk else 2))),
        "mu_min": _short(mu_unit * draw(powers_of_ten(-4, -2))),
        "mu_max": _short(mu_unit * draw(st.one_of(powers_of_ten(2, 3), st.just(1e20)))),
    }
    return {
        "loss": loss,
        "A": [[_short(A_unit * entry) for entry in row] for row in A],
        "b": [_short(b_unit * draw(labels)) for _ in A],
        "lam": _short(b_unit**2 / x_unit**q * draw(powers_of_ten(-3, -0.5 if brisk else 0.5))),
        "q": q,
        "x0": [_short(x_unit * draw(starts)) for _ in A[0]],
        "mu": draw(st.one_of(st.none(), powers_of_ten(-2, 2).map(lambda m: _short(m * mu_unit)))),
        "parameters": parameters,
    }


def problem_of(case: Case, digits: int | None = None) -> hpgsrn.Problem:
    loss = loss_named(case["loss"], case["b"])
    return hpgsrn.Problem(case["A"], loss, case["lam"], case["q"], digits=digits)


def loss_named(name: str, b: Any) -> hpgsrn.Loss:
    if name in ("cauchy", "radial"):
        return RobustLoss(b, radial=name == "radial")
    return {"least-squares": hpgsrn.LeastSquares, "logistic": hpgsrn.Logistic}[name](b)


def parameters_of(case: Case) -> hpgsrn.Parameters:
    return hpgsrn.Parameters(**case["parameters"])


def steps_of(case: Case, problem: hpgsrn.Problem) -> Generator[hpgsrn.Step, None, hpgsrn.Status]:
    """The reference's run. A `mu` of None stands for the Barzilai-Borwein rule."""
    mu = case["mu"] or hpgsrn.barzilai_borwein
    return hpgsrn.iterate(problem, case["x0"], parameters_of(case), mu=mu)
