"""Time a legal run of Algorithm 3.2 by its own clock, until it meets the tolerance."""

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pytest

import hpgsrn
from hpgsrn.numerics.arithmetic import Array
from hpgsrn_checks.oracle.declared import REFERENCE, Declared, Iterate
from hpgsrn_checks.oracle.judge import judge_run
from hpgsrn_checks.oracle.program import Execution, Program
from hpgsrn_checks.oracle.terms import Terms
from hpgsrn_checks.oracle.verdict import Verdict, Violation
from hpgsrn_checks.recompute.point import KnownProblem, Point
from hpgsrn_checks.recompute.residual import meets, residual_at

_NAME = "timed"
_FIRST_STEPS = 256
_EPSILON_OVER_TOL = 0.01


class Untimed(Exception):
    """The solver gets no time. `status` says why in a word or two."""

    def __init__(self, status: str, why: str) -> None:
        super().__init__(why)
        self.status = status


def unconverged(residual: float, tol: float, how: str) -> Untimed:
    why = f"the residual of its x is {residual:.3g}, and the tolerance is {tol:g}; {how}"
    return Untimed("unconverged", why)


class Valued(NamedTuple):
    """What we find of an iterate."""

    objective: float
    residual: float
    has_converged: bool


@dataclass(frozen=True)
class LegalRun:
    """It is cut at the first iterate after x⁰ that meets the tolerance, if there is one."""

    values: list[Valued]
    clock: list[float | None]
    """The run's own, at each iterate."""
    x: Array
    """The last iterate."""
    declared: Declared
    wall_seconds: float | None
    """Of its process, if it had one."""

    @property
    def steps(self) -> int:
        return len(self.values) - 1

    @property
    def has_converged(self) -> bool:
        return self.steps > 0 and self.values[-1].has_converged

    @property
    def is_falling(self) -> bool:
        return self.values[-1].objective < self.values[self.steps // 2].objective

    @property
    def has_clock(self) -> bool:
        return any(reading is not None for reading in self.clock)

    def seconds(self) -> float:
        """The last reading of a clock that can be true, or without a clock the wall time."""
        if self.wall_seconds is not None and not self.has_clock:
            return self.wall_seconds
        readings = [reading for reading in self.clock if reading is not None]
        if len(readings) < len(self.clock):
            fault = f"is missing at k = {self.clock.index(None)}, but not on every line"
        elif not all(0 <= reading < np.inf for reading in readings):
            fault = "must be finite, and not negative"
        elif any(later < earlier for earlier, later in pairwise(readings)):
            fault = "goes down; it must count from the start of the run, and not of the step"
        elif readings[-1] == 0 or (self.steps > 1 and readings[-1] == readings[0]):
            fault = f"stays at {readings[-1]:g}; the clock is stopped, or too coarse"
        elif self.wall_seconds is not None and readings[-1] > self.wall_seconds:
            fault = (
                f"reaches {readings[-1]:.3g} in a process that lasted {self.wall_seconds:.3g} s; "
                "it must be elapsed time, in seconds, from the start of the run"
            )
        else:
            return readings[-1]
        raise Untimed("false clock", f'"seconds" {fault}')

    def shortfall(self, tol: float) -> Untimed:
        return unconverged(self.values[-1].residual, tol, f"it ended after {self.steps} steps")


class RunJudge:
    """Values and judges the runs of one solver on one problem. A repeat is only recognised."""

    def __init__(self, model: KnownProblem, tol: float) -> None:
        self.model, self.tol = model, tol
        self._values: dict[bytes, Valued] = {}
        self._legal: set[tuple[bytes, ...]] = set()

    def examine(
        self,
        iterates: Callable[[], Iterable[Iterate]],
        declared: Declared,
        epsilon: float = 0,
        wall_seconds: float | None = None,
    ) -> LegalRun:
        """The iterates are read twice, since a long run on a wide A does not fit in memory."""
        digests, clock = [], []
        for told in iterates():
            digests.append(digest := hashlib.sha1(told.x.tobytes()).digest())
            clock.append(told.seconds)
            if digest not in self._values:
                self._values[digest] = valued(self.model.at(told.x), self.tol)
            if len(digests) > 1 and self._values[digest].has_converged:
                break
        if len(digests) < 2:
            raise Untimed("unconverged", "it took no step")
        if tuple(digests) not in self._legal:
            terms = Terms(steps=len(digests) - 1, epsilon=epsilon)
            self._require_legal(islice(iterates(), len(digests)), declared, terms)
            self._legal.add(tuple(digests))
        values = [self._values[digest] for digest in digests]
        return LegalRun(values, clock, told.x, declared, wall_seconds)

    def _require_legal(self, iterates: Iterable[Iterate], declared: Declared, terms: Terms) -> None:
        """Algorithm 3.2 leaves μ_k free, so the terms hold no run to Section 5's rule for it."""
        verdict = Verdict(declared.departures)
        judge_run(self.model.problem, hpgsrn.Parameters(), declared, iterates, verdict, terms)
        if not verdict.ok:
            raise Untimed("illegal", f"it is no run of Algorithm 3.2\n{verdict.explain(1)}")


def valued(point: Point, tol: float) -> Valued:
    with np.errstate(all="ignore"):
        return Valued(float(point.F.value), residual_at(point), meets(point, tol))


def python_run(
    iterate: Callable[[hpgsrn.Problem], Iterable[Any]], judge: RunJudge, max_steps: int
) -> LegalRun:
    """One run of `hpgsrn.iterate` or its like, whose clock stands still while we look at x."""

    def iterates() -> Iterator[Iterate]:
        seconds, resumed, step = 0.0, time.perf_counter(), None
        for step in islice(iterate(judge.model.problem), max_steps):
            spent = time.perf_counter() - resumed
            yield Iterate(step.k, step.x, step.mu, seconds=seconds)
            seconds, resumed = seconds + spent, time.perf_counter()
        if step is not None:
            yield Iterate(step.k + 1, step.x_next, seconds=seconds)

    run = judge.examine(iterates, REFERENCE)
    if not run.has_converged:
        raise run.shortfall(judge.tol)
    return run


def _case(model: KnownProblem, steps: int, epsilon: float) -> dict[str, Any]:
    """The problem as a program is given it, with the settings of Section 5."""
    problem = model.problem
    data = {"loss": model.loss.name, "A": problem.A, "b": vars(problem.loss)["b"]}
    start: dict[str, Any] = {"x0": problem.start(), "mu": None, "parameters": {}}
    return data | start | {"lam": problem.lam, "q": problem.q, "steps": steps, "epsilon": epsilon}


class ProgramRuns:
    """Each call gives a run that converged.

    A program knows no tolerance, only `steps` and the ε of (S2). It is started again with more room
    if either cut it short. Once the number of steps is known, it is asked for just so many.
    """

    def __init__(self, program: Program, judge: RunJudge, max_steps: int) -> None:
        self.program, self.judge = program, judge
        self.max_steps, self.steps = max_steps, min(_FIRST_STEPS, max_steps)
        self.epsilon = _EPSILON_OVER_TOL * judge.tol
        self.is_first = True

    def __call__(self) -> LegalRun:
        while not (run := self._run()).has_converged:
            if run.steps < self.steps and self.epsilon:
                self.epsilon = 0
            elif self.steps <= run.steps < self.max_steps and run.is_falling:
                self.steps = min(4 * run.steps, self.max_steps)
            else:
                raise run.shortfall(self.judge.tol)
        if self.is_first:
            self.steps, self.is_first = run.steps, False
        return run

    def _run(self) -> LegalRun:
        case = _case(self.judge.model, self.steps, self.epsilon)
        with TemporaryDirectory(prefix="hpgsrn-") as folder:
            try:
                execution = self.program.run({_NAME: case}, Path(folder))[_NAME]
            except hpgsrn.InputError as error:  # The user must mend this, so no more is timed.
                pytest.exit(str(error), pytest.ExitCode.USAGE_ERROR)
            trace = execution.opened(_NAME, case)
            if isinstance(trace, Verdict):
                raise _broken(trace.violations[0], execution)
            iterates, declared = partial(trace.iterates, Verdict()), trace.header.declared
            try:
                return self.judge.examine(iterates, declared, self.epsilon, execution.seconds)
            except hpgsrn.InputError as error:
                raise _broken(execution.unreadable(error), execution) from None


def _broken(fault: Violation, execution: Execution) -> Untimed:
    last_words = f"\nits standard error ends:\n{execution.stderr}" if execution.stderr else ""
    return Untimed(fault.rule, f"{fault}{last_words}")
