"""A run on which Assumption 2 fails, though F meets every other hypothesis of Theorem 4.7 (i).

Near the limit (2, 2), F = u²/2 + g(v) for x = (2 + u, 2 + v). The slope g′ is a staircase, built
along the run, so that r points along u while d points along v. docs/proofs.md has the proof.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number, with_digits

from ...harness.claim import Case, claim, each
from ...harness.comparison import Comparison, at_most, equal, fact
from ...recompute.losses.planted import CancellingLoss
from ...recompute.point import length
from .rate_witnesses import required

_STAIRS = 4
_DIGITS = 200
"""The last step lowers F by about 1e-110."""


class _Stair(NamedTuple):
    """From its foot upwards, g′ rises from `below` to `slope` on the ramp, and then stays."""

    foot: Number
    height: Number
    ramp: Number
    below: Number
    slope: Number


class _Staircase(CancellingLoss):
    def __init__(self, b2: Number) -> None:
        super().__init__([2, 2], lam=1, q=0.5)
        self.u, widths = [with_digits(_DIGITS).number(1 / 16)], []
        for _ in range(_STAIRS):
            u = self.u[-1]
            slope, strides = u**1.25, []
            for _ in ("tread", "ramp"):  # One step crosses each.
                damping = b2 * (u**2 + slope**2) ** 0.25
                strides.append(slope / damping)
                u *= damping / (1 + damping)
            self.u.append(u)
            widths.append((slope, *strides))
        self.stairs, self.top, height, below = [], 0, 0, 0
        for slope, tread, ramp in reversed(widths):
            self.stairs.append(_Stair(self.top, height, ramp, below, slope))
            self.top += ramp + tread
            height, below = height + ramp * (below + slope) / 2 + tread * slope, slope

    def g(self, v: Number) -> tuple[Number, Number, Number]:
        """With its two derivatives."""
        if v <= 0:
            return -(v**3), -3 * v**2, -6 * v
        foot, height, ramp, below, slope = [stair for stair in self.stairs if stair.foot < v][-1]
        s, rise = min((v - foot) / ramp, 1), slope - below
        height += ramp * (below * s + rise * (s**3 - s**4 / 2)) + slope * max(v - foot - ramp, 0)
        return height, below + rise * (3 * s**2 - 2 * s**3), rise * 6 * s * (1 - s) / ramp

    def P(self, z: Array, order: int) -> Any:
        u, v = z - self.centre
        value, slope, bend = self.g(v)
        return (u**2 / 2 + value, np.array([u, slope]), np.diag([1, bend]))[order]


@claim(
    "assumption-2-can-fail",
    each(b2=[1e-3, 1]),
    "On every second step the cosine between d and −r is at most (1 + 2^(1/4))u^(1/4), and u tends "
    "to 0. Yet the Hessian is Lipschitz, and the KL exponent is 2/3.",
    f"F = u²/2 + g(v), where g′ is a staircase; σ = 1/2 and μ = 2. We run its first {_STAIRS} "
    "stairs. The proof for all of them is on paper.",
)
def angle_tends_to_a_right_angle(case: Case) -> Iterator[Comparison]:
    """Assumption 2 can fail on a run that converges."""
    b2 = with_digits(_DIGITS).number(case["b2"])
    f = _Staircase(b2)
    problem = hpgsrn.Problem(np.eye(2), f, f.lam, f.q, digits=_DIGITS)
    run = hpgsrn.iterate(problem, [2 + f.u[0], 2 + f.top], hpgsrn.Parameters(b2=b2), mu=2)
    steps = list(islice(run, 2 * _STAIRS))
    moves = [step for step in steps if step.newton and (step.x_next != step.x).all()]
    yield from required("every step is a Newton step", len(moves) == 2 * _STAIRS)
    yield fact("α = 1", all(step.newton and step.newton.alpha == 1 for step in steps))
    for step, u, u_next, stair in zip(steps[::2], f.u, f.u[1:], f.stairs[::-1], strict=False):
        # u is over 1e-70 here, so 2 + u holds more than 100 of its digits.
        yield equal("u, its formula", step.x[0] - 2, u, u * 1e-100)
        v, d = step.x[1] - 2, step.x_next - step.x
        r = f.P(step.x, 1)
        cosine = -(r @ d) / (length(r) * length(d))
        yield at_most("the cosine ≤ (1 + 2^(1/4))u^(1/4)", cosine, (1 + 2**0.25) * u**0.25)
        yield at_most("u on the next stair ≤ u/4", u_next, u / 4)
        steepest = 6 * (stair.slope - stair.below) / stair.ramp**2
        yield at_most("|g‴| ≤ 6√2·b₂²", steepest, 6 * 2**0.5 * b2**2)
        yield at_most("g ≤ 6g′^(3/2)/b₂", f.g(v)[0], 6 * abs(r[1]) ** 1.5 / b2)
