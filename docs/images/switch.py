"""Draw switch.png, the picture in docs/method.md. Run `python docs/images/switch.py`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from sklearn.datasets import load_breast_cancer
from sklearn.preprocessing import scale

import hpgsrn

KINDS = {
    "pg": {"label": "reached by a proximal-gradient step", "color": "#d55e00", "marker": "s"},
    "newton": {"label": "reached by a Newton step", "color": "#0072b2", "marker": "o"},
}


def run() -> list[hpgsrn.Progress]:
    A, labels = load_breast_cancer(return_X_y=True)
    problem = hpgsrn.Problem.from_ratio(scale(A), hpgsrn.Logistic(2 * labels - 1), 1e-2)
    history: list[hpgsrn.Progress] = []
    hpgsrn.solve(problem, tol=1e-6, callback=history.append)
    return history


def draw(history: list[hpgsrn.Progress]) -> Figure:
    figure = Figure(figsize=(7, 4.4), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[2, 3])
    for kind, style in KINDS.items():
        points = [point for point in history if point.step.kind == kind]
        k = [point.iterations for point in points]
        top.scatter(k, [np.count_nonzero(point.x) for point in points], s=18, **style)
        bottom.scatter(k, [point.residual for point in points], s=18, **style)
    top.set(ylabel="nonzeros of $x^k$", ylim=(0, None))
    bottom.set(xlabel="iteration k", ylabel="residual at $x^k$", yscale="log")
    bottom.xaxis.set_major_locator(MaxNLocator(integer=True))
    bottom.legend(frameon=False, loc="lower left")
    for axes in (top, bottom):
        axes.spines[["top", "right"]].set_visible(False)
    return figure


if __name__ == "__main__":
    draw(run()).savefig(Path(__file__).with_suffix(".png"), dpi=110)
