"""Pictures of the problems whose answers are known. Each runs the reference afresh."""

from collections.abc import Callable
from fractions import Fraction

import mpmath
import numpy as np
from matplotlib.axes import Axes

import hpgsrn

from ..cases.corners import switch_fraction, toward_one
from ..claims import witnesses as witness
from ..harness.runs.audit import audits
from ..harness.runs.run import Run, best_constant
from .figures import BLUE, COLOURS, GREY, ORANGE, panel


def prox_with_bounds() -> Axes:
    """For q = 1/2, the prox jumps from 0 straight to our bound, so no larger bound can hold."""
    axes = panel("s", "prox of s, with weight 1")
    s = np.linspace(0, 3, 1201)
    t = hpgsrn.prox(s, 1, 0.5)
    for branch in (t == 0, t > 0):
        axes.plot(s[branch], t[branch], color=BLUE, linewidth=2)
    axes.axhline(1, color=ORANGE, label="our bound")
    axes.axhline(0.25 ** (2 / 3), color=GREY, ls="--", label="the paper's bound")
    return axes


def best_constant_by_q() -> Axes:
    """The dots are steps that barely qualify as Newton steps. They show that C(q) is best."""
    axes = panel("q", r"$\|r\| / (\bar\omega D)$")
    q = np.linspace(0.01, 0.99, 99)
    cases = (toward_one(each, switch_fraction(each) * 1.0001) for each in q[::7])
    steps = [next(audits(Run.of(case))) for case in cases]
    measured = [float(s.here.r_norm / (s.omega_bar * s.D)) for s in steps]
    axes.plot(q[::7], measured, "o", color=BLUE, markersize=4, label="measured")
    axes.plot(q, best_constant(q, switch_fraction(q)), color=ORANGE, label="C(q)")
    axes.axhline(0.75, color=GREY, ls="--", label="3/4")
    return axes


def sublinear_rates() -> Axes:
    """At KL exponents above 1/(2 − σ), the distance to the limit falls only like a power of k.

    The dots are measured, and the lines are derived.
    """
    axes = panel("iteration k", "distance to the limit")
    k = np.unique(np.geomspace(2, 399, 25).astype(int))
    for p, colour in zip((8, 6, 4), COLOURS, strict=True):
        e = np.array(witness.errors(witness.run(witness.flat(p), ["2.5"], 40, 400), 2), dtype=float)
        a = (p - 1) / 2
        axes.loglog(k, e[k], "o", color=colour, markersize=4, label=f"exponent {p - 1}/{p}")
        axes.loglog(k, ((a - 1) * p**0.5 * k) ** (1 / (1 - a)), color=colour, linewidth=1)
    return axes


def superlinear_rates() -> Axes:
    """Each step multiplies the number of correct digits by 1 + σ.

    The dots are measured, and the lines are derived.
    """
    axes = panel("iteration k", "correct digits")
    for sigma, colour in zip(map(Fraction, ("1/2", "1/3", "1/4")), COLOURS, strict=True):
        digits = [-float(mpmath.log10(e)) for e in witness.errors(witness.isolated(sigma), 1)]
        k = np.arange(len(digits))
        axes.semilogy(k, digits, "o", color=colour, markersize=4, label=f"σ = {sigma}")
        axes.semilogy(k, digits[-1] * float(1 + sigma) ** (k - k[-1]), color=colour, linewidth=1)
    return axes


def example_1() -> Axes:
    """Example 1 has one variable t, at the distance e from its limit 2.

    The Newton step |d| falls like e², and the PG step |t − t̄| like e³. So no constant times the
    PG step bounds the Newton step. The dots are measured, and the lines are derived.
    """
    axes = panel("iteration k")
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


PLOTS: dict[str, Callable[[], Axes]] = {
    "lemma-2.2": prox_with_bounds,
    "lemma-4.1": best_constant_by_q,
    "theorem-4.7": sublinear_rates,
    "theorem-4.9": superlinear_rates,
    "example-1": example_1,
}
