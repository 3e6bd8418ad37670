import csv
from pathlib import Path

import pytest
from scipy.optimize import brentq

import hpgsrn
from hpgsrn_command.solve import command as solve_command

DIABETES = "solve --dataset diabetes --loss least-squares --lam-ratio 1e-2"


def test_solve_reports_and_writes_the_coefficients(cli, table):
    ran = cli("solve", table, "--tol 1e-7 --json --output out.csv")
    root = brentq(lambda t: t - 3 + 0.5 / t**0.5, 1, 3)
    assert (ran.status, ran.json["status"], ran.json["nonzeros"]) == (0, "converged", 1)
    assert ran.json["objective"] == pytest.approx((root - 3) ** 2 / 2 + root**0.5)
    assert {"iterations", "newton_steps", "residual", "lam", "seconds"} <= set(ran.json)
    header, (name, value) = csv.reader(Path("out.csv").read_text().splitlines())
    assert (
        ",".join(header)
        == (Path(__file__).parents[1] / "samples/coefficients-v1.csv").read_text().split()[0]
    )
    assert (name, float(value)) == ("'=cmd[/b]", pytest.approx(root))
    assert "=cmd[/b]" in cli("solve", table).out


def test_labels_are_mapped_on_standard_error(cli):
    ran = cli("solve --dataset breast_cancer --loss logistic --lam 1 --max-iterations 3 --json")
    assert (ran.status, ran.json["status"]) == (1, "iteration-limit")
    assert "0 -> -1, 1 -> +1" in ran.err


def test_a_zero_result_comes_with_its_warning(cli, table):
    ran = cli("solve", table, "--lam 99 --json")
    assert "all zeros" in ran.err
    assert "all zeros" in ran.json["warnings"][0]


def test_overflow_gives_valid_json(cli):
    Path("huge").write_text("1e200 1:1e200\n")
    ran = cli("solve huge --loss least-squares --lam 1 --json")
    assert (ran.status, ran.json["status"], ran.json["objective"]) == (1, "non-finite", None)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve missing --loss logistic --lam 1", "cannot read missing"),
        ("solve . --loss logistic --lam 1", "folder"),
        ("solve data.csv --lam 1", "--loss"),
        ("solve data.csv --loss logistic", "--lam"),
        ("solve data.csv --loss logistic --lam 1 --lam-ratio 1", "not allowed"),
        ("solve data.csv --loss logistic --lam 0", "lam must"),
        ("solve data.csv --loss logistic --lam 1 --q 1", "q must"),
        ("solve data.csv --loss logistic --lam 1 --tol nan", "tol must"),
        ("solve data.csv --loss logistic --lam 1 --solver best", "pgls"),
        ("solve --dataset moon --loss logistic --lam 1", "diabetes"),
        ("solve --dataset iris --loss logistic --lam 1", "two classes"),
        ("solve missing --loss logistic --lam 1 --output no/such/x", "cannot write no/such/x"),
        ("solve data.csv --loss logistic --lam 1 --output ./data.csv", "also uses"),
        ("solve data.csv --loss logistic --lam 1 --output x --trace x", "also uses"),
        ("solve data.csv --loss logistic --lam 1 --cv", "one of --lam"),
        ("solve data.csv --loss logistic --lam 1 --plot p.png", "go with --cv"),
        ("solve data.csv --loss logistic --cv --folds 1", "2 or more"),
        ("solve data.csv --loss logistic --cv --plot p.txt", ".png"),
        ("solve data.csv --loss logistic --cv --plot p.png", "folds"),
        ("solve data.csv --loss logistic --lam 1 --trace t --intercept", "--trace does not go"),
        ("solve data.csv --loss logistic --lam 1 --trace t --standardize", "--trace does not go"),
        ("solve data.csv --loss logistic --lam 1 --trace t --solver fast", "--solver hpgsrn"),
        ("check --claim lemma-9", "no claim"),
        ("check --report no/such/r.html", "cannot write"),
        ("check --loss logistic", "--data"),
        ("verify missing", "cannot read missing"),
        ("verify data.csv", "line 1"),
        ("vectors data.csv", "data.csv"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(cli, table, words, cause):
    before = Path("data.csv").read_text()
    ran = cli(words, "--json")
    assert ran.status == 2
    assert cause in ran.err
    assert cause in ran.json["error"]
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("data.csv", before)]


def test_a_failed_run_leaves_an_older_output_alone(cli, table):
    Path("out.csv").write_text("older")
    assert cli("solve", table, "--q 7 --output out.csv").status == 2
    assert Path("out.csv").read_text() == "older"


def test_ctrl_c_keeps_the_best_iterate(cli, monkeypatch):
    def interrupted(problem, tol, max_iterations, callback):
        hpgsrn.solve(problem, tol, max_iterations=3, callback=callback)
        raise KeyboardInterrupt

    after_three = cli(DIABETES, "--json --max-iterations 3").json
    monkeypatch.setattr(solve_command, "load_solver", lambda name: interrupted)
    ran = cli(DIABETES, "--json --output out.csv --trace t.jsonl")
    assert (ran.status, ran.json["status"]) == (1, "interrupted")
    assert ran.json["coefficients"] == pytest.approx(after_three["coefficients"])
    assert len(Path("out.csv").read_text().splitlines()) == 1 + after_three["nonzeros"]
    assert cli("verify t.jsonl --json").json["steps"] == 3


def test_standardised_coefficients_are_listed_by_their_effect(cli, tmp_path):
    # The columns are orthogonal. A deviation of `cents` moves y by 10, and one of `rooms` by 2.
    rows = [(1000 * a, b, 10 * a + 2 * b) for a in (-1, 1) for b in (-1, 1)]
    lines = ["cents,rooms,y", *(",".join(map(str, row)) for row in rows)]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    out = cli("solve t.csv --loss least-squares --lam 0.01 --standardize").out
    assert [line.split()[-1] for line in out.splitlines()[-2:]] == ["cents", "rooms"]
