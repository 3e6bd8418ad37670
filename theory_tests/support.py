"""What the six checks share: runs of Algorithm 3.2, their own F, and a search that counts.

The problem is to minimise F(x) = f(Ax) + λ Σ|x_i|^q, where 0 < q < 1.
"""

import functools
import math
import time
from dataclasses import dataclass, field, replace
from itertools import islice

import mpmath
import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.errors import UnsatisfiedAssumption

import hpgsrn
from hpgsrn import LeastSquares, Parameters, Problem
from hpgsrn_checks import strategies
from hpgsrn_checks.recompute.losses.registry import known_loss
from theory_tests.seeding import seeded

mp = mpmath.MPContext()
mp.dps = 100

ROUNDING = mp.mpf("1e-80")
"""A relative error. It lets cancellation take 20 digits, twice what the drawn data span."""
ARRIVED = mp.mpf("1e-30")
"""A gradient this small ends a run. F falls by about its square, which 100 digits still resolve."""
SHRINKING_SECONDS = 8
"""The processor time that a test may spend on making a failing case smaller."""


def precise(values):
    return np.array([mp.convert(value) for value in values])


def distance(x, y):
    return mp.norm(precise(x) - precise(y))


def smallest(x):
    """|x|min, the least size of an entry that is not 0."""
    return min(abs(entry) for entry in precise(x) if entry)


def signs(x):
    return [int(mp.sign(entry)) for entry in x]


@dataclass
class FiniteRun:
    """Algorithm 3.2 on a problem, from x0, for at most so many steps.

    `mu` is a constant μ_k or a rule for it, as for `hpgsrn.iterate`. `digits=None` is float64.
    """

    problem: Problem
    x0: list
    parameters: Parameters = field(default_factory=Parameters)
    mu: object = hpgsrn.barzilai_borwein
    max_steps: int = 10
    digits: int | None = mp.dps

    def __post_init__(self):
        self.lam, self.q = precise([self.problem.lam, self.problem.q])
        self._f = known_loss(self.problem.loss)  # Not the reference's formulas, which are on trial.

    def __repr__(self):
        """The call that builds the run, with A and b, and without the defaults."""
        problem, usual = self.problem, vars(Parameters())
        b = np.asarray(problem.loss.b).tolist() if hasattr(problem.loss, "b") else ...
        f = f"{type(problem.loss).__name__}({b})"
        changed = (f"{k}={v!r}" for k, v in vars(self.parameters).items() if v != usual[k])
        mu = getattr(self.mu, "__name__", self.mu)
        return (
            f"FiniteRun(\n  Problem({problem.A.tolist()}, {f}, {problem.lam}, {problem.q}),\n"
            f"  {np.asarray(self.x0).tolist()}, Parameters({', '.join(changed)}),\n"
            f"  mu={mu}, max_steps={self.max_steps}, digits={self.digits})"
        )

    def _repr_pretty_(self, printer, cycle):
        printer.text(repr(self).replace("\n", "\n    "))

    def F(self, x):
        return self._f.value(self._times_A(x)) + self.lam * sum(abs(precise(x)) ** self.q)

    def gradient(self, x):
        """∇F on the support of x."""
        slopes = self._f.gradient(self._times_A(x))
        return [
            mp.fdot(column, slopes) + self.lam * self.q * abs(t) ** self.q / t
            for column, t in zip(self.problem.A.T, precise(x), strict=True)
            if t
        ]

    def is_critical(self, x):
        return mp.norm(self.gradient(x)) <= ARRIVED

    def steps(self):
        """The steps before the run arrives at a critical point. Until then it must keep moving."""
        problem = replace(self.problem, digits=self.digits)
        x, steps = problem.start(self.x0), []
        for step in islice(hpgsrn.iterate(problem, x, self.parameters, mu=self.mu), self.max_steps):
            assert distance(step.x, x) == 0, f"step {step.k} does not start where the last ended"
            if signs(step.x_bar) == signs(x) and self.is_critical(x):
                return steps
            assert distance(step.x_next, x) > 0, f"the run sticks at step {step.k}"
            x = step.x_next
            steps.append(step)
        if len(steps) < self.max_steps:
            # Only rounding may cut a step short, and at x = 0 there is none.
            assert any(x), f"the run ends at 0 without step {len(steps)}"
            why = "a line search found no point, or F stopped falling"
            assert self.is_critical(x), f"the run ends early, after {len(steps)} steps: {why}"
        return steps

    def _times_A(self, x):
        return precise(mp.fdot(row, x) for row in self.problem.A)


_PROBLEMS, _PARAMETERS = strategies.problems(), strategies.parameters()
_DIVISORS = st.just(10) | st.sampled_from([10**2, 10**4, 10**6])


@st.composite
def runs(draw, max_steps):
    """Runs of up to so many steps. The entries of x0 are 0, or from 1e-6 to 4 in size."""
    problem = draw(_PROBLEMS)
    x0 = [draw(st.integers(-40, 40)) / draw(_DIVISORS) for _ in problem.A.T]
    # A constant μ far below the loss's curvature would spend every step backtracking.
    curvature = int(np.sum(problem.A**2)) + 1
    constant = st.sampled_from([curvature, curvature // 10 + 1, 10 * curvature])
    mu = constant | st.just(hpgsrn.barzilai_borwein)
    length = st.integers(1, max_steps) | st.just(max_steps)
    return FiniteRun(problem, x0, draw(_PARAMETERS), draw(mu), draw(length))


def long_run(digits=mp.dps):
    """120 steps that stay far from the limit and from every bound, so float64 resolves them too.

    With b₂ = 200 a Newton step is shorter than √10/200, and x has to go from 1 to nearly 10.
    """
    problem = Problem([[1]], LeastSquares([10]), lam=1)
    return FiniteRun(problem, [1], Parameters(b2=200), mu=2, max_steps=120, digits=digits)


def counted(share=1):
    """Run a Hypothesis test on this share of the usual number of cases, and count them.

    A case counts if it gets past every `assume`. Hypothesis replaces those that do not, so it
    falls far short only if the hypotheses hardly ever hold, and then the test fails.
    """

    def decorate(test):
        wanted = max(3, round(share * settings.default.max_examples))
        needed = wanted // 2 if Phase.generate in settings.default.phases else 0
        # Hypothesis's own check of `assume` looks at the first few cases, so luck can trip it.
        waived = HealthCheck.filter_too_much, HealthCheck.large_base_example
        unchecked = [*settings.default.suppress_health_check, *waived]
        test = settings(max_examples=wanted, suppress_health_check=unchecked)(seeded(test))
        check, search = test.hypothesis.inner_test, _Search()

        @functools.wraps(check)
        def attempt(*args, **kwargs):
            __tracebackhide__ = True
            search.attempt(check, *args, **kwargs)

        @functools.wraps(test)
        def judged(*args, **kwargs):
            __tracebackhide__ = True
            nonlocal search
            search = _Search()
            test(*args, **kwargs)
            met = search.met
            assert met >= needed, f"only {met} cases met the hypotheses, and {needed} are needed"

        test.hypothesis.inner_test = attempt
        return pytest.mark.searches(judged)

    return decorate


class _Search:
    """Counts the cases that hold, and cuts the shrinking short, which no setting can do."""

    def __init__(self):
        self.met, self._failed, self._deadline = 0, set(), math.inf

    def attempt(self, check, *args, **kwargs):
        """Once the time is up, only a case that has failed is run, so Hypothesis reports one."""
        __tracebackhide__ = True
        if time.process_time() > self._deadline and repr((args, kwargs)) not in self._failed:
            return
        try:
            check(*args, **kwargs)
        except UnsatisfiedAssumption:
            raise
        except (Exception, pytest.fail.Exception):
            self._failed.add(repr((args, kwargs)))
            self._deadline = min(self._deadline, time.process_time() + SHRINKING_SECONDS)
            raise
        self.met += 1
