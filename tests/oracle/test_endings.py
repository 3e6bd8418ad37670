"""Where a port in Python may end: at a stop that it shows, or one step after its last pair."""

from itertools import islice

import pytest

import hpgsrn
from hpgsrn_checks import verify_port
from hpgsrn_checks.oracle.steps.step_one import MAX_TRIALS
from hpgsrn_checks.oracle.steps.step_two import NewtonMove
from hpgsrn_checks.oracle.vectors.sets import Scope, designed_problems

NARROW = {"loss": "least-squares", "q": 0.5, "section5": True}


def cases_with(*endings):
    return [
        case for name, case in designed_problems(Scope(**NARROW)).items() if name.endswith(endings)
    ]


def pairs_of_completed_steps(epsilon):
    """Right for ε ≤ 1e-6. It returns as soon as (S2) holds, without showing where."""

    def iterate(problem, x0):
        for step in hpgsrn.iterate(problem, x0, epsilon=epsilon):
            if step.kind != "stop":
                yield step.x, step.mu

    return iterate


@pytest.mark.parametrize("section5", [False, True])
@pytest.mark.parametrize("epsilon", [0, 1e-6])
def test_a_port_of_pairs_need_not_show_its_last_point(epsilon, section5):
    cases = cases_with("switch-pg", "switch-newton", "stop-at-zero", "almost-stop")
    verdict = verify_port(pairs_of_completed_steps(epsilon), cases=cases, section5=section5)
    assert verdict.ok, verdict.explain()


@pytest.mark.parametrize("shows_its_stop", [False, True])
def test_a_port_of_pairs_with_too_large_an_epsilon_fails(shows_its_stop):
    def with_its_stop(problem, x0):
        return ((step.x, step.mu) for step in hpgsrn.iterate(problem, x0, epsilon=2e-6))

    iterate = with_its_stop if shows_its_stop else pairs_of_completed_steps(2e-6)
    assert verify_port(iterate, cases=cases_with("slow-stop")).by_rule == {"S2": 1}


@pytest.mark.parametrize("pairs", [1, 2, 11])
def test_a_port_of_pairs_that_quits_early_fails(pairs):
    def iterate(problem, x0):
        return islice(pairs_of_completed_steps(0)(problem, x0), pairs)

    assert verify_port(iterate, cases=cases_with("chain")).by_rule == {"S2": 1}


def test_a_port_that_shows_x_next_is_granted_no_further_step():
    # The second iterate misses (S2), and the third would meet it.
    def iterate(problem, x0):
        return islice(hpgsrn.iterate(problem, x0), 1)

    assert verify_port(iterate, cases=cases_with("almost-stop")).by_rule == {"S2": 1}


def test_the_unseen_step_must_have_the_right_mu():
    def iterate(problem, x0):
        return [(x0, 1.01)]  # Its step lands on the stop at 0, but Section 5 has μ₀ = 1.

    cases = cases_with("stop-at-zero")
    assert not verify_port(iterate, cases=cases).violations
    assert verify_port(iterate, cases=cases, section5=True).violations


def test_an_end_before_a_long_line_search_is_judged_in_one_search(monkeypatch):
    # A move of 0 fits every small α. With β = 0.99, thousands of them follow the one that passes.
    trials, sides = [], NewtonMove.armijo_sides
    monkeypatch.setattr(NewtonMove, "armijo_sides", lambda *at: trials.append(at) or sides(*at))
    data = {"loss": "logistic", "A": [[0, 6]], "b": [1], "lam": 0.4, "q": 0.99, "x0": [0.5, 1]}
    case = data | {"parameters": {"beta": 0.99, "b2": 1e-4}, "steps": 5}

    def iterate(problem, x0, parameters):
        return [(x0, 100), (x0, 100)]

    assert verify_port(iterate, cases=[case]).by_rule["S2"]
    assert 0 < len(trials) < 10 * MAX_TRIALS
