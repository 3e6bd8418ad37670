"""No misses and no false alarms. HPGSRN_ZOO_EXAMPLES adds the runs that take minutes."""

import os
import re
from itertools import islice

import numpy as np
import pytest

import hpgsrn
from hpgsrn.numerics.storage import dense
from hpgsrn_checks import Verdict, port_checks, verify_port, verify_prox, verify_trace
from hpgsrn_checks.oracle import ports
from hpgsrn_checks.oracle.conformance import Conformance
from hpgsrn_checks.oracle.declared import Declared, Iterate
from hpgsrn_checks.oracle.judge import judge_run
from hpgsrn_checks.oracle.vectors.sets import PROBLEMS, Scope, designed_problems
from hpgsrn_checks.oracle.verdict import BRANCHES
from hpgsrn_checks.recompute.losses.registry import record_named
from hpgsrn_readers.recipe import Recipe
from hpgsrn_readers.responses import as_kind

from . import zoo
from .running import document_of, problem_files, sure_steps, verdict_on, write_trace, write_traces
from .zoo import FAULTS, LOCAL, OWN_MU, RIGHT, ROOT, SUBTLE, THRESHOLD, WRONG, port

EXAMPLES = int(os.environ.get("HPGSRN_ZOO_EXAMPLES", "0"))
takes_minutes = pytest.mark.skipif(not EXAMPLES, reason="set HPGSRN_ZOO_EXAMPLES")

NARROW = {"loss": "least-squares", "q": 0.5, "section5": True}


def violations(vectors, name, design, tmp_path):
    """Those of a wrong port under --vectors, on steps that rounding cannot lead elsewhere."""
    wrong, conformance = port(*FAULTS[name][3:]), Conformance(vectors)
    for path in problem_files(vectors.folder):
        if not design or f"-{design}" in path.stem:
            found = verdict_on(write_trace(wrong, path, tmp_path), conformance).violations
            yield from (v for v in found if v.k < sure_steps(path.stem, document_of(path)))


@pytest.mark.parametrize("name", FAULTS)
def test_a_wrong_port_is_caught_under_the_right_rule(full, name, tmp_path):
    design, rule, hint = FAULTS[name][:3]
    found = violations(full, name, design, tmp_path)
    assert any(rule in v.rule and hint in v.explanation for v in found)


@takes_minutes
@pytest.mark.parametrize("name", FAULTS)
def test_the_verdict_on_a_wrong_port(cli, full, narrow, name, tmp_path):
    rule, _, *edits = FAULTS[name][1:]
    traces = write_traces(port(*edits), full.folder, tmp_path)
    ran = cli("verify --json --vectors", full.folder, *traces)
    assert ran.status == 1
    assert rule in ran.json["rule"]
    if name not in zoo.NEEDS_OTHER_SETTINGS | zoo.NEEDS_LOGISTIC | {"q fixed at 1/2"}:
        assert any(violations(narrow, name, "", tmp_path))


@pytest.mark.parametrize("name", zoo.KEEPS_SECTION_5_MU[:: 1 if EXAMPLES else 2])
def test_a_right_port_conforms(cli, full, narrow_logistic, name, tmp_path):
    declarations, *edits = RIGHT[name]
    vectors = full if EXAMPLES else narrow_logistic
    digits = 7 if name == "float32" else 15
    options = {"declarations": declarations, "digits": digits}
    traces = write_traces(port(*edits), vectors.folder, tmp_path, **options)
    ran = cli("verify --json --vectors", vectors.folder, *traces)
    assert (ran.status, ran.json["violations"], ran.json["reasons"]) == (0, [], [])
    assert ran.json["declared"] == declarations
    assert [trace["problem"] for trace in ran.json["traces"] if not trace["ok"]] == []


@pytest.mark.parametrize("name", RIGHT if EXAMPLES else [OWN_MU, "products in float32"])
def test_a_right_port_passes_on_drawn_problems(name):
    declarations, *edits = RIGHT[name]
    examples, scope = EXAMPLES or 25, {} if EXAMPLES else {"loss": "least-squares", "q": 0.3}
    verdict = verify_port(port(*edits), examples=examples, **scope, **declarations)
    print(verdict.explain())
    assert verdict.ok
    assert verdict.decided >= 4 * examples  # The pass is not an empty one.
    assert verdict.declared == declarations


@pytest.mark.parametrize(
    ("name", "advice"), [("float32", "declare"), ("declared inexact solve", "solve_tolerance")]
)
def test_the_same_port_fails_without_its_declaration(name, advice):
    verdict = verify_port(port(*RIGHT[name][1:]), cases=[PROBLEMS["least-squares-q-half"]])
    assert not verdict.ok
    assert advice in verdict.explain()
    assert ("float32" in verdict.explain()) == (name == "float32")


def test_an_unsolved_system_is_measured(full, tmp_path):
    path = full.folder / "problems/least-squares-q-half-large-indefinite.json"

    def numbers(name):
        first = verify_trace(write_trace(port(*SUBTLE[name][3:]), path, tmp_path)).violations[0]
        shifts = (
            re.search(r"shift.*? (0\.\d+)", text)[1] for text in (first.expected, first.found)
        )
        return first.size, *map(float, shifts)

    residual, right, implied = numbers("CG stopped at 1e-4")
    assert 1e-5 < residual <= 1e-4
    assert implied == pytest.approx(right)  # CG leaves a residual that is orthogonal to d.
    _, right, implied = numbers("large zeta 1% high")
    assert 1.005 < implied / right < 1.01  # ζ is most of the shift.


@pytest.mark.parametrize("name", ["inverted quotient", "large zeta 1% high", "ten steps at most"])
def test_verify_port_has_the_power_of_the_vectors(name):
    _, rule, _, *edits = SUBTLE[name]
    assert verify_port(port(*edits), examples=0, **NARROW).rule == rule


def test_verify_port_pins_a_mu_of_the_ports_own(monkeypatch):
    cases = {n: c for n, c in designed_problems(Scope(**NARROW)).items() if "switch" in n}
    monkeypatch.setattr(ports, "designed_problems", lambda scope: cases)
    monkeypatch.setattr(ports, "batches", lambda scope, seed: [cases])
    wrong = port(*SUBTLE["0.495 for 1/2"][3:], zoo.STATE, "mu, stable = 3.0, 0")
    assert verify_port(wrong, cases=cases.values()).ok
    assert verify_port(wrong, examples=0).rule == "S3"


def test_verify_port_gives_a_narrow_port_only_what_it_can_take():
    def narrow(problem, x0):
        assert (type(problem.loss), problem.q) == (hpgsrn.LeastSquares, 0.5)
        return port()(problem, x0, hpgsrn.Parameters())

    assert verify_port(narrow, examples=10, **NARROW).ok
    assert verify_port(narrow, examples=0, solve_tolerance=0.5, **NARROW).rule == "setup"


def run_on_data(iterate, path, loss, degree, declarations):
    record = record_named(loss)
    data = Recipe(record.responses, path, degree=degree).load()
    problem = hpgsrn.Problem.from_ratio(
        dense(data.A), record.build(as_kind(data.response, record.responses)), 1e-2
    )
    parameters, verdict = hpgsrn.Parameters(), Verdict()
    with np.errstate(all="ignore"):
        run = islice(iterate(problem, problem.start(), parameters), 45)
        iterates = [Iterate(k, x.astype(float), mu) for k, (x, mu) in enumerate(run)]
    judge_run(problem, parameters, Declared(**declarations), iterates, verdict)
    return verdict


def test_in_float32_a_stale_hessian_is_caught_on_real_data(data_file):
    declarations, *edits = RIGHT["float32"]
    stale = port(*edits, *SUBTLE["H kept while the support lasts"][3:])
    verdict = run_on_data(stale, data_file("colon-cancer"), "logistic", None, declarations)
    assert verdict.rule == "S4"


@pytest.mark.parametrize("name", RIGHT if EXAMPLES else ["plain", "float32"])
@pytest.mark.parametrize(
    ("file", "loss", "degree"),
    [
        ("colon-cancer", "logistic", None),
        ("heart_scale", "logistic", 2),
        ("housing_scale", "least-squares", 3),
    ],
)
def test_a_right_port_passes_on_real_data(data_file, name, file, loss, degree):
    declarations, *edits = RIGHT[name]
    verdict = run_on_data(port(*edits), data_file(file), loss, degree, declarations)
    assert verdict.ok, verdict.explain()


def test_the_reference_passes_and_the_vectors_reach_every_branch():
    verdict = verify_port(hpgsrn.iterate, examples=0)
    assert verdict.ok, verdict.explain()
    assert set(verdict.branches) == set(BRANCHES)


def test_the_oracle_works_when_numpy_is_set_to_raise():
    designed_problems.cache_clear()
    with np.errstate(all="raise"):
        assert verify_port(hpgsrn.iterate, examples=5, **NARROW).ok
        assert verify_prox(hpgsrn.prox, qs=[0.5]).ok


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
    monkeypatch.setattr(ports, "batches", lambda scope, seed: [])
    monkeypatch.setattr(ports, "USUAL_STEPS", 4)
    wrong = port(*WRONG["no b2"][2:])
    verdict = verify_port(wrong, examples=100)
    assert np.shape(verdict.case["A"]) == (1, 1)
    assert verify_port(wrong, cases=[verdict.case]).violations == verdict.violations


@pytest.mark.parametrize(
    ("iterate", "rule"),
    [
        (lambda problem: [(np.zeros(99), 1)], "crash"),
        (lambda problem, x0: [(x0, 1)], "S2"),
        (lambda problem, x0: [], "setup"),
    ],
)
def test_a_port_that_crashes_or_never_moves_fails(iterate, rule):
    assert verify_port(iterate, examples=0, **NARROW).rule == rule


def test_a_known_deviation_is_counted_but_excuses_no_other_rule():
    options = {"cases": [PROBLEMS["least-squares-q-half"]], "known_deviations": {"S3": "waits"}}
    verdict = verify_port(port(*WRONG["waits for four steps (departure 2)"][2:]), **options)
    assert verdict.ok
    assert verdict.by_rule["S3"] > 0
    assert not verify_port(port(*WRONG["no b2"][2:]), **options).ok


@pytest.mark.parametrize(
    "check",
    port_checks(
        port(*WRONG["m starts at 1"][2:]),
        prox=port(function="prox"),
        examples=0,
        **NARROW,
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


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("times", [0.3, 1.3, 2.5, 7, 19, 100])
def test_a_prox_that_is_wrong_in_a_narrow_band_is_caught(sign, times):
    def prox(y, weight, q):
        in_thresholds = sign * y / (1.5 * weight ** (2 / 3))
        return np.where(abs(in_thresholds / times - 1) < 0.04, y, hpgsrn.prox(y, weight, q))

    assert not verify_prox(prox, qs=[0.5]).ok


def test_the_worst_error_of_a_prox_is_the_one_shown():
    def prox(y, weight, q):
        return hpgsrn.prox(y, weight, q) * (0.5 if weight > 1e100 else 1 + 1e-8)

    assert "off by   0.5 " in verify_prox(prox, qs=[0.5]).explain()


def test_a_nan_is_called_one():
    text = verify_prox(lambda y, w, q: abs(hpgsrn.prox(y, w, q)) * y / abs(y), qs=[0.5]).explain()
    assert "the prox is NaN" in text
    assert "off by" not in text
