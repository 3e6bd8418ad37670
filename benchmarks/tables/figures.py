"""Residual against time, and Dolan and Moré's performance profiles."""

import numpy as np
from matplotlib.figure import Figure

from hpgsrn_checks.claims.tables import Row

from .runs import SOLVERS, Run

Measured = dict[Row, dict[str, list[Run]]]


def residual_histories(measured: Measured) -> Figure:
    columns = -(-len(measured) // 2)
    figure = Figure(figsize=(max(3.4 * columns, 7), 5.6), layout="constrained")
    for panel, (row, runs) in zip(
        figure.subplots(2, columns).T.flat, measured.items(), strict=False
    ):
        for solver in SOLVERS:
            seconds, residuals = np.transpose(runs[solver][0].history)
            panel.loglog(seconds, np.minimum.accumulate(residuals), label=solver)
        panel.axhline(1e-3, color="grey", linestyle=":")
        panel.set(title=str(row), xlabel="seconds", ylabel="least residual so far")
        panel.tick_params(which="minor", labelbottom=False)
    _add_legend(figure)
    return figure


def performance_profiles(measured: Measured) -> Figure:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    firsts = [[runs[solver][0] for solver in SOLVERS] for runs in measured.values()]
    unsolved = np.array([[run.status != "converged" for run in row] for row in firsts])
    for panel, cost in zip(figure.subplots(1, 2), ("seconds", "objective"), strict=True):
        costs = np.array([[getattr(run, cost) for run in row] for row in firsts])
        ratios = np.where(
            unsolved, np.inf, costs / np.where(unsolved, np.inf, costs).min(1)[:, None]
        )
        factors = np.geomspace(1, 1.05 * ratios[~unsolved].max(initial=1), 400)
        for solver, column in zip(SOLVERS, ratios.T, strict=True):
            panel.step(
                factors, (column <= factors[:, None]).mean(axis=1), where="post", label=solver
            )
        scale = "log" if cost == "seconds" else "linear"
        panel.set(xscale=scale, xlabel=f"{cost}, relative to the best", ylabel="share of the rows")
    _add_legend(figure)
    return figure


def _add_legend(figure: Figure) -> None:
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=len(SOLVERS), frameon=False)
