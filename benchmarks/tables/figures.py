"""Residual against time, and Dolan and Moré's performance profiles."""

import numpy as np
from matplotlib.figure import Figure

from hpgsrn_checks.claims.tables import Row
from hpgsrn_timing.picture import residuals_against_time
from hpgsrn_timing.plan import TOL

from .runs import SOLVERS, TimedRun

Measured = dict[Row, dict[str, list[TimedRun]]]


def residual_histories(measured: Measured) -> Figure:
    histories = {
        str(row): {solver: runs[solver][0].history for solver in SOLVERS}
        for row, runs in measured.items()
    }
    return residuals_against_time(histories, TOL)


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
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=len(SOLVERS), frameon=False)
    return figure
