"""Pictures of one run: the reader's, or by default one on the Wisconsin breast cancer data."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from sklearn.datasets import load_breast_cancer
from sklearn.preprocessing import scale

import hpgsrn

from ..harness.runs.following import followed
from ..harness.runs.limit import Limit
from ..harness.runs.methods import Method
from ..harness.runs.run import Run
from .figures import BLUE, GREEN, GREY, ORANGE, panel

_MOST_ROWS = 60
"""With more columns than this in the supports, only their number is drawn."""
_MOST_DOTS = 2000
"""More than this are drawn as a bitmap, to keep the page small."""


def default_run(method: Method | None) -> Limit:
    A, labels = load_breast_cancer(return_X_y=True)
    problem = hpgsrn.Problem.from_ratio(scale(A), hpgsrn.Logistic(2 * labels - 1), 1e-2)
    return followed(Run(problem, method=method), 1000)


def _by_step(ylabel: str) -> Axes:
    axes = panel("iteration k", ylabel)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return axes


def _dots(axes: Axes, limit: Limit, values: Iterable[Iterable[float]], marker: str = "o") -> None:
    """Each step's values, coloured by its kind."""
    dots = [(k, value) for k, of_step in enumerate(values) for value in of_step]
    style: dict[str, Any] = {"markersize": 3, "rasterized": len(dots) > _MOST_DOTS}
    for kind, label, colour in (("pg", "PG step", ORANGE), ("newton", "Newton step", BLUE)):
        of_kind = [(k, value) for k, value in dots if limit.strides[k].kind == kind]
        if of_kind:
            steps, heights = zip(*of_kind, strict=True)
            axes.plot(steps, heights, marker, color=colour, label=label, **style)


def smallest_entry(limit: Limit) -> Axes:
    """The smallest nonzero entry of x̄ at each iteration, divided by its lower bound ν."""
    axes = _by_step(r"$|\bar x|_{\min} / \nu$")
    _dots(axes, limit, ([stride.over_floor] for stride in limit.strides))
    axes.axhline(1, color=GREY, ls="--", label="the bound")
    axes.set_yscale("log")
    return axes


def decrease(limit: Limit) -> Axes:
    """How far F falls at each iteration, and the least fall that Lemma 4.3 guarantees."""
    axes = _by_step("$F(x^k) - F(x^{k+1})$")
    _dots(axes, limit, ([float(stride.decrease)] for stride in limit.strides))
    promised = [float(s.promise.decrease) if s.promise else np.nan for s in limit.strides]
    axes.semilogy(promised, "_", color=GREY, label="guaranteed")
    return axes


def curvature(limit: Limit) -> Axes:
    """The curvature ω̄ as a share of μ̄ at each iteration, and its lower bound 1 − q/2."""
    axes = _by_step(r"$\bar\omega_k / \bar\mu_k$")
    _dots(axes, limit, ([stride.curvature] for stride in limit.strides))
    axes.axhline(1 - float(limit.run.model.q) / 2, color=GREY, ls="--", label="1 − q/2")
    return axes


def support(limit: Limit) -> Axes:
    """The support after each iteration. From k̂ on it is fixed, and every step is a Newton step."""
    supports = [stride.support for stride in limit.strides]
    columns = np.unique(np.concatenate(supports))
    if len(columns) <= _MOST_ROWS:
        axes = _by_step("nonzero columns of $x^{k+1}$")
        _dots(axes, limit, supports, marker="s")
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    else:
        axes = _by_step("nonzeros of $x^{k+1}$")
        _dots(axes, limit, ([len(each)] for each in supports))
        axes.set_yscale("symlog", linthresh=1)
    if limit.tail:
        axes.axvline(limit.k_hat - 0.5, color=GREEN, label=rf"$\hat k$ = {limit.k_hat}")
    return axes


def order(limit: Limit) -> Axes:
    """Each distance to the limit against the one before. The slope is the order of convergence."""
    axes = panel("$e_k$", "$e_{k+1}$")
    sigma = float(limit.run.p.sigma)
    if pairs := list(_distances(limit)):
        e, e_next = np.array(pairs).T
        axes.loglog(e, e_next, "o", color=BLUE, markersize=4, label="measured")
        law = e_next[-1] * (e / e[-1]) ** (1 + sigma)
        axes.loglog(e, law, color=ORANGE, linewidth=1, label=f"slope {1 + sigma:g}")
    return axes


def _distances(limit: Limit) -> Iterator[tuple[float, float]]:
    if not limit.nearby:
        return
    for audit in limit.tail:
        e, e_next = map(limit.target.distance, (audit.here, audit.after))
        if e_next > 0:
            yield float(e), float(e_next)


PLOTS: dict[str, list[Callable[[Limit], Axes]]] = {
    "lemma-3.5": [smallest_entry, curvature],
    "lemma-4.3": [decrease],
    "lemma-4.5": [support],
    "theorem-4.9": [order],
}
