"""Residual against time: a panel for each problem, and a line for each solver."""

import numpy as np
from matplotlib.figure import Figure

from .plan import Histories

_MOST_COLUMNS = 3


def residuals_against_time(histories: Histories, tol: float) -> Figure:
    columns = min(len(histories), _MOST_COLUMNS)
    rows = -(-len(histories) // columns)
    figure = Figure(figsize=(max(3.6 * columns, 7), 2.8 * rows + 1), layout="constrained")
    solvers = list(dict.fromkeys(solver for panel in histories.values() for solver in panel))
    lines = {}
    for place, (title, panel) in enumerate(histories.items(), 1):
        axes = figure.add_subplot(rows, columns, place)
        for solver, history in panel.items():
            seconds, residuals = np.transpose(history)
            # A logarithmic axis has no place for a residual of 0.
            least = np.fmin.accumulate(residuals).clip(min=tol / 1e3)
            style = {"color": f"C{solvers.index(solver)}", "marker": "o", "markevery": [-1]}
            (lines[solver],) = axes.loglog(seconds, least, **style)
        lines["tolerance"] = axes.axhline(tol, color="grey", linestyle=":")
        axes.set(title=title, xlabel="seconds", ylabel="least residual so far")
        axes.tick_params(which="minor", labelbottom=False)
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=5, frameon=False)
    return figure
