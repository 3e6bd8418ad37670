"""The harness itself: verdicts, tolerances, the registry and checks on a user's problem."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpgsrn
from hpgsrn_checks import check, check_problem
from hpgsrn_checks.claims import CLAIMS, select
from hpgsrn_checks.harness import runner
from hpgsrn_checks.harness.claim import Claim, Source
from hpgsrn_checks.harness.comparison import at_most, equal
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.harness.sources import EACH_LOSS
from hpgsrn_checks.harness.strategies import problem_of
from hpgsrn_checks.harness.survey import Survey
from hpgsrn_checks.independent.ball import Ball, greatest, least
from hpgsrn_checks.independent.model import Model


def outcome_of(measure, *, about_code=False, **source):
    claim = Claim("lemma-9.9", "", "", Source(**source), measure, about_code)
    return Outcome(claim, Survey([claim]).run(0)[claim.id])


def test_failed_hypotheses_do_not_count():
    cases = [{"n": n} for n in range(10)]
    outcome = outcome_of(lambda c: [at_most("", 1, 2)] * (c["n"] < 3), fixed=cases, enough=4)
    assert (outcome.verdict, outcome.cases, outcome.tally.not_applicable) == ("untested", 3, 7)


def test_a_pass_that_rounding_makes_meaningless_does_not_count():
    assert outcome_of(lambda case: [at_most("", Ball(2, 5), 1)]).verdict == "untested"


def test_the_tightest_case_is_kept():
    outcome = outcome_of(lambda c: [at_most("", c["n"], 10)], fixed=[{"n": n} for n in (1, 9, 5)])
    assert (outcome.slack, outcome.tally.tightest.case) == (0.1, {"n": 9})


@pytest.mark.parametrize(
    "bad", [at_most("", math.nan, 1), equal("", 1, 1.2, 0.1), at_most("", 2, 1)]
)
def test_violations_refute(bad):
    assert outcome_of(lambda case: [bad]).verdict == "refuted"


@pytest.mark.parametrize(
    ("in_mpmath", "about_code", "verdict", "settled"),
    [(0.5, False, "holds", 1), (3, False, "refuted", 0), (0.5, True, "refuted", 0)],
)
def test_a_violation_is_rerun_in_mpmath(in_mpmath, about_code, verdict, settled):
    outcome = outcome_of(
        lambda subject: [at_most("", subject["n"], 1)],
        about_code=about_code,
        fixed=[{"n": 2}],
        in_mpmath=lambda subject: {"n": in_mpmath},
    )
    assert (outcome.verdict, outcome.tally.settled_in_mpmath) == (verdict, settled)


positive = st.fractions(Fraction(1, 10), 10)
share = st.fractions(-1, 1)


@settings(derandomize=True, database=None, deadline=None)
@given(positive, positive, share, share)
def test_balls_enclose_what_they_should(a, b, off_a, off_b):
    def formula(x, y, low, high):
        return low(x * y - 3, 2 - x / y) + high(x**3, y**-2)

    found = formula(Ball(a, a / 4), Ball(b, b / 4), least, greatest)
    assert found.low <= formula(a + off_a * a / 4, b + off_b * b / 4, min, max) <= found.high


def test_a_small_power_leaves_room_for_its_own_rounding():
    root = Ball(np.float64(90), 90 * 16 * 2.0**-52) ** 0.02
    assert root.radius >= 15 * 2.0**-52 * root.value


@pytest.mark.parametrize("case", EACH_LOSS, ids=lambda case: case["loss"])
@pytest.mark.parametrize("scale", [1e-8, 1, 1e3])
def test_the_rounding_bounds_cover_the_true_error(case, scale):
    x = np.array([0.7, -1.3]) * scale
    rough, fine = (Model(p).at(p.start(x)) for p in (problem_of(case), problem_of(case, 50)))
    assert abs(rough.F.value - fine.F.value) <= rough.F.radius < 1e-9 * rough.F.value
    assert (abs(rough.r - fine.r) <= rough.r_error).all()
    assert abs(rough.H - fine.H).max() <= rough.H_error


def test_names_select_parts_but_not_neighbours():
    assert [c.id for c in select("lemma-3.5-i")] == ["lemma-3.5-i", "lemma-3.5-i-printed"]
    assert "lemma-4.11" not in [c.id for c in select("lemma-4.1")]
    with pytest.raises(hpgsrn.InputError, match=r"nearest are lemma-4\.4"):
        select("lemma4.4")


def test_a_thorough_check_goes_on_until_it_has_its_steps(monkeypatch):
    source = replace(CLAIMS["lemma-4.4"].source, examples=5)
    monkeypatch.setitem(CLAIMS, "lemma-4.4", replace(CLAIMS["lemma-4.4"], source=source))
    for name, value in {"STEPS": source, "THOROUGH_STEPS": 600, "THOROUGH_ROUNDS": 1}.items():
        monkeypatch.setattr(runner, name, value)
    monkeypatch.setattr(runner, "select", lambda names: [CLAIMS["lemma-4.4"]])
    (outcome,) = check(thorough=True)
    assert outcome.cases + outcome.tally.not_applicable >= 600


def test_a_users_problem_is_checked_along_the_run_that_solve_takes(regression):
    problem = hpgsrn.Problem(regression[0], hpgsrn.LeastSquares(regression[1]), 1)
    outcomes = {outcome.id: outcome for outcome in check_problem(problem)}
    result = hpgsrn.solve(problem)
    assert outcomes["lemma-3.3"].cases == result.iterations
    assert outcomes["lemma-4.4"].cases == result.newton_steps
    assert "refuted" not in {outcome.verdict for outcome in outcomes.values()}


def test_claims_that_need_unknown_constants_stay_untested(regression):
    A, b = regression
    loss = hpgsrn.SmoothLoss(
        lambda z: np.cosh(z - b).sum(), lambda z: np.sinh(z - b), lambda z: np.cosh(z - b)
    )
    verdicts = {o.id: o.verdict for o in check_problem(hpgsrn.Problem(A, loss, 1))}
    assert (verdicts["lemma-4.3"], verdicts["theorem-4.9-step"]) == ("holds", "untested")
