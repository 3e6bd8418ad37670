"""A reader's inequality, and a reader's method."""

import math
from dataclasses import replace

import numpy as np
import pytest

import hpgsrn
from hpgsrn_checks import Variant, conjecture, recheck
from hpgsrn_checks.cases.corners import scalar_run, switch_fraction, toward_one
from hpgsrn_checks.harness.sources import STEPS

QUICK = [case for case in STEPS.fixed if "generate" not in case]


def newton(s):
    return s.kind == "newton"


@pytest.mark.parametrize(
    ("sides", "where"),
    [
        (lambda s: (0.8 * s.omega_bar * s.D, s.r_norm), newton),
        (lambda s: (0.785 * s.omega_bar * s.D, s.r_norm), newton),
        (lambda s: (1.01 * s.chi * s.nu, s.x_min), newton),
        (lambda s: (s.nu, s.D), lambda s: s.kind == s.previous_kind == "pg"),
        (lambda s: (0.87 * s.omega_bar * s.D / (s.Lambda * s.d_norm), s.cosine), None),
        (lambda s: (s.kind == "pg", 0), lambda s: s.D < min(0.34 * s.x_bar_min, s.x_min)),
        (lambda s: (s.zeta, 1e-30), None),
        (lambda s: (0.85 * s.omega_bar * s.D, s.r_norm), lambda s: newton(s) and s.nonzeros >= 2),
        (lambda s: (1e-3, s.cosine), None),
        (lambda s: (s.next_r_norm, 1000 * s.r_norm), newton),
        (lambda s: (s.k, 100), lambda s: s.kind == "pg"),
        (lambda s: (s.F - s.decrease, s.F_bar), newton),
    ],
)
def test_a_false_statement_is_refuted_by_a_small_case_that_repeats(sides, where):
    assert conjecture(sides, where, cases=QUICK).verdict == "refuted"  # So no seed can miss it.
    outcome = conjecture(sides, where)
    assert (outcome.verdict, outcome.ratio > 1) == ("refuted", True)
    assert np.size(outcome.counterexample["A"]) <= 4
    assert conjecture(sides, where, cases=[outcome.counterexample]).verdict == "refuted"
    assert "fails in mpmath too" in outcome.explain()


def test_a_true_statement_comes_back_with_its_best_ratio():
    outcome = conjecture(lambda s: (0.75 * s.omega_bar * s.D, s.r_norm), newton, cases=QUICK)
    infimum = 2 - 3 * math.log(1.5)
    assert (outcome.verdict, outcome.ratio) == ("holds", pytest.approx(0.75 / infimum, rel=2e-3))


def test_f_at_x_bar_and_the_least_eigenvalue_of_g():
    # On (t − 4.25)²/2 + √t from x = 1 with μ = 1, x̄ = 4, r = −11/4 and H = 3/4.
    case = scalar_run(4.25, 1, 1, alpha=1e-3)

    def ratio(sides):
        return conjecture(sides, lambda s: s.k == 0, cases=[case]).ratio

    assert ratio(lambda s: (s.F_bar, 10)) == pytest.approx((0.25**2 / 2 + 2) / 10)
    assert ratio(lambda s: (s.lambda_min, 10)) == pytest.approx((0.75 + 2.75**0.5) / 10)


def test_y_is_another_name_for_chi():
    outcome = conjecture(lambda s: (s.y, s.chi), cases=QUICK)
    assert outcome.verdict == "holds"
    assert outcome.ratio == pytest.approx(1)


def test_an_identity_survives_rounding():
    outcome = conjecture(lambda s: (math.sqrt(s.D) ** 2 + s.F - s.F, s.D), cases=QUICK)
    assert outcome.verdict == "holds"


def test_a_condition_that_never_holds_leaves_it_untested():
    outcome = conjecture(lambda s: (1, 0), lambda s: s.q > 1, cases=QUICK[:2])
    assert (outcome.verdict, outcome.ratio) == ("untested", None)


@pytest.mark.parametrize(
    ("sides", "error", "cause"),
    [
        (lambda s: s.D < 1, hpgsrn.InputError, "pair"),
        (lambda s: (s.kind, 1), hpgsrn.InputError, "a number"),
        (lambda s: (s.gradient, 1), AttributeError, "r_norm"),
        ("D < 1", hpgsrn.InputError, "functions"),
    ],
)
def test_a_malformed_conjecture_is_explained(sides, error, cause):
    with pytest.raises(error, match=cause):
        conjecture(sides)


def test_another_constant_in_s3_keeps_a_weaker_lemma_4_1():
    cases = [toward_one(q, switch_fraction(q, 0.1) * 1.0001) for q in (0.1, 0.5, 0.9)]

    def verdict(factor):
        sides = lambda s: (factor * s.omega_bar * s.D, s.r_norm)  # noqa: E731
        return conjecture(sides, newton, method=Variant(theta=0.1), cases=cases).verdict

    assert (verdict(0.55), verdict(0.75)) == ("holds", "refuted")


def test_the_hand_made_cases_have_the_corner_of_another_constant():
    sides = lambda s: (0.75 * s.omega_bar * s.D, s.r_norm)  # noqa: E731
    assert conjecture(sides, newton, method=Variant(theta=0.1), cases=QUICK).verdict == "refuted"


def test_the_corners_are_reached_by_a_method_that_waits():
    outcome = conjecture(
        lambda s: (0.75 * s.omega_bar * s.D, s.r_norm),
        newton,
        method="authors-variant",
        cases=QUICK,
    )
    assert outcome.verdict == "refuted"


def test_a_doubtful_step_is_rerun_by_the_method_that_took_it():
    """The reference keeps Lemma 3.3's bound on μ̄ at this point, and would excuse the variant."""
    case = scalar_run(3, 2, 2, alpha=1e-3)
    outcome = recheck("lemma-3.3", case, method="authors-variant")
    assert outcome.verdict == "refuted"
    assert "fails in mpmath too" in outcome.explain()
    assert recheck("lemma-3.3", case).verdict == "holds"


def brief(problem, x0, parameters, mu, stretch=1):
    """A float64 port that records little."""
    for step in hpgsrn.iterate(replace(problem, digits=None), x0, parameters, mu=mu):
        fields = {name: getattr(step, name) for name in ("x", "x_bar", "mu", "kind", "x_next")}
        yield fields | {"mu_bar": step.mu_bar * stretch, "alpha": step.newton and step.newton.alpha}


@pytest.mark.parametrize("claim", ["remark-3.2", "lemma-4.1", "lemma-4.3", "theorem-4.7"])
def test_a_readers_iterator_needs_only_a_brief_record(claim):
    case = scalar_run(3, 0.3, 4)
    assert recheck(claim, case, method=brief).verdict == "holds"


def test_a_gross_fault_is_refuted_though_mpmath_cannot_rerun_it():
    def wrong(problem, x0, parameters, mu):
        return brief(problem, x0, parameters, mu, stretch=0.5)

    outcome = recheck("lemma-4.4", scalar_run(3, 0.3, 4), method=wrong)
    assert outcome.verdict == "refuted"
    assert "could not be rerun" in outcome.explain()


def test_a_narrow_method_is_judged_on_the_problems_that_it_takes():
    def narrow(problem, x0, parameters):
        if problem.q != 0.5:
            raise NotImplementedError
        return hpgsrn.iterate(problem, x0, parameters)

    assert (
        conjecture(lambda s: (abs(s.q - 0.5), 0.01), method=narrow, cases=QUICK).verdict == "holds"
    )


def test_without_x_bar_step_one_is_taken_to_be_algorithm_3_1():
    def briefest(problem, x0, parameters, mu):
        for step in hpgsrn.iterate(problem, x0, parameters, mu=mu):
            yield {name: getattr(step, name) for name in ("x", "mu", "kind", "x_next")}

    case = scalar_run(3, 0.3, 0.1)
    ratios = [recheck("lemma-4.4", case, method=method).ratio for method in (briefest, None)]
    assert ratios[0] == ratios[1] > 0


def test_a_record_that_lacks_a_field_is_explained():
    with pytest.raises(hpgsrn.InputError, match="no kind, x_next, mu"):
        conjecture(lambda s: (0, 1), method=lambda problem, x0, parameters: [{"x": x0}])
