"""Printed statements that a small case refutes, then two remarks. See docs/errata.md."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, takewhile

import sympy

import hpgsrn
from hpgsrn.model.functions import Functions
from hpgsrn.numerics.arithmetic import Number
from hpgsrn.section5.authors_variant import variant_steps

from ..cases.building import parameters_of, problem_of, steps_of
from ..cases.corners import scalar_run
from ..harness.claim import WITNESS, Case, claim
from ..harness.comparison import Comparison, at_most, equal, fact
from ..recompute.minimiser import contest
from ..recompute.point import KnownProblem
from .tables import ROWS
from .witnesses import example_1, problem_for, run, t

BY_ARGUMENT = (
    "Erratum 7. Section 1.2 (iii), Remark 4.10 and the conclusion say that Theorem 4.9 does "
    "without local minimality, but a semidefinite Hessian and the error bound together imply it. "
    "The abstract speaks of strict local minimality, and is right.",
    "Erratum 11. Definition 2.1 ends with U where V is meant, and the set Ω_k in the proof of "
    "Lemma 4.1 has −ũ where ũ is meant. The last display of that proof has u − û for û − u, and "
    "the proof of Lemma 4.5 adds α_k d^k to x^(k−1) where α_(k−1) d^(k−1) is meant.",
)

# A measure yields nothing unless its counterexample is what it is said to be. The verdict is then
# "untested", where "refuted" was expected.


def _first_step(case: Case) -> tuple[hpgsrn.Step, KnownProblem]:
    problem = problem_of(case, digits=50)
    return next(steps_of(case, problem)), KnownProblem(problem)


@claim(
    "erratum-1-beta",
    WITNESS,
    "With Section 5's β = 2, some step length passes the test of (S5).",
    "f = (z − 3)²/2, x = 0.3, μ = 4. F ≥ 0, so none passes once the target is negative.",
)
def armijo_with_beta_two(_: Case) -> Iterator[Comparison]:
    """Printed: β = 2 in Section 5."""
    step, model = _first_step(scalar_run(3, 0.3, 4, b1=1 + 1e-8, b2=1e-3))
    if newton := step.newton:

        def target(m: int) -> Number:
            return step.objective + 1e-4 * 2**m * (newton.r @ newton.d)

        possible = [0, *takewhile(lambda m: target(m) >= 0, count(1))]
        excess = min(model.at(step.x + 2**m * newton.d).F.low - target(m) for m in possible)
        yield at_most("the least excess of F over its target ≤ 0", excess, 0)


@claim(
    "erratum-3-empty-support",
    WITNESS,
    "|x̄|min is defined whenever (S3) is reached: x̄ has a nonzero entry.",
    "f = z²/2, x = 1, μ = 1.",
)
def smallest_entry_exists(_: Case) -> Iterator[Comparison]:
    """Printed: (S3) can always take |x̄|min."""
    step, _model = _first_step(scalar_run(0, 1, 1))
    if step.kind != "stop":
        yield at_most("1 ≤ the nonzeros of x̄", 1, int((step.x_bar != 0).sum()))


@claim(
    "erratum-4-local-minimiser",
    WITNESS,
    "The bound of Lemma 3.4 holds at every nonzero local minimiser of h.",
    "γ = 1/4 + δ, s = 1 + 1/(2γ) and t = 1, where h″ = δ for any δ > 0; here δ = 1e-4.",
)
def curvature_at_local_minimisers(_: Case) -> Iterator[Comparison]:
    """Printed: Lemma 3.4 covers local minimisers."""
    gamma = sympy.Rational(2501, 10000)
    h = gamma / 2 * (t - 1 - 1 / (2 * gamma)) ** 2 + sympy.sqrt(t)
    slope, bend = (h.diff(t, order).subs(t, 1) for order in (1, 2))
    if slope == 0 and bend > 0:
        yield at_most("the proof's κυ/10 ≤ h″", 3 / 80, float(bend))


@claim(
    "erratum-5-level-set",
    WITNESS,
    "Algorithm 3.1 accepts once μ ≥ L_x + α̃, for L_x a Lipschitz constant on the level set.",
    "f falls from 1 to 0 on [0.05, 0.15], which the level set misses, so any L_x > 0 will do; "
    "x = 1, μ = 1.8, α̃ = 0.1.",
)
def local_lipschitz_constant_suffices(_: Case) -> Iterator[Comparison]:
    """Printed: the level set is enough for Remark 3.1."""
    start, end = sympy.Rational(1, 20), sympy.Rational(3, 20)
    s = (t - start) / (end - start)
    f = sympy.Piecewise((1, t < start), (1 - s**3 * (10 - 15 * s + 6 * s**2), t < end), (0, True))
    model = sympy.Rational(9, 10) * (t - 1) ** 2 + sympy.sqrt(t)
    # The model is concave up to `end`, so on the slope it is least at one of the two ends.
    if model.diff(t, 2).subs(t, end) < 0 and min(model.subs(t, start), model.subs(t, end)) > 1:
        (step,) = run(problem_for(f, 30), ["1"], 1.8, 1, alpha=0.1)
        yield at_most("backtracks ≤ 0", step.backtracks, 0)


@claim("erratum-6-cosine", WITNESS, "In Example 1, −d·f′(t)/(|d||f′(t)|) = 1.", "k = 0.")
def cosine_with_the_loss(_: Case) -> Iterator[Comparison]:
    """Printed: Example 1's cosine, with f′, is 1."""
    (step,) = example_1(1)
    if step.newton:
        product = step.newton.d[0] * step.gradient[0]
        yield equal("the quotient with f′, 1", -product / abs(product), 1)


@claim(
    "erratum-8-variant",
    WITNESS,
    "The method behind Tables 1 and 2 takes the steps of Algorithm 3.2.",
    "f = (z − 3)²/2, x = 2, with Section 5's parameters.",
)
def tables_come_from_the_algorithm(_: Case) -> Iterator[Comparison]:
    """Printed: the tables report Algorithm 3.2."""
    case: Case = scalar_run(3, 2, 1) | {"mu": None, "parameters": {}}
    step, model = _first_step(case)
    variant = next(variant_steps(Functions(model.problem), step.x, parameters_of(case)))
    yield equal("the variant's x¹, Algorithm 3.2's", variant.x_next[0], step.x_next[0], 1e-40)


@claim("erratum-9-columns", WITNESS, "space_ga9 has 5505 columns.", "6 features, degree 9.")
def monomials_are_counted(_: Case) -> Iterator[Comparison]:
    """Printed: space_ga9 has 5505 columns."""
    yield equal("the monomials, the printed count", math.comb(6 + 9, 9), 5505)


@claim(
    "erratum-10-speed-up",
    WITNESS,
    "On the large sets HpgSRN is ten times faster than both other solvers, or more.",
    "The printed times, on the rows with n > 1e6.",
)
def ten_times_faster(_: Case) -> Iterator[Comparison]:
    """Printed: ten times faster on the large sets."""
    for row in ROWS:
        if row.shape[1] > 1e6:
            rival = min(row.zerofpr.seconds, row.pgls.seconds)
            yield at_most(
                f"{row}: ten times HpgSRN's time ≤ a rival's", 10 * row.hpgsrn.seconds, rival
            )


@claim("erratum-10-least-time", WITNESS, "HpgSRN is fastest on every row.", "The printed times.")
def always_fastest(_: Case) -> Iterator[Comparison]:
    """Printed: the least time on every row."""
    for row in ROWS:
        rival = min(row.zerofpr.seconds, row.pgls.seconds)
        yield at_most(f"{row}: HpgSRN's time ≤ a rival's", row.hpgsrn.seconds, rival)


@claim(
    "erratum-11-fraction",
    WITNESS,
    "In the proof of Lemma 3.4, (1 − 3/10)³/6 − 3/1000 = 465/6000.",
)
def fraction_adds_up(_: Case) -> Iterator[Comparison]:
    """Printed: 465/6000 in the proof of Lemma 3.4."""
    total = (1 - Fraction(3, 10)) ** 3 / 6 - Fraction(3, 1000)
    yield equal("the sum in 6000ths, the printed one", float(6000 * total), 465)


@claim(
    "erratum-11-missing-lambda",
    WITNESS,
    "In the proof of Lemma 2.6 (iii), ∂F(x) = Aᵀ∇f(Ax) + T₁(x₁) × ⋯ × T_n(x_n).",
    "f = z²/2, λ = 2, x = 1.",
)
def subdifferential_has_no_lambda(_: Case) -> Iterator[Comparison]:
    """Printed: no λ in the proof of Lemma 2.6."""
    slope = (t**2 / 2 + 2 * sympy.sqrt(t)).diff(t).subs(t, 1)
    yield equal("F′(1), f′(1) + q", float(slope), 1 + 0.5)


@claim(
    "remark-stopping-rule",
    WITNESS,
    "A point that passes (S2) is ε-approximately L-stationary, as the paper says. With a small μ̄ "
    "it can still be far from critical: here F′ = 1/2.",
    "f = (z − 1)²/2, x = 1, μ = 1e-4, α̃ = 1e-8, ε = 1e-3.",
)
def stopping_rule_is_not_criticality(_: Case) -> Iterator[Comparison]:
    """(S2) can stop far from a critical point."""
    problem = problem_of(scalar_run(1, 1, 1e-4))
    step = next(hpgsrn.iterate(problem, [1], mu=1e-4, epsilon=1e-3))
    yield fact("(S2) stops", step.kind == "stop")
    yield equal("|F′(x)|, 1/2", KnownProblem(problem).at(step.x).r_norm, 0.5)


@claim(
    "remark-prox-tie",
    WITNESS,
    "The paper allows any element of the prox. Here 0 and 1 both minimise, and we take 0.",
    "y = 3/2, weight 1, q = 1/2.",
)
def prox_can_have_two_elements(_: Case) -> Iterator[Comparison]:
    """At a tie the iterates are not determined."""
    found = contest(1.5, 1, 0.5)
    yield fact("0 and the other minimiser tie", found.is_tie)
    yield equal("the other minimiser, 1", found.local, 1, within=found.accuracy)
    yield equal("our prox, 0", hpgsrn.prox(1.5, 1, 0.5), 0)
