"""The claims on a reader's problem."""

import numpy as np
import pytest
from scipy import sparse

import hpgsrn
from hpgsrn_checks import check_problem
from hpgsrn_checks.harness.runs import following
from hpgsrn_checks.harness.runs import run as run_module
from hpgsrn_checks.harness.runs.run import Run
from hpgsrn_checks.questions.own_problem import OwnRun


@pytest.fixture
def problem(regression):
    return hpgsrn.Problem(regression[0], hpgsrn.LeastSquares(regression[1]), 1)


def test_steps_are_those_of_solve_and_limits_go_further(problem):
    outcomes = {outcome.id: outcome for outcome in check_problem(problem)}
    result = hpgsrn.solve(problem)
    assert outcomes["lemma-3.3"].cases == result.iterations
    assert outcomes["lemma-4.4"].cases == result.newton_steps
    assert "refuted" not in {outcome.verdict for outcome in outcomes.values()}
    assert {outcomes[id].verdict for id in ("lemma-4.5", "theorem-4.7", "theorem-4.9")} == {"holds"}


@pytest.mark.parametrize("sigma", [0.3, 0.5])
def test_the_measured_order_is_one_plus_sigma(problem, sigma):
    parameters = hpgsrn.Parameters(sigma=sigma)
    kinds = [step.kind for step in hpgsrn.iterate(problem, parameters=parameters, epsilon=1e-5)]
    measured = OwnRun(Run(problem, parameters=parameters)).measured
    assert measured["order"] == pytest.approx(1 + sigma, abs=0.02)
    assert measured["k_hat"] == max(k + 1 for k, kind in enumerate(kinds) if kind == "pg")
    assert (measured["nonzeros"], measured["certificate"]["ok"]) == (3, True)
    assert 0 < measured["least_cosine"] <= 1


def test_a_column_that_would_enter_ends_the_continuation(problem, monkeypatch):
    monkeypatch.setattr(following, "tie_point", lambda weight, q: 0)
    measured = OwnRun(Run(problem)).measured
    assert (measured["ending"], measured["order"]) == ("about to take in another column", None)


def test_claims_that_need_unknown_constants_stay_untested(regression):
    A, b = regression
    loss = hpgsrn.SmoothLoss(
        lambda z: np.cosh(z - b).sum(), lambda z: np.sinh(z - b), lambda z: np.cosh(z - b)
    )
    verdicts = {o.id: o.verdict for o in check_problem(hpgsrn.Problem(A, loss, 1))}
    assert (verdicts["lemma-4.3"], verdicts["theorem-4.9-step"]) == ("holds", "untested")
    assert "refuted" not in verdicts.values()


def swayed_by_rounding():
    """The tally of Remark 3.1 on a step whose line search rounding surely sways.

    The loss is (z − 3)²/2 added to 2^70 and back, so in float64 it is 0 wherever it is tried. Each
    trial is refused until the prox is 0, four times in all, where exact arithmetic refuses none.
    The zero columns change nothing, but there are too many of them for mpmath.
    """
    loss = hpgsrn.SmoothLoss(
        lambda z: (((z - 3) ** 2).sum() / 2 + 2.0**70) - 2.0**70,
        lambda z: z - 3,
        lambda z: z * 0 + 1,
        lipschitz=1,
    )
    A = sparse.csc_array(([1.0], ([0], [0])), shape=(1, 600_000))
    (outcome,) = check_problem(hpgsrn.Problem(A, loss, 0.05), claims="remark-3.1", mu=2)
    assert outcome.verdict != "refuted"
    return outcome.tally


def test_rounding_on_a_wide_problem_is_settled_on_the_columns_that_matter():
    assert swayed_by_rounding().settled_in_mpmath == 1


def test_what_is_too_large_to_rerun_is_undecided(monkeypatch):
    monkeypatch.setattr(run_module, "_AFFORDABLE", 0)
    (reason,) = swayed_by_rounding().undecided
    assert "mpmath cannot" in reason


def test_a_replay_ends_before_a_step_on_a_support_that_has_grown_too_large():
    # From 0, all 80 columns enter at once. A Newton step on them takes 2,000,000 products.
    problem = hpgsrn.Problem(np.ones((1, 80)), hpgsrn.LeastSquares([800]), 0.01)
    replay = Run(problem, mu=100).replay
    assert np.count_nonzero(replay.step(0).x_next) == 80
    assert replay.step(1) is None


class Root(hpgsrn.Loss):
    """Σ z_i − 4√z_i, which in mpmath turns complex below 0."""

    def value(self, z):
        return (z - 4 * z**0.5).sum()

    def gradient(self, z):
        return 1 - 2 * z**-0.5

    def hessian(self, z):
        return z**-1.5


@pytest.mark.parametrize("digits", [None, 50])
def test_trial_points_outside_the_domain_of_the_loss_refute_nothing(digits):
    outcomes = check_problem(hpgsrn.Problem([[1]], Root(), 0.1, digits=digits), x0=[50])
    verdicts = {outcome.id: outcome.verdict for outcome in outcomes}
    assert "refuted" not in verdicts.values()
    assert verdicts["algorithm-3.1"] == "holds"


def test_a_claim_that_is_not_about_runs_is_refused(problem):
    with pytest.raises(hpgsrn.InputError, match="only claims about runs"):
        check_problem(problem, claims="lemma-2.3")
