"""The three stages of a solve: find a basin, improve its support, finish on the whole problem."""

from dataclasses import replace

import numpy as np

import hpgsrn
from hpgsrn import Status
from hpgsrn.method.safeguards import resolution
from hpgsrn.model.functions import Functions
from hpgsrn.section5.driver import Callback
from hpgsrn.section5.stopping import STEP_FRACTION, Residual, gamma_at, residual

from ..core.algorithm import passes
from ..core.matrices import Array, one_thread, squared_norms
from ..core.objective import Objective, Point, lower
from ..core.proximal import floor
from .certificate import residual_bound
from .coordinates import coordinate_steps
from .exchange import exchange
from .smoothing import relax

FRESH = 300
"""A working set is the support, as many columns again, and this many more."""
WIDTHS = np.geomspace(10, 0.3, 60).reshape(4, 15)
"""Of the smoothed penalty. Each row has a working set of its own."""
NARROW = np.full(25, 1e-3)
PROGRESS = 1e-2
"""Exchanges go on while they lower F by this fraction."""
LARGEST_EXCHANGE = 1500
"""Exchanges hold tables of |S|² numbers, so larger supports do without."""
CHEAP_ROUNDS = 15
MAX_ROUNDS = 200
# Section 5's b₁ leaves G almost singular, and its b₂ ignores the scale of A.
PARAMETERS = hpgsrn.Parameters(b1=1.5, b2=1e-12)


class Run:
    """What the solves for one matrix share, and the counts of the solve in hand."""

    def __init__(
        self, problem: hpgsrn.Problem, tol: float, max_iterations: int, callback: Callback | None
    ) -> None:
        self.problem, self.objective = problem, Objective.of(problem)
        self.tol, self.max_iterations, self.callback = tol, max_iterations, callback
        self.iterations = self.newton_steps = 0
        m, self.n = problem.A.shape
        with np.errstate(all="ignore"):
            self.norms = squared_norms(problem.A)
            self.zero = self.objective.at(np.zeros(self.n), np.zeros(m))
            self.gradient_at_0 = self.objective.gradient(self.zero)
            # A column enters when its slope, times this, passes a threshold common to all.
            self.eagerness = self.norms ** ((self.objective.q - 1) / (2 - self.objective.q))

    def minimise(self, lam: float, x0: Array) -> hpgsrn.Result:
        self.objective = replace(self.objective, lam=float(lam))
        self.iterations = self.newton_steps = 0
        with np.errstate(all="ignore"):
            given = self.objective.at(x0.copy()) if x0.any() else self.zero
            if not np.isfinite([given.F, self.norms.max(), self.gradient_at_0.sum()]).all():
                return hpgsrn.Result(given.x, given.F, np.nan, 0, 0, Status.NON_FINITE)
            # No isolated minimiser has more nonzeros than A has rows.
            is_warm = given.F < self.zero.F and len(given.support) <= len(given.z)
            point = self._improve_support(given if is_warm else self._find_basin())
            return self._finish(lower(lower(self.zero, given), point))

    def _find_basin(self) -> Point:
        objective, point = self.objective, self.zero
        # No minimiser has a smaller entry than this.
        least = floor(objective.lam / (objective.loss.max_curvature * self.norms), objective.q)
        for widths in WIDTHS:
            keep = self._working_set(point)
            point = self._relax(point, keep, widths, least[keep])
        point = self._relax(point, point.support, NARROW, least[point.support])
        return point if np.isfinite(point.F) else self.zero

    def _improve_support(self, point: Point) -> Point:
        """Alternate exchanges with two passes of Algorithm 3.2; renew the set when they stall."""
        for _ in range(MAX_ROUNDS):
            self._report(point)
            if len(point.support) > LARGEST_EXCHANGE:
                break
            keep, before = self._working_set(point), point.F
            part, local = self.objective.restricted(keep), point.restricted(keep)
            with one_thread():
                while len(local.support) <= LARGEST_EXCHANGE:
                    last, local = local.F, self._polish(part, exchange(part, local), 0, most=2)
                    if not local.F < (1 - PROGRESS) * last:
                        break
            point = local.embedded(keep, self.n)
            if not point.F < (1 - PROGRESS) * before:
                break
        return point

    def _finish(self, point: Point) -> hpgsrn.Result:
        """Go on until no coordinate step lowers F and the residual is small, over all columns."""
        objective = self.objective
        # A polish before the first look at all columns saves a second look, if it costs less.
        if polished := len(point.z) * len(point.support) ** 2 < objective.A.size:
            with one_thread():
                point = self._polish(objective, point, self._target(point) / 2, self.max_iterations)
        for rounds in range(MAX_ROUNDS + 1):
            gradient = self._gradient(point)
            bound, target = (
                residual_bound(objective, point.x, gradient, self.norms),
                self._target(point),
            )
            self._report(point, bound)
            with one_thread():
                moved = coordinate_steps(objective, point, gradient, self.norms)
                is_spent = rounds == MAX_ROUNDS or self.iterations >= self.max_iterations
                if is_spent or (moved is point and (bound < target or polished)):
                    break
                # While the support is still changing, gradient steps are far cheaper than Newton's.
                polished = int((moved.x != point.x).sum()) <= 3 or rounds >= CHEAP_ROUNDS
                if polished:
                    point = self._polish(objective, moved, target / 2, self.max_iterations)
                else:
                    point = lower(moved, self._relax(moved, moved.support, NARROW))
        found = self._residual(point, gradient, bound)
        if found.meets(self.tol) and moved is point:
            status = Status.CONVERGED
        else:
            status = Status.ITERATION_LIMIT if is_spent else Status.STALLED
        counts = self.iterations, self.newton_steps
        return hpgsrn.Result(point.x.copy(), point.F, found.value, *counts, status)

    def _target(self, point: Point) -> float:
        """`tol` is absolute, so on data of small scale it is met far from any minimiser."""
        weights = self.objective.loss.derivatives(point.z)[1]
        least_bend = weights.mean() * self.norms[point.support].min(initial=self.norms.max())
        return float(min(self.tol, (1e-7 * point.F * least_bend) ** 0.5))

    def _residual(self, point: Point, gradient: Array, bound: float) -> Residual:
        """The bound if that suffices, and otherwise the residual itself."""
        gamma_at_most = self.objective.loss.max_curvature * self.norms.sum() / STEP_FRACTION
        if (cheap := Residual(bound, resolution(gamma_at_most, point.x))).meets(self.tol):
            return cheap
        functions = Functions(replace(self.problem, lam=self.objective.lam))
        return residual(functions, point.x, gradient, gamma_at(functions, point.x, 1))

    def _gradient(self, point: Point) -> Array:
        return self.gradient_at_0 if point is self.zero else self.objective.gradient(point)

    def _working_set(self, point: Point) -> Array:
        size = FRESH + 2 * len(point.support)
        if size >= self.n:
            return np.arange(self.n)
        score = abs(self._gradient(point)) * self.eagerness
        score[point.support] = np.inf
        return np.sort(np.argpartition(score, -size)[-size:])

    def _relax(self, point: Point, keep: Array, widths: Array, least: Array | float = 0) -> Point:
        part = self.objective.restricted(keep)
        with one_thread():
            x = relax(part, point.restricted(keep), self.norms[keep], widths)
            return part.at(x * (abs(x) > least)).embedded(keep, self.n)

    def _polish(self, objective: Objective, point: Point, tol: float, most: int) -> Point:
        """Algorithm 3.2 on the columns of the support, until the slope there is under `tol`."""
        keep, last = point.support, min(self.iterations + most, self.max_iterations)
        local = point.restricted(keep)
        if len(keep):
            for state in passes(objective.restricted(keep, dense_from=0.05), local, PARAMETERS):
                local = state.point
                self.iterations += bool(state.reached_by)
                self.newton_steps += state.reached_by == "newton"
                if state.slope < tol or self.iterations >= last:
                    break
        return local.embedded(keep, len(point.x))

    def _report(self, point: Point, bound: float = np.inf) -> None:
        if self.callback:
            counts = self.iterations, self.newton_steps
            self.callback(hpgsrn.Progress(point.x.copy(), point.F, bound, *counts))
