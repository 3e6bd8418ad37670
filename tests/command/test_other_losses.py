"""A loss that is offered in the registry reaches the command with no other change."""

from pathlib import Path

import pytest

from hpgsrn_checks.recompute.losses.poisson import KnownPoisson

SOLVE = "solve counts.csv --loss poisson --json"


@pytest.fixture(autouse=True)
def poisson_is_offered(cli, monkeypatch):
    monkeypatch.setattr(KnownPoisson, "is_offered", True)
    Path("counts.csv").write_text("a,y\n1,9\n0,9\n")


def test_it_is_solved_and_not_scored_as_least_squares(cli):
    ran = cli(SOLVE, "--lam 0.1 --trace t")
    assert (ran.status, ran.json["r2"], ran.json["accuracy"]) == (0, None, None)
    assert ran.json["warnings"] == []
    # The slope exp(t) − 9 + 0.05/√t changes sign between these.
    assert 2.19 < ran.json["coefficients"]["a"] < 2.2
    assert cli("verify t --json").json["ok"]


@pytest.mark.parametrize("words", ["--cv", "--intercept --lam 1", "--solver fast --lam 1"])
def test_an_option_that_cannot_serve_it_is_refused(cli, words):
    error = cli(SOLVE, words).json["error"]
    assert error.startswith(words.split()[0])
    assert "not poisson" in error


def test_a_loss_that_is_not_offered_is_refused_with_those_that_are(cli):
    assert '"logistic" or "poisson"' in cli(SOLVE, "--lam 1 --loss cauchy").json["error"]
