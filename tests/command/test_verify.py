from pathlib import Path

import pytest

DIABETES = "solve --dataset diabetes --loss least-squares --lam-ratio 1e-2"
FAULTY = Path(__file__).parents[1] / "samples/faulty"


@pytest.mark.parametrize(("solver", "rule"), [("hpgsrn", None), ("authors-variant", "S3")])
def test_solve_then_verify(cli, solver, rule):
    cli(DIABETES, f"--solver {solver} --trace t.jsonl")
    ran = cli("verify t.jsonl --json")
    assert (ran.status, ran.json["ok"], ran.json["rule"]) == (int(bool(rule)), not rule, rule)
    assert all({"k", "rule", "expected", "found", "size"} <= set(v) for v in ran.json["violations"])
    assert "branches covered: pg" in cli("verify t.jsonl").out


def test_the_authors_variant_is_told_each_departure_and_what_it_kept(cli):
    cli(DIABETES, "--solver authors-variant --trace t.jsonl")
    out = cli("verify t.jsonl").out
    assert out.count("rule S3: both conditions hold") == 1
    assert out.count("rule S4: Newton step without the regulariser") == 1
    assert "monotone decrease of F     kept" in out
    assert "floor on nonzero entries   kept" in out
    assert "residual at the last iterate" in out


def test_a_trace_that_ends_in_nan_leaves_the_others_judged(cli):
    ran = cli("verify --json", FAULTY / "nan-iterate.jsonl", FAULTY / "stop-at-start.jsonl")
    assert (ran.status, [trace["ok"] for trace in ran.json["traces"]]) == (1, [False, True])


def test_a_trace_that_cannot_be_read_leaves_the_others_judged(cli):
    Path("cut.jsonl").write_text('{"format": "hpgsrn-tr')
    ran = cli("verify --json cut.jsonl", FAULTY / "stop-at-start.jsonl")
    assert (ran.status, ran.json["ok"], ran.json["traces"][0]["ok"]) == (2, False, True)
    assert "cut.jsonl, line 1" in ran.json["error"]
    assert ran.json["error"] in ran.err
