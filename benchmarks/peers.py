"""hpgsrn_fast beside skglm, in one run. Needs the `bench` extra: `python -m benchmarks.peers`.

Both start from the same arrays, in the layout that both prefer, with one BLAS thread. Our time
includes building the `Problem`. Neither's includes compiling.
"""

import argparse
import warnings
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version
from statistics import geometric_mean, median
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

import hpgsrn
import hpgsrn_fast
from hpgsrn_checks import certify
from hpgsrn_timing import data
from hpgsrn_timing.answers import machine
from hpgsrn_timing.peer import TIME_LIMIT, Peer, residual
from hpgsrn_timing.plan import TOL

from .fast.problems import (
    CROWDED,
    HARD,
    ORDINARY,
    PATHS,
    SET_ASIDE,
    SMALL,
    problem_named,
    ratios_for,
)
from .reporting import cpu_timed, markdown

PATH = np.geomspace(1e-1, 1e-3, 50)


class Group(NamedTuple):
    names: tuple[str, ...]
    q: float = 1 / 2
    is_path: bool = False


GROUPS = {
    "hard": Group(tuple(HARD)),
    "ordinary": Group(ORDINARY),
    "small": Group(SMALL),
    "crowded": Group(CROWDED),
    "paths": Group(PATHS, is_path=True),
    "set-aside": Group(SET_ASIDE),
    "two-thirds": Group(SET_ASIDE, q=2 / 3),
    "set-aside-paths": Group(SET_ASIDE, is_path=True),
}


class Row(NamedTuple):
    seconds: float
    peer_seconds: float
    """The limit, if skglm reached it."""
    products: float
    """Our time over that of one product with Aᵀ."""
    objectives: list[float]
    """Ours over skglm's, for each λ that it got to."""
    nonzeros: int
    doubts: list[str]
    """What keeps a result of ours from being converged and certified."""


def compare(problem: hpgsrn.Problem, lams: list[float], repeats: int, limit: float) -> Row:
    def ours() -> list[hpgsrn.Result]:
        fresh = hpgsrn.Problem(problem.A, problem.loss, lams[0], problem.q)
        return hpgsrn_fast.path(fresh, lams, TOL) if lams[1:] else [hpgsrn_fast.solve(fresh, TOL)]

    def F(lam: float, x: np.ndarray) -> float:
        return problem.loss.value(problem.A @ x) + lam * (abs(x) ** problem.q).sum()

    peer, results = Peer(problem, lams, TOL), ours()
    setting, (peer_seconds, found) = peer.best_setting(limit)
    # A run of over a second is not repeated: the one that chose the setting stands.
    is_slow = peer_seconds > 1
    times, peer_times = [], [peer_seconds] if is_slow else []
    for _ in range(repeats):
        times.append(cpu_timed(ours)[0])
        if not is_slow:
            peer_times.append(peer.run(setting, limit)[0])
    if peer_seconds >= limit and found[1:]:
        found.pop()  # It was cut off.
    objectives = [F(lam, r.x) / F(lam, x) for lam, r, x in zip(lams, results, found, strict=False)]
    product = median(cpu_timed(problem.A.T.dot, problem.loss.b)[0] for _ in range(9))
    seconds, nonzeros = median(times), np.count_nonzero(results[-1].x)
    doubts = list(_doubts(problem, lams, results))
    return Row(seconds, median(peer_times), seconds / product, objectives, nonzeros, doubts)


def _doubts(
    problem: hpgsrn.Problem, lams: list[float], results: list[hpgsrn.Result]
) -> Iterator[str]:
    for k, (lam, result) in enumerate(zip(lams[::-1], results[::-1], strict=True)):
        if result.status != "converged" or not residual(problem, lam, result.x) <= TOL:
            yield f"λ = {lam:.4g}: {result.status}, residual {residual(problem, lam, result.x):.1e}"
        elif k % 10:  # Proofs are slow, so a path gets one for every tenth λ.
            continue
        elif not (proof := certify(replace(problem, lam=lam), result.x)).ok:
            yield f"λ = {lam:.4g}: {proof.reason}"


def measure(group: Group, repeats: int, limit: float) -> Iterator[tuple[str, list[Row]]]:
    for name in group.names:
        try:
            problem = replace(problem_named(name), q=group.q)
        except data.NoData as reason:
            print(f"Left out {name}: {reason}.")
            continue
        grids = [PATH] if group.is_path else np.c_[list(ratios_for(name))]
        yield name, [compare(problem, list(problem.lam * grid), repeats, limit) for grid in grids]


def details(measured: dict[str, list[Row]], limit: float) -> str:
    def time_ratio(row: Row) -> str:
        ratio = f"{row.seconds / row.peer_seconds:.2g}"
        return f"< {ratio}" if row.peer_seconds >= limit else ratio

    columns = {
        "nonzeros": lambda row: row.nonzeros,
        "our ms": lambda row: f"{1e3 * row.seconds:.{0 if row.seconds >= 0.01 else 2}f}",
        "in products": lambda row: f"{row.products:.0f}",
        "time": time_ratio,
        "objective": lambda row: f"{geometric_mean(row.objectives):.3f}",
    }
    lines = [
        [name, *("; ".join(str(cell(row)) for row in rows) for cell in columns.values())]
        for name, rows in measured.items()
    ]
    return markdown(["data", *columns], lines)


def summary(rows: list[Row]) -> list[str]:
    times = [row.seconds / row.peer_seconds for row in rows]
    mean = geometric_mean(geometric_mean(row.objectives) for row in rows)
    worst = max(max(row.objectives) for row in rows)
    return [
        f"{len(rows)}",
        f"{geometric_mean(times):.2f}",
        f"{max(times):.2f}",
        f"{mean:.3f}",
        f"{worst:.3f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=GROUPS)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=TIME_LIMIT, help="for one run of skglm")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    summaries = []
    for title in options.only:
        if measured := dict(measure(GROUPS[title], options.repeats, options.time_limit)):
            print(f"## {title}\n\n{details(measured, options.time_limit)}\n")
            for name, rows in measured.items():
                for doubt in (doubt for row in rows for doubt in row.doubts):
                    print(f"Not certified: {name}, {doubt}.")
            summaries.append([title, *summary([row for rows in measured.values() for row in rows])])
    header = ["work", "rows", "time, mean", "worst", "objective, mean", "worst"]
    print(f"\n{markdown(header, summaries)}\n\n{machine()}, skglm {version('skglm')}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
