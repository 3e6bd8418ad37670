"""No misses and no false alarms."""

import os
from itertools import islice

import numpy as np
import pytest

import hpgsrn
from hpgsrn_checks import Verdict, port_checks, verify_port, verify_prox
from hpgsrn_checks.files.recipe import Recipe
from hpgsrn_checks.independent.model import dense
from hpgsrn_checks.oracle import ports
from hpgsrn_checks.oracle.declared import Declared
from hpgsrn_checks.oracle.iterate import Iterate
from hpgsrn_checks.oracle.judge import judge_run
from hpgsrn_checks.oracle.problems import PROBLEMS
from hpgsrn_checks.oracle.verdict import BRANCHES

from .zoo import LOCAL, RIGHT, ROOT, THRESHOLD, WRONG, port

EXAMPLES = int(os.environ.get("HPGSRN_ZOO_EXAMPLES", "100"))


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_port_is_caught_under_the_right_rule(name):
    rule, hint, *edits = WRONG[name]
    wrong = port(*edits)
    verdict = verify_port(wrong, examples=0)
    assert not verdict.ok
    assert verdict.rule == rule, verdict.explain()
    cases = verdict.case, *PROBLEMS.values()
    found = (v for case in cases for v in verify_port(wrong, cases=[case]).violations)
    assert any(hint in violation.explanation for violation in found)


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_port_passes(name):
    declarations, *edits = RIGHT[name]
    verdict = verify_port(port(*edits), examples=EXAMPLES, **declarations)
    assert verdict.ok, verdict.explain()
    assert verdict.decided >= 5 * EXAMPLES  # The pass is not an empty one.
    assert verdict.declared == declarations


@pytest.mark.parametrize("name", ["float32", "declared inexact solve"])
def test_the_same_port_fails_without_its_declaration(name):
    assert not verify_port(port(*RIGHT[name][1:]), examples=0).ok


@pytest.mark.parametrize("name", RIGHT)
@pytest.mark.parametrize(
    ("file", "loss", "degree"),
    [
        ("colon-cancer", "logistic", None),
        ("heart_scale", "logistic", 2),
        ("housing_scale", "least-squares", 3),
    ],
)
def test_a_right_port_passes_on_real_data(data_file, name, file, loss, degree):
    data = Recipe(loss, data_file(file), degree=degree).load()
    problem = hpgsrn.Problem.from_ratio(dense(data.A), data.loss(loss)[0], 1e-2)
    (declarations, *edits), parameters, verdict = RIGHT[name], hpgsrn.Parameters(), Verdict()
    with np.errstate(all="ignore"):
        run = islice(port(*edits)(problem, problem.start(), parameters), 40)
        iterates = [Iterate(k, x.astype(float), mu) for k, (x, mu) in enumerate(run)]
    judge_run(problem, parameters, Declared(**declarations), iterates, verdict)
    assert verdict.ok, verdict.explain()


def test_the_reference_passes_and_the_vectors_reach_every_branch():
    verdict = verify_port(hpgsrn.iterate, examples=0)
    assert verdict.ok, verdict.explain()
    assert set(verdict.branches) == set(BRANCHES)


@pytest.mark.parametrize(("name", "ok"), [("plain", True), ("no regulariser", False)])
def test_an_ill_conditioned_g_is_no_trap_and_no_excuse(name, ok):
    hilbert = 1 / (1 + np.add.outer(np.arange(8), np.arange(8)))
    case = PROBLEMS["one-row"] | {
        "A": hilbert.tolist(),
        "b": (hilbert @ np.arange(1, 9)).tolist(),
        "x0": [4] * 8,
        "lam": 1e-14,
        "parameters": {"b2": 1e-9},
    }
    edits = () if ok else ("p.b2 * np.linalg", "0 * np.linalg")
    assert verify_port(port(*edits), cases=[case]).ok == ok


def test_a_failure_is_shrunk_and_can_be_rerun(monkeypatch):
    monkeypatch.setattr(ports, "PROBLEMS", {})
    monkeypatch.setattr(ports, "STEPS", 4)
    wrong = port(*WRONG["no b2"][2:])
    verdict = verify_port(wrong, examples=100)
    assert np.shape(verdict.case["A"]) == (1, 1)
    assert verify_port(wrong, cases=[verdict.case]).violations == verdict.violations


def test_a_port_that_crashes_or_never_moves_fails():
    assert verify_port(lambda problem: [(np.zeros(99), 1)], examples=0).rule == "crash"
    assert not verify_port(lambda problem, x0: [(x0, 1)] * 3, examples=0).ok
    assert not verify_port(lambda problem: [], examples=0).ok


def test_a_known_deviation_is_counted_but_excuses_no_other_rule():
    known = {"S3": "waits for the signs to settle"}
    waiting = port(*WRONG["waits for four passes (departure 2)"][2:])
    verdict = verify_port(waiting, examples=0, known_deviations=known)
    assert verdict.ok
    assert verdict.by_rule["S3"] > 0
    assert not verify_port(port(*WRONG["no b1"][2:]), examples=0, known_deviations=known).ok


@pytest.mark.parametrize(
    "check",
    port_checks(
        port(*WRONG["m starts at 1"][2:]),
        prox=port(function="prox"),
        qs=[0.5],
        examples=0,
        known_deviations={"S5": "starts at m = 1"},
    ),
)
def test_the_checks_run_as_pytest_parameters(check):
    check()


@pytest.mark.parametrize("edits", [(), (THRESHOLD, "keep = abs(y) >= threshold")])
def test_a_right_prox_passes(edits):
    assert verify_prox(port(*edits, function="prox")).ok


@pytest.mark.parametrize(
    ("edits", "rule"),
    [
        ((THRESHOLD, LOCAL), "threshold"),
        ((THRESHOLD, "keep = abs(y) > threshold * (1 + 1e-7)"), "threshold"),
        (("(t >= before).all()", "(before - t < 1e-12).all()"), "root"),
        ((ROOT, f"{ROOT} * (1 if weight > 0.01 else 0.1)"), "root"),
        ((ROOT, "raise RuntimeError"), "crash"),
    ],
)
def test_a_wrong_prox_is_caught(edits, rule):
    assert verify_prox(port(*edits, function="prox"), qs=[0.5]).rule == rule
