"""The report's pictures. Each runs the reference afresh."""

import warnings
from collections.abc import Callable
from fractions import Fraction
from itertools import islice

import mpmath
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.datasets import load_breast_cancer
from sklearn.preprocessing import scale

import hpgsrn

from ..claims import witness_runs as witness

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"
_COLOURS = BLUE, ORANGE, GREEN


def _figure(panels: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9.6, 3.6), layout="constrained")
    axes = list(figure.subplots(1, panels, squeeze=False)[0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def prox_with_bounds() -> Figure:
    """Lemma 2.2. The prox jumps from 0 straight to the sharp bound; the printed one lies lower."""
    figure, axes = _figure(3)
    y = np.linspace(0, 3, 1201)
    for panel, q in zip(axes, (0.25, 0.5, 0.8), strict=True):
        t = hpgsrn.prox(y, 1, q)
        panel.plot(y[t == 0], t[t == 0], y[t > 0], t[t > 0], color=BLUE, linewidth=2)
        panel.axhline((2 * (1 - q)) ** (1 / (2 - q)), color=ORANGE, label="sharp bound")
        panel.axhline((q * (1 - q)) ** (1 / (2 - q)), color=GREY, ls="--", label="printed bound")
        panel.set(title=f"q = {q}", xlabel="y", ylim=(-0.1, 3))
    axes[0].set_ylabel("prox(y), weight 1")
    axes[0].legend(frameon=False)
    return figure


def _breast_cancer(q: float) -> hpgsrn.Problem:
    A, labels = load_breast_cancer(return_X_y=True)
    return hpgsrn.Problem.from_ratio(scale(A), hpgsrn.Logistic(2 * labels - 1), 2e-3, q)


def curvature_against_its_bound() -> Figure:
    """Lemma 3.5 (ii). Each dot is a step on the Wisconsin breast cancer data; none is below."""
    figure, (panel,) = _figure()
    qs = np.linspace(0.05, 0.95, 19)
    for q in qs:
        steps = islice(hpgsrn.iterate(_breast_cancer(q)), 60)
        ratios = [step.omega_bar / step.mu_bar for step in steps if step.omega_bar]
        panel.plot([q] * len(ratios), ratios, ".", color=BLUE, alpha=0.4)
    panel.plot([0, 1], [1, 0.5], color=ORANGE, label="the bound 1 − q/2")
    panel.set(xlabel="q", ylabel=r"$\bar\omega_k / \bar\mu_k$")
    panel.legend(frameon=False)
    return figure


def support_by_iteration() -> Figure:
    """Lemma 4.5. On the same data with q = 1/2, the support settles and Newton steps take over."""
    figure, (panel,) = _figure()
    seen: list[hpgsrn.Progress] = []
    with warnings.catch_warnings(action="ignore", category=hpgsrn.SolverWarning):
        hpgsrn.solve(_breast_cancer(0.5), 1e-6, callback=seen.append)
    steps = [progress.step for progress in seen if progress.step]
    for kind, label, colour in (("pg", "PG step", ORANGE), ("newton", "Newton step", BLUE)):
        cells = [(s.k, j) for s in steps if s.kind == kind for j in np.flatnonzero(s.x_next)]
        panel.plot(*zip(*cells, strict=True), "s", color=colour, markersize=4, label=label)
    panel.set(xlabel="k", ylabel="nonzero entries of $x^{k+1}$")
    figure.legend(frameon=False, loc="outside upper center", ncols=2)
    return figure


def rates_over_their_laws() -> Figure:
    """Theorem 4.9, and beyond it. Dots are measured in mpmath; lines are the derived laws."""
    figure, (left, right) = _figure(2)
    for sigma, colour in zip(map(Fraction, ("1/2", "1/3", "1/4")), _COLOURS, strict=True):
        digits = [-float(mpmath.log10(e)) for e in witness.errors(witness.isolated(sigma), 1)]
        k = np.arange(len(digits))
        left.semilogy(k, digits, "o", color=colour, markersize=4, label=f"σ = {sigma}")
        left.semilogy(k, digits[-1] * float(1 + sigma) ** (k - k[-1]), color=colour, linewidth=1)
    left.set(title="KL exponent 1/2: order 1 + σ", xlabel="k", ylabel="correct digits")
    k = np.unique(np.geomspace(2, 399, 25).astype(int))
    for p, colour in zip((8, 6, 4), _COLOURS, strict=True):
        e = np.array(witness.errors(witness.run(witness.flat(p), ["2.5"], 40, 400), 2), dtype=float)
        a = (p - 1) / 2
        right.loglog(k, e[k], "o", color=colour, markersize=4, label=f"exponent {p - 1}/{p}")
        right.loglog(k, ((a - 1) * p**0.5 * k) ** (1 / (1 - a)), color=colour, linewidth=1)
    right.set(title="Larger KL exponents: sublinear", xlabel="k", ylabel="distance to the limit")
    for panel in (left, right):
        panel.legend(frameon=False)
    return figure


def example_1() -> Figure:
    """Example 1. |d| falls like e² and |t − t̄| like e³, so their quotient is unbounded."""
    figure, (panel,) = _figure()
    steps = witness.example_1(400)[1:]
    e = np.array(witness.errors(steps, 2), dtype=float)
    curves = {
        "$e = |t - 2|$": (e, 4 ** (-2 / 3) / np.arange(1, len(e) + 1)),
        "$|d|$": ([abs(s.x_next[0] - s.x[0]) for s in steps], 4 ** (2 / 3) * e**2),
        r"$|t - \bar t|$": ([abs(s.x[0] - s.x_bar[0]) for s in steps], 4 / (40 - 2**-3.5) * e**3),
    }
    k = np.array([step.k for step in steps])
    shown = np.unique(np.geomspace(1, len(k), 30).astype(int)) - 1
    for (label, (measured, law)), colour in zip(curves.items(), _COLOURS, strict=True):
        panel.loglog(
            k[shown], np.array(measured, dtype=float)[shown], "o", ms=4, color=colour, label=label
        )
        panel.loglog(k, law, color=colour, linewidth=1)
    panel.set_xlabel("k")
    panel.legend(frameon=False)
    return figure


PLOTS: list[Callable[[], Figure]] = [
    rates_over_their_laws,
    prox_with_bounds,
    curvature_against_its_bound,
    support_by_iteration,
    example_1,
]
"""The docstring of each is its caption."""
