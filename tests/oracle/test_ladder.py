"""The drawn problems: that they vary and are eventful, and what they catch."""

import json
from itertools import islice

import numpy as np
import pytest

import hpgsrn
from hpgsrn.numerics import newton_system
from hpgsrn_checks import verify_port
from hpgsrn_checks.cases.building import problem_of, steps_of
from hpgsrn_checks.cases.search import spread_draws
from hpgsrn_checks.oracle.vectors.documents import documents_of
from hpgsrn_checks.oracle.vectors.ladder import RUNGS, problems_on, stored_problems
from hpgsrn_checks.oracle.vectors.sets import Scope
from hpgsrn_checks.oracle.verdict import RUNG_SIZES

from . import zoo
from .zoo import port

RUNG = {rung.least: rung for rung in RUNGS}


def test_the_ladder_has_the_rungs_that_a_verdict_asks_for():
    assert tuple(RUNG) == RUNG_SIZES
    assert all(rung.least <= rung.most < 2 * rung.least for rung in RUNGS)


def test_a_few_draws_span_each_choice_and_two_choices_are_not_tied():
    draws = spread_draws(8, "any seed")
    first, second = ([draw.one_of(name, range(8)) for draw in draws] for name in "ab")
    assert sorted(first) == sorted(second) == list(range(8))
    assert first != second


@pytest.mark.parametrize("least", [8, 256])
def test_everything_varies_on_a_rung_and_with_the_seed(least):
    cases = problems_on(RUNG[least], Scope("logistic"), seed=1).values()
    for field in ("q", "epsilon", "mu", "parameters", "steps"):
        assert len({repr(case[field]) for case in cases}) >= 3, field
    assert {any(case["x0"]) for case in cases} == {True, False}
    assert {bool(np.mean(np.not_equal(case["A"], 0)) > 0.9) for case in cases} == {True, False}
    others = problems_on(RUNG[least], Scope("logistic"), seed=2).values()
    assert {case["lam"] for case in cases}.isdisjoint(case["lam"] for case in others)


def test_some_supports_have_a_round_size():
    cases = problems_on(RUNG[128], Scope(), seed=0).values()
    assert {128, 150, 200, 250} <= {np.count_nonzero(case["x0"]) for case in cases}


@pytest.mark.parametrize("axis", [0, 1])
def test_in_some_matrices_every_row_or_every_column_sums_to_zero(axis):
    matrices = (case["A"] for case in problems_on(RUNG[8], Scope(), seed=0).values())
    assert any(abs(np.sum(A, axis)).max() < 1e-12 * np.abs(A).max() for A in matrices)


def test_in_some_problems_the_two_smallest_entries_are_alike_and_so_are_their_columns():
    def is_symmetric(A, x0):
        i, j = np.argsort(np.where(x0, abs(x0), np.inf))[:2]
        return x0[i] == x0[j] != 0 and np.array_equal(A[:, i], A[:, j])

    cases = problems_on(RUNG[128], Scope(), seed=0).values()
    assert sum(is_symmetric(case["A"], np.array(case["x0"])) for case in cases) >= 3


def test_the_stored_vectors_fit_in_40_mb_and_no_two_could_share_a_trace():
    cases = stored_problems(Scope())
    assert sum(len(json.dumps(each)) for _, each in documents_of(Scope(), cases)) < 41e6
    fields = ("loss", "lam", "q", "b", "parameters", "x0")
    marks = {repr([np.sum(case["A"]), *map(case.get, fields)]) for case in cases.values()}
    assert len(marks) == len(cases)


@pytest.mark.parametrize("loss", ["least-squares", "logistic"])
@pytest.mark.parametrize(("q", "seed"), [(0.01, 1), (0.99, 2)])
def test_every_rung_has_a_newton_step_that_is_decided_even_in_float32(loss, q, seed):
    declarations, *edits = zoo.RIGHT["float32"]
    for rung in RUNGS[::2]:
        case = problems_on(rung, Scope(loss, q), seed)[f"{loss}-rung-{rung.least}-0"]
        verdict = verify_port(port(*edits), cases=[case | {"steps": 1}], **declarations)
        assert verdict.newton_steps == {(loss, rung.least): 1}


# name: (the rung, the edits). No designed problem shows any of these.
UNFORESEEN = {
    "a logistic Hessian is kept, above 64 nonzeros": (
        64,
        *(zoo.STATE, f"{zoo.STATE}; kept = None"),
        "u, B = x[S], A[:, S]",
        "u, B = x[S], A[:, S]; weights = kept = kept if stable > 1 and 64 < len(u) < 500 and "
        "kept is not None else weights",
    ),
    "q is 1/2 in H, from 200 nonzeros": (
        256,
        *(zoo.BEND, f"({zoo.BEND} if len(u) < 200 else np.diag(-lam / 4 * abs(u) ** -1.5))"),
    ),
    "the gradient is refreshed from the old x at every 32nd step": (
        4,
        *("derivatives(x_next)", "derivatives(x if k % 32 == 31 else x_next)"),
    ),
    "ε is written in": (
        8,
        *("constant=None", "constant=None, epsilon=None"),
        *(zoo.STOP, "if mu_bar * abs(x_bar - x).max() <= 1e-6:"),
    ),
    "entries of A under 1e-10 are dropped": (
        16,
        *(zoo.STATE, f"{zoo.STATE}; A = A * (abs(A) > 1e-10)"),
    ),
    "columns are screened for good after 15 steps": (
        32,
        *(zoo.TRIAL, f"{zoo.TRIAL}\n            x_bar *= (x != 0) | (k < 15)"),
    ),
}


@pytest.mark.parametrize("name", UNFORESEEN)
def test_the_stored_problems_of_a_rung_show_a_mistake(name):
    least, *edits = UNFORESEEN[name]
    cases = problems_on(RUNG[least], Scope(), seed=None).values()
    assert any(verify_port(port(*edits), cases=[case]).violations for case in cases)


def test_an_epsilon_that_is_written_in_is_named():
    _, *edits = UNFORESEEN["ε is written in"]
    # At μ = 1 the prox gives x̄ = 4e-6, so μ̄|x − x̄| = 1e-7.
    case = {"loss": "least-squares", "A": [[1]], "b": [4.25e-6], "lam": 1e-9, "q": 0.5}
    case |= {"x0": [4.1e-6], "parameters": {}, "steps": 2, "epsilon": 1e-9}
    assert "is that written in?" in verify_port(port(*edits), cases=[case]).explain()


@pytest.mark.parametrize("name", ["plain", "float32", "products in float32"])
def test_a_right_port_has_no_false_alarm_and_an_eventful_run(name):
    declarations, *edits = zoo.RIGHT[name]
    cases = problems_on(RUNG[16], Scope(), seed=None).values()
    verdict = verify_port(port(*edits), cases=cases, **declarations)
    assert verdict.ok, verdict.explain()
    assert {"pg", "backtracking", "negative-curvature", "damped-newton"} <= set(verdict.branches)


def test_in_a_swept_problem_columns_come_back_after_others_have_entered():
    case = problems_on(RUNG[32], Scope(), seed=None)["least-squares-rung-32-swept-1"]
    run = islice(steps_of(case, problem_of(case)), case["steps"])
    supports = np.array([step.x != 0 for step in run if step.kind == "newton"])
    first, last, always = supports[0], supports[-1], supports.all(axis=0)
    assert (first & last & ~always).sum() >= 3
    assert (last & ~first).sum() >= 3


def test_the_reference_may_give_up_lanczos_on_a_drawn_problem_only(monkeypatch):
    monkeypatch.setattr(newton_system, "_LANCZOS_STEPS", 2)
    n = newton_system.ITERATIVE_FROM
    A, x0 = 2 * np.eye(n) + np.eye(n, k=1), np.ones(n)  # H is definite, so ζ = 0.
    case = {"loss": "least-squares", "A": A, "b": A @ x0 * 1.1, "lam": 0.01, "q": 0.5, "x0": x0}
    case |= {"parameters": {}, "steps": 1}
    assert verify_port(hpgsrn.iterate, cases=[case | {"drawn": True}]).largest_newton == n
    assert verify_port(hpgsrn.iterate, cases=[case]).rule == "S4"
    assert verify_port(hpgsrn.iterate, cases=[case | {"drawn": True}], zeta="estimate").rule == "S4"


def test_a_large_failure_is_reduced_to_where_the_mistake_begins():
    wrong = port(zoo.GRADIENT, "return A.T @ (slopes * (2 if 100 <= len(v) < 500 else 1))")
    verdict = verify_port(wrong, examples=0, loss="least-squares", q=0.5, section5=True)
    m, n = np.shape(verdict.case["A"])
    assert (m <= 2, 100 <= n <= 107, verdict.case["steps"] <= 2) == (True, True, True)
    assert verify_port(wrong, cases=[verdict.case]).rule == verdict.rule
