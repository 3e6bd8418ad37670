"""A method that sticks or quits is refuted, and one that has used up float64 is not."""

from dataclasses import replace
from itertools import count, islice

import pytest
from sklearn.datasets import load_diabetes

import hpgsrn
from hpgsrn_checks import check_problem, recheck
from hpgsrn_checks.cases.corners import scalar_run
from hpgsrn_checks.cases.fixed import FOR_LIMITS, FOR_STEPS, LONG
from hpgsrn_checks.harness.runs.following import followed
from hpgsrn_checks.harness.runs.run import Run
from hpgsrn_checks.questions.own_problem import OwnRun


def stays(step):
    return replace(step, x_next=step.x)


def hides_its_step(step):
    return replace(step, x_bar=step.x, kind="pg", x_next=step.x, newton=None)


def claims_to_stop(step):
    return replace(hides_its_step(step), kind="stop")


def gives_no_alpha(step):
    return {"x": step.x, "mu": step.mu, "kind": step.kind, "x_next": step.x}


def starts_over(step):
    return step


def quits(step):
    return None


WAYS = [stays, hides_its_step, claims_to_stop, gives_no_alpha, starts_over, quits]


def sticking(way, at, arithmetics=("float64", "mpmath")):
    def method(problem, x0, parameters, mu):
        sticks = ("mpmath" if problem.digits else "float64") in arithmetics
        for step in hpgsrn.iterate(problem, x0, parameters, mu=mu):
            if sticks and step.k == at:
                if way is not quits:
                    yield from (way(replace(step, k=k)) for k in count(at))
                return
            yield step

    return method


def test_the_default_search_has_the_long_run():
    assert LONG[0] in FOR_STEPS
    assert LONG[0] in FOR_LIMITS


@pytest.mark.parametrize("at", [0, 2, 100])
@pytest.mark.parametrize("way", WAYS)
def test_it_is_refuted_wherever_it_sticks_in_float64(way, at):
    method = sticking(way, at, arithmetics=["float64"])
    assert recheck("lemma-4.5", LONG[0], method=method).verdict == "refuted"


@pytest.mark.parametrize(
    "claim", ["lemma-4.3", "lemma-4.3-limit", "lemma-4.4-limit", "proposition-4.6", "theorem-4.7"]
)
def test_each_claim_of_progress_is_refuted_though_mpmath_would_heal_it(claim):
    method = sticking(stays, 40, arithmetics=["float64"])
    outcome = recheck(claim, LONG[0], method=method)
    assert outcome.verdict == "refuted"
    assert "k = 40" in outcome.explain()


@pytest.mark.parametrize("way", [stays, claims_to_stop, quits])
def test_it_is_refuted_if_it_sticks_in_mpmath_alone(way):
    # At order 3/2, one step cannot take the error from 1e-8 to 1e-25.
    method = sticking(way, 1, arithmetics=["mpmath"])
    assert recheck("lemma-4.5", scalar_run(3, 2, 2), method=method).verdict == "refuted"


@pytest.mark.parametrize("way", [stays, quits])
def test_a_stuck_run_on_real_data_has_no_order(way):
    A, b = load_diabetes(return_X_y=True)
    problem = hpgsrn.Problem.from_ratio(A, hpgsrn.LeastSquares(b), 1e-2)
    measured = OwnRun(Run(problem, method=sticking(way, 5))).measured
    assert (measured["ending"], measured["steps"], measured["order"]) == ("stuck", 5, None)


@pytest.mark.parametrize("at", [0, 2])
def test_quitting_is_refuted_though_mu_has_a_narrow_range(at):
    case = scalar_run(30, 2, 4, mu_min=4, mu_max=5)
    assert recheck("lemma-4.5", case, method=sticking(quits, at)).verdict == "refuted"


def test_sticking_is_seen_where_the_loss_has_no_known_constants():
    loss = hpgsrn.SmoothLoss(
        lambda z: ((z - 3) ** 4).sum(), lambda z: 4 * (z - 3) ** 3, lambda z: 12 * (z - 3) ** 2
    )
    problem = hpgsrn.Problem([[1]], loss, 1)
    (outcome,) = check_problem(problem, claims="lemma-4.5", x0=[9], method=sticking(stays, 2))
    assert outcome.verdict == "refuted"


def test_a_method_that_ends_where_float64_does_goes_on_in_mpmath():
    def without_its_last_record(problem, x0, parameters, mu):
        steps = hpgsrn.iterate(problem, x0, parameters, mu=mu)
        return (step for step in islice(steps, 500) if step.kind != "stop")

    limit = followed(Run.of(scalar_run(3, 2, 2), without_its_last_record), 300)
    assert (limit.ending, limit.stuck) == ("arrived", None)
