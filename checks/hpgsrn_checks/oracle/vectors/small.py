"""Small problems that between them reach every branch and make every parameter matter.

Users have stored them: change none.
"""

from typing import Any

import numpy as np

from ...cases.corners import scalar_run
from ...cases.search import Case
from ...recompute.losses.registry import record_named

BOLD = {"tau": 3, "alpha": 2, "sigma": 0.25, "rho": 0.4, "beta": 0.7, "b1": 1.5, "b2": 0.05}
Q_NAMES = {0.5: "half", 2 / 3: "two-thirds"}


def dense_case(seed: int, loss: str, shape: tuple[int, int], q: float, **changes: Any) -> Case:
    draw = np.random.RandomState(seed).randint  # NumPy keeps this generator's stream fixed.
    A = draw(-20, 21, shape) / 10
    if record_named(loss).responses == "signs":
        b = 2.0 * draw(0, 2, shape[0]) - 1
    else:
        b = draw(-40, 41, shape[0]) / 10
    problem = {"loss": loss, "A": A.tolist(), "b": b.tolist(), "lam": 0.3, "q": q}
    start: Case = {"x0": (draw(-20, 21, shape[1]) / 10).tolist(), "mu": None, "parameters": {}}
    return problem | start | changes


def _for_each_q(loss: str) -> dict[str, Case]:
    cases = {}
    for seed, q in enumerate((0.5, 2 / 3, 0.3)):
        name = f"{loss}-q-{Q_NAMES.get(q, q)}"
        cases[name] = dense_case(10 + seed, loss, (8, 12), q, x0=[0] * 12)
        cases[f"{name}-other-parameters"] = dense_case(
            20 + seed, loss, (6, 8), q, mu=0.5, parameters=BOLD
        )
    return cases


PROBLEMS: dict[str, Case] = {
    "sign-flip": scalar_run(-3, 1, 10),
    "second-condition-far": scalar_run(3, 0.01, 2),
    "second-condition-near": scalar_run(3, 0.3, 2),
    "prox-tie": scalar_run(1.5, 2, 1, alpha=1e-8),
    "to-zero": scalar_run(0.5, 1, 1),
    "damped-newton": scalar_run(3, 0.3, 4, b1=1.01, b2=0.001),
    "one-row": dense_case(1, "least-squares", (1, 4), 0.5),
    "one-column": dense_case(2, "logistic", (5, 1), 0.5, lam=0.02),
    "duplicate-columns": dense_case(
        3, "least-squares", (3, 3), 0.5, A=[[1, 1, 2], [2, 2, -1], [0, 0, 1]]
    ),
    "small-scale": dense_case(
        4, "least-squares", (3, 4), 0.5, b=[0.01, -0.02, 0.03], lam=3e-4, x0=[0] * 4
    ),
    "clipped-mu": dense_case(5, "logistic", (6, 4), 0.5, parameters={"mu_min": 0.5, "mu_max": 1.5}),
    **_for_each_q("least-squares"),
    **_for_each_q("logistic"),
}
