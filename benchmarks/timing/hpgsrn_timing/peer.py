"""skglm as the peer: its faster solver, at the loosest tolerance that meets Section 5's rule."""

import signal
import threading
import time
from _thread import interrupt_main
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from skglm import datafits, penalties, solvers

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

TIME_LIMIT = 5
"""The CPU seconds for one run."""
_WATCH_EVERY = 0.02
_PENALTIES = {1 / 2: penalties.L0_5, 2 / 3: penalties.L2_3}


class Setting(NamedTuple):
    solver: str
    tol: float


def residual(problem: hpgsrn.Problem, lam: float, x: Array) -> float:
    """Section 5's, for another λ than the problem's, whose ‖A‖² is then computed only once."""
    gamma = (problem.loss.lipschitz or 0) * problem.norm_squared / 0.95
    y = x - problem.A.T @ problem.loss.gradient(problem.A @ x) / gamma
    return float(gamma * abs(x - hpgsrn.prox(y, lam / gamma, problem.q)).max())


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Raise TimeoutError after so much CPU time. A thread watches, as Windows has no alarms."""
    deadline, is_over = time.process_time() + seconds, threading.Event()

    def watch() -> None:
        while not is_over.wait(_WATCH_EVERY):
            if time.process_time() > deadline:
                interrupt_main(signal.SIGABRT)  # This only calls the handler. No signal is sent.
                return

    def expire(*_: object) -> None:
        if not is_over.is_set():
            raise TimeoutError

    watcher, usual = threading.Thread(target=watch), signal.signal(signal.SIGABRT, expire)
    try:
        watcher.start()
        yield
    finally:
        is_over.set()
        watcher.join()
        signal.signal(signal.SIGABRT, usual)


class Peer:
    def __init__(self, problem: hpgsrn.Problem, lams: Sequence[float], tol: float) -> None:
        if problem.q not in _PENALTIES:
            raise NotImplementedError("it has only q = 1/2 and q = 2/3")
        self.problem, self.lams, self.tol = problem, lams, tol
        A, self.b = problem.A, vars(problem.loss)["b"].copy()
        if sparse.issparse(A):
            self.A = sparse.csc_matrix((A.data, np.int32(A.indices), np.int32(A.indptr)), A.shape)
        else:
            self.A = A.copy(order="F")
        is_logistic = type(problem.loss) is hpgsrn.Logistic
        self.datafit = datafits.Logistic if is_logistic else datafits.Quadratic
        self.solvers = ["ProxNewton", "AndersonCD"] if is_logistic else ["AndersonCD"]
        self.penalty = _PENALTIES[problem.q]
        self._compile()

    def solve(self, setting: Setting, found: list[Array]) -> Array:
        """Add the x for each λ to `found`, each started from the one before. Return the last."""
        solver = self._solver(setting.solver, setting.tol)
        x, z = np.zeros(self.A.shape[1]), np.zeros(len(self.b))
        for lam in self.lams:
            found.append(x := x.copy())  # skglm works on x and z in place.
            solver.solve(self.A, self.b, self.datafit(), self.penalty(lam / len(z)), x, z)
        return x

    def run(self, setting: Setting, limit: float) -> tuple[float, list[Array]]:
        """The CPU seconds, and x for each λ that was begun within the limit."""
        found: list[Array] = []
        # Numba turns an exception that is raised while it returns into a SystemError.
        with suppress(TimeoutError, SystemError), _time_limit(limit):
            started = time.thread_time()
            self.solve(setting, found)
            return time.thread_time() - started, found
        return limit, found

    def best_setting(self, limit: float) -> tuple[Setting, tuple[float, list[Array]]]:
        """The quickest that meets the rule, or else the one that came nearest; and its run."""
        ranks: dict[Setting, tuple[float, ...]] = {}
        runs = {}
        for solver in self.solvers:
            for tol in 10.0 ** -np.arange(2, 14):
                setting = Setting(solver, tol)
                seconds, found = runs[setting] = self.run(setting, limit)
                # The last λ is the likeliest to fail, so it is tested first.
                pairs = list(zip(self.lams, found, strict=False))[::-1]
                if seconds < limit and all(residual(self.problem, *p) < self.tol for p in pairs):
                    ranks[setting], limit = (0, seconds), min(limit, 1.5 * seconds)
                    break
                if seconds >= limit:
                    break
            ranks.setdefault(setting, (1, -len(found), residual(self.problem, *pairs[0])))
        return (best := min(ranks, key=ranks.__getitem__)), runs[best]

    def _solver(self, name: str, tol: float, **limits: int) -> Any:
        limits = limits or {"max_iter": 1000}
        return getattr(solvers, name)(
            ws_strategy="fixpoint", fit_intercept=False, tol=tol, **limits
        )

    def _compile(self) -> None:
        penalty = self.penalty(self.lams[-1] / len(self.b))
        for name in self.solvers:
            self._solver(name, 1e-9, max_iter=1).solve(self.A, self.b, self.datafit(), penalty)
