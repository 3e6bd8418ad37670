"""The timing report with a stranger's port, and the tables on a stand-in for the colon data."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import dump_svmlight_file

from benchmarks.tables import __main__ as tables
from benchmarks.tables.runs import SOLVERS, TimedRun
from benchmarks.tables.text import is_inside
from hpgsrn_checks.certificate import Certificate
from hpgsrn_checks.claims.tables import ROWS
from hpgsrn_timing import answers, data

ROOT = Path(__file__).parents[1]
PORT = '''
"""A port for two of the problems. It moves the clock by hours, beside which no real time counts."""
import os
import time
import hpgsrn

now = 0.0

def clock():
    return now + time.perf_counter()

def solve(problem, tol, *, max_iterations, callback):
    global now
    if problem.A.shape[1] > 100:
        raise NotImplementedError("too wide")
    seconds = float(os.environ["PORT_SECONDS"]) if problem.A.shape[0] > 1000 else 1e5
    is_first_call = now == 0
    now += 1e7 if is_first_call else seconds
    return hpgsrn.solve(problem, tol, max_iterations=max_iterations, callback=callback)
'''


@pytest.fixture
def with_a_port(tmp_path):
    """Run `pytest benchmarks`, with the solver `mine` installed."""
    (tmp_path / "my_port.py").write_text(PORT)
    (info := tmp_path / "my_port-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: my-port\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[hpgsrn.solvers]\nmine = my_port:solve\n")

    def run(options, seconds, *more):
        more += "--benchmark-timer=my_port.clock", f"--benchmark-storage={tmp_path / 'saved'}"
        more += "--benchmark-max-time=0", "--benchmark-min-rounds=2"
        variables = {"PYTHONPATH": str(tmp_path), "PORT_SECONDS": str(seconds), "PYTHONUTF8": "1"}
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("PYTEST_", "HPGSRN_DATA"))
        }
        return subprocess.run(
            [sys.executable, "-m", *f"pytest benchmarks -k mine {options}".split(), *more],
            cwd=ROOT,
            env=inherited | variables,
            capture_output=True,
            encoding="utf-8",
        )

    return run


def test_a_port_gets_its_report_and_fails_on_a_slowdown(with_a_port, tmp_path):
    picture, numbers = tmp_path / "times", tmp_path / "times.json"
    outputs = f"--benchmark-histogram={picture}", f"--benchmark-json={numbers}"
    saved = with_a_port("--benchmark-save=base", 1e5, *outputs)
    assert saved.returncode == 0, saved.stdout + saved.stderr
    assert re.search(r"^ +mine +1000\d{5}\.\d\d +[\d.]+ +1\.0000 +\d+ +yes$", saved.stdout, re.M)
    assert "Skipped mine on synthetic-dense: too wide" in saved.stdout
    assert (tmp_path / "times-digits-1e-2.svg").exists()
    timed = json.loads(numbers.read_text())["benchmarks"]
    first, second = (row for row in timed if row["extra_info"]["solver"] == "mine")
    assert first["fullname"] == "benchmarks/test_solves.py::test_solve[breast-cancer-1e-2-mine]"
    assert "test_solve[digits-1e-2-hpgsrn]" in [row["name"] for row in timed]
    assert first["stats"]["max"] < 1e6, "the first call was timed"
    assert second["extra_info"]["certified"]

    slower = with_a_port("--benchmark-compare --benchmark-compare-fail=median:25%", 2e5)
    assert slower.returncode == 1
    assert "FAILED: slower than the saved run" in slower.stdout
    assert re.findall(r"test_solve\[(.*)-mine\].*has failed", slower.stderr) == ["digits-1e-2"]
    assert "Traceback" not in slower.stderr


def test_answers_are_set_against_the_reference_and_the_lowest():
    def row(solver, seconds, objective):
        found = {"status": "converged", "objective": objective, "nonzeros": 3, "certified": True}
        return {"problem": "p", "solver": solver, "seconds": seconds, **found}

    broken = {"problem": "p", "solver": "broken", "seconds": None, "status": "unconverged"}
    rows = [broken, row("hpgsrn", 0.4, 5), row("[b]", 0.1, 4)]
    assert [line.split() for line in answers.text(answers.SOLVES, rows).splitlines()[1:4]] == [
        ["p", "[b]", "100.00", "0.250", "1.0000", "3", "yes"],
        ["hpgsrn", "400.00", "1.000", "1.2500", "3", "yes"],
        ["broken", "-", "-", "-", "-", "FAILED:", "unconverged"],
    ]
    wordy = [row("long" * 30, 1, 1), {"problem": "p", "solver": "s", "skipped": "why " * 50}]
    assert max(map(len, answers.text(answers.SOLVES, wordy).splitlines())) <= answers.WIDTH


@pytest.fixture
def collection(tmp_path, monkeypatch, regression):
    """A folder that stands in for the download site, and has one file."""
    (tmp_path / "site/binary").mkdir(parents=True)
    A, b = regression
    dump_svmlight_file(A, np.sign(b), str(tmp_path / "site/binary/colon-cancer.bz2"))
    monkeypatch.setattr(data, "COLLECTION", (tmp_path / "site").as_uri())
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("HPGSRN_DATA", raising=False)
    return tmp_path / "site"


def test_a_download_is_cached(collection):
    with pytest.raises(data.NoData, match="not in HPGSRN_DATA"):
        data.recipe("colon-cancer")
    fetched = data.recipe("colon-cancer", download=True)
    (collection / "binary/colon-cancer.bz2").unlink()
    assert data.recipe("colon-cancer", download=True) == fetched


def test_rows_without_data_say_so_and_a_study_resumes(collection, tmp_path):
    output = tmp_path / "out"

    def statuses(*options):
        tables.main(["--output", str(output), "--perturbed", "1", *options])
        return {p: json.loads(p.read_text()) for p in (output / "runs").iterdir()}

    assert {run["status"] for run in statuses("--time-limit", "0").values()} == {"time-limit"}
    finished = statuses()
    assert {run["status"] for run in finished.values()} == {"converged"}
    assert statuses() == finished
    text = (output / "tables.md").read_text(encoding="utf-8")
    assert (text.count("| paper |"), text.count("downloading failed")) == (18, 16)
    certificates = text.split("### Certificates")[1].split("###")[0]
    assert certificates.count("/2)") == 8
    assert (output / "profiles.png").exists()


def test_a_certificate_is_rounded_outward_or_says_why_not():
    def cell(*certificates):
        runs = [TimedRun("converged", 1, 0, 1, 1, 1, [], c and c.as_json()) for c in certificates]
        text = tables.tables({ROWS[0]: dict.fromkeys(SOLVERS, runs)})
        return text.split("### Certificates")[1].splitlines()[4].split(" | ")[1]

    proved, saddle = Certificate(True, 0.00121, 45.9), Certificate(False, reason="a saddle: at x")
    assert cell(proved, saddle, None) == "0.0013, 45 (1/2)"
    assert cell(saddle, proved, proved) == "a saddle (2/3)"
    assert cell(None) == "†"


def test_a_printed_value_stands_for_all_that_round_to_it():
    assert is_inside(2250, [2254, 2300])
    assert not is_inside(2250, [2256, 2300])
    assert not is_inside(20.93, [20.94, 21])
