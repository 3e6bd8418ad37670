"""Turn a case, which is plain data, into a problem and a run."""

from collections.abc import Generator
from itertools import chain, repeat
from typing import Any

import numpy as np
from scipy import sparse

import hpgsrn

from ..recompute.losses.planted import Ellipsoid, Valley
from ..recompute.losses.registry import record_named
from .search import Case


def problem_of(case: Case, digits: int | None = None) -> hpgsrn.Problem:
    lam, q = case["lam"], case["q"]
    if "forms" in case:
        shape = case["forms"], case["centre"], lam, q
        loss = Valley(*shape, case["power"]) if case["loss"] == "valley" else Ellipsoid(*shape)
        # A last column of zeros gives the run an entry to drop.
        padded_identity = np.eye(len(case["centre"]), len(case["x0"]))
        return hpgsrn.Problem(padded_identity, loss, lam, q, digits=digits)
    A, b = _generated(case)[:2] if "generate" in case else (case["A"], case["b"])
    return hpgsrn.Problem(A, loss_named(case["loss"], b), lam, q, digits=digits)


def x0_of(case: Case) -> Any:
    return _generated(case)[2] if "generate" in case else case["x0"]


def _generated(case: Case) -> tuple[Any, Any, Any]:
    """A, b and x⁰ for a problem too large to print. x⁰ is near a model that fits b."""
    recipe = case["generate"]
    rng = np.random.RandomState(recipe["seed"])  # NumPy keeps this generator's stream fixed.
    m, n, size, density = (recipe[key] for key in ("rows", "columns", "support", "density"))
    A = rng.standard_normal((m, n)) * (rng.rand(m, n) < density) / np.sqrt(density * max(m, size))
    x = np.zeros(n)
    x[rng.permutation(n)[:size]] = rng.choice([-1, 1], size) * (1 + rng.rand(size))
    z = A @ x + rng.standard_normal(m) / 100
    b = _responses_near(z, record_named(case["loss"]).responses)
    x0 = x * (1 + rng.standard_normal(n) / 10)
    return sparse.csc_array(A) if density < 1 else A, b, x0


def _responses_near(z: Any, kind: str) -> Any:
    if kind == "signs":
        return np.sign(z)
    if kind == "counts":
        return np.round(np.exp(np.minimum(z, 3)))
    return z


def loss_named(name: str, b: Any) -> hpgsrn.Loss:
    return record_named(name).build(b)


def parameters_of(case: Case) -> hpgsrn.Parameters:
    return hpgsrn.Parameters(**case["parameters"])


def mu_rule(mu: Any) -> Any:
    """A case's `mu` for one run: None is Barzilai-Borwein, and a list's last entry repeats."""
    if isinstance(mu, list):
        schedule = chain(mu, repeat(mu[-1]))
        return lambda *_: next(schedule)
    return mu or hpgsrn.barzilai_borwein


def steps_of(case: Case, problem: hpgsrn.Problem) -> Generator[hpgsrn.Step, None, hpgsrn.Status]:
    """The reference's run."""
    return hpgsrn.iterate(problem, x0_of(case), parameters_of(case), mu=mu_rule(case["mu"]))
