"""Traces as ports write them, well or badly."""

import json
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpgsrn
from hpgsrn_checks import verify_port, verify_trace
from hpgsrn_checks.recompute.losses.registry import record_named

SAMPLES = Path(__file__).parents[1] / "samples"

# For (t − b)²/2 + √|t| and μ = 1, y is b, and b = 4 + 1/4 makes x̄ = 4.
HEADER = {
    "format": "hpgsrn-trace",
    "version": 1,
    "loss": "least-squares",
    "lam": 1,
    "q": 0.5,
    "A": [[1]],
    "b": [4.25],
}
COLUMNS = {"shape": [1, 1], "start": [0, 1], "index": 0, "value": 1}
FIRST, LAST = {"k": 0, "x": [0], "mu": 1}, {"k": 1, "x": [4]}


def text_of(*lines):
    return "".join((line if isinstance(line, str) else json.dumps(line)) + "\n" for line in lines)


@pytest.fixture
def verdict_on(tmp_path):
    def verify(*lines, encode=str.encode):
        (tmp_path / "t.jsonl").write_bytes(encode(text_of(*lines)))
        return verify_trace(tmp_path / "t.jsonl")

    return verify


@pytest.mark.parametrize("name", ["trace-v1.jsonl", "trace-v1-by-reference.jsonl"])
def test_stored_traces_of_version_1_still_verify(name):
    verdict = verify_trace(SAMPLES / name)
    assert verdict.ok
    assert verdict.steps == len((SAMPLES / name).read_text().splitlines()) - 2


@pytest.mark.parametrize(
    "lines",
    [
        (HEADER | {"A": 1, "b": 4.25}, FIRST | {"x": 0}, LAST | {"x": 4, "mu": []}),
        (HEADER | {"A": [1, 0]}, FIRST | {"x": [0, 0]}, LAST | {"x": [[4], [0]]}),
        (HEADER | {"A": [1, 0], "b": [4.25, 7]}, FIRST, LAST),
        (HEADER, FIRST | {"x": {"index": [], "value": []}}, LAST | {"x": {"index": 0, "value": 4}}),
        (HEADER | {"index_base": 1}, FIRST | {"k": 1}, {"k": 2, "x": {"index": 1, "value": 4}}),
        (HEADER | {"port": "mine"}, "", FIRST | {"x_bar": [4], "mu_bar": 1}, LAST | {"F": 2}, " "),
        (HEADER | {"A": COLUMNS}, FIRST, LAST),
        (HEADER, FIRST | {"seconds": "soon"}, LAST | {"seconds": 0.5}),
        (HEADER | {"parameters": [], "zeta": []}, FIRST | {"x": [], "x_bar": []}, LAST),
    ],
)
def test_what_matlab_users_write_is_accepted(verdict_on, lines):
    assert verdict_on(*lines).ok


@pytest.mark.parametrize("four", ["4.", "+4", "4.0D+00", ".4d1", "0.4E+001", "04", "40.0-001"])
def test_numbers_as_fortran_prints_them(verdict_on, four):
    assert verdict_on(HEADER, FIRST, f'{{"k": 1, "x": [ {four}], "1.D0": "inf"}}').ok


@pytest.mark.parametrize(
    "token", ["nan", "-nan", "NaN", "-nan(ind)", "-1.#IND00", "NA", "null", "Inf", "-inf", "1e999"]
)
def test_an_iterate_that_is_not_finite_fails_the_trace_at_its_k(verdict_on, token):
    verdict = verdict_on(HEADER, FIRST, LAST | {"mu": 1}, f'{{"k": 2, "x": [{token}]}}')
    assert (verdict.decided, [(v.rule, v.k) for v in verdict.violations]) == (1, [("finite", 2)])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_crlf_and_byte_order_marks(verdict_on, encoding):
    assert verdict_on(
        HEADER, FIRST, LAST, encode=lambda t: t.replace("\n", "\r\n").encode(encoding)
    ).ok


@pytest.mark.parametrize(("x_next", "ok"), [(0, True), (1, True), (0.5, False)])
def test_either_minimiser_of_a_tie_is_legal(verdict_on, x_next, ok):
    header = HEADER | {"b": [1.5]}
    assert verdict_on(header, FIRST | {"x": [-1]}, LAST | {"x": [x_next]}).ok == ok


def test_a_violation_says_where_what_and_by_how_much(verdict_on):
    (violation,) = verdict_on(HEADER, FIRST, LAST | {"x": [4.25]}).violations
    assert (violation.k, violation.rule) == (0, "prox")
    assert violation.expected.endswith("= 4")
    assert violation.found.endswith("= 4.25")
    assert violation.size == pytest.approx(0.25 / 4.25)


@pytest.mark.parametrize(
    ("logged", "rule"), [({"mu_bar": 10}, "search"), ({"x_bar": [3.9]}, "prox"), ({"mu": -1}, "S1")]
)
def test_logged_quantities_are_judged_too(verdict_on, logged, rule):
    assert verdict_on(HEADER, FIRST | logged, LAST).rule == rule


def test_a_logged_alpha_must_be_the_one_taken(verdict_on):
    # At x = 1: r = 1 − 4.25 + 1/2 and H = 3/4. The unit step lowers F.
    taken = {"k": 1, "x": [1 + 2.75 / (0.75 + 1e-3 * 2.75**0.5)]}
    assert verdict_on(HEADER, FIRST | {"x": [1], "alpha": 1}, taken).ok
    assert verdict_on(HEADER, FIRST | {"x": [1], "alpha": 0.5}, taken).rule == "S6"


@pytest.mark.parametrize(
    "lines", [(), (HEADER,), (HEADER, FIRST), (HEADER, FIRST | {"x": [4]}, LAST)]
)
def test_a_trace_with_nothing_decided_does_not_pass(verdict_on, lines):
    verdict = verdict_on(*lines)
    assert (verdict.ok, verdict.violations) == (False, [])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ((FIRST,), "line 1: a trace starts with a header"),
        ((HEADER | {"version": 2},), "line 1: .*version 1"),
        ((HEADER | {"loss": "__import__('os')"},), "line 1: loss must be"),
        ((HEADER | {"parameters": {"beta": 2}},), "line 1: .*misprint"),
        ((HEADER | {"parameters": {"betta": 0.5}},), "line 1: .*betta"),
        ((HEADER | {"solve_tolerance": 1},), "line 1: solve_tolerance"),
        ((HEADER | {"A": {"shape": [1, 1]}},), "line 1: .*no 'start'"),
        ((HEADER | {"A": COLUMNS | {"start": [0]}},), "line 1: .*do not fit"),
        ((HEADER | {"A": COLUMNS | {"index": [0.5]}},), "line 1: .*whole numbers"),
        ((HEADER | {"A": COLUMNS | {"index": [1]}},), "line 1: .*ind"),
        ((HEADER | {"source": {"data": 3}},), "line 1: source"),
        ((HEADER, FIRST, '{"k": 1, "x": [4'), "line 3: the line is cut off"),
        ((HEADER, {"k": 0, "x": [0]}, LAST), "line 2: .*'mu'"),
        ((HEADER, FIRST, LAST | {"k": 2}), "line 3: k = 2 follows k = 0"),
        ((HEADER, FIRST, LAST | {"x": [4, 4]}), "line 3: x has 2 entries"),
        ((HEADER, FIRST, '{"k": 1, "x": [*****]}'), r"line 3: .*cannot read '\*{5}'"),
        ((HEADER, FIRST, '{"k": 1, "x": [4.0.1]}'), "line 3: .*cannot read '4.0.1'"),
        (
            (HEADER | {"source": {"labels": "y.mat"}},),
            r'source.labels must be \{"path": …, "sha256"',
        ),
        (({"format": "hpgsrn-prox-trace", "version": 1}, {"y": 1}), 'line 2: .*"weight"'),
        ((HEADER, FIRST, LAST | {"x": {"index": [1], "value": [4]}}), "line 3: .*index_base"),
        ((HEADER, FIRST, LAST | {"x": {"index": [0, 0], "value": [4, 4]}}), "line 3: .*twice"),
        ((HEADER, "[" * 100_000), "line 2: brackets are nested 100000 deep"),
    ],
)
def test_a_malformed_trace_is_refused_with_its_line(verdict_on, lines, message):
    with pytest.raises(hpgsrn.InputError, match=message):
        verdict_on(*lines)


json_values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["index", "value", "tau", "b1", "data", "path", "degree"]), inner
        )
    ),
    max_leaves=5,
)
FIELDS = [*HEADER, "parameters", "source", "precision", "zeta", "inexact_from", "index_base"]
FIELDS += ["solve_tolerance", "epsilon", *FIRST, "x_bar", "mu_bar", "alpha"]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.sampled_from(FIELDS), json_values)
def test_any_value_in_any_field_gives_a_verdict_or_a_line_number(tmp_path_factory, field, value):
    path = tmp_path_factory.getbasetemp() / "any.jsonl"
    path.write_text(text_of(HEADER | {field: value}, FIRST | {field: value}, LAST))
    try:
        told = f"line {verify_trace(path).steps}"
    except hpgsrn.InputError as error:
        told = str(error)
    assert "line " in told


def test_a_large_support_is_verified_under_the_references_declarations(cli, tmp_path):
    # Every b_i is far over the threshold, so all 520 entries enter at once and then stay.
    A, b = np.diag(np.linspace(0.7, 1, 520)), np.linspace(1, 2, 520)
    np.savez(tmp_path / "large.npz", A=A, b=b)
    cli("solve large.npz --loss least-squares --lam 0.01 --max-iterations 3 --trace t.jsonl")
    header, _, second, *_ = map(json.loads, Path("t.jsonl").read_text().splitlines())
    assert "A" not in header
    assert (np.count_nonzero(second["x"]), second["alpha"]) == (520, 1)
    assert cli("verify t.jsonl").status == 0
    np.savez(tmp_path / "large.npz", A=A, b=b + 1)
    assert "hash differs" in cli("verify t.jsonl").err


@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_a_loss_can_be_traced_once_its_record_offers_it(verdict_on, monkeypatch, precision):
    record = record_named("cauchy")
    problem = hpgsrn.Problem(np.eye(2), record.build([0.8, -0.6]), 0.01)
    steps = islice(hpgsrn.iterate(problem), 3)
    lines = [{"k": step.k, "x": step.x.tolist(), "mu": step.mu} for step in steps]
    header = HEADER | {"A": [[1, 0], [0, 1]], "b": [0.8, -0.6], "lam": 0.01, "precision": precision}
    with pytest.raises(hpgsrn.InputError, match="loss must be"):
        verdict_on(header | {"loss": "cauchy"}, *lines)
    monkeypatch.setattr(record, "is_offered", True)
    verdict = verdict_on(header | {"loss": "cauchy"}, *lines)
    assert (verdict.ok, verdict.branches["newton"]) == (True, 1)
    assert verdict_on(header, *lines).violations


def test_a_bound_on_zeta_allows_for_a_loss_that_is_not_convex():
    # Far from b the loss bends down, by much more than the faint penalty does.
    case = {"loss": "cauchy", "A": [[1]], "b": [1], "lam": 1e-6, "q": 0.5, "x0": [4]}
    case |= {"mu": None, "parameters": {}, "steps": 1}
    verdict = verify_port(hpgsrn.iterate, cases=[case], zeta="upper-bound")
    assert (verdict.ok, verdict.branches["negative-curvature"]) == (True, 1)


@pytest.mark.parametrize(
    ("epsilon", "ok", "rule"), [(1e-3, True, None), (1e-5, False, "S2"), (None, False, "S2")]
)
def test_a_stop_is_a_repeated_x_at_which_s2_holds(verdict_on, epsilon, ok, rule):
    # From any x, μ = 1 gives x̄ = 4, so μ̄|x − x̄| = 1e-4.
    near = {"x": [4.0001]}
    verdict = verdict_on(HEADER | {"epsilon": epsilon}, FIRST | near, LAST | near)
    assert (verdict.ok, verdict.rule, verdict.branches["stop"]) == (ok, rule, int(ok))
    assert verdict.declared.get("epsilon") == epsilon


def test_a_stop_above_epsilon_that_rounding_could_excuse_is_pointed_out(verdict_on):
    # The step to x̄ = 4 would lower F by 5e-17, so a right port may reject every trial.
    near = {"x": [4 + 1e-8]}
    verdict = verdict_on(HEADER | {"epsilon": 1e-12}, FIRST | near, LAST | near)
    assert (verdict.ok, verdict.undecided) == (False, 1)
    assert "= 1e-08 is above its ε = 1e-12" in verdict.explain()


def test_only_a_trace_without_a_stop_is_told_how_to_record_one(cli):
    for last, is_told in (({"k": 2, "x": [4]}, False), ("", True)):
        Path("t.jsonl").write_text(text_of(HEADER, FIRST, LAST | {"mu": 1}, last))
        assert ("to record a stop" in cli("verify t.jsonl").out) == is_told


def test_the_verdict_gives_the_last_residual(verdict_on):
    # At x = 0 and γ = 1/0.95, y = 0.95·4.25 and the weight is 0.95.
    verdict = verdict_on(HEADER, FIRST)
    assert verdict.residual == pytest.approx(hpgsrn.prox(0.95 * 4.25, 0.95, 0.5) / 0.95)
    assert f"residual at the last iterate: {verdict.residual:.3g}" in verdict.explain()


@pytest.mark.parametrize(
    ("xs", "rises_at", "under_floor_at", "settled_steps"),
    [
        ([0, 3, 3.5, 3.9], None, None, 2),
        ([0, 3, 2], 1, None, 1),  # F is convex from 2 to 4, where it is least.
        # μ̄ < 10(1 + α̃), so the floor is at least (2λ(1 − q)/10)^(2/3) = 0.2154.
        ([0, 0.22], None, None, 0),
        ([0, 0.21], None, 0, 0),
    ],
)
def test_which_guarantees_a_departing_run_kept(
    verdict_on, xs, rises_at, under_floor_at, settled_steps
):
    kept = verdict_on(HEADER, *({"k": k, "x": [x], "mu": 1} for k, x in enumerate(xs))).guarantees
    found = kept.rises_at, kept.under_floor_at, kept.settled_steps
    assert found == (rises_at, under_floor_at, settled_steps)


def test_indices_from_1_are_suspected_only_where_they_explain_the_step(verdict_on):
    header, first = HEADER | {"A": [[1, 0]]}, FIRST | {"x": {"index": [], "value": []}}
    for value, is_suspected in ((4, True), (3, False)):
        verdict = verdict_on(header, first, LAST | {"x": {"index": [1], "value": [value]}})
        assert ("index_base" in verdict.explain()) == is_suspected


@pytest.mark.parametrize(
    ("name", "rule", "said", "unsaid"),
    [
        ("stop-at-start", None, "1 legal", "FAILED"),
        ("nan-iterate", "finite", "k = 4", "ok:"),
        ("screened-column", "prox", "should enter stayed at 0", "squared"),
        ("inexact-prox", "prox", "almost x̄", "μ̄"),
        ("wrong-q-in-F", "S5", "is F", "S4"),
        ("drifting-Ax", "S4", "Ax", "float32"),
        ("drifting-Ax-declared-float32", None, "not float32 numbers", "FAILED"),
        ("misspelt-field", None, 'did you mean "x_bar"', "FAILED"),
    ],
)
def test_the_diagnosis_of_a_faulty_port_in_c(name, rule, said, unsaid):
    verdict = verify_trace(SAMPLES / "faulty" / f"{name}.jsonl")
    assert verdict.rule == rule
    assert said in verdict.explain()
    assert unsaid not in verdict.explain()


def test_in_float32_a_margin_may_lie_on_either_side_of_the_logistic_bend():
    # Ax is 40, but float32 rounds x to ±2³⁰, which gives Ax = 0 and the loss a slope of −1/2.
    x = np.array([2.0**30 + 40, -(2.0**30)])
    case = {"loss": "logistic", "A": [[1, 1, 1]], "b": [1], "lam": 1e-3, "q": 0.5}
    case |= {"x0": [*x, 0], "parameters": {}}

    def iterate(problem, x0):
        return [(x0, 1), (hpgsrn.prox(x0 + 0.5, 1e-3, 0.5), 1)]

    assert not verify_port(iterate, cases=[case], precision="float32").violations
    assert verify_port(iterate, cases=[case]).violations
