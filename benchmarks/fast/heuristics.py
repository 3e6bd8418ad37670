"""What each heuristic of the fast solver buys: `python -m benchmarks.fast.heuristics`.

Each is turned off in turn, on the problems that the solver was tuned on.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from statistics import geometric_mean
from unittest.mock import patch

import numpy as np

import hpgsrn
import hpgsrn_fast
from hpgsrn_fast.numerics import objective
from hpgsrn_fast.solver import run, stages
from hpgsrn_fast.solver.moves import exchange, newton
from hpgsrn_timing import data
from hpgsrn_timing.answers import machine

from ..reporting import cpu_timed, markdown
from .problems import CROWDED, HARD, ORDINARY, PATHS, SMALL, problem_named, ratios_for

WITHOUT = {
    "lowering λ in rounds": (stages, "COOLING", math.inf),
    "choosing the working set again": (stages, "PROGRESS", 0.99),
    "adding, dropping and swapping columns": (stages, "EXCHANGE_BUDGET", 0),
    "exact gains for swaps of dependent columns": (exchange, "EXACT_PRICES", 0),
    "short rounds while nearly all columns enter": (stages, "CROWDED", math.inf),
    "starting coordinate descent near ℓ1": (stages, "WIDTHS", (0,) * 6),
    "the second start": (stages, "SMALL", 0),
    "damping Newton's method": (newton, "DAMPED_STEPS", -10_000),
    "doubling a Newton step": (newton, "STRETCH", math.inf),
    "going back up a path": (run, "REVISIT", 1),
    "keeping all of AᵀA": (objective, "WHOLE_AFTER", math.inf),
}


def works() -> Iterator[tuple[hpgsrn.Problem, np.ndarray]]:
    for name in (*HARD, *ORDINARY, *SMALL, *CROWDED):
        with suppress(data.NoData):
            problem = problem_named(name)
            yield from ((problem, [problem.lam * ratio]) for ratio in ratios_for(name))
            if name in PATHS:
                yield problem, problem.lam * np.geomspace(1e-1, 1e-3, 50)


def cost(change: tuple | None, problem: hpgsrn.Problem, lams: np.ndarray) -> tuple[float, float]:
    """The time and the mean objective."""
    with patch.object(*change) if change else nullcontext():
        seconds, results = cpu_timed(hpgsrn_fast.path, problem, lams, 1e-3)
    return seconds, geometric_mean(result.objective for result in results)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    ratios = []
    for work in works():
        # The variants take turns, so that none is always the first to meet a cold cache.
        turns = 1 if cost(None, *work)[0] > 0.02 else 3
        changes = None, *WITHOUT.values()
        costs = np.min([[cost(change, *work) for change in changes] for _ in range(turns)], axis=0)
        ratios.append(costs[1:] / costs[0])
    means, worsts = np.exp(np.log(ratios).mean(axis=0)), np.max(ratios, axis=0)
    lines = [
        [name, f"{mean[0]:.2f}", f"{worst[0]:.1f}", f"{mean[1]:.3f}", f"{worst[1]:.3f}"]
        for name, mean, worst in zip(WITHOUT, means, worsts, strict=True)
    ]
    header = ["without", "time, mean", "worst", "objective, mean", "worst"]
    print(markdown(header, lines), f"\n\n{len(ratios)} rows; {machine()}")
