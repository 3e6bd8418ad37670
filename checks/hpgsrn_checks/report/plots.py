"""The report's pictures. The docstring of each is its caption."""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from sklearn.datasets import load_breast_cancer
from sklearn.preprocessing import scale

import hpgsrn

from ..cases.corners import switch_fraction, toward_one
from ..claims import witnesses as witness
from ..claims.section_4.rate_law import gamma_for, trough, trough_run
from ..harness.runs.audit import audits
from ..harness.runs.following import followed
from ..harness.runs.limit import Limit
from ..harness.runs.methods import Method
from ..harness.runs.run import Run, best_constant
from ..recompute.losses.planted import Trough
from ..recompute.point import length

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"
COLOURS = BLUE, ORANGE, GREEN
_MOST_ROWS = 60
"""With more columns than this in the supports, only their number is drawn."""
_MOST_DOTS = 2000
"""More than this are drawn as a bitmap, to keep the page small."""


def _panel(xlabel: str, ylabel: str = "") -> Axes:
    """Small enough to read on a phone."""
    axes = Figure(figsize=(4.6, 3.2), layout="constrained").subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.set(xlabel=xlabel, ylabel=ylabel)
    return axes


# One run: the reader's, or by default one on the Wisconsin breast cancer data


def default_run(method: Method | None) -> Limit:
    A, labels = load_breast_cancer(return_X_y=True)
    problem = hpgsrn.Problem.from_ratio(scale(A), hpgsrn.Logistic(2 * labels - 1), 1e-2)
    return followed(Run(problem, method=method), 1000)


def _by_step(ylabel: str) -> Axes:
    axes = _panel("step k", ylabel)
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
    """The smallest nonzero entry of x̄ at each step, divided by its lower bound ν."""
    axes = _by_step(r"$|\bar x|_{\min} / \nu$")
    _dots(axes, limit, ([stride.over_floor] for stride in limit.strides))
    axes.axhline(1, color=GREY, ls="--", label="the bound")
    axes.set_yscale("log")
    return axes


def decrease(limit: Limit) -> Axes:
    """How far F falls at each step, and the least fall that Lemma 4.3 guarantees."""
    axes = _by_step("$F(x^k) - F(x^{k+1})$")
    _dots(axes, limit, ([float(stride.decrease)] for stride in limit.strides))
    promised = [float(s.promise.decrease) if s.promise else np.nan for s in limit.strides]
    axes.semilogy(promised, "_", color=GREY, label="guaranteed")
    return axes


def curvature(limit: Limit) -> Axes:
    """The curvature ω̄ as a share of μ̄ at each step, and its lower bound 1 − q/2."""
    axes = _by_step(r"$\bar\omega_k / \bar\mu_k$")
    _dots(axes, limit, ([stride.curvature] for stride in limit.strides))
    axes.axhline(1 - float(limit.run.model.q) / 2, color=GREY, ls="--", label="1 − q/2")
    return axes


def support(limit: Limit) -> Axes:
    """The support after each step. From k̂ on it is fixed, and every step is a Newton step."""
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
    """Each distance to the minimisers against the one before. The slope is the order."""
    axes = _panel("$e_k$", "$e_{k+1}$")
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


OF_A_RUN: dict[str, list[Callable[[Limit], Axes]]] = {
    "lemma-3.5": [smallest_entry, curvature],
    "lemma-4.3": [decrease],
    "lemma-4.5": [support],
    "theorem-4.9": [order],
}


# Problems whose answers are known. Each picture runs the reference afresh.


def prox_with_bounds() -> Axes:
    """For q = 1/2, the prox jumps from 0 straight to our bound, so no larger bound can hold."""
    axes = _panel("y", "prox of y, with weight 1")
    y = np.linspace(0, 3, 1201)
    t = hpgsrn.prox(y, 1, 0.5)
    for branch in (t == 0, t > 0):
        axes.plot(y[branch], t[branch], color=BLUE, linewidth=2)
    axes.axhline(1, color=ORANGE, label="our bound")
    axes.axhline(0.25 ** (2 / 3), color=GREY, ls="--", label="the paper's bound")
    return axes


def best_constant_by_q() -> Axes:
    """The dots are steps that barely qualify as Newton steps. They show that C(q) is best."""
    axes = _panel("q", r"$\|r\| / (\bar\omega D)$")
    q = np.linspace(0.01, 0.99, 99)
    cases = (toward_one(each, switch_fraction(each) * 1.0001) for each in q[::7])
    steps = [next(audits(Run.of(case))) for case in cases]
    measured = [float(s.here.r_norm / (s.omega_bar * s.D)) for s in steps]
    axes.plot(q[::7], measured, "o", color=BLUE, markersize=4, label="measured")
    axes.plot(q, best_constant(q, switch_fraction(q)), color=ORANGE, label="C(q)")
    axes.axhline(0.75, color=GREY, ls="--", label="3/4")
    return axes


def rates_by_exponent() -> Axes:
    """The distance e to the limit falls like k^(−1/m), or geometrically where m = 0.

    The lines are predicted from the KL exponent. Each dot is measured on a run in four
    dimensions: e over its fall in one step grows by m with each step.
    """
    axes = _panel("KL exponent θ", "m, in $e_k \\sim k^{-1/m}$")
    thetas = np.linspace(0.5, 0.8, 151)
    limits = {"saddle": (1, 0.5), "minimiser, σ = ¼": (0, 0.25), "minimiser, σ = ½": (0, 0.5)}
    for (label, (zeta, sigma)), colour in zip(limits.items(), COLOURS, strict=True):
        predicted = np.maximum(gamma_for(thetas, sigma, zeta > 0) - 1, 0) / (1 - thetas)
        axes.plot(thetas, predicted, color=colour, linewidth=1)
        measured = [_slowing(theta, zeta, sigma) for theta in thetas[10::20]]
        axes.plot(thetas[10::20], measured, "o", color=colour, markersize=4, label=label)
    return axes


def _slowing(theta: float, zeta: float, sigma: float) -> float:
    run = trough_run(trough(theta, zeta, start=1e-5, sigma=sigma), digits=100)
    e = [length(step.x - Trough.CENTRE) for step in islice(run.steps(), 7, 10)]
    before, after = (earlier / (earlier - later) for earlier, later in pairwise(e))
    return float(after - before)


def superlinear_rates() -> Axes:
    """Each step multiplies the number of correct digits by 1 + σ.

    The dots are measured, and the lines are derived.
    """
    axes = _panel("step k", "correct digits")
    for sigma, colour in zip(map(Fraction, ("1/2", "1/3", "1/4")), COLOURS, strict=True):
        digits = [-math.log10(e) for e in witness.errors(witness.isolated(sigma), 1)]
        k = np.arange(len(digits))
        axes.semilogy(k, digits, "o", color=colour, markersize=4, label=f"σ = {sigma}")
        axes.semilogy(k, digits[-1] * float(1 + sigma) ** (k - k[-1]), color=colour, linewidth=1)
    return axes


def example_1() -> Axes:
    """Example 1 has one variable t, at the distance e from its limit 2.

    The Newton step |d| falls like e², and the PG step |t − t̄| like e³. So no constant times the
    PG step bounds the Newton step. The dots are measured, and the lines are derived.
    """
    axes = _panel("step k")
    steps = witness.example_1(400)[1:]
    e = np.array(witness.errors(steps, 2), dtype=float)
    curves = {
        "$e = |t - 2|$": (e, 4 ** (-2 / 3) / np.arange(1, len(e) + 1)),
        "$|d|$": ([abs(s.x_next[0] - s.x[0]) for s in steps], 4 ** (2 / 3) * e**2),
        r"$|t - \bar t|$": ([abs(s.x[0] - s.x_bar[0]) for s in steps], 4 / (40 - 2**-3.5) * e**3),
    }
    k = np.array([step.k for step in steps])
    shown = np.unique(np.geomspace(1, len(k), 30).astype(int)) - 1
    for (label, (measured, law)), colour in zip(curves.items(), COLOURS, strict=True):
        dots = np.array(measured, dtype=float)[shown]
        axes.loglog(k[shown], dots, "o", markersize=4, color=colour, label=label)
        axes.loglog(k, law, color=colour, linewidth=1)
    return axes


OF_A_WITNESS: dict[str, Callable[[], Axes]] = {
    "lemma-2.2": prox_with_bounds,
    "lemma-4.1": best_constant_by_q,
    "theorem-4.7": rates_by_exponent,
    "theorem-4.9": superlinear_rates,
    "example-1": example_1,
}
