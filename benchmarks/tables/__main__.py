"""Run every solver on every row that has data, then write tables.md and two plots."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

import hpgsrn
from hpgsrn_checks.claims.tables import ROWS, Row
from hpgsrn_command.printing.progress import status_line
from hpgsrn_readers.atomic import replacing
from hpgsrn_timing import data

from .figures import performance_profiles, residual_histories
from .runs import SOLVERS, TimedRun, kept_run, perturbed, run
from .text import Results, tables


def options(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tables", description=__doc__)
    add = parser.add_argument
    add("--output", type=Path, default=Path("build/tables"), help="a second run resumes from it")
    add("--time-limit", type=float, default=150, help="seconds for one run (default 150)")
    add("--perturbed", type=int, default=9, help="further runs on perturbed data (default 9)")
    add("--data", action="append", choices=sorted({row.data for row in ROWS}), help="only this")
    add("--offline", action="store_true", help="download nothing")
    return parser.parse_args(argv)


def runs_of(
    row: Row, problem: hpgsrn.Problem, solver: str, given: argparse.Namespace, show: Callable
) -> list[TimedRun]:
    """The run on the data itself, then perturbed ones until twice the time limit is spent."""
    found: list[TimedRun] = []
    for seed in range(1 + given.perturbed):
        label = f"{row} {solver} run {seed}"
        path = given.output / "runs" / (re.sub(r"[^\w.-]+", "_", label, flags=re.A) + ".json")

        def compute(seed: int = seed, label: str = label) -> TimedRun:
            shaken = perturbed(problem, seed)
            return run(shaken, solver, given.time_limit, lambda text: show(f"{label}: {text}"))

        found.append(kept_run(path, given.time_limit, compute))
        if found[0].status == "time-limit" or sum(r.seconds for r in found) > 2 * given.time_limit:
            break
    print(f"{row} {solver}: {found[0].status}, {len(found)} runs", file=sys.stderr)
    return found


def main(argv: Sequence[str] | None = None) -> None:
    given = options(argv)
    (given.output / "runs").mkdir(parents=True, exist_ok=True)
    results: Results = {}
    with status_line("loading") as show:
        for row in ROWS:
            try:
                if given.data and row.data not in given.data:
                    raise data.NoData("not asked for")
                problem = data.problem(row.data, row.ratio, download=not given.offline)
                results[row] = {s: runs_of(row, problem, s, given, show) for s in SOLVERS}
            except data.NoData as reason:
                results[row] = str(reason)
    with replacing(given.output / "tables.md") as file:
        file.write(tables(results))
    if measured := {row: runs for row, runs in results.items() if not isinstance(runs, str)}:
        residual_histories(measured).savefig(given.output / "residuals.png", dpi=110)
        performance_profiles(measured).savefig(given.output / "profiles.png", dpi=110)
    print(f"Wrote {given.output / 'tables.md'}")


if __name__ == "__main__":
    try:
        with threadpool_limits(1):
            main()
    except (hpgsrn.InputError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes from the finished runs.")
