"""The command that rebuilds the tables, on a tiny stand-in for the colon data."""

import json

import numpy as np
import pytest
from sklearn.datasets import dump_svmlight_file

from benchmarks import data
from benchmarks.tables import __main__ as tables
from benchmarks.tables.runs import SOLVERS, Run
from benchmarks.tables.text import is_inside
from hpgsrn_checks.certificate import Certificate
from hpgsrn_checks.claims.tables import ROWS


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
        runs = [Run("converged", 1, 0, 1, 1, 1, [], c and c.as_json()) for c in certificates]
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
