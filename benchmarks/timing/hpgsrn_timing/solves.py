"""The benchmarks. Every answer is valued here, whatever its solver says of it."""

import math
import time
import timeit
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from importlib.metadata import entry_points
from importlib.util import find_spec
from statistics import median
from types import SimpleNamespace
from typing import Any

import numpy as np
import pytest

import hpgsrn
import hpgsrn_fast
from hpgsrn_checks import certify
from hpgsrn_checks.recompute.point import KnownProblem, Point
from hpgsrn_checks.recompute.residual import residual_at

from .answers import RUNS, SOLVES, Cells
from .plan import PLAN, PORT, History, Plan
from .runs import LegalRun, ProgramRuns, RunJudge, Untimed, python_run, unconverged, valued

_REGISTERED = entry_points(group="hpgsrn.solvers")
_PEERS = ["skglm"] if find_spec("skglm") and "skglm" not in _REGISTERED.names else []
_ITERATES: dict[str, Any] = {"hpgsrn.iterate": hpgsrn.iterate, "fast.iterate": hpgsrn_fast.iterate}

_quietly = pytest.mark.filterwarnings(
    "ignore::hpgsrn.SolverWarning", "ignore:Benchmark fixture was not used"
)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    plan = metafunc.config.stash[PLAN]
    if metafunc.function is test_solve:
        solvers = sorted(_REGISTERED.names) + _PEERS
    else:
        # The program comes first, so that one that cannot be run costs no wait.
        solvers = [PORT, *_ITERATES] if plan.program else [*_ITERATES]
    metafunc.parametrize("name", list(plan.models))
    metafunc.parametrize("solver", solvers)


class _Clock:
    """pytest-benchmark's timer for the runs. It moves only by the times that they have earned."""

    now = 0.0

    def own_clock(self) -> float:
        return self.now


_CLOCK = _Clock()


@_quietly
@pytest.mark.benchmark(timer=_CLOCK.own_clock)
def test_steps(request: Any, benchmark: Any, plan: Plan, name: str, solver: str) -> None:
    """A run of Algorithm 3.2, up to its first iterate that meets the tolerance."""
    judge = RunJudge(plan.models[name], plan.tol)
    run: Callable[[], LegalRun]
    if solver == PORT and plan.program:
        run = ProgramRuns(plan.program, judge, plan.max_iterations)
    else:
        run = partial(python_run, _ITERATES[solver], judge, plan.max_iterations)
    rounds: list[LegalRun] = []

    def one_round() -> None:
        rounds.append(run())
        _CLOCK.now += rounds[-1].seconds()

    with _row(request, RUNS, name, solver) as row:
        run()  # A warm-up, in which the solver loads, compiles and fills its caches.
        count = _rounds(request.config, run()) if benchmark.enabled else 1
        benchmark.pedantic(one_round, rounds=count)
        typical = sorted(rounds, key=LegalRun.seconds)[len(rounds) // 2]
        row |= _answer(judge.model.at(typical.x), plan.tol) | {
            "iterations": typical.steps,
            "legal": True,
            "declared": typical.declared.departures,
            "clock": "own" if typical.has_clock else "wall",
            "wall_seconds": median(r.wall_seconds or 0 for r in rounds) or None,
            "product_seconds": _product_seconds(judge.model.problem),
        }
        if plan.histories is not None:
            pairs = zip(typical.clock, typical.values, strict=True)
            history = [(now, value.residual) for now, value in pairs if now]
            end = (typical.seconds(), row["residual"])
            plan.histories.setdefault(name, {})[solver] = history or [end]


def _product_seconds(problem: hpgsrn.Problem) -> float:
    """The time of one product with Aᵀ, which a step's gradient needs."""
    transposed, ones = problem.A.T, np.ones(problem.A.shape[0])
    return min(timeit.repeat(lambda: transposed @ ones, number=1))


def _rounds(config: pytest.Config, sample: LegalRun) -> int:
    """As many as pytest-benchmark would choose for a call of that length."""
    seconds = max(sample.seconds(), sample.wall_seconds or 0)
    fitting = math.ceil(float(config.getoption("benchmark_max_time")) / seconds)
    return max(fitting, int(config.getoption("benchmark_min_rounds")))


@_quietly
def test_solve(request: Any, benchmark: Any, plan: Plan, name: str, solver: str) -> None:
    """A whole solve, by a member of the entry-point group `hpgsrn.solvers` or by skglm."""
    model = plan.models[name]
    with _row(request, SOLVES, name, solver) as row:
        solve = _skglm(model, plan) if solver in _PEERS else _registered(solver, model, plan)
        if benchmark.enabled:
            _converged(solve(), model, plan.tol)  # This call is the warm-up too.
        results: list[Any] = []
        benchmark(lambda: results.append(solve()))
        # Every timed call is checked, or one that gave up early would set the least time.
        for result in {np.array(r.x, dtype=float).tobytes(): r for r in results}.values():
            point = _converged(result, model, plan.tol)
        row |= _answer(point, plan.tol)
        if solver not in _PEERS:
            row |= {"iterations": int(result.iterations), "newton_steps": int(result.newton_steps)}
        if plan.histories is not None:
            history = _history(solve, model)
            # The callback slows that call, and the line should end at the table's time.
            scale = benchmark.stats["median"] / history[-1][0] if benchmark.enabled else 1
            plan.histories.setdefault(name, {})[solver] = [(scale * t, r) for t, r in history]


def _registered(solver: str, model: KnownProblem, plan: Plan) -> Callable[..., Any]:
    solve = partial(_REGISTERED[solver].load(), max_iterations=plan.max_iterations)
    # A fresh copy has to estimate ‖A‖² again, which is part of the cost.
    return lambda callback=None: solve(replace(model.problem), plan.tol, callback=callback)


def _skglm(model: KnownProblem, plan: Plan) -> Callable[..., Any]:
    """At its quickest setting that meets the tolerance, which is found before the timing."""
    from .peer import TIME_LIMIT, Peer

    peer = Peer(model.problem, [model.problem.lam], plan.tol)
    setting, (seconds, (x,)) = peer.best_setting(TIME_LIMIT)
    if not (found := valued(model.at(x), plan.tol)).has_converged or seconds >= TIME_LIMIT:
        raise unconverged(found.residual, plan.tol, f"it may take {TIME_LIMIT} s at most")
    return lambda callback=None: SimpleNamespace(x=peer.solve(setting, []), status="converged")


def _converged(result: Any, model: KnownProblem, tol: float) -> Point:
    x, n = np.array(result.x, dtype=float), model.A.shape[1]
    if x.shape != (n,):
        raise Untimed("unconverged", f"its x has the shape {x.shape}, but A has {n} columns")
    point = model.at(x)
    if not (found := valued(point, tol)).has_converged:
        raise unconverged(found.residual, tol, f'it says "{result.status}"')
    return point


def _answer(point: Point, tol: float) -> Cells:
    found = valued(point, tol)
    return {
        "status": "converged",
        "objective": found.objective,
        "residual": found.residual,
        "nonzeros": len(point.S),
        "certified": certify(point.model.problem, point.x).ok,
    }


def _history(solve: Callable[..., Any], model: KnownProblem) -> History:
    """From one more call, whose clock stands still while we compute a residual."""
    history: History = []
    resumed = time.perf_counter()

    def record(progress: Any) -> None:
        nonlocal resumed
        seconds = time.perf_counter() - resumed + (history[-1][0] if history else 0)
        history.append((seconds, residual_at(model.at(np.array(progress.x, dtype=float)))))
        resumed = time.perf_counter()

    record(solve(record))
    return history


@contextmanager
def _row(request: Any, title: str, name: str, solver: str) -> Iterator[Cells]:
    """The cells of one row of the report, which is added however the benchmark ends."""
    benchmark, plan, report = map(request.getfixturevalue, ("benchmark", "plan", "report"))
    benchmark.group = name
    # Saved runs are matched by this name, so it is the same however the report is started.
    benchmark.fullname = f"benchmarks/test_solves.py::{benchmark.name}"
    row: Cells = {"problem": name, "solver": solver, "status": "crashed", "seconds": None}
    row["setting"] = _setting(plan.models[name], plan.tol)
    try:
        with warnings.catch_warnings(action="ignore") if solver in _PEERS else nullcontext():
            yield row
        row["seconds"] = benchmark.stats["median"] if benchmark.enabled else None
    except (hpgsrn.InputError, NotImplementedError) as refusal:
        row |= {"status": "skipped", "skipped": str(refusal) or type(refusal).__name__}
        pytest.skip(f"{solver} declines {name}: {row['skipped']}")
    except Untimed as failure:
        row |= {"status": failure.status, "failure": str(failure)}
        # skglm is only there to be compared with, so it does not fail the user's run.
        outcome = pytest.xfail.Exception if solver in _PEERS else pytest.fail.Exception
        raise outcome(f"{solver} on {name}: {failure}", pytrace=False) from None
    finally:
        benchmark.has_error = row["status"] != "converged"  # Such a time is not saved.
        report(title, row)


def _setting(model: KnownProblem, tol: float) -> str:
    """What two times must have in common to be compared."""
    m, n = model.A.shape
    return f"{m} x {n}, {model.loss.name}, lam {model.lam:.4g}, q {model.q:.4g}, tol {tol:g}"
