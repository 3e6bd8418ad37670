"""`hpgsrn time`, and the gate on slowdowns."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from importlib.metadata import EntryPoint, EntryPoints
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import sparse

import hpgsrn
from hpgsrn_command.main import main
from hpgsrn_timing import answers, picture, solves

GATE = "--benchmark-compare --benchmark-compare-fail min:25%"


@pytest.fixture
def timed(cli, capsys, own_data):
    """`timed(options, program)` gives the exit status and all that was printed."""

    def run(options, program=()):
        status = main(["time", *own_data.split(), *options.split(), "--", *program])
        return status, "".join(capsys.readouterr())

    return run


def rows_in(path):
    return {row["extra_info"]["solver"]: row for row in json.loads(path.read_text())["benchmarks"]}


def test_a_port_is_timed_by_its_own_clock_beside_the_reference(timed, replay, problem, tmp_path):
    outputs = "--benchmark-json t.json --benchmark-histogram=box --plot lines.svg"
    status, printed = timed(f"-k port {outputs}", replay(places=["{vectors}", "{traces}"]))
    assert status == 0, printed
    rows, steps = rows_in(tmp_path / "t.json"), hpgsrn.solve(problem).iterations
    assert rows.keys() == {"port", "hpgsrn.iterate"}
    assert rows["port"]["stats"]["median"] == pytest.approx(1e-6 * steps, rel=1e-4)
    assert rows["port"]["extra_info"]["iterations"] == steps
    assert (tmp_path / "box-own.svg").exists()
    assert "hpgsrn.iterate" in (tmp_path / "lines.svg").read_text(encoding="utf-8")


def test_each_line_of_the_plot_ends_at_the_time_in_the_table(timed, tmp_path, monkeypatch):
    drawn = {}

    def draw(histories, tol):
        drawn.update(histories["own"])
        return Figure()

    monkeypatch.setattr(picture, "residuals_against_time", draw)
    options = "-k hpgsrn --benchmark-json t.json --plot lines.svg --benchmark-min-rounds 3"
    assert timed(options)[0] == 0
    medians = {name: row["stats"]["median"] for name, row in rows_in(tmp_path / "t.json").items()}
    assert {name: line[-1][0] for name, line in drawn.items()} == pytest.approx(medians)


def test_the_gate_watches_the_port_and_must_compare_it(timed, replay, tmp_path):
    assert timed(f"-k port {GATE}", replay())[0] == 2, "there is no saved run"
    assert timed("-k port --benchmark-save=base", replay())[0] == 0
    failed = timed("-k port --benchmark-save=broken", replay("del lines[2:]"))
    assert (failed[0], "not saved, since the port failed" in failed[1]) == (1, True)
    by_name = timed("-k port --benchmark-compare=base --benchmark-compare-fail=min:25%", replay())
    assert "that starts with base; give a number" in by_name[1]
    (path,) = tmp_path.glob(".benchmarks/*/*.json")
    saved = json.loads(path.read_text())
    for row in saved["benchmarks"]:
        if row["extra_info"]["solver"] != "port":
            row["stats"]["min"] /= 1000  # Only the reference seems to have slowed down.
    path.write_text(json.dumps(saved))

    def ends(words, options, edit=""):
        status, printed = timed(f"{options} {GATE}", replay(edit))
        assert words in printed
        assert "Traceback" not in printed
        return status

    assert ends("compared with the saved run: 1", "-k port") == 0
    no_percent = timed("-k port --benchmark-compare --benchmark-compare-fail=min:25", replay())
    assert "so it is 25 seconds" in no_percent[1]
    assert ends("FAILED: slower", "-k port", "for line in lines: line['seconds'] *= 2") == 1
    assert ends('clock "wall"', "-k port", "for line in lines: del line['seconds']") == 1
    assert ends("tol 0.01", "-k port --tol 0.01") == 1
    assert ends("no time was compared", "-k hpgsrn.iterate") == 1
    assert ends("nothing to compare", "-k port --benchmark-disable") == 2


@pytest.mark.parametrize(("seconds", "is_doubted"), [(1e-12, True), (1e-4, False)])
def test_a_clock_that_outruns_the_arithmetic_is_doubted(
    timed, replay, monkeypatch, seconds, is_doubted
):
    monkeypatch.setattr(solves.timeit, "repeat", lambda *_, **__: [1e-5])
    edit = f"for line in lines: line['seconds'] = {seconds} * line['k']"
    status, printed = timed("-k port", replay(edit))
    assert (status, "Check the clock of port" in printed) == (0, is_doubted)


def test_a_port_is_not_alone_blamed_for_a_tolerance_out_of_reach(timed, replay):
    status, printed = timed("-k port --tol 1e-30 --max-iterations 5", replay())
    assert (status, "Even the reference misses" in printed) == (1, True)


def test_a_blas_that_cannot_be_limited_is_not_said_to_have_one_thread(monkeypatch):
    only_openmp = [{"user_api": "openmp", "num_threads": 1}]  # As with Apple's Accelerate.
    monkeypatch.setattr(answers, "threadpool_info", lambda: only_openmp)
    assert "BLAS threads: not limited" in answers.machine()


def returns_zero(problem, tol, **_):
    return hpgsrn.Result(problem.start(), 0.0, 0.0, 1, 0, "converged")


def stops_early(problem, tol, **_):
    return replace(hpgsrn.solve(problem, tol, max_iterations=2), residual=0.0, status="converged")


def returns_too_little(problem, tol, **_):
    return replace(hpgsrn.solve(problem, tol), x=np.ones(3))


def gives_up_once(problem, tol, **_):
    """In its first timed call, which follows the warm-up."""
    solve = returns_zero if next(gives_up_once.calls) == 1 else hpgsrn.solve
    return solve(problem, tol)


gives_up_once.calls = count()


@pytest.mark.parametrize("liar", [returns_zero, stops_early, returns_too_little, gives_up_once])
def test_a_solver_is_not_believed(cli, own_data, monkeypatch, tmp_path, liar):
    monkeypatch.setattr(hpgsrn, "liar", liar, raising=False)
    registered = EntryPoints([*solves._REGISTERED, EntryPoint("mine", "hpgsrn:liar", "")])
    monkeypatch.setattr(solves, "_REGISTERED", registered)
    ran = cli("time", own_data, "-k mine --json --benchmark-json=t.json")
    statuses = {row["solver"]: row["status"] for row in ran.json["rows"]}
    assert (ran.status, statuses) == (1, {"mine": "unconverged", "hpgsrn": "converged"})
    assert rows_in(tmp_path / "t.json").keys() == {"hpgsrn"}, "a liar's time was saved"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--lam 1", "--lam needs --data"),
        ("--tol 0", "--tol"),
        ("--plot lines.doc", ".png"),
        ("-- ./port", "{problem}"),
        ("-- ./port {problem} --benchmark-save=base", "put it before --"),
        (__file__, "give --data"),
        ("--dataset iris --loss least-squares --lam 1 -k nobody", "matches no solver"),
        ("--dataset iris --loss least-squares --lam 1 --benchmark-jsn=t", "--benchmark-jsn"),
    ],
)
def test_bad_input(cli, options, cause):
    ran = cli("time", options)
    assert ran.status == 2
    assert cause in ran.err


def test_a_matrix_too_large_to_write_by_rows_is_refused_first(cli, replay, tmp_path):
    sparse.save_npz(tmp_path / "A.npz", sparse.eye_array(10_000, format="csc"))
    np.savetxt(tmp_path / "b.txt", np.arange(10_000))
    ran = cli("time --data A.npz --labels b.txt --loss least-squares --lam 1 --", *replay("0"))
    assert ran.status == 2
    assert "--sparse" in ran.err
    assert "passed" not in ran.out


def test_the_folders_own_pytest_settings_do_not_matter(own_data, tmp_path):
    (tmp_path / "conftest.py").write_text("raise SystemExit(7)")
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-option")
    ran = subprocess.run(
        [Path(sys.executable).with_name("hpgsrn"), "time", *own_data.split(), "-k", "pgls"],
        cwd=tmp_path,
        env=os.environ | {"PYTEST_ADDOPTS": "--benchmark-skip", "PYTEST_PLUGINS": "missing"},
        capture_output=True,
    )
    assert ran.returncode == 0, ran.stderr
    assert b"2 passed" in ran.stdout
