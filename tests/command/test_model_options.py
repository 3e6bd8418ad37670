"""`solve` with an intercept, standardised columns, a certificate and cross-validation."""

import csv
import hashlib
import io
import json
import logging
import re
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import sparse
from scipy.special import expit
from sklearn.datasets import dump_svmlight_file
from sklearn.metrics import r2_score

import hpgsrn
from hpgsrn_command.solve import command as solve_command
from hpgsrn_command.solve import legend
from hpgsrn_command.solve.picture import draw
from hpgsrn_command.solve.units import rescaled
from hpgsrn_command.solve.validation import LamCurve

CASES = Path(__file__).parents[1] / "readers/cases"
SOLVERS = ["hpgsrn", "fast", "authors-variant", "pgls", "zerofpr"]


def save(A, b, name="data.csv"):
    np.savetxt(name, np.c_[A, b], delimiter=",")
    return name


def predictions(ran, A):
    columns = [int(name) - 1 for name in ran.json["coefficients"]]
    return A[:, columns] @ list(ran.json["coefficients"].values()) + ran.json["intercept"]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("options", ["--intercept", "--intercept --standardize"])
def test_every_solver_finds_the_offset(cli, solver, options):
    # y = 1e4 + 2a − 1.5c + noise.
    ran = cli(
        "solve",
        CASES / "offset.csv",
        f"--loss least-squares --lam 2 --json {options}",
        f"--solver {solver} --output out.csv",
    )
    assert (ran.status, ran.json["warnings"]) == (0, [])
    assert ran.json["intercept"] == pytest.approx(1e4, abs=0.05)
    assert ran.json["coefficients"] == pytest.approx({"a": 2, "c": -1.5}, abs=0.05)
    header, *rows = csv.reader(Path("out.csv").read_text().splitlines())
    assert header == ["column", "coefficient"]
    written = {"(intercept)": ran.json["intercept"], **ran.json["coefficients"]}
    assert [(name, float(value)) for name, value in rows] == list(written.items())


@pytest.mark.parametrize("loss", ["least-squares", "logistic"])
@pytest.mark.parametrize("intercept", [True, False])
def test_the_model_is_stationary_in_the_files_units(cli, loss, intercept):
    rng = np.random.default_rng(1)
    plain = rng.normal(size=(80, 5)) * (rng.random((80, 5)) < [1, 0.3, 0.3, 0.3, 0.3])
    b = plain @ [2, -3, 0, 0, 0] + 0.5 + rng.normal(size=80)
    b = np.sign(b) if loss == "logistic" else b
    A = (plain + np.array([50 * intercept, 0, 0, 0, 0])) * [1e4, 1e-3, 1, 7, 1]
    dump_svmlight_file(A, b, "data.svm", zero_based=False)
    options = f"--loss {loss} --lam 2 --tol 1e-6 --standardize --json" + " --intercept" * intercept
    scales = A.std(axis=0) if intercept else np.sqrt((A**2).mean(axis=0))
    for name in (save(A, b), "data.svm"):
        ran = cli("solve", name, options)
        z, S = predictions(ran, A), [int(name) - 1 for name in ran.json["coefficients"]]
        slope = -b * expit(-b * z) if loss == "logistic" else z - b
        w = np.array([*ran.json["coefficients"].values()]) * scales[S]
        assert {0, 1} <= set(S)
        assert A[:, S].T @ slope / scales[S] == pytest.approx(-np.sign(w) / abs(w) ** 0.5, abs=1e-5)
        assert abs(slope.sum()) < 1e-8 if intercept else ran.json["intercept"] == 0
        if loss == "logistic":
            assert ran.json["accuracy"] == np.mean(np.sign(z) == b)
        else:
            assert ran.json["r2"] == pytest.approx(r2_score(b, z))


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_rescaling_spares_constant_columns_and_keeps_the_zeros(store):
    A = np.array([[0.1, 0, 0, 1e200], [0.1, 0, 0, 2e200], [0.1, 0, 3, 3e200]])
    B = rescaled(store(A), intercept=True, standardize=True).A
    assert sparse.issparse(B) == (store is not np.array)
    expected = [[0, 0, 0, -(1.5**0.5)], [0, 0, 0, 0], [0, 0, 3 / 2**0.5, 1.5**0.5]]
    assert sparse.csr_array(B).toarray() == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("name", "option"), [("offset", "--intercept"), ("income", "--standardize")]
)
def test_a_warning_names_the_option_that_ends_it(cli, name, option):
    words = "solve", CASES / f"{name}.csv", "--loss least-squares --lam 2 --json"
    assert option in " ".join(cli(*words).json["warnings"])
    assert option not in cli(*words, option).err


def test_a_solvers_warning_names_the_column_as_the_file_does(cli):
    ran = cli("solve", CASES / "income.csv", "--loss least-squares --lam 2")
    assert "freeing column 'a' alone" in ran.err


def test_a_sound_fit_has_no_warning_and_prints_its_score(cli, regression):
    ran = cli("solve", save(*regression), "--loss least-squares --lam 1")
    assert "warning" not in ran.err
    assert "R²          0.99" in ran.out


def test_a_huge_index_costs_nothing(cli, monkeypatch):
    def solver(problem, tol, **options):
        assert problem.A.shape == (2, 2)
        return hpgsrn.solve(problem, tol, **options)

    Path("huge").write_text("3 1:1\n-5 49999999:1\n")
    monkeypatch.setattr(solve_command, "load_solver", lambda name: solver)
    ran = cli("solve huge --loss least-squares --lam 1e-3 --json")
    assert ran.json["shape"] == [2, 49_999_999]
    assert ran.json["coefficients"] == pytest.approx({"1": 3, "49999999": -5}, abs=1e-2)


@pytest.mark.parametrize(
    ("words", "expected"),
    [("", 1e-3), ("--solver theirs", 1e-3), ("--solver fast", None), ("--solver fast --tol 0", 0)],
)
def test_the_tolerance_that_a_solver_gets_and_its_notes(cli, table, monkeypatch, words, expected):
    def solver(problem, tol, *, max_iterations, callback):
        logging.getLogger("hpgsrn.solvers").info("compiling for %s", tol)
        return hpgsrn.solve(problem)

    monkeypatch.setattr(solve_command, "load_solver", lambda name: solver)
    (said,) = [line for line in cli("solve", table, words).err.splitlines() if "compiling" in line]
    assert said == f"note: compiling for {expected if expected is None else float(expected)}"


def test_a_certificate_encloses_the_minimiser(cli, table):
    # F(t) = (t − 3)²/2 + √t. With t = s², F′ = 0 is s³ − 3s + 1/2 = 0.
    t = max(np.roots([1, 0, -3, 0.5])) ** 2
    ran = cli("solve", table, "--certify --json")
    proof, (x,) = ran.json["certificate"], ran.json["coefficients"].values()
    assert (ran.status, proof["ok"]) == (0, True)
    assert abs(x - t) <= proof["radius"] + 1e-14 < 1e-2
    assert 0 < proof["lambda_min"] <= 1 - t**-1.5 / 4
    assert "certificate proved" in cli("solve", table, "--certify --intercept --lam 0.1").out
    assert cli("solve", table, "--json").json["certificate"] is None


def test_a_saddle_is_not_certified(cli):
    Path("twins.csv").write_text("a,b,y\n1,1,3\n0,0,0\n")
    words = "solve twins.csv --loss least-squares --lam 1 --certify --solver pgls"
    ran = cli(words, "--json")
    assert (ran.status, ran.json["status"], ran.json["certificate"]["ok"]) == (
        1,
        "converged",
        False,
    )
    assert f"NOT proved: {ran.json['certificate']['reason']}" in " ".join(cli(words).out.split())


@pytest.mark.parametrize("solver", ["", "--solver hpgsrn"])
def test_cross_validation_finds_the_true_columns(cli, regression, solver):
    A, b = regression
    units = np.logspace(-3, 3, 12)
    data = save(A * units + 5, b + 100)
    ran = cli("solve", data, "--loss least-squares --intercept --standardize --cv --json", solver)
    cv = ran.json["cv"]
    assert (ran.status, ran.json["solver"]) == (0, "hpgsrn" if solver else "fast")
    # Noise may let any other column in, but only with an effect of its own size, 0.05.
    effects = np.zeros(12)
    for name, coefficient in ran.json["coefficients"].items():
        effects[int(name) - 1] = coefficient * units[int(name) - 1]
    assert effects == pytest.approx([0, 2, 0, 0, -3, 0, 0, 0, 0, 1.5, 0, 0], abs=0.1)
    assert ran.json["lam"] == cv["lams"][np.argmin(cv["losses"])]
    assert min(cv["losses"]) < 0.05**2  # Twice what the noise alone gives.


def test_the_printed_lam_gives_the_cross_validated_model_again(cli):
    # With more columns than rows there are many minimisers, and the start decides between them.
    rng = np.random.default_rng(0)
    A = rng.normal(size=(20, 60)) + rng.normal(size=(20, 1))
    words = "solve", save(A, A[:, :6].sum(axis=1)), "--loss least-squares --intercept --standardize"
    (advice,) = re.findall("to refit +give (.*) in place", cli(*words, "--cv").out)
    chosen, again = cli(*words, "--cv --json").json, cli(*words, advice, "--json").json
    assert again["lam"] == chosen["lam"]
    assert chosen["nonzeros"] > 0
    assert again["coefficients"] == pytest.approx(chosen["coefficients"])


@pytest.mark.parametrize(("low", "high"), [("ill", "well"), (2, 10), (-1, 1)])
def test_the_label_that_is_plus_one_is_named(cli, low, high):
    Path("data.csv").write_text(f"a,y\n1,{high}\n-1,{low}\n2,{high}\n")
    words = "solve data.csv --loss logistic --lam 0.1"
    summary = cli(words, "--json").json
    assert summary["labels"] == {"-1": low, "+1": high}
    assert summary["coefficients"]["a"] > 0
    assert f"labels      {high!r} is +1" in cli(words).out


def test_a_trace_records_the_reading_options(cli):
    rows = "".join(f"{i % 7},k{i % 90},{i % 7 + i % 3}\n" for i in range(150))
    Path("data.txt").write_text(f"a,kind,y\n?,k0,1\n{rows}")
    options = "--one-hot --drop-incomplete --delimiter comma"
    cli("solve data.txt --loss least-squares --lam 3 --max-iterations 4 --trace t", options)
    source = json.loads(Path("t").read_text().splitlines()[0])["source"]
    assert set(source) == {"data", "one_hot", "drop_incomplete", "delimiter"}
    assert cli("verify t --json").json["violations"] == []


def test_a_stored_trace_that_rests_on_a_refused_guess_still_opens(cli):
    data = CASES / "short_header.csv"
    assert cli("solve", data, "--loss least-squares --lam 1").status == 2
    cli("solve", data, "--loss least-squares --lam 1 --header no --trace t")
    header, *steps = map(json.loads, Path("t").read_text().splitlines())
    del header["A"], header["b"]
    digest = hashlib.sha256(data.read_bytes()).hexdigest()
    header["source"] = {"data": {"path": str(data), "sha256": digest}}
    Path("t").write_text("\n".join(map(json.dumps, [header, *steps])))
    assert cli("verify t --json").json["ok"]


def test_the_picture_names_the_largest_columns(cli):
    Path("data.csv").write_text((CASES / "offset.csv").read_text().replace("a,", "_$a^$,", 1))
    ran = cli("solve data.csv --loss least-squares --intercept --cv --folds 3 --plot cv.svg")
    assert "over 3 folds" in ran.out
    assert "a^" in Path("cv.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("form", ["svg", "png", "pdf"])
def test_any_name_leaves_the_picture_well_formed(cli, caplog, form):
    names = ["a\x01--\x1b\ufffe", "价格", "𝔸\U00013000"]
    path = [np.zeros(3), np.array([3.0, 2, 1])]
    curve = LamCurve(2, [2.0, 1.0], np.array([2.0, 1]), np.zeros(2), path, best=1)
    with warnings.catch_warnings(action="error", category=UserWarning):
        warnings.simplefilter("ignore", DeprecationWarning)  # Matplotlib 3.9's use of pyparsing.
        draw(file := io.BytesIO(), form, curve, names.__getitem__, standardized=False)
    assert caplog.records == []
    if form == "svg":
        ElementTree.fromstring(file.getvalue())
        assert rb"a\x01" in file.getvalue()


def test_a_name_that_no_font_has_is_explained(capsys, monkeypatch):
    monkeypatch.setattr(legend, "_plain_families", list)
    axes = Figure().subplots()
    legend.add_legend(axes, axes.plot([[0, 1]]), ["size", "价格"])
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["size", "#2"]
    assert "'价格', so the plot calls it #2" in capsys.readouterr().err
