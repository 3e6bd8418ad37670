"""hpgsrn_fast beside skglm, in one run. Needs the `bench` extra: `python -m benchmarks.peers`.

Both start from the same arrays, in the layout that both prefer. Our time includes building the
`Problem`. skglm is compiled beforehand, and is timed at its loosest sufficient tolerance.
"""

import argparse
import time
import warnings
from importlib.metadata import version
from statistics import geometric_mean, median

import numpy as np
from scipy import sparse
from skglm import datafits, penalties, solvers
from sklearn.preprocessing import normalize

import hpgsrn
import hpgsrn_fast
from hpgsrn_checks.files.recipe import Recipe
from hpgsrn_checks.independent.model import Model
from hpgsrn_checks.independent.residual import section_5_residual
from hpgsrn_checks.paper_tables import ROWS

from . import data
from .reporting import machine, markdown, timed
from .synthetic import dense_problem

TOL = 1e-3
MAIN = {
    "colon-cancer": (1e-2, 1e-3),
    "leu": (1e-2, 1e-3),
    "space_ga9": (1e-3, 1e-4),
    "housing7": (1e-3, 1e-4),
    "small_train.dat": (1e-2, 1e-3),
    "news20_multiclass.gz": (1e-3,),
}
OTHER = {"a1a": (3e-3,), "mushrooms": (3e-3,), "heart_scale": (3e-3,), "synthetic": (3e-2, 1e-3)}
"""Small or easy problems, on which fixed costs weigh most."""


def problem_for(name: str, ratio: float) -> hpgsrn.Problem:
    if name in data.FILES:
        return data.problem(name, ratio)
    if name == "synthetic":
        drawn = dense_problem(400, 4000)
        return hpgsrn.Problem.from_ratio(drawn.A, drawn.loss, ratio)
    if not (path := data.local(name)):
        raise data.NoData(f"{name} is not in HPGSRN_DATA")
    dataset = Recipe("logistic", path).load()
    if name.startswith("news20"):
        labels = np.where(dataset.response <= 10, 1, -1)
        return hpgsrn.Problem.from_ratio(normalize(dataset.A), hpgsrn.Logistic(labels), ratio)
    return hpgsrn.Problem.from_ratio(dataset.A, dataset.loss("logistic")[0], ratio)


def compare(problem: hpgsrn.Problem, repeats: int) -> tuple[list[float], list[float]]:
    """The median seconds and the objectives: ours, then skglm's."""
    A, b = problem.A, problem.loss.b.copy()
    if sparse.issparse(A):
        A = sparse.csc_matrix((A.data, np.int32(A.indices), np.int32(A.indptr)), A.shape)
    datafit = datafits.Logistic if type(problem.loss) is hpgsrn.Logistic else datafits.Quadratic

    def ours() -> np.ndarray:
        return hpgsrn_fast.solve(hpgsrn.Problem(A, problem.loss, problem.lam), TOL).x

    def theirs(tol: float) -> np.ndarray:
        solver = solvers.AndersonCD(ws_strategy="fixpoint", fit_intercept=False, tol=tol)
        return solver.solve(A, b, datafit(), penalties.L0_5(problem.lam / len(b)))[0]

    tolerances = 10.0 ** -np.arange(2, 14)
    tol = next(t for t in tolerances if section_5_residual(problem, theirs(t)) < TOL)
    runs = [[], []]
    for _ in range(repeats):
        for found, solve in zip(runs, (ours, lambda: theirs(tol)), strict=True):
            time.sleep(0.2)  # The other's BLAS threads go idle.
            found.append(timed(solve))
    if not section_5_residual(problem, runs[0][0][1]) < TOL:
        raise RuntimeError("hpgsrn_fast did not reach the tolerance")
    seconds = [median(s for s, _ in found) for found in runs]
    return seconds, [Model(problem).at(found[0][1]).F.value for found in runs]


def table(sets: dict[str, tuple[float, ...]], repeats: int) -> str:
    printed = {(row.data, row.ratio): row.hpgsrn.objective for row in ROWS}
    lines, ratios = [], []
    for name, ratio in [(key, value) for key in sets for value in sets[key]]:
        try:
            (s, s_peer), (F, F_peer) = compare(problem_for(name, ratio), repeats)
        except data.NoData as reason:
            lines.append([name, f"{ratio:g}", f"no data: {reason}", *[""] * 6])
            continue
        ratios.append((s / s_peer, F / F_peer))
        times = f"{s:.3f}", f"{s_peer:.3f}", f"{s / s_peer:.2f}"
        values = f"{F:.4g}", f"{F_peer:.4g}", f"{F / F_peer:.3f}", printed.get((name, ratio), "")
        lines.append([name, f"{ratio:g}", *times, *values])
    if ratios:
        time_mean, F_mean = map(geometric_mean, zip(*ratios, strict=True))
        lines.append(
            ["geometric mean", "", "", "", f"{time_mean:.2f}", "", "", f"{F_mean:.3f}", ""]
        )
    header = [
        "data",
        "λc",
        "our s",
        "skglm's s",
        "ratio",
        "our F",
        "skglm's F",
        "ratio",
        "paper's F",
    ]
    return markdown(header, lines)


def against_the_reference(repeats: int) -> str:
    try:
        problem = data.problem("housing7", 1e-3)
    except data.NoData as reason:
        return f"No data: {reason}."
    fast = median(timed(hpgsrn_fast.solve, problem)[0] for _ in range(repeats))
    slow = timed(hpgsrn.solve, problem)[0]
    return (
        f"housing7 1e-3: {fast:.2f} s; the reference {slow:.1f} s, or {slow / fast:.0f} times that."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    warnings.simplefilter("ignore")
    for part in (table(MAIN, repeats), table(OTHER, repeats), against_the_reference(repeats)):
        print(part, end="\n\n")
    print(f"{machine()}, skglm {version('skglm')}")
